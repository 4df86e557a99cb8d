// The flow solver at a permeability contrast of 1e8 on more than 500,000 unknowns.
import { generateNetwork, meshFractures, solveFlow } from '../dist/src/index.js';
import { medianSeconds, writeTable } from './table.js';

const { mesh } = meshFractures(generateNetwork({ count: 200 }).traces, { size: 1.25, maxSize: 2, method: 'exact' });
const options = { aperture: 0.01, fracturePermeability: 1e8, sides: { left: { pressure: 1 }, right: { pressure: 0 } } };
let report;
const solve = () => {
  report = solveFlow(mesh, options).report;
};
const seconds = await medianSeconds({ solve }, 1);
writeTable(new URL('../docs/flow.md', import.meta.url), 'solver', [
  ['Unknowns', 'Worst imbalance / through-flow', 'Seconds'],
  [report.cells + report.fractureCells, report.imbalance.toExponential(1), seconds.solve.toFixed(1)],
]);
