import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { withExtension } from '../src/io/mesh-formats.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, extensionOf, findBeside, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, progressOf, withCommonOptions } from './options.js';
import { printReport, short } from './report.js';

const SWITCHES = `
Switches:
  -in <file>, -out <file>   the mesh, and the result (default: a.o.mesh for a.mesh)
  -sol <file>, -met <file>  sizes or tensors (default: the .sol beside the mesh); with -ls, -sol is the level set
  -hmin, -hmax <size>       bounds on the size
  -hsiz <size>              one size everywhere
  -optim                    keep the sizes that the mesh has
  -hgrad <factor>           the most growth of the size, or -1 for any (default: 1.3)
  -hausd <distance>         how far a line may move (default: 0.01)
  -ar <degrees>, -nr        the turn of a line that makes a corner (default and most: 45)
  -ls [value]               make edges follow this level (default: 0)
  -noinsert, -noswap, -nomove, -nosurf   add or remove no vertex, flip no edge, move no vertex, keep the border`;

export function addMmg2d(program: Command): void {
  const command = program
    .command('mmg2d')
    .description("adapt a planar mesh with mmg2d's switches and file names")
    .usage('[-in] <mesh> [[-out] <mesh>] [switches] [options]')
    .argument('<words...>', 'the files and the switches')
    .helpOption('--help')
    .allowUnknownOption()
    .addHelpText('after', SWITCHES);
  withCommonOptions(command, 'a.mesh -sol a.sol -hgrad 1.3').action(run);
}

/** Mmg lets a name leave out its extension. */
function completed(name: string, extensions: string[]): string {
  return existsSync(name) ? name : (extensions.map((extension) => name + extension).find(existsSync) ?? name);
}

async function run(words: string[], flags: CommonFlags): Promise<void> {
  const { parseMmgSwitches } = await import('../src/compat/mmg-switches.js');
  const { runMmg2d, SHARP_TURN } = await import('../src/compat/mmg2d.js');
  const { writeSol } = await import('../src/io/medit/sol.js');
  const { loadFields, solBeside } = await import('../src/node/fields.js');
  const switches = parseMmgSwitches(words);
  if (switches.in === undefined) throw new InputError('name the input mesh');
  const path = completed(switches.in, ['.mesh', '.meshb']);
  const { out = withExtension(path, `.o${extensionOf(path)}`), ls } = switches;
  const output = /^(\.o|\.\d+)?$/.test(extensionOf(out)) ? `${out}.mesh` : out;
  checkOutputs([output]);

  const [sol, met] = [switches.sol, switches.met].map((name) => name && completed(name, ['.sol', '.solb']));
  const beside = findBeside(path, '.sol') ?? findBeside(path, '.solb');
  if (ls === undefined && sol && met) throw new InputError('without -ls, -sol and -met both name the metric: give one');
  const levelPath = ls === undefined ? undefined : (sol ?? beside);
  if (ls !== undefined && !levelPath) throw new InputError('-ls needs a level set: name its file with -sol');
  const metricPath = ls === undefined ? (met ?? sol ?? (switches.hsiz || switches.optim ? undefined : beside)) : met;
  const paths = [levelPath, metricPath].filter((one) => one !== undefined);
  const { mesh: given, fields, names, format } = await loadFields(path, paths);
  const [levelSet, metric] = [levelPath, metricPath].map((file) => {
    if (!file) return undefined;
    const own = fields.filter(({ name }) => names[paths.indexOf(file)].includes(name));
    if (own.length === 1 && own[0].on === 'vertex') return own[0];
    throw new InputError(`${file}: it must hold one field at the vertices, and holds ${own.length} fields`);
  });
  given.vertexAttributes = given.vertexAttributes.filter(
    ({ name }) => name !== 'metric' && !names.flat().includes(name),
  );
  if (switches.nr || (switches.ar ?? 0) > SHARP_TURN)
    console.error(`warning: a line that turns by more than ${SHARP_TURN}° keeps its corner, whatever -ar and -nr say`);

  const job = { metric, levelSet, maxCells: flags.maxCells, onProgress: progressOf(flags) };
  const { mesh, report, metric: sizes } = aboutFile(path, () => runMmg2d(given, switches, job));
  const alongside = new Map<string, Uint8Array>();
  if (/^\.meshb?$/.test(extensionOf(output))) {
    const target = solBeside(output);
    if (resolve(output) !== resolve(path) && paths.some((input) => resolve(input) === resolve(target)))
      throw new InputError(`${target}: the new metric would replace this input; choose another output name`);
    alongside.set(target, writeSol({ vertexAttributes: [sizes] }, 2, { binary: extensionOf(target) === '.solb' }));
  } else mesh.addAttribute('vertex', sizes.name, sizes.components).values.set(sizes.values);
  printReport({ ...flags, output: await saveMesh(mesh, output, { alongside, format }) }, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['unit edges', `${short(100 * report.unitEdges)}%`],
  ]);
}
