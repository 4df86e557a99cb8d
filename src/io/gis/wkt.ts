// Well-known text, as in the OGC's Simple Features.
import type { Point } from '../../geometry/plane.js';
import { parseNumber, shown } from '../scan/text.js';
import { type Feature, openedRing } from './features.js';

/** The start of a geometry. */
export const WKT_START =
  /(?:SRID=\d+;)?\b(?:(?:MULTI)?(?:LINESTRING|POLYGON|POINT)|GEOMETRYCOLLECTION) ?(?:ZM|Z|M)? ?(?:\(|EMPTY)/i;

/** Whether a cell holds a geometry. */
export const isWkt = (cell: string) => cell.search(WKT_START) === 0;

/** The points, lines and polygons of a geometry. Heights and measures are left out. */
export function readWkt(text: string, fail: (cause: string) => never): Pick<Feature, 'lines' | 'polygons' | 'points'> {
  const words =
    text
      .replace(/^SRID=\d+;/i, '')
      .toUpperCase()
      .match(/[(),]|[^\s(),]+/g) ?? [];
  let at = 0;
  const accept = (word: string) => words[at] === word && ++at > 0;
  const stop = (wanted: string) =>
    fail(`expected ${wanted} in the geometry, found ${at < words.length ? shown(words[at]) : 'its end'}`);
  const list = <T>(item: () => T): T[] => {
    if (accept('EMPTY')) return [];
    if (!accept('(')) stop('(');
    const items = [item()];
    while (accept(',')) items.push(item());
    return accept(')') ? items : stop(')');
  };
  const point = (): Point => {
    const numbers: number[] = [];
    while (Number.isFinite(parseNumber(words[at] ?? '')) || (numbers.length > 1 && words[at] === 'NAN'))
      numbers.push(parseNumber(words[at++]));
    return numbers.length > 1 && numbers.length < 5 ? [numbers[0], numbers[1]] : stop('two to four numbers');
  };
  const line = () => list(point);
  const polygon = () => list(() => openedRing(line(), fail));
  const found: Pick<Feature, 'lines' | 'polygons' | 'points'> = { lines: [], polygons: [] };
  const geometry = (depth: number): void => {
    const type = (words[at++] ?? '').replace(/Z?M?$/, '');
    if (/^(Z|M|ZM)$/.test(words[at])) at++;
    const parts = <T>(part: () => T[]) =>
      (type.startsWith('MULTI') ? list(part) : [part()]).filter(({ length }) => length > 0);
    if (type.endsWith('LINESTRING')) found.lines = found.lines.concat(parts(line));
    else if (type.endsWith('POLYGON')) found.polygons = found.polygons.concat(parts(polygon));
    else if (type.endsWith('POINT'))
      found.points = (found.points ?? []).concat(list(() => (words[at] === '(' ? line() : [point()])).flat());
    else if (type === 'GEOMETRYCOLLECTION' && depth < 8) list(() => geometry(depth + 1));
    else fail(`${shown(type)} is no line or polygon`);
  };
  geometry(0);
  return at < words.length ? stop('nothing more') : found;
}
