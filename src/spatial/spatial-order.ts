import { boundingBox, extent } from '../geometry/plane.js';
import { boundingBox3 } from '../geometry/space.js';
import { countingOrder, indices, lookUp } from '../lists.js';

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
  const codes = new Int32Array(count);
  for (let i = 0; i < count; i++)
    codes[i] = hilbertCode((xy[2 * i] - box[0]) * scale, (xy[2 * i + 1] - box[1]) * scale);
  return radixOrder(codes);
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
  const scale = (2 ** BITS - 1) / (Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]) || 1);
  const codes = mortonCodes(xyz, box, scale);
  const order = radixOrder(codes);
  return { order, codes: lookUp(codes, order) };
}

function mortonCodes(xyz: Float64Array, [x, y, z]: number[], scale: number): Int32Array {
  const codes = new Int32Array(xyz.length / 3);
  for (let i = 0; i < codes.length; i++)
    codes[i] =
      spread(((xyz[3 * i] - x) * scale) | 0) |
      (spread(((xyz[3 * i + 1] - y) * scale) | 0) << 1) |
      (spread(((xyz[3 * i + 2] - z) * scale) | 0) << 2);
  return codes;
}

/** The places of codes of up to 30 bits, in their order. Equal ones keep theirs. */
function radixOrder(codes: Int32Array): Int32Array {
  let order = indices(codes.length);
  for (let shift = 0; shift < 3 * BITS; shift += BITS)
    order = lookUp(order, countingOrder(digitsOf(codes, order, shift), 1 << BITS));
  return order;
}

function digitsOf(codes: Int32Array, order: Int32Array, shift: number): Int32Array {
  const digits = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) digits[i] = (codes[order[i]] >> shift) & ((1 << BITS) - 1);
  return digits;
}
