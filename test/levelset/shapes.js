import { toMesh, triangulate } from '../../src/index.ts';
import { cartesianGrid } from '../../src/levelset/index.ts';
import { rectangle } from '../support.js';
import { closed } from './circle.js';

export * from './circle.js';

export const square = (...box) => ({ polylines: [closed(rectangle(...box))] });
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

export const ringsOf = ({ offsets, nodes, coords }) =>
  Array.from(offsets.subarray(1), (end, c) =>
    Array.from(nodes.subarray(offsets[c], end), (v) => [coords[2 * v], coords[2 * v + 1]]),
  );
