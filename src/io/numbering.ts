import type { Scanner } from './scanner.js';

/** Finds the place of a node or element from the number that its file gives it. Numbers may have gaps. */
export class Numbering {
  /** Place + 1 by number, where the numbers are dense enough. */
  private readonly table: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(
    numbers: ArrayLike<number>,
    private readonly kind: string,
    private readonly source: Scanner,
  ) {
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

  private find(number: number): number {
    const index = number >>> 0;
    return index === number && index < this.table.length ? this.table[index] - 1 : (this.sparse.get(number) ?? -1);
  }
}
