// Writes what a method of `cut` has made.

import { resolve } from 'node:path';
import { InputError } from '../../src/errors.js';
import { clipEars } from '../../src/io/cells/ears.js';
import { writeVtuCells } from '../../src/io/vtk/vtu-cells.js';
import type { UnmetBound } from '../../src/job.js';
import { pickValues, withComponents } from '../../src/mesh/attributes.js';
import type { CellLists } from '../../src/mesh/cell-lists.js';
import type { CellMesh } from '../../src/mesh/cell-mesh.js';
import { plainOf } from '../../src/mesh/cell-mesh.js';
import { type MeshData, meshData } from '../../src/mesh/data.js';
import { fieldsOf } from '../../src/mesh/fields.js';
import { POLYGON_FIELD } from '../../src/mesh/polygon-cells.js';
import { isSol, solForms, solOf, withSolBeside } from '../../src/node/fields.js';
import { checkOutputs, extensionOf, PICTURES, saveMesh } from '../../src/node/formats.js';
import { pageOf } from '../../src/node/page.js';
import type { SvgOptions } from '../../src/view/svg.js';
import { printReport, type Row } from '../report.js';
import type { CutFlags } from './flags.js';

/** What a method has made. */
export interface Outcome {
  /** For pictures, and for files unless there are `cells`. */
  mesh?: CellMesh;
  /** Polygons, which only a .vtu can hold, or the mesh's triangles with six nodes. */
  cells?: CellLists;
  /** The vertex fields for a .sol. Default: all. */
  fields?: string[];
  picture?: SvgOptions;
  /** What a .json holds. */
  details?: () => unknown;
  report: { seconds: number; note?: string; unmet?: UnmetBound[] };
  rows: Row[];
}

/** Throws before any work if an output cannot hold what the method makes. */
export function checkTargets({ output = [], method, levelSet = [] }: CutFlags): void {
  const needsVtu = ['polygons', 'median', 'voronoi'].includes(method);
  const misfit = output.find((path) => needsVtu && !['.vtu', ...PICTURES].includes(extensionOf(path)));
  if (misfit) throw new InputError(`${misfit}: polygons go to .vtu, .svg or .html only`);
  checkOutputs(output, method === 'split' ? ['.sol', '.solb', '.json'] : ['.sol', '.solb']);
  const isInput = (path: string) => levelSet.some((input) => resolve(input) === resolve(path));
  const clash = withSolBeside(output).find(
    (path) => isInput(path) && !(method === 'distance' && output.includes(path)),
  );
  if (clash) throw new InputError(`${clash}: the output would replace this level set; choose another name`);
}

/** Writes the outputs, then prints the report. */
export async function finish(outcome: Outcome, flags: CutFlags): Promise<void> {
  const { mesh, cells, details, picture, report } = outcome;
  const fields = (mesh ? fieldsOf(mesh) : []).filter(
    ({ on, name }) => on === 'vertex' && (outcome.fields?.includes(name) ?? true),
  );
  const { output: asked = [] } = flags;
  const output = fields.length > 0 ? withSolBeside(asked) : asked;
  const sols = solForms((form) => {
    if (fields.length > 0) return solOf(mesh as CellMesh, fields, form);
    throw new InputError(`there is no vertex field for a .sol to hold`);
  });
  const others = {
    ...sols,
    ...(cells?.order === 1 && { '.vtu': () => writeVtuCells(cells, { binary: flags.binary }) }),
    ...(cells &&
      !mesh && { '.html': () => pageOf({ title: flags.method, frames: [{ time: 0, mesh: piecesOf(cells) }] }) }),
    ...(details && { '.json': () => `${JSON.stringify(details(), plainLists)}\n` }),
  };
  await saveMesh(mesh ? withNodes(plainOf(mesh), cells) : outlinesOf(cells as CellLists), output, {
    picture,
    others,
    elsewhere: output.some(isSol) ? fields.map(({ name }) => name) : [],
  });
  if (report.note && !flags.quiet) console.error(`warning: ${report.note}`);
  printReport({ ...flags, output }, report, outcome.rows);
}

function withNodes(data: MeshData, cells?: CellLists): MeshData {
  if (cells?.order !== 2) return data;
  const { coords, vertexAttributes, nodes, lines } = cells;
  const midNodes = { triangles: nodes.filter((_, i) => i % 6 > 2), lines: lines.filter((_, i) => i % 3 === 2) };
  return { ...data, coords, vertexAttributes, midNodes };
}

function plainLists(_key: string, value: unknown): unknown {
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** Polygons for a picture: each side as a triangle of no width. */
function outlinesOf({ coords, offsets, nodes, lines, lineTags }: CellLists): MeshData {
  const triangles: number[] = [];
  for (let c = 0; c + 1 < offsets.length; c++) {
    const ring = nodes.subarray(offsets[c], offsets[c + 1]);
    for (const [i, node] of ring.entries()) triangles.push(node, node, ring[(i + 1) % ring.length]);
  }
  return meshData({ coords, triangles, lines, lineTags });
}

/** Polygons for a page: triangles that each know their polygon. */
function piecesOf({ offsets, nodes, regions, cellAttributes, ...rest }: CellLists): MeshData {
  const xyz = withComponents({ name: '', components: 2, values: rest.coords }, [0, 1, -1]).values;
  const pieces = Array.from(regions, (_, c) => clipEars(xyz, [...nodes.subarray(offsets[c], offsets[c + 1])]));
  const owners = pieces.flatMap((corners, c) => Array(corners.length / 3).fill(c));
  return meshData({
    ...rest,
    triangles: pieces.flat(),
    regions: owners.map((c) => regions[c]),
    cellAttributes: [
      ...pickValues(cellAttributes, owners),
      { name: POLYGON_FIELD, components: 1, values: Float64Array.from(owners) },
    ],
  });
}
