import { Projector } from '../../geometry/exact/project.js';
import type { ExactGeometry } from '../../geometry/exact/shapes.js';
import { copyRow, dotRows, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { cornerMean } from '../../mesh/fields.js';
import { type HalfEdge, NONE, next, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import { DiscreteSurface } from './discrete.js';
import type { PatchLayout } from './layout.js';
import type { Sources } from './sources.js';

/** How far into a triangle the normal of its corner is taken. */
const NEAR_CORNER = 1e-3;
/** As a fraction of the deflection. A narrower gap would take over a hundred times the cells. */
const LEAST_CLEARANCE = 0.01;

/** The exact faces and edges of a CAD model. Its triangles say where a face ends, and where on it to begin a search. */
export class CadSurface extends DiscreteSurface {
  private readonly projector: Projector;
  /** Per face: the least u and v, and the greatest. */
  private readonly bounds: Float64Array[];
  /** Per patch: 1 or −1, to turn the normal of its surface outward. */
  private readonly signs: Float64Array;
  /** The point that is asked for, and its foot on the triangles. */
  private readonly points = new Float64Array(6);
  private readonly trial = new Float64Array(3);
  private readonly exactNormal = new Float64Array(3);
  private readonly uv = new Float64Array(2);

  constructor(
    layout: PatchLayout,
    private readonly exact: ExactGeometry,
    private readonly sources: Sources,
    private readonly deviation: number,
  ) {
    super(layout);
    this.projector = new Projector(1e-3 * deviation);
    this.bounds = exact.surfaces.map(() => Float64Array.of(Infinity, Infinity, -Infinity, -Infinity));
    for (let i = 0; i < exact.parameters.length; i++) {
      const bounds = this.bounds[sources.data.regions[Math.floor(i / 6)] - 1];
      bounds[i % 2] = Math.min(bounds[i % 2], exact.parameters[i]);
      bounds[2 + (i % 2)] = Math.max(bounds[2 + (i % 2)], exact.parameters[i]);
    }
    this.signs = new Float64Array(layout.regions.length);
    this.setCornerNormals();
    this.putCurvesOnFaces();
  }

  override project(patch: number, point: Float64Array, normal: Float64Array, hint: Triangle): Triangle {
    const { points, trial, exactNormal } = this;
    copyRow(point, 0, points, 0);
    const t = super.project(patch, point, normal, hint);
    if (this.endsAtTip(t)) return t;
    copyRow(point, 0, points, 1);
    // Past the edge of the face, the foot of the point itself would lie on the surface but not on the face.
    const reach = this.finder.isBlocked
      ? 1.5 * this.deviation + 0.3 * Math.sqrt(squaredDistanceAt(points, 0, 1))
      : Infinity;
    for (let from = 0; from < 2; from++) {
      copyRow(points, from, trial, 0);
      if (!this.ontoFace(t, trial, points, 1)) return t;
      let squared = 0;
      for (let k = 0; k < 3; k++) squared += (trial[k] - point[k]) * (trial[k] - point[k]);
      if (squared <= reach * reach && dotRows(exactNormal, 0, exactNormal, 0) > 0) break;
    }
    copyRow(trial, 0, point, 0);
    if (dotRows(exactNormal, 0, exactNormal, 0) > 0)
      for (let k = 0; k < 3; k++) normal[k] = this.signs[patch] * exactNormal[k];
    return t;
  }

  override projectOnCurve(curve: number, point: Float64Array, from: number, to: number): number {
    const { points, trial } = this;
    const { sideCurves, sideRanges, curves } = this.exact;
    copyRow(point, 0, points, 0);
    const place = super.projectOnCurve(curve, point, from, to);
    const { edges } = this.layout.curves[curve];
    const t = triangleOf(edges[Math.min(Math.floor(place), edges.length - 1)]);
    const { coords, triangles } = this.sources.data;
    let [side, least, fraction] = [NONE, this.deviation ** 2, 0];
    for (let h = 3 * this.sources.given[t], k = 0; k < 3; h++, k++) {
      if (sideCurves[h] === NONE) continue;
      footOnTriangle(coords, triangles[h], triangles[next(h)], triangles[next(h)], point, 0, trial);
      if (trial[0] <= least) [side, least, fraction] = [h, trial[0], trial[1] + trial[2]];
    }
    if (side !== NONE) {
      const [start, end] = [sideRanges[2 * side], sideRanges[2 * side + 1]];
      copyRow(points, 0, point, 0);
      const guess = start + fraction * (end - start);
      this.projector.ontoCurve(curves[sideCurves[side]], point, guess, Math.min(start, end), Math.max(start, end));
    }
    // The edges of a model may lie off its faces by its own tolerance.
    this.ontoFaceNearby(t, point);
    return place;
  }

  private ontoFaceNearby(t: Triangle, point: Float64Array): void {
    const { points } = this;
    copyRow(point, 0, points, 0);
    copyRow(point, 0, points, 1);
    if (this.ontoFace(t, points, points, 1) && squaredDistanceAt(points, 0, 1) < this.deviation ** 2)
      copyRow(points, 0, point, 0);
  }

  /** The copies of a vertex on a junction must stay in one place, so those are left where they are. */
  private putCurvesOnFaces(): void {
    const { mesh, curves } = this.layout;
    const shared = new Set(curves.flatMap(({ isJunction, vertices }) => (isJunction ? vertices : [])));
    for (const v of new Set(curves.flatMap(({ vertices }) => vertices)))
      if (!shared.has(v)) this.ontoFaceNearby(triangleOf(mesh.outgoing[v]), mesh.coords.subarray(3 * v, 3 * v + 3));
  }

  /** Whether the foot that was just found on `t` is the tip of a cone, beyond which its surface goes on. */
  private endsAtTip(t: Triangle): boolean {
    const { foot, origins } = this.finder;
    const corner = foot[1] === 1 ? 1 : foot[2] === 1 ? 2 : foot[1] + foot[2] === 0 ? 0 : NONE;
    return corner !== NONE && this.layout.tips.has(origins[3 * t + corner]);
  }

  /** Whether two patches lie on each other near a point, so that no mesh of them could keep them apart. */
  coincide(patches: number[], hints: Triangle[], at: ArrayLike<number>): boolean {
    const [points, normal] = [Float64Array.of(at[0], at[1], at[2], 0, 0, 0), new Float64Array(3)];
    this.project(patches[0], points, normal, hints[0]);
    copyRow(points, 0, points, 1);
    this.project(patches[1], points, normal, hints[1]);
    return patches[0] !== patches[1] && squaredDistanceAt(points, 0, 1) < (LEAST_CLEARANCE * this.deviation) ** 2;
  }

  /** Projects `point` onto the face of `t`, from row i of `starts`, and sets `exactNormal`. False if the face has no surface. */
  private ontoFace(t: Triangle, point: Float64Array, starts: Float64Array, i: number): boolean {
    const face = this.layout.regions[this.layout.mesh.regions[t]] - 1;
    const surface = this.exact.surfaces[face];
    if (!surface) return false;
    if (surface.kind !== 'plane' && surface.kind !== 'cone' && surface.kind !== 'torus')
      this.sources.pairAt(this.exact.parameters, t, starts, i, this.uv);
    this.projector.ontoSurface(surface, point, this.exactNormal, this.uv, this.bounds[face]);
    return true;
  }

  /** Where a surface has no normal, as at a pole, that of the triangles stays. */
  private setCornerNormals(): void {
    const { cornerNormals, exactNormal, trial, signs } = this;
    const { mesh, corners, tips } = this.layout;
    const { coords, origins, regions, triangleSlots } = mesh;
    const found = new Float64Array(cornerNormals.length);
    for (let h: HalfEdge = 0; h < 3 * triangleSlots; h++) {
      const t = triangleOf(h);
      copyRow(coords, origins[h], trial, 0);
      // At a corner, the normal may depend on the side that it is reached from.
      if (corners[origins[h]])
        for (let k = 0; k < 3; k++) trial[k] += NEAR_CORNER * (cornerMean(mesh, t, coords, 3, k) - trial[k]);
      if (!this.ontoFace(t, trial, trial, 0)) continue;
      copyRow(exactNormal, 0, found, h);
      const area = normalAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], trial);
      signs[regions[t]] += area * dotRows(trial, 0, exactNormal, 0);
    }
    for (let patch = 0; patch < signs.length; patch++) signs[patch] = signs[patch] < 0 ? -1 : 1;
    for (let h = 0; h < 3 * triangleSlots; h++) {
      if (dotRows(found, h, found, h) === 0) continue;
      for (let k = 0; k < 3; k++) cornerNormals[3 * h + k] = signs[regions[triangleOf(h)]] * found[3 * h + k];
      if (corners[origins[h]] && !mesh.isLine(h) && dotRows(found, h, found, next(mesh.twins[h])) < 0.9999)
        tips.add(origins[h]);
    }
  }
}
