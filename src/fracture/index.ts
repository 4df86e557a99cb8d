export type { DropReason } from './clean.js';
export type { FractureEdge } from './finish.js';
export { type FractureMethod, type FractureOptions, type FractureResult, meshFractures } from './mesh-fractures.js';
export type { FractureReport } from './report.js';
