export type { TransientOptions } from './balance.js';
export type { CutGridReport, FlowScheme } from './cut/cells.js';
export { type ConnectionList, connectionList } from './grid.js';
export type { PermeabilityTensor } from './permeability.js';
export type { PressureSample, SampleLine } from './probe.js';
export type { FractureProperties, RockOptions } from './properties.js';
export type { SideCondition, VaryingCondition } from './sides.js';
export {
  type FlowOptions,
  type FlowProblem,
  type FlowReport,
  type FlowResult,
  solveFlow,
} from './solve-flow.js';
export {
  type NetworkFlowOptions,
  type NetworkFlowResult,
  networkConnections,
  solveNetworkFlow,
} from './space/solve.js';
