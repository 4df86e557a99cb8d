/** The input or an option cannot be used. The message names the cause and where it is. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The job would need more cells than `maxCells` allows. */
export class LimitError extends InputError {
  override name = 'LimitError';
}

/** Throws unless `value` is absent or a finite number above zero. */
export function requirePositive(name: string, value: number | undefined): void {
  if (value !== undefined && !(Number.isFinite(value) && value > 0)) {
    throw new InputError(`${name} must be a number greater than 0, got ${value}`);
  }
}

/** Throws unless `value` is absent or a finite number in [low, high]. */
export function requireRange(name: string, value: number | undefined, low: number, high = Infinity): void {
  if (value !== undefined && !(Number.isFinite(value) && value >= low && value <= high)) {
    const range = high === Infinity ? `of at least ${low}` : `from ${low} to ${high}`;
    throw new InputError(`${name} must be a number ${range}, got ${value}`);
  }
}
