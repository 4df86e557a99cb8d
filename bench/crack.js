// node bench/crack.js: the fibre test with the paper's 1,810 cells and with ten times as many. Takes some minutes.
import { jumpsOf, pullFibre } from '../examples/crack/fibre.js';
import { writeTable } from './table.js';

const table = [
  ['', 'Most cells', 'Jumps of the energy', 'Largest aspect ratio at t = 0.25, 0.35, 0.39', 'CPU seconds'],
  ['The paper', '1,810 at the end', '0.24, 0.37, 0.39', '16, 32, 109', ''],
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
  table.push([
    `\`--cells ${cells}\``,
    Math.max(...steps.map((step) => step.cells)).toLocaleString('en'),
    jumpsOf(steps)
      .map(({ time }) => time.toFixed(3))
      .join(', '),
    [0.25, 0.35, 0.39].map(aspectAt).join(', '),
    (process.cpuUsage(start).user / 1e6).toFixed(0),
  ]);
  writeTable('docs/cracks.md', 'fibre', table);
}
