import { orient } from './predicates.js';

/**
 * The corners of the quad at `first` of `quads` that are flat or reflex, as bits. A quad in space is seen along the axis
 * nearest to its normal.
 */
export function hollowCorners(
  coords: ArrayLike<number>,
  dimension: number,
  quads: ArrayLike<number>,
  first = 0,
): number {
  const at = (corner: number, axis: number) => coords[dimension * quads[first + (corner & 3)] + axis];
  let [u, v, largest] = [0, 1, 0];
  for (let k = 0; k < (dimension === 2 ? 1 : 3); k++) {
    const l = (k + 1) % 3;
    const area = (at(2, k) - at(0, k)) * (at(3, l) - at(1, l)) - (at(2, l) - at(0, l)) * (at(3, k) - at(1, k));
    if (Math.abs(area) <= largest) continue;
    largest = Math.abs(area);
    u = area > 0 ? k : l;
    v = area > 0 ? l : k;
  }
  let hollow = 0;
  for (let k = 0; k < 4; k++)
    if (orient(at(k + 3, u), at(k + 3, v), at(k, u), at(k, v), at(k + 1, u), at(k + 1, v)) <= 0) hollow |= 1 << k;
  return hollow;
}
