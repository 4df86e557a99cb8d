import { distance, distanceToSegment, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { orient } from '../../geometry/predicates.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, LINE, NONE, next, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import type { Graph } from '../../planar/arrangement.js';
import { isInside } from '../../planar/constrain.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import type { FractureSamples } from './sample.js';
import { borderNeighbours } from './star.js';

/** The extra cost of a step that strays by one cell size, and of one that touches the border unasked. */
const STRAY_COST = 12;
const BORDER_COST = 4;
/** A search this long has met a neck of the domain that inner edges do not pass. */
const MOST_STEPS = 2000;

function isInner(mesh: Mesh, h: HalfEdge): boolean {
  return mesh.edgeTags[h] >= 0 && isInside(mesh, triangleOf(h)) && isInside(mesh, triangleOf(mesh.twins[h]));
}

/** Gives the test of whether one point may stand for another: no notch of the outline lies between, and it is no well. */
export function sightTest({ xy, ends }: Graph, holds: (x: number, y: number) => boolean, rounding: number) {
  const index = new SegmentIndex(xy, ends);
  return (from: Point, to: Point): boolean => {
    const pair = [...from, ...to];
    const length = distance(pair, 0, 1);
    const near = length <= 4 * rounding ? [] : index.within(...from, length + rounding);
    if (near.length === 0) return true;
    if (near.some((s) => ends[2 * s] === ends[2 * s + 1] && index.distanceTo(s, ...to) <= 4 * rounding)) return false;
    // The way is tried between each two places where it meets the line of an edge.
    const shares = near.flatMap((s) => {
      const [here, there] = [from, to].map((at) =>
        orient(...pointAt(xy, ends[2 * s]), ...pointAt(xy, ends[2 * s + 1]), ...at),
      );
      return here * there < 0 ? here / (here - there) : [];
    });
    const stops = [0, ...shares.sort((p, q) => p - q), 1];
    return stops.slice(1).every((stop, i) => {
      const at = pointBetween(pair, 0, 1, (stops[i] + stop) / 2);
      return holds(...at) || near.some((s) => index.distanceTo(s, ...at) <= 4 * rounding);
    });
  };
}

/**
 * Lays each link along the inner edges that stay closest to it, from and to the vertices that `vertexOf` gives
 * for its ends. Returns the bundles of a `Draft`; lines that no link takes become plain edges again.
 */
export function followLinks(
  mesh: Mesh,
  samples: FractureSamples,
  vertexOf: ArrayLike<Vertex>,
  size: number,
): number[][] {
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.edgeTags[h] >= 0) mesh.markEdge(h, 0, 0);
  for (const end of samples.ends) openEar(mesh, vertexOf[end]);
  const bundles: number[][] = [];
  const { xy, ends } = samples;
  const strayOf = (link: number) => (v: Vertex) =>
    distanceToSegment(xy, ends[2 * link], ends[2 * link + 1], mesh.coords[2 * v], mesh.coords[2 * v + 1]) / size;
  const lay = (h: HalfEdge, link: number) => {
    if (mesh.isLine(h)) bundles[mesh.edgeTags[h]].push(link);
    else mesh.markEdge(h, LINE, bundles.push([link]) - 1);
  };
  const unlaid: number[] = [];
  samples.links.forEach((_, link) => {
    const path = closestPath(mesh, vertexOf[ends[2 * link]], vertexOf[ends[2 * link + 1]], strayOf(link));
    for (const h of path) lay(h, link);
    if (path.length === 0) unlaid.push(link);
  });

  // A fracture smaller than a cell still gets an edge, unless others pass through its vertex.
  for (const link of unlaid) {
    const stray = strayOf(link);
    let best = NONE;
    let alone = true;
    const v = vertexOf[ends[2 * link]];
    for (const h of spokesOf(mesh, v)) {
      if (!isInner(mesh, h)) continue;
      alone &&= !mesh.isLine(h);
      if (best === NONE || stray(mesh.target(h)) < stray(mesh.target(best))) best = h;
    }
    if (!alone || best === NONE) continue;
    if (stray(mesh.target(best)) > 0.9) splitEdge(mesh, best);
    lay(best, link);
  }
  return bundles;
}

/** Gives an inner edge to a corner of the domain that has only one triangle. */
function openEar(mesh: Mesh, v: Vertex): void {
  const inside = spokesOf(mesh, v).filter((h) => isInside(mesh, triangleOf(h)));
  if (inside.length === 1 && isInner(mesh, next(inside[0]))) splitEdge(mesh, next(inside[0]));
}

/** A* over inner edges. The open set is a few vertices along a corridor, so a scan finds its least. */
function closestPath(mesh: Mesh, from: Vertex, to: Vertex, stray: (v: Vertex) => number): HalfEdge[] {
  if (from === to) return [];
  const direct = mesh.findEdge(from, to);
  if (direct !== NONE && isInner(mesh, direct)) return [direct];
  const { coords } = mesh;
  const reached = new Map([[from, { cost: 0, via: NONE }]]);
  const open = [{ v: from, cost: 0, bound: 0 }];
  for (let step = 0; step < MOST_STEPS && open.length > 0; step++) {
    let least = 0;
    for (let i = 1; i < open.length; i++) if (open[i].bound < open[least].bound) least = i;
    const [{ v, cost }] = open.splice(least, 1);
    if (v === to) {
      const path: HalfEdge[] = [];
      for (let h = reached.get(to)?.via ?? NONE; h !== NONE; h = reached.get(mesh.origins[h])?.via ?? NONE)
        path.push(h);
      return path;
    }
    const toll = v !== from && borderNeighbours(mesh, v).length > 0 ? BORDER_COST : 0;
    for (const h of spokesOf(mesh, v)) {
      if (!isInner(mesh, h)) continue;
      const w = mesh.target(h);
      const total = cost + distance(coords, v, w) * (1 + toll + (STRAY_COST * (stray(v) ** 2 + stray(w) ** 2)) / 2);
      if (total >= (reached.get(w)?.cost ?? Infinity)) continue;
      reached.set(w, { cost: total, via: h });
      open.push({ v: w, cost: total, bound: total + distance(coords, w, to) });
    }
  }
  return [];
}
