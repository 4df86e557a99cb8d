import type { Trace } from '../../geometry/shapes.js';
import { findName } from '../../names.js';
import type { Share } from './network.js';

/** How traces that share an edge add up, as multiples of what the edge would have with its first trace alone. */
export interface Overlap {
  aperture: number;
  conductance: number;
}

const positive = (trace: Pick<Trace, 'attributes'>, name: string) => {
  const entries = Object.entries(trace.attributes ?? {});
  const [, value] =
    entries[
      findName(
        entries.map(([key]) => key),
        name,
      )
    ] ?? [];
  return typeof value === 'number' && value > 0 ? value : undefined;
};

/**
 * Puts the most conductive of the traces that run side by side in an edge first, and sums them. Without a
 * permeability the cubic law holds; a trace without an aperture counts as the first one does.
 */
export function sumOverlap(shares: Share[], traces: readonly Pick<Trace, 'attributes'>[]): Overlap {
  const apertureOf = ({ trace }: Share) => positive(traces[trace], 'aperture');
  const arePermeable = shares.every(({ trace }) => positive(traces[trace], 'permeability'));
  const conductanceOf = (share: Share, aperture: number) =>
    aperture * (arePermeable ? (positive(traces[share.trace], 'permeability') as number) : aperture * aperture);
  const weight = (share: Share) => share.span * conductanceOf(share, apertureOf(share) ?? Number.MIN_VALUE);
  shares.sort((p, q) => weight(q) - weight(p));
  const [first] = shares;
  const aperture = apertureOf(first) ?? 1;
  const sum = (of: (share: Share, aperture: number) => number) =>
    shares.reduce((total, share) => total + share.span * of(share, apertureOf(share) ?? aperture), 0) /
    shares.reduce((total, { length }) => total + length * of(first, aperture), 0);
  return { aperture: sum((_, own) => own), conductance: sum(conductanceOf) };
}
