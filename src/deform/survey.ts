import { asin, cos, sin } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { squaredDistanceAt } from '../geometry/space.js';
import type { Vertex } from '../mesh/triangle/handles.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { Facet } from './facet.js';
import type { Samples } from './samples.js';

/** The state of a deforming mesh. Angles are in degrees, and shares run from 0 to 1. */
export interface Survey {
  samples: number;
  vertices: number;
  cells: number;
  minAngle: number;
  /** The least angle of the triangles that touch no border or line; 60 if all do. */
  innerMinAngle: number;
  /** The share of all angles that lie from 30° to 120°. */
  goodAngles: number;
  /** The share of all angles that lie below 15°. */
  smallAngles: number;
  /** The largest ratio of a triangle's circumradius to the surface's radius of curvature, up to 1. */
  epsilon: number;
  area: number;
  /** The volume inside; absent for a surface with a border. */
  volume?: number;
}

/** A place where the samples do not carry the surface. */
export interface Weakness {
  sample: Vertex;
  kind: 'angle' | 'bend' | 'stray';
}

/** The least angle of Cheng and Jin's experiments. */
const FLOOR = 11;
/** A waiting sample this many circumradii from its triangle is on a part that the mesh has lost. */
const STRAY = 1.5;
/** So is one this far off, as a share of the root of the area, however large the triangles have grown. */
const FAR = 0.04;
const COS_15_SQUARED = cos(15 * DEGREE) ** 2;

/** Measures the mesh, and lists where it fails. A triangle fails if its cosine to a corner's normal is `leastFit` or less. */
export function survey(samples: Samples, leastFit = 0, slack = 0): { state: Survey; weak: Weakness[] } {
  const { mesh, normals } = samples;
  const { coords, origins } = mesh;
  const facet = new Facet();
  const weak: Weakness[] = [];
  const floor = sin(Math.min(FLOOR * DEGREE, asin(samples.wanted) / 2));
  let [least, innerLeast, worstFit] = [1, sin(60 * DEGREE), 1];
  let [good, small, area, volume] = [0, 0, 0, 0];
  for (let t = 0; t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    const { ab, bc, ca, span, quality } = samples.measure(t, facet);
    area += span / 2;
    volume -= (span * facet.heightOf(0)) / 6;
    for (let k = 0; k < 3; k++) {
      const dot = (ab + bc + ca) / 2 - (k === 0 ? ab : k === 1 ? bc : ca);
      const cosineSquared = (dot * dot) / (k === 0 ? bc * ca : k === 1 ? ca * ab : ab * bc);
      if (cosineSquared <= (dot > 0 ? 0.75 : 0.25)) good++;
      else if (dot >= 0 && !(cosineSquared <= COS_15_SQUARED)) small++;
    }
    const fit = facet.fit(normals);
    least = Math.min(least, quality);
    worstFit = Math.min(worstFit, fit);
    if (quality >= innerLeast && quality >= floor && fit > leastFit) continue;
    const corners = [...origins.subarray(3 * t, 3 * t + 3)];
    const isInner = !corners.some((v) => samples.isPinned(v));
    if (isInner) innerLeast = Math.min(innerLeast, quality);
    for (const sample of corners) {
      if (isInner && quality < floor) weak.push({ sample, kind: 'angle' });
      if (fit <= leastFit) weak.push({ sample, kind: 'bend' });
    }
  }

  const far = FAR * FAR * area;
  let vertices = samples.count;
  for (let p = 0; p < samples.count; p++) {
    if (!samples.isWaiting(p)) continue;
    vertices--;
    if (!samples.isSpare(p)) continue;
    const home = samples.rehome(p);
    const edge = squaredDistanceAt(coords, home, mesh.target(mesh.outgoing[home]));
    if (squaredDistanceAt(coords, p, home) < Math.min(far, edge / 4)) continue;
    const { circumradius } = samples.measure(samples.nearestTriangle(p), facet);
    if (samples.squaredGap > Math.min(far, Math.max(slack, STRAY * circumradius) ** 2))
      weak.push({ sample: p, kind: 'stray' });
  }
  const cells = mesh.triangleCount;
  const state = {
    samples: samples.count,
    vertices,
    cells,
    minAngle: asin(least) / DEGREE,
    innerMinAngle: asin(innerLeast) / DEGREE,
    goodAngles: good / (3 * cells),
    smallAngles: small / (3 * cells),
    // On a sphere, the sine of this angle is the circumradius over the sphere's radius.
    epsilon: Math.sqrt(1 - Math.max(0, worstFit) ** 2),
    area,
    ...(mesh.onBorder.includes(1) ? {} : { volume }),
  };
  return { state, weak };
}

/** Tells the weaknesses that the input had from the start, at creases, noise and outliers, from those of the motion. */
export function excusesFor(samples: Samples, first: Weakness[]): (weakness: Weakness) => boolean {
  const { mesh, homes } = samples;
  const thin = new Set(first.filter(({ kind }) => kind === 'angle').map(({ sample }) => sample));
  const rough = new Set(first.map(({ sample }) => sample));
  for (const v of [...rough]) for (const h of spokesOf(mesh, v)) rough.add(mesh.target(h));
  for (let p = 0; p < samples.count; p++) if (samples.isWaiting(p) && rough.has(homes[p])) rough.add(p);
  return ({ sample, kind }) => (kind === 'angle' ? thin : rough).has(sample);
}
