// Raises the least angle in space: by a flip, move or collapse where one helps, and else by a split at the end of the
// path of longest edges (Rivara 1997), which grades the mesh toward small features.
import { sin } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { cosineAt } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { resized } from '../../lists.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { extremeSide, squaredSide } from '../sides.js';
import { INVERTED } from '../sizing/embedding.js';
import type { Editor } from './editor.js';

const MOST_ROUNDS = 60;
/** Sharp corners leave a few bad triangles. So many mean that the surface is not smooth where it was taken to be. */
const MANY_LEFT = 300;

/** The editor must score by angle. No edge below `shortest` is split. False if refining made ever more bad triangles. */
export function raiseAngles(
  editor: Editor,
  angle: number,
  shortest: number,
  options: JobOptions & { cells?: number; minAngle?: number },
): boolean {
  // An angle that nobody asked for must not swamp a count that was asked for.
  const mostCells = options.cells && !options.minAngle ? 2 * options.cells : Infinity;
  const { mesh } = editor;
  const goal = sin(angle * DEGREE);
  const scoreOf = (t: Triangle) => editor.score(mesh.origins[3 * t], mesh.origins[3 * t + 1], mesh.origins[3 * t + 2]);
  const isBad = (t: Triangle) => mesh.hasTriangle(t) && scoreOf(t) < goal;
  // A triangle is looked at again only if one of its corners was beside a bad triangle or an edit, in this round or the last.
  let lastRounds = new Uint8Array(mesh.vertexSlots);
  let left = 0;
  for (let round = 0, fewest = Infinity, idle = 0; round < MOST_ROUNDS && idle < 8; round++) {
    checkpoint(options, 'raising angles', mesh.triangleCount);
    refuseAboveLimit(mesh.triangleCount, options);
    let [bad, edits] = [0, 0];
    const note = (v: Vertex) => {
      if (v >= lastRounds.length) lastRounds = resized(lastRounds, 2 * v);
      lastRounds[v] = round + 1;
    };
    const slots = mesh.triangleSlots;
    for (let t = nextSuspect(mesh, lastRounds, round, 0); t < slots; t = nextSuspect(mesh, lastRounds, round, t + 1)) {
      if (!isBad(t)) continue;
      bad++;
      for (let h = 3 * t; h < 3 * t + 3; h++) note(mesh.origins[h]);
      if (mend(editor, t, scoreOf(t), goal, shortest)) edits++;
      // Splitting does nothing for a triangle that is inverted, or bad by its tilt.
      if (!isBad(t) || scoreOf(t) < INVERTED || mesh.triangleCount >= mostCells) continue;
      if (leastSineOf(mesh, t) < goal && refine(editor, t, shortest, note)) edits++;
    }
    if (edits === 0) return true;
    // Slivers multiply while they are being cut up, so only a count that neither falls nor doubles is idle.
    if (bad < fewest || round < 12) [fewest, idle] = [round < 12 ? Infinity : bad, 0];
    else idle++;
    left = bad;
  }
  return left < MANY_LEFT;
}

function nextSuspect(
  { origins, triangleSlots }: Mesh,
  lastRounds: Uint8Array,
  round: number,
  from: Triangle,
): Triangle {
  for (let h = 3 * from; h < 3 * triangleSlots; h++)
    if (origins[h] !== NONE && lastRounds[origins[h]] >= round) return triangleOf(h);
  return triangleSlots;
}

function leastSineOf(mesh: Mesh, t: Triangle): number {
  const short = extremeSide(mesh, t, -1);
  return Math.sqrt(1 - cosineAt(mesh.coords, mesh.apex(short), mesh.origins[short], mesh.target(short)) ** 2);
}

function mend(editor: Editor, t: Triangle, score: number, goal: number, shortest: number): boolean {
  const { mesh } = editor;
  for (let h = 3 * t; h < 3 * t + 3; h++) if (editor.flipForShape(h) !== NONE) return true;
  const short = extremeSide(mesh, t, -1);
  // A collapse that leaves bad triangles would only undo the splits, unless the edge is too short to be graded to.
  const floor = squaredSide(mesh, short) < shortest ** 2 ? Math.min(goal, 1.02 * score) : goal;
  for (const fraction of [0.5, 0, 1]) {
    const kept = editor.collapse(short, fraction, floor);
    if (kept !== NONE) return true;
  }
  let moved = false;
  for (let h = 3 * t; h < 3 * t + 3; h++) moved = editor.moveForShape(mesh.origins[h], score > 0.6 * goal) || moved;
  return moved;
}

/** Whether the least angle of a triangle lies between two lines, where no edit can widen it. */
function isInWedge(mesh: Mesh, t: Triangle): boolean {
  const short = extremeSide(mesh, t, -1);
  return mesh.isLine(next(short)) && mesh.isLine(previous(short));
}

function refine(editor: Editor, t: Triangle, shortest: number, note: (v: Vertex) => void): boolean {
  const { mesh } = editor;
  let h = extremeSide(mesh, t);
  if (isInWedge(mesh, t) || squaredSide(mesh, h) < 4 * shortest ** 2) return false;
  const own = h;
  while (!mesh.isLine(h)) {
    const further = extremeSide(mesh, triangleOf(mesh.twins[h]));
    if (squaredSide(mesh, further) <= squaredSide(mesh, h)) break;
    h = further;
  }
  const [a, b]: Vertex[] = [mesh.origins[own], mesh.target(own)];
  let v = editor.split(h);
  if (v === NONE && h !== own) v = editor.split(mesh.findEdge(a, b));
  if (v === NONE) return false;
  const onFlip = (edge: HalfEdge) => note(mesh.origins[edge]);
  note(v);
  editor.flipAround(v, onFlip);
  if (editor.moveForShape(v, false)) editor.flipAround(v, onFlip);
  return true;
}
