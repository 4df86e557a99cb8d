// Pieces of the short reports that commands print.
import type { Quality } from '../src/mesh/quality.js';

/** A number to `digits` significant digits, without trailing zeros. */
export function brief(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** The size of a mesh and the shape of its cells, in two lines. */
export function qualityLines(report: Quality & { seconds: number }): string[] {
  const { cells, quads, vertices, seconds, minAngle, maxAngle, shortestEdge, longestEdge } = report;
  const delta = quads < cells ? `, δ mean ${brief(report.deltaMean)} and max ${brief(report.deltaMax)}` : '';
  return [
    `${cells} cells${quads > 0 ? ` (${quads} quads)` : ''}, ${vertices} vertices, in ${brief(seconds, 2)} s`,
    `angles ${brief(minAngle)}° to ${brief(maxAngle, 4)}°, edges ${brief(shortestEdge)} to ${brief(longestEdge)}${delta}`,
  ];
}
