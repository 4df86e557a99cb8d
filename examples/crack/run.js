// node examples/crack/run.js [--cells N] [--epsilon E] [--start T] [--until T] [--step T] [-o FOLDER]
// Pulls the fibre test, and writes energy.csv, and the last state as crack.vtu and crack.svg.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { InputError } from 'meshwright';
import { saveMesh } from 'meshwright/node';
import { jumpsOf, pullFibre } from './fibre.js';

const NUMBERS = ['cells', 'epsilon', 'start', 'until', 'step'];
const COLUMNS = ['time', 'cells', 'error', 'elastic', 'crack', 'aspect'];

async function main() {
  const flags = Object.fromEntries(NUMBERS.map((name) => [name, { type: 'string' }]));
  const { output = 'crack', ...given } = parseArgs({
    options: { ...flags, output: { type: 'string', short: 'o' } },
  }).values;
  const printRow = (row) => console.log(row.map((cell) => `${cell}`.padStart(10)).join(''));
  printRow(COLUMNS);
  const { mesh, solution, steps, report } = await pullFibre({
    ...Object.fromEntries(Object.entries(given).map(([name, text]) => [name, Number(text)])),
    onStep: (step) => printRow(COLUMNS.map((name) => +step[name].toPrecision(4))),
  });
  const phase = solution[1].values;
  const { values } = mesh.addAttribute('cell', 'v');
  for (let h = 0; h < 3 * mesh.triangleCount; h++) values[Math.floor(h / 3)] += phase[mesh.origins[h]] / 3;
  await saveMesh(mesh, [join(output, 'crack.vtu'), join(output, 'crack.svg')], { picture: { colourBy: 'v' } });
  const rows = [COLUMNS, ...steps.map((step) => COLUMNS.map((name) => step[name]))];
  writeFileSync(join(output, 'energy.csv'), `${rows.join('\n')}\n`);
  console.log(
    `the crack's energy jumps at: ${
      jumpsOf(steps)
        .map(({ time }) => +time.toPrecision(4))
        .join(', ') || 'no time'
    }`,
  );
  for (const { message } of report.unmet) console.error(`not met: ${message}`);
  process.exitCode = report.unmet.length > 0 ? 1 : 0;
}

await main().catch((error) => {
  if (!(error instanceof InputError || error.code?.startsWith('ERR_PARSE_ARGS'))) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
});
