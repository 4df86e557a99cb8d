// node bench/flow-schemes.js [accuracy|time]: the errors and the times of the three schemes of `flow`.
import { fileURLToPath } from 'node:url';
import { cartesianGrid, meshFractures, solveFlow } from '../dist/src/index.js';
import { loadTraces } from '../dist/src/node/index.js';
import * as problems from '../test/flow/problems.js';
import { ACCURACY, PERFORMANCE, writeTable } from './table.js';

const { BENCHMARKS, cellErrors, curveError, distortedGrid, obliqueFracture, onAllSides, SMOOTH } = problems;
const SCHEMES = ['mimetic', 'xfem'];
const domain = [0, 0, 1, 1];
const data = (name) => fileURLToPath(new URL(`../../shared/data/fractures/${name}.csv`, import.meta.url));
const percent = (share) => `${(100 * share).toFixed(2)}%`;
const squares = (columns, box) => cartesianGrid({ columns, box, quads: true });

async function benchmarks() {
  const names = [
    ['Six conduits at right angles', 'y = 0.7'],
    ['Six conduits at right angles', 'x = 0.5'],
    ['Six barriers at right angles', 'diagonal'],
    ['Ten oblique conduits and barriers', 'flow from top to bottom'],
    ['Ten oblique conduits and barriers', 'flow from left to right'],
  ];
  const table = [['Network', 'Curve', 'Two-point', 'Mimetic', 'XFEM']];
  for (const [i, [curve, network, options]] of BENCHMARKS.entries()) {
    const traces = await loadTraces(data(`benchmark/${network}`));
    const error = (mesh, choice) =>
      curveError(data(`benchmark/ref_${curve}`), (line) => solveFlow(mesh, { ...options, ...choice, line }).report);
    const errors = [
      error(meshFractures(traces, { size: 0.01, domain }).mesh),
      ...SCHEMES.map((scheme) => error(squares(61), { scheme, traces })),
    ];
    table.push([...names[i], ...errors.map(percent)]);
  }
  writeTable(ACCURACY, 'flow-benchmarks', table);
}

function accuracy() {
  const linear = (x, y) => 1 + 2 * x - 3 * y;
  const exactness = (mesh, options) => (scheme) =>
    cellErrors(solveFlow(mesh, { scheme, sides: onAllSides(linear), ...options }), linear).largest.toExponential(0);
  const order =
    ({ exact, options }) =>
    (scheme) => {
      const errors = [32, 128].map(
        (n) => cellErrors(solveFlow(distortedGrid(n, 0.3), { scheme, ...options }), exact).rms,
      );
      return (Math.log2(errors[0] / errors[1]) / 2).toFixed(2);
    };
  const thinCuts = (scheme) => {
    const errors = [...Array(13).keys()].flatMap((power) => {
      const at = (30 + 10 ** -power) / 61;
      return [
        [problems.trace(0, at, 1, at), 1e4, 2],
        [problems.trace(at, 0, at, 1), 1e-4, 0.5],
      ].map(([trace, fracturePermeability, exact]) => {
        const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
        const { report } = solveFlow(squares(61), {
          scheme,
          traces: [trace],
          sides,
          aperture: 1e-4,
          fracturePermeability,
        });
        return Math.abs(report.effectivePermeability / exact - 1);
      });
    });
    return Math.max(...errors).toExponential(0);
  };
  const rows = [
    [
      'Largest error of a linear pressure, on octagons that are not convex',
      exactness(distortedGrid(32, 0.35, true), { permeability: [100, 30, 10] }),
    ],
    ['Order for a smooth pressure under a full tensor', order(SMOOTH)],
    ['Order beside an oblique conduit', order(obliqueFracture(1e-4, 1e4))],
    ['Order beside an oblique barrier', order(obliqueFracture(1e-4, 1e-9))],
    ['Largest error of the flux, with cuts from 10⁻¹² of a cell upward', thinCuts],
  ];
  writeTable(ACCURACY, 'flow-orders', [
    ['Test', 'Mimetic', 'XFEM'],
    ...rows.map(([name, of]) => [name, ...SCHEMES.map(of)]),
  ]);
}

function sourceAndSink() {
  const { traces, options } = problems.SOURCE_AND_SINK;
  const solve = (mesh, choice) =>
    solveFlow(mesh, { ...options, ...choice, line: { from: [0, 0], to: [1, 1], samples: 1001 } }).report;
  const conforming = (size) => meshFractures(traces, { size, maxSize: size, domain }).mesh;
  const reference = solve(conforming(0.003));
  const table = [['Scheme', 'Cells', 'Least pressure', 'Greatest pressure', 'Difference along the diagonal']];
  for (const [name, { cells, minPressure, maxPressure, line }] of [
    ['Two-point, the reference', reference],
    ['Two-point', solve(conforming(1 / 61))],
    ['Mimetic', solve(squares(61), { scheme: 'mimetic', traces })],
    ['XFEM', solve(squares(61), { scheme: 'xfem', traces })],
  ]) {
    const rms =
      Math.hypot(...line.map(({ pressure }, i) => pressure - reference.line[i].pressure)) / Math.sqrt(line.length);
    const share = percent(rms / (reference.maxPressure - reference.minPressure));
    table.push([name, cells.toLocaleString('en'), minPressure.toFixed(5), maxPressure.toFixed(5), rms ? share : '']);
  }
  writeTable(ACCURACY, 'flow-agreement', table);
}

async function times() {
  const traces = await loadTraces(data('random-1028'));
  const sides = { left: { pressure: 1 }, right: { pressure: 0 } };
  const table = [['Scheme', 'Fractures', 'Grid', 'Cells', 'Effective permeability', 'CPU seconds', 'µs a cell']];
  for (const scheme of SCHEMES) {
    for (const chosen of [undefined, traces]) {
      for (const columns of chosen ? [100, 400] : [100, 316]) {
        const mesh = squares(columns, [0, 0, 1000, 1000]);
        const start = process.cpuUsage();
        const { report } = solveFlow(mesh, {
          scheme,
          traces: chosen,
          sides,
          aperture: 0.01,
          fracturePermeability: 1e5,
        });
        const { user } = process.cpuUsage(start);
        table.push([
          scheme,
          (chosen?.length ?? 0).toLocaleString('en'),
          `${columns} × ${columns}`,
          report.cells.toLocaleString('en'),
          report.effectivePermeability.toFixed(2),
          (user / 1e6).toFixed(1),
          (user / report.cells).toFixed(0),
        ]);
      }
    }
  }
  writeTable(PERFORMANCE, 'flow-times', table);
}

if (process.argv[2] !== 'time') {
  await benchmarks();
  accuracy();
  sourceAndSink();
}
if (process.argv[2] !== 'accuracy') await times();
