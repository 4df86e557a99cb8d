export { type Estimate, type EstimateOptions, type EstimateReport, type Estimator, estimate } from './estimate.js';
