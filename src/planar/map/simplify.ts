import { boundingBox, type Point, resolution } from '../../geometry/plane.js';
import type { Polygon } from '../../geometry/polygon.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { addPolyline, type Graph, reroute } from '../arrangement.js';
import { chainsOf, straightSpans } from '../chains.js';

/**
 * Drops the vertices of polygons and lines that lie within `tolerance` of what is left. A shared border is simplified
 * once for both sides, and no line passes over another or over one of `points`.
 */
export function simplifyLines(polygons: Polygon[], lines: Point[][], points: Point[], tolerance: number) {
  const input: Graph = { xy: [], ends: [], sources: [] };
  for (const ring of polygons.flat()) addPolyline(input, ring, 0, true);
  for (const line of lines) addPolyline(input, line, 0);
  const places = new PointSet(2 * resolution(boundingBox(input.xy)));
  const welded = Int32Array.from({ length: input.xy.length / 2 }, (_, v) =>
    places.weld(input.xy[2 * v], input.xy[2 * v + 1]),
  );
  const stops = new Set(
    [...points, ...lines.flatMap((line) => [line[0], line[line.length - 1]])].map((at) => places.weld(...at)),
  );
  const graph = reroute(input, new Map(), welded, places.xy);
  const obstacles = new SegmentIndex(graph.xy, [...graph.ends, ...[...stops].flatMap((v) => [v, v])]);
  const dropped = new Set<number>();
  const chords = new Set<string>();
  for (const { vertices } of chainsOf(graph, stops)) {
    const drop = (run: number[]) => {
      for (const [first, last] of straightSpans(graph.xy, run, tolerance, obstacles)) {
        // Two runs between the same ends would leave a polygon with no area.
        const chord = `${Math.min(run[first], run[last])} ${Math.max(run[first], run[last])}`;
        const middle = (first + last) >> 1;
        if (chords.has(chord) && middle > first) {
          drop(run.slice(first, middle + 1));
          drop(run.slice(middle, last + 1));
        } else for (const v of run.slice(first + 1, last)) dropped.add(v);
        chords.add(chord);
      }
    };
    drop(vertices);
  }
  const kept = (line: Point[]) => line.filter((at) => !dropped.has(places.find(...at)));
  return { polygons: polygons.map((rings) => rings.map(kept)), lines: lines.map(kept), dropped: dropped.size };
}
