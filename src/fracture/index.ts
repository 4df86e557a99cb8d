export { type FractureMethod, type FractureOptions, type FractureResult, meshFractures } from './mesh-fractures.js';
export { accountOf } from './network/account-file.js';
export type { DropReason } from './network/clean.js';
export { type FractureSet, type GenerateOptions, generateNetwork, type LengthLaw } from './network/generate.js';
export type { FractureEdge } from './plane/finish.js';
export { overlayOf } from './plane/overlay.js';
export type { FractureReport } from './plane/report.js';
