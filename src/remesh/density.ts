// Edge limits alone leave the cell count anywhere within a factor of two. So in each run of sorted vertices, the
// longest edges are split or the shortest collapsed until the count fits the area or volume.
import type { Vertex } from '../mesh/triangle/handles.js';
import { type Kernels, Range } from './kernels.js';
import type { Sweeps } from './sweeps.js';

/** By what fraction the number of vertices is off. */
export function densityError(kernels: Kernels): number {
  return Math.abs(kernels.deficitIn(0, kernels.vertexSlots)) / kernels.vertexSlots;
}

/** The mesh must be sorted in space. */
export function evenOutDensity(sweeps: Sweeps): void {
  if (sweeps.options.insert === false) return;
  const { vertexSlots, thresholds } = sweeps.kernels;
  sweeps.kernels.expectVisits?.(vertexSlots);
  for (let from = 0, deficit = 0; from < vertexSlots; from += thresholds.densityRun) {
    const to = Math.min(vertexSlots, from + thresholds.densityRun);
    deficit += sweeps.kernels.deficitIn(from, to);
    if (Math.abs(deficit) >= thresholds.leastDeficit) deficit = makeUp(sweeps, from, to, deficit);
  }
}

/** Adds `deficit` vertices to a run, or removes them, and returns what is passed on to the next. */
function makeUp(sweeps: Sweeps, from: Vertex, to: Vertex, deficit: number): number {
  const { densityMargin, densityLongest } = sweeps.kernels.thresholds;
  const sign = Math.sign(deficit);
  const edges: { a: Vertex; b: Vertex; length: number }[] = [];
  const note = (a: Vertex, b: Vertex, length: number) =>
    sign * (length - 1 - densityMargin * sign) > 0 && edges.push({ a, b, length });
  const fine = sign > 0 ? new Range(0, 1 + densityMargin) : new Range(1 - densityMargin, Infinity);
  for (let v = from; v < to; v++) sweeps.kernels.visitEdges(v, note, fine);
  const used = new Set<Vertex>();
  let left = deficit;
  for (const { a, b } of edges.sort((p, q) => sign * (q.length - p.length))) {
    if (sign * left < 0.5) break;
    if (used.has(a) || used.has(b)) continue;
    if (!(sign > 0 ? sweeps.split(a, b) : sweeps.collapse(a, b, densityLongest))) continue;
    used.add(a).add(b);
    left -= sign;
  }
  // What this run could not make up is due to its constrained edges.
  return Math.abs(left) > 1 ? 0 : left;
}
