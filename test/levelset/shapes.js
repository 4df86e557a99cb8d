import { toMesh, triangulate } from '../../src/index.ts';
import { cartesianGrid } from '../../src/levelset/index.ts';
import { rectangle } from '../support.js';

export const circle =
  (a = 0.5, b = 0.5, r = 0.3) =>
  (x, y) =>
    Math.hypot(x - a, y - b) - r;
export const DISC_AREA = 0.09 * Math.PI;
export const closed = (ring) => [...ring, ring[0]];
export const square = (...box) => ({ polylines: [closed(rectangle(...box))] });
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const sampled = ({ coords, vertexSlots }, f) =>
  Float64Array.from({ length: vertexSlots }, (_, v) => f(coords[2 * v], coords[2 * v + 1]));
export const fieldOf = (attributes, name) => attributes.find((field) => field.name === name).values;

export const unstructured = (size = 0.06) => triangulate({ polygons: [[rectangle(0, 0, 1, 1)]] }, { size }).mesh;

/** A grid on the unit square as `placements` moves it. */
export const placedGrid = (columns, { place }, quads = false) =>
  cartesianGrid({ columns, quads, box: [...place(0, 0), ...place(1, 1)] });

/** The square from −1 to 1, slit from its centre to the middle of its right side. */
export const slit = () =>
  toMesh({
    coords: [0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 1, -1, 1, 0],
    triangles: [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 6],
  });

/** The centre of the circle of radius 0.3 at each of `count` places that fill the square without touching it. */
export const centres = (count) =>
  Array.from({ length: count }, (_, i) =>
    [0.754877666, 0.569840291].map((step) => 0.305 + 0.39 * ((0.5 + i * step) % 1)),
  );

export const ringsOf = ({ offsets, nodes, coords }) =>
  Array.from(offsets.subarray(1), (end, c) =>
    Array.from(nodes.subarray(offsets[c], end), (v) => [coords[2 * v], coords[2 * v + 1]]),
  );

/** The largest distance of a cut's interface from the zero of the distance function `f`. */
export const contourError = ({ chains }, f) =>
  largest(
    chains.flatMap(({ points }) =>
      points
        .slice(1)
        .flatMap(([x, y], i) =>
          [0, 0.25, 0.5, 0.75].map((s) => f(x + s * (points[i][0] - x), y + s * (points[i][1] - y))),
        ),
    ),
  );
