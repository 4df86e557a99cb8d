// AutoCAD's DXF as text: pairs of lines, a group code and its value.

import { InputError } from '../../errors.js';
import { atan, hypot } from '../../geometry/elementary.js';
import { DEGREE, type Point } from '../../geometry/plane.js';
import type { Drawing, Feature } from '../gis/features.js';
import type { ReadOptions } from '../options.js';
import { decodeText, parseNumber, shown } from '../scan/text.js';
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
  splinePoints,
  translation,
} from './curves.js';

/** Entities with a geometry that is not read. Text, dimensions and the like are passed over in silence. */
const UNREAD = ['3DFACE', '3DSOLID', 'HATCH', 'MESH', 'MLINE', 'MPOLYGON', 'REGION', 'SOLID', 'ACAD_PROXY_ENTITY'];
const TURN = 2 * Math.PI;

class Entity {
  readonly groups: [code: number, value: string][] = [];
  /** The vertices of a POLYLINE, or the entities of a BLOCK or SECTION. */
  readonly parts: Entity[] = [];

  constructor(
    readonly type: string,
    private readonly line: number,
  ) {}

  fail(cause: string): never {
    throw new InputError(`line ${this.line}: the ${this.type} ${cause}`);
  }

  text(code: number): string | undefined {
    return this.groups.find(([own]) => own === code)?.[1];
  }

  toNumber(value: string): number {
    const number = parseNumber(value.replace(',', '.'));
    return Number.isFinite(number) ? number : this.fail(`has ${shown(value)} for a number`);
  }

  numbers(code: number): number[] {
    return this.groups.flatMap(([own, value]) => (own === code ? this.toNumber(value) : []));
  }

  number(code: number, otherwise?: number): number {
    return this.numbers(code)[0] ?? otherwise ?? this.fail(`lacks group ${code}`);
  }

  points(code: number): Point[] {
    const [xs, ys] = [this.numbers(code), this.numbers(code + 10)];
    return xs.length === ys.length ? xs.map((x, i) => [x, ys[i]]) : this.fail('has a point without x or y');
  }

  point(code: number): Point {
    return this.points(code)[0] ?? this.fail(`lacks group ${code}`);
  }

  /** From the entity's own plane to the drawing's x and y, by the format's arbitrary axis algorithm. */
  get plane(): Affine {
    const given = [this.number(210, 0), this.number(220, 0), this.number(230, 1)];
    const [x, y, z] = given.map((part) => part / hypot(...given));
    const across = Math.abs(x) < 1 / 64 && Math.abs(y) < 1 / 64 ? [z, 0, -x] : [-y, x, 0];
    const [ax, ay, az] = across.map((part) => part / hypot(...across));
    const elevation = this.number(38, this.number(30, 0));
    return [ax, ay, y * az - z * ay, z * ax - x * az, elevation * x, elevation * y];
  }
}

/** The sections of the file, with their entities nested. */
function readSections(text: string): Entity[] {
  if (text.startsWith('AutoCAD Binary DXF')) throw new InputError('binary DXF cannot be read: save it as ASCII DXF');
  const lines = text.trimEnd().split('\n');
  const sections: Entity[] = [];
  const open: Entity[] = [];
  let entity: Entity | undefined;
  let at = lines.findIndex((line) => line.trim() !== '');
  for (; at + 1 < lines.length && entity?.type !== 'EOF'; at += 2) {
    const [code, value] = [parseNumber(lines[at].trim()), lines[at + 1].trim()];
    if (!Number.isInteger(code))
      throw new InputError(`line ${at + 1}: expected a DXF group code, found ${shown(lines[at])}`);
    if (code !== 0) {
      entity?.groups.push([code, value]);
      continue;
    }
    entity = new Entity(value, at + 2);
    if (value !== 'VERTEX' && open.at(-1)?.type === 'POLYLINE') open.pop();
    if (value === 'ENDSEC' || value === 'ENDBLK') open.pop();
    else (open.at(-1)?.parts ?? sections).push(entity);
    if (['SECTION', 'BLOCK', 'POLYLINE'].includes(value)) open.push(entity);
  }
  if (open.length > 0) throw new InputError(`line ${lines.length}: the file is cut off within a ${open[0].type}`);
  return sections;
}

/** Reads the lines, polylines, arcs, circles, ellipses and splines of model space, with blocks in their places. */
export function readDxf(bytes: Uint8Array, { onWarning, curved }: ReadOptions = {}): Drawing {
  const sections = readSections(decodeText(bytes));
  const within = (name: string) => sections.filter((section) => section.text(2) === name).flatMap(({ parts }) => parts);
  const blocks = new Map(within('BLOCKS').map((block) => [block.text(2), block]));
  const features: Feature[] = [];
  const curves: Bends = curved ? [] : undefined;
  const unread = new Set<string>();
  let work = 0;
  const spend = (entity: Entity, points: number) => {
    work += points;
    if (work > MOST_POINTS) entity.fail(`brings the drawing to more than ${MOST_POINTS} points`);
  };
  const insert = (entity: Entity, map: Affine, depth: number) => {
    const block = blocks.get(entity.text(2)) ?? entity.fail(`names no block of this file`);
    if (depth > 16) entity.fail('is nested too deep');
    const [x, y] = block.point(10);
    const placed = compose(map, entity.plane, translation(...entity.point(10)), rotation(entity.number(50, 0)));
    const inner = compose(scaling(entity.number(41, 1), entity.number(42, 1)), translation(-x, -y));
    const [columns, rows, dx, dy] = [
      entity.number(70, 1) || 1,
      entity.number(71, 1) || 1,
      entity.number(44, 0),
      entity.number(45, 0),
    ];
    spend(entity, 50 * Math.abs(columns * rows));
    for (let i = 0; i < columns * rows; i++)
      draw(
        block.parts,
        compose(placed, translation((i % columns) * dx, Math.floor(i / columns) * dy), inner),
        depth + 1,
      );
  };
  const draw = (entities: Entity[], map: Affine, depth: number) => {
    for (const entity of entities) {
      spend(entity, depth > 0 ? entity.groups.length + 1 : 0);
      if (entity.number(67, 0) === 1 || entity.number(60, 0) === 1) continue;
      if (entity.type === 'INSERT') insert(entity, map, depth);
      const bends: Bends = curves && [];
      const line = lineOf(entity, bends)?.map((point) => applyAffine(map, point));
      if (!line) {
        if (entity.type === 'POLYLINE' || UNREAD.includes(entity.type))
          unread.add(entity.type.replace('POLYLINE', 'POLYLINE mesh'));
        continue;
      }
      spend(entity, line.length);
      addBends(curves, map, bends);
      if (!line.every((point) => point.every(Number.isFinite))) entity.fail('has a point that is not finite');
      features.push({
        id: features.length + 1,
        attributes: { layer: entity.text(8) ?? '0' },
        lines: [line],
        polygons: [],
      });
    }
  };
  draw(within('ENTITIES'), IDENTITY, 0);
  if (unread.size > 0) onWarning?.(`entities of these kinds are left out: ${[...unread].join(', ')}`);
  return { features, ...(curves && { curves }) };
}

function lineOf(entity: Entity, bends: Bends): Point[] | undefined {
  const { type } = entity;
  if (type === 'LINE') return [entity.point(10), entity.point(11)];
  if (type === 'LWPOLYLINE' || type === 'POLYLINE') return polylineOf(entity, bends);
  if (type === 'SPLINE') return splineOf(entity, bends);
  const sweep = (from: number, to: number) =>
    (((to - from) % TURN) + TURN) % TURN > 1e-6 ? (((to - from) % TURN) + TURN) % TURN : TURN;
  if (type === 'ELLIPSE') {
    const [[x, y], from] = [entity.point(11), entity.number(41, 0)];
    const ratio = entity.number(40) * Math.sign(entity.number(230, 1));
    return arcPoints(
      [x, y, -ratio * y, ratio * x, ...entity.point(10)],
      bends,
      from,
      sweep(from, entity.number(42, 0)),
    );
  }
  if (type !== 'ARC' && type !== 'CIRCLE') return undefined;
  const [radius, from, to] = [entity.number(40), entity.number(50, 0) * DEGREE, entity.number(51, 0) * DEGREE];
  return arcPoints(compose(entity.plane, [radius, 0, 0, radius, ...entity.point(10)]), bends, from, sweep(from, to));
}

function polylineOf(entity: Entity, bends: Bends): Point[] | undefined {
  const flags = entity.number(70, 0);
  const [isClosed, isSpatial, isMesh] = [flags & 1, flags & 8, flags & 80];
  if (isMesh) return undefined;
  // Flag 16 marks a control point of a fitted spline, which is not on the line.
  const vertices = entity.parts.filter((vertex) => !(vertex.number(70, 0) & 16));
  const isLight = entity.type === 'LWPOLYLINE';
  const corners = isLight ? entity.points(10) : vertices.map((vertex) => vertex.point(10));
  const bulges = vertices.map((vertex) => vertex.number(42, 0));
  if (isLight) {
    if (entity.number(90, corners.length) !== corners.length)
      entity.fail(`has ${corners.length} vertices, not ${entity.number(90)}`);
    for (const [code, value] of entity.groups) {
      if (code === 10) bulges.push(0);
      if (code === 42) bulges[bulges.length - 1] = entity.toNumber(value);
    }
  }
  if (isClosed && corners.length > 1) corners.push(corners[0]);
  const { plane } = entity;
  const own: Bends = bends && [];
  const line = corners
    .flatMap((to, i) =>
      i > 0 && Math.abs(bulges[i - 1]) > 1e-9 ? [...bulged(corners[i - 1], to, bulges[i - 1], own), to] : [to],
    )
    .map((point) => (isSpatial ? point : applyAffine(plane, point)));
  addBends(bends, isSpatial ? IDENTITY : plane, own);
  return line;
}

/** The inner points of an arc. Its bulge is the tangent of a quarter of its angle. */
function bulged([x0, y0]: Point, [x1, y1]: Point, bulge: number, bends: Bends): Point[] {
  const rise = (1 / bulge - bulge) / 4;
  const [cx, cy] = [(x0 + x1) / 2 - rise * (y1 - y0), (y0 + y1) / 2 + rise * (x1 - x0)];
  return arcPoints([x0 - cx, y0 - cy, cy - y0, x0 - cx, cx, cy], bends, 0, 4 * atan(bulge)).slice(1, -1);
}

/** A spline with no control points is drawn straight through its fit points. */
function splineOf(entity: Entity, bends: Bends): Point[] {
  const [controls, knots, degree] = [entity.points(10), entity.numbers(40), entity.number(71, 3)];
  if (controls.length === 0) return entity.points(11);
  if (!(Number.isInteger(degree) && degree >= 1 && degree <= 11 && knots.length === controls.length + degree + 1))
    entity.fail(`has ${knots.length} knots for ${controls.length} points and degree ${degree}`);
  return splinePoints(controls, entity.numbers(41), knots, degree, bends);
}
