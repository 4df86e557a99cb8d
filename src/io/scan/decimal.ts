// Decimal to double without a string, after Clinger (1990), with Dekker's (1971) products for long mantissas.

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** a × b − `product`, exactly, where `product` is the rounded a × b. */
function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  return highA * highB - product + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * The double nearest to the digits of `head` and then the `tailDigits` of `tail`, over 10^`places`.
 * NaN where that is not certain. `head` and `tail` have at most 15 digits each.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, places: number): number {
  if (tailDigits === 0 && places >= -22 && places <= 22)
    return places < 0 ? head * POWERS[-places] : head / POWERS[places];
  if (places < 0 || places > 44 || tailDigits > 15) return Number.NaN;
  const shifted = head * POWERS[tailDigits];
  let high = shifted + tail;
  let low = tail - (high - shifted) + productError(head, POWERS[tailDigits], shifted);
  for (let left = places; left > 0; left -= 22) {
    const divisor = POWERS[Math.min(left, 22)];
    const quotient = high / divisor;
    const product = quotient * divisor;
    low = (high - product - productError(quotient, divisor, product) + low) / divisor;
    high = quotient;
  }
  const doubt = high * 1e-28;
  const nearest = high + (low + doubt);
  return nearest === high + (low - doubt) ? nearest : Number.NaN;
}
