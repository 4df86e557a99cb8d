// TetGen's local bounds, as sizes for `fill`.
import { cbrt } from '../geometry/elementary.js';
import { point3At } from '../geometry/space.js';
import type { UnmetBound } from '../job.js';
import type { MeshData } from '../mesh/data.js';
import { connectTets } from '../mesh/tet/connect.js';
import { TetLocator } from '../mesh/tet/locator.js';
import { sixVolumes, type VolumeCells, volumeBlocks } from '../mesh/volume-cells.js';
import type { SizeInSpace } from '../volume/sizes.js';

/** Few cells of size s have more than this many s³. */
const LARGE_CELL = 0.36;
/** The share of a cell's height over which it takes the smaller size of a neighbour. */
const RIM = 0.05;

export function locatorOf({ coords, volume }: MeshData): TetLocator {
  const { corners, twins } = connectTets(volume as VolumeCells, coords.length / 3);
  return new TetLocator(coords, corners, twins);
}

/** The size that keeps new cells within the volume given for each of these. A volume that is not above 0 is no bound. */
export function sizeOfVolumes(mesh: MeshData, volumes: ArrayLike<number>): SizeInSpace {
  const { tetrahedra } = mesh.volume as VolumeCells;
  const sizes = Float64Array.from(volumes, (volume) => (volume > 0 ? cbrt(volume / LARGE_CELL) : Infinity));
  const least = new Float64Array(mesh.coords.length / 3).fill(Infinity);
  for (const [corner, v] of tetrahedra.entries()) least[v] = Math.min(least[v], sizes[corner >> 2]);
  const locator = locatorOf(mesh);
  const point = new Float64Array(3);
  return (...place) => {
    point.set(place);
    const t = locator.find(point, 0);
    // On a face, edge or corner whose vertices all touch smaller sizes, the largest of those holds.
    let size = 0;
    for (let k = 0; k < 4; k++) if (locator.weights[k] > RIM) size = Math.max(size, least[tetrahedra[4 * t + k]]);
    return Math.min(...locator.weights) > RIM ? sizes[t] : size;
  };
}

/** The first cell of `made` that is larger than the cell of `mesh` at its centre allows. */
export function tooLarge(made: MeshData, mesh: MeshData, volumes: Float64Array): UnmetBound[] {
  const locator = locatorOf(mesh);
  const { coords } = made;
  const [block] = volumeBlocks(made.volume as VolumeCells);
  const centre = new Float64Array(3);
  for (let t = 0; t < block.count; t++) {
    centre.fill(0);
    for (let i = 0; i < 12; i++) centre[i % 3] += coords[3 * block.vertices[4 * t + ((i / 3) | 0)] + (i % 3)] / 4;
    const [most, own] = [volumes[locator.find(centre, 0)], sixVolumes(coords, block, t) / 6];
    const message = () => `a cell has the volume ${own.toPrecision(4)}, above ${most}`;
    if (most > 0 && own > most) return [{ bound: 'max-volume', message: message(), at: point3At(centre, 0) }];
  }
  return [];
}
