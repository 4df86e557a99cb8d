// Restores the quality of the cells beside an interface, with the edits of the remeshing engine.

import { sin } from '../../geometry/elementary.js';
import { DEGREE, distance, pointAt } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { checkpoint } from '../../job.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { type HalfEdge, NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { neighboursOf, spokesOf } from '../../mesh/triangle/one-ring.js';
import { TriangleEdits } from '../../remesh/triangle/edits.js';
import { Features } from '../../remesh/triangle/features.js';
import type { Space } from '../../remesh/triangle/space.js';
import { resolutionOf } from '../subdivide.js';
import { leastSine, leastSineOf, lengthOf } from '../triangles.js';
import type { Mending } from './mending.js';
import { refineSkinny } from './refine-skinny.js';

/** Below this angle, flips and moves are tried. */
const FAIR_SINE = sin(35 * DEGREE);
const MOST_ROUNDS = 12;
/** In a round. The hub of a fan in a hairline gap would else be tried for each of its thousands of cells. */
const MOST_MOVES = 16;

/** The plane, in which a triangle is as good as its least angle. */
function angleSpace(mesh: Mesh): Space {
  const length = (a: Vertex, b: Vertex) => distance(mesh.coords, a, b);
  return {
    length,
    lengthFrom: length,
    quality: (a, b, c) => leastSine(mesh.coords, a, b, c) / sin(60 * DEGREE),
    area: (a, b, c) => orientAt(mesh.coords, a, b, c) / 2,
    project: () => undefined,
  };
}

/** The vertices on a level set are only samples of it, so one may go although the line bends there. */
class SampledFeatures extends Features {
  isSample: (h: HalfEdge) => boolean = () => false;

  override canRemove(v: Vertex, h: HalfEdge): boolean {
    return super.canRemove(v, h) || (this.isSample(h) && !this.isPinned(v) && this.bend(v) < Infinity);
  }
}

/** Works in place and leaves gaps. Returns the corners that are too sharp to mend. */
export function mend(mending: Mending): Vertex[] {
  const { mesh, levelSet, job } = mending;
  const features = new SampledFeatures(mesh, resolutionOf(mesh) / 16, {});
  if (!levelSet.polylines) features.isSample = mending.isInterface;
  const edits = new TriangleEdits(mesh, angleSpace(mesh), features);
  checkpoint(job, 'snapping', mesh.triangleCount);
  // The nearest first, so that a vertex merges into the crossing that it is closest to.
  for (const fraction of [1 / 64, 1 / 8, 1 / 2, 1]) snapShortEdges(mending, edits, fraction * mending.snap);
  improve(mending, edits);
  snapShortEdges(mending, edits, mending.snap);
  improve(mending, edits);
  const sharp = refineSkinny(mending, features);
  improve(mending, edits);
  features.release();
  return sharp;
}

function activeTriangles({ mesh, active }: Mending): Set<Triangle> {
  const found = new Set<Triangle>();
  for (const v of active) for (const h of spokesOf(mesh, v)) found.add(triangleOf(h));
  return found;
}

function snapShortEdges({ mesh, background, active }: Mending, edits: TriangleEdits, fraction: number): void {
  for (let round = 0, busy = true; busy && round < MOST_ROUNDS; round++) {
    busy = false;
    const short: { a: Vertex; b: Vertex; length: number; longest: number }[] = [];
    for (const a of active) {
      const { shortest, longest } = background.at(...pointAt(mesh.coords, a));
      for (const b of neighboursOf(mesh, a)) {
        const length = distance(mesh.coords, a, b);
        // Short at both ends, or a vertex among large cells would swallow a fine layer beside it.
        if (length < fraction * shortest && length < fraction * background.at(...pointAt(mesh.coords, b)).shortest)
          short.push({ a, b, length, longest });
      }
    }
    for (const { a, b, longest } of short.sort((p, q) => p.length - q.length)) {
      const h = mesh.outgoing[a] === NONE ? NONE : mesh.findEdge(a, b);
      const kept = h === NONE ? NONE : edits.collapse(h, 1.25 * longest);
      if (kept === NONE) continue;
      active.delete(a + b - kept);
      active.add(kept);
      busy = true;
    }
  }
}

/** Flips and moves round each cell that is worse than both a fair one and those that it replaces. */
function improve(mending: Mending, edits: TriangleEdits): void {
  const { mesh, background, active, job } = mending;
  const wanted = sin((mending.minAngle ?? 0) * DEGREE);
  const isPoor = (t: Triangle) => {
    const sine = leastSineOf(mesh, t);
    return sine < wanted || (sine < FAIR_SINE && sine < (1 - 1e-6) * background.at(...centroidOf(mesh, t)).sine);
  };
  for (let round = 0, busy = true; busy && round < MOST_ROUNDS; round++) {
    checkpoint(job, 'improving', mesh.triangleCount, round / MOST_ROUNDS);
    busy = false;
    const tries = new Int32Array(mesh.vertexSlots);
    const smooth = (v: Vertex) => (tries[v]++ < MOST_MOVES ? edits.smooth(v) : NONE);
    for (const t of activeTriangles(mending)) {
      if (!isPoor(t)) continue;
      const sides = [3 * t, 3 * t + 1, 3 * t + 2].sort((g, h) => lengthOf(mesh, h) - lengthOf(mesh, g));
      const changed = flipOne(mesh, edits, sides) ?? sides.map((h) => smooth(mesh.origins[h]));
      for (const v of changed.filter((one) => one !== NONE)) {
        active.add(v);
        busy = true;
      }
    }
  }
}

/** Flips the first edge that gains by it, and gives its new ends. */
function flipOne(mesh: Mesh, edits: TriangleEdits, edges: HalfEdge[]): Vertex[] | undefined {
  for (const h of edges) {
    const diagonal = edits.flip(h, false);
    if (diagonal !== NONE) return [mesh.origins[diagonal], mesh.target(diagonal)];
  }
  return undefined;
}
