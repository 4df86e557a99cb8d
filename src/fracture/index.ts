export { accountOf } from './account-file.js';
export type { DropReason } from './clean.js';
export type { FractureEdge } from './finish.js';
export { type FractureSet, type GenerateOptions, generateNetwork, type LengthLaw } from './generate.js';
export { type FractureMethod, type FractureOptions, type FractureResult, meshFractures } from './mesh-fractures.js';
export { overlayOf } from './overlay.js';
export type { FractureReport } from './report.js';
