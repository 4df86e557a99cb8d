import { boundingBox, extent } from './plane.js';

const SIDE = 8192;

/** The place of a cell along the Hilbert curve through a SIDE × SIDE grid. */
function hilbertCode(column: number, row: number): number {
  let x = column | 0;
  let y = row | 0;
  let code = 0;
  for (let half = SIDE >> 1; half > 0; half >>= 1) {
    const right = (x & half) === 0 ? 0 : 1;
    const up = (y & half) === 0 ? 0 : 1;
    code = 4 * code + ((3 * right) ^ up);
    // The lower quadrants hold the curve mirrored in a diagonal. Masks spare branches that cannot be predicted.
    const mirror = (up - 1) & -right;
    const swap = (up - 1) & (x ^ y);
    x ^= mirror ^ swap;
    y ^= mirror ^ swap;
  }
  return code;
}

/** The indices of points along a Hilbert curve, which keeps neighbours together. */
export function spatialOrder(xy: ArrayLike<number>): Int32Array {
  const box = boundingBox(xy);
  const count = xy.length / 2;
  const scale = (SIDE - 1) / (extent(box) || 1);
  // A 26-bit code and the index share one double, which sorts natively.
  const keys = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    keys[i] = hilbertCode((xy[2 * i] - box[0]) * scale, (xy[2 * i + 1] - box[1]) * scale) * count + i;
  }
  keys.sort();
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = keys[i] % count;
  return order;
}
