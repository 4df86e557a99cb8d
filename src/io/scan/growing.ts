import { resized } from '../../lists.js';

/** A typed array that grows at its end. */
export class Growing<T extends Int32Array | Float64Array> {
  length = 0;

  constructor(private room: T) {}

  push(value: number): void {
    if (this.length === this.room.length) this.room = resized(this.room, 2 * this.length + 64);
    this.room[this.length++] = value;
  }

  /** Adds `count` zeros, and gives a view of them that is good until the next addition. */
  extend(count: number): T {
    const end = this.length + count;
    if (end > this.room.length) this.room = resized(this.values, Math.max(end, 2 * this.length));
    this.length = end;
    return this.room.subarray(end - count, end) as T;
  }

  /** Makes room for `count` more. */
  reserve(count: number): void {
    if (this.length + count > this.room.length) this.room = resized(this.values, this.length + count);
  }

  /** Adds numbers. The list may take the array for its own, so the caller must be done with it. */
  append(values: ArrayLike<number>): void {
    if (this.length === 0 && values.constructor === this.room.constructor) {
      this.room = values as T;
      this.length = values.length;
    } else this.extend(values.length).set(values);
  }

  /** A view of all the numbers. */
  get values(): T {
    return this.room.subarray(0, this.length) as T;
  }
}

/** An empty list of whole numbers. */
export const integers = () => new Growing<Int32Array>(new Int32Array(0));
/** An empty list of doubles. */
export const doubles = () => new Growing<Float64Array>(new Float64Array(0));
