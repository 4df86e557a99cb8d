import type { Point3 } from '../../src/geometry/space.js';
import type { Attribute } from '../../src/mesh/attributes.js';
import { splitQuads } from '../../src/mesh/data.js';
import { pairHalfEdges } from '../../src/mesh/triangle/connect.js';
import { next, triangleOf } from '../../src/mesh/triangle/handles.js';
import type { Bends, Facets } from './bends.js';
import type { Faces } from './solid.js';

/** Where the values of a field stand. `cell` is a triangle or quad of the mesh, and `solid` a volume cell. */
export type Place = 'vertex' | 'cell' | 'line' | 'solid';

/** A place on a triangle, with the weights of its corners. */
export interface Hit {
  sheet: Sheet;
  triangle: number;
  weights: Point3;
}

/** Faces as the triangles that are drawn. */
export class Sheet {
  readonly origins: Int32Array;
  /** For each triangle, bit k tells that the side opposite corner k is no side of its face. */
  readonly diagonals: Uint8Array;
  /** What `origins` refers to: the mesh's vertices, or else points on its curved faces. */
  readonly points: Float64Array;
  private readonly facets?: Facets;

  /** Faces that have the same number in `polygons` are one. */
  constructor(
    readonly faces: Faces,
    points: Float64Array,
    { polygons, bends, parts = 1 }: { polygons?: Float64Array; bends?: Bends; parts?: number },
  ) {
    this.facets = bends?.facets(faces, parts);
    this.points = this.atPoints(points, 3);
    this.origins = this.facets?.origins ?? splitQuads({ ...faces, dimension: 3, coords: points });
    this.diagonals = this.facets?.diagonals ?? new Uint8Array(this.origins.length / 3);
    if (bends) return;
    for (let t = faces.triangles.length / 3; t < this.diagonals.length; t += 2) this.diagonals.set([2, 4], t);
    if (!polygons) return;
    for (const [h, twin] of pairHalfEdges(this.origins, points.length / 3).twins.entries()) {
      if (twin >= 0 && polygons[this.faceOf(triangleOf(h))] === polygons[this.faceOf(triangleOf(twin))])
        this.diagonals[triangleOf(h)] |= 1 << (next(next(h)) % 3);
    }
  }

  /** The values of a vertex field at a point that was picked. */
  valuesAt({ values, components: n, kind }: Omit<Attribute, 'name'>, { triangle, weights }: Hit): number[] {
    const first = 3 * triangle;
    const rows = [0, 1, 2].map(
      (i) =>
        this.facets?.valuesAt(this.origins[first + i], values, n, kind === 'label') ??
        values.subarray(n * this.origins[first + i], n * this.origins[first + i] + n),
    );
    if (kind === 'label') return [...rows[weights.indexOf(Math.max(...weights))]];
    return Array.from({ length: n }, (_, k) => weights.reduce((sum, weight, i) => sum + weight * rows[i][k], 0));
  }

  /** A vertex field at `points`. */
  atPoints<T extends ArrayLike<number>>(values: T, components: number, isLabel = false): T | Float64Array {
    return this.facets?.sample(values, components, isLabel) ?? values;
  }

  faceOf(drawn: number): number {
    const triangle = Math.floor(drawn / (this.facets?.parts ?? 1));
    const plain = this.faces.triangles.length / 3;
    return triangle < plain ? triangle : plain + ((triangle - plain) >> 1);
  }

  /** The row of a triangle in fields on cells or on volume cells, or −1. */
  rowOf(on: 'cell' | 'solid', triangle: number): number {
    const face = this.faceOf(triangle);
    return on === 'solid' ? (this.faces.cells?.[face] ?? -1) : (this.faces.tagged?.[face] ?? face);
  }

  /** Calls `visit` with the ends of each side of each face. */
  forEachSide(visit: (a: number, b: number) => void): void {
    const { triangles, quads } = this.faces;
    for (let h = 0; h < triangles.length; h++) visit(triangles[h], triangles[next(h)]);
    for (let h = 0; h < quads.length; h++) visit(quads[h], quads[(h & ~3) + ((h + 1) & 3)]);
  }

  /** The nearest triangle under a point of the picture, given the directions to the right, up, and toward the eye. */
  pick(at: Point3, axes: Point3[]): Hit | undefined {
    const { points, origins } = this;
    const [xs, ys, depths] = axes.map(([x, y, z]) => {
      const along = new Float64Array(points.length / 3);
      for (let v = 0; v < along.length; v++)
        along[v] = (points[3 * v] - at[0]) * x + (points[3 * v + 1] - at[1]) * y + (points[3 * v + 2] - at[2]) * z;
      return along;
    });
    let hit: Hit | undefined;
    let nearest = -Infinity;
    for (let h = 0; h < origins.length; h += 3) {
      const a = origins[h];
      const b = origins[h + 1];
      const c = origins[h + 2];
      const wa = xs[b] * ys[c] - xs[c] * ys[b];
      const wb = xs[c] * ys[a] - xs[a] * ys[c];
      const wc = xs[a] * ys[b] - xs[b] * ys[a];
      if (wa * wb < 0 || wb * wc < 0 || wc * wa < 0) continue;
      const sum = wa + wb + wc;
      const depth = (wa * depths[a] + wb * depths[b] + wc * depths[c]) / sum;
      if (depth > nearest)
        [nearest, hit] = [depth, { sheet: this, triangle: h / 3, weights: [wa / sum, wb / sum, wc / sum] }];
    }
    return hit;
  }
}
