import { type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { orient } from '../../geometry/predicates.js';
import type { UnmetBound } from '../../job.js';
import { resized } from '../../lists.js';
import { blendValues } from '../../mesh/attributes.js';
import type { CellLists } from '../../mesh/cell-lists.js';
import { lineEdges, toData } from '../../mesh/data.js';
import { type HalfEdge, NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { sideFigures } from '../labels.js';
import type { LevelSet } from '../level-set.js';
import type { Subdivision } from '../subdivision.js';

/** A mid-node is held back rather than let a Jacobian fall below this fraction of the straight cell's. */
const LEAST_JACOBIAN = 0.05;

/** Second-order cells and their figures, which `FitReport` explains. */
export interface Curving {
  curved: CellLists;
  minJacobian: number;
  curvedAreaInside: number;
  unmet: UnmetBound[];
}

/** Six-node triangles for a compact mesh. The mid-node of each interface edge moves along its normal onto the zero. */
export function secondOrder(divided: Pick<Subdivision, 'mesh' | 'sides' | 'marks'>, levelSet: LevelSet): Curving {
  const { mesh, sides, marks } = divided;
  const { curved, middles } = straightCells(divided);
  const { coords, nodes } = curved;
  const jacobianAt = (h: HalfEdge) => leastJacobian(coords, nodes.subarray(6 * triangleOf(h), 6 * triangleOf(h) + 6));
  const missed: Point[] = [];
  const bent: HalfEdge[] = [];
  let curvedAreaInside = sideFigures(divided).areaInside;
  marks.forEach((mark, h) => {
    if (mark <= 0 || levelSet.polylines) return;
    const [a, b] = [mesh.origins[h], mesh.target(h)].map((v) => pointAt(coords, v));
    const [x, y] = pointAt(coords, middles[h]);
    const zero = levelSet.zeroAlong(x, y, a[1] - y, x - a[0]);
    const fraction = [1, 0.75, 0.5, 0.25, 0].find((part) => {
      if (zero) coords.set([x + part * (zero[0] - x), y + part * (zero[1] - y)], 2 * middles[h]);
      return Math.min(jacobianAt(h), jacobianAt(mesh.twins[h])) >= LEAST_JACOBIAN;
    });
    if (!zero || fraction !== 1) missed.push([x, y]);
    bent.push(h, mesh.twins[h]);
    // A parabola holds 4/3 of the triangle of its chord and middle.
    curvedAreaInside += (2 / 3) * sides[triangleOf(h)] * orient(...a, ...b, ...pointAt(coords, middles[h]));
  });
  const message = `${missed.length} mid-nodes are off the interface, since the mesh is too coarse for its bends`;
  const unmet = missed.length > 0 ? [{ bound: 'order', message, at: missed[0] }] : [];
  return { curved, minJacobian: bent.reduce((least, h) => Math.min(least, jacobianAt(h)), 1), curvedAreaInside, unmet };
}

function straightCells({ mesh }: Pick<Subdivision, 'mesh'>) {
  const data = toData(mesh);
  const { origins, twins, triangleSlots } = mesh;
  const middles = new Int32Array(3 * triangleSlots);
  let count = mesh.vertexSlots;
  for (let h = 0; h < middles.length; h++) middles[h] = twins[h] === NONE || twins[h] > h ? count++ : middles[twins[h]];
  const coords = resized(data.coords, 2 * count);
  const vertexAttributes = data.vertexAttributes.map((field) => ({
    ...field,
    values: resized(field.values, count * field.components),
  }));
  middles.forEach((node, h) => {
    coords.set(pointBetween(coords, origins[h], mesh.target(h), 0.5), 2 * node);
    blendValues(vertexAttributes, node, origins[h], mesh.target(h), origins[h], 0.5, 0);
  });
  const curved: CellLists = {
    order: 2,
    coords,
    offsets: new Int32Array(triangleSlots + 1).map((_, t) => 6 * t),
    nodes: new Int32Array(6 * triangleSlots).map(
      (_, i) => (i % 6 < 3 ? origins : middles)[3 * Math.floor(i / 6) + (i % 3)],
    ),
    regions: data.regions.slice(),
    lines: Int32Array.from(lineEdges(mesh).flatMap((h) => [origins[h], mesh.target(h), middles[h]])),
    lineTags: data.lineTags,
    vertexAttributes,
    cellAttributes: data.cellAttributes,
    lineAttributes: data.lineAttributes,
  };
  return { curved, middles };
}

/**
 * The least Bézier coefficient of a six-node triangle's Jacobian, over that of the straight triangle. It bounds the
 * Jacobian from below, and is its minimum if just one side is curved.
 */
function leastJacobian(xy: Float64Array, nodes: Int32Array): number {
  const [xs, ys] = [0, 1].map((k) => Array.from(nodes, (node) => xy[2 * node + k] - xy[2 * nodes[0] + k]));
  const jacobian = (u: number, v: number) => {
    const w = 1 - u - v;
    const byU = (p: number[]) => (4 * u - 1) * p[1] + 4 * (w - u) * p[3] + 4 * v * (p[4] - p[5]);
    const byV = (p: number[]) => (4 * v - 1) * p[2] + 4 * (w - v) * p[5] + 4 * u * (p[4] - p[3]);
    return byU(xs) * byV(ys) - byV(xs) * byU(ys);
  };
  const atCorners = [jacobian(0, 0), jacobian(1, 0), jacobian(0, 1)];
  const atSides = [jacobian(0.5, 0), jacobian(0.5, 0.5), jacobian(0, 0.5)].map(
    (middle, k) => 2 * middle - (atCorners[k] + atCorners[(k + 1) % 3]) / 2,
  );
  return Math.min(...atCorners, ...atSides) / (xs[1] * ys[2] - xs[2] * ys[1]);
}
