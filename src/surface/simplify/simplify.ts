// The fewest cells within an envelope: collapse all that can be, make room by flips and moves, and collapse again.
import FlatQueue from 'flatqueue';
import { checkpoint, type JobOptions } from '../../job.js';
import { settledShare } from '../../linalg/convergence.js';
import { type HalfEdge, NONE, previous, type Vertex } from '../../mesh/triangle/handles.js';
import type { Editor } from './editor.js';
import type { Envelope } from './envelope.js';
import { Quadrics } from './quadrics.js';

const MOST_ROUNDS = 12;
/** Rounds go on while they remove this fraction of the cells. */
const LEAST_GAIN = 0.015;

/** No triangle is made with a score below `floor`, unless it replaces a worse one. */
export function simplify(editor: Editor, envelope: Envelope, floor: number, options: JobOptions): void {
  const { mesh } = editor;
  for (let round = 0, share = 0; round < MOST_ROUNDS; round++) {
    checkpoint(options, 'simplifying', mesh.triangleCount, share);
    const before = mesh.triangleCount;
    collapseAll(editor, floor, round > 0);
    if (round > 0 && before - mesh.triangleCount <= LEAST_GAIN * before) break;
    share = settledShare(1, 1 - mesh.triangleCount / before, LEAST_GAIN);
    if (editor.byAngle) improveShapes(editor);
    else {
      forEachEdge(editor, (h) => editor.flipForError(h, floor, envelope));
      for (let pass = 0; pass < 2; pass++) forEachVertex(editor, (v) => editor.moveForError(v, floor, envelope));
    }
  }
  improveShapes(editor);
}

function improveShapes(editor: Editor): void {
  forEachEdge(editor, (h) => editor.flipForShape(h));
  forEachVertex(editor, (v) => editor.moveForShape(v, false));
}

function forEachEdge({ mesh }: Editor, visit: (h: HalfEdge) => void): void {
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isFirstHalf(h)) visit(h);
}

function forEachVertex({ mesh }: Editor, visit: (v: Vertex) => void): void {
  for (let v = 0; v < mesh.vertexSlots; v++) if (mesh.outgoing[v] !== NONE) visit(v);
}

function collapseAll(editor: Editor, floor: number, searches: boolean): void {
  const { mesh } = editor;
  const quadrics = new Quadrics(mesh);
  const queue = new FlatQueue<HalfEdge>();
  const costs = new Float64Array(3 * mesh.triangleSlots);
  const costOf = (h: HalfEdge) => {
    const low = editor.embedding.isFree(mesh.target(h), h) ? 0 : 1;
    const high = editor.embedding.isFree(mesh.origins[h], h) ? 1 : 0;
    return low > high ? Number.NaN : quadrics.costOf(mesh.origins[h], mesh.target(h), low, high);
  };
  const offer = (h: HalfEdge) => {
    if (mesh.twins[h] !== NONE) costs[mesh.twins[h]] = Number.NaN;
    costs[h] = costOf(h);
    if (!Number.isNaN(costs[h])) queue.push(h, costs[h]);
  };
  forEachEdge(editor, offer);
  while (queue.length > 0) {
    const cost = queue.peekValue();
    const h = queue.pop() as HalfEdge;
    if (mesh.origins[h] === NONE || costs[h] !== cost || Number.isNaN(costOf(h))) continue;
    costs[h] = Number.NaN;
    const [a, b] = [mesh.origins[h], mesh.target(h)];
    const fraction = quadrics.fraction < 0.05 ? 0 : quadrics.fraction > 0.95 ? 1 : quadrics.fraction;
    const least = Math.min(floor, editor.worstAround(a), editor.worstAround(b));
    let kept = editor.collapse(h, fraction, least, searches);
    if (kept === NONE && (fraction === 0 || fraction === 1)) kept = editor.collapse(h, 0.5, least, searches);
    for (let end = 0; end < 2 && kept === NONE; end++) if (fraction !== end) kept = editor.collapse(h, end, least);
    if (kept === NONE) continue;
    quadrics.merge(kept, a + b - kept);
    for (let first = mesh.firstAround(kept), g = first; g !== NONE; g = mesh.nextAround(g, first)) {
      offer(g);
      if (mesh.twins[previous(g)] === NONE) offer(previous(g));
    }
  }
}
