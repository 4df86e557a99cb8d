import { addTo } from '../lists.js';
import { PointSet } from '../spatial/point-set.js';
import { boundingBox, extent, type Point, resolution, ringArea } from './plane.js';
import { type Polygon, polygonLocator } from './polygon.js';

/** Ends closer than this fraction of a drawing meet: CAD programs round them. */
const GAP = 1e-7;

/** Joins lines wherever exactly two ends meet. Rings do not repeat their first point. */
export function joinLines(lines: readonly Point[][]): { rings: Point[][]; open: Point[][] } {
  const box = boundingBox(lines.flat(2));
  const places = new PointSet(Math.max(GAP * extent(box), resolution(box)));
  const rings: Point[][] = [];
  const pieces: Point[][] = [];
  // End 2i is the start of piece i, and 2i + 1 its end.
  const placeOfEnd: number[] = [];
  const endsAt = new Map<number, number[]>();
  for (const line of lines.filter(({ length }) => length > 1)) {
    const ends = [line[0], line[line.length - 1]].map((point) => places.weld(...point));
    if (ends[0] !== ends[1]) {
      pieces.push(line);
      for (const place of ends) addTo(endsAt, place, placeOfEnd.push(place) - 1);
    } else if (line.length > 3) rings.push(line.slice(0, -1));
  }
  const partner = (end: number) => {
    const meeting = endsAt.get(placeOfEnd[end]) as number[];
    return meeting.length === 2 ? meeting[0] + meeting[1] - end : -1;
  };
  const isUsed = new Uint8Array(pieces.length);
  const open: Point[][] = [];
  for (const fromLooseEnds of [true, false]) {
    for (let first = 0; first < placeOfEnd.length; first++) {
      if (isUsed[first >> 1] || (fromLooseEnds && partner(first) >= 0)) continue;
      const chain: Point[] = [];
      let last = first;
      for (let end = first; end >= 0 && !isUsed[end >> 1]; end = partner(last)) {
        isUsed[end >> 1] = 1;
        chain.pop();
        for (const point of end & 1 ? pieces[end >> 1].toReversed() : pieces[end >> 1]) chain.push(point);
        last = end ^ 1;
      }
      if (placeOfEnd[first] === placeOfEnd[last] && chain.length > 3) rings.push(chain.slice(0, -1));
      else open.push(chain);
    }
  }
  return { rings, open };
}

/** Makes polygons of rings that do not cross: a ring in an outline is a hole, and a ring in a hole a new outline. */
export function nestRings(rings: readonly Point[][]): Polygon[] {
  const bySize = rings
    .map((ring) => ({ ring, area: Math.abs(ringArea(ring)), box: boundingBox(ring.flat()) }))
    .sort((a, b) => b.area - a.area);
  const locators: ReturnType<typeof polygonLocator>[] = [];
  const polygonOf: (Polygon | undefined)[] = [];
  bySize.forEach(({ ring, box: [x0, y0, x1, y1] }, i) => {
    // A ring may touch the one round it, so the middles of several edges vote.
    const probes = [0, 1, 2]
      .map((k) => Math.floor((k * ring.length) / 3))
      .map((at) => [ring[at], ring[(at + 1) % ring.length]]);
    const holds = (j: number) => {
      const { box } = bySize[j];
      if (box[0] > x0 || box[1] > y0 || box[2] < x1 || box[3] < y1) return false;
      locators[j] ??= polygonLocator([[bySize[j].ring]]);
      return probes.filter(([a, b]) => locators[j]((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) === 0).length > 1;
    };
    let parent = i - 1;
    while (parent >= 0 && !holds(parent)) parent--;
    const around = parent < 0 ? undefined : polygonOf[parent];
    around?.push(ring);
    polygonOf.push(around ? undefined : [ring]);
  });
  return polygonOf.filter((polygon) => polygon !== undefined);
}
