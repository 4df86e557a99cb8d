import { SaxesParser } from 'saxes';
import { InputError } from '../../errors.js';
import { tan } from '../../geometry/elementary.js';
import { DEGREE, type Point } from '../../geometry/plane.js';
import type { Drawing, Feature } from '../gis/features.js';
import type { ReadOptions } from '../options.js';
import { decodeText, shown } from '../scan/text.js';
import {
  type Affine,
  addBends,
  applyAffine,
  arcPoints,
  type Bends,
  compose,
  IDENTITY,
  MOST_POINTS,
  rotation,
  scaling,
  translation,
} from './curves.js';
import { pathLines } from './svg-path.js';

type Attributes = Record<string, string | undefined>;
type Fail = (cause: string) => never;

/** What an element hands to those within it. */
interface Context {
  map: Affine;
  /** The width and height that percentages refer to. */
  size: number[];
  isHidden: boolean;
  layer?: string;
}

const CONTAINERS = ['svg', 'g', 'a', 'switch'];
const PIXELS = new Map(Object.entries({ '': 1, px: 1, pt: 4 / 3, pc: 16, mm: 96 / 25.4, cm: 96 / 2.54, in: 96 }));
const numbersIn = (text = '') => (text.match(/[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/gi) ?? []).map(Number);

/**
 * Reads the visible shapes of an SVG as lines, in the units of its viewBox. The picture is turned over within its
 * page, so that y runs up. `data-` attributes and the name of the layer are attributes.
 */
export function readSvg(bytes: Uint8Array, { onWarning, curved }: ReadOptions = {}): Drawing {
  const parser = new SaxesParser();
  const fail: Fail = (cause) => {
    throw new InputError(`line ${parser.line}: ${cause}`);
  };
  const features: Feature[] = [];
  const curves: Bends = curved ? [] : undefined;
  const contexts: Context[] = [];
  let [clones, pointCount] = [0, 0];
  parser.on('error', (error) => fail(error.message.replace(/^[\d:]+ /, '')));
  // Illustrator names its namespaces by entities. They are not expanded further, so they cannot swell.
  parser.on('doctype', (text) => {
    for (const [, name, value] of text.matchAll(/<!ENTITY\s+(\w+)\s+"([^"]{0,200})"/g)) parser.ENTITIES[name] = value;
  });
  parser.on('closetag', () => contexts.pop());
  parser.on('opentag', (tag) => {
    const name = tag.name.replace(/^svg:/, '');
    const attributes = tag.attributes as Attributes;
    if (contexts.length === 0 && name !== 'svg') fail('this is not an SVG picture');
    const context = contextOf(name, attributes, contexts.at(-1), fail);
    contexts.push(CONTAINERS.includes(name) ? context : { ...context, isHidden: true });
    if (context.isHidden) return;
    if (name === 'use') clones++;
    const bends: Bends = curves && [];
    const lines = shapeLines(name, attributes, context, fail, bends).map((line) =>
      line.map((point) => applyAffine(context.map, point)),
    );
    if (lines.length === 0) return;
    addBends(curves, context.map, bends);
    if (!lines.every((line) => line.every((point) => point.every(Number.isFinite))))
      fail(`the ${name} has a point that is not finite`);
    pointCount += lines.reduce((sum, { length }) => sum + length, 0);
    if (pointCount > MOST_POINTS) fail(`the picture has more than ${MOST_POINTS} points`);
    const own = Object.entries(attributes).flatMap(([key, value]) =>
      key.startsWith('data-') ? [[key.slice(5), value]] : [],
    );
    const { id, ...data } = Object.fromEntries(context.layer ? [['layer', context.layer], ...own] : own);
    const given = id ?? attributes.id ?? features.length + 1;
    features.push({ id: /^\d+$/.test(given) ? Number(given) : given, attributes: data, lines, polygons: [] });
  });
  parser.write(decodeText(bytes).trimStart()).close();
  if (clones > 0) onWarning?.(`its ${clones} <use> elements are left out: unlink the clones to keep them`);
  return { features, isInDegrees: false, ...(curves && { curves }) };
}

function length(text: string | undefined, whole: number, fail: Fail): number {
  if (text === undefined || text === '' || text === 'auto') return 0;
  const unit = /[a-z%]{0,3}$/.exec(text.trim())?.[0] ?? '';
  const value =
    Number(text.trim().slice(0, -unit.length || undefined)) *
    (unit === '%' ? whole / 100 : (PIXELS.get(unit) ?? Number.NaN));
  return Number.isFinite(value) ? value : fail(`${shown(text)} is not a length`);
}

function contextOf(name: string, attributes: Attributes, outer: Context | undefined, fail: Fail): Context {
  if (outer?.isHidden) return outer;
  const { style = '', display, visibility } = attributes;
  const isHidden =
    display === 'none' || visibility === 'hidden' || /display\s*:\s*none|visibility\s*:\s*hidden/.test(style);
  const own = transformOf(attributes.transform ?? '', fail);
  if (name !== 'svg' && outer) {
    const layer = name === 'g' ? (attributes['inkscape:label'] ?? outer.layer ?? attributes.id) : outer.layer;
    return { ...outer, map: compose(outer.map, own), isHidden, layer };
  }
  const page = outer?.size ?? [0, 0];
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((key, k) =>
    length(attributes[key], page[k % 2], fail),
  );
  const port = [width || page[0], height || page[1]];
  const viewBox = numbersIn(attributes.viewBox);
  const [left, top, ...size] = viewBox.length === 4 ? viewBox : [0, 0, ...port];
  if (!outer) return { map: compose([1, 0, 0, -1, 0, 2 * top + size[1]], own), size, isHidden };
  const { preserveAspectRatio: fit = 'xMidYMid' } = attributes;
  const ratios = port.map((side, k) => side / size[k] || 1);
  const scales = fit.includes('none')
    ? ratios
    : ratios.map(() => (fit.includes('slice') ? Math.max : Math.min)(...ratios));
  const [dx, dy] = ['x', 'Y'].map(
    (axis, k) =>
      (port[k] - scales[k] * size[k]) * (fit.includes(`${axis}Min`) ? 0 : fit.includes(`${axis}Max`) ? 1 : 0.5),
  );
  const map = compose(
    outer.map,
    own,
    translation(x + dx, y + dy),
    scaling(scales[0], scales[1]),
    translation(-left, -top),
  );
  return { ...outer, map, size, isHidden };
}

function transformOf(text: string, fail: Fail): Affine {
  let map = IDENTITY;
  for (const step of text.split(')').filter((part) => !/^[\s,]*(none)?$/.test(part))) {
    const [kind, list] = step.split('(');
    const values = numbersIn(list);
    const [a, b, c] = values;
    const steps: Record<string, () => Affine> = {
      matrix6: () => values as Affine,
      translate1: () => translation(a, 0),
      translate2: () => translation(a, b),
      scale1: () => scaling(a, a),
      scale2: () => scaling(a, b),
      rotate1: () => rotation(a),
      rotate3: () => compose(translation(b, c), rotation(a), translation(-b, -c)),
      skewX1: () => [1, 0, tan(a * DEGREE), 1, 0, 0],
      skewY1: () => [1, tan(a * DEGREE), 0, 1, 0, 0],
    };
    const make =
      steps[kind.replace(/[\s,]/g, '') + values.length] ??
      fail(`the transform ${shown(`${step.trim()})`)} cannot be read`);
    map = compose(map, make());
  }
  return map;
}

function shapeLines(name: string, attributes: Attributes, { size }: Context, fail: Fail, bends: Bends): Point[][] {
  const pair = (first: string, second: string) =>
    [first, second].map((key, k) => length(attributes[key], size[k], fail)) as Point;
  if (name === 'path') return pathLines(attributes.d ?? '', fail, bends);
  if (name === 'line') return [[pair('x1', 'y1'), pair('x2', 'y2')]];
  if (name === 'polyline' || name === 'polygon')
    return attributes.points?.trim() ? pathLines(`M${attributes.points}${name === 'polygon' ? 'Z' : ''}`, fail) : [];
  if (name === 'circle' || name === 'ellipse') {
    const [rx, ry] = name === 'circle' ? pair('r', 'r') : pair('rx', 'ry');
    return rx > 0 && ry > 0 ? [arcPoints([rx, 0, 0, ry, ...pair('cx', 'cy')], bends)] : [];
  }
  if (name !== 'rect') return [];
  const [[x, y], [width, height], radii] = [pair('x', 'y'), pair('width', 'height'), pair('rx', 'ry')];
  if (!(width > 0 && height > 0)) return [];
  const [rx, ry] = [Math.min(radii[0] || radii[1], width / 2), Math.min(radii[1] || radii[0], height / 2)];
  const [right, bottom] = [x + width, y + height];
  const corner = (toX: number, toY: number) => (rx > 0 ? `A${rx} ${ry} 0 0 1 ${toX} ${toY}` : '');
  const upper = `M${x + rx} ${y}H${right - rx}${corner(right, y + ry)}V${bottom - ry}${corner(right - rx, bottom)}`;
  return pathLines(`${upper}H${x + rx}${corner(x, bottom - ry)}V${y + ry}${corner(x + rx, y)}Z`, fail, bends);
}
