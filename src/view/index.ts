export { type SvgOptions, writeSvg } from './svg.js';
