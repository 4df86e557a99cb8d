import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../src/io/scan/text.js';
import type { JobOptions } from '../src/job.js';

export interface CommonFlags {
  json?: boolean;
  quiet?: boolean;
  maxCells?: number;
  threads?: number;
  output?: string[];
}

export function number(text: string): number {
  const value = parseNumber(text.trim());
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError('It must be a finite number.');
}

export function gradation(text: string): number | 'off' {
  return text === 'off' ? text : number(text);
}

/** A parser for `count` numbers with commas between. */
export function numbers(count: number): (text: string) => number[] {
  return (text) => {
    const parts = text.split(',');
    if (parts.length === count) return parts.map(number);
    throw new InvalidArgumentError(`It must be ${count} numbers with commas between.`);
  };
}

/** Makes an option that may be given many times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function wholeNumber(text: string): number {
  const value = number(text);
  if (Number.isInteger(value) && value > 0) return value;
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

/** Adds the options that all commands share, and an example to the help. */
export function withCommonOptions(command: Command, example: string): Command {
  return command
    .option('--json', 'print the report as one JSON object')
    .option('--quiet', 'print no report and no progress')
    .option('--threads <n>', 'the most threads to use (default: one per core, up to 8)', wholeNumber)
    .option('--max-cells <n>', 'refuse a job that needs more cells (default: 20 million)', wholeNumber)
    .addHelpText('after', `\nExample:\n  meshwright ${command.name()} ${example}`);
}

export function withQuadOptions(command: Command): Command {
  return command
    .option('--quads', 'merge pairs of triangles into convex quads')
    .option('--quad-ratio <low,high>', "the range of the ratio of a quad's diagonals (default: 0.8,1.25)", numbers(2));
}

export function withEstimateOptions(command: Command): Command {
  return command
    .addOption(new Option('--estimator <name>', 'default: zz').choices(['zz', 'zz-isotropic', 'hessian', 'edge']))
    .option('--tolerance <error>', 'the error that the metric should give', number)
    .option('--p <p>', 'the norm of hessian, from 1 to inf (default: 2)', (text) =>
      text === 'inf' ? Infinity : number(text),
    )
    .option('--min-size <h>', 'the least size in the metric', number)
    .option('--max-size <h>', 'the largest size in the metric', number)
    .option('--max-aspect <ratio>', 'the most stretch in the metric (default for a field: 100000)', number);
}

export function progressOf({ quiet }: CommonFlags): JobOptions['onProgress'] {
  if (quiet || !process.stderr.isTTY) return undefined;
  return ({ stage, cells }) => process.stderr.write(`\r\x1b[K${stage}: ${cells} cells\r`);
}
