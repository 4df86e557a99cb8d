// Path data, as in section 8.3 and appendix F.6 of SVG 1.1.
import { asin, atan2, hypot } from '../../geometry/elementary.js';
import type { Point } from '../../geometry/plane.js';
import { shown } from '../scan/text.js';
import {
  applyAffine,
  arcPoints,
  type Bends,
  bezierPoints,
  compose,
  MOST_POINTS,
  rotation,
  scaling,
  translation,
} from './curves.js';

const NUMBER = /[\s,]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)/iy;
const FLAG = /[\s,]*([01])/y;
const COMMAND = /[\s,]*([mzlhvcsqta])/iy;
const END = /[\s,]*($)/y;

/** The subpaths of a path, with curves flattened. A closed one repeats its first point. */
export function pathLines(data: string, fail: (cause: string) => never, bends?: Bends): Point[][] {
  let at = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const match = pattern.exec(data);
    if (match) at = pattern.lastIndex;
    return match?.[1];
  };
  const stop = () =>
    fail(`the points cannot be read ${at < data.trimEnd().length ? `at ${shown(data.slice(at))}` : 'to their end'}`);
  const number = (pattern = NUMBER) => Number(take(pattern) ?? stop());
  const lines: Point[][] = [];
  let line: Point[] = [];
  let [here, control]: Point[] = [
    [0, 0],
    [0, 0],
  ];
  let [command, before, count] = ['', '', 0];
  while (take(END) === undefined) {
    // Numbers with no letter repeat the command; after a move they draw lines.
    command = take(COMMAND) ?? (/^z?$/i.test(command) ? stop() : command.replace('m', 'l').replace('M', 'L'));
    const kind = command.toUpperCase();
    const [dx, dy] = kind === command ? [0, 0] : here;
    const point = (): Point => [number() + dx, number() + dy];
    const mirrored = (kinds: RegExp): Point =>
      kinds.test(before) ? [2 * here[0] - control[0], 2 * here[1] - control[1]] : here;
    let added: Point[];
    if (kind !== 'M' && lines.length === 0) stop();
    if (kind === 'M' || before === 'Z') {
      line = kind === 'M' ? [] : [here];
      lines.push(line);
    }
    if (kind === 'M' || kind === 'L') added = [point()];
    else if (kind === 'H') added = [[number() + dx, here[1]]];
    else if (kind === 'V') added = [[here[0], number() + dy]];
    else if (kind === 'Z') {
      // Relative steps come back to the start only up to rounding.
      const gap = hypot(here[0] - line[0][0], here[1] - line[0][1]);
      if (line.length > 1 && gap <= 1e-12 * hypot(...here, ...line[1])) line.pop();
      added = [line[0]];
    } else if (kind === 'A')
      added = arcTo(here, [number(), number()], number(), number(FLAG), number(FLAG), point(), bends);
    else {
      const first = kind === 'S' ? mirrored(/[CS]/) : kind === 'T' ? mirrored(/[QT]/) : point();
      const controls = kind === 'C' || kind === 'S' ? [first, point()] : [first];
      control = controls[controls.length - 1];
      added = bezierPoints([here, ...controls, point()], bends);
    }
    line.push(...added);
    count += added.length;
    if (count > MOST_POINTS) fail(`the path has more than ${MOST_POINTS} points`);
    here = line[line.length - 1];
    before = kind;
  }
  return lines.length === 1 ? lines : lines.filter(({ length }) => length > 1);
}

/** An elliptical arc without its first point, worked out where the ellipse is the unit circle. */
function arcTo(
  from: Point,
  radii: Point,
  degrees: number,
  isLarge: number,
  isPositive: number,
  to: Point,
  bends: Bends,
): Point[] {
  const [rx, ry] = radii.map(Math.abs);
  const half: Point = [(to[0] - from[0]) / 2, (to[1] - from[1]) / 2];
  const [ux, uy] = applyAffine(compose(scaling(1 / rx, 1 / ry), rotation(-degrees)), half);
  const reach = hypot(ux, uy);
  if (!(reach > 0 && reach < Infinity)) return [to];
  // Radii that are too small grow until they fit.
  const growth = Math.max(1, reach);
  const [hx, hy, sine] = [ux / growth, uy / growth, reach / growth];
  const side = ((isLarge === isPositive ? -1 : 1) * Math.sqrt(1 - sine * sine)) / sine;
  const [cx, cy] = [-hy * side, hx * side];
  const small = 2 * asin(sine);
  const map = compose(
    translation(from[0] + half[0], from[1] + half[1]),
    rotation(degrees),
    scaling(rx * growth, ry * growth),
    translation(cx, cy),
  );
  const sweep = (isPositive ? 1 : -1) * (isLarge ? 2 * Math.PI - small : small);
  return [...arcPoints(map, bends, atan2(-hy - cy, -hx - cx), sweep).slice(1, -1), to];
}
