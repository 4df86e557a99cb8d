import { pointText } from '../src/geometry/space.js';
import { oneLine } from '../src/io/scan/text.js';
import type { UnmetBound } from '../src/job.js';
import type { Quality } from '../src/mesh/quality.js';
import type { TetQuality } from '../src/mesh/tet/quality.js';
import { currentLedger } from '../src/node/ledger.js';
import type { CommonFlags } from './options.js';
import { endProgress } from './progress.js';

export type Row = [label: string, text: string];

export function short(value: number): string {
  return String(Number(value.toPrecision(4)));
}

export function qualityRows(quality: Quality): Row[] {
  const { vertices, cells, quads, minAngle, maxAngle, shortestEdge, longestEdge, deltaMean, deltaMax } = quality;
  return [
    ['mesh', `${vertices} vertices, ${cells} cells${quads ? `, ${quads} of them quads` : ''}`],
    ['angles', `${short(minAngle)}° to ${short(maxAngle)}°; δ mean ${short(deltaMean)}, largest ${short(deltaMax)}`],
    ['edges', `${short(shortestEdge)} to ${short(longestEdge)}`],
  ];
}

/** A bar for each ten degrees of the cells' least angles. */
export function angleRows({ angleHistogram }: Pick<Quality, 'angleHistogram'>): Row[] {
  const cells = angleHistogram.reduce((sum, count) => sum + count);
  return angleHistogram.map((count, bin): Row => {
    const range = bin + 1 < angleHistogram.length ? `${10 * bin}–${10 * bin + 10}°` : `${10 * bin}° up`;
    return [
      bin ? '' : 'least angle',
      `${range.padEnd(7)}${String(count).padStart(9)} ${'█'.repeat(Math.ceil((40 * count) / cells))}`,
    ];
  });
}

export function tetRows(quality: TetQuality): Row[] {
  const { minDihedral, maxDihedral, qualityMean, qualityMin, wellCentred, shortestEdge, longestEdge } = quality;
  return [
    ['dihedrals', `${short(minDihedral)}° to ${short(maxDihedral)}°, the least at ${pointText(quality.worstAt)}`],
    ['quality', `mean ${short(qualityMean)}, least ${short(qualityMin)}; ${short(100 * wellCentred)}% well-centred`],
    ['edges', `${short(shortestEdge)} to ${short(longestEdge)}`],
  ];
}

/** Which fields a job follows, and what their error means. */
export function followsText({
  follows = [],
  norm,
  relative,
}: {
  follows?: string[];
  norm?: string;
  relative?: boolean;
}): string {
  const measure = norm === 'H1' ? 'the H1 seminorm' : `the ${norm} norm`;
  return `${oneLine(follows.join(', '))} in ${measure}; the error is ${relative ? "relative to each field's range" : "absolute, in the field's units"}`;
}

/** Prints the report in the form asked for, and sets exit code 1 if a bound was not met. */
export function printReport(flags: CommonFlags, report: { seconds: number; unmet?: UnmetBound[] }, rows: Row[]): void {
  endProgress();
  const written = (flags.output ?? []).map((path): Row => ['wrote', path]);
  if (flags.json) console.log(JSON.stringify({ lost: currentLedger()?.lost, ...report }));
  else if (!flags.quiet) {
    for (const [label, text] of [...rows, ['seconds', short(report.seconds)], ...written])
      console.log(label.padEnd(13) + text);
  }
  for (const { message, at } of report.unmet ?? []) {
    console.error(`not met, at (${at.join(', ')}): ${message}`);
    process.exitCode = 1;
  }
}
