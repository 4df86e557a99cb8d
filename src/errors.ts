/** The input or an option cannot be used. The message names the cause and where it is. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The job would need more cells than `maxCells` allows. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

/** A value as a message names it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 60))}`;
  if (typeof value === 'function') return 'a function';
  if (value === undefined) return 'nothing';
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof Promise) return 'a promise';
  if ('length' in value) return `a list of ${value.length}`;
  const keys = Object.keys(value);
  return keys.length > 0 ? `{ ${keys.slice(0, 6).join(', ')}${keys.length > 6 ? ', …' : ''} }` : 'an empty object';
}

/** Throws unless `value` is an array or a typed array. `expected` says what it should be, as in "a list of fields". */
export function requireList(name: string, value: unknown, expected: string): void {
  if (typeof value !== 'object' || typeof (value as ArrayLike<unknown> | null)?.length !== 'number')
    throw new InputError(`${name} must be ${expected}, got ${describe(value)}`);
}

/** Throws unless `value` is absent or a finite number above zero. */
export function requirePositive(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isFinite(value) && value > 0)) {
    throw new InputError(`${name} must be a number greater than 0, got ${describe(value)}`);
  }
}

/** Throws unless `value` is absent or a finite number in [low, high]. */
export function requireRange(name: string, value: number | undefined, low: number, high = Infinity): void {
  if (value !== undefined && !(Number.isFinite(value) && value >= low && value <= high)) {
    const range = high === Infinity ? `of at least ${low}` : `from ${low} to ${high}`;
    throw new InputError(`${name} must be a number ${range}, got ${describe(value)}`);
  }
}
