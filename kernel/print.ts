// Numbers to text: the same digits as JavaScript's, which are the fewest that read back exactly.
import { FIELD_SIZE, FIELDS, KIND, NEXT, OFFSET, OUTPUT, REALS, STEP, WIDTH } from '../src/io/scan/kernel-layout';
import { power, powerRest, productError } from './decimal';

/** The library's own way, for the rare numbers that are left to it. Writes a blank too, and gives the end. */
declare function printAsString(at: i32, value: f64): i32;

/** The four digits of each number below 10,000, the first in the lowest byte. */
const QUARTETS = memory.data(4 * 10000, 4);
for (let n = 0; n < 10000; n++)
  store<i32>(
    QUARTETS + 4 * n,
    0x30303030 + n / 1000 + (((n / 100) % 10) << 8) + (((n / 10) % 10) << 16) + ((n % 10) << 24),
  );

/** The eight digits of a number below 10⁸. */
function octet(n: u32): u64 {
  const high = n / 10000;
  return u64(load<u32>(QUARTETS + 4 * high)) | (u64(load<u32>(QUARTETS + 4 * (n - 10000 * high))) << 32);
}

/** Writes rows into OUTPUT, each after `lead` and a blank unless that byte is 0. Gives the end. */
export function printRows(count: i32, fields: i32, lead: i32): i32 {
  let at = OUTPUT;
  for (let row = 0; row < count; row++) {
    store<u16>(at, 0x2000 | lead);
    if (lead !== 0) at += 2;
    for (let field = FIELDS; field < FIELDS + FIELD_SIZE * fields; field += FIELD_SIZE) {
      const offset = load<f64>(field, OFFSET);
      if (load<i32>(field, KIND) !== REALS) {
        at = printNumber(at, offset + f64(row) * load<f64>(field, STEP));
        continue;
      }
      let next = load<i32>(field, NEXT);
      // Adding 0 would lose the sign of −0.
      for (const end = next + 8 * load<i32>(field, WIDTH); next < end; next += 8)
        at = inline.always(printNumber(at, offset === 0 ? load<f64>(next) : load<f64>(next) + offset));
      store<i32>(field, next, NEXT);
    }
    store<u8>(at - 1, 10);
  }
  return at;
}

/** Writes a number and a blank. Gives the end. */
export function printNumber(at: i32, value: f64): i32 {
  if (reinterpret<u64>(value) >= reinterpret<u64>(1e8) || value !== trunc(value)) return printReal(at, value);
  const digits = octet(i32(value));
  const zeros = i32(ctz((digits ^ octet(0)) | (u64(1) << 56)) >> 3);
  store<u64>(at, digits >> u64(8 * zeros));
  store<u8>(at + 8 - zeros, 32);
  return at + 9 - zeros;
}

/**
 * Scales the number to 17 digits before the point. Its neighbours are then less than 23 away, so the shortest text is
 * the nearest multiple of 100, or else of 10 or of 1, that is nearer to it than to them. Close calls are the library's.
 */
function printReal(start: i32, value: f64): i32 {
  const x = abs(value);
  if (!(x > 1e-27 && x < 1e16)) return printAsString(start, value);
  const bits = reinterpret<u64>(x);
  const binary = i32(bits >> 52);
  // 1233 / 4096 is the logarithm of 2.
  let exponent = ((binary - 1023) * 1233) >> 12;
  exponent += i32(x >= power(exponent + 1));
  const scale = power(16 - exponent);
  const scaled = x * scale;
  const reach = reinterpret<f64>(u64(binary - 53) << 52) * scale;

  // The lower eight digits are kept positive by a loan from the upper nine.
  let upper = i32(scaled * 1e-8) - 1;
  const rest = scaled - f64(upper) * 1e8 + (productError(x, scale, scaled) + x * powerRest(16 - exponent));
  const hundreds = 100 * nearest(rest * 0.01);
  const tens = 10 * nearest(rest * 0.1);
  const toHundreds = abs(rest - hundreds);
  const toTens = abs(rest - tens);
  let lower = select(i32(hundreds), select(i32(tens), i32(nearest(rest)), toTens < reach), toHundreds < reach);
  const off = abs(rest - f64(lower));
  upper += lower / 100000000;
  lower %= 100000000;
  const doubt = (toHundreds - reach) * (toTens - reach) * (off - 0.5) * (off - 5);
  // The neighbour below a power of two is half as far.
  if (abs(doubt) < 1e-3 || (bits << 12 === 0 && off > 0) || upper < 100000000 || upper >= 1000000000)
    return printAsString(start, value);

  store<u8>(start, 45);
  const at = start + i32(value < 0);
  const hasExponent = exponent < -6;
  const before = hasExponent ? 1 : exponent + 1;
  store<u64>(at, octet(0));
  const first = at + (before > 0 ? 1 : 2 - before);
  const last = octet(lower);
  store<u8>(first, 48 + upper / 100000000);
  store<u64>(first + 1, octet(upper % 100000000));
  store<u64>(first + 9, last);
  const point = at + max(before, 1);
  for (let k = at; k < at + before; k++) store<u8>(k, load<u8>(k + 1));
  store<u8>(point, 46);
  let end = max(first + 17 - i32(clz(last ^ octet(0)) >> 3), point + 1);
  while (load<u8>(end - 1) === 48) end--;
  end -= i32(end === point + 1);
  if (hasExponent) {
    // "e-" and one digit or two.
    store<i32>(end, 0x2d65 | ((load<i32>(QUARTETS - 4 * exponent) >> (exponent > -10 ? 24 : 16)) << 16));
    end += exponent > -10 ? 3 : 4;
  }
  store<u8>(end, 32);
  return end + 1;
}
