// The schedules that turn conforming cells into good ones.
import { squaredDistanceAt } from '../geometry/space.js';
import { footOnTriangle } from '../geometry/triangle.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../job.js';
import { EDGE_CORNERS, OUTSIDE } from '../mesh/tet/handles.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { Improver } from '../remesh/tet/improve.js';
import type { WallAudit } from './audit.js';
import { volumeOfCell } from './compartments.js';
import { INNER_EDGE, LONGEST_EDGE, type Sizes } from './sizes.js';

/** Qualities are sines of dihedral angles. The lattice's cells have 0.866, and are left alone. */
const [LATTICE_QUALITY, SWAP_BELOW] = [0.85, 0.55];
/** Below this share of the goal, a cell is worth moving vertices off a curved surface for. */
const LEAVE_BELOW = 0.85;
const MOST_ROUNDS = 12;
/** Sliver removal ends when a round leaves more than this share of what the poor cells lacked. */
const LEAST_HEADWAY = 0.9;

/** Collapses the short edges that cutting has left where sheets cross, ever more boldly. */
export function untangle(improver: Improver): void {
  const { editor } = improver;
  editor.longest = LONGEST_EDGE / INNER_EDGE;
  for (const [round, shortest] of [0.3, 0.3, 0.5, 0.5].entries()) {
    editor.isLoose = round > 0;
    if (round < 3) improver.forget();
    improver.collapseBelow(shortest, 0.1);
    editor.isLoose = false;
    improver.swapBelow(0.2);
  }
}

/** Without `sizes`, long edges stay. */
export function improveAll(improver: Improver, sizes: Sizes | undefined, job: JobOptions): void {
  const { editor } = improver;
  const { mesh } = editor;
  editor.longest = LONGEST_EDGE / INNER_EDGE;
  improver.focusBelow(LATTICE_QUALITY);
  const splitLong = () => (sizes ? improver.splitAbove(LONGEST_EDGE, (a, b) => sizes.lengthOf(mesh.coords, a, b)) : 0);
  for (let round = 0; round < MOST_ROUNDS && splitLong() > 0; round++) refuseAboveLimit(mesh.cellCount / 2, job);
  for (let pass = 0; pass < 2; pass++) {
    checkpoint(job, 'improving', mesh.cellCount, pass / 2);
    improver.swapBelow(SWAP_BELOW);
    if (pass === 0) mesh.expectWalks(mesh.vertexCount / 2);
    improver.relax();
  }
}

/** For a cell below `loose`, flat faces and creases may bend too, and small features merge. */
export function removeSlivers(improver: Improver, goal: number, loose: number, job: JobOptions): void {
  const { editor } = improver;
  for (let round = 0, made = 1, lack = Infinity; round < MOST_ROUNDS && made > 0; round++) {
    checkpoint(job, 'removing slivers', editor.mesh.cellCount);
    made = improver.mendBelow(goal);
    if (round > 3 && improver.lack > LEAST_HEADWAY * lack + 5) return;
    lack = improver.lack;
    if ((round < 2 && made > 0) || loose === 0) continue;
    editor.leavesCurvedWalls = true;
    made += improver.mendBelow(Math.max(loose, LEAVE_BELOW * goal));
    editor.isLoose = true;
    made += improver.mendBelow(loose);
    editor.isLoose = editor.leavesCurvedWalls = false;
  }
}

/** Halves the cells that are too large for their region. Only moves and swaps follow, and then this again. */
export function boundVolumes(improver: Improver, maxVolumeIn: (region: number) => number, job: JobOptions): void {
  const { mesh } = improver.editor;
  for (let round = 0, splits = 1; splits > 0 && round < 20 * MOST_ROUNDS; round++) {
    if (round > 0 && round < 3 * MOST_ROUNDS) {
      improver.swapBelow(SWAP_BELOW);
      improver.relax();
    }
    splits = 0;
    for (let t = 0, end = mesh.cellSlots; t < end; t++) {
      if (!mesh.hasCell(t) || mesh.regions[t] === OUTSIDE || volumeOfCell(mesh, t) <= maxVolumeIn(mesh.regions[t]))
        continue;
      const edges = [0, 4, 8, 12, 16, 20].map((e) => [
        mesh.corners[4 * t + EDGE_CORNERS[e]],
        mesh.corners[4 * t + EDGE_CORNERS[e + 1]],
      ]);
      edges.sort(([a, b], [c, d]) => squaredDistanceAt(mesh.coords, c, d) - squaredDistanceAt(mesh.coords, a, b));
      if (edges.slice(0, 3).some(([a, b]) => improver.splitter.split(t, a, b) !== NONE)) splits++;
    }
    refuseAboveLimit(mesh.cellCount / 2, job);
  }
}

/** Puts a vertex on the surface at a place that a face strays from, by splitting the side that is nearest for its length. */
export function splitNear({ editor, splitter }: Improver, { corners, at }: WallAudit['strays'][number]): void {
  const { coords } = editor.mesh;
  const [place, foot] = [Float64Array.from(at), new Float64Array(3)];
  const sides = corners.map((a, k) => {
    const b = corners[(k + 1) % 3];
    footOnTriangle(coords, a, b, b, place, 0, foot);
    const along = foot[1] + foot[2];
    const share = Math.min(0.75, Math.max(0.25, along));
    const goal = place.map((x, axis) => x + (share - along) * (coords[3 * b + axis] - coords[3 * a + axis]));
    return { a, b, share, goal, nearness: foot[0] / squaredDistanceAt(coords, a, b) ** 2 };
  });
  const [{ a, b, share, goal }] = sides.sort((p, q) => p.nearness - q.nearness);
  const t = editor.ball.gather(a).cellWith(b);
  if (t !== NONE) splitter.split(t, a, b, share, goal);
}
