// dfnWorks's polygons.dat, and its files of rectangles and ellipses by coordinates.
import { InputError } from '../../errors.js';
import type { Point3 } from '../../geometry/space.js';
import type { ReadOptions } from '../options.js';
import { decodeText, parseNumber, shown } from '../scan/text.js';
import { polygonAt, type SpaceNetwork } from './network.js';

export const DFNWORKS_COUNT = /^\s*(nPolygons|nRectangles|nEllipses|nUserRect|nUserEll)\s*:\s*(\d+)/m;

export function readDfnWorks(bytes: Uint8Array, { onLeftOut, onWarning }: ReadOptions = {}): SpaceNetwork {
  const text = decodeText(bytes).replace(/\/\*[\s\S]*?\*\/|(\/\/|#).*/g, (comment) => comment.replace(/[^\n]/g, ''));
  const head = DFNWORKS_COUNT.exec(text);
  if (!head || head[1].startsWith('nUser'))
    throw new InputError('it gives no corners: take the polygons.dat that dfnWorks writes, or a table of discs');
  const [, kind, count] = head;
  const start = kind === 'nPolygons' ? head.index + head[0].length : text.search(/(?<=Coordinates\s*:)/);
  const fixed = kind === 'nRectangles' ? 4 : Number(/nNodes\s*:\s*(\d+)/.exec(text)?.[1]);
  if (start < 0 || (kind === 'nEllipses' && !fixed))
    throw new InputError(`it has no "${start < 0 ? 'Coordinates' : 'nNodes'}:"`);
  let line = text.slice(0, start).split('\n').length;
  const tokens = [...text.slice(start).matchAll(/\{[^{}\n]*\}|[^\s{]+|\{|\n/g)].flatMap(([word]) => {
    if (word === '\n') line++;
    return word === '\n' ? [] : { word, line };
  });
  let at = 0;
  const next = (polygon: number) => {
    if (at < tokens.length) return tokens[at++];
    throw new InputError(`the file ends within polygon ${polygon + 1} of its ${count}`);
  };
  const fractures = [];
  for (let i = 0; i < Number(count); i++) {
    const first = tokens[at] ?? next(i);
    const size = kind === 'nPolygons' ? Number(next(i).word) : fixed;
    if (!(Number.isInteger(size) && size >= 0))
      throw new InputError(`line ${first.line}: ${shown(first.word)} is not a number of corners`);
    const corners: Point3[] = [];
    while (corners.length < size) {
      const token = next(i);
      const point = token.word
        .slice(1, -1)
        .trim()
        .split(/\s*,\s*|\s+/)
        .map(parseNumber);
      if (token.word[0] !== '{' || point.length !== 3 || !point.every(Number.isFinite))
        throw new InputError(`line ${token.line}: ${shown(token.word)} is not a corner {x, y, z}`);
      corners.push(point as Point3);
    }
    fractures.push({ id: i + 1, corners: polygonAt(first.line, corners) });
  }
  if (at < tokens.length)
    (onLeftOut ?? onWarning)?.(
      `all from line ${tokens[at].line} on, which follows the ${count} polygons that the file announces`,
    );
  return { fractures };
}
