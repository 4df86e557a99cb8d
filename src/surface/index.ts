export type { Length } from '../options.js';
export type { Angles } from './audit/figures.js';
export type { ImplicitInput } from './model/implicit.js';
export { type Nurbs, nurbsPatch, type ParametricPatch } from './model/nurbs.js';
export type { ParametricInput } from './model/parametric.js';
export { type RemeshOptions, type RemeshReport, remesh } from './remesh.js';
export { type RepairOptions, type RepairReport, repairSurface } from './repair/repair.js';
export type { RemeshInput } from './subject.js';
