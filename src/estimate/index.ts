export { type CrackState, crackResiduals } from './crack-residuals.js';
export { type Estimate, type EstimateOptions, type EstimateReport, type Estimator, estimate } from './estimate.js';
