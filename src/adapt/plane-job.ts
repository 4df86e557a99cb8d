// The engine on a planar mesh, or on a part of one.

import { Mesh } from '../mesh/triangle/mesh.js';
import type { LongEdges } from '../metric/long-edges.js';
import { logSampler, MetricSpace, type Sampler } from '../metric/metric-space.js';
import { type PartTask, remeshPart } from '../remesh/in-parts.js';
import type { EngineOptions } from '../remesh/kernels.js';
import { type FeatureOptions, Features } from '../remesh/triangle/features.js';
import { TriangleKernels } from '../remesh/triangle/kernels.js';
import { revivePart } from '../remesh/triangle/parts.js';
import { coarsenedNear } from './lines/frozen.js';
import { PlaneEdits } from './plane-edits.js';

/** As much of a mesh as a search needs, and the logarithm of the metric at its vertices. */
export interface BackgroundMetric {
  mesh: Mesh;
  logs: Float64Array;
  long?: LongEdges;
}

export interface PlaneSettings extends Pick<EngineOptions, 'insert' | 'flip' | 'move' | 'maxCells'>, FeatureOptions {
  resolution: number;
}

export function planePartRunner(sampler: Sampler) {
  return (task: PartTask<Mesh, PlaneSettings>) => {
    const mesh = revivePart(task.part);
    const features = new Features(mesh, task.settings.resolution, task.settings);
    const edits = new PlaneEdits(mesh, new MetricSpace(mesh, undefined, sampler), features);
    return remeshPart(new TriangleKernels(edits), task);
  };
}

export function planeJob({ mesh, logs, long }: BackgroundMetric) {
  return planePartRunner(coarsenedNear(logSampler(Mesh.revive(mesh), logs), long));
}
