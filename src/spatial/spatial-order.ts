import { boundingBox, extent } from '../geometry/plane.js';
import { boundingBox3 } from '../geometry/space.js';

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

const BITS = 10;

/** Spreads ten bits over every third place. */
function spread(bits: number): number {
  let x = (bits | (bits << 16)) & 0x30000ff;
  x = (x | (x << 8)) & 0x300f00f;
  x = (x | (x << 4)) & 0x30c30c3;
  return (x | (x << 2)) & 0x9249249;
}

/** The indices of points in space along a Z curve, and the place of each on it, in the same order. */
export function mortonOrder(xyz: Float64Array): { order: Int32Array; codes: Int32Array } {
  const box = boundingBox3(xyz);
  const count = xyz.length / 3;
  const scale = (2 ** BITS - 1) / (Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]) || 1);
  let [order, spare, codes, spareCodes] = [0, 1, 2, 3].map(() => new Int32Array(count));
  for (let i = 0; i < count; i++) {
    order[i] = i;
    for (let k = 0; k < 3; k++) codes[i] |= spread(((xyz[3 * i + k] - box[k]) * scale) | 0) << k;
  }
  // A radix sort.
  const mask = 2 ** BITS - 1;
  for (let shift = 0; shift < 3 * BITS; shift += BITS) {
    const starts = new Int32Array(mask + 2);
    for (let i = 0; i < count; i++) starts[((codes[i] >> shift) & mask) + 1]++;
    for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < count; i++) {
      const to = starts[(codes[i] >> shift) & mask]++;
      spare[to] = order[i];
      spareCodes[to] = codes[i];
    }
    [order, spare, codes, spareCodes] = [spare, order, spareCodes, codes];
  }
  return { order, codes };
}
