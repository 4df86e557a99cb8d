import Delaunator from 'delaunator';
import { InputError } from '../../errors.js';
import { toMesh } from '../../mesh/data.js';
import { Locator } from '../../mesh/triangle/locator.js';

/**
 * The horizon through points x, y, z: linear on their Delaunay triangles, and beyond their hull as at its nearest
 * point. `onOutside` hears how far beyond it each such place is.
 */
export function horizonThrough(
  xyz: ArrayLike<number>,
  onOutside?: (distance: number) => void,
): (x: number, y: number) => number {
  const heights = Float64Array.from({ length: xyz.length / 3 }, (_, v) => xyz[3 * v + 2]);
  const coords = Float64Array.from({ length: 2 * heights.length }, (_, i) => xyz[3 * (i >> 1) + (i & 1)]);
  // With y mirrored, Delaunator's triangles are counter-clockwise for us.
  const { triangles } = new Delaunator(coords.map((value, i) => (i % 2 ? -value : value)));
  if (triangles.length === 0) throw new InputError('a horizon needs three points that are not on one line');
  const locator = new Locator(toMesh({ coords, triangles }));
  return (x, y) => {
    locator.locate(x, y);
    if (locator.distance > locator.resolution) onOutside?.(locator.distance);
    return locator.interpolate(heights);
  };
}
