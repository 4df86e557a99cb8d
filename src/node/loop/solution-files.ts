// The files in which a solution passes between a loop and a solver.

import { InputError } from '../../errors.js';
import { readSol } from '../../io/medit/sol.js';
import { extensionOf, type MeshFormat } from '../../io/mesh-formats.js';
import { readValueTable, writeValueTable } from '../../io/tables/value-table.js';
import { withSolution } from '../../loop/pass.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { CellMesh } from '../../mesh/cell-mesh.js';
import { asCellMesh, borrowed, censusOf } from '../../mesh/cell-mesh.js';
import { checkField, type Field, fieldsOf } from '../../mesh/fields.js';
import { Simplices } from '../../mesh/simplices.js';
import { transfer } from '../../transfer/transfer.js';
import { solOf } from '../fields.js';
import { aboutFile, readWith, writeFiles } from '../files.js';
import { loadMesh, saveMesh } from '../formats.js';
import { offTheRecord } from '../ledger.js';

/** How a solver takes meshes and gives solutions. The extensions have their dot. */
export interface Exchange {
  meshExtension: string;
  format?: MeshFormat;
  solutionExtension: string;
}

export async function saveSolution(
  path: string,
  mesh: CellMesh,
  fields: readonly Field[],
  format?: MeshFormat,
): Promise<void> {
  const [vertexAttributes, cellAttributes] = ['vertex', 'cell'].map((place) => fields.filter(({ on }) => on === place));
  const extension = extensionOf(path);
  if (extension === '.txt' && cellAttributes.length > 0)
    throw new InputError(`${path}: it cannot hold values on cells`);
  if (extension === '.sol') await writeFiles(new Map([[path, solOf(mesh, fields)]]));
  else if (extension === '.txt') await writeFiles(new Map([[path, writeValueTable(vertexAttributes)]]));
  else {
    const options = { format: format === 'freefem' || format === 'medit' ? undefined : format };
    await offTheRecord(() => saveMesh(withSolution(borrowed(mesh), fields), path, options));
  }
}

const placed = (vertex: Attribute[], cell: Attribute[] = []): Field[] => [
  ...vertex.map((field): Field => ({ ...field, on: 'vertex' })),
  ...cell.map((field): Field => ({ ...field, on: 'cell' })),
];

/** The fields that a solver has written for `mesh`, checked against it. */
export async function loadSolution(path: string, mesh: CellMesh): Promise<Field[]> {
  const extension = extensionOf(path);
  let fields: Field[];
  if (extension === '.sol') {
    const { vertexAttributes, cellAttributes, volumeAttributes } = readWith(path, (bytes) => readSol(bytes, 'u'));
    fields = placed(vertexAttributes, 'volume' in mesh ? volumeAttributes : cellAttributes);
  } else if (extension === '.txt')
    fields = placed(readWith(path, (bytes) => readValueTable(bytes, censusOf(mesh).vertices)));
  else {
    const data = await offTheRecord(() => loadMesh(path));
    fields = aboutFile(path, () => fieldsFrom(asCellMesh(data), mesh));
  }
  aboutFile(path, () => fields.map((field) => checkField(mesh, field)));
  return fields;
}

/** Solvers may renumber the mesh and round its coordinates, and often write back labels and the fields that they were given. */
function fieldsFrom(solved: CellMesh, mesh: CellMesh): Field[] {
  const [theirs, ours] = [solved, mesh].map((one) => new Simplices(one));
  if (theirs.vertexCount !== ours.vertexCount)
    throw new InputError(`it has ${theirs.vertexCount} vertices, but the mesh has ${ours.vertexCount}`);
  const rounding = 1e-6 * ours.extent().side;
  const isSame =
    ours.coords.every((x, i) => Math.abs(x - theirs.coords[i]) <= rounding) &&
    ours.vertices.every((v, h) => v === theirs.vertices[h]);
  const given = fieldsOf(mesh);
  const isEcho = ({ name, values }: Field) =>
    given.some((own) => own.name === name && own.values.every((x, i) => Object.is(x, values[i]) || x === values[i]));
  const fields = fieldsOf(solved).filter((field) => !isEcho(field) && field.kind !== 'label');
  if (fields.length === 0)
    throw new InputError('it holds no field of the solver’s; arrays of whole numbers count as labels');
  if (isSame) return fields;
  return fieldsOf(transfer(solved, mesh, { fields }).mesh).filter((moved) =>
    fields.some(({ name }) => name === moved.name),
  );
}
