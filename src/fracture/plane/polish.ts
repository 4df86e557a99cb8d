import { cos, sin } from '../../geometry/elementary.js';
import { DEGREE, type Point, pointAt } from '../../geometry/plane.js';
import { StraightMover, tryMove } from '../../mesh/triangle/guarded.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { isInside } from '../../planar/constrain.js';
import { placeVertex, restoreAround, staysValidAt } from '../../planar/delaunay.js';
import type { LocalSizing } from '../network/network.js';
import { mayJoin } from './spread.js';
import { isFree, localMerit, type Merit, worstAt } from './star.js';
import type { Tethers } from './tethers.js';

const DIRECTIONS = Array.from({ length: 8 }, (_, k): Point => [cos(k * 45 * DEGREE), sin(k * 45 * DEGREE)]);

/** Mends the triangles that miss a bound by merging or moving their corners. Returns how many still miss. */
export function mendCells(tethers: Tethers, sizing: LocalSizing): number {
  const { mesh } = tethers;
  const meritAt = localMerit(mesh, sizing.minAngle, sizing);
  const misses = (t: number) => {
    if (!isInside(mesh, t)) return false;
    const { coords, origins } = mesh;
    const [a, b, c] = [2 * origins[3 * t], 2 * origins[3 * t + 1], 2 * origins[3 * t + 2]];
    return (
      meritAt(origins[3 * t])(
        coords[b] - coords[a],
        coords[b + 1] - coords[a + 1],
        coords[c] - coords[a],
        coords[c + 1] - coords[a + 1],
      ) < 1
    );
  };
  for (let pass = 0; ; pass++) {
    const missing: number[] = [];
    for (let t = 0; t < mesh.triangleSlots; t++) if (misses(t)) missing.push(t);
    if (missing.length === 0 || pass === 4) return missing.length;
    for (const t of missing) {
      if (!isInside(mesh, t)) continue;
      const merit = meritAt(mesh.origins[3 * t]);
      for (let k = 0; k < 3 && misses(t); k++) climb(tethers, mesh.origins[3 * t + k], merit);
      if (pass === 0 || !misses(t)) continue;
      const [h] = [3 * t, 3 * t + 1, 3 * t + 2].sort((p, q) => tethers.length(p) - tethers.length(q));
      const [a, b] = [mesh.origins[h], mesh.target(h)];
      if (!mayJoin(tethers, a, b, sizing.size)) continue;
      const before = Math.min(...[a, b].map((v) => worstAt(mesh, v, ...pointAt(mesh.coords, v), merit)));
      const kept = tethers.merge(h, bestPlace(tethers, h, merit, before));
      if (kept !== undefined) climb(tethers, kept, merit);
    }
  }
}

/** The meeting place of `h` with the best merit, if that is above `floor`. */
function bestPlace(tethers: Tethers, h: HalfEdge, merit: Merit, floor: number): Point | undefined {
  const { mesh } = tethers;
  const [a, b] = [mesh.origins[h], mesh.target(h)];
  let best: Point | undefined;
  let bestMerit = floor;
  for (const at of tethers.meetingPlaces(h)) {
    const value = Math.min(worstAt(mesh, a, ...at, merit, b), worstAt(mesh, b, ...at, merit, a));
    if (value > bestMerit) [best, bestMerit] = [at, value];
  }
  return best;
}

/** A compass search for the place where the worst triangle of `v` is best. It stops a little above the bounds. */
function climb(tethers: Tethers, v: Vertex, merit: Merit): void {
  const { mesh } = tethers;
  if (tethers.isPinned(v)) return;
  let at = pointAt(mesh.coords, v);
  let best = worstAt(mesh, v, ...at, merit);
  const enough = isFree(mesh, v) ? 1.3 : 1.05;
  let step = 0.3 * Math.min(...spokesOf(mesh, v).map((h) => tethers.length(h)));
  for (let tries = 0; tries < 10 && best < enough; tries++) {
    const from = at;
    for (const [dx, dy] of DIRECTIONS) {
      const [x, y] = [from[0] + step * dx, from[1] + step * dy];
      const place = tethers.allowed(v, x, y);
      const value = worstAt(mesh, v, place[0], place[1], merit);
      if (value > best && staysValidAt(mesh, v, place[0], place[1])) [at, best] = [place, value];
    }
    if (at === from) step /= 2;
  }
  placeVertex(mesh, v, ...at);
  restoreAround(mesh, v);
}

/** Draws each fracture vertex back toward its place, as far as the bounds allow. Detours cost flow. */
export function drawHome(tethers: Tethers, sizing: LocalSizing): void {
  const { mesh } = tethers;
  const meritAt = localMerit(mesh, sizing.minAngle, sizing);
  const mover = new TetheredMover(tethers);
  const keepsBounds = (v: Vertex) => worstAt(mesh, v, ...pointAt(mesh.coords, v), meritAt(v)) >= 1.1;
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const home = mesh.outgoing[v] === NONE || mesh.onBorder[v] ? undefined : tethers.home(v);
    if (!home) continue;
    const [x, y] = pointAt(mesh.coords, v);
    if (home[0] === x && home[1] === y) continue;
    if (tryMove(mover, v, [home[0] - x, home[1] - y], [1, 0.5, 0.25], keepsBounds)) restoreAround(mesh, v);
  }
}

/** Moves a vertex as near to its aim as its tether allows, unless a triangle would turn over. */
class TetheredMover extends StraightMover {
  constructor(private readonly tethers: Tethers) {
    super(tethers.mesh);
  }

  override moveBy(v: Vertex, step: ArrayLike<number>, factor: number): boolean {
    this.restore(v);
    const at = this.tethers.allowed(v, this.home[0] + factor * step[0], this.home[1] + factor * step[1]);
    placeVertex(this.mesh, v, ...at);
    return staysValidAt(this.mesh, v, ...at);
  }
}
