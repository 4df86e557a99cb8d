import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { MmgOptions, MmgResult } from '../src/compat/mmg-job.js';
import type { MmgSwitches } from '../src/compat/mmg-switches.js';
import { InputError } from '../src/errors.js';
import type { LoadedMesh } from '../src/io/mesh-formats.js';
import { withExtension } from '../src/io/mesh-formats.js';
import { type Attribute, isMark, withComponents } from '../src/mesh/attributes.js';
import type { CellMesh, VolumeMesh } from '../src/mesh/cell-mesh.js';
import { asCellMesh, plainOf } from '../src/mesh/cell-mesh.js';
import { type MeshData, toMesh } from '../src/mesh/data.js';
import { cellAreas } from '../src/mesh/fields.js';
import { planar } from '../src/mesh/orient.js';
import { attachSol, solBeside } from '../src/node/fields.js';
import { aboutFile, readWith } from '../src/node/files.js';
import {
  checkForm,
  checkOutputs,
  extensionOf,
  findBeside,
  loadMesh,
  loadSurface,
  saveMesh,
} from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { type CommonFlags, progressOf, withCommonOptions, withFormOptions } from './options.js';
import { printReport, short } from './report.js';
import { commandPool } from './threads.js';

const MESHES = { mmg2d: 'a planar mesh', mmg3d: 'tetrahedra', mmgs: 'a surface' };
type Program = keyof typeof MESHES;
/** The switches that only some of the programs have. */
const ONLY: Partial<Record<keyof MmgSwitches, Program[]>> = {
  '3dMedit': ['mmg2d'],
  hgradreq: ['mmg2d'],
  opnbdy: ['mmg2d', 'mmg3d'],
  nosurf: ['mmg2d', 'mmg3d'],
  octree: ['mmg3d'],
  'keep-ref': ['mmgs'],
  noinsert: ['mmg2d', 'mmg3d'],
  noswap: ['mmg2d', 'mmg3d'],
  nomove: ['mmg2d', 'mmg3d'],
};

const SWITCHES = `
Switches:
  -in <file>, -out <file>   the mesh, and the result (default: a.o.mesh for a.mesh)
  -sol <file>, -met <file>  sizes or tensors (default: the .sol beside the mesh); with -ls, -sol is the level set
  -hmin, -hmax <size>       bounds on the size
  -hsiz <size>              one size everywhere
  -optim                    keep the sizes that the mesh has
  -hgrad <factor>           the most growth of the size, or -1 for any (default: 1.3)
  -hgradreq <factor>        the same away from required edges (default: 2.3)
  -hausd <distance>         how far a line or wall may be from its smooth shape (default: 0.01)
  -ar <degrees>, -nr        the turn that makes a corner or ridge (default: 45), or none
  -f <file>                 sizes by reference (default: a.mmg2d, a.mmg3d or a.mmgs for a.mesh)
  -ls [value]               make edges or faces follow this level (default: 0)
  -rmc [share]              with -ls: remove pieces below this share of the mesh (default: 1e-5)
  -opnbdy                   keep edges or faces within a subdomain
  -keep-ref                 with -ls: keep the references of the triangles
  -nsd <reference>          keep this subdomain only
  -A                        write the metric as tensors
  -3dMedit <1|2>            write three coordinates
  -v [level], -m <MB>       below 1, print no report; allow 5,000 cells for each MB
  -noinsert, -noswap, -nomove   add or remove no vertex, flip no edge, move no vertex
  -nosurf                   keep all lines or walls as they are`;

function helpOf(name: Program): string {
  const lines = SWITCHES.split('\n').filter(
    (line) => ONLY[/-([\w-]+)/.exec(line)?.[1] as keyof MmgSwitches]?.includes(name) ?? true,
  );
  return (
    lines.join('\n') + (name === 'mmg2d' ? '\n\nA file with no triangles is meshed from its vertices and edges.' : '')
  );
}

export const mmgCommand = (name: Program) => (program: Command) => {
  const command = program
    .command(name)
    .description(`adapt ${MESHES[name]} with ${name}'s switches and file names`)
    .usage('[-in] <mesh> [[-out] <mesh>] [switches] [options]')
    .argument('<words...>', 'the files and the switches')
    .helpOption('--help')
    .allowUnknownOption()
    .addHelpText('after', helpOf(name));
  withCommonOptions(withFormOptions(command), 'a.mesh -sol a.sol -hgrad 1.3').action((words, flags) =>
    run(name, words, flags),
  );
};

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

async function loadFor(program: Program, path: string): Promise<LoadedMesh> {
  const loaded = await (program === 'mmgs' ? loadSurface : loadMesh)(path, { mayLackCells: program === 'mmg2d' });
  const data = program === 'mmg2d' ? planar(loaded) : loaded;
  if (program === 'mmg2d' && data.dimension === 3)
    throw new InputError(`${path}: the mesh must lie in the plane z = 0`);
  if (program === 'mmg3d' && !data.volume) throw new InputError(`${path}: it has no tetrahedra`);
  return program === 'mmgs' && data.dimension === 2 ? lifted(data) : data;
}

const lifted = <Data extends MeshData>(data: Data): Data => ({
  ...data,
  dimension: 3,
  coords: withComponents({ name: '', components: 2, values: data.coords }, [0, 1, -1]).values,
});

async function runnerOf(
  program: Program,
): Promise<(data: MeshData, switches: MmgSwitches, options: MmgOptions) => MmgResult<CellMesh>> {
  if (program !== 'mmg2d') {
    const { runMmg3d, runMmgs } = await import('../src/compat/mmg-space.js');
    return (data, ...rest) =>
      program === 'mmgs' ? runMmgs(data, ...rest) : runMmg3d(asCellMesh(data) as VolumeMesh, ...rest);
  }
  const { generated } = await import('../src/compat/mmg-regions.js');
  const { runMmg2d } = await import('../src/compat/mmg2d.js');
  return (data, switches, options) => {
    const given = toMesh(
      data.regions.length > 0 ? data : generated(data, { maxCells: options.maxCells, onProgress: options.onProgress }),
    );
    cellAreas(given);
    return runMmg2d(given, switches, options);
  };
}

async function run(program: Program, words: string[], flags: CommonFlags): Promise<void> {
  const { parseMmgSwitches } = await import('../src/compat/mmg-switches.js');
  const { readMmgParameters } = await import('../src/compat/mmg-parameters.js');
  const { writeSol } = await import('../src/io/medit/sol.js');
  const switches = parseMmgSwitches(words);
  for (const [name, programs] of Object.entries(ONLY))
    if (name in switches && !programs.includes(program))
      throw new InputError(`the switch -${name} is not supported by this command, only by ${programs.join(' and ')}`);
  if (switches.in === undefined) throw new InputError('name the input mesh');
  const path = completed(switches.in, ['.mesh', '.meshb']);
  const { out = withExtension(path, `.o${extensionOf(path)}`) } = switches;
  const output = /^(\.o|\.\d+)?$/.test(extensionOf(out)) ? `${out}.mesh` : out;
  checkOutputs([output]);
  checkForm([output], flags);
  const quiet = flags.quiet || (switches.v ?? 1) < 1;
  const job = { maxCells: flags.maxCells, onProgress: progressOf({ quiet }) };

  const data = await loadFor(program, path);
  const { paths, name, ...fields } = takeFields(data, path, switches);
  const parameterPath = switches.f ?? findBeside(path, `.${program}`) ?? [`DEFAULT.${program}`].find(existsSync);
  const parameters = parameterPath === undefined ? undefined : readWith(parameterPath, readMmgParameters);
  const onLeftOut = (what: string) => currentLedger()?.note(path, 'left out', what);
  const runner = await runnerOf(program);
  const { mesh, report, metric } = aboutFile(path, () =>
    runner(data, switches, { ...job, ...fields, parameters, onLeftOut, pool: commandPool() }),
  );

  const result = switches['3dMedit'] === 1 || switches['3dMedit'] === 2 ? lifted(plainOf(mesh)) : plainOf(mesh);
  const { dimension } = result;
  const inSpace = (order: number[]) => {
    if (metric.components === 1) return metric;
    if (metric.components === 6) return withComponents(metric, order);
    // Mmg gives a planar tensor the size 1 across the plane.
    const field = withComponents(
      metric,
      order.map((k) => (k < 3 ? k : -1)),
    );
    for (let at = order.length - 1; at < field.values.length; at += order.length) field.values[at] = 1;
    return field;
  };
  const alongside = new Map<string, Uint8Array>();
  if (/^\.meshb?$/.test(extensionOf(output))) {
    const vertexAttributes = [dimension === 3 ? inSpace([0, 1, 2, 3, 4, 5]) : metric];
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
      { ...inSpace([0, 1, 3, 1, 2, 4, 3, 4, 5]), name: isPlain ? name : 'size:metric' },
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
