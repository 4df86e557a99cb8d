// node bench/flow.js: steady flow with over 500,000 unknowns, at contrasts of 1e8 either way.
import { generateNetwork, meshFractures, solveFlow } from '../dist/src/index.js';
import { medianSeconds, PERFORMANCE, writeTable } from './table.js';

const { mesh } = meshFractures(generateNetwork({ count: 1000 }).traces, { size: 1.1, domain: [0, 0, 1000, 1000] });
const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
const table = [['Fracture over matrix permeability', 'Unknowns', 'Worst cell imbalance', 'Seconds']];
for (const contrast of [1e8, 1e-8]) {
  const result = {};
  const solve = () =>
    Object.assign(result, solveFlow(mesh, { sides, aperture: 0.01, fracturePermeability: contrast }).report);
  const seconds = await medianSeconds({ solve }, 1);
  table.push([
    contrast.toExponential(),
    (result.cells + result.fractureCells).toLocaleString('en'),
    result.imbalance.toExponential(0),
    seconds.solve.toFixed(1),
  ]);
}
writeTable(PERFORMANCE, 'flow-solver', table);
