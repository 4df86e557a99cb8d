export { InputError, LimitError } from './errors.js';
export * from './fracture/index.js';
export { type Formula, parseFormula } from './geometry/formula.js';
export type { Box, Point } from './geometry/plane.js';
export type { Polygon } from './geometry/polygon.js';
export type { PolygonDomain, SegmentDomain, Trace } from './geometry/shapes.js';
export type { JobOptions, Progress, UnmetBound } from './job.js';
export * from './mesh/index.js';
export * from './planar/index.js';
