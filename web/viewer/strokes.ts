// What is drawn over the cells, as coloured segments in the mesh's own coordinates.
import { type Point3, point3At } from '../../src/geometry/space.js';
import { determinant, eigen } from '../../src/linalg/tensor.js';
import { FRACTURE_GROUP } from '../../src/mesh/data.js';
import type { SvgOptions } from '../../src/view/svg.js';
import { INKS, type Paint, type Rgb, rampColour, shareOf } from './colours.js';
import type { Model } from './model.js';

export type Stroke = [from: Point3, to: Point3, colour: Rgb];

/** The part of the plane that is seen. */
export interface Window {
  centre: Point3;
  width: number;
  height: number;
  /** The length of one pixel. */
  pixel: number;
}

export const ring = (points: Point3[], colour: Rgb): Stroke[] =>
  points.map((point, i) => [point, points[(i + 1) % points.length], colour]);

function ellipse([x, y]: number[], [ax, ay]: number[], [bx, by]: number[], colour: Rgb): Stroke[] {
  const turns = Array.from({ length: 24 }, (_, i) => (Math.PI * i) / 12);
  return ring(
    turns.map((turn) => [
      x + ax * Math.cos(turn) + bx * Math.sin(turn),
      y + ay * Math.cos(turn) + by * Math.sin(turn),
      0,
    ]),
    colour,
  );
}

/** The lines of a mesh. Of a volume, those on the faces that are shown, and the edges in which inner tagged faces meet them. */
export function lineStrokes(model: Model, paint: Paint): Stroke[] {
  const { data, points, solid, opaque, veil } = model;
  const key = (a: number, b: number) => Math.min(a, b) * points.length + Math.max(a, b);
  const shown = new Set<number>();
  if (solid && (data.lines.length > 0 || solid.inner.length > 0))
    (veil ?? opaque).forEachSide((a, b) => shown.add(key(a, b)));
  const strokes: Stroke[] = [];
  const add = (a: number, b: number, colour: Rgb) => {
    if (solid && !shown.delete(key(a, b))) return;
    strokes.push(...ring([...model.along(a, b), point3At(points, b)], colour).slice(0, -1));
  };
  for (const [i, tag] of data.lineTags.entries()) {
    const own =
      [FRACTURE_GROUP, 'creases'].includes(data.tagNames.get(tag) ?? '') && !solid ? INKS.fracture : INKS.line;
    const amount = () => (Number.isNaN(shareOf(paint, i)) ? INKS.missing : rampColour(shareOf(paint, i)));
    add(
      data.lines[2 * i],
      data.lines[2 * i + 1],
      paint.on !== 'line' ? own : (paint.classes?.get(paint.values[i])?.colour ?? amount()),
    );
  }
  const plain = data.triangles.length / 3;
  // Where a tagged face is itself laid bare, its sides are only those of cells.
  const bare = new Set((veil ?? opaque).faces.tagged);
  for (const row of solid?.inner ?? []) {
    const corners =
      row < plain
        ? data.triangles.subarray(3 * row, 3 * row + 3)
        : data.quads.subarray(4 * (row - plain), 4 * (row - plain + 1));
    if (!bare.has(row))
      for (const [k, v] of corners.entries()) add(v, corners[(k + 1) % corners.length], INKS.fracture);
  }
  return strokes;
}

export function traceStrokes({ traces = [] }: SvgOptions): Stroke[] {
  return traces.flatMap((points) =>
    points.slice(1).map((point, i): Stroke => [[...points[i], 0], [...point, 0], INKS.trace]),
  );
}

export function markStrokes({ marks = [] }: SvgOptions, { pixel }: Window): Stroke[] {
  return marks.flatMap(({ at, kind }) => ellipse(at, [10 * pixel, 0], [0, 10 * pixel], INKS[kind]));
}

/** The first vertex field of a planar mesh that is a positive definite tensor everywhere. */
export function metricOf({ data, isPlanar }: Model): Float64Array | undefined {
  const isMetric = (values: Float64Array) =>
    values.every((value, i) => i % 3 > 0 || (value > 0 && determinant(values, i / 3) > 0));
  return data.vertexAttributes.find(
    ({ components, values, kind }) => isPlanar && components === 3 && kind !== 'vector' && isMetric(values),
  )?.values;
}

/** Ellipses one unit edge across, at no more than one vertex in each square of 22 pixels. */
export function metricStrokes(
  { points }: Model,
  metric: Float64Array,
  { centre, width, height, pixel }: Window,
): Stroke[] {
  const taken = new Set<number>();
  const strokes: Stroke[] = [];
  for (let v = 0; v < points.length / 3; v++) {
    const [x, y] = [points[3 * v] - centre[0], points[3 * v + 1] - centre[1]];
    const square = Math.floor(x / (22 * pixel)) * 4096 + Math.floor(y / (22 * pixel));
    if (Math.abs(x) > width / 2 || Math.abs(y) > height / 2 || taken.has(square)) continue;
    taken.add(square);
    const { high, low, x: ex, y: ey } = eigen(metric, v);
    const [across, along] = [0.5 / Math.sqrt(high), 0.5 / Math.sqrt(low)];
    strokes.push(...ellipse(point3At(points, v), [across * ex, across * ey], [-along * ey, along * ex], INKS.chosen));
  }
  return strokes;
}
