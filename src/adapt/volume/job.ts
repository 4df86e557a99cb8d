// The engine on a part of a volume mesh.
import { TetMesh } from '../../mesh/tet/mesh.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import type { LongEdges } from '../../metric/long-edges.js';
import { type TetBackground, TetMetricSpace, type TetSampler, tetLogSampler } from '../../metric/tet-space.js';
import { type PartTask, remeshPart } from '../../remesh/in-parts.js';
import type { EngineOptions } from '../../remesh/kernels.js';
import { TetKernels } from '../../remesh/tet/kernels.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import { Reference } from '../../volume/reference.js';
import { ReferenceWalls } from '../../volume/walls.js';
import { coarsenedInSpace } from './frozen.js';

export type VolumeSettings = Pick<EngineOptions, 'insert' | 'flip' | 'move' | 'maxCells'>;

export interface VolumeContext {
  background: TetBackground;
  long?: LongEdges;
  layout: PatchLayout;
  tolerance: number;
  /** How far from its plane a vertex of a flat wall may be. */
  flatness: number;
}

export function volumePartRunner(sampler: TetSampler, reference: Reference, tolerance: number) {
  return (task: PartTask<TetMesh, VolumeSettings>) => {
    const mesh = TetMesh.revive(task.part);
    reference.forget();
    return remeshPart(
      new TetKernels(mesh, new TetMetricSpace(mesh, undefined, sampler), new ReferenceWalls(reference, tolerance)),
      task,
    );
  };
}

export function volumeJob({ background, long, layout, tolerance, flatness }: VolumeContext) {
  const reference = new Reference({ ...layout, mesh: Mesh.revive(layout.mesh) }, tolerance, flatness);
  return volumePartRunner(coarsenedInSpace(tetLogSampler(background), long), reference, tolerance);
}
