/** The number types of binary files. 64-bit whole numbers are held as doubles. */
export const SIZES = { i8: 1, u8: 1, i16: 2, u16: 2, i32: 4, u32: 4, i64: 8, u64: 8, f32: 4, f64: 8 } as const;

/** The name of a binary number type. */
export type NumberType = keyof typeof SIZES;

/** A list of numbers in any of those types. */
export type Numbers =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** The typed array of each type that has one. */
export const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
};

/** The place of the first number that is not finite, or −1. */
export function firstNotFinite(values: Numbers): number {
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return i;
  return -1;
}

/** The numbers as doubles: the same array, if they are. */
export function asDoubles(values: Numbers): Float64Array {
  return values instanceof Float64Array ? values : new Float64Array(values);
}
