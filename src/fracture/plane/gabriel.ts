// Mustapha's method, as in Antonietti et al., "Optimal techniques to simulate flow in fractured reservoirs" (2014).

import { distance, norm, type Point, pointAt, resolution } from '../../geometry/plane.js';
import type { JobOptions } from '../../job.js';
import { LINE, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { isInside } from '../../planar/constrain.js';
import { PointSet } from '../../spatial/point-set.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { type Draft, draftBorder, type LocalSizing, type Network, refineDraft } from '../network/network.js';
import { type Outline, outlinePoints } from '../network/outline.js';
import { followLinks, sightTest } from './follow.js';
import { type FractureSamples, sampleNetwork } from './sample.js';
import { isGabriel } from './star.js';
import { tidyCells } from './tidy.js';

/** In sizes: the least distance between fracture points, and between one of them and the border. */
const SPACING = 0.55;
const CLEARANCE = 0.45;
/** No triangle with angles of at least this has δ above 3.7. */
const LEAST_ANGLE = 22;

/** Constrains only the fracture edges with an empty diametral circle, and follows mesh edges for the rest. */
export function meshByGabriel(network: Network, outline: Outline, sizing: LocalSizing, job: JobOptions): Draft {
  const { size } = sizing;
  // Mapped traces have many more bends than cells, so runs between junctions are straightened by a fifth of the size.
  const samples = sampleNetwork(network, (trace) => Math.max(size, sizing.sizeOf(trace)), 0.2 * size);
  const { xy, vertexOf } = thinOut(samples, network, outline, size);
  const mesh = draftBorder(xy, outline);
  constrainGabriel(
    mesh,
    samples.ends.map((end) => vertexOf[end]),
  );
  const minAngle = Math.max(sizing.minAngle, LEAST_ANGLE);
  refineDraft(mesh, outline, { minAngle, ...sizing.grading }, job);
  const bundles = followLinks(mesh, samples, vertexOf, size);
  // The paths, and edges that refinement has come near, are halved until their circles are empty too.
  const conform = () => refineDraft(mesh, outline, { minAngle, conform: 'gabriel' }, job);
  conform();
  tidyCells(mesh, outline, sizing.grading, { minSize: 0 }, true);
  conform();
  return { mesh, links: samples.links, bundles };
}

/** Makes lines of those pairs of vertices that an inner Gabriel edge joins. */
export function constrainGabriel(mesh: Mesh, ends: Vertex[]): void {
  for (let i = 0; i < ends.length; i += 2) {
    const h = mesh.findEdge(ends[i], ends[i + 1]);
    if (h !== NONE && !mesh.isLine(h) && isInside(mesh, triangleOf(h)) && isGabriel(mesh, h)) mesh.markEdge(h, LINE, 0);
  }
}

/** Chooses well-spaced points to stand for the samples: the outline first, then junctions, tips and the rest. */
function thinOut(samples: FractureSamples, { border }: Network, outline: Outline, size: number) {
  const count = samples.xy.length / 2;
  const degrees = new Int32Array(count);
  for (const v of samples.ends) degrees[v]++;
  const onBorder = new Set(border.ends);
  const vertexOf = new Int32Array(count).fill(NONE);
  const chosen = new PointSet(SPACING * size);
  for (const corner of outlinePoints(outline)) chosen.add(...corner);
  const holds = (x: number, y: number) => outline.polygonAt(x, y) >= 0;
  const isInSight = sightTest(border, holds, resolution(outline.box));
  const weld = (at: Point) => {
    const near = chosen.find(...at);
    return near >= 0 && isInSight(at, pointAt(chosen.xy, near)) ? near : chosen.add(...at);
  };
  for (const v of onBorder) if (degrees[v] > 0) vertexOf[v] = weld(pointAt(samples.xy, v));

  const clear = clearOfBorder(border, holds, CLEARANCE * size);
  const rank = (v: number) => (degrees[v] > 2 ? 0 : degrees[v]);
  const inner = [...degrees.keys()].filter((v) => degrees[v] > 0 && !onBorder.has(v));
  for (const v of inner.sort((p, q) => rank(p) - rank(q))) vertexOf[v] = weld(clear(pointAt(samples.xy, v)));

  // A short fracture by itself would shrink to one point, so it is drawn out instead.
  const { ends } = samples;
  for (let i = 0; i < ends.length; i += 2) {
    const [a, b] = [ends[i], ends[i + 1]];
    if (vertexOf[a] !== vertexOf[b] || degrees[a] + degrees[b] > 2 || onBorder.has(b)) continue;
    const stretch = (1.01 * SPACING * size) / distance(samples.xy, a, b);
    const [x, y] = [0, 1].map(
      (k) => chosen.xy[2 * vertexOf[a] + k] + stretch * (samples.xy[2 * b + k] - samples.xy[2 * a + k]),
    );
    if (holds(x, y)) vertexOf[b] = weld(clear([x, y]));
  }
  return { xy: chosen.xy, vertexOf };
}

/** Gives a function that pushes an inner point away from the border, where the domain is wide enough. */
function clearOfBorder({ xy, ends }: Network['border'], holds: (x: number, y: number) => boolean, clearance: number) {
  const index = new SegmentIndex(xy, ends);
  return (point: Point): Point => {
    let [x, y] = point;
    for (let tries = 0; tries < 4; tries++) {
      if (index.distance(x, y, 0.99 * clearance) >= 0.99 * clearance) break;
      const [footX, footY] = index.foot(x, y);
      const scale = clearance / norm(x - footX, y - footY);
      const pushed: Point = [footX + scale * (x - footX), footY + scale * (y - footY)];
      if (
        !Number.isFinite(scale) ||
        !holds(...pushed) ||
        norm(pushed[0] - point[0], pushed[1] - point[1]) > 1.5 * clearance
      )
        break;
      [x, y] = pushed;
    }
    return [x, y];
  };
}
