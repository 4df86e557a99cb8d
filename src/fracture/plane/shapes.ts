import { cos } from '../../geometry/elementary.js';
import { DEGREE, distance, dotAt, pointAt, pointBetween, resolution } from '../../geometry/plane.js';
import type { UnmetBound } from '../../job.js';
import { next, previous } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { Graph } from '../../planar/arrangement.js';
import { SharpCorners } from '../../planar/sharp-corners.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { draftBorder, type LocalSizing } from '../network/network.js';
import { type Outline, outlinePoints } from '../network/outline.js';

/** The least angle that `preserve` promises. It aims at more. */
const PROMISED_ANGLE = 15;

/** Counts the thin cells, and lists the bounds of `preserve` that are missed where the outline does not force it. */
export function auditShapes(
  mesh: Mesh,
  fractures: Graph,
  outline: Outline,
  { size, minSize, leastAt, minAngle }: LocalSizing,
) {
  const { coords } = mesh;
  const corners = new PointSet(4 * resolution(outline.box));
  for (const corner of outlinePoints(outline)) corners.add(...corner);
  let wedges: SharpCorners | undefined;
  /** Whether the triangle lies in a sharp corner of the outline. */
  const isForced = (h: number) => {
    const [a, b, c] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    if (mesh.isLine(next(h)) && mesh.isLine(previous(h)) && corners.find(...pointAt(coords, c)) >= 0) return true;
    wedges ??= new SharpCorners(draftBorder(corners.xy, outline), minAngle * DEGREE);
    return wedges.holds(
      [a, b, c].map((v) => pointAt(coords, v)),
      corners.radius,
    );
  };
  let index: SegmentIndex | undefined;
  const isNearFracture = (v: number) => {
    index ??= new SegmentIndex(fractures.xy, fractures.ends);
    return index.distance(...pointAt(coords, v)) < 2 * size;
  };
  const short: number[] = [];
  const sharp: number[] = [];
  let thinCells = 0;
  const cosine = cos(PROMISED_ANGLE * DEGREE);
  for (let t = 0; t < mesh.triangleSlots; t++) {
    let isThin = false;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const a = mesh.origins[h];
      const b = mesh.target(h);
      const c = mesh.apex(h);
      const length = distance(coords, a, b);
      if (length < minSize && mesh.isFirstHalf(h)) {
        if (length < (leastAt?.(...pointBetween(coords, a, b, 0.5)) ?? minSize) && !isForced(h) && isNearFracture(a))
          short.push(a);
      }
      if (isThin || dotAt(coords, c, a, b) <= cosine * distance(coords, c, a) * distance(coords, c, b)) continue;
      isThin = true;
      thinCells++;
      if (!isForced(h)) sharp.push(c);
    }
  }
  const unmet = (bound: string, places: number[], what: string): UnmetBound[] =>
    places.slice(0, 1).map((v) => ({
      bound,
      message: `${places.length} ${what}: the lines there have no room to part; a smaller size gives them more`,
      at: pointAt(coords, v),
    }));
  return {
    thinCells,
    protectedCells: thinCells - sharp.length,
    unmet: [
      ...unmet('minSize', short, `edges are shorter than ${minSize}`),
      ...unmet('minAngle', sharp, `angles are below ${PROMISED_ANGLE}°`),
    ],
  };
}
