export type { SizeFunction } from './criteria.js';
export type { QuadOptions } from './quads.js';
export { type TriangulateOptions, type TriangulateReport, triangulate } from './triangulate.js';
