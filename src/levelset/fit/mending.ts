import type { JobOptions } from '../../job.js';
import type { HalfEdge, Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { LevelSet } from '../level-set.js';
import type { Background } from './background.js';

/** The mesh to mend, and what it was made from. */
export interface Mending {
  mesh: Mesh;
  background: Background;
  levelSet: LevelSet;
  isInterface: (h: HalfEdge) => boolean;
  /** The vertices round which cells are mended. New ones join them. */
  active: Set<Vertex>;
  snap: number;
  /** Undefined for the default, which gives way to the angles that the given mesh had. */
  minAngle?: number;
  job: JobOptions;
}
