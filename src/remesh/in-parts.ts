// Large meshes are remeshed in parts with frozen seams, and then along the seams. The parts depend on the mesh alone,
// so the result is the same on any number of threads. After Gorman et al. (2013), with parts in place of colours.
import { checkpoint, type JobOptions } from '../job.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type Batch, type Pool, runBatch } from '../pool.js';
import { LONGEST } from './fit.js';
import { partition } from './partition.js';
import { Division, type Part } from './parts.js';

export type Edits = Record<'splits' | 'collapses' | 'flips' | 'moves', number>;

export interface PartTask<Settings> {
  part: Part;
  /** Stop before the last touches. */
  isRough: boolean;
  settings: Settings;
}

export interface PartResult {
  part: Part;
  edits: Edits;
}

/** How the parts of one kind of space are remeshed. */
export interface PartWork<Settings = unknown> extends Pick<Batch<PartTask<Settings>, PartResult>, 'job' | 'context'> {
  settings: Settings;
  run(task: PartTask<Settings>): PartResult;
}

/** A part of this many cells fits a processor's cache, and has under a twentieth of its vertices on seams. */
export const PART_CELLS = 16_000;

export interface Workshop {
  mesh: Mesh;
  /** The cells that a triangle will become. */
  cellsFor(t: number): number;
  length(a: Vertex, b: Vertex): number;
  split(h: HalfEdge): Vertex;
  tables(): Part['tables'];
}

/** Gives the joined result, with the number of seam vertices, which come first; or nothing if the parts do not fit together. */
export function remeshInParts(shop: Workshop, work: PartWork, isRough: boolean, options: JobOptions & { pool?: Pool }) {
  const { mesh } = shop;
  const weights = new Float32Array(mesh.triangleSlots);
  let total = 0;
  for (let t = 0; t < weights.length; t++) {
    weights[t] = mesh.hasTriangle(t) ? Math.max(1, shop.cellsFor(t)) : 0;
    total += weights[t];
  }
  const count = 2 * Math.ceil(total / (2 * PART_CELLS));
  // As an attribute, the labels follow the splits.
  const labels = mesh.addAttribute('cell', 'label of the part');
  partition(mesh, weights, count, labels.values);
  const pending: Vertex[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (
      mesh.twins[h] > h &&
      mesh.origins[h] !== NONE &&
      labels.values[triangleOf(h)] !== labels.values[triangleOf(mesh.twins[h])]
    )
      pending.push(mesh.origins[h], mesh.target(h));
  }
  while (pending.length > 0) {
    const [a, b] = pending.splice(-2);
    const v = shop.length(a, b) > LONGEST ? shop.split(mesh.findEdge(a, b)) : NONE;
    if (v !== NONE) pending.push(a, v, v, b);
  }
  mesh.cellAttributes = mesh.cellAttributes.filter((attribute) => attribute !== labels);

  const division = new Division({ mesh, tables: shop.tables() }, labels.values, count);
  const task = (index: number) => ({ part: division.part(index), isRough, settings: work.settings });
  const results = runBatch({ ...work, count: division.count, task }, options.pool, () =>
    checkpoint(options, 'remeshing', Math.round(total)),
  );
  const joined = division.join(results.map(({ part }) => part));
  return joined && { ...joined, seamCount: division.seamVertices.length, edits: results.map(({ edits }) => edits) };
}
