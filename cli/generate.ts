import { type Command, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type { LengthLaw } from '../src/fracture/network/generate.js';
import type { Box } from '../src/geometry/plane.js';
import type { Box3 } from '../src/geometry/space.js';
import { writeFiles } from '../src/node/files.js';
import { extensionOf } from '../src/node/formats.js';
import { type CommonFlags, number, numbers, repeated, withCommonOptions } from './options.js';
import { printReport } from './report.js';

interface Flags extends CommonFlags {
  count?: number;
  p32?: number;
  dimension?: string;
  seed?: number;
  domain?: number[];
  set?: number[][];
  powerLaw?: number[];
  logNormal?: number[];
  output: string[];
}

const set = (text: string) => numbers(Math.max(2, Math.min(4, text.split(',').length)))(text);
const box = (text: string) => numbers(text.split(',').length > 4 ? 6 : 4)(text);

export function addGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('make a seeded random fracture network')
    .option('--count <n>', 'the number of traces or discs', number)
    .option('--p32 <density>', 'for discs, in place of a count: their area per unit volume', number)
    .addOption(
      new Option('--dimension <2|3>', 'traces, or discs in space (default: as the domain is, or 2)').choices([
        '2',
        '3',
      ]),
    )
    .requiredOption('-o, --output <file>', '.csv', repeated(String))
    .option('--seed <n>', '(default: 1)', number)
    .option('--domain <x0,y0,x1,y1>', 'or six numbers for discs (default: 0,0,1000,1000, or a cube of 100)', box)
    .option(
      '--set <angle,spread[,weight]>',
      'a set, in degrees, or for discs dip-direction,dip,kappa[,weight]; may be repeated (default: 30,10 and 110,10)',
      repeated(set),
    )
    .option(
      '--power-law <min,max,exponent>',
      'lengths, or radii (default: 5% to 50% of the domain, exponent 2.5)',
      numbers(3),
    )
    .addOption(new Option('--log-normal <median,sigma>', 'lengths').argParser(numbers(2)).conflicts('powerLaw'));
  withCommonOptions(command, '--count 200 --seed 7 -o traces.csv').action(async (flags: Flags) => {
    const { output, powerLaw: power, logNormal: log } = flags;
    const misnamed = output.find((path) => extensionOf(path) !== '.csv');
    if (misnamed) throw new InputError(`${misnamed}: the extension must be .csv`);
    const lengths = log
      ? { median: log[0], sigma: log[1] }
      : power && { min: power[0], max: power[1], exponent: power[2] };
    const dimension = Number(
      flags.dimension ?? (flags.domain ? flags.domain.length / 2 : flags.p32 === undefined ? 2 : 3),
    );
    if (flags.domain && flags.domain.length !== 2 * dimension)
      throw new InputError(`--domain needs ${2 * dimension} numbers`);
    if (flags.set?.some(({ length }) => length < dimension || length > dimension + 1))
      throw new InputError(
        `--set must be ${dimension === 2 ? 'angle,spread' : 'dip-direction,dip,kappa'}, and perhaps a weight`,
      );
    if (dimension === 3) return writeDiscs(flags, lengths);
    if (flags.count === undefined || flags.p32 !== undefined)
      throw new InputError('traces need --count, and take no --p32');
    const { generateNetwork } = await import('../src/fracture/network/generate.js');
    const start = performance.now();
    const { traces } = generateNetwork({
      ...flags,
      count: flags.count,
      domain: flags.domain as Box | undefined,
      sets: flags.set?.map(([angle, spread, weight]) => ({ angle, spread, weight })),
      lengths,
    });
    const seconds = (performance.now() - start) / 1000;
    const rows = traces.map(({ id, points, attributes }) => `${id},${points},${attributes?.set}\n`);
    await writeFiles(new Map(output.map((path) => [path, `id,x0,y0,x1,y1,set\n${rows.join('')}`])));
    const report = { traces: traces.length, vertices: 2 * traces.length, cells: 0, seconds };
    printReport(flags, report, [['traces', String(traces.length)]]);
  });
}

/** In PorePy's form: the box, then the corners of a polygon on each line. */
async function writeDiscs(flags: Flags, radii: LengthLaw | undefined): Promise<void> {
  const { generateDiscs } = await import('../src/fracture/space/generate.js');
  const start = performance.now();
  const sets = flags.set?.map(([dipDirection, dip, kappa, weight]) => ({ dipDirection, dip, kappa, weight }));
  const { fractures, domain } = generateDiscs({ ...flags, domain: flags.domain as Box3 | undefined, sets, radii });
  const seconds = (performance.now() - start) / 1000;
  const text = [domain, ...fractures.map(({ corners }) => corners)].map((row) => `${row}\n`).join('');
  await writeFiles(new Map(flags.output.map((path) => [path, text])));
  const vertices = fractures.reduce((sum, { corners }) => sum + corners.length, 0);
  const report = { traces: fractures.length, vertices, cells: 0, seconds };
  printReport(flags, report, [['discs', String(fractures.length)]]);
}
