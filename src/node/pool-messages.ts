import type { PoolJob } from '../pool.js';

/** Without a context, that of the last order holds. */
export interface Order {
  job: PoolJob;
  context?: object;
  task: unknown;
}

/** Cloning keeps an error's message and stack, but not its class. */
export type Answer = 'ready' | { result: unknown } | { error: Error; name: string };

/** The large buffers in plain data, which are handed over rather than copied. */
export function buffersOf(value: unknown, found = new Set<ArrayBuffer>(), depth = 0): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) {
    if (value.byteLength > 4096) found.add(value.buffer as ArrayBuffer);
  } else if (typeof value === 'object' && value !== null && depth < 5 && !(Array.isArray(value) && value.length > 64)) {
    for (const inner of Object.values(value)) buffersOf(inner, found, depth + 1);
  }
  return depth === 0 ? [...found] : [];
}
