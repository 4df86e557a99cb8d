// The traction of a fibre-reinforced matrix (Artina et al., section 4.1): the fibre is held and the strip on top is
// pulled up by t, until a crack has parted the matrix.
import { timeLoop, toData, triangulate } from 'meshwright';
import { measureState, minimise } from './solver.js';

const [YOUNG, POISSON] = [30, 0.18];
const [CENTRE, RADIUS] = [1.5, 0.5];
const MATRIX = 1;

function firstMesh() {
  const band = (low, high) => [
    [0, low],
    [3, low],
    [3, high],
    [0, high],
  ];
  const circle = Array.from({ length: 64 }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => CENTRE + RADIUS * wave((Math.PI * i) / 32)),
  );
  const polygons = [[band(0, 3), circle], [band(3, 3.5)], [circle]];
  return triangulate({ polygons, names: ['matrix', 'strip', 'fibre'] }, { size: 0.15 }).mesh;
}

/** The displacement of the strip and of the fibre, by the regions that every adapted mesh keeps; NaN elsewhere. */
function imposedAt(mesh, time) {
  const { coords, triangles, regions, regionNames } = toData(mesh);
  const imposed = coords.map(() => Number.NaN);
  triangles.forEach((v, corner) => {
    const region = regions[Math.floor(corner / 3)];
    if (region !== MATRIX) imposed.set([0, regionNames.get(region) === 'strip' ? time : 0], 2 * v);
  });
  return imposed;
}

/** The result of the loop, and `steps` with the energies and the mesh's figures after each. `onStep` is told of each. */
export async function pullFibre({ cells = 1810, epsilon = 0.1, start = 0, until = 0.5, step = 0.005, onStep } = {}) {
  const lambda = (YOUNG * POISSON) / ((1 + POISSON) * (1 - 2 * POISSON));
  const material = { lambda, mu: YOUNG / (2 * (1 + POISSON)), epsilon, eta: 1e-3 };
  const first = firstMesh();
  const uniform = (name, components, value) => {
    return { name, on: 'vertex', components, values: new Float64Array(components * first.vertexCount).fill(value) };
  };
  const steps = [];
  const result = await timeLoop(
    first,
    (mesh, [, phase], at) => minimise(mesh, phase.values, imposedAt(mesh, at.time + at.step), material),
    {
      initial: [uniform('displacement', 2, 0), uniform('phase', 1, 1)],
      estimator: 'residual-weighted',
      cells,
      maxAspect: 100,
      // Interpolation keeps the phase between 0 and 1, and there is no mass to conserve.
      conservative: false,
      start,
      until,
      step,
      onPass({ mesh, solution: [u, v], history }) {
        const { time, cells, error } = history.at(-1);
        steps.push({ time, cells, error, ...measureState(mesh, u.values, v.values, material) });
        onStep?.(steps.at(-1));
      },
    },
  );
  return { ...result, steps };
}

/** The steps in which the crack's energy gains more than in those beside them, and more than a twentieth of its last value. */
export function jumpsOf(steps) {
  const gains = steps.map(({ crack }, i) => (i > 0 ? crack - steps[i - 1].crack : 0));
  const least = steps.at(-1).crack / 20;
  return steps.filter((_, i) => gains[i] > Math.max(least, gains[i - 1] ?? 0, gains[i + 1] ?? 0));
}
