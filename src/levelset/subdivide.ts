import { boundingBox, resolution } from '../geometry/plane.js';
import { fieldsOf } from '../mesh/fields.js';
import { splitEdge } from '../mesh/triangle/edits.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { marksBetween } from './labels.js';
import { differInSign, type LevelSet } from './level-set.js';
import { overlay } from './overlay.js';
import type { Subdivision } from './subdivision.js';
import { lengthOf, triangleCopy } from './triangles.js';

/** The distance below which two points of a mesh count as one. */
export function resolutionOf(mesh: Mesh): number {
  return resolution(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots)));
}

/** New vertices lie on the linear interpolant of a level set or, if `exact`, on the function itself. */
export function subdivide(given: Mesh, levelSet: LevelSet, exact = false): Subdivision {
  const result = levelSet.polylines
    ? overlay(given, levelSet.polylines, resolutionOf(given))
    : splitAtZeros(given, levelSet, exact && !levelSet.isSampled);
  clearNewMarks(result.mesh, given.vertexSlots);
  return result;
}

/** Takes `corner` and `required` off the vertices from `first` on, to which splitting has handed a fraction of them. */
export function clearNewMarks(mesh: Mesh, first: number): void {
  const fields = fieldsOf(mesh).filter(({ on }) => on === 'vertex');
  for (const { name, components, values } of mesh.vertexAttributes)
    if (!fields.some((field) => field.name === name)) values.fill(0, first * components);
}

/** The values, with zero at each vertex that the interface misses only by rounding. */
export function roundedToZero(mesh: Mesh, values: Float64Array): Float64Array {
  const reach = 16 * resolutionOf(mesh);
  const rounded = values.slice();
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const a = mesh.origins[h];
    const b = mesh.target(h);
    if (!differInSign(values[a], values[b])) continue;
    const fraction = values[a] / (values[a] - values[b]);
    if (Math.min(fraction, 1 - fraction) * lengthOf(mesh, h) < reach) rounded[fraction < 0.5 ? a : b] = 0;
  }
  return rounded;
}

function splitAtZeros(given: Mesh, levelSet: LevelSet, exact: boolean): Subdivision {
  const mesh = triangleCopy(given);
  const values = roundedToZero(given, levelSet.values);
  const margin = 8 * resolutionOf(given);
  // Attributes follow the splits. A new edge gets 0, so the given ones count from 1.
  const [parent, edge] = [mesh.addAttribute('cell', ''), mesh.addAttribute('edge', '')];
  for (let h = 0; h < 3 * given.triangleSlots; h++) {
    parent.values[triangleOf(h)] = triangleOf(h);
    edge.values[h] = 1 + Math.max(h, given.twins[h]);
  }
  const { coords } = given;
  for (let g = 0; g < 3 * given.triangleSlots; g++) {
    const a = given.origins[g];
    const b = given.target(g);
    if (!given.isFirstHalf(g) || !differInSign(values[a], values[b])) continue;
    let fraction = values[a] / (values[a] - values[b]);
    if (exact) {
      const [x, y] = [coords[2 * a], coords[2 * a + 1]];
      const least = margin / lengthOf(given, g);
      const root = levelSet.root(x, y, coords[2 * b] - x, coords[2 * b + 1] - y);
      if (!Number.isNaN(root)) fraction = Math.max(least, Math.min(1 - least, root));
    }
    splitEdge(mesh, mesh.findEdge(a, b), fraction);
  }
  mesh.cellAttributes.pop();
  mesh.edgeAttributes.pop();

  const { origins, triangleSlots } = mesh;
  const isInside = (h: number) => origins[h] < values.length && values[origins[h]] < 0;
  const sides = new Int8Array(triangleSlots).map((_, t) =>
    isInside(3 * t) || isInside(3 * t + 1) || isInside(3 * t + 2) ? -1 : 1,
  );
  const marks = marksBetween(mesh, sides);
  const parents = new Int32Array(parent.values.subarray(0, triangleSlots));
  const hosts = marks.map((_, h) => {
    const g = edge.values[h] - 1;
    return g === NONE || triangleOf(g) === parents[triangleOf(h)] ? g : given.twins[g];
  });
  return { mesh, parents, hosts, sides, marks, separates: true };
}
