import { SegmentIndex } from '../spatial/segment-index.js';
import type { Point } from './plane.js';
import { orient } from './predicates.js';

/** The outline, then any holes. A ring may run either way and need not repeat its first point. */
export type Polygon = Point[][];

/**
 * Gives the index of the last polygon that holds a point, or −1. A polygon holds what lies in its outline
 * and in none of its holes; a ring that crosses itself follows the even-odd rule.
 */
export function polygonLocator(polygons: readonly Polygon[]): (x: number, y: number) => number {
  const holdersOf = polygonsAt(polygons);
  return (x, y) => holdersOf(x, y).at(-1) ?? -1;
}

/** Gives all the polygons that hold a point, in rising order. */
export function polygonsAt(polygons: readonly Polygon[]): (x: number, y: number) => number[] {
  const xy: number[] = [];
  const ends: number[] = [];
  const ringOfSegment: number[] = [];
  const rings = polygons.flatMap((polygon, owner) => polygon.map((points, i) => ({ points, owner, isHole: i > 0 })));
  rings.forEach(({ points }, ring) => {
    const first = xy.length / 2;
    points.forEach(([x, y], i) => {
      xy.push(x, y);
      ends.push(first + i, first + ((i + 1) % points.length));
      ringOfSegment.push(ring);
    });
  });
  const index = new SegmentIndex(xy, ends);
  return (x, y) => {
    const around = new Set<number>();
    for (const s of index.inBox(x, y, Infinity, y)) {
      const a = 2 * ends[2 * s];
      const b = 2 * ends[2 * s + 1];
      const rises = xy[b + 1] > y;
      if (xy[a + 1] > y === rises || orient(xy[a], xy[a + 1], xy[b], xy[b + 1], x, y) > 0 !== rises) continue;
      if (!around.delete(ringOfSegment[s])) around.add(ringOfSegment[s]);
    }
    const found = [...around].map((ring) => rings[ring]);
    const holds = (owner: number) => !found.some((ring) => ring.isHole && ring.owner === owner);
    return found
      .map(({ owner }) => owner)
      .filter(holds)
      .sort((p, q) => p - q);
  };
}
