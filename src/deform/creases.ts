import { canCollapse, canFlip, collapseEdge, flipEdge } from '../mesh/triangle/edits.js';
import { type HalfEdge, NONE, type Triangle, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { neighboursOf, spokesOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import { DIRE, isSound, type Patch, qualityOf } from './patch.js';
import { type Samples, SMOOTH_FIT } from './samples.js';

/** A collapse of the shortest edge may leave this share of the quality, as it makes room for further edits. */
const WORSE = 0.6;

interface Option extends Patch {
  score: number;
  apply(): void;
}

/** Flips and collapses edges where the surface folds too sharply for `MeshMaintenance`. */
export class CreaseMender {
  private readonly facet = new Facet();
  private readonly pending: Triangle[] = [];

  constructor(private readonly samples: Samples) {}

  /** Mends the triangles below the wanted angle. */
  mendAngles(): void {
    const { samples, pending, facet } = this;
    const { mesh } = samples;
    const isPoor = (t: Triangle) => mesh.hasTriangle(t) && samples.measure(t, facet).quality < samples.wanted;
    for (let t = 0; t < mesh.triangleSlots; t++) if (isPoor(t)) pending.push(t);
    // Each edit removes a vertex or raises a least angle, so this ends.
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) if (isPoor(t)) this.replace(t, false);
  }

  /** Replaces the crossing triangles that lie at a crease by sound ones. Returns whether any was. */
  uncross(triangles: Triangle[]): boolean {
    const { samples, facet } = this;
    const { mesh } = samples;
    const corners = (t: Triangle) => `${mesh.origins.subarray(3 * t, 3 * t + 3)}`;
    const before = triangles.map(corners);
    const isWhole = (i: number) => corners(triangles[i]) === before[i];
    const isRough = (t: Triangle) => samples.measure(t, facet).fit(samples.normals) < SMOOTH_FIT;
    const replaced = triangles.filter(
      (t, i) => isWhole(i) && isWhole(i ^ 1) && (isRough(t) || isRough(triangles[i ^ 1])) && this.replace(t, true),
    );
    this.mendAngles();
    return replaced.length > 0;
  }

  private replace(t: Triangle, isForced: boolean): boolean {
    const { samples, facet } = this;
    const { mesh } = samples;
    const { ab, bc, ca, quality } = samples.measure(t, facet);
    const isUrgent = quality < 0.8 * samples.wanted;
    const worstOf = (triangles: Triangle[]) => Math.min(...triangles.map((one) => samples.measure(one, facet).quality));
    const options: Option[] = [];
    const offer = (patch: Patch, floor: number, bonus: number, apply: () => void) => {
      const score = qualityOf(samples, patch);
      if (score > (isForced ? 0 : floor)) options.push({ ...patch, score: bonus * score, apply });
    };
    for (const [k, length] of [ab, bc, ca].entries()) {
      const h = 3 * t + k;
      const twin = mesh.twins[h];
      if (twin === NONE) continue;
      const [a, b, c, d] = [mesh.origins[h], mesh.target(h), mesh.apex(h), mesh.apex(twin)];
      const pair = [t, triangleOf(twin)];
      // A flip keeps the vertices, and so the shape.
      if (!samples.isKept(h) && canFlip(mesh, h))
        offer(
          {
            removed: pair,
            added: [
              [a, d, c],
              [b, c, d],
            ],
          },
          1.001 * worstOf(pair),
          1.5,
          () => this.flip(h),
        );
      // Two triangles back to back span a valley like a web. They go when their tips become one.
      for (const half of isUrgent && this.isWeb(h) ? [h, twin] : []) {
        const [v, w] = [mesh.apex(half), mesh.apex(mesh.twins[half])];
        const spokes = spokesOf(mesh, v).filter((g) => triangleOf(g) !== triangleOf(half));
        const added = spokes.map((g) => [w, mesh.target(g), mesh.apex(g)]);
        offer({ removed: [...pair, ...spokes.map(triangleOf)], added }, quality, 1, () => {
          this.flip(h);
          this.collapse(mesh.findEdge(v, w));
        });
      }
      for (const half of canCollapse(mesh, h) ? [h, twin] : []) {
        const [v, w] = [mesh.origins[half], mesh.target(half)];
        if (samples.isPinned(v)) continue;
        const spokes = spokesOf(mesh, v);
        const added = spokes
          .map((g) => [w, mesh.target(g), mesh.apex(g)])
          .filter((corners) => corners.lastIndexOf(w) === 0);
        if (added.some(([, far]) => samples.gap(w, far) > Math.max(samples.longest, samples.gap(v, far)))) continue;
        const floor = isUrgent && length === Math.min(ab, bc, ca) ? WORSE * quality : quality;
        offer({ removed: spokes.map(triangleOf), added }, floor, 1, () => this.collapse(half));
      }
    }
    options.sort((p, q) => q.score - p.score);
    const isDire = quality < DIRE * samples.wanted;
    const best =
      options.find((option) => isSound(samples, option)) ??
      options.find((option) => isDire && isSound(samples, option, true));
    best?.apply();
    return best !== undefined;
  }

  /** Whether the tips of the two triangles at `h` are near each other, and can be joined. */
  private isWeb(h: HalfEdge): boolean {
    const { samples } = this;
    const { mesh } = samples;
    const [a, b, c, d] = [mesh.origins[h], mesh.target(h), mesh.apex(h), mesh.apex(mesh.twins[h])];
    if (samples.gap(c, d) > samples.gap(a, b) / 2 || !canFlip(mesh, h)) return false;
    if ([a, b, c, d].some((v) => samples.isPinned(v))) return false;
    const [ofA, ofB, ofC, ofD] = [a, b, c, d].map((v) => neighboursOf(mesh, v));
    return ofA.length > 4 && ofB.length > 4 && ofC.filter((v) => ofD.includes(v)).length === 2;
  }

  private flip(h: HalfEdge): void {
    const { samples } = this;
    const diagonal = flipEdge(samples.mesh, h);
    samples.flips++;
    this.review(samples.mesh.origins[diagonal]);
    this.review(samples.mesh.target(diagonal));
  }

  private collapse(h: HalfEdge): void {
    const { samples } = this;
    const { mesh } = samples;
    const [v, w] = [mesh.origins[h], mesh.target(h)];
    collapseEdge(mesh, h);
    mesh.reclaimVertex(v);
    samples.homes[v] = w;
    samples.deletions++;
    this.review(w);
  }

  private review(v: Vertex): void {
    this.pending.push(...spokesOf(this.samples.mesh, v).map(triangleOf));
  }
}
