import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../src/errors.js';
import { MESH_FORMATS, type MeshFormat } from '../src/io/mesh-formats.js';
import { parseNumber } from '../src/io/scan/text.js';
import { checkForm } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { progressOf, startProgress } from './progress.js';
import { startThreads } from './threads.js';

export { progressOf };

const NEVER_SMALL = ['fill', 'remesh', 'curve', 'deform', 'tspline', 'loop'];

export interface CommonFlags {
  json?: boolean;
  quiet?: boolean;
  maxCells?: number;
  threads?: number;
  output?: string[];
  binary?: boolean;
  format?: MeshFormat;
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

/**
 * Adds the options that all commands share, and an example to the help. One that can have several outputs writes meshes.
 * The flags can be handed to a job as they are.
 */
export function withCommonOptions(command: Command, example: string): Command {
  if (
    command.options.some(
      ({ long, parseArg, description }) => long === '--output' && parseArg && !/^\.csv$/.test(description),
    )
  )
    withFormOptions(command);
  // Commands with the switches of another program have their own way to be quiet.
  if (command.registeredArguments[0]?.name() !== 'words')
    command.hook(
      'preAction',
      () => void (NEVER_SMALL.includes(command.name()) ? startProgress : progressOf)(command.opts()),
    );
  return command
    .hook('preAction', () => startThreads(command.opts().threads))
    .setOptionValue('ignoreUnknown', true)
    .option('--json', 'print the report as one JSON object')
    .option('--quiet', 'print no report and no progress')
    .option('--threads <n>', 'the most threads to use (default: one per core, up to 8)', wholeNumber)
    .option('--max-cells <n>', 'refuse a job that needs more cells (default: 20 million)', wholeNumber)
    .addHelpText('after', `\nExample:\n  meshwright ${command.name()} ${example}`);
}

/** Adds the options that say how meshes are written. `saveMesh` takes them from the ledger. */
export function withFormOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--format <name>', 'the format of a .msh output (default: gmsh, version 4.1)').choices(MESH_FORMATS),
    )
    .option('--binary', 'write the binary form of .msh, .vtu, .vtk, .stl and .ply')
    .hook('preAction', () => {
      const { output, format, binary } = command.opts<CommonFlags>();
      const isFiles = Array.isArray(output) && output.every((path) => /\.\w+$/.test(path));
      if (isFiles && (format || binary)) checkForm(output, { format, binary });
      Object.assign(currentLedger()?.form ?? {}, { format, binary });
    });
}

export function withQuadOptions(command: Command): Command {
  return command
    .option('--quads', 'merge pairs of triangles into convex quads')
    .option('--quad-ratio <low,high>', "the range of the ratio of a quad's diagonals (default: 0.8,1.25)", numbers(2));
}

export function withEstimateOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--estimator <name>', 'default: zz').choices([
        'zz',
        'zz-isotropic',
        'zz-patchwise',
        'hessian',
        'edge',
        'residual-weighted',
      ]),
    )
    .option('--tolerance <error>', 'the error that the metric should give', number)
    .option('--p <p>', 'the norm of hessian, from 1 to inf (default: 2)', (text) =>
      text === 'inf' ? Infinity : number(text),
    )
    .option('--min-size <h>', 'the least size in the metric', number)
    .option('--max-size <h>', 'the largest size in the metric', number)
    .option('--max-aspect <ratio>', 'the most stretch in the metric (default for a field: 100000)', number);
}

export function withLineOptions(command: Command): Command {
  return command
    .option('--curved', 'put new vertices of lines on smooth curves through the old ones')
    .option('--corner-angle <degrees>', 'with --curved: the turn of a line that makes a corner (default: 45)', number)
    .option(
      '--line-tolerance <distance>',
      'how far a coarsened line or wall may be from the given one, or its curve (default: 0, or as far as now)',
      number,
    )
    .option('--freeze-boundary', 'leave the border as it is')
    .option(
      '--frozen-gradation <factor|off>',
      'the most change of the size over an edge, away from a frozen edge (default: 2.3)',
      gradation,
    );
}

/** The input file among switches such as those of Triangle. */
export function onlyFileAmong(words: string[]): string {
  const names = words.filter((word) => !word.startsWith('-'));
  if (names.length === 1) return names[0];
  throw new InputError(`give one input file, not ${names.length}; a number follows its switch with no blank`);
}

/** The flag that sets an option. */
export const flagOf = (key: string) => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Tags or names, between commas or in repeats of the option. */
export const wallList = (text: string, earlier: string[] = []) => [
  ...earlier,
  ...text.split(',').map((wall) => wall.trim()),
];
