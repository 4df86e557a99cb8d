// Brittle fracture in plane strain by a phase field, on linear triangles with lumped masses (Artina et al., eq. 6).
// The energy is convex in the displacement u and in the phase v, so the two are minimised in turn.
import { crackResiduals, InputError, symmetricSolver, toData } from 'meshwright';

/** The minimisation ends when v changes by less than this. */
const SETTLED = 5e-3;
const MOST_ROUNDS = 1000;
/** Below this v the material is broken for good. */
const BROKEN = 1e-3;

/** Each triangle's corners, its area and the gradients of its three hat functions. */
function elementsOf({ coords, triangles }) {
  return Array.from({ length: triangles.length / 3 }, (_, t) => {
    const corners = [...triangles.subarray(3 * t, 3 * t + 3)];
    const [x, y] = [0, 1].map((axis) => corners.map((v) => coords[2 * v + axis]));
    const twice = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    const hats = [0, 1, 2].map((i) => [
      (y[(i + 1) % 3] - y[(i + 2) % 3]) / twice,
      (x[(i + 2) % 3] - x[(i + 1) % 3]) / twice,
    ]);
    return { corners, area: twice / 2, hats };
  });
}

/** Solves the system that `assemble` makes by calls of add(i, j, value). `fixed` is NaN for the unknowns that are free. */
function solve(solver, fixed, load, assemble) {
  const [rows, columns, values] = [[], [], []];
  const put = (i, j, value) => {
    rows.push(i);
    columns.push(j);
    values.push(value);
  };
  assemble((i, j, value) => {
    if (!Number.isNaN(fixed[j])) load[i] -= value * fixed[j];
    else if (Number.isNaN(fixed[i]) && j <= i) put(i, j, value);
  });
  fixed.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    put(i, i, 1);
    load[i] = value;
  });
  return solver({ rows, columns, values }, load);
}

const stiffnessOf = ({ corners }, v, eta) => corners.reduce((sum, i) => sum + v[i] ** 2 / 3, eta);

/** σ(u) : E(u) */
function strainWork({ corners, hats }, u, { lambda, mu }) {
  const slope = (k, axis) => corners.reduce((sum, v, i) => sum + u[2 * v + k] * hats[i][axis], 0);
  const [xx, yy, shear] = [slope(0, 0), slope(1, 1), slope(0, 1) + slope(1, 0)];
  return lambda * (xx + yy) ** 2 + mu * (2 * xx ** 2 + 2 * yy ** 2 + shear ** 2);
}

function bestDisplacement(solver, elements, imposed, v, { lambda, mu, eta }) {
  return solve(solver, imposed, new Float64Array(imposed.length), (add) => {
    for (const element of elements) {
      const { corners, area, hats } = element;
      const weight = area * stiffnessOf(element, v, eta);
      for (let i = 0; i < 6; i++) {
        for (let j = 0; j < 6; j++) {
          const [p, q, k, l] = [hats[i >> 1], hats[j >> 1], i % 2, j % 2];
          const entry = lambda * p[k] * q[l] + mu * (p[l] * q[k] + (k === l ? p[0] * q[0] + p[1] * q[1] : 0));
          add(2 * corners[i >> 1] + k, 2 * corners[j >> 1] + l, weight * entry);
        }
      }
    }
  });
}

function bestPhase(solver, elements, broken, u, material) {
  const { epsilon } = material;
  const load = new Float64Array(broken.length);
  const v = solve(solver, broken, load, (add) => {
    for (const element of elements) {
      const { corners, area, hats } = element;
      const reaction = ((strainWork(element, u, material) + 1 / (4 * epsilon)) * area) / 3;
      for (const [i, p] of hats.entries()) {
        load[corners[i]] += area / (12 * epsilon);
        for (const [j, q] of hats.entries())
          add(corners[i], corners[j], epsilon * area * (p[0] * q[0] + p[1] * q[1]) + (i === j ? reaction : 0));
      }
    }
  });
  // Stretched cells have obtuse angles, and with them no maximum principle.
  return v.map((value) => Math.min(1, Math.max(0, value)));
}

/**
 * The state of least energy next to the phase `before`, as fields with their residuals. `imposed` holds x and y of the
 * displacement at each vertex, or NaN where that is free.
 */
export function minimise(mesh, before, imposed, material) {
  if (!(material.epsilon > 0)) throw new InputError(`epsilon must be greater than 0, got ${material.epsilon}`);
  const elements = elementsOf(toData(mesh));
  const broken = before.map((value) => (value < BROKEN ? 0 : Number.NaN));
  const held = before.map((_, i) => +!Number.isNaN(imposed[2 * i]));
  const solvers = [symmetricSolver(), symmetricSolver()];
  for (let round = 0, v = before; round < MOST_ROUNDS; round++) {
    const displacement = bestDisplacement(solvers[0], elements, imposed, v, material);
    const phase = bestPhase(solvers[1], elements, broken, displacement, material);
    if (phase.every((value, i) => Math.abs(value - v[i]) < SETTLED))
      return crackResiduals(mesh, { ...material, displacement, phase, held });
    v = phase;
  }
  throw new Error(`the phase has not settled in ${MOST_ROUNDS} rounds`);
}

/** The two parts of the energy, and the largest ratio of the axes of a cell's circumscribed ellipse. */
export function measureState(data, u, v, material) {
  const { epsilon, eta } = material;
  let [elastic, crack, aspect] = [0, 0, 1];
  for (const element of elementsOf(data)) {
    const { corners, area, hats } = element;
    const slope = [0, 1].map((axis) => corners.reduce((sum, at, i) => sum + v[at] * hats[i][axis], 0));
    const damage = corners.reduce((sum, at) => sum + (1 - v[at]) ** 2 / 3, 0);
    elastic += (area / 2) * stiffnessOf(element, v, eta) * strainWork(element, u, material);
    crack += (area / 2) * (damage / (4 * epsilon) + epsilon * (slope[0] ** 2 + slope[1] ** 2));
    // The sum of the squared sides over 4√3 times the area is the mean of the ratio and its inverse.
    const mean = (area * hats.flat().reduce((sum, part) => sum + part ** 2, 0)) / Math.sqrt(3);
    aspect = Math.max(aspect, mean + Math.sqrt(Math.max(0, mean ** 2 - 1)));
  }
  return { elastic, crack, aspect };
}
