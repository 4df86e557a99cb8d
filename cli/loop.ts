import { type Command, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type { MeshFormat } from '../src/io/mesh-formats.js';
import type { LoopOptions, LoopState, TimeLoopOptions } from '../src/loop/index.js';
import type { CellMesh } from '../src/mesh/cell-mesh.js';
import { aboutFile } from '../src/node/files.js';
import { extensionOf, loadMesh } from '../src/node/formats.js';
import type { Exchange } from '../src/node/loop/solution-files.js';
import { builtinSolver, type EquationFlags, equationFlag, withEquationOptions } from './equation.js';
import {
  type CommonFlags,
  gradation,
  number,
  repeated,
  withCommonOptions,
  withEstimateOptions,
  withFormOptions,
  withLineOptions,
} from './options.js';
import { progressOf, showSteps } from './progress.js';
import { followsText, printReport, short } from './report.js';
import { trueSurface, type WallFlags, withWallOptions } from './surface-input.js';
import { commandPool } from './threads.js';

type Flags = Omit<CommonFlags, 'output'> &
  EquationFlags &
  Omit<LoopOptions & Partial<TimeLoopOptions>, 'initial' | 'resume' | 'surface'> &
  WallFlags & {
    solver: string;
    output: string;
    field?: string[];
    initial?: string;
    resume?: boolean;
    timeout?: number;
    meshFormat?: MeshFormat;
    solutionFormat?: string;
  };

/** For each mesh format, its extension and that of the solution that is expected back. */
const EXCHANGES: Partial<Record<MeshFormat, [string, string]>> = {
  medit: ['.mesh', '.sol'],
  freefem: ['.msh', '.txt'],
  gmsh: ['.msh', '.msh'],
  gmsh22: ['.msh', '.msh'],
  vtu: ['.vtu', '.vtu'],
};

export function addLoop(program: Command): void {
  const command = program
    .command('loop')
    .description('solve, estimate, adapt and transfer until the error is small, around any solver')
    .argument('<mesh>', 'the planar triangles or tetrahedra to begin with')
    .requiredOption(
      '--solver <command>',
      'a command with {mesh}, {solution} and perhaps {initial}, {time}, {step}, {pass}; or builtin',
    )
    .requiredOption('-o, --output <folder>', 'where the passes and the results go')
    .option('--resume', 'go on with the loop that the folder holds')
    .option('--cells <n>', 'the cells to end with; with --tolerance, the most to use', number);
  withWallOptions(withLineOptions(withEstimateOptions(command)))
    .option('--min-cells <n>', 'the fewest cells to use with --tolerance', number)
    .option('--min-area <area>', 'the least cell area, or volume, in the metric', number)
    .option('--max-area <area>', 'the largest cell area, or volume, in the metric', number)
    .option('--gradation <factor|off>', 'the most growth of the size over an edge (default: 3)', gradation)
    .option('--field <name>', 'adapt to this field of the solution only; may be repeated', repeated(String))
    .option(
      '--initial <formula|file|name>',
      'the first {initial}: a formula, a solution file or a field of the mesh (default: 0)',
    )
    .option('--timeout <seconds>', 'the longest that one run of the solver may take', number)
    .addOption(new Option('--mesh-format <format>', "default: the input's").choices(Object.keys(EXCHANGES)))
    .addOption(
      new Option('--solution-format <format>', "default: sol for medit, txt for freefem, else the mesh's").choices([
        'sol',
        'txt',
        'msh',
        'vtu',
      ]),
    )
    .addOption(
      new Option('--passes <n>', 'the most passes of a steady loop (default: 30)').argParser(number).conflicts('until'),
    )
    .option('--conservative', "keep the solution's integrals in a steady loop too")
    .optionsGroup('In time:')
    .option('--until <time>', 'the time to reach', number)
    .option('--start <time>', 'default: 0', number)
    .option('--step <length>', 'the time step; with --time-tolerance, the first', number)
    .option('--time-tolerance <error>', 'the time error that a step may have', number)
    .option('--min-step <length>', 'default: --step', number)
    .option('--max-step <length>', 'default: a tenth of the time span', number);
  withCommonOptions(
    withFormOptions(withEquationOptions(command).optionsGroup('Files and reports:')),
    "square.mesh --solver 'python3 solve.py {mesh} {solution}' --cells 5000 -o run",
  ).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { adaptiveLoop, timeLoop } = await import('../src/loop/index.js');
  const { errorOf } = await import('../src/loop/pass.js');
  const { asCellMesh, ofPlain } = await import('../src/mesh/cell-mesh.js');
  const { LoopFolder } = await import('../src/node/loop/folder.js');
  const { outsideSolver } = await import('../src/node/loop/outside-solver.js');
  const { until, step } = flags;
  const inTime = until !== undefined;
  if (
    inTime
      ? step === undefined
      : (step ?? flags.start ?? flags.timeTolerance ?? flags.minStep ?? flags.maxStep) !== undefined
  )
    throw new InputError('a loop in time needs both --until and --step');
  if (flags.solver !== 'builtin' && equationFlag(flags))
    throw new InputError(`--${equationFlag(flags)} is for --solver builtin only`);

  const data = await loadMesh(path);
  const given = aboutFile(path, () => asCellMesh(data));
  const wanted = flags.meshFormat ?? flags.format;
  if (wanted && !EXCHANGES[wanted])
    throw new InputError(`--format must be one of ${Object.keys(EXCHANGES).join(', ')} in a loop`);
  const format = wanted ?? data.format;
  const [meshExtension, usual] = (wanted && EXCHANGES[format]) || [extensionOf(path), EXCHANGES[format]?.[1]];
  const solutionExtension = flags.solutionFormat
    ? `.${flags.solutionFormat}`
    : (usual ?? (['.msh', '.vtk'].includes(meshExtension) ? meshExtension : '.sol'));
  if (format === 'freefem' && solutionExtension === '.msh')
    throw new InputError("FreeFEM's .msh holds no solution: use txt, sol or vtu");
  const exchange: Exchange = { format, meshExtension, solutionExtension };
  const initial = await initialOf(flags.initial ?? '0', given);
  const folder = new LoopFolder(flags.output, given, inTime ? 'time' : 'steady', flags.resume);
  const solve =
    flags.solver === 'builtin'
      ? await builtinSolver(flags, 'volume' in given ? 3 : 2)
      : outsideSolver(flags.solver, {
          ...exchange,
          inTime,
          timeout: flags.timeout,
          folderOf: (pass) => folder.folderOf(pass),
        });

  const onPass = async (state: LoopState): Promise<void> => {
    await folder.record(state);
    const { pass, time, cells, error } = state.history[state.history.length - 1];
    const { start = 0 } = flags;
    if (inTime && time !== undefined) showSteps((time - start) / (until - start));
    if (!flags.quiet && pass === 1)
      console.error(
        `follows ${followsText(errorOf(ofPlain(state.mesh), state.solution, { ...options, maxCells: Infinity }))}`,
      );
    if (!flags.quiet)
      console.error(
        `pass ${pass}${time === undefined ? '' : `, time ${short(time)}`}: ${cells} cells, error ${short(error)}`,
      );
  };
  const options = {
    ...flags,
    adaptTo: flags.field,
    surface: await trueSurface(flags),
    pool: commandPool(),
    initial,
    resume: folder.state,
    onProgress: progressOf(flags),
    onPass,
  };
  const result = await (inTime && step !== undefined
    ? timeLoop(given, solve, { ...options, until, step })
    : adaptiveLoop(given, solve, options));
  const { report } = result;
  printReport({ ...flags, output: await folder.finish(result, exchange) }, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['follows', followsText(report)],
    ['error', short(report.error)],
    ['passes', `${report.passes}, ended by ${report.stop}`],
  ]);
}

async function initialOf(text: string, mesh: CellMesh) {
  const { parseFormula } = await import('../src/geometry/formula.js');
  const { loadSolution } = await import('../src/node/loop/solution-files.js');
  const { fieldsOf } = await import('../src/mesh/fields.js');
  const own = fieldsOf(mesh).filter(({ name }) => name === text);
  if (own.length > 0) return own;
  return /\.(sol|txt|msh|vtu)$/i.test(text)
    ? loadSolution(text, mesh)
    : parseFormula(text, 'volume' in mesh ? undefined : ['x', 'y', 't']);
}
