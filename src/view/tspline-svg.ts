import { boundingBox, extent, type Point } from '../geometry/plane.js';
import type { TSplineNet } from '../geometry/tspline-net.js';
import { TextWriter } from '../io/scan/text.js';

const SIDE = 10_000;
const MARGIN = 300;
const SHAPES_PER_PATH = 2000;

/** Draws a T-spline three times: its quadtree, the image of that, and its control net. */
export function writeTSplineSvg(spline: { at(u: number, v: number): Point; toJSON(): TSplineNet }): Uint8Array {
  const { controlPoints, edges, cells } = spline.toJSON();
  const box = boundingBox(controlPoints.flatMap(({ at }) => at));
  const scale = SIDE / extent(box);
  const [width, height] = [box[2] - box[0], box[3] - box[1]].map((length) => Math.ceil(length * scale));
  const square = Math.max(0.7 * height, 0.4 * SIDE);
  const place = ([x, y]: Point, panel: number) =>
    [square + 2 * MARGIN + panel * (width + 2 * MARGIN) + (x - box[0]) * scale, (box[3] - y) * scale].map(Math.round);
  const view = [-MARGIN, -MARGIN, square + 2 * width + 6 * MARGIN, Math.max(height, square) + 2 * MARGIN].map(
    Math.round,
  );
  const out = new TextWriter();
  const pen = Math.min(14, 600 / Math.sqrt(cells.length));
  const paths = (colour: string, weight: number, shapes: string[]) => {
    for (let i = 0; i < shapes.length; i += SHAPES_PER_PATH)
      out.line(
        `<path stroke="${colour}" stroke-width="${(weight * pen).toFixed(1)}" d="${shapes.slice(i, i + SHAPES_PER_PATH).join('')}"/>`,
      );
  };
  out.line(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${view.join(' ')}" width="1400" fill="none" stroke-linejoin="round" stroke-linecap="round">`,
  );
  out.line(`<rect x="${view[0]}" y="${view[1]}" width="${view[2]}" height="${view[3]}" fill="#fff"/>`);
  // Each cell gives its low sides, and the square its high ones.
  const lines = cells.flatMap(({ box: [u0, v0, u1, v1] }) => [
    [u0, v0, u1, v0],
    [u0, v0, u0, v1],
    ...(u1 === 1 ? [[1, v0, 1, v1]] : []),
    ...(v1 === 1 ? [[u0, 1, u1, 1]] : []),
  ]);
  paths(
    '#66727f',
    1,
    lines.map(([u0, v0, u1, v1]) => `M${[u0, 1 - v0, u1, 1 - v1].map((t) => Math.round(t * square))}`),
  );
  const curves = lines.map(([u0, v0, u1, v1]) => {
    const along = (t: number) => place(spline.at(u0 + t * (u1 - u0), v0 + t * (v1 - v0)), 0);
    const [a, b, c, d] = [0, 1 / 3, 2 / 3, 1].map(along);
    // The cubic through four points.
    const handle = (...[p, q, r, s]: number[][]) =>
      [0, 1].map((j) => Math.round((-5 * p[j] + 18 * q[j] - 9 * r[j] + 2 * s[j]) / 6));
    return `M${a}C${[handle(a, b, c, d), handle(d, c, b, a), d]}`;
  });
  paths('#1c2b3a', 1, curves);
  paths(
    '#0072b2',
    1,
    edges.map((ends) => `M${ends.map((f) => place(controlPoints[f].at, 1))}`),
  );
  paths(
    '#c8411b',
    3.5,
    controlPoints.map(({ at }) => `M${place(at, 1)}h0`),
  );
  out.line('</svg>');
  return out.bytes();
}
