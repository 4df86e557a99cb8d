// Parametric patches, as a dense mesh whose points are put on the patches themselves.

import { InputError } from '../../errors.js';
import { hypot } from '../../geometry/elementary.js';
import { type JobOptions, refuseAboveLimit } from '../../job.js';
import { type MeshData, meshData } from '../../mesh/data.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { Snap } from './discrete.js';
import type { PatchLayout } from './layout.js';
import type { ParametricPatch } from './nurbs.js';

/** Patches become regions 1, 2… Two are joined where their sides have the same points at the same pace. */
export interface ParametricInput {
  patches: readonly ParametricPatch[];
}

/** The cell attribute that holds the parameters at the centre of each grid square. */
const PARAMETERS = 'parameters';
const MOST_CELLS = 1_500_000;

function pointOn(patches: readonly ParametricPatch[], patch: number, u: number, v: number): number[] {
  const point = Array.from(patches[patch](u, v));
  if (point.length === 3 && point.every(Number.isFinite)) return point;
  throw new InputError(`patch ${patch + 1} gives (${point.join(', ')}) at u = ${u}, v = ${v}`);
}

/** An n × n grid on each patch, and its largest gap from them as seen on the diagonals and sides. */
export function tessellate({ patches }: ParametricInput, n: number): { data: MeshData; gap: number } {
  const [coords, triangles, regions, parameters]: number[][] = [[], [], [], []];
  let gap = 0;
  patches.forEach((_, patch) => {
    const base = coords.length / 3;
    for (let j = 0; j <= n; j++) for (let i = 0; i <= n; i++) coords.push(...pointOn(patches, patch, i / n, j / n));
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        const a = base + j * (n + 1) + i;
        triangles.push(a, a + 1, a + n + 2, a, a + n + 2, a + n + 1);
        regions.push(patch + 1, patch + 1);
        for (let half = 0; half < 2; half++) parameters.push((i + 0.5) / n, (j + 0.5) / n);
        for (const [du, dv] of [
          [1, 0],
          [0, 1],
          [1, 1],
        ]) {
          const middle = pointOn(patches, patch, (i + du / 2) / n, (j + dv / 2) / n);
          const b = a + du + dv * (n + 1);
          gap = Math.max(gap, hypot(...middle.map((x, k) => x - (coords[3 * a + k] + coords[3 * b + k]) / 2)));
        }
      }
    }
  });
  const cellAttributes = [{ name: PARAMETERS, components: 2, values: Float64Array.from(parameters) }];
  return { data: meshData({ dimension: 3, coords, triangles, regions, cellAttributes }), gap };
}

/** A grid with a gap of at most `wanted`, unless that takes too many cells. */
export function tessellateWithin(input: ParametricInput, wanted: number, options: JobOptions) {
  const most = Math.floor(Math.sqrt(MOST_CELLS / (2 * input.patches.length)));
  for (let n = 24; ; ) {
    refuseAboveLimit(2 * n * n * input.patches.length, options);
    const grid = tessellate(input, n);
    if (grid.gap <= wanted || n >= most) return { ...grid, n };
    // Knots mostly lie at halves, thirds and quarters, and a crease there should be an edge.
    n = Math.min(most, 12 * Math.ceil((1.05 * n * Math.sqrt(grid.gap / wanted)) / 12));
  }
}

/** Takes the parameters off the layout's mesh, and gives the Gauss–Newton projection that starts from them. */
export function parametricSnap({ patches }: ParametricInput, { mesh, regions }: PatchLayout, n: number): Snap {
  const [{ values }] = mesh.cellAttributes;
  mesh.cellAttributes = [];
  const dot = (p: number[], q: number[]) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  return (point, t, line) => {
    const patch = regions[mesh.regions[t]] - 1;
    const at = [values[2 * t], values[2 * t + 1]];
    let here = pointOn(patches, patch, at[0], at[1]);
    for (let step = 0; step < 4; step++) {
      const [du, dv] = [0, 1].map((k) => {
        const change = at[k] > 0.5 ? -1e-6 : 1e-6;
        return pointOn(patches, patch, at[0] + (k ? 0 : change), at[1] + (k ? change : 0)).map(
          (x, i) => (x - here[i]) / change,
        );
      });
      const way = here.map((x, k) => point[k] - x);
      // The damping is for poles, where one derivative vanishes.
      const damping = 1e-10 * (dot(du, du) + dot(dv, dv));
      const [uu, uv, vv] = [dot(du, du) + damping, dot(du, dv), dot(dv, dv) + damping];
      const moves = [vv * dot(du, way) - uv * dot(dv, way), uu * dot(dv, way) - uv * dot(du, way)];
      for (const k of [0, 1])
        at[k] = Math.max(
          0,
          Math.min(1, at[k] + Math.max(-1 / n, Math.min(1 / n, moves[k] / (uu * vv - uv * uv) || 0))),
        );
      here = pointOn(patches, patch, at[0], at[1]);
    }
    const [u, v] = at.map((fraction) => Math.min(fraction, 1 - fraction));
    if (line !== NONE && Math.min(u, v) < 0.25 / n)
      here =
        u < v ? pointOn(patches, patch, Math.round(at[0]), at[1]) : pointOn(patches, patch, at[0], Math.round(at[1]));
    point.set(here);
  };
}
