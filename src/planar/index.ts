export type { SizeFunction } from './criteria.js';
export { insertVertex, removeVertex } from './delaunay.js';
export type { SiteOptions, SiteReport, ZoneSliver } from './map/site.js';
export { mergeQuads, type QuadOptions } from './quads.js';
export { type TriangulateOptions, type TriangulateReport, triangulate } from './triangulate.js';
