// Picks the reader of a network in space from a file's name and start, and tells such a file from one of traces.
import { InputError } from '../../errors.js';
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { point3At } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { cellOfSplit, type MeshData, splitQuads } from '../../mesh/data.js';
import { extensionOf, readMesh } from '../mesh-formats.js';
import type { ReadOptions } from '../options.js';
import { opening } from '../scan/text.js';
import { DFNWORKS_COUNT, readDfnWorks } from './dfnworks.js';
import { readFab } from './fab.js';
import { readTSurf } from './gocad.js';
import type { SpaceNetwork } from './network.js';
import { readNetworkTable, tableDimension } from './table.js';

const TABLES = ['.csv', '.tsv', '.txt', '.dat', ''];
const SURFACES = ['.stl', '.obj', '.ply', '.off', '.vtu', '.vtk', '.msh', '.mesh'];
const GOCAD = ['.ts', '.tsurf'];

const isOfDfnWorks = (bytes: Uint8Array) => DFNWORKS_COUNT.test(opening(bytes, 8192));

/** Whether a file holds traces in the plane or fractures in space. A table of rows of nine numbers is a `doubt`. */
export function networkDimension(name: string, bytes: Uint8Array): 2 | 3 | 'doubt' {
  const extension = extensionOf(name);
  if (!TABLES.includes(extension)) return ['.fab', ...GOCAD, ...SURFACES].includes(extension) ? 3 : 2;
  return isOfDfnWorks(bytes) ? 3 : tableDimension(bytes.subarray(0, 2 ** 18));
}

/** Reads fractures in space: a table, dfnWorks's polygons, FracMan's .fab, GOCAD's .ts, or a mesh of triangles. */
export async function readNetwork(name: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<SpaceNetwork> {
  const extension = extensionOf(name);
  if (extension === '.fab') return readFab(bytes, options);
  if (GOCAD.includes(extension)) return readTSurf(bytes, options);
  if (SURFACES.includes(extension)) return { fractures: faultsOf(await readMesh(name, bytes, options)) };
  if (TABLES.includes(extension)) return isOfDfnWorks(bytes) ? readDfnWorks(bytes, options) : readNetworkTable(bytes);
  throw new InputError(
    `fractures in space come in ${[...TABLES, '.fab', ...GOCAD, ...SURFACES].filter(Boolean).join(', ')}`,
  );
}

/** Each region is a fault; in a file of one region, each connected part. Scalar cell fields give their means. */
function faultsOf(data: MeshData): SpaceFracture[] {
  const triangles = splitQuads(data);
  if (data.dimension !== 3 || data.volume || triangles.length === 0)
    throw new InputError('it must hold triangles in space, and no volume cells');
  const known = new Map<string, number>();
  const corners = triangles.map((v) => {
    const key = String(point3At(data.coords, v));
    if (!known.has(key)) known.set(key, v);
    return known.get(key) as number;
  });
  const parts = new DisjointSets(data.coords.length / 3);
  for (const [h, v] of corners.entries()) parts.join(v, corners[h - (h % 3)]);
  const hasRegions = data.regions.some((region) => region !== data.regions[0]);
  const groups = new Map<number, number[]>();
  for (let t = 0; 3 * t < corners.length; t++)
    addTo(groups, hasRegions ? data.regions[cellOfSplit(data, t)] : parts.find(corners[3 * t]), t);
  return [...groups].map(([key, list], i) => {
    const used = list.flatMap((t) => [...corners.subarray(3 * t, 3 * t + 3)]);
    const places = new Map([...new Set(used)].map((v, place) => [v, place]));
    const means = data.cellAttributes
      .filter(({ components }) => components === 1)
      .map(({ name, values }) => {
        const own = list.map((t) => values[cellOfSplit(data, t)]);
        return [name, own[0] + own.reduce((sum, value) => sum + value - own[0], 0) / own.length];
      });
    return {
      id: hasRegions ? (data.regionNames.get(key) ?? key) : i + 1,
      corners: [...places.keys()].map((v) => point3At(data.coords, v)),
      triangles: used.map((v) => places.get(v) as number),
      attributes: Object.fromEntries(means),
    };
  });
}
