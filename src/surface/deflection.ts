import { absoluteLength } from '../options.js';
import type { RemeshOptions } from './goals.js';
import { FINE_SAMPLING, SAMPLING_SHARE } from './subject.js';

/** How finely a CAD file must be tessellated for a goal. The diagonal of a box is at least √3 times its mean side. */
export function deflectionFor({ tolerance }: RemeshOptions): { length: number } | { share: number } {
  if (typeof tolerance === 'number') return { length: SAMPLING_SHARE * tolerance };
  return {
    share:
      Math.sqrt(3) * (tolerance === undefined ? FINE_SAMPLING : SAMPLING_SHARE * absoluteLength(tolerance, () => 1)),
  };
}
