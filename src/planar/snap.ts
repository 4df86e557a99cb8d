import { distance, footOnSegment } from '../geometry/plane.js';
import { addTo } from '../lists.js';
import { PointSet } from '../spatial/point-set.js';
import { SegmentIndex } from '../spatial/segment-index.js';
import { type Detours, type Graph, reroute } from './arrangement.js';

/**
 * Joins each vertex to all that is within `snap` of it. The first `fixedVertices` and `fixedEdges` are the
 * outline, which keeps its shape. Contacts are found before anything moves, so no move makes or hides one.
 */
export function snapGraph(graph: Graph, snap: number, fixedVertices: number, fixedEdges: number): Graph {
  const { xy, ends, sources } = graph;
  const points = new PointSet(snap);
  for (let v = 0; v < fixedVertices; v++) points.add(xy[2 * v], xy[2 * v + 1]);
  const merged = Int32Array.from({ length: xy.length / 2 }, (_, v) =>
    v < fixedVertices ? v : points.weld(xy[2 * v], xy[2 * v + 1]),
  );
  const owners = new Int32Array(merged.length);
  ends.forEach((v, i) => {
    owners[v] = sources[i >> 1][0];
  });

  const index = new SegmentIndex(xy, ends);
  const contacts = new Map<number, { edge: number; gap: number }[]>();
  merged.forEach((joint, v) => {
    const [x, y] = [xy[2 * v], xy[2 * v + 1]];
    for (const edge of index.within(x, y, snap)) {
      const [a, b] = [ends[2 * edge], ends[2 * edge + 1]];
      if (merged[a] === joint || merged[b] === joint || (edge < fixedEdges && joint < fixedVertices)) continue;
      // Points of one finely drawn trace are near each other without touching.
      if (sources[edge][0] === owners[v] && Math.min(distance(xy, v, a), distance(xy, v, b)) <= snap) continue;
      addTo(contacts, joint, { edge, gap: index.distanceTo(edge, x, y) });
    }
  });

  const moved = [...points.xy];
  const detours: Detours = new Map();
  for (const [joint, near] of contacts) {
    near.sort((p, q) => Number(q.edge < fixedEdges) - Number(p.edge < fixedEdges) || p.gap - q.gap);
    const [{ edge: onto }] = near;
    const [x, y] = [moved[2 * joint], moved[2 * joint + 1]];
    const share = footOnSegment(xy, ends[2 * onto], ends[2 * onto + 1], x, y);
    if (joint >= fixedVertices && (onto < fixedEdges || (share > 0 && share < 1))) {
      [moved[2 * joint], moved[2 * joint + 1]] = index.footOn(onto, x, y);
    }
    for (const { edge } of near) if (edge === onto || edge >= fixedEdges) addTo(detours, edge, joint);
  }
  const renamed = { ...graph, ends: ends.map((v) => merged[v]) };
  return reroute(
    renamed,
    detours,
    Int32Array.from({ length: points.count }, (_, v) => v),
    moved,
  );
}
