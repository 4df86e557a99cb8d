// Places curves and surfaces by a similarity: a rigid motion, perhaps with a mirror and a scale.
import { mat4, vec3 } from 'gl-matrix';
import type { Point3 } from '../space.js';
import type { ExactCurve, ExactSurface } from './shapes.js';

/** A 4 × 4 matrix by columns. gl-matrix would make it in single precision. */
export type Placement = mat4;

export const newPlacement = (): Placement => mat4.identity(new Array(16) as mat4);
export const composed = (outer: Placement, inner: Placement): Placement => mat4.multiply(newPlacement(), outer, inner);
export const isMirror = (placement: Placement): boolean => mat4.determinant(placement) < 0;

export function placedPoint(placement: Placement, point: ArrayLike<number>): Point3 {
  return vec3.transformMat4([0, 0, 0], [point[0], point[1], point[2]], placement) as Point3;
}

function placedVector(m: Placement, [x, y, z]: Point3): Point3 {
  return [0, 1, 2].map((k) => m[k] * x + m[4 + k] * y + m[8 + k] * z) as Point3;
}

const scaleOf = (placement: Placement) => vec3.length(placedVector(placement, [1, 0, 0]));
const placedAxis = (placement: Placement, axis: Point3, sign = 1) =>
  vec3.scale([0, 0, 0], placedVector(placement, axis), sign / scaleOf(placement)) as Point3;

function placedPoles(m: Placement, poles: Float64Array): Float64Array {
  const placed = new Float64Array(poles.length);
  for (let at = 0; at < poles.length; at += 4)
    for (let k = 0; k < 4; k++) for (let j = 0; j < 4; j++) placed[at + k] += m[4 * j + k] * poles[at + j];
  return placed;
}

export function placedCurve(placement: Placement, curve: ExactCurve): ExactCurve {
  if (curve.kind === 'spline') return { ...curve, poles: placedPoles(placement, curve.poles) };
  if (curve.kind === 'offset') {
    const direction = placedAxis(placement, curve.direction, isMirror(placement) ? -1 : 1);
    const distance = scaleOf(placement) * curve.distance;
    return { ...curve, curve: placedCurve(placement, curve.curve), direction, distance };
  }
  const [x, y] = [curve.x, curve.y].map((vector) => placedVector(placement, vector));
  return { ...curve, origin: placedPoint(placement, curve.origin), x, y };
}

export function placedSurface(placement: Placement, surface: ExactSurface): ExactSurface {
  const scale = scaleOf(placement);
  const hand = isMirror(placement) ? -1 : 1;
  const frameOf = ({ origin, axis }: { origin: Point3; axis: Point3 }, sign = 1) => ({
    origin: placedPoint(placement, origin),
    axis: placedAxis(placement, axis, sign),
  });
  if (surface.kind === 'plane') return { ...surface, ...frameOf(surface) };
  if (surface.kind === 'cone') return { ...surface, ...frameOf(surface), radius: scale * surface.radius };
  if (surface.kind === 'torus')
    return { ...surface, ...frameOf(surface), major: scale * surface.major, minor: scale * surface.minor };
  const offset = hand * scale * (surface.offset ?? 0);
  if (surface.kind === 'spline') return { ...surface, offset, poles: placedPoles(placement, surface.poles) };
  const curve = placedCurve(placement, surface.curve);
  return surface.kind === 'extrusion'
    ? { ...surface, offset, curve, direction: placedVector(placement, surface.direction) }
    : { ...surface, offset, curve, ...frameOf(surface, hand) };
}
