import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { MmgSwitches } from '../src/compat/mmg-switches.js';
import { InputError } from '../src/errors.js';
import { withExtension } from '../src/io/mesh-formats.js';
import { type Attribute, isMark, withComponents } from '../src/mesh/attributes.js';
import { type MeshData, toData, toMesh } from '../src/mesh/data.js';
import { cellAreas } from '../src/mesh/fields.js';
import { planar } from '../src/mesh/orient.js';
import { attachSol, solBeside } from '../src/node/fields.js';
import { aboutFile, readWith } from '../src/node/files.js';
import { checkForm, checkOutputs, extensionOf, findBeside, loadMesh, saveMesh } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { type CommonFlags, progressOf, withCommonOptions, withFormOptions } from './options.js';
import { printReport, short } from './report.js';

const SWITCHES = `
Switches:
  -in <file>, -out <file>   the mesh, and the result (default: a.o.mesh for a.mesh)
  -sol <file>, -met <file>  sizes or tensors (default: the .sol beside the mesh); with -ls, -sol is the level set
  -hmin, -hmax <size>       bounds on the size
  -hsiz <size>              one size everywhere
  -optim                    keep the sizes that the mesh has
  -hgrad <factor>           the most growth of the size, or -1 for any (default: 1.3)
  -hgradreq <factor>        the same away from required edges (default: 2.3)
  -hausd <distance>         how far a line may be from its smooth curve (default: 0.01)
  -ar <degrees>, -nr        the turn of a line that makes a corner (default: 45), or no corners
  -f <file>                 sizes by reference (default: a.mmg2d for a.mesh)
  -ls [value]               make edges follow this level (default: 0)
  -rmc [share]              with -ls: remove pieces below this share of the area (default: 1e-5)
  -opnbdy                   keep edges within a subdomain
  -nsd <reference>          keep this subdomain only
  -A                        write the metric as tensors
  -3dMedit <1|2>            write three coordinates
  -v [level], -m <MB>       below 1, print no report; allow 5,000 cells for each MB
  -noinsert, -noswap, -nomove, -nosurf   add or remove no vertex, flip no edge, move no vertex, keep all lines

A file with no triangles is meshed from its vertices and edges.`;

export function addMmg2d(program: Command): void {
  const command = program
    .command('mmg2d')
    .description("adapt a planar mesh with mmg2d's switches and file names")
    .usage('[-in] <mesh> [[-out] <mesh>] [switches] [options]')
    .argument('<words...>', 'the files and the switches')
    .helpOption('--help')
    .allowUnknownOption()
    .addHelpText('after', SWITCHES);
  withCommonOptions(withFormOptions(command), 'a.mesh -sol a.sol -hgrad 1.3').action(run);
}

/** Mmg lets a name leave out its extension. */
function completed(name: string, extensions: string[]): string {
  return existsSync(name) ? name : (extensions.map((extension) => name + extension).find(existsSync) ?? name);
}

/** Takes the level set and the metric off the mesh: from their .sol files, or else from the mesh's own file. */
function takeFields(data: MeshData, path: string, switches: MmgSwitches) {
  const { ls, hsiz, optim } = switches;
  const [sol, met] = [switches.sol, switches.met].map((name) => name && completed(name, ['.sol', '.solb']));
  if (ls === undefined && sol && met) throw new InputError('without -ls, -sol and -met both name the metric: give one');
  const own = data.vertexAttributes.filter((field) => !isMark(field, 'vertex') && field.kind !== 'label');
  // Mmg takes the one field of a .msh, whatever its name.
  const named = (pattern: RegExp, isFirst: boolean) =>
    own.find(({ name }) => pattern.test(name)) ??
    (isFirst && own.length === 1 && extensionOf(path) === '.msh' ? own[0] : undefined);
  const beside = findBeside(path, '.sol') ?? findBeside(path, '.solb');
  const paths: string[] = [];
  const take = (file: string | undefined, inside?: Attribute, otherwise?: string) => {
    const source = file ?? (inside ? undefined : otherwise);
    if (!source) return inside;
    paths.push(source);
    const names = attachSol(data, source, false);
    const fields = data.vertexAttributes.filter(({ name }) => names.includes(name));
    if (names.length !== 1 || fields.length !== 1)
      throw new InputError(`${source}: it must hold one field at the vertices, and holds ${names.length} fields`);
    data.vertexAttributes = data.vertexAttributes.filter((field) => field !== fields[0]);
    return fields[0];
  };
  const levelSet = ls === undefined ? undefined : take(sol, named(/:ls$/, !named(/(^|:)metric$/, false)), beside);
  if (ls !== undefined && !levelSet) throw new InputError('-ls needs a level set: name its file with -sol');
  const inside = named(/(^|:)metric$/, ls === undefined);
  const isWanted = !hsiz && !optim;
  const metric =
    ls === undefined
      ? take(met ?? sol, isWanted ? inside : undefined, isWanted ? beside : undefined)
      : take(met, isWanted ? inside : undefined);
  const spent = own.filter((field) => field === levelSet || field === metric || /(^|:)metric$/.test(field.name));
  data.vertexAttributes = data.vertexAttributes.filter((field) => !spent.includes(field));
  currentLedger()?.noteUsed(spent.map(({ name }) => name));
  return { levelSet, metric, paths, name: spent.find((field) => field === metric)?.name ?? 'metric' };
}

async function run(words: string[], flags: CommonFlags): Promise<void> {
  const { parseMmgSwitches } = await import('../src/compat/mmg-switches.js');
  const { readMmgParameters } = await import('../src/compat/mmg-parameters.js');
  const { generated } = await import('../src/compat/mmg-regions.js');
  const { runMmg2d } = await import('../src/compat/mmg2d.js');
  const { writeSol } = await import('../src/io/medit/sol.js');
  const switches = parseMmgSwitches(words);
  if (switches.in === undefined) throw new InputError('name the input mesh');
  const path = completed(switches.in, ['.mesh', '.meshb']);
  const { out = withExtension(path, `.o${extensionOf(path)}`) } = switches;
  const output = /^(\.o|\.\d+)?$/.test(extensionOf(out)) ? `${out}.mesh` : out;
  checkOutputs([output]);
  checkForm([output], flags);

  const data = planar(await loadMesh(path, { mayLackCells: true }));
  if (data.dimension === 3) throw new InputError(`${path}: the mesh must lie in the plane z = 0`);
  const { paths, name, ...fields } = takeFields(data, path, switches);
  const parameterPath = switches.f ?? findBeside(path, '.mmg2d') ?? ['DEFAULT.mmg2d'].find(existsSync);
  const parameters = parameterPath === undefined ? undefined : readWith(parameterPath, readMmgParameters);
  const quiet = flags.quiet || (switches.v ?? 1) < 1;
  const job = { maxCells: flags.maxCells, onProgress: progressOf({ quiet }) };
  const onLeftOut = (what: string) => currentLedger()?.note(path, 'left out', what);
  const { mesh, report, metric } = aboutFile(path, () => {
    const given = toMesh(data.regions.length > 0 ? data : generated(data, job));
    cellAreas(given);
    return runMmg2d(given, switches, { ...job, ...fields, parameters, onLeftOut });
  });

  const result = toData(mesh);
  const dimension = switches['3dMedit'] === 1 || switches['3dMedit'] === 2 ? 3 : 2;
  if (dimension === 3)
    Object.assign(result, {
      dimension,
      coords: withComponents({ name: '', components: 2, values: result.coords }, [0, 1, -1]).values,
    });
  // In space, Mmg gives a tensor the size 1 across the plane.
  const inSpace = (order: number[]) => {
    if (metric.components === 1) return metric;
    const field = withComponents(metric, order);
    for (let at = order.length - 1; at < field.values.length; at += order.length) field.values[at] = 1;
    return field;
  };
  const alongside = new Map<string, Uint8Array>();
  if (/^\.meshb?$/.test(extensionOf(output))) {
    const vertexAttributes = [dimension === 3 ? inSpace([0, 1, 2, -1, -1, -1]) : metric];
    // Beside a .meshb, Mmg writes and seeks a .sol, and other programs a .solb.
    for (const target of new Set([withExtension(output, '.sol'), solBeside(output)])) {
      if (resolve(output) !== resolve(path) && paths.some((input) => resolve(input) === resolve(target)))
        throw new InputError(`${target}: the new metric would replace this input; choose another output name`);
      alongside.set(target, writeSol({ vertexAttributes }, dimension, { binary: extensionOf(target) === '.solb' }));
    }
  } else if (extensionOf(output) === '.msh') {
    // Mmg takes every field of a .msh for a solution, and needs this ending unless there is only one of sizes.
    const fields = result.vertexAttributes.filter(
      (field) => !isMark(field, 'vertex') || data.vertexAttributes.some((own) => own.name === field.name),
    );
    const isPlain = name.endsWith(':metric') || (fields.length === 0 && metric.components === 1);
    result.vertexAttributes = [
      { ...inSpace([0, 1, -1, 1, 2, -1, -1, -1, -1]), name: isPlain ? name : 'size:metric' },
      ...fields,
    ];
  } else result.vertexAttributes.push({ ...metric, name });
  // Mmg reads Gmsh's format 2.2 only.
  const format = data.format === 'freefem' ? data.format : 'gmsh22';
  printReport({ ...flags, quiet, output: await saveMesh(result, output, { alongside, format }) }, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['unit edges', `${short(100 * report.unitEdges)}%`],
  ]);
}
