// The elementary functions from +, −, ×, ÷ and the square root alone. Those of Math differ in the last digit between
// JavaScript engines and their versions, and one digit is enough to send a remesher another way. Each of these is
// within a few roundings, except that `pow` loses one for each unit of the logarithm of its result.

const bits = new DataView(new ArrayBuffer(8));
/** ln 2 and π/2 in parts whose multiples are exact. */
const [LN2_HIGH, LN2_LOW] = [2977044472 / 2 ** 32, -4.2009150726810846e-11];
const QUARTER_TURN = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

function twoTo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** eˣ − 1 for |x| up to ln 2 / 2. */
function growth(x: number): number {
  const tail =
    1 / 40320 + x * (1 / 362880 + x * (1 / 3628800 + x * (1 / 39916800 + x * (1 / 479001600 + x / 6227020800))));
  return x + x * x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * tail))))));
}

export function exp(x: number): number {
  if (!(Math.abs(x) < 750)) return x < 0 ? 0 : x * Infinity;
  const k = Math.round(x * Math.LOG2E);
  const rest = 1 + growth(x - k * LN2_HIGH - k * LN2_LOW);
  return Math.abs(k) < 1000 ? rest * twoTo(k) : rest * twoTo(k >> 1) * twoTo(k - (k >> 1));
}

export function log(x: number): number {
  if (!(x > 1e-300 && x < Infinity))
    return x > 0 ? (x === Infinity ? x : log(x * twoTo(100)) - 100 * Math.LN2) : x === 0 ? -Infinity : Number.NaN;
  bits.setFloat64(0, x);
  // The added bits carry into the exponent from √2 on.
  const high = bits.getUint32(0);
  const k = ((high + 0x95f62) >>> 20) - 1023;
  bits.setUint32(0, high - (k << 20));
  const mantissa = bits.getFloat64(0);
  const s = (mantissa - 1) / (mantissa + 1);
  const z = s * s;
  const series =
    1 / 3 +
    z *
      (1 / 5 +
        z * (1 / 7 + z * (1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15 + z * (1 / 17 + z * (1 / 19 + z / 21))))))));
  return k * LN2_HIGH + (2 * s + (2 * s * z * series + k * LN2_LOW));
}

export function log10(x: number): number {
  const value = log(x) / Math.LN10;
  return pow(10, Math.round(value)) === x ? Math.round(value) : value;
}

export function pow(x: number, y: number): number {
  if (Number.isInteger(y) && Math.abs(y) <= 64) {
    let product = 1;
    for (let n = Math.abs(y), factor = x; n > 0; n >>= 1, factor *= factor) if (n & 1) product *= factor;
    return y < 0 ? 1 / product : product;
  }
  if (x < 0 && Number.isInteger(y)) return (y % 2 ? -1 : 1) * pow(-x, y);
  return y === 0.5 ? Math.sqrt(x) : x === 1 ? 1 : exp(y * log(x));
}

export function cbrt(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const root = Math.sign(x) * exp(log(Math.abs(x)) / 3);
  return root - (root - x / (root * root)) / 3;
}

export function hypot(...parts: number[]): number {
  let sum = 0;
  for (const part of parts) sum += part * part;
  if (sum > 1e-280 && sum < 1e280) return Math.sqrt(sum);
  const largest = Math.max(0, ...parts.map(Math.abs));
  return largest > 0 && largest < Infinity ? largest * hypot(...parts.map((part) => part / largest)) : largest;
}

/** The sine of x plus some quarter turns. Past a million, digits of x are lost. */
function turned(x: number, quarters: number): number {
  const k = Math.round(x * (2 / Math.PI));
  const r = Math.abs(k) > 1e15 ? x - x : x - k * QUARTER_TURN[0] - k * QUARTER_TURN[1] - k * QUARTER_TURN[2];
  const z = r * r;
  const quadrant = (k + quarters) & 3;
  const value =
    quadrant & 1
      ? 1 -
        z *
          (1 / 2 -
            z *
              (1 / 24 -
                z *
                  (1 / 720 -
                    z *
                      (1 / 40320 -
                        z * (1 / 3628800 - z * (1 / 479001600 - z * (1 / 87178291200 - z / 20922789888000)))))))
      : r -
        r *
          z *
          (1 / 6 -
            z *
              (1 / 120 -
                z *
                  (1 / 5040 -
                    z *
                      (1 / 362880 -
                        z * (1 / 39916800 - z * (1 / 6227020800 - z * (1 / 1307674368000 - z / 355687428096000)))))));
  return quadrant & 2 ? -value : value;
}

export const sin = (x: number): number => turned(x, 0);
export const cos = (x: number): number => turned(x, 1);
export const tan = (x: number): number => sin(x) / cos(x);

export function atan(x: number): number {
  if (Math.abs(x) < 1e-9) return x;
  if (x < 0) return -atan(-x);
  const base = x > 1 + Math.SQRT2 ? Math.PI / 2 : x > Math.SQRT2 - 1 ? Math.PI / 4 : 0;
  const rest = base > 1 ? -1 / x : base > 0 ? (x - 1) / (x + 1) : x;
  const half = rest / (1 + Math.sqrt(1 + rest * rest));
  const z = half * half;
  const tail = 1 / 13 - z * (1 / 15 - z * (1 / 17 - z * (1 / 19 - z * (1 / 21 - z / 23))));
  return base + 2 * (half - half * z * (1 / 3 - z * (1 / 5 - z * (1 / 7 - z * (1 / 9 - z * (1 / 11 - z * tail))))));
}

export function atan2(y: number, x: number): number {
  const angle = y === 0 ? 0 * Math.sign(x) ** 2 : atan(Math.abs(y / x));
  const turn = x < 0 || Object.is(x, -0) ? Math.PI - angle : angle;
  return y < 0 || Object.is(y, -0) ? -turn : turn;
}

export const asin = (x: number): number => atan2(x, Math.sqrt((1 - x) * (1 + x)));
export const acos = (x: number): number => 2 * atan(Math.sqrt((1 - x) / (1 + x)));

export function sinh(x: number): number {
  if (Math.abs(x) < 0.34) return (growth(x) - growth(-x)) / 2;
  const grown = exp(x);
  return (grown - 1 / grown) / 2;
}

export function cosh(x: number): number {
  const grown = exp(x);
  return (grown + 1 / grown) / 2;
}

export function tanh(x: number): number {
  if (Math.abs(x) > 20) return Math.sign(x);
  const grown = Math.abs(x) < 0.17 ? growth(2 * x) : exp(2 * x) - 1;
  return grown / (grown + 2);
}
