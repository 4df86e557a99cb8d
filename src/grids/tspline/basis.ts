// Cubic B-splines, each given by its own five knots in [0, 1].

/** Sets `out[0]` to the value at t of the one whose knots begin at `first`, and `out[1]` to its slope. */
export function cubicAt(knots: ArrayLike<number>, first: number, t: number, out: Float64Array): void {
  const k0 = knots[first];
  const k1 = knots[first + 1];
  const k2 = knots[first + 2];
  const k3 = knots[first + 3];
  const k4 = knots[first + 4];
  const l0 = hat(k0, k1, k2, t);
  const l1 = hat(k1, k2, k3, t);
  const l2 = hat(k2, k3, k4, t);
  const left = over(over(l0 * (t - k0), k2 - k0) + over(l1 * (k3 - t), k3 - k1), k3 - k0);
  const right = over(over(l1 * (t - k1), k3 - k1) + over(l2 * (k4 - t), k4 - k2), k4 - k1);
  out[0] = left * (t - k0) + right * (k4 - t);
  out[1] = 3 * (left - right);
}

const over = (value: number, span: number) => (span > 0 ? value / span : 0);

function hat(a: number, b: number, c: number, t: number): number {
  if (t === 1) return a < 1 && b === 1 ? 1 : 0;
  return t < a || t >= c ? 0 : t < b ? (t - a) / (b - a) : (c - t) / (c - b);
}

/** Where a function has most of its weight: the mean of its inner knots. */
export const grevilleOf = (knots: ArrayLike<number>, first: number) =>
  (knots[first + 1] + knots[first + 2] + knots[first + 3]) / 3;

/** The last place in a rising list whose entry is at most `value`, or 0. */
export function placeIn(list: ArrayLike<number>, value: number): number {
  let [low, high] = [0, list.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (list[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
