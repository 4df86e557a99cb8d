export type { BoundaryMove } from '../motion/boundary.js';
export type { WarpMethod } from '../motion/extend.js';
export { type MorphOptions, type MorphReport, morph } from '../motion/morph.js';
export { type UntangleReport, untangle } from '../motion/untangle.js';
export { type WarpOptions, type WarpReport, warp } from '../motion/warp.js';
export type { Velocity } from './motion.js';
export type { SurfaceInput } from './reconstruct/first-mesh.js';
export { summarise } from './summary.js';
export { DeformingSurface, type StepReport, type SurfaceOptions, type Topology } from './surface.js';
