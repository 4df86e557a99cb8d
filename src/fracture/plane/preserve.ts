import { resolution } from '../../geometry/plane.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { arrange } from '../../planar/arrangement.js';
import { type Draft, draftMesh, type LocalSizing, type Network, refineDraft } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import { drawHome, mendCells } from './polish.js';
import { sampleNetwork } from './sample.js';
import { Spreader } from './spread.js';
import { Tethers } from './tethers.js';
import { tidyCells } from './tidy.js';

/** In sizes: straightening and later moves share a displacement of one half. */
const STRAIGHTEN = 0.06;
const LEASH = 0.435;
const MOST_REPAIRS = 6;

/** Resolves features below the least size by small moves that keep what is connected to what. */
export function meshPreserving(network: Network, outline: Outline, sizing: LocalSizing, job: JobOptions): Draft {
  const { size, minAngle, minSize, grading, leastAt } = sizing;
  const { border } = network;
  const samples = sampleNetwork(network, (trace) => Math.max(size, sizing.sizeOf(trace)), STRAIGHTEN * size, true);

  // Straightened links can coincide; `arrange` bundles them. Points that nothing uses are left out.
  const ends = [...border.ends, ...samples.ends];
  const xy: number[] = [];
  const renumbered = new Int32Array(samples.xy.length / 2).fill(NONE);
  for (const v of ends)
    if (renumbered[v] === NONE) renumbered[v] = xy.push(samples.xy[2 * v], samples.xy[2 * v + 1]) / 2 - 1;
  const graph = arrange(
    {
      xy,
      ends: ends.map((v) => renumbered[v]),
      sources: [...border.sources.map(([side]) => [-side]), ...samples.links.map((_, link) => [link])],
    },
    resolution(outline.box),
  );
  const tags = graph.sources.map(([first], edge) => (first < 0 ? first : edge));
  const draft = { mesh: draftMesh(graph, tags, outline), links: samples.links, bundles: graph.sources };
  const { mesh } = draft;

  checkpoint(job, 'opening small gaps', mesh.triangleCount);
  const tethers = new Tethers(draft, outline, LEASH * size);
  new Spreader(tethers, sizing).run();

  refineDraft(mesh, outline, { minAngle, minEdge: minSize, minEdgeAt: leastAt, ...grading }, job);
  for (let repair = 0; mendCells(tethers, sizing) > 0 && repair < MOST_REPAIRS; repair++) {
    const share = repair % 2 ? 1 : 0.7;
    refineDraft(
      mesh,
      outline,
      { minAngle, minEdge: minSize * share, minEdgeAt: leastAt && ((x, y) => share * leastAt(x, y)) },
      job,
    );
  }
  drawHome(tethers, sizing);
  tidyCells(mesh, outline, grading, sizing);
  mendCells(tethers, sizing);
  tethers.release();
  return draft;
}
