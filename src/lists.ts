/** Appends to the list under `key`, which it starts if there is none. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

// A typed array's own `map` and `filter` are never inlined, and cost ten times these loops.

/** 0 … count − 1. */
export function indices(count: number): Int32Array {
  const list = new Int32Array(count);
  for (let i = 0; i < count; i++) list[i] = i;
  return list;
}

/** The places among the first `count` at which `table` does not hold `absent`. */
export function placesWithout(table: Int32Array | Uint8Array, absent: number, count = table.length): Int32Array {
  const list = new Int32Array(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (table[i] !== absent) list[found++] = i;
  return list.subarray(0, found);
}

/** The entry of `table` at each of `places`. */
export function lookUp(table: Int32Array, places: Int32Array): Int32Array {
  const list = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) list[i] = table[places[i]];
  return list;
}

/** The places of `keys`, which are below `range`, in the order of their keys. Equal ones keep their order. */
export function countingOrder(keys: Int32Array, range: number): Int32Array {
  const starts = startsOf(keys, range);
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[starts[keys[i]]++] = i;
  return order;
}

function startsOf(keys: Int32Array, range: number): Int32Array {
  const starts = new Int32Array(range + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 0; key < range; key++) starts[key + 1] += starts[key];
  return starts;
}

/** The place of each number in a permutation. */
export function inverseOf(order: Int32Array): Int32Array {
  const places = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return places;
}

type NumberArray = Float64Array | Int32Array | Uint16Array | Uint8Array;

/** A copy of `array` cut or zero-padded to `length`. */
export function resized<T extends NumberArray>(array: T, length: number): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array.length > length ? array.subarray(0, length) : array);
  return copy;
}
