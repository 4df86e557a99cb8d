import type { StepReport } from './surface.js';

/** The figures of a whole run: the worst over its steps, and the sums of their work. */
export function summarise(steps: readonly StepReport[]) {
  const fold = (
    key: Exclude<keyof StepReport, 'unmet' | 'volume' | 'surgeries'>,
    combine: (a: number, b: number) => number,
  ) => steps.map((step) => step[key]).reduce((a, b) => combine(a, b));
  const plus = (a: number, b: number) => a + b;
  return {
    minAngle: fold('minAngle', Math.min),
    innerMinAngle: fold('innerMinAngle', Math.min),
    goodAngles: fold('goodAngles', Math.min),
    smallAngles: fold('smallAngles', Math.max),
    epsilon: fold('epsilon', Math.max),
    /** The mean share of the samples that are vertices. */
    vertexShare: steps.reduce((sum, { vertices, samples }) => sum + vertices / samples, 0) / steps.length,
    dividedSteps: steps.filter(({ substeps }) => substeps > 1).length,
    substeps: fold('substeps', plus),
    flips: fold('flips', plus),
    insertions: fold('insertions', plus),
    deletions: fold('deletions', plus),
    added: fold('added', plus),
    surgeries: steps.flatMap(({ surgeries }) => surgeries),
    cutVolume: fold('cutVolume', plus),
    seconds: fold('seconds', plus),
  };
}
