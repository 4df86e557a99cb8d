export type { Angles } from './figures.js';
export type { ImplicitInput } from './implicit.js';
export { type Nurbs, nurbsPatch, type ParametricPatch } from './nurbs.js';
export type { ParametricInput } from './parametric.js';
export { type RemeshOptions, type RemeshReport, remesh } from './remesh.js';
export { type RepairOptions, type RepairReport, repairSurface } from './repair.js';
export type { Length, RemeshInput } from './subject.js';
