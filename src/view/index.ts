export type { Scene } from './page.js';
export { type SvgOptions, writeSvg } from './svg.js';
export { writeTSplineSvg } from './tspline-svg.js';
export { writePage } from './write-page.js';
