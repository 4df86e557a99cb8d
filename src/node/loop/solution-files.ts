// The files in which a solution passes between a loop and a solver.

import { InputError } from '../../errors.js';
import { boundingBox, extent } from '../../geometry/plane.js';
import { readSol, type Solution, writeSol } from '../../io/medit/sol.js';
import { extensionOf, type MeshFormat } from '../../io/mesh-formats.js';
import { readValueTable, writeValueTable } from '../../io/tables/value-table.js';
import { withSolution } from '../../loop/pass.js';
import { toMesh } from '../../mesh/data.js';
import { checkField, type Field, fieldsOf } from '../../mesh/fields.js';
import { planar } from '../../mesh/orient.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { transfer } from '../../transfer/transfer.js';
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
  mesh: Mesh,
  fields: readonly Field[],
  format?: MeshFormat,
): Promise<void> {
  const [vertexAttributes, cellAttributes] = ['vertex', 'cell'].map((place) => fields.filter(({ on }) => on === place));
  const extension = extensionOf(path);
  if (extension === '.txt' && cellAttributes.length > 0)
    throw new InputError(`${path}: it cannot hold values on cells`);
  if (extension === '.sol') await writeFiles(new Map([[path, writeSol({ vertexAttributes, cellAttributes })]]));
  else if (extension === '.txt') await writeFiles(new Map([[path, writeValueTable(vertexAttributes)]]));
  else {
    const options = { format: format === 'freefem' || format === 'medit' ? undefined : format };
    await offTheRecord(() => saveMesh(withSolution(mesh.clone(), fields), path, options));
  }
}

const placed = ({
  vertexAttributes,
  cellAttributes = [],
}: Partial<Solution> & Pick<Solution, 'vertexAttributes'>): Field[] => [
  ...vertexAttributes.map((field): Field => ({ ...field, on: 'vertex' })),
  ...cellAttributes.map((field): Field => ({ ...field, on: 'cell' })),
];

/** The fields that a solver has written for `mesh`, checked against it. */
export async function loadSolution(path: string, mesh: Mesh): Promise<Field[]> {
  const extension = extensionOf(path);
  let fields: Field[];
  if (extension === '.sol') fields = placed(readWith(path, (bytes) => readSol(bytes, 'u')));
  else if (extension === '.txt')
    fields = placed({ vertexAttributes: readWith(path, (bytes) => readValueTable(bytes, mesh.vertexCount)) });
  else {
    const data = await offTheRecord(() => loadMesh(path));
    fields = aboutFile(path, () => fieldsFrom(toMesh(planar(data)), mesh));
  }
  aboutFile(path, () => fields.map((field) => checkField(mesh, field)));
  return fields;
}

/** Solvers may renumber the mesh and round its coordinates, and often write back labels and the fields that they were given. */
function fieldsFrom(solved: Mesh, mesh: Mesh): Field[] {
  if (solved.vertexCount !== mesh.vertexCount)
    throw new InputError(`it has ${solved.vertexCount} vertices, but the mesh has ${mesh.vertexCount}`);
  const coords = mesh.coords.subarray(0, 2 * mesh.vertexCount);
  const rounding = 1e-6 * extent(boundingBox(coords));
  const origins = mesh.origins.subarray(0, 3 * mesh.triangleCount);
  const isSame =
    coords.every((x, i) => Math.abs(x - solved.coords[i]) <= rounding) &&
    origins.every((v, h) => v === solved.origins[h]);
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
