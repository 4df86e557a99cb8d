export { type ConnectionList, connectionList } from './grid.js';
export type { PressureSample, SampleLine } from './probe.js';
export type { FractureProperties, RockOptions } from './properties.js';
export type { SideCondition } from './sides.js';
export { type FlowOptions, type FlowReport, type FlowResult, solveFlow, type TransientOptions } from './solve-flow.js';
export { connectionsCsv, readFractureProperties, volumesCsv } from './tables.js';
