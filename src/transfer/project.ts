import type { Field } from '../mesh/fields.js';
import type { Simplices } from '../mesh/simplices.js';
import type { MassMatrix } from './mass.js';
import type { Overlap } from './overlaps.js';

/**
 * Turns one component of an interpolated field into the L2 projection: `add` each overlap, then `finish`.
 * Only the difference from the interpolant is projected, so parts outside the source keep their nearest values.
 */
export interface Projection {
  add(overlap: Overlap): void;
  finish(): void;
}

export function projectOnCells(source: Field, target: Field, k: number, measures: Float64Array): Projection {
  const { components: n, values } = target;
  const load = new Float64Array(measures.length);
  return {
    add({ target: t, source: s, measure }) {
      load[t] += measure * (source.values[s * n + k] - values[t * n + k]);
    },
    finish() {
      for (let t = 0; t < measures.length; t++) values[t * n + k] += load[t] / measures[t];
    },
  };
}

export function projectOnVertices(
  source: Field,
  target: Field,
  k: number,
  { from, to, mass, bounded }: { from: Simplices; to: Simplices; mass: MassMatrix; bounded: boolean },
): Projection {
  const { components: n, values } = target;
  const { corners } = to;
  const load = new Float64Array(to.vertexCount);
  const start = load.map((_, v) => values[v * n + k]);
  const [low, high] = [start.slice(), start.slice()];
  return {
    add({ target: t, source: s, mixed, own }) {
      const base = start[to.vertices[corners * t]];
      for (let j = 0; j < corners; j++) {
        const given = source.values[from.vertices[corners * s + j] * n + k];
        const guessed = start[to.vertices[corners * t + j]];
        for (let i = 0; i < corners; i++) {
          const v = to.vertices[corners * t + i];
          load[v] += mixed[corners * i + j] * (given - base) - own[corners * i + j] * (guessed - base);
          if (given < low[v]) low[v] = given;
          if (given > high[v]) high[v] = given;
        }
      }
    },
    finish() {
      const projected = mass.solve(load).map((change, v) => start[v] + change);
      if (bounded) mass.limit(projected, low, high);
      for (let v = 0; v < projected.length; v++) values[v * n + k] = projected[v];
    },
  };
}
