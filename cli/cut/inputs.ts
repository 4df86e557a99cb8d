// Reads the mesh and the interfaces of `cut`.

import { existsSync } from 'node:fs';
import { InputError } from '../../src/errors.js';
import { parseFormula } from '../../src/geometry/formula.js';
import type { Point } from '../../src/geometry/plane.js';
import { isCad } from '../../src/io/cad/cad.js';
import { cartesianGrid, type InterfaceOptions } from '../../src/levelset/index.js';
import type { CellMesh } from '../../src/mesh/cell-mesh.js';
import { fieldsOf } from '../../src/mesh/fields.js';
import { isSol, loadCellFields } from '../../src/node/fields.js';
import { extensionOf, loadDomain, loadSurface, loadTraces } from '../../src/node/formats.js';
import { offTheRecord } from '../../src/node/ledger.js';
import type { CutFlags } from './flags.js';

/** What a method works on. */
export interface Inputs {
  mesh: CellMesh;
  previous?: CellMesh;
  /** One for each --level-set. */
  shapes: InterfaceOptions[];
}

/** Reads the mesh or makes the grid, and tells formulas, fields and files apart. */
export async function loadInputs(path: string | undefined, flags: CutFlags): Promise<Inputs> {
  const { grid, levelSet: choices = [] } = flags;
  if ((path === undefined) === (grid === undefined)) throw new InputError('give either a mesh or --grid');
  if (!grid && (flags.box || flags.quads)) throw new InputError('--box and --quads go with --grid');
  // Values belong to the previous mesh if there is one.
  const holderPath = flags.previous ?? path;
  const sols = choices.filter(isSol);
  if (holderPath === undefined && sols.length > 0)
    throw new InputError(`${sols[0]}: a .sol needs its mesh, not --grid`);
  const loaded = holderPath === undefined ? undefined : await loadCellFields(holderPath, sols);
  const previous = flags.previous ? loaded?.mesh : undefined;
  const mesh = grid
    ? cartesianGrid({ ...flags, columns: grid[0], rows: grid[1] })
    : ((previous ? undefined : loaded) ?? (await loadCellFields(path as string, []))).mesh;
  const shapes: InterfaceOptions[] = [];
  for (const choice of choices)
    shapes.push(await shapeOf(choice, previous ?? mesh, loaded?.names[sols.indexOf(choice)]));
  return { mesh, previous, shapes };
}

/** `names` are the fields that a .sol has added to the mesh. */
async function shapeOf(choice: string, mesh: CellMesh, names = [choice]): Promise<InterfaceOptions> {
  const fields = fieldsOf(mesh);
  const chosen = fields.filter(({ name }) => names.includes(name));
  if (chosen.length > 0) {
    if (chosen.length === 1 && chosen[0].on === 'vertex' && chosen[0].components === 1)
      return { levelSet: chosen[0].values };
    throw new InputError(`${choice}: a level set is one field with one value at each vertex`);
  }
  const isVolume = 'volume' in mesh;
  if (isCad(choice)) return isVolume ? { surface: await loadModel(choice) } : { levelSet: await loadDistance(choice) };
  try {
    const formula = parseFormula(choice, isVolume ? ['x', 'y', 'z'] : ['x', 'y']);
    return { levelSet: (x, y, z) => formula(x, y, z) };
  } catch (error) {
    if (/^\.[a-z]{3,}$/.test(extensionOf(choice)) || existsSync(choice))
      return isVolume
        ? { surface: await offTheRecord(() => loadSurface(choice)) }
        : { polylines: await loadPolylines(choice) };
    const known = fields.length > 0 ? `; the mesh's fields are ${fields.map(({ name }) => name).join(', ')}` : '';
    throw new InputError(`${(error as Error).message}${known}`);
  }
}

/** The signed distance from a CAD model, in millimetres. */
export async function loadDistance(path: string): Promise<(x: number, y: number, z?: number) => number> {
  const { signedDistanceFrom } = await import('../../src/surface/signed-distance.js');
  return signedDistanceFrom(await loadModel(path));
}

async function loadModel(path: string) {
  const { loadCad } = await import('../../src/node/cad.js');
  return loadCad(path, { deflection: { share: 2e-4 } });
}

export async function loadPolylines(path: string): Promise<Point[][]> {
  const asTraces = async () => (await loadTraces(path)).map(({ points }) => points);
  const asDomain = async () => {
    const domain = await loadDomain(path);
    if ('segments' in domain) return domain.segments.map(([a, b]) => [domain.points[a], domain.points[b]]);
    return [...domain.polygons.flat().map((ring) => [...ring, ...ring.slice(0, 1)]), ...(domain.lines ?? [])];
  };
  if (extensionOf(path) === '.poly') return asDomain();
  if (!extensionOf(path).endsWith('json')) return asTraces();
  return asDomain().catch((error: Error) => {
    if (error.message.includes('holds no Polygon')) return asTraces();
    throw error;
  });
}
