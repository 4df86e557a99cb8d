// dfnWorks's polygons.dat, and its files of rectangles and ellipses, by coordinates or by parameters.
import { InputError } from '../../errors.js';
import { cos, hypot, sin } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { type Point3, point3At } from '../../geometry/space.js';
import type { ReadOptions } from '../options.js';
import { decodeText, parseNumber, shown } from '../scan/text.js';
import { polygonAt, type SpaceNetwork } from './network.js';

export const DFNWORKS_COUNT = /^\s*(nPolygons|nRectangles|nEllipses|nUserRect|nUserEll)\s*:\s*(\d+)/m;

export function readDfnWorks(bytes: Uint8Array, { onLeftOut, onWarning }: ReadOptions = {}): SpaceNetwork {
  const text = decodeText(bytes).replace(/\/\*[\s\S]*?\*\/|(\/\/|#).*/g, (comment) => comment.replace(/[^\n]/g, ''));
  const head = DFNWORKS_COUNT.exec(text);
  if (!head) throw new InputError('it does not say how many polygons, rectangles or ellipses it has');
  const [, kind, count] = head;
  if (kind.startsWith('nUser')) return byParameters(text, Number(count), kind === 'nUserEll', onLeftOut ?? onWarning);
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

/** Each shape lies in the xy plane, is turned clockwise by Beta, and is then tilted the shortest way to its normal. */
function byParameters(
  text: string,
  count: number,
  isEllipse: boolean,
  onLeftOut?: (what: string) => void,
): SpaceNetwork {
  let hasMore = false;
  const list = (key: string, length: number) => {
    const found = new RegExp(`\\b${key}\\s*:([^]*?)(?=[A-Za-z_]+\\s*:|$)`).exec(text);
    if (!found) throw new InputError(`it has no "${key}:"`);
    const line = text.slice(0, found.index).split('\n').length;
    const words = found[1].split(/[\s{}(),]+/).filter(Boolean);
    const bad = words.slice(0, length).find((word) => !Number.isFinite(parseNumber(word)));
    if (bad !== undefined) throw new InputError(`line ${line}: under ${key}, ${shown(bad)} is not a number`);
    if (words.length < length) throw new InputError(`line ${line}: ${key} has ${words.length} numbers, not ${length}`);
    hasMore ||= words.length > length;
    return Object.assign(words.map(parseNumber), { line });
  };
  const [radii, aspects, betas] = ['Radii', 'Aspect_Ratio', 'Beta'].map((key) => list(key, count));
  const [centres, normals] = ['Translation', 'Normal'].map((key) => list(key, 3 * count));
  const sides = isEllipse ? list('Number_of_Vertices', count) : undefined;
  const unit = /AngleOption\s*:\s*(degree|radian)/.exec(text)?.[1] ?? (list('AngleOption', 1)[0] ? 'degree' : 'radian');
  const fractures = Array.from({ length: count }, (_, i) => {
    const length = hypot(...point3At(normals, i));
    if (length === 0) throw new InputError(`line ${normals.line}: normal ${i + 1} has no length`);
    if (sides && !(sides[i] <= 1000))
      throw new InputError(`line ${sides.line}: ellipse ${i + 1} has over 1000 vertices`);
    const [nx, ny, nz] = point3At(normals, i).map((x) => x / length);
    const bend = nx === 0 && ny === 0 ? 0 : (1 - nz) / (nx * nx + ny * ny);
    const beta = betas[i] * (unit === 'degree' ? DEGREE : 1);
    const shape = sides
      ? Array.from({ length: sides[i] }, (_, k) => [cos, sin].map((f) => f((2 * Math.PI * k) / sides[i])))
      : [
          [1, 1],
          [-1, 1],
          [-1, -1],
          [1, -1],
        ];
    const corners = shape.map(([along, across]) => {
      const [u, v] = [along * radii[i], across * radii[i] * aspects[i]];
      const [x, y] = [u * cos(beta) + v * sin(beta), v * cos(beta) - u * sin(beta)];
      const lean = nx * x + ny * y;
      return [x - bend * nx * lean, y - bend * ny * lean, -lean].map(
        (offset, k) => offset + centres[3 * i + k],
      ) as Point3;
    });
    return { id: i + 1, corners: polygonAt(radii.line + 1 + i, corners) };
  });
  if (hasMore) onLeftOut?.(`the values that follow those of the ${count} shapes that the file announces`);
  return { fractures };
}
