import { boundingBox3, diagonalOfBox, squaredDistanceAt } from '../../geometry/space.js';
import { indices, placesWithout } from '../../lists.js';
import { NONE, next } from '../../mesh/triangle/handles.js';

/**
 * The vertex that each becomes. Only vertices on a border are welded, and only within a part, so closed solids that
 * touch stay apart. In a soup of faces every vertex is on a border.
 */
export function weld(
  coords: Float64Array,
  origins: Int32Array,
  twins: Int32Array,
  parts: Float64Array,
  tolerance: number,
): Int32Array {
  const merged = indices(parts.length);
  const isOpen = new Uint8Array(parts.length);
  for (let h = twins.indexOf(NONE); h >= 0; h = twins.indexOf(NONE, h + 1))
    isOpen[origins[h]] = isOpen[origins[next(h)]] = 1;
  const open = placesWithout(isOpen, 0);

  // Cells far larger than the tolerance, so that most vertices look in one.
  const box = boundingBox3(coords);
  const cell = Math.max(16 * tolerance, 1e-8 * diagonalOfBox(box)) || 1;
  const cellOf = (v: number, k: number, shift: number) =>
    Math.floor((coords[3 * v + k] - box[k] + shift) / cell + 0.37);
  const mask = 2 ** (32 - Math.clz32(2 * open.length)) - 1;
  const bucketOf = (i: number, j: number, k: number) =>
    (Math.imul(i, 73856093) ^ Math.imul(j, 19349663) ^ Math.imul(k, 83492791)) & mask;
  const heads = new Int32Array(mask + 1).fill(NONE);
  const nexts = new Int32Array(parts.length);
  for (const v of open) {
    let least = tolerance ** 2;
    for (let i = cellOf(v, 0, -tolerance); i <= cellOf(v, 0, tolerance); i++) {
      for (let j = cellOf(v, 1, -tolerance); j <= cellOf(v, 1, tolerance); j++) {
        for (let k = cellOf(v, 2, -tolerance); k <= cellOf(v, 2, tolerance); k++) {
          for (let w = heads[bucketOf(i, j, k)]; w !== NONE; w = nexts[w]) {
            const squared = squaredDistanceAt(coords, v, w);
            if (squared <= least && parts[v] === parts[w]) [least, merged[v]] = [squared, w];
          }
        }
      }
    }
    if (merged[v] !== v) continue;
    const bucket = bucketOf(cellOf(v, 0, 0), cellOf(v, 1, 0), cellOf(v, 2, 0));
    nexts[v] = heads[bucket];
    heads[bucket] = v;
  }
  return merged;
}
