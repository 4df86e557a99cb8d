// Large meshes are remeshed in parts with frozen seams, and then along the seams. The parts depend on the mesh alone,
// so the result is the same on any number of threads. After Gorman et al. (2013), with parts in place of colours.
import { checkpoint } from '../job.js';
import { NONE } from '../mesh/triangle/handles.js';
import { type Batch, runBatch } from '../pool.js';
import { remeshToUnit, resize, roughOut, smoothAndFlip, touchUp } from './engine.js';
import type { Edits, EngineOptions, Fit, Kernels } from './kernels.js';
import { type CellTable, partition } from './partition.js';
import { Sweeps } from './sweeps.js';

/** A mesh that has been taken apart. A `Part` is plain data, so that it can go to another thread. */
export interface Division<Part> {
  readonly count: number;
  part(index: number): Part;
  /**
   * Puts the remeshed parts in the place of the mesh, with the vertices of the seams first, and gives the number of
   * those. Gives nothing, and leaves the mesh alone, if the parts do not fit together.
   */
  join(parts: Part[]): number | undefined;
}

/** Kernels whose mesh can be remeshed in parts. */
export interface DivisibleKernels<Part> extends Kernels {
  readonly cells: CellTable;
  /** The area or volume of a cell under the metric. */
  measureOf(cell: number): number;
  /** Splits the long edges between cells of different labels, and takes the mesh apart there. */
  divide(labels: Int32Array, count: number): Division<Part>;
  /** Compacts the mesh and gives it as a part. */
  asPart(): Part;
}

export interface PartTask<Part, Settings> {
  part: Part;
  /** Stop before the last touches. */
  isRough: boolean;
  settings: Settings;
}

export interface PartResult<Part> {
  part: Part;
  edits: Edits;
}

/** How the parts of one kind of mesh are remeshed: `run` makes kernels for the task's part, and calls `remeshPart`. */
export interface PartWork<Part, Settings>
  extends Pick<Batch<PartTask<Part, Settings>, PartResult<Part>>, 'job' | 'context' | 'run'> {
  settings: Settings;
}

/** The whole schedule, or if `isRough` all but the last touches. A large mesh is done in parts. */
export function remeshInParts<Part, Settings>(
  kernels: DivisibleKernels<Part>,
  options: EngineOptions,
  work: PartWork<Part, Settings>,
  isRough = false,
): { edits: Edits; fit?: Fit } {
  const sweeps = new Sweeps(kernels, options);
  const rough = () =>
    options.insert !== false && isLarge(kernels) && roughOutParts(kernels, sweeps, work, isRough)
      ? 'seams'
      : roughOut(sweeps);
  if (!isRough) return { fit: remeshToUnit(sweeps, rough), edits: sweeps.edits };
  rough();
  return { edits: sweeps.edits };
}

/** What a thread does with a part. */
export function remeshPart<Part>(
  kernels: DivisibleKernels<Part>,
  { settings, isRough }: PartTask<Part, EngineOptions>,
): PartResult<Part> {
  const sweeps = new Sweeps(kernels, settings);
  roughOut(sweeps);
  if (!isRough) touchUp(sweeps);
  return { part: kernels.asPart(), edits: sweeps.edits };
}

function isLarge(kernels: DivisibleKernels<unknown>): boolean {
  const { vertices, corners, slots } = kernels.cells;
  const { cellMeasure, partCells } = kernels.thresholds;
  let cells = 0;
  for (let t = 0; t < slots && cells < 2 * partCells; t++)
    if (vertices[corners * t] !== NONE) cells += kernels.measureOf(t) / cellMeasure;
  return cells >= 2 * partCells;
}

/** The work that each cell stands for, counted in cells. */
function weightsOf(kernels: DivisibleKernels<unknown>): Float32Array {
  const { vertices, corners, slots } = kernels.cells;
  const { cellMeasure } = kernels.thresholds;
  const weights = new Float32Array(slots);
  for (let t = 0; t < slots; t++)
    if (vertices[corners * t] !== NONE) weights[t] = Math.max(1, kernels.measureOf(t) / cellMeasure);
  return weights;
}

/** False if the parts did not fit together. */
function roughOutParts<Part, Settings>(
  kernels: DivisibleKernels<Part>,
  sweeps: Sweeps,
  work: PartWork<Part, Settings>,
  isRough: boolean,
): boolean {
  const { options } = sweeps;
  const { resizeRounds, longestToCut, partCells, seamPasses, sparesBeforeCut } = kernels.thresholds;
  if (work.context) options.pool?.prepare(work.job, work.context);
  sweeps.wakeForSplits();
  const sparing = sparesBeforeCut && options.flip !== false;
  for (let round = 0; round < resizeRounds && sweeps.splitLong({ longest: longestToCut, sparing }) > 0; round++)
    sweeps.flip();

  const weights = weightsOf(kernels);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  // An even count, so that two threads end together.
  const count = 2 * Math.ceil(total / (2 * partCells));
  const division = kernels.divide(partition(kernels.cells, weights, count), count);
  const task = (index: number) => ({ part: division.part(index), isRough, settings: work.settings });
  const results = runBatch({ ...work, count: division.count, task }, options.pool, (done = 0) =>
    checkpoint(options, 'remeshing', Math.round(total), done / division.count),
  );
  const seamVertices = division.join(results.map(({ part }) => part));
  if (seamVertices === undefined) return false;
  for (const { edits } of results)
    for (const kind of Object.keys(edits) as (keyof Edits)[]) sweeps.edits[kind] += edits[kind];

  sweeps.rest();
  for (let v = 0; v < seamVertices; v++) sweeps.wakeAround(v);
  resize(sweeps, 'seams');
  smoothAndFlip(sweeps, seamPasses);
  return true;
}
