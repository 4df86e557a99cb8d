// The engine on a planar mesh, or on a part of one.
import { Mesh } from '../mesh/triangle/mesh.js';
import { logSampler, MetricSpace, type Sampler } from '../metric/metric-space.js';
import { Engine, type EngineOptions } from '../remesh/engine.js';
import type { PartResult, PartTask } from '../remesh/in-parts.js';
import { type FeatureOptions, Features } from '../remesh/triangle/features.js';

/** A mesh and the logarithm of the metric at its vertices. */
export interface BackgroundMetric {
  mesh: Mesh;
  logs: Float64Array;
}

export interface PlaneSettings extends Pick<EngineOptions, 'insert' | 'flip' | 'move' | 'maxCells'>, FeatureOptions {
  resolution: number;
}

export function planePartRunner(sampler: Sampler) {
  return (task: PartTask<PlaneSettings>): PartResult => {
    const { settings, part } = task;
    const mesh = Mesh.revive(part.mesh);
    const space = new MetricSpace(mesh, part.tables[1].table as Float64Array, sampler);
    return new Engine(mesh, space, new Features(mesh, settings.resolution, settings), settings).runOnPart(task);
  };
}

export function planeJob({ mesh, logs }: BackgroundMetric) {
  return planePartRunner(logSampler(Mesh.revive(mesh), logs));
}
