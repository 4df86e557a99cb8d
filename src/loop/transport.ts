// Linear finite elements for ∂u/∂t + v·∇u − ∇·(D∇u) + σu = f, stabilised along streamlines (Brooks and Hughes 1982).

import { InputError, requirePositive, requireRange } from '../errors.js';
import { hypot } from '../geometry/elementary.js';
import type { Formula } from '../geometry/formula.js';
import { distance, norm, pointAt, pointBetween } from '../geometry/plane.js';
import { factor, SingularError } from '../linalg/factor.js';
import { cellAreas, checkField, cornerMean } from '../mesh/fields.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { type HalfEdge, next, previous } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { borderEdges, findSide } from '../mesh/triangle/sides.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';

/** A number, or a function of x, y, z (always 0) and t. */
export type Coefficient = number | Formula;

/** The terms of the equation; each is 0 unless given. A side is a tag's name or number, or `left`, `top` and so on. */
export interface TransportProblem {
  diffusion?: Coefficient;
  /** Longitudinal and transverse: D gains these times the speed, along and across the flow. */
  dispersivity?: readonly [number, number];
  velocity?: readonly [Coefficient, Coefficient];
  reaction?: Coefficient;
  source?: Coefficient;
  /** The value of u by side. `all` is the border that no other entry here or in `flux` names. */
  fixed?: Record<string, Coefficient>;
  /** The inflow D∇u·n per unit length, by side. */
  flux?: Record<string, Coefficient>;
  /** 1 is backward Euler, the default, and 0.5 is Crank–Nicolson. */
  theta?: number;
}

/** A step from `time`, where the solution is `previous`, to `time + step`. */
export interface TimeStep {
  time: number;
  step: number;
  previous: Float64Array;
}

function valueAt(name: string, coefficient: Coefficient | undefined, x: number, y: number, time: number): number {
  const value = typeof coefficient === 'function' ? coefficient(x, y, 0, time) : (coefficient ?? 0);
  if (Number.isFinite(value) && (value >= 0 || name !== 'diffusion')) return value;
  throw new InputError(`the ${name} is ${value} at (${x}, ${y})`);
}

const OPTIONS: OptionKinds<TransportProblem> = {
  diffusion: 'formula',
  dispersivity: 'list',
  velocity: 'list',
  reaction: 'formula',
  source: 'formula',
  fixed: 'object',
  flux: 'object',
  theta: 'number',
};

/** The solution at each vertex of a planar mesh: the steady one, or that after a time step. */
export function solveTransport(
  input: MeshInput,
  terms: OrText<TransportProblem, 'diffusion' | 'reaction' | 'source'>,
  timeStep?: TimeStep,
): Float64Array {
  const mesh = asMesh(input);
  const problem = readOptions<TransportProblem>('solveTransport', terms, OPTIONS);
  const { coords, origins, vertexSlots } = mesh;
  requireRange('theta', problem.theta, 0.5, 1);
  for (const length of problem.dispersivity ?? []) requireRange('dispersivity', length, 0);
  requirePositive('the time step', timeStep?.step);
  if (timeStep) checkField(mesh, { name: 'previous', on: 'vertex', components: 1, values: timeStep.previous });
  const theta = timeStep ? (problem.theta ?? 1) : 1;
  const { time = 0, step = 0 } = timeStep ?? {};
  const { weights, backWeights, rowSums, load } = assemble(mesh, problem, theta, timeStep);

  const fluxEdges = new Set<HalfEdge>();
  for (const [side, flux] of Object.entries(problem.flux ?? {})) {
    for (const h of findSide(mesh, side)) {
      fluxEdges.add(h);
      const [a, b] = [origins[h], mesh.target(h)];
      for (const share of [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)]) {
        const inflow = valueAt('flux', flux, ...pointBetween(coords, a, b, share), time + theta * step);
        load[a] += ((1 - share) * inflow * distance(coords, a, b)) / 2;
        load[b] += (share * inflow * distance(coords, a, b)) / 2;
      }
    }
  }

  const isFixed = mesh.outgoing.subarray(0, vertexSlots).map((h) => +(h < 0));
  const { all, ...sides } = problem.fixed ?? {};
  const fix = (edges: HalfEdge[], value: Coefficient) => {
    for (const v of edges.flatMap((h) => [origins[h], mesh.target(h)])) {
      isFixed[v] = 1;
      load[v] = valueAt('fixed value', value, ...pointAt(coords, v), time + step);
    }
  };
  if (all !== undefined)
    fix(
      borderEdges(mesh).filter((h) => !fluxEdges.has(h)),
      all,
    );
  for (const [side, value] of Object.entries(sides)) fix(findSide(mesh, side), value);

  const pairs = new Int32Array(2 * weights.length).map((_, i) => origins[i % 2 ? next(i >> 1) : i >> 1]);
  for (let slot = 0; slot < pairs.length; slot++) {
    const [row, other, table] = [pairs[slot], pairs[slot ^ 1], slot % 2 ? backWeights : weights];
    if (!isFixed[row] && !isFixed[other]) continue;
    if (!isFixed[row]) {
      rowSums[row] += table[slot >> 1];
      load[row] += table[slot >> 1] * load[other];
    }
    table[slot >> 1] = 0;
  }
  for (let v = 0; v < vertexSlots; v++) if (isFixed[v]) rowSums[v] = 1;
  try {
    return factor({ pairs, weights, backWeights: problem.velocity && backWeights, rowSums, positions: coords })(load);
  } catch (error) {
    if (!(error instanceof SingularError)) throw error;
    throw new InputError(
      `the equation does not settle the value at (${pointAt(coords, error.unknown).join(', ')}): it needs diffusion, and a fixed side or a positive reaction`,
    );
  }
}

/** The system with one coupling per half-edge. Coefficients are taken at cell centres, and the source at mid-sides. */
function assemble(mesh: Mesh, problem: TransportProblem, theta: number, timeStep?: TimeStep) {
  const { coords, origins } = mesh;
  const areas = cellAreas(mesh);
  const [weights, backWeights] = [0, 1].map(() => new Float64Array(3 * areas.length));
  const [rowSums, load] = [0, 1].map(() => new Float64Array(mesh.vertexSlots));
  const rate = timeStep ? 1 / timeStep.step : 0;
  const time = timeStep ? timeStep.time + theta * timeStep.step : 0;
  const [longitudinal, transverse] = problem.dispersivity ?? [0, 0];
  const [gx, gy, along, sources] = [0, 1, 2, 3].map(() => new Float64Array(3));
  areas.forEach((area, t) => {
    const [x, y] = [cornerMean(mesh, t, coords, 2, 0), cornerMean(mesh, t, coords, 2, 1)];
    const vx = valueAt('velocity', problem.velocity?.[0], x, y, time);
    const vy = valueAt('velocity', problem.velocity?.[1], x, y, time);
    const speed = norm(vx, vy);
    const isotropic = valueAt('diffusion', problem.diffusion, x, y, time) + transverse * speed;
    const streamwise = speed > 0 ? (longitudinal - transverse) / speed : 0;
    const reaction = valueAt('reaction', problem.reaction, x, y, time);
    for (let i = 0; i < 3; i++) {
      const [b, c] = [origins[next(3 * t + i)], origins[previous(3 * t + i)]];
      gx[i] = (coords[2 * b + 1] - coords[2 * c + 1]) / (2 * area);
      gy[i] = (coords[2 * c] - coords[2 * b]) / (2 * area);
      along[i] = vx * gx[i] + vy * gy[i];
      sources[i] = valueAt('source', problem.source, ...pointBetween(coords, b, c, 0.5), time);
    }
    // Twice the speed over the cell's length along the flow. The blend of limits is Shakib's.
    const crossing = Math.abs(along[0]) + Math.abs(along[1]) + Math.abs(along[2]);
    const diffusive = (3 * (isotropic + streamwise * speed ** 2) * crossing ** 2) / speed ** 2;
    const tau = speed > 0 ? 1 / hypot(crossing, diffusive, reaction) : 0;
    const meanSource = (sources[0] + sources[1] + sources[2]) / 3;
    for (let i = 0; i < 3; i++) {
      const v = origins[3 * t + i];
      const testArea = area * (1 / 3 + tau * along[i]);
      rowSums[v] += (rate + theta * reaction) * testArea;
      load[v] += area * ((3 * meanSource - sources[i]) / 6 + tau * along[i] * meanSource);
      for (let j = 0; j < 3; j++) {
        const mass = area * ((i === j ? 2 : 1) / 12 + (tau * along[i]) / 3);
        const spread = isotropic * (gx[i] * gx[j] + gy[i] * gy[j]) + streamwise * along[i] * along[j];
        const stiffness = area * spread + testArea * along[j] + reaction * mass;
        if (timeStep) load[v] += (rate * mass - (1 - theta) * stiffness) * timeStep.previous[origins[3 * t + j]];
        if (j === (i + 1) % 3) weights[3 * t + i] = -(rate * mass + theta * stiffness);
        else if (j !== i) backWeights[3 * t + j] = -(rate * mass + theta * stiffness);
      }
    }
  });
  return { weights, backWeights, rowSums, load };
}
