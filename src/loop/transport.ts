// Linear finite elements for ∂u/∂t + v·∇u − ∇·(D∇u) + σu = f, stabilised along streamlines (Brooks and Hughes 1982).

import { InputError, requirePositive, requireRange } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { hypot } from '../geometry/elementary.js';
import type { Formula } from '../geometry/formula.js';
import { dotProduct } from '../linalg/dense.js';
import { factor, SingularError } from '../linalg/factor.js';
import { solveSparse } from '../linalg/iterative.js';
import { asCellMesh } from '../mesh/cell-mesh.js';
import { checkField } from '../mesh/fields.js';
import type { MeshInput } from '../mesh/input.js';
import { boundaryFaces, facesOfSide, verticesOfFace } from '../mesh/sides.js';
import { Simplices } from '../mesh/simplices.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';

/** A number, or a function of x, y, z (0 in the plane) and t. */
export type Coefficient = number | Formula;

/** The terms of the equation; each is 0 unless given. A side is a tag's name or number, or `left`, `top` and so on. */
export interface TransportProblem {
  diffusion?: Coefficient;
  /** Longitudinal and transverse: D gains these times the speed, along and across the flow. */
  dispersivity?: readonly [number, number];
  velocity?: readonly [Coefficient, Coefficient] | readonly [Coefficient, Coefficient, Coefficient];
  reaction?: Coefficient;
  source?: Coefficient;
  /** The value of u by side. `all` is the border that no other entry here or in `flux` names. */
  fixed?: Record<string, Coefficient>;
  /** The inflow D∇u·n per unit length or area, by side. */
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

function valueAt(name: string, coefficient: Coefficient | undefined, place: ArrayLike<number>, time: number): number {
  const value =
    typeof coefficient === 'function'
      ? coefficient(place[0], place[1], place.length > 2 ? place[2] : 0, time)
      : (coefficient ?? 0);
  if (Number.isFinite(value) && (value >= 0 || name !== 'diffusion')) return value;
  throw new InputError(`the ${name} is ${value} at (${Array.from(place).join(', ')})`);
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

/** The solution at each vertex of planar triangles or of tetrahedra: the steady one, or that after a time step. */
export function solveTransport(
  input: MeshInput,
  terms: OrText<TransportProblem, 'diffusion' | 'reaction' | 'source'>,
  timeStep?: TimeStep,
): Float64Array {
  const mesh = new Simplices(asCellMesh(input));
  const problem = readOptions<TransportProblem>('solveTransport', terms, OPTIONS);
  if (problem.velocity && problem.velocity.length !== mesh.dimension)
    throw new InputError(`the velocity needs ${mesh.dimension} components, got ${problem.velocity.length}`);
  requireRange('theta', problem.theta, 0.5, 1);
  for (const length of problem.dispersivity ?? []) requireRange('dispersivity', length, 0);
  requirePositive('the time step', timeStep?.step);
  if (timeStep) checkField(mesh.mesh, { name: 'previous', on: 'vertex', components: 1, values: timeStep.previous });
  const theta = timeStep ? (problem.theta ?? 1) : 1;
  const { time = 0, step = 0 } = timeStep ?? {};
  const system = assemble(mesh, problem, theta, timeStep);
  const { starts, columns, weights, rowSums, load } = system;

  const fluxFaces = new Set<number>();
  for (const [side, flux] of Object.entries(problem.flux ?? {})) {
    for (const h of facesOfSide(mesh, side)) {
      fluxFaces.add(h);
      addInflow(mesh, h, (place) => valueAt('flux', flux, place, time + theta * step), load);
    }
  }

  const isFixed = rowSums.map((_, v) => +(starts[v] === starts[v + 1]));
  const { all, ...sides } = problem.fixed ?? {};
  const fix = (faces: number[], value: Coefficient) => {
    for (const v of faces.flatMap((h) => verticesOfFace(mesh, h))) {
      isFixed[v] = 1;
      load[v] = valueAt('fixed value', value, mesh.pointOf(v), time + step);
    }
  };
  if (all !== undefined)
    fix(
      boundaryFaces(mesh).filter((h) => !fluxFaces.has(h)),
      all,
    );
  for (const [side, value] of Object.entries(sides)) fix(facesOfSide(mesh, side), value);

  for (let row = 0; row < rowSums.length; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (!isFixed[row] && !isFixed[columns[at]]) continue;
      if (!isFixed[row]) {
        rowSums[row] += weights[at];
        load[row] += weights[at] * load[columns[at]];
      }
      weights[at] = 0;
    }
    if (isFixed[row]) rowSums[row] = 1;
  }
  const unsettled = (v: number) =>
    new InputError(
      `the equation does not settle the value at (${mesh.pointOf(v).join(', ')}): it needs diffusion, and a fixed side or a positive reaction`,
    );
  if (mesh.dimension === 2) {
    try {
      return eliminated(system, mesh.coords, !problem.velocity);
    } catch (error) {
      throw error instanceof SingularError ? unsettled(error.unknown) : error;
    }
  }
  const loose = firstUnanchored(system);
  if (loose >= 0) throw unsettled(loose);
  const diagonal = rowSums.map((sum, row) =>
    weights.subarray(starts[row], starts[row + 1]).reduce((total, weight) => total + weight, sum),
  );
  const solution = solveSparse(
    { starts, columns, values: weights.map((weight) => -weight), diagonal },
    load,
    !problem.velocity,
  );
  if (solution) return solution;
  throw new InputError(
    'the built-in solver does not converge on this equation: it needs more diffusion, or a reaction that is not negative',
  );
}

/** A network as in `SymmetricSystem`, with a weight for each neighbour of each vertex, by rising number. */
interface Network {
  starts: Int32Array;
  columns: Int32Array;
  weights: Float64Array;
  rowSums: Float64Array;
  load: Float64Array;
}

function eliminated(
  { starts, columns, weights, rowSums, load }: Network,
  positions: Float64Array,
  isSymmetric: boolean,
): Float64Array {
  const pairs = new Int32Array(columns.length);
  const [forth, back] = [0, 1].map(() => new Float64Array(columns.length / 2));
  for (let row = 0, pair = 0; row < rowSums.length; row++) {
    for (let at = starts[row]; at < starts[row + 1] && columns[at] < row; at++, pair++) {
      pairs[2 * pair] = row;
      pairs[2 * pair + 1] = columns[at];
      forth[pair] = weights[at];
      back[pair] = weights[columns.indexOf(row, starts[columns[at]])];
    }
  }
  return factor({ pairs, weights: forth, backWeights: isSymmetric ? undefined : back, rowSums, positions })(load);
}

/** A vertex that no chain of couplings ties to a fixed value, a reaction or the last step; or −1. */
function firstUnanchored({ starts, columns, weights, rowSums }: Network): number {
  const sets = new DisjointSets(rowSums.length);
  for (let row = 0; row < rowSums.length; row++)
    for (let at = starts[row]; at < starts[row + 1]; at++) if (weights[at] !== 0) sets.join(row, columns[at]);
  const isAnchored = new Uint8Array(rowSums.length);
  for (let row = 0; row < rowSums.length; row++) if (rowSums[row] !== 0) isAnchored[sets.find(row)] = 1;
  return rowSums.findIndex((_, row) => !isAnchored[sets.find(row)]);
}

/** By a rule of second degree with a point near each corner of the face. */
function addInflow(mesh: Simplices, h: number, inflowAt: (place: number[]) => number, load: Float64Array): void {
  const { dimension: d, corners } = mesh;
  const t = Math.floor(h / corners);
  const slopes = new Float64Array(d * corners);
  mesh.weightGradients(t, slopes);
  const extent = d * mesh.measures[t] * hypot(...slopes.subarray(d * (h % corners), d * ((h % corners) + 1)));
  const minor = (1 - 1 / Math.sqrt(corners)) / d;
  const face = verticesOfFace(mesh, h);
  const places = face.map((v) => mesh.pointOf(v));
  for (const near of places) {
    const inflow = inflowAt(near.map((x, k) => places.reduce((sum, place) => sum + minor * (place[k] - x), x)));
    for (const [i, v] of face.entries())
      load[v] += ((places[i] === near ? 1 - (d - 1) * minor : minor) * inflow * extent) / d;
  }
}

/** Coefficients are taken at cell centres, and the source at the middles of the edges. */
function assemble(mesh: Simplices, problem: TransportProblem, theta: number, timeStep?: TimeStep): Network {
  const { coords, vertices, measures, dimension: d, corners: n, edges, vertexCount } = mesh;
  const { starts, entries: columns } = mesh.rings;
  for (let v = 0; v < vertexCount; v++) columns.subarray(starts[v], starts[v + 1]).sort();
  const weights = new Float64Array(columns.length);
  const [rowSums, load] = [0, 1].map(() => new Float64Array(vertexCount));
  const rate = timeStep ? 1 / timeStep.step : 0;
  const time = timeStep ? timeStep.time + theta * timeStep.step : 0;
  const [longitudinal, transverse] = problem.dispersivity ?? [0, 0];
  const [slopes, along, sources, place, velocity] = [d * n, n, n, d, d].map((length) => new Float64Array(length));
  measures.forEach((measure, t) => {
    for (let k = 0; k < d; k++) place[k] = mesh.cornerMean(t, coords, d, k);
    for (let k = 0; k < d; k++) velocity[k] = valueAt('velocity', problem.velocity?.[k], place, time);
    const speed = Math.sqrt(dotProduct(velocity, velocity));
    const isotropic = valueAt('diffusion', problem.diffusion, place, time) + transverse * speed;
    const streamwise = speed > 0 ? (longitudinal - transverse) / speed : 0;
    const reaction = valueAt('reaction', problem.reaction, place, time);
    mesh.weightGradients(t, slopes);
    // Twice the speed over the cell's length along the flow. The blend of limits is Shakib's.
    let crossing = 0;
    for (let i = 0; i < n; i++) {
      along[i] = sources[i] = 0;
      for (let k = 0; k < d; k++) along[i] += velocity[k] * slopes[d * i + k];
      crossing += Math.abs(along[i]);
    }
    let meanSource = 0;
    for (const [i, j] of edges) {
      for (let k = 0; k < d; k++)
        place[k] = (coords[d * vertices[n * t + i] + k] + coords[d * vertices[n * t + j] + k]) / 2;
      const share = valueAt('source', problem.source, place, time) / edges.length;
      sources[i] += share / 2;
      sources[j] += share / 2;
      meanSource += share;
    }
    const diffusive = (3 * (isotropic + streamwise * speed ** 2) * crossing ** 2) / speed ** 2;
    const tau = speed > 0 ? 1 / hypot(crossing, diffusive, reaction) : 0;
    for (let i = 0; i < n; i++) {
      const v = vertices[n * t + i];
      const tested = measure * (1 / n + tau * along[i]);
      rowSums[v] += (rate + theta * reaction) * tested;
      load[v] += measure * (sources[i] + tau * along[i] * meanSource);
      for (let j = 0; j < n; j++) {
        const w = vertices[n * t + j];
        const mass = measure * ((i === j ? 2 : 1) / (n * (n + 1)) + (tau * along[i]) / n);
        let spread = streamwise * along[i] * along[j];
        for (let k = 0; k < d; k++) spread += isotropic * slopes[d * i + k] * slopes[d * j + k];
        const stiffness = measure * spread + tested * along[j] + reaction * mass;
        if (timeStep) load[v] += (rate * mass - (1 - theta) * stiffness) * timeStep.previous[w];
        let at = starts[v];
        while (j !== i && columns[at] !== w) at++;
        if (j !== i) weights[at] -= rate * mass + theta * stiffness;
      }
    }
  });
  return { starts, columns, weights, rowSums, load };
}
