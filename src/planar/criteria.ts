import { sin, tan } from '../geometry/elementary.js';
import { DEGREE, placeOfLeast, UNIT_AREA } from '../geometry/plane.js';
import type { HalfEdge, Triangle } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The edge length wanted at a point. */
export type SizeFunction = (x: number, y: number) => number;

/** What a refined mesh must meet. */
export interface Bounds {
  /** In degrees. */
  minAngle?: number;
  /** Indexed by region. */
  maxAreas?: readonly number[];
  size?: SizeFunction;
  /** Whether `size` is below a length at a point, where that is quicker to tell than the size is. */
  isBelow?: (x: number, y: number, length: number) => boolean;
  conform?: 'delaunay' | 'gabriel';
}

export const SKINNY = 1;
export const LARGE = 2;

/** Judges triangles against the bounds, and chooses the point that mends one. */
export class Criteria {
  /** Of the triangle judged last. */
  shortest: HalfEdge = 0;
  shortestSquared = 0.5;
  private readonly squares = new Float64Array(3);
  /** The result of `choosePoint`. */
  x = 0.5;
  y = 0.5;
  readonly minAngle: number;
  private readonly sineSquared: number;
  private readonly offCentre: number;
  private readonly maxAreas: Float64Array;
  private readonly size: SizeFunction | undefined;
  private readonly isBelow: Bounds['isBelow'];

  constructor(
    private readonly mesh: Mesh,
    { minAngle = 0, maxAreas = [Infinity], size, isBelow }: Bounds,
  ) {
    // The margin keeps the bound true however a reader rounds the angle.
    this.minAngle = minAngle * DEGREE * (1 + 1e-9);
    this.sineSquared = sin(this.minAngle) ** 2;
    this.offCentre = 0.49 / tan(this.minAngle / 2);
    this.maxAreas = Float64Array.from(maxAreas);
    this.size = size;
    this.isBelow = isBelow ?? (size && ((x, y, length) => size(x, y) < length));
  }

  /** The edge length to aim at near a point of a region. */
  targetLength(x: number, y: number, region: number): number {
    const byArea = Math.sqrt((0.92 / UNIT_AREA) * this.maxAreas[region]);
    return this.size ? Math.min(byArea, this.size(x, y)) : byArea;
  }

  /** SKINNY, LARGE, both or 0. A triangle is large if its circumcircle could hold an edge of √2 × size. */
  judge(t: Triangle): number {
    const { coords, origins } = this.mesh;
    const h = 3 * t;
    const a = 2 * origins[h];
    const b = 2 * origins[h + 1];
    const c = 2 * origins[h + 2];
    const abx = coords[b] - coords[a];
    const aby = coords[b + 1] - coords[a + 1];
    const acx = coords[c] - coords[a];
    const acy = coords[c + 1] - coords[a + 1];
    const ab = abx * abx + aby * aby;
    const ca = acx * acx + acy * acy;
    const bc = (acx - abx) * (acx - abx) + (acy - aby) * (acy - aby);
    const { squares } = this;
    squares[0] = ab;
    squares[1] = bc;
    squares[2] = ca;
    const side = placeOfLeast(ab, bc, ca);
    const least = squares[side];
    this.shortest = h + side;
    this.shortestSquared = least;
    const twiceArea = abx * acy - aby * acx;
    const skinny = SKINNY * +(least * twiceArea * twiceArea < this.sineSquared * ab * bc * ca);
    const verdict = skinny | (LARGE * +(twiceArea > 2 * this.maxAreas[this.mesh.regions[t]]));
    if (this.isBelow === undefined || verdict & LARGE) return verdict;
    // A flat triangle has a huge circle whatever its size, so there the longest edge counts.
    const longest = Math.max(ab, bc, ca);
    const span = Math.min((ab * bc * ca) / (twiceArea * twiceArea), (4 / 3) * longest) / 2;
    const isLarge = this.isBelow(coords[a] + (abx + acx) / 3, coords[a + 1] + (aby + acy) / 3, Math.sqrt(span));
    return isLarge ? skinny | LARGE : skinny;
  }

  /**
   * Sets x and y to a point on the bisector of the shortest edge of the triangle judged last: the circumcentre,
   * or nearer if that gives the edge a triangle of just the least angle (Üngör's off-centre) or of the right size.
   */
  choosePoint(region: number): void {
    const { mesh, shortest, shortestSquared } = this;
    const { coords } = mesh;
    const p = 2 * mesh.origins[shortest];
    const q = 2 * mesh.target(shortest);
    const r = 2 * mesh.apex(shortest);
    const dx = coords[q] - coords[p];
    const dy = coords[q + 1] - coords[p + 1];
    const rx = coords[r] - coords[p];
    const ry = coords[r + 1] - coords[p + 1];
    // Heights above the edge are in units of its length.
    let height = (rx * (rx - dx) + ry * (ry - dy)) / (2 * Math.abs(dx * ry - dy * rx));
    if (!(height < this.offCentre)) height = this.offCentre;
    // The size is asked for inside the triangle, since outside the domain it may not be defined.
    const toApex = this.size ? 0.5 * Math.sqrt(shortestSquared / (rx * rx + ry * ry)) : 0;
    const x = coords[p] + dx / 2 + toApex * (rx - dx / 2);
    const target = this.targetLength(x, coords[p + 1] + dy / 2 + toApex * (ry - dy / 2), region);
    const ratioSquared = (target * target) / shortestSquared;
    if (ratioSquared > 0.5) {
      const byArea = (1.96 * this.maxAreas[region]) / shortestSquared;
      height = Math.min(height, Math.sqrt(ratioSquared - 0.25), byArea);
    }
    this.x = coords[p] + (dx / 2 - height * dy);
    this.y = coords[p + 1] + (dy / 2 + height * dx);
  }
}
