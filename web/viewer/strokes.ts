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

export function lineStrokes({ data, points }: Model, paint: Paint): Stroke[] {
  return Array.from(data.lineTags, (tag, i) => {
    const own = [FRACTURE_GROUP, 'creases'].includes(data.tagNames.get(tag) ?? '') ? INKS.fracture : INKS.line;
    const colour = paint.on !== 'line' ? own : (paint.classes?.get(tag)?.colour ?? rampColour(shareOf(paint, i)));
    return [point3At(points, data.lines[2 * i]), point3At(points, data.lines[2 * i + 1]), colour];
  });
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
  return data.vertexAttributes.find(({ components, values }) => isPlanar && components === 3 && isMetric(values))
    ?.values;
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
