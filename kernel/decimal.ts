// Powers of ten, and products with them to twice a double's precision (Dekker 1971).

/** The largest power of ten in the tables, and the largest that one double holds exactly. */
export const MOST_POWER = 44;
export const MOST_EXACT_POWER = 22;

/** Each power and what rounding has taken from it, which together have 32 digits. */
const POWERS = memory.data(16 * (2 * MOST_POWER + 1), 16);

export function power(k: i32): f64 {
  return load<f64>(POWERS + 16 * (MOST_POWER + k));
}

export function powerRest(k: i32): f64 {
  return load<f64>(POWERS + 16 * (MOST_POWER + k), 8);
}

/** a × b − `product`, exactly, where `product` is the rounded a × b. */
export function productError(a: f64, b: f64, product: f64): f64 {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

function setPower(k: i32, value: f64, rest: f64): void {
  store<f64>(POWERS + 16 * (MOST_POWER + k), value);
  store<f64>(POWERS + 16 * (MOST_POWER + k), rest, 8);
}

for (let k = 0; k <= MOST_POWER; k++) {
  const a = k < 2 ? 1.0 : power(k >> 1);
  const b = k < 2 ? f64(1 + 9 * k) : power(k - (k >> 1));
  const value = a * b;
  const rest = productError(a, b, value);
  const inverse = 1 / value;
  setPower(-k, inverse, (1 - inverse * value - productError(inverse, value, inverse * value) - inverse * rest) / value);
  setPower(k, value, rest);
}
