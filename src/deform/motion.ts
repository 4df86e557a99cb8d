import { InputError } from '../errors.js';
import { boundingBox3, diagonalOfBox, squaredDistanceAt } from '../geometry/space.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The velocity at a place and time, as three numbers. */
export type Velocity = (x: number, y: number, z: number, t: number) => ArrayLike<number>;

/** Where the points are after the time `dt`, by the classical Runge-Kutta rule. `idOf` names a point in errors. */
export function rungeKutta(
  from: Float64Array,
  velocity: Velocity,
  t: number,
  dt: number,
  idOf: (p: number) => number,
): Float64Array {
  const to = from.slice();
  for (let i = 0; i < from.length; i += 3) {
    let x = from[i];
    let y = from[i + 1];
    let z = from[i + 2];
    for (let stage = 0; stage < 4; stage++) {
      const time = stage === 0 ? t : stage === 3 ? t + dt : t + dt / 2;
      const v = velocity(x, y, z, time);
      if (!Number.isFinite(v[0] + v[1] + v[2])) {
        const given = `(${v[0]}, ${v[1]}, ${v[2]})`;
        throw new InputError(`the velocity is ${given} for sample ${idOf(i / 3)} at (${x}, ${y}, ${z}), t = ${time}`);
      }
      const weight = stage === 0 || stage === 3 ? dt / 6 : dt / 3;
      const ahead = stage < 2 ? dt / 2 : dt;
      to[i] += weight * v[0];
      to[i + 1] += weight * v[1];
      to[i + 2] += weight * v[2];
      x = from[i] + ahead * v[0];
      y = from[i + 1] + ahead * v[1];
      z = from[i + 2] + ahead * v[2];
    }
  }
  return to;
}

/** How a move to new positions changes the edges, each figure as a share of the edge's length. */
export interface EdgeChange {
  /** The most that one end moves against the other, and a vertex at which it does. */
  shift: number;
  at: number;
  /** The most that the length changes. */
  strain: number;
  /** Not a share: about the most that any vertex moves against any other. */
  spread: number;
}

/** Measures the move of a mesh's vertices to the positions `to`. */
export function edgeChange(mesh: Mesh, to: Float64Array): EdgeChange {
  const { coords, origins } = mesh;
  const moves = new Float64Array(to.length);
  for (let i = 0; i < to.length; i++) moves[i] = to[i] - coords[i];
  let [shift, at, strain] = [0, 0, 0];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isFirstHalf(h)) continue;
    const a = origins[h];
    const b = mesh.target(h);
    const size = squaredDistanceAt(coords, a, b);
    if (size === 0) continue;
    strain = Math.max(strain, Math.abs(squaredDistanceAt(to, a, b) / size - 1) / 2);
    const moved = squaredDistanceAt(moves, a, b) / size;
    if (moved <= shift) continue;
    shift = moved;
    at = a;
  }
  return { shift: Math.sqrt(shift), at, strain, spread: diagonalOfBox(boundingBox3(moves)) };
}
