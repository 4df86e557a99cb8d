import { distanceToSegment, footOnSegment, norm, type Point } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { LineChain } from './chains.js';

/** A shift fades over this many times its length, so it squeezes a cell by a sixth at most. */
const FADING = 6;
/** A cell keeps at least this share of its area. */
const LEAST_AREA = 0.2;
const MOST_HALVINGS = 8;

/**
 * Shifts vertices of lines, and the free vertices near them along, so that thin layers move as a whole. Where a cell
 * would still be crushed the shifts are cut down. Gives the vertices of `shifts` that were held back.
 */
export function shiftLines(
  mesh: Mesh,
  chains: LineChain[],
  shifts: Map<Vertex, Point>,
  isPinned: (v: Vertex) => boolean,
): Vertex[] {
  const { coords, origins } = mesh;
  const all = new Map([...shiftsNear(mesh, chains, shifts, isPinned), ...shifts]);
  const home = coords.slice();
  const shares = new Map<Vertex, number>();
  const place = (v: Vertex, share: number) => {
    shares.set(v, share);
    for (let k = 0; k < 2; k++) coords[2 * v + k] = home[2 * v + k] + share * (all.get(v) as Point)[k];
  };
  for (const v of all.keys()) place(v, 1);
  for (let suspects = new Set(all.keys()); suspects.size > 0; ) {
    const held = new Set<Vertex>();
    for (const v of suspects) {
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
        const corners = [origins[h], mesh.target(h), mesh.apex(h)] as const;
        if (orientAt(coords, ...corners) >= LEAST_AREA * orientAt(home, ...corners)) continue;
        for (const corner of corners) if (shares.get(corner)) held.add(corner);
      }
    }
    for (const v of held) {
      const share = (shares.get(v) as number) / 2;
      place(v, share * 2 ** MOST_HALVINGS < 1 ? 0 : share);
    }
    suspects = held;
  }
  return [...shifts.keys()].filter((v) => shares.get(v) !== 1);
}

/** Each free vertex follows the nearest point of a shifted edge. The edges spread from neighbour to neighbour. */
function shiftsNear(mesh: Mesh, chains: LineChain[], shifts: Map<Vertex, Point>, isPinned: (v: Vertex) => boolean) {
  const { coords } = mesh;
  const onLines = new Set(chains.flatMap(({ vertices }) => vertices));
  const found = new Map<Vertex, Point>();
  const distances = new Map<Vertex, number>();
  const front: [from: Vertex, a: Vertex, b: Vertex][] = [];
  for (const { vertices } of chains) {
    for (let i = 1; i < vertices.length; i++) {
      const [a, b] = [vertices[i - 1], vertices[i]];
      if (shifts.has(a) || shifts.has(b)) front.push([a, a, b], [b, a, b]);
    }
  }
  for (const [from, a, b] of front) {
    const [p, q] = [a, b].map((v) => shifts.get(v) ?? [0, 0]);
    const reach = FADING * Math.max(norm(p[0], p[1]), norm(q[0], q[1]));
    for (let first = mesh.firstAround(from), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const v = mesh.target(h);
      const [x, y] = [coords[2 * v], coords[2 * v + 1]];
      const distance = distanceToSegment(coords, a, b, x, y);
      if (onLines.has(v) || isPinned(v) || distance >= Math.min(reach, distances.get(v) ?? Infinity)) continue;
      const s = footOnSegment(coords, a, b, x, y);
      const [dx, dy] = [p[0] + s * (q[0] - p[0]), p[1] + s * (q[1] - p[1])];
      const share = Math.max(0, 1 - distance / (FADING * norm(dx, dy))) || 0;
      distances.set(v, distance);
      found.set(v, [share * dx, share * dy]);
      front.push([v, a, b]);
    }
  }
  return found;
}
