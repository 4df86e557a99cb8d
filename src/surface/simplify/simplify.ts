// The fewest cells within an envelope: collapse all that can be, make room by flips and moves, and collapse again.

import { checkpoint, type JobOptions } from '../../job.js';
import { settledShare } from '../../linalg/convergence.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { Collapser, edgesIn } from './collapser.js';
import type { Editor } from './editor.js';
import type { Envelope } from './envelope.js';

const MOST_ROUNDS = 16;
/** Rounds go on while they remove this fraction of the cells. */
const LEAST_GAIN = 0.004;

/**
 * No triangle is made with a score below `floor`, unless it replaces a worse one. With a `zone`, only the vertices that
 * are 1 in it, and their edges, are looked at.
 */
export function simplify(
  editor: Editor,
  envelope: Envelope,
  floor: number,
  options: JobOptions,
  zone?: Uint8Array,
): void {
  const { mesh } = editor;
  const isIn = zone ?? new Uint8Array(mesh.vertexSlots).fill(1);
  for (let round = 0, share = 0; round < MOST_ROUNDS; round++) {
    checkpoint(options, 'simplifying', mesh.triangleCount, share);
    const before = mesh.triangleCount;
    const collapser = new Collapser(editor, floor, envelope.tolerance, isIn);
    if (round === 0 && !zone) collapser.thin();
    collapser.collapseAll(round > 0);
    if (round > 0 && before - mesh.triangleCount <= LEAST_GAIN * 2 * verticesIn(mesh, isIn).length) break;
    share = settledShare(1, 1 - mesh.triangleCount / before, LEAST_GAIN);
    if (editor.byAngle) improveShapes(editor, isIn);
    else lowerErrors(editor, envelope, floor, isIn);
  }
  improveShapes(editor, isIn);
}

function lowerErrors(editor: Editor, envelope: Envelope, floor: number, zone: Uint8Array): void {
  const { mesh } = editor;
  for (const h of edgesIn(mesh, zone)) editor.flipForError(h, floor, envelope);
  for (const v of verticesIn(mesh, zone)) editor.moveForError(v, floor, envelope);
}

function improveShapes(editor: Editor, zone: Uint8Array): void {
  const { mesh } = editor;
  for (const h of edgesIn(mesh, zone)) editor.flipForShape(h);
  for (const v of verticesIn(mesh, zone)) editor.moveForShape(v, false);
}

function verticesIn({ outgoing, vertexSlots }: Mesh, zone: Uint8Array): Vertex[] {
  const found: Vertex[] = [];
  for (let v = 0; v < vertexSlots; v++) if (outgoing[v] !== NONE && zone[v]) found.push(v);
  return found;
}
