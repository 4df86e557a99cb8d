export { type Overlay, type SvgOptions, writeSvg } from './svg.js';
