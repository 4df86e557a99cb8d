export { intersectMetrics, type Metric, type MetricFunction } from '../metric/metric.js';
export { type AdaptOptions, type AdaptReport, type AdaptResult, adapt } from './adapt.js';
