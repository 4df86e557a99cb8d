import { boundingBox3, copyRow, diagonalOfBox, dotRows, normalise } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import {
  type HalfEdge,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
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
    const a = 3 * origins[3 * t];
    const b = 3 * origins[3 * t + 1];
    const c = 3 * origins[3 * t + 2];
    const wb = foot[1];
    const wc = foot[2];
    for (let k = 0; k < 3; k++) {
      const base = coords[a + k];
      point[k] = base + wb * (coords[b + k] - base) + wc * (coords[c + k] - base);
      normal[k] = (1 - wb - wc) * normals[9 * t + k] + wb * normals[9 * t + 3 + k] + wc * normals[9 * t + 6 + k];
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
function cornerNormals(layout: PatchLayout): Float64Array {
  const { mesh } = layout;
  const fans = new Fans(layout);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isLine(h)) fans.add(h);
  for (let v = 0; v < mesh.vertexSlots; v++) if (!fans.isDone[v]) fans.add(mesh.outgoing[v]);
  return fans.table;
}

/** The triangles round a vertex, from a half-edge up to the next line or once round. */
class Fans {
  readonly table: Float64Array;
  readonly isDone: Uint8Array;
  private readonly sum = new Float64Array(3);

  constructor(private readonly layout: PatchLayout) {
    this.table = new Float64Array(9 * layout.mesh.triangleSlots);
    this.isDone = new Uint8Array(layout.mesh.vertexSlots);
  }

  add(first: HalfEdge): void {
    const { sum, table } = this;
    const { mesh, tips, normals } = this.layout;
    const v = mesh.origins[first];
    this.isDone[v] = 1;
    sum[0] = sum[1] = sum[2] = 0;
    for (let h = first; h !== NONE; h = this.following(h, first)) this.addCorner(v, mesh.target(h), mesh.apex(h));
    normalise(sum);
    const isTip = tips.has(v);
    for (let h = first; h !== NONE; h = this.following(h, first))
      copyRow(isTip ? normals : sum, isTip ? triangleOf(h) : 0, table, h);
  }

  private following(h: HalfEdge, first: HalfEdge): HalfEdge {
    const { mesh } = this.layout;
    return mesh.isLine(previous(h)) ? NONE : mesh.nextAround(h, first);
  }

  private addCorner(v: Vertex, p: Vertex, q: Vertex): void {
    const { sum } = this;
    const { coords } = this.layout.mesh;
    const ux = coords[3 * p] - coords[3 * v];
    const uy = coords[3 * p + 1] - coords[3 * v + 1];
    const uz = coords[3 * p + 2] - coords[3 * v + 2];
    const vx = coords[3 * q] - coords[3 * v];
    const vy = coords[3 * q + 1] - coords[3 * v + 1];
    const vz = coords[3 * q + 2] - coords[3 * v + 2];
    const lengths = Math.sqrt((ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz));
    const weight = Math.sqrt(Math.max(0, 1 - (ux * vx + uy * vy + uz * vz) / lengths)) || 0;
    sum[0] += weight * (uy * vz - uz * vy);
    sum[1] += weight * (uz * vx - ux * vz);
    sum[2] += weight * (ux * vy - uy * vx);
  }
}
