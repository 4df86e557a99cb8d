import { log } from './elementary.js';

/** (p − q) / ln(p / q): the mean of something that changes geometrically from p to q. */
export function logarithmicMean(p: number, q: number): number {
  // Near 0/0 a mix of the geometric and arithmetic means is as good, and needs no logarithm.
  return p < 3 * q && q < 3 * p ? (2 * Math.sqrt(p * q) + (p + q) / 2) / 3 : (p - q) / log(p / q);
}
