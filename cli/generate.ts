import { type Command, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type { Box } from '../src/geometry/plane.js';
import { writeFiles } from '../src/node/files.js';
import { extensionOf } from '../src/node/formats.js';
import { type CommonFlags, number, numbers, repeated, withCommonOptions } from './options.js';
import { printReport } from './report.js';

interface Flags extends CommonFlags {
  count: number;
  seed?: number;
  domain?: Box;
  set?: number[][];
  powerLaw?: number[];
  logNormal?: number[];
  output: string[];
}

const set = (text: string) => numbers(text.split(',').length > 2 ? 3 : 2)(text);

export function addGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('make a seeded random fracture network')
    .requiredOption('--count <n>', 'the number of traces', number)
    .requiredOption('-o, --output <file>', '.csv', repeated(String))
    .option('--seed <n>', '(default: 1)', number)
    .option('--domain <x0,y0,x1,y1>', '(default: 0,0,1000,1000)', numbers(4))
    .option(
      '--set <angle,spread[,weight]>',
      'a set, in degrees; may be repeated (default: 30,10 and 110,10)',
      repeated(set),
    )
    .option('--power-law <min,max,exponent>', 'lengths (default: 5% to 50% of the domain, exponent 2.5)', numbers(3))
    .addOption(new Option('--log-normal <median,sigma>', 'lengths').argParser(numbers(2)).conflicts('powerLaw'));
  withCommonOptions(command, '--count 200 --seed 7 -o traces.csv').action(async (flags: Flags) => {
    const { output, powerLaw: power, logNormal: log } = flags;
    const misnamed = output.find((path) => extensionOf(path) !== '.csv');
    if (misnamed) throw new InputError(`${misnamed}: the extension must be .csv`);
    const { generateNetwork } = await import('../src/fracture/network/generate.js');
    const start = performance.now();
    const { traces } = generateNetwork({
      ...flags,
      sets: flags.set?.map(([angle, spread, weight]) => ({ angle, spread, weight })),
      lengths: log ? { median: log[0], sigma: log[1] } : power && { min: power[0], max: power[1], exponent: power[2] },
    });
    const seconds = (performance.now() - start) / 1000;
    const rows = traces.map(({ id, points, attributes }) => `${id},${points},${attributes?.set}\n`);
    await writeFiles(new Map(output.map((path) => [path, `id,x0,y0,x1,y1,set\n${rows.join('')}`])));
    const report = { traces: traces.length, vertices: 2 * traces.length, cells: 0, seconds };
    printReport(flags, report, [['traces', String(traces.length)]]);
  });
}
