export type { BoundaryMove } from './boundary.js';
export type { WarpMethod } from './extend.js';
export type { SurfaceInput } from './first-mesh.js';
export { type MorphOptions, type MorphReport, morph } from './morph.js';
export type { Velocity } from './motion.js';
export { summarise } from './summary.js';
export { DeformingSurface, type StepReport, type SurfaceOptions, type Topology } from './surface.js';
export { type UntangleReport, untangle } from './untangle.js';
export { type WarpOptions, type WarpReport, warp } from './warp.js';
