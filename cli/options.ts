// Options and value parsers that commands share.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseNumber } from '../src/io/text.js';
import { DEFAULT_MAX_CELLS } from '../src/job.js';

export interface SharedOptions {
  output?: string[];
  json?: boolean;
  quiet?: boolean;
  threads?: number;
  maxCells?: number;
}

/** Parses a finite number. Its range is for the library to check. */
export function number(text: string): number {
  const value = parseNumber(text.trim());
  if (!Number.isFinite(value)) throw new InvalidArgumentError('It must be a finite number.');
  return value;
}

/** Parses a whole number above 0. */
export function count(text: string): number {
  const value = parseNumber(text.trim());
  if (!(Number.isInteger(value) && value > 0)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return value;
}

/** A parser for `length` numbers with commas between them. */
export function numbers(length: number): (text: string) => number[] {
  return (text) => {
    const values = text.split(',').map((word) => parseNumber(word.trim()));
    if (values.length === length && values.every(Number.isFinite)) return values;
    throw new InvalidArgumentError(`It must be ${length} numbers with commas between them.`);
  };
}

/** Collects the values of a repeated option. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** The repeatable `-o`. */
export function outputOption({ required = true } = {}): Option {
  return new Option('-o, --output <file>', 'write .msh, .mesh, .vtu or .svg; may be repeated')
    .argParser(repeated)
    .makeOptionMandatory(required);
}

/** Adds the flags for the library's `QuadOptions`. */
export function addQuadOptions(command: Command): Command {
  const ratio = new Option('--quad-ratio <low,high>', "range of the ratio of a quad's diagonals (default: 0.8,1.25)");
  return command
    .option('--quads', 'merge pairs of triangles into convex quads')
    .addOption(ratio.argParser(numbers(2)).implies({ quads: true }));
}

export function addSharedOptions(command: Command): void {
  command
    .option('--json', 'print the report as one JSON object')
    .option('--quiet', 'print no summary, progress or warnings')
    .option('--threads <n>', 'use at most this many threads', count)
    .option('--max-cells <n>', `make at most this many cells (default: ${DEFAULT_MAX_CELLS})`, count);
}
