import type { Scanner } from '../scan/scanner.js';

/** Finds the place of a node or element from the number that its file gives it. Numbers may have gaps. */
export class Numbering {
  /** The first number, if all follow it in order. No table is then needed. */
  readonly first: number | undefined;
  private readonly count: number;
  /** Place + 1 by number, where the numbers are dense enough. */
  private readonly table: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(
    numbers: ArrayLike<number>,
    private readonly kind: string,
    private readonly source: Scanner,
  ) {
    this.count = numbers.length;
    if (areInOrder(numbers)) {
      this.first = numbers[0];
      this.table = new Int32Array(0);
      return;
    }
    let highest = 0;
    for (let place = 0; place < numbers.length; place++) if (numbers[place] > highest) highest = numbers[place];
    this.table = new Int32Array(Math.floor(Math.min(highest, 8 * numbers.length)) + 1);
    for (let place = 0; place < numbers.length; place++) {
      const number = numbers[place];
      if (this.find(number) >= 0) source.fail(`${kind} ${number} is listed twice`);
      if (number >>> 0 === number && number < this.table.length) this.table[number] = place + 1;
      else this.sparse.set(number, place);
    }
  }

  /** The place of `number`, which must be listed. */
  placeOf(number: number): number {
    const place = this.find(number);
    return place >= 0 ? place : this.source.fail(`there is no ${this.kind} ${number}`);
  }

  /** The place of `number`, or −1. */
  find(number: number): number {
    const { first } = this;
    if (first !== undefined)
      return (number - first) >>> 0 === number - first && number - first < this.count ? number - first : -1;
    const index = number >>> 0;
    return index === number && index < this.table.length ? this.table[index] - 1 : (this.sparse.get(number) ?? -1);
  }
}

function areInOrder(numbers: ArrayLike<number>): boolean {
  const first = numbers[0];
  for (let i = 1; i < numbers.length; i++) if (numbers[i] !== first + i) return false;
  return Number.isInteger(first);
}
