export type { LoopResult, LoopState, PassOptions, PassRecord, Solution } from './pass.js';
export { adaptiveLoop, type LoopOptions, type LoopStop, type SteadySolver } from './steady.js';
export { type SymmetricEntries, symmetricSolver } from './symmetric.js';
export { type TimeLoopOptions, type TimeSolver, timeLoop } from './time.js';
export { type Coefficient, solveTransport, type TimeStep, type TransportProblem } from './transport.js';
