// Discs that cover the lines of a mesh. Only neighbours along a line overlap, so the two points where their circles
// cross lie in no other disc, and the Voronoi face between those points is the piece of line between the centres.
// After Berge, Klemetsdal and Lie, "Unstructured Voronoi grids conforming to lower dimensional objects" (2019).
import { InputError } from '../../errors.js';
import { boundingBox, distance, norm, type Point, pointAt, pointBetween, resolution } from '../../geometry/plane.js';
import { type JobOptions, refuseAboveLimit } from '../../job.js';
import { addTo } from '../../lists.js';
import { type HalfEdge, NONE } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';

export interface Discs {
  xy: number[];
  radii: number[];
  /** Each two discs that overlap, and the edge that runs from the first to the second. */
  pairs: { from: number; to: number; edge: HalfEdge }[];
}

/** As shares of a distance: the radius toward a neighbour on a line, and toward all that a disc must keep clear of. */
const NEIGHBOUR = 0.7;
const APART = 0.49;
/** In radii: a corner's disc takes no more than NEIGHBOUR of the way, so no farther one can meet a disc on an edge. */
const REACH = 1.03 / (1 - 1.02 * NEIGHBOUR);
/** Radii that sum to between these shares of their edge are cut back, so that a further disc fits between them. */
const [SHORT, OVERLAPPING] = [0.8, 1.08];

/** Covers the lines and the border, and keeps clear of `wells`, which are on neither. */
export function coverLines(mesh: Mesh, wells: Point[], job: JobOptions): Discs {
  const edges: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (mesh.isFirstHalf(h) && (mesh.isLine(h) || mesh.twins[h] === NONE)) edges.push(h);
  const least = resolution(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots)));
  // Where the domain touches itself, two vertices are in one place.
  const places = new PointSet(least);
  const ends = edges.flatMap((h) =>
    [mesh.origins[h], mesh.target(h)].map((v) => places.weld(...pointAt(mesh.coords, v))),
  );
  const corners = places.count;
  const obstacles = new SegmentIndex(
    [...places.xy, ...wells.flat()],
    [...ends, ...wells.flatMap((_, w) => [corners + w, corners + w])],
  );
  const discs: Discs = { xy: [...places.xy], radii: cornerRadii(obstacles, corners, edges.length), pairs: [] };
  const { xy, radii, pairs } = discs;

  edges.forEach((edge, e) => {
    const [a, b] = [ends[2 * e], ends[2 * e + 1]];
    const length = distance(xy, a, b);
    const at = (along: number) => pointBetween(xy, a, b, along / length);
    const fits = (start: number, end: number) => {
      const [[x, y], radius] = [at((start + end) / 2), 0.75 * (end - start)];
      return obstacles.within(x, y, REACH * radius).every((other) => {
        if (other === e) return true;
        const isClear = (v: number) =>
          v === a || v === b || v >= corners || norm(xy[2 * v] - x, xy[2 * v + 1] - y) > 1.02 * (radius + radii[v]);
        return (
          APART * obstacles.distanceTo(other, x, y) >= radius &&
          isClear(obstacles.ends[2 * other]) &&
          isClear(obstacles.ends[2 * other + 1])
        );
      });
    };
    const cuts = [radii[a]];
    const divide = (start: number, end: number): void => {
      if (end - start < 100 * least)
        throw new InputError(`the lines at (${at(start).join(', ')}) are too close for a Voronoi grid`);
      if (fits(start, end)) cuts.push(end);
      else
        for (const [from, to] of [
          [start, (start + end) / 2],
          [(start + end) / 2, end],
        ])
          divide(from, to);
      refuseAboveLimit(2 * (pairs.length + cuts.length), job);
    };
    if (radii[a] + radii[b] < length) divide(radii[a], length - radii[b]);
    // Each disc reaches beyond its span by a quarter of the shortest span there, so it meets no disc but the next.
    const spans = [radii[a], ...cuts.slice(1).map((cut, i) => cut - cuts[i]), radii[b]];
    let from = a;
    for (let i = 1; i < cuts.length; i++) {
      const to = radii.push(spans[i] / 2 + Math.min(spans[i - 1], spans[i], spans[i + 1]) / 4) - 1;
      xy.push(...at((cuts[i - 1] + cuts[i]) / 2));
      pairs.push({ from, to, edge });
      from = to;
    }
    pairs.push({ from, to: b, edge });
  });
  return discs;
}

/** The radii at the first `count` points, which the first `edges` segments join. */
function cornerRadii(obstacles: SegmentIndex, count: number, edges: number): number[] {
  const { xy, ends } = obstacles;
  const neighbours = new Map<number, number[]>();
  for (let end = 0; end < 2 * edges; end++) addTo(neighbours, ends[end], ends[end ^ 1]);
  const radii = Array.from({ length: count }, (_, v) => {
    const next = neighbours.get(v) as number[];
    const at = pointAt(xy, v);
    let radius = NEIGHBOUR * Math.min(...next.map((w) => distance(xy, v, w)));
    for (const other of obstacles.within(...at, radius / APART)) {
      const own = [ends[2 * other], ends[2 * other + 1]];
      if (own.includes(v)) continue;
      const far = own.filter((w) => !next.includes(w));
      const share = far.length === 1 ? NEIGHBOUR : APART;
      radius = Math.min(
        radius,
        share * obstacles.distanceTo(other, ...at),
        ...far.map((w) => APART * distance(xy, v, w)),
      );
    }
    return radius;
  });
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (let e = 0; e < edges; e++) {
      const [a, b] = [ends[2 * e], ends[2 * e + 1]];
      const share = (radii[a] + radii[b]) / distance(xy, a, b);
      if (share < 1.001 * SHORT || share >= OVERLAPPING) continue;
      for (const v of [a, b]) radii[v] *= SHORT / share;
      isSettled = false;
    }
  }
  return radii;
}
