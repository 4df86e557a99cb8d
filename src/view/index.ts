export { type Scene, writePage } from './page.js';
export { type SvgOptions, writeSvg } from './svg.js';
