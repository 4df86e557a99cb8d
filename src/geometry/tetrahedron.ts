import { cbrt } from './elementary.js';
// The shape of a tetrahedron, given as four rows of a coordinate table.

/** Scales six times the volume over the summed squared edges to the power 3/2, so that a regular tetrahedron has 1. */
export const VOLUME_LENGTH = 12 * Math.sqrt(3);

/** Of the regular tetrahedron with edges of length 1. */
export const UNIT_VOLUME = Math.SQRT2 / 12;

/** Places in the table that `shapeOf` fills. */
export const [SIX_VOLUMES, SQUARED_EDGES, LEAST_SINE, LEAST_FACE_SINE] = [0, 1, 2, 3];

/**
 * Fills `out` with six times the signed volume, the sum of the squared edges, and the least sine of a dihedral angle,
 * which is small also near 180° and has the volume's sign. If there is room, then the sine of the least angle of a face.
 */
export function shapeOf(xyz: Float64Array, a: number, b: number, c: number, d: number, out: Float64Array): void {
  const x = xyz[3 * a];
  const y = xyz[3 * a + 1];
  const z = xyz[3 * a + 2];
  const ux = xyz[3 * b] - x;
  const uy = xyz[3 * b + 1] - y;
  const uz = xyz[3 * b + 2] - z;
  const vx = xyz[3 * c] - x;
  const vy = xyz[3 * c + 1] - y;
  const vz = xyz[3 * c + 2] - z;
  const wx = xyz[3 * d] - x;
  const wy = xyz[3 * d + 1] - y;
  const wz = xyz[3 * d + 2] - z;
  // The normals of the faces opposite b, c and d; that opposite a balances them.
  const bx = vy * wz - vz * wy;
  const by = vz * wx - vx * wz;
  const bz = vx * wy - vy * wx;
  const cx = wy * uz - wz * uy;
  const cy = wz * ux - wx * uz;
  const cz = wx * uy - wy * ux;
  const dx = uy * vz - uz * vy;
  const dy = uz * vx - ux * vz;
  const dz = ux * vy - uy * vx;
  const faceA = squared(bx + cx + dx, by + cy + dy, bz + cz + dz);
  const faceB = squared(bx, by, bz);
  const faceC = squared(cx, cy, cz);
  const faceD = squared(dx, dy, dz);
  const ab = squared(ux, uy, uz);
  const ac = squared(vx, vy, vz);
  const ad = squared(wx, wy, wz);
  const bc = squared(vx - ux, vy - uy, vz - uz);
  const bd = squared(wx - ux, wy - uy, wz - uz);
  const cd = squared(wx - vx, wy - vy, wz - vz);
  const first = faceA * faceB;
  const second = faceC * faceD;
  let least = ab * first;
  if (ac * faceA * faceC < least) least = ac * faceA * faceC;
  if (ad * faceA * faceD < least) least = ad * faceA * faceD;
  if (bc * faceB * faceC < least) least = bc * faceB * faceC;
  if (bd * faceB * faceD < least) least = bd * faceB * faceD;
  if (cd * second < least) least = cd * second;
  const volume = ux * bx + uy * by + uz * bz;
  out[SIX_VOLUMES] = volume;
  out[SQUARED_EDGES] = ab + ac + ad + bc + bd + cd;
  out[LEAST_SINE] = least > 0 ? volume * Math.sqrt(least / (first * second)) : 0;
  if (out.length <= LEAST_FACE_SINE) return;
  let corner = faceA / longestPair(bc, bd, cd);
  if (faceB < corner * longestPair(ac, ad, cd)) corner = faceB / longestPair(ac, ad, cd);
  if (faceC < corner * longestPair(ab, ad, bd)) corner = faceC / longestPair(ab, ad, bd);
  if (faceD < corner * longestPair(ab, ac, bc)) corner = faceD / longestPair(ab, ac, bc);
  out[LEAST_FACE_SINE] = Math.sqrt(corner);
}

/** The product of the two largest. */
function longestPair(p: number, q: number, r: number): number {
  return p < q ? q * (p < r ? r : p) : p * (q < r ? r : q);
}

function squared(x: number, y: number, z: number): number {
  return x * x + y * y + z * z;
}

/** Fills `out` with the circumcentre less corner a, and then with its barycentric weights of a, b, c and d. With `powers`, a squared radius per vertex, it is the orthocentre. */
export function circumcentre(
  xyz: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
  out: Float64Array,
  powers?: Float64Array,
): void {
  const ux = xyz[3 * b] - xyz[3 * a];
  const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
  const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
  const vx = xyz[3 * c] - xyz[3 * a];
  const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
  const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
  const wx = xyz[3 * d] - xyz[3 * a];
  const wy = xyz[3 * d + 1] - xyz[3 * a + 1];
  const wz = xyz[3 * d + 2] - xyz[3 * a + 2];
  const bx = vy * wz - vz * wy;
  const by = vz * wx - vx * wz;
  const bz = vx * wy - vy * wx;
  const cx = wy * uz - wz * uy;
  const cy = wz * ux - wx * uz;
  const cz = wx * uy - wy * ux;
  const dx = uy * vz - uz * vy;
  const dy = uz * vx - ux * vz;
  const dz = ux * vy - uy * vx;
  const inverse = 1 / (ux * bx + uy * by + uz * bz);
  const u = ((squared(ux, uy, uz) + (powers ? powers[a] - powers[b] : 0)) * inverse) / 2;
  const v = ((squared(vx, vy, vz) + (powers ? powers[a] - powers[c] : 0)) * inverse) / 2;
  const w = ((squared(wx, wy, wz) + (powers ? powers[a] - powers[d] : 0)) * inverse) / 2;
  const x = u * bx + v * cx + w * dx;
  const y = u * by + v * cy + w * dy;
  const z = u * bz + v * cz + w * dz;
  out[0] = x;
  out[1] = y;
  out[2] = z;
  out[4] = (x * bx + y * by + z * bz) * inverse;
  out[5] = (x * cx + y * cy + z * cz) * inverse;
  out[6] = (x * dx + y * dy + z * dz) * inverse;
  out[3] = 1 - out[4] - out[5] - out[6];
}

/** The mean ratio of a cell with six times this volume and these summed squared edges; negative if it is inverted. */
export function meanRatio(sixVolumes: number, squaredEdges: number): number {
  return meanRatioOf((VOLUME_LENGTH * sixVolumes) / (squaredEdges * Math.sqrt(squaredEdges)));
}

/** The same from the volume-length ratio. */
export function meanRatioOf(ratio: number): number {
  if (!(ratio > 0.1)) return Math.sign(ratio) * cbrt(ratio * ratio) || 0;
  // Halley's method for the cube root, from a guess that is good on this range.
  let root = 0.42 + ratio * (0.96 - 0.38 * ratio);
  for (let step = 0; step < 3; step++) root *= (root * root * root + 2 * ratio) / (2 * root * root * root + ratio);
  return root * root;
}
