// Point samples and motions with known answers, shared by the tests and the benchmark.
const { sin, cos, sqrt, PI } = Math;

/** Seeded numbers in [0, 1). */
export function randomNumbers(seed) {
  let count = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    count = (count + 0x9e3779b9) | 0;
    let bits = Math.imul(count ^ (count >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

export const cloud = (count, point) => Float64Array.from(Array.from({ length: count }, (_, i) => point(i)).flat());

export function sphere(count, { radius = 0.15, centre = 0.35, seed = 1 } = {}) {
  const random = randomNumbers(seed);
  return cloud(count, () => {
    const [z, turn] = [2 * random() - 1, 2 * PI * random()];
    return [sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z].map((x) => centre + radius * x);
  });
}

/** The same sphere, with its points on a golden spiral. */
export const evenSphere = (count) =>
  cloud(count, (i) => {
    const [z, turn] = [(2 * i + 1) / count - 1, i * PI * (3 - sqrt(5))];
    return [sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z].map((x) => 0.35 + 0.15 * x);
  });

export function torus(count, seed = 1) {
  const random = randomNumbers(seed);
  return cloud(count, () => {
    const [u, v] = [2 * PI * random(), 2 * PI * random()];
    return [(1 + 0.4 * cos(v)) * cos(u), (1 + 0.4 * cos(v)) * sin(u), 0.4 * sin(v)];
  });
}

/** An open tube of radius 0.5 from z = −1 to 1. The first 2 `rim` points are its borders. */
export function tube(count, rim, seed = 1) {
  const random = randomNumbers(seed);
  return cloud(count, (i) => {
    const [turn, z] = i < 2 * rim ? [i / rim, i < rim ? -1 : 1] : [random(), 2 * random() - 1];
    return [0.5 * cos(2 * PI * turn), 0.5 * sin(2 * PI * turn), z];
  });
}

/** The square [−1, 1]² at z = 0. The first 4 `side` points are its border. */
export function sheet(count, side, seed = 1) {
  const random = randomNumbers(seed);
  return cloud(count, (i) => {
    if (i >= 4 * side) return [2 * random() - 1, 2 * random() - 1, 0];
    const s = (2 * (i % side)) / side - 1;
    return [
      [s, -1, 0],
      [1, s, 0],
      [-s, 1, 0],
      [-1, -s, 0],
    ][Math.floor(i / side)];
  });
}

/** The field of Cheng and Jin's first experiment. It has no divergence. */
export function vortex(x, y, z) {
  const [a, b, c] = [sin(2 * PI * x), sin(2 * PI * y), sin(2 * PI * z)];
  return [2 * sin(PI * x) ** 2 * b * c, -a * sin(PI * y) ** 2 * c, -a * b * sin(PI * z) ** 2];
}

/** Turns each level about the z axis by its height, in radians per unit of time. */
export const twist = (x, y, z) => [-z * y, z * x, 0];

/** A flat sheet wrapped on a ball of radius 0.5 below it, up to the slope `steepest`, and hanging straight beyond. */
export function draped(flat, steepest) {
  return cloud(flat.length / 3, (i) => {
    const [x, y] = [flat[3 * i], flat[3 * i + 1]];
    const s = Math.hypot(x, y);
    const slope = Math.min(2 * s, steepest);
    const [r, z] = [
      0.5 * sin(slope) + (s - slope / 2) * cos(slope),
      0.5 * (cos(slope) - 1) - (s - slope / 2) * sin(slope),
    ];
    return [(x * r) / s, (y * r) / s, z];
  });
}
