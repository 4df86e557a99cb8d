import type { JobOptions } from '../../job.js';
import { linkOf } from '../network/held.js';
import { type Draft, draftMesh, type LocalSizing, type Network, refineDraft } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import { tidyCells } from './tidy.js';

/** Keeps every cleaned trace where it is, and refines until the angles hold. */
export function meshExactly(
  { fractures, border }: Network,
  outline: Outline,
  sizing: LocalSizing,
  job: JobOptions,
): Draft {
  const tags = [...fractures.sources.keys(), ...border.sources.map(([side]) => -side)];
  const mesh = draftMesh({ xy: fractures.xy, ends: [...fractures.ends, ...border.ends] }, tags, outline);
  refineDraft(mesh, outline, { minAngle: sizing.minAngle, ...sizing.grading }, job);
  tidyCells(mesh, outline, sizing.grading);
  const links = fractures.sources.map((_, edge) => linkOf(fractures, edge));
  return { mesh, links, bundles: links.map((_, link) => [link]) };
}
