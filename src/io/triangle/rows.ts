// The lists that Triangle's files share. Each row stands on a line, and may be followed by a remark.

import { InputError } from '../../errors.js';
import type { Attribute } from '../../mesh/attributes.js';
import { Numbering } from '../cells/numbering.js';
import type { ReadOptions } from '../options.js';
import { indexed, skipped, stored, type Target } from '../scan/columns.js';
import { Scanner } from '../scan/scanner.js';

/** Reads one of Triangle's files row by row. */
export class Rows {
  readonly source: Scanner;

  constructor(bytes: Uint8Array) {
    this.source = Scanner.ofText(bytes);
    this.source.commaParts = true;
  }

  /** Moves to the next row, and gives its first number. */
  start(what: string): number {
    const { source } = this;
    if (source.at > 0) source.skipLine();
    if (source.peek() < 0) source.fail(`the file ends where ${what} should follow`);
    return source.number();
  }

  /** Moves to the head of a list, and gives its count of rows, which have `width` numbers or more. */
  count(what: string, width: number): number {
    return this.source.fitting(this.start(`the count of ${what}`), width);
  }

  /** The row's next number, or `otherwise` if it has no more. */
  next(otherwise?: number): number {
    const { source } = this;
    if (otherwise !== undefined) return source.hasNumberOnLine() ? source.number() : otherwise;
    return source.hasMoreOnLine() ? source.number() : source.fail('the row has too few numbers');
  }

  /** The row's next attribute, which may be `nan` for a missing value. One that is left out is 0, as in Triangle. */
  attribute(): number {
    return this.source.hasMoreOnLine() && this.source.accept('nan') ? Number.NaN : this.next(0);
  }

  /** Reads `count` rows. Those that do not hold just the numbers of `targets` go to `readRow`. */
  list(count: number, targets: Target[] | undefined, readRow: (i: number) => void): void {
    const { source } = this;
    const readLine = (i: number) => {
      readRow(i);
      source.skipLine();
    };
    source.skipLine();
    if (targets) source.rows(count, targets, readLine, { byLine: true });
    else for (let i = 0; i < count; i++) readRow(i);
  }

  /** Whether another row follows. */
  hasMore(): boolean {
    const { source } = this;
    const { at } = source;
    source.skipLine();
    const hasMore = source.peek() >= 0;
    source.at = at;
    return hasMore;
  }

  /** Reads how many attributes each of `count` rows has, and makes a field for each. */
  attributes(count: number): Attribute[] {
    const { source } = this;
    const length = count > 0 ? source.fitting(this.next(0), count) : 0;
    return Array.from({ length }, (_, k) => ({
      name: `attribute_${k + 1}`,
      components: 1,
      values: new Float64Array(count),
    }));
  }
}

const targetsOf = (attributes: Attribute[]) => attributes.map(({ values }) => stored('f64', values));

/** The vertices of a .node or .poly file. */
export interface Nodes {
  dimension: 2 | 3;
  coords: Float64Array;
  /** As the file numbers them. */
  numbers: Float64Array;
  attributes: Attribute[];
  markers: Int32Array;
  hasMarkers: boolean;
}

/** Reads the list of vertices at the start of a .node or .poly file. */
export function readNodes(rows: Rows, usualDimension = 2): Nodes {
  const count = rows.count('vertices', 3);
  const dimension = rows.next(usualDimension);
  if (dimension !== 2 && dimension !== 3) return rows.source.fail(`the dimension must be 2 or 3, not ${dimension}`);
  const attributes = rows.attributes(count);
  const hasMarkers = rows.next(0) !== 0;
  const [coords, numbers, markers] = [
    new Float64Array(dimension * count),
    new Float64Array(count),
    new Int32Array(count),
  ];
  const targets = [stored('f64', numbers), stored('f64', coords, dimension), ...targetsOf(attributes)];
  rows.list(count, hasMarkers ? [...targets, stored('i32', markers)] : targets, (v) => {
    numbers[v] = rows.start('a vertex');
    for (let k = 0; k < dimension; k++) coords[dimension * v + k] = rows.next();
    for (const { values } of attributes) values[v] = rows.attribute();
    if (hasMarkers) markers[v] = rows.next(0);
  });
  return { dimension, coords, numbers, attributes, markers, hasMarkers };
}

/** Reads a list of segments: two vertices and a marker each. */
export function readSegments(rows: Rows, { numbers }: Nodes): [number, number, number][] {
  const numbering = new Numbering(numbers, 'vertex', rows.source);
  const segments: [number, number, number][] = [];
  for (let left = rows.count('segments', 3); left > 0; left--) {
    rows.start('a segment');
    segments.push([numbering.placeOf(rows.next()), numbering.placeOf(rows.next()), rows.next(0)]);
  }
  return segments;
}

/** Reads an .ele file: the corners of its triangles or, from TetGen, tetrahedra, and their attributes. */
export function readCells(rows: Rows, { numbers, dimension }: Nodes) {
  const { source } = rows;
  const count = rows.count(dimension === 3 ? 'cells' : 'triangles', 4);
  const size = rows.next(dimension + 1);
  const corners = dimension === 3 && size !== 3 ? 4 : 3;
  if (size !== corners && size !== (corners * (corners + 1)) / 2) source.fail(`a cell cannot have ${size} nodes`);
  const attributes = rows.attributes(count);
  const numbering = new Numbering(numbers, 'vertex', source);
  const vertices = new Int32Array(corners * count);
  const known =
    numbering.first === undefined ? undefined : indexed('i32', vertices, corners, numbers.length, numbering.first);
  rows.list(count, known && [skipped('i32'), known, skipped('i32', size - corners), ...targetsOf(attributes)], (t) => {
    rows.start(corners === 3 ? 'a triangle' : 'a tetrahedron');
    for (let k = 0; k < corners; k++) vertices[corners * t + k] = numbering.placeOf(rows.next());
    for (let k = corners; k < size; k++) rows.next();
    for (const { values } of attributes) values[t] = rows.attribute();
  });
  if (rows.hasMore())
    source.fail(`there are more ${corners === 3 ? 'triangles' : 'tetrahedra'} than the ${count} of the header`);
  return { corners, vertices, attributes, isHighOrder: size > corners };
}

/** Reads the file beside, if there is one, and names it in any error. */
export function readBeside<T>({ beside }: ReadOptions, extension: string, read: (rows: Rows) => T): T | undefined {
  const bytes = beside?.(extension);
  try {
    return bytes && read(new Rows(bytes));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in the ${extension} file, ${error.message}`) : error;
  }
}
