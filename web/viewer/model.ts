import { DEGREE } from '../../src/geometry/plane.js';
import { type Box3, boundingBox3, cosineAt, type Point3, point3At } from '../../src/geometry/space.js';
import { cellOfSplit, flattened, type MeshData, splitQuads } from '../../src/mesh/data.js';

/** A place on a triangle, with the weights of its corners. */
export interface Hit {
  triangle: number;
  weights: Point3;
}

/** One mesh, with what the viewer works out from it. */
export class Model {
  readonly data: MeshData;
  /** Three per vertex, also in the plane. */
  readonly points: Float64Array;
  readonly origins: Int32Array;
  readonly box: Box3;
  /** The least angle of each cell, in degrees. */
  readonly angles: Float64Array;

  constructor(given: MeshData) {
    this.data = flattened(given);
    const { coords, dimension, regions, triangles, quads } = this.data;
    this.points = dimension === 3 ? coords : new Float64Array(1.5 * coords.length);
    for (let i = 0; dimension === 2 && i < coords.length; i++) this.points[i + (i >> 1)] = coords[i];
    this.origins = splitQuads(this.data);
    this.box = boundingBox3(this.points);
    this.angles = new Float64Array(regions.length);
    let cell = 0;
    for (const [list, n] of [
      [triangles, 3],
      [quads, 4],
    ] as const) {
      for (let at = 0; at < list.length; at += n) {
        let cosine = -1;
        for (let k = 0; k < n; k++)
          cosine = Math.max(
            cosine,
            cosineAt(this.points, list[at + k], list[at + ((k + 1) % n)], list[at + ((k + n - 1) % n)]),
          );
        this.angles[cell++] = Math.acos(cosine) / DEGREE;
      }
    }
  }

  get isPlanar(): boolean {
    return this.data.dimension === 2;
  }

  cellOf(triangle: number): number {
    return cellOfSplit(this.data, triangle);
  }

  cornersOf(cell: number): Point3[] {
    const { triangles, quads } = this.data;
    const quad = 4 * (cell - triangles.length / 3);
    return Array.from(quad < 0 ? triangles.subarray(3 * cell, 3 * cell + 3) : quads.subarray(quad, quad + 4), (v) =>
      point3At(this.points, v),
    );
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
      if (depth > nearest) [nearest, hit] = [depth, { triangle: h / 3, weights: [wa / sum, wb / sum, wc / sum] }];
    }
    return hit;
  }
}
