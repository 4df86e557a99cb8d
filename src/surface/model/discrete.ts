import { boundingBox3, copyRow, cosineAt, diagonalOfBox, dotRows, normalAt, normalise } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { type HalfEdge, NONE, next, previous, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import { Finder } from './finder.js';
import type { PatchLayout } from './layout.js';
import type { PatchSide, Surface } from './surface.js';

/** Moves a point of triangle `t`, or of its line edge `line`, to the smooth surface that the mesh stands for. */
export type Snap = (point: Float64Array, t: Triangle, line: HalfEdge) => void;

/** A triangle mesh as a surface, with normals that are smooth within each patch. A hint is a triangle. */
export class DiscreteSurface implements Surface {
  readonly finder: Finder;
  readonly leastRadius: number;
  /** Per half-edge, the normal at its origin on the side of its triangle. */
  readonly cornerNormals: Float64Array;

  constructor(
    protected readonly layout: PatchLayout,
    private readonly snap?: Snap,
  ) {
    this.finder = new Finder(layout.mesh, layout.normals);
    // Across a sliver the normal can turn far faster than the shape does.
    this.leastRadius = 0.005 * diagonalOfBox(boundingBox3(this.finder.coords));
    this.cornerNormals = cornerNormals(layout);
  }

  /** The triangle of a patch nearest to a point, on the same sheet as `hint`. Leaves the foot in `finder`. */
  locate(patch: number, point: Float64Array, hint: Triangle): Triangle {
    const { finder } = this;
    const { regions } = finder.mesh;
    const t = finder.walk(point, 0, regions[hint] === patch ? hint : regions.indexOf(patch), false);
    if (!finder.isBlocked && regions[hint] === patch) return t;
    // A hole may lie between. The far side of a thin wall faces the other way.
    const isLost = regions[hint] !== patch;
    return finder.search(
      point,
      0,
      t,
      (other) => regions[other] === patch && (isLost || dotRows(finder.normals, other, finder.normals, hint) > 0),
    );
  }

  project(patch: number, point: Float64Array, normal: Float64Array, hint: Triangle): Triangle {
    const t = this.locate(patch, point, hint);
    const { coords, origins, foot } = this.finder;
    const normals = this.cornerNormals;
    for (let k = 0; k < 3; k++) {
      const base = coords[3 * origins[3 * t] + k];
      point[k] =
        base +
        foot[1] * (coords[3 * origins[3 * t + 1] + k] - base) +
        foot[2] * (coords[3 * origins[3 * t + 2] + k] - base);
      normal[k] =
        (1 - foot[1] - foot[2]) * normals[9 * t + k] +
        foot[1] * normals[9 * t + 3 + k] +
        foot[2] * normals[9 * t + 6 + k];
    }
    normalise(normal);
    this.snap?.(point, t, NONE);
    return t;
  }

  projectOnCurve(curve: number, point: Float64Array, from: number, to: number): number {
    const { vertices, edges } = this.layout.curves[curve];
    const { coords, foot } = this.finder;
    const [low, high] = Number.isNaN(from + to) ? [0, edges.length] : [Math.min(from, to), Math.max(from, to)];
    let [least, nearest, fraction] = [Infinity, 0, 0];
    for (let i = Math.min(Math.floor(low), edges.length - 1); i <= high && i < edges.length; i++) {
      footOnTriangle(coords, vertices[i], vertices[i + 1], vertices[i + 1], point, 0, foot);
      if (foot[0] < least) [least, nearest, fraction] = [foot[0], i, foot[1] + foot[2]];
    }
    for (let k = 0; k < 3; k++) {
      const base = coords[3 * vertices[nearest] + k];
      point[k] = base + fraction * (coords[3 * vertices[nearest + 1] + k] - base);
    }
    this.snap?.(point, triangleOf(edges[nearest]), edges[nearest]);
    return nearest + fraction;
  }

  sidesOnCurve(curve: number, place: number): PatchSide[] {
    const { mesh } = this.layout;
    const { vertices, edges } = this.layout.curves[curve];
    const i = Math.min(Math.floor(place), edges.length - 1);
    return [edges[i], mesh.twins[edges[i]]]
      .filter((h) => h !== NONE)
      .map((h) => {
        const fraction = mesh.origins[h] === vertices[i] ? place - i : 1 - (place - i);
        const normal = new Float64Array(3);
        for (let k = 0; k < 3; k++)
          normal[k] = (1 - fraction) * this.cornerNormals[3 * h + k] + fraction * this.cornerNormals[3 * next(h) + k];
        normalise(normal);
        return { patch: mesh.regions[triangleOf(h)], normal, hint: triangleOf(h) };
      });
  }

  normalAtCorner(h: HalfEdge, normal: Float64Array): void {
    copyRow(this.cornerNormals, h, normal, 0);
  }
}

/** Per half-edge, the mean normal of the triangles at its origin up to the next lines. By area, so a plane stays flat beside a fillet. */
function cornerNormals({ mesh, tips, normals }: PatchLayout): Float64Array {
  const { coords, origins, twins, triangleSlots } = mesh;
  const table = new Float64Array(9 * triangleSlots);
  const sum = new Float64Array(3);
  const areas = new Float64Array(triangleSlots).map((_, t) =>
    normalAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], sum),
  );
  const done = new Uint8Array(3 * triangleSlots);
  const following = (h: HalfEdge, first: HalfEdge) =>
    mesh.isLine(previous(h)) || twins[previous(h)] === first ? NONE : twins[previous(h)];
  for (const fromLines of [true, false]) {
    for (let first = 0; first < done.length; first++) {
      if (done[first] || mesh.isLine(first) !== fromLines) continue;
      sum[0] = sum[1] = sum[2] = 0;
      for (let h = first; h !== NONE; h = following(h, first)) {
        const weight = areas[triangleOf(h)] * Math.sqrt(1 - cosineAt(coords, origins[h], mesh.target(h), mesh.apex(h)));
        for (let k = 0; k < 3; k++) sum[k] += weight * normals[3 * triangleOf(h) + k];
      }
      normalise(sum);
      const isTip = tips.size > 0 && tips.has(origins[first]);
      for (let h = first; h !== NONE; h = following(h, first)) {
        done[h] = 1;
        copyRow(isTip ? normals : sum, isTip ? triangleOf(h) : 0, table, h);
      }
    }
  }
  return table;
}
