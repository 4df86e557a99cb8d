// What lines, pins and the topology of tagged faces allow a vertex to do.
import { CORNER } from '../../mesh/tet/mesh.js';
import type { Fan } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';

/** Whether the lines of a vertex pass through it as one curve. */
export function isOnCurve(lines: readonly number[]): boolean {
  return lines.length === 4 && lines[1] === lines[3];
}

export function mayMove(pin: number, lines: readonly number[]): boolean {
  return pin === 0 && (lines.length === 0 || isOnCurve(lines));
}

/** Whether a vertex can be collapsed into `kept` with every curve and corner staying as it is. */
export function maySlideTo(pin: number, lines: readonly number[], kept: Vertex): boolean {
  return pin === 0 && (lines.length === 0 || (isOnCurve(lines) && (lines[0] === kept || lines[2] === kept)));
}

/** Whether a vertex belongs to a feature so small that it may be given up. */
export function mayMerge(pin: number, squaredDistance: number, tolerance: number): boolean {
  return pin === 0 || (pin === CORNER && squaredDistance <= tolerance * tolerance);
}

/** The link condition of Dey et al. (1999) on the tagged faces: collapsing the edge leaves their topology as it is. */
export function keepsTopology(gone: Vertex, goneFan: Fan, kept: Vertex, keptFan: Fan): boolean {
  const uses = goneFan.uses(kept);
  if (uses === 0) return goneFan.count === 0;
  const { ends } = goneFan;
  let isOnBorder = false;
  for (let i = 0; i < 2 * goneFan.count; i++) {
    const v = ends[i];
    if (v === kept) continue;
    const isBorder = goneFan.uses(v) !== 2;
    isOnBorder ||= isBorder;
    const shared = keptFan.uses(v);
    if (shared === 0) continue;
    if (!goneFan.has(v, kept) || (isBorder && shared !== 2)) return false;
    if (ends[i ^ 1] !== kept && keptFan.has(v, ends[i ^ 1])) return false;
  }
  if (!isOnBorder || uses !== 2) return true;
  // An inner edge between two borders or junctions would pinch the sheet.
  for (let i = 0; i < 2 * keptFan.count; i++)
    if (keptFan.ends[i] !== gone && keptFan.uses(keptFan.ends[i]) !== 2) return false;
  return true;
}
