import { InputError } from '../../errors.js';
import { type Box, boundingBox, type Point, resolution, ringArea } from '../../geometry/plane.js';
import type { Polygon } from '../../geometry/polygon.js';
import type { Trace } from '../../geometry/shapes.js';
import { requireFinite } from '../../planar/domain.js';
import { PointSet } from '../../spatial/point-set.js';

/** The border of a domain, as polylines with a tag each. */
export interface Outline {
  polygons: Polygon[];
  box: Box;
  parts: { points: Point[]; tag: number }[];
  /** The name of tag i + 1. */
  names: string[];
}

const SIDES = ['bottom', 'right', 'top', 'left'];
/** Each side starts at the vertex that is furthest in this direction. */
const CORNER_DIRECTIONS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

export function makeOutline(domain: Box | Polygon[] | undefined, traces: readonly Trace[]): Outline {
  const polygons = asPolygons(domain ?? traceBox(traces));
  const names = [...SIDES];
  const parts: Outline['parts'] = [];
  for (const [outer, ...holes] of polygons) {
    for (const ring of [outer ?? [], ...holes]) {
      requireFinite(ring, 'the domain');
      if (ring.length < 3) throw new InputError(`a ring of the domain has ${ring.length} points, and needs 3`);
    }
    parts.push(...sidesOf(ringArea(outer) < 0 ? outer.toReversed() : outer));
    for (const hole of holes) parts.push({ points: [...hole, hole[0]], tag: names.push(`hole_${names.length - 3}`) });
  }
  return { polygons, box: boundingBox(polygons.flat(3)), parts, names };
}

function traceBox(traces: readonly Trace[]): Box {
  const box = boundingBox(traces.flatMap(({ points }) => points.flat()));
  if (box[0] < box[2] && box[1] < box[3]) return box;
  throw new InputError(traces.length ? "the traces' bounding box has no area: give a domain" : 'there are no traces');
}

function asPolygons(domain: Box | Polygon[]): Polygon[] {
  if (domain.length === 0) throw new InputError('the domain holds no polygon');
  if (typeof domain[0] !== 'number') {
    return (domain as Polygon[]).map((rings) => rings.map((ring) => ring.map(([x, y]) => [x, y])));
  }
  const [x0, y0, x1, y1] = domain as Box;
  if (!(x0 < x1 && y0 < y1)) throw new InputError(`the domain ${domain} must be x0,y0,x1,y1 with x0 < x1 and y0 < y1`);
  return [
    [
      [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ],
    ],
  ];
}

/** Cuts a counter-clockwise ring into bottom, right, top and left. */
function sidesOf(ring: Point[]): Outline['parts'] {
  const [x, y] = ring[0];
  const starts = CORNER_DIRECTIONS.map(([dx, dy]) => {
    const reach = (i: number) => dx * (ring[i][0] - x) + dy * (ring[i][1] - y);
    return ring.reduce((best, _, i) => (reach(i) > reach(best) ? i : best), 0);
  });
  // In a ring that crosses itself the corners can come out of order; a side is then empty.
  const offsets = starts.map((start) => (start - starts[0] + ring.length) % ring.length);
  for (let side = 1; side < 4; side++) {
    if (offsets[side] < offsets[side - 1]) offsets[side] = offsets[side] === 0 ? ring.length : offsets[side - 1];
  }
  const turned = [...ring.slice(starts[0]), ...ring.slice(0, starts[0] + 1)];
  return offsets.map((offset, side) => ({
    points: turned.slice(offset, (offsets[side + 1] ?? ring.length) + 1),
    tag: side + 1,
  }));
}

/** The outline's vertices, each once. */
export function outlinePoints({ parts, box }: Outline): Point[] {
  const distinct = new PointSet(2 * resolution(box));
  return parts.flatMap(({ points }) => points).filter((point) => distinct.count === distinct.weld(...point));
}
