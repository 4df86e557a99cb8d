import type { JobOptions } from '../../job.js';
import { edgeLength } from '../../planar/arrangement.js';
import { type Draft, draftMesh, type Network, refineDraft, type Sizing } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import { grading } from './grading.js';
import { tidyCells } from './tidy.js';

/** Keeps every cleaned trace where it is, and refines until the angles hold. */
export function meshExactly({ fractures, border }: Network, outline: Outline, sizing: Sizing, job: JobOptions): Draft {
  const tags = [...fractures.sources.keys(), ...border.sources.map(([side]) => -side)];
  const mesh = draftMesh({ xy: fractures.xy, ends: [...fractures.ends, ...border.ends] }, tags, outline);
  const graded = grading(fractures, sizing);
  refineDraft(mesh, outline, { minAngle: sizing.minAngle, ...graded }, job);
  tidyCells(mesh, graded);
  const links = fractures.sources.map((traces, edge) =>
    traces.map((trace) => ({ trace, length: edgeLength(fractures, edge) / traces.length })),
  );
  return { mesh, links, bundles: links.map((_, link) => [link]) };
}
