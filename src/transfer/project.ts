import type { Field } from '../mesh/fields.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { MassMatrix } from './mass.js';
import { type PieceVisitor, STRIDE } from './overlaps.js';

/**
 * Turns one component of an interpolated field into the L2 projection: `add` each common piece, then `finish`.
 * Only the difference from the interpolant is projected, so parts outside the source keep their nearest values.
 */
export interface Projection {
  add: PieceVisitor;
  finish(): void;
}

export function projectOnCells(source: Field, target: Field, k: number, areas: Float64Array): Projection {
  const { components: n, values } = target;
  const load = new Float64Array(areas.length);
  return {
    add(t, s, area) {
      load[t] += area * (source.values[s * n + k] - values[t * n + k]);
    },
    finish() {
      for (let t = 0; t < areas.length; t++) values[t * n + k] += load[t] / areas[t];
    },
  };
}

export function projectOnVertices(
  source: Field,
  target: Field,
  k: number,
  { from, to, mass, bounded }: { from: Mesh; to: Mesh; mass: MassMatrix; bounded: boolean },
): Projection {
  const { components: n, values } = target;
  const load = new Float64Array(to.vertexSlots);
  const start = load.map((_, v) => values[v * n + k]);
  const [low, high] = [start.slice(), start.slice()];
  const gaps = new Float64Array(3);
  return {
    add(t, s, area, corners) {
      const base = start[to.origins[3 * t]];
      let least = Infinity;
      let most = -Infinity;
      gaps.fill(0);
      for (let j = 0; j < 3; j++) {
        const given = source.values[from.origins[3 * s + j] * n + k];
        const guessed = start[to.origins[3 * t + j]];
        least = Math.min(least, given);
        most = Math.max(most, given);
        for (let i = 0; i < 3; i++) {
          gaps[i] += corners[i * STRIDE + 3 + j] * (given - base) - corners[i * STRIDE + j] * (guessed - base);
        }
      }
      const sum = gaps[0] + gaps[1] + gaps[2];
      for (let j = 0; j < 3; j++) {
        const v = to.origins[3 * t + j];
        for (let i = 0; i < 3; i++) load[v] += (area / 12) * corners[i * STRIDE + j] * (sum + gaps[i]);
        low[v] = Math.min(low[v], least);
        high[v] = Math.max(high[v], most);
      }
    },
    finish() {
      const projected = mass.solve(load).map((change, v) => start[v] + change);
      if (bounded) mass.limit(projected, low, high);
      for (let v = 0; v < projected.length; v++) values[v * n + k] = projected[v];
    },
  };
}
