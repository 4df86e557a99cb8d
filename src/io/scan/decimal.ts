// Powers of ten, and products with them to twice a double's precision (Dekker 1971).

/** The largest power of ten in the tables, and the largest that one double holds exactly. */
export const [MOST_POWER, MOST_EXACT_POWER] = [44, 22];

/** 10^k is `POWERS[MOST_POWER + k]` + `POWER_RESTS[MOST_POWER + k]`, to 32 digits. */
export const POWERS = new Float64Array(2 * MOST_POWER + 1);
export const POWER_RESTS = new Float64Array(2 * MOST_POWER + 1);

/** a × b − `product`, exactly, where `product` is the rounded a × b. */
export function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

for (let k = 0; k <= MOST_POWER; k++) {
  const [a, b] = [Number(`1e${k >> 1}`), Number(`1e${k - (k >> 1)}`)];
  const [power, rest] = [a * b, productError(a, b, a * b)];
  const inverse = 1 / power;
  POWERS[MOST_POWER - k] = inverse;
  POWER_RESTS[MOST_POWER - k] =
    (1 - inverse * power - productError(inverse, power, inverse * power) - inverse * rest) / power;
  POWERS[MOST_POWER + k] = power;
  POWER_RESTS[MOST_POWER + k] = rest;
}
