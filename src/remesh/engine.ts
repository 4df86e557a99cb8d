// The schedule of Gorman et al., "Thread-parallel anisotropic mesh adaptation" (2013): coarsen, flip, refine and flip
// until the sizes are right, then smooth. It remeshes in place, toward unit edges.
import { checkpoint, refuseAboveLimit } from '../job.js';
import { settledShare } from '../linalg/convergence.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import { densityError, evenOutDensity } from './density.js';
import type { Fit } from './kernels.js';
import type { Sweeps } from './sweeps.js';
import { WorkQueue } from './work-queue.js';

type Extent = 'all' | 'seams';

/** `rough` does the bulk of the work, perhaps in parts, and may leave only seams to touch up. Gives the fit of the result, if that was measured anyway. */
export function remeshToUnit(sweeps: Sweeps, rough: (sweeps: Sweeps) => Extent = roughOut): Fit | undefined {
  const { kernels } = sweeps;
  const { nearFit, fairFit } = kernels.thresholds;
  const given = kernels.fit();
  // A mesh that nearly fits is only touched up where it does not, so that adapting twice changes next to nothing.
  if (
    given.unitEdges < nearFit.unitEdges ||
    given.qualityMean < nearFit.qualityMean ||
    densityError(kernels) > nearFit.densityError
  )
    return touchUp(sweeps, rough(sweeps));
  if (given.unitEdges >= fairFit.unitEdges && given.qualityMin >= fairFit.qualityMin) return given;
  return touchUp(sweeps);
}

/** Gets sizes and shapes about right, all over the mesh. */
export function roughOut(sweeps: Sweeps): Extent {
  sweeps.wakeAll();
  resize(sweeps, 'all');
  polish(sweeps);
  return 'all';
}

/** Of the vertices that wait along seams, about one in this many lies on a seam and may need an edit. */
const WOKEN_PER_SEAM_VERTEX = 8;

/** Works on the vertices that wait, until a round changes little. */
export function resize(sweeps: Sweeps, extent: Extent): void {
  const { kernels, edits, options } = sweeps;
  const { resizeRounds, resizeSlack, seamRounds, quietRound, longestLeft, keepsOrder } = kernels.thresholds;
  for (let round = 0, isQuiet = false, most = 0, share = 0; round < resizeRounds; round++) {
    checkpoint(options, 'remeshing', kernels.cellCount, share);
    if (extent === 'all' && !isQuiet && round > 0 && (keepsOrder || round % 2 === 0)) sweeps.sortInSpace();
    const before = edits.splits + edits.collapses;
    const waiting = sweeps.collapseShort(resizeSlack);
    sweeps.flip();
    sweeps.splitLong({ sparing: options.flip !== false && round < resizeRounds / 2 });
    // Splits overshoot by up to a factor of two, which collapses take back.
    refuseAboveLimit(kernels.cellCount / 2, options);
    sweeps.flip();
    const vertices = extent === 'all' ? kernels.vertexCount : waiting / WOKEN_PER_SEAM_VERTEX;
    const made = edits.splits + edits.collapses - before;
    most = Math.max(most, made);
    share = settledShare(most, made, Math.max(1, quietRound * vertices));
    isQuiet = made <= quietRound * vertices;
    if (isQuiet && (made === 0 || sweeps.longestFound <= longestLeft)) return;
    if (extent === 'seams' && round === seamRounds) return;
  }
}

function polish(sweeps: Sweeps): void {
  sweeps.sortInSpace();
  for (let pass = 0; pass < sweeps.kernels.thresholds.polishPasses; pass++) {
    checkpoint(sweeps.options, 'improving', sweeps.kernels.cellCount, pass / sweeps.kernels.thresholds.polishPasses);
    evenOutDensity(sweeps);
    if (pass === 0) sweeps.evenOutValences();
    sweeps.smooth();
    sweeps.flip();
    sweeps.smooth();
  }
}

export function smoothAndFlip(sweeps: Sweeps, passes: number): void {
  for (let pass = 0; pass < passes; pass++) {
    sweeps.smooth();
    sweeps.flip();
  }
}

/** Works outward from the edges and cells that miss, until few do or no headway is made. Gives the fit if nothing was done. */
export function touchUp(sweeps: Sweeps, extent: Extent = 'all'): Fit | undefined {
  const { kernels } = sweeps;
  const { goalUnitEdges, poorQuality, earlyRounds, touchUpGrowth, ...limits } = kernels.thresholds;
  const missed = new WorkQueue(0);
  const onMiss = (v: Vertex) => {
    missed.add(v);
    sweeps.wake(v);
  };
  const woken = sweeps.rest();
  const first = kernels.fit(extent === 'all' ? onMiss : undefined);
  // What the parts have given up on still counts, but is tried again only if mending the seams is not enough.
  const elsewhere = extent === 'all' ? 0 : kernels.fitAround(woken, onMiss).unitEdges - first.unitEdges;
  const mostCells = touchUpGrowth.factor * kernels.cellCount + touchUpGrowth.cells;
  for (let round = 0, fit = first, last = 0; ; round++) {
    const isDone = fit.unitEdges >= goalUnitEdges && fit.qualityMin >= poorQuality;
    const headway = Math.max(limits.leastHeadway, limits.leastMended * (1 - last));
    const isStuck = round > earlyRounds && fit.unitEdges - last < headway;
    if (isDone || kernels.cellCount > mostCells) return round === 0 ? first : undefined;
    if (isStuck || round === limits.touchUpRounds)
      return extent === 'seams' && fit.unitEdges < goalUnitEdges ? touchUp(sweeps) : undefined;
    checkpoint(sweeps.options, 'improving', kernels.cellCount);
    if (round > 0 && fit.qualityMin < poorQuality) sweeps.lift(missed);
    missed.clear();
    sweeps.splitLong();
    sweeps.collapseShort(round < earlyRounds ? limits.touchUpSlack : 1);
    smoothAndFlip(sweeps, limits.polishPasses);
    last = fit.unitEdges;
    const { unitEdges, qualityMin } = kernels.fitAround(sweeps.rest(), onMiss);
    fit = { ...fit, unitEdges: unitEdges - elsewhere, qualityMin };
  }
}
