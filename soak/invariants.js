// What must hold of a result. Measures are taken from the lists of the mesh, never from its report.
import { check, InputError, toData, validate } from '../dist/src/index.js';

/** A result that breaks an invariant. */
export class Broken extends Error {}

/** A refusal that the input deserves. */
export class Excused extends Error {}

export function must(holds, what, ...figures) {
  if (!holds) throw new Broken(figures.length ? `${what}: ${figures.join(', ')}` : what);
}

export const mustBeNear = (found, wanted, slack, what) => must(Math.abs(found - wanted) <= slack, what, found, wanted);
export const mustBeFinite = (values, what) => must(values.every(Number.isFinite), `${what} not finite`);

/** Runs a job that may be refused for the causes that `pattern` matches. Any other refusal is a fault. */
export function refusable(pattern, job) {
  const rethrow = (error) => {
    throw error instanceof InputError && pattern?.test(error.message) ? new Excused(error.message) : error;
  };
  try {
    const result = job();
    return result instanceof Promise ? result.catch(rethrow) : result;
  } catch (error) {
    return rethrow(error);
  }
}

/** Checks the core's invariants and those of the file, and gives the lists with their measures. */
export function mustBeValid(mesh, { mayCross = false } = {}) {
  const [fault] = validate(mesh);
  must(!fault, 'invalid mesh', fault);
  const data = toData(mesh);
  const { faults, ...quality } = check(data);
  const serious = faults.filter((text) => !(mayCross && text.startsWith('self-intersections')));
  must(serious.length === 0, 'invalid lists', ...serious);
  must(quality.cells > 0, 'no cells');
  for (const { name, values } of [...data.vertexAttributes, ...data.cellAttributes]) mustBeFinite(values, name);
  return { ...data, ...quality, quads: data.quads };
}

export const rowsOf = (values, width) =>
  Array.from({ length: values.length / width }, (_, i) => Array.from(values.slice(i * width, (i + 1) * width)));

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const range = (values) => values.reduce(([a, b], x) => [Math.min(a, x), Math.max(b, x)], [Infinity, -Infinity]);
export const distance = (p, q) => Math.hypot(...p.map((x, k) => x - q[k]));
export const areaOf = ([a, b, c]) => ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;

/** The corners of each triangle, as points. */
export function trianglesOf({ coords, dimension, triangles }) {
  const points = rowsOf(coords, dimension);
  return rowsOf(triangles, 3).map((corners) => corners.map((v) => points[v]));
}

/** The integral of a scalar field over a planar mesh. */
export function integralOf(mesh, { on, values }) {
  const points = rowsOf(mesh.coords.subarray(0, 2 * mesh.vertexSlots), 2);
  return sum(
    rowsOf(mesh.origins.subarray(0, 3 * mesh.triangleSlots), 3).map(
      (corners, t) =>
        areaOf(corners.map((v) => points[v])) * (on === 'cell' ? values[t] : sum(corners.map((v) => values[v])) / 3),
    ),
  );
}

/** Vertices less edges plus triangles, and the number of border edges. */
export function topologyOf({ triangles }) {
  const uses = new Map();
  for (const corners of rowsOf(triangles, 3)) {
    for (const [k, a] of corners.entries()) {
      const edge = [a, corners[(k + 1) % 3]].sort().join();
      uses.set(edge, (uses.get(edge) ?? 0) + 1);
    }
  }
  const border = [...uses.values()].filter((count) => count === 1).length;
  return { euler: new Set(triangles).size - uses.size + triangles.length / 3, border };
}

export function distanceToSegment(p, a, b) {
  const along = b.map((x, k) => x - a[k]);
  const offset = p.map((x, k) => x - a[k]);
  const share = Math.max(0, Math.min(1, sum(along.map((x, k) => x * offset[k])) / sum(along.map((x) => x * x)) || 0));
  return Math.hypot(...offset.map((x, k) => x - share * along[k]));
}
