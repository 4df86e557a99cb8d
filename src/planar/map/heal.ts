// Zones that were drawn one by one miss each other by hairlines.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { distance, norm, type Point, pointAt, pointBetween, projection } from '../../geometry/plane.js';
import { type Polygon, polygonsAt } from '../../geometry/polygon.js';
import { orientAt } from '../../geometry/predicates.js';
import { addTo } from '../../lists.js';
import { SegmentIndex } from '../../spatial/segment-index.js';

/** A long, narrow gap or overlap between two polygons, at its widest. */
export interface Sliver {
  kind: 'gap' | 'overlap';
  polygons: [number, number];
  width: number;
  at: Point;
}

/** Two borders run side by side if they stay within a width of each other for this many widths. Others merely cross. */
const SIDE_BY_SIDE = 20;

/** The rings of all polygons. Edge v leaves vertex v. */
class Rings {
  readonly xy: number[] = [];
  readonly following: number[] = [];
  readonly preceding: number[] = [];
  readonly owners: number[] = [];
  readonly index: SegmentIndex;
  readonly holdersOf: (x: number, y: number) => number[];

  constructor(polygons: readonly Polygon[]) {
    for (const [owner, rings] of polygons.entries()) {
      for (const ring of rings) {
        const first = this.owners.length;
        ring.forEach(([x, y], i) => {
          this.xy.push(x, y);
          this.owners.push(owner);
          this.following.push(first + ((i + 1) % ring.length));
          this.preceding.push(first + ((i + ring.length - 1) % ring.length));
        });
      }
    }
    this.index = new SegmentIndex(
      this.xy,
      this.following.flatMap((to, from) => [from, to]),
    );
    this.holdersOf = polygonsAt(polygons);
  }

  /** The nearest edge of each other polygon within `reach` of a vertex. */
  edgesNear(v: number, reach: number): { edge: number; gap: number }[] {
    const at = pointAt(this.xy, v);
    const nearest = new Map<number, { edge: number; gap: number }>();
    for (const edge of this.index.within(...at, reach)) {
      const [owner, gap] = [this.owners[edge], this.index.distanceTo(edge, ...at)];
      if (owner !== this.owners[v] && gap < (nearest.get(owner)?.gap ?? Infinity)) nearest.set(owner, { edge, gap });
    }
    return [...nearest.values()];
  }

  /** Whether the ring of `v` runs along another polygon's border, going forward and going back. */
  runsAlong(v: number, other: number, width: number): boolean[] {
    return [this.following, this.preceding].map((steps) =>
      [0.5, 1].every((share) => {
        const at = this.walk(v, steps, share * SIDE_BY_SIDE * width);
        return at && this.index.within(...at, width).some((edge) => this.owners[edge] === other);
      }),
    );
  }

  /** What lies between a vertex and an edge: nothing, both of their polygons, or some other ground. */
  between(v: number, edge: number): Sliver['kind'] | undefined {
    const { xy, owners } = this;
    const [x, y] = pointBetween([...pointAt(xy, v), ...this.index.footOn(edge, ...pointAt(xy, v))], 0, 1, 0.5);
    // The way from a vertex to the next one of a shared border runs along that border.
    if (this.index.within(x, y, this.index.distanceTo(edge, x, y) / 4).length > 0) return undefined;
    const holders = this.holdersOf(x, y);
    if (holders.length === 0) return 'gap';
    return holders.includes(owners[v]) && holders.includes(owners[edge]) ? 'overlap' : undefined;
  }

  /** Whether one polygon's border passes through both a vertex and its foot on an edge: then it is simply thin there. */
  isNeck(v: number, edge: number, exact: number): boolean {
    const at = pointAt(this.xy, v);
    const [here, there] = [at, this.index.footOn(edge, ...at)].map((place) =>
      this.index.within(...place, exact).map((one) => this.owners[one]),
    );
    return here.some((owner) => there.includes(owner));
  }

  private walk(start: number, steps: number[], length: number): Point | undefined {
    let [v, left] = [start, length];
    do {
      const step = distance(this.xy, v, steps[v]);
      if (step > left) return pointBetween(this.xy, v, steps[v], left / step);
      [v, left] = [steps[v], left - step];
    } while (v !== start);
    return undefined;
  }
}

/** Keeps the widest sliver of each kind between each two polygons. */
function widest(slivers: Sliver[]): Sliver[] {
  const rising = slivers.toSorted((p, q) => p.width - q.width);
  return [...new Map(rising.map((one) => [`${one.kind} ${one.polygons}`, one])).values()].reverse();
}

function sliverAt({ xy, owners }: Rings, v: number, edge: number, width: number, kind: Sliver['kind']): Sliver {
  const [a, b] = [owners[v], owners[edge]];
  return { kind, polygons: [Math.min(a, b), Math.max(a, b)], width, at: pointAt(xy, v) };
}

/**
 * Makes borders that run within `snap` of each other pass through the same vertices. Those within `exact` count as
 * touching already. Borders that only cross or touch in a point stay as they are.
 */
export function healPolygons(
  polygons: Polygon[],
  snap: number,
  exact: number,
): { polygons: Polygon[]; healed: Sliver[] } {
  if (polygons.length < 2) return { polygons, healed: [] };
  const rings = new Rings(polygons);
  const { xy, owners, following, preceding } = rings;
  const places = owners.map((_, v) => pointAt(xy, v));
  const corners = new DisjointSets(owners.length);
  const stops = new Map<number, number[]>();
  const healed: Sliver[] = [];
  for (let v = 0; v < owners.length; v++) {
    for (const { edge, gap } of rings.edgesNear(v, Math.max(snap, exact))) {
      const [forward, back] = gap > exact ? rings.runsAlong(v, owners[edge], snap) : [];
      if (gap > exact && !forward && !back) continue;
      if (gap > Math.max(exact, snap / 100) && rings.isNeck(v, edge, exact)) continue;
      const [a, b] = [edge, following[edge]];
      const end = distance(xy, v, a) <= distance(xy, v, b) ? a : b;
      const isWithin = gap > exact && rings.holdersOf(...pointAt(xy, v)).includes(owners[edge]);
      const apart = distance(xy, v, end);
      // Corners that nearly meet become one. Along a finely drawn border, near vertices are simply neighbours.
      if (apart <= exact || (apart <= 2 * snap && apart < distance(xy, a, b) / 4)) {
        corners.join(v, end);
      } else {
        addTo(stops, edge, v);
        if (gap > exact && forward !== back)
          places[v] = trimmed(rings, v, forward ? preceding[v] : following[v], edge, snap);
        else if (isWithin) places[v] = rings.index.footOn(edge, ...places[v]);
      }
      if (gap > exact)
        healed.push(sliverAt(rings, v, edge, gap, rings.between(v, edge) ?? (isWithin ? 'overlap' : 'gap')));
    }
  }
  const firsts = new Map<number, Point>();
  for (let v = 0; v < owners.length; v++) {
    places[v] = firsts.get(corners.find(v)) ?? places[v];
    firsts.set(corners.find(v), places[v]);
  }

  let count = 0;
  const withStops = (): Point[] => {
    const v = count++;
    const along = (stop: number) => projection(xy, v, following[v], ...places[stop]);
    return [v, ...(stops.get(v) ?? []).sort((p, q) => along(p) - along(q))].map((stop) => places[stop]);
  };
  return {
    polygons: polygons.map((own) =>
      own.map((ring) => ring.flatMap(withStops).filter((at, i, all) => at !== all[i - 1])),
    ),
    healed: widest(healed),
  };
}

/** Where the side from `far` to `v` meets an edge if it is drawn out or cut back, so that this side stays in place. */
function trimmed({ xy, following, index }: Rings, v: number, far: number, edge: number, snap: number): Point {
  const [here, there] = [v, far].map((end) => orientAt(xy, edge, following[edge], end));
  const [x, y] = pointBetween(xy, v, far, here / (here - there));
  const isNear = norm(x - xy[2 * v], y - xy[2 * v + 1]) <= Math.min(4 * snap, distance(xy, v, far) / 2);
  return isNear && index.distanceTo(edge, x, y) < snap / 100 ? [x, y] : index.footOn(edge, ...pointAt(xy, v));
}

/** The gaps and overlaps from `least` to `most` wide that look like slips of the pen. */
export function findSlips(polygons: Polygon[], least: number, most: number): Sliver[] {
  if (polygons.length < 2) return [];
  const rings = new Rings(polygons);
  return widest(
    rings.owners.flatMap((_, v) =>
      rings.edgesNear(v, most).flatMap(({ edge, gap }) => {
        if (gap <= least || !rings.runsAlong(v, rings.owners[edge], 1.5 * gap).includes(true)) return [];
        const kind = rings.between(v, edge);
        return kind ? [sliverAt(rings, v, edge, gap, kind)] : [];
      }),
    ),
  );
}
