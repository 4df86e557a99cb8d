export { type ConformOptions, type ConformReport, conform } from './conform.js';
export { cartesianGrid, type GridOptions } from './grid.js';
export type { LabelOptions } from './labels.js';
export type { InterfaceOptions, PlaneFunction } from './level-set.js';
