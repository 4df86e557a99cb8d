import { InputError } from '../errors.js';
import type { Point } from '../geometry/plane.js';
import type { SegmentDomain } from '../geometry/shapes.js';
import { decodeText, parseNumber } from './text.js';

/** Reads Triangle's .poly format: vertices, segments with markers, holes, and regions with their largest area. */
export function readPoly(bytes: Uint8Array): SegmentDomain {
  const rows = decodeText(bytes)
    .split('\n')
    .map((text, i) => ({ line: i + 1, words: text.replace(/#.*/, '').match(/[^\s,]+/g) ?? [] }))
    .filter(({ words }) => words.length > 0);
  let at = 0;
  const fail = (cause: string): never => {
    throw new InputError(`line ${rows[at - 1]?.line ?? 1}: ${cause}`);
  };
  const take = (what: string, least: number): number[] => {
    const { words } = rows[at] ?? fail(`the file ends where ${what} should follow`);
    at++;
    const values = words.map(parseNumber);
    // Triangle allows a remark after a row's numbers.
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0 && bad < least) fail(`expected a finite number in ${what}, found "${words[bad]}"`);
    if (values.length < least) fail(`${what} needs ${least} numbers, found ${values.length}`);
    return bad < 0 ? values : values.slice(0, bad);
  };
  const section = <T>(what: string, least: number, make: (values: number[]) => T): T[] => {
    const [count] = take(`the ${what} count`, 1);
    if (!Number.isInteger(count) || count < 0) fail(`${count} is not a ${what} count`);
    const items: T[] = [];
    while (items.length < count) items.push(make(take(`a ${what}`, least)));
    return items;
  };

  const places = new Map<number, number>();
  const points = section('vertex', 3, ([id, x, y]): Point => {
    if (places.has(id)) fail(`vertex ${id} is listed twice`);
    places.set(id, places.size);
    return [x, y];
  });
  if (points.length === 0) fail('the file lists no vertices; those in a separate .node file are not read');
  const place = (id: number) => places.get(id) ?? fail(`there is no vertex ${id}`);
  const segments = section('segment', 3, ([, a, b, tag = 0]): [number, number, number] => [place(a), place(b), tag]);
  const holes = at < rows.length ? section('hole', 3, ([, x, y]): Point => [x, y]) : [];
  const seeds = at < rows.length ? section('region', 4, (values) => values) : [];
  // Regions are whole numbers here, so other attributes become names.
  const areWhole = seeds.every(([, , , attribute]) => attribute === (attribute | 0));
  const regions = seeds.map(([, x, y, attribute, area], i) => ({
    at: [x, y] as Point,
    ...(areWhole ? { id: attribute } : { id: i + 1, name: String(attribute) }),
    maxArea: area > 0 ? area : undefined,
  }));
  return { points, segments, holes, regions };
}
