// node bench/crack.js: the fibre test with the paper's 1,810 cells and with ten times as many. Takes some minutes.
import { jumpsOf, pullFibre } from '../examples/crack/fibre.js';
import { ACCURACY, writeTable } from './table.js';

const table = [
  ['Run', 'Cells', 'First jump', 'Second', 'Third', 'Aspect ratio at t = 0.25', 'At 0.35', 'At 0.39', 'CPU seconds'],
  ['Artina et al.', '1,810', '0.24', '0.37', '0.39', '16', '32', '109', ''],
];
for (const cells of [1810, 18100]) {
  const start = process.cpuUsage();
  const { steps } = await pullFibre({
    cells,
    start: 0.2,
    until: 0.45,
    onStep: ({ time }) => console.error(time, process.cpuUsage(start).user / 1e6),
  });
  const aspectAt = (time) => steps.find((step) => Math.abs(step.time - time) < 1e-6).aspect.toFixed(0);
  const jumps = jumpsOf(steps);
  table.push([
    `\`--cells ${cells}\``,
    Math.max(...steps.map((step) => step.cells)).toLocaleString('en'),
    ...[0, 1, 2].map((i) => jumps[i]?.time.toFixed(3)),
    ...[0.25, 0.35, 0.39].map(aspectAt),
    (process.cpuUsage(start).user / 1e6).toFixed(0),
  ]);
  writeTable(ACCURACY, 'fibre', table);
}
