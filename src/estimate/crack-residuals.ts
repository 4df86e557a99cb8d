// The residuals of the Ambrosio–Tortorelli energy in plane strain: proposition 1 of Artina et al. Displacements and the
// crack are taken to be imposed exactly, so the paper's penalty terms fall away.
import { InputError, requirePositive, requireRange } from '../errors.js';
import { norm } from '../geometry/plane.js';
import { eigen } from '../linalg/tensor.js';
import { checkField, type Field } from '../mesh/fields.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { Simplices } from '../mesh/simplices.js';
import { NONE, next, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';
import { Patches } from './patches.js';
import { RESIDUAL_SUFFIX } from './weighted-residuals.js';

/** A state of the energy ½ ∫ (v² + η) σ(u) : E(u) + ½ ∫ (1 − v)² / 4ε + ε |∇v|², on linear triangles. */
export interface CrackState {
  /** u: x and y at each vertex. */
  displacement: ArrayLike<number>;
  /** v at each vertex: 1 in sound material, and 0 in the crack. */
  phase: ArrayLike<number>;
  /** Lamé's constants. */
  lambda: number;
  mu: number;
  /** ε, the width of the crack. */
  epsilon: number;
  /** η, the share of its stiffness that the crack keeps. Default 0. */
  eta?: number;
  /** Per vertex: not 0 where the displacement is imposed. Other borders are free of traction. */
  held?: ArrayLike<number>;
}

const OPTIONS: OptionKinds<CrackState> = {
  displacement: 'list',
  phase: 'list',
  lambda: 'number',
  mu: 'number',
  epsilon: 'number',
  eta: 'number',
  held: 'list',
};

/** The fields `displacement` and `phase`, each with its residual, as the estimator `residual-weighted` takes them. */
export function crackResiduals(input: MeshInput, given: CrackState): Field[] {
  const mesh = asMesh(input);
  const state = readOptions<CrackState>('crackResiduals', given, OPTIONS);
  const { lambda, mu, epsilon, eta = 0 } = state;
  requirePositive('mu', mu ?? Number.NaN);
  requireRange('lambda', lambda ?? Number.NaN, -mu);
  requirePositive('epsilon', epsilon ?? Number.NaN);
  requireRange('eta', eta, 0, 1);
  const atVertices = (name: 'displacement' | 'phase' | 'held', components: number): Field => {
    if (!state[name]) throw new InputError(`crackResiduals needs the ${name} at each vertex`);
    const field: Field = { name, on: 'vertex', components, values: Float64Array.from(state[name]) };
    checkField(mesh, field);
    return field;
  };
  const fields = [atVertices('displacement', 2), atVertices('phase', 1)];
  if (state.held) atVertices('held', 1);
  const residuals = residualsOf(mesh, state);
  return [
    ...fields,
    ...fields.map(
      ({ name, components }, i): Field => ({
        name: name + RESIDUAL_SUFFIX,
        on: 'cell',
        components,
        values: residuals[i],
      }),
    ),
  ];
}

/** The mean square over a triangle of the linear function with these values at its corners. */
function meanSquare([a, b, c]: number[]): number {
  return (a * a + b * b + c * c + (a + b + c) ** 2) / 12;
}

/** The mean of (v² + η)² along an edge on which v goes from a to b. */
function meanSquaredStiffness(a: number, b: number, eta: number): number {
  const square = (a * a + a * b + b * b) / 3;
  return ((a * a) ** 2 + a * b * 3 * square + (b * b) ** 2) / 5 + 2 * eta * square + eta * eta;
}

function residualsOf(mesh: Mesh, state: CrackState): [displacement: Float64Array, phase: Float64Array] {
  const { displacement, phase, lambda, mu, epsilon, eta = 0, held } = state;
  const { coords, origins, twins } = mesh;
  const patches = new Patches(new Simplices(mesh));
  const { measures } = patches;
  const shapes = patches.shapes();
  const gradientOf = (read: (v: number) => number) => patches.gradients(Float64Array.from(patches.vertices, read));
  const [ux, uy] = [0, 1].map((k) => gradientOf((v) => displacement[2 * v + k]));
  const slopes = gradientOf((v) => phase[v]);
  // The rows of the stress.
  const stress = [new Float64Array(ux.length), new Float64Array(ux.length)];
  for (let i = 0; i < ux.length; i += 2) {
    stress[0][i] = lambda * (ux[i] + uy[i + 1]) + 2 * mu * ux[i];
    stress[1][i + 1] = lambda * (ux[i] + uy[i + 1]) + 2 * mu * uy[i + 1];
    stress[0][i + 1] = stress[1][i] = mu * (ux[i + 1] + uy[i]);
  }
  /** Of the normal component of a vector per cell. At the border it is twice that component (eq. 11). */
  const jump = (vectors: Float64Array, h: number, nx: number, ny: number) => {
    const across = (t: number) => vectors[2 * t] * nx + vectors[2 * t + 1] * ny;
    return twins[h] === NONE ? 2 * across(triangleOf(h)) : across(triangleOf(h)) - across(triangleOf(twins[h]));
  };

  const alpha = 1 / (4 * epsilon);
  const [ofDisplacement, ofPhase] = [new Float64Array(2 * measures.length), new Float64Array(measures.length)];
  measures.forEach((area, t) => {
    const tractionJumps = [0, 0];
    let [diameter, stiffness, slopeJumps] = [0, 0, 0];
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const [a, b] = [origins[h], origins[next(h)]];
      const [dx, dy] = [coords[2 * b] - coords[2 * a], coords[2 * b + 1] - coords[2 * a + 1]];
      const length = norm(dx, dy);
      const [nx, ny] = [dy / length, -dx / length];
      diameter = Math.max(diameter, length);
      stiffness += length * meanSquaredStiffness(phase[a], phase[b], eta);
      slopeJumps += length * jump(slopes, h, nx, ny) ** 2;
      if (held?.[a] && held[b]) continue;
      for (const k of [0, 1]) tractionJumps[k] = Math.max(tractionJumps[k], Math.abs(jump(stress[k], h, nx, ny)));
    }
    // The semi-axes of the circumscribed ellipse have the product 4 |K| / 3√3.
    const product = (4 * area) / Math.sqrt(27);
    const minor = product / Math.sqrt(eigen(shapes, t).high / 3);
    const [root, trace] = [Math.sqrt(area), Math.sqrt(diameter / product) / 2];
    const values = [0, 1, 2].map((corner) => phase[origins[3 * t + corner]]);
    const span = Math.max(...values) - Math.min(...values);
    const [vx, vy] = [slopes[2 * t], slopes[2 * t + 1]];
    let load = alpha;
    for (const [k, gradients] of [ux, uy].entries()) {
      const [sx, sy] = [stress[k][2 * t], stress[k][2 * t + 1]];
      load += sx * gradients[2 * t] + sy * gradients[2 * t + 1];
      ofDisplacement[2 * t + k] =
        2 * Math.abs(sx * vx + sy * vy) * root * Math.sqrt(meanSquare(values)) +
        (span ** 2 * norm(sx, sy) * root) / (4 * minor) +
        tractionJumps[k] * Math.sqrt(stiffness) * trace;
    }
    // The last term is the error of lumping. The paper bounds it with h² |∇v| / λ₂ in place of the span of v, which
    // grows with the stretch, so that a cell which is stretched asks for ever more.
    ofPhase[t] =
      root * Math.sqrt(meanSquare(values.map((v) => load * v - alpha))) +
      epsilon * Math.sqrt(slopeJumps) * trace +
      span * root * load;
  });
  return [ofDisplacement, ofPhase];
}
