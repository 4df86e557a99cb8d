import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../src/errors.js';
import type { FlowOptions, SideCondition, TransientOptions } from '../src/flow/index.js';
import { aboutFile, readWith, requireWritable, writeFiles } from '../src/node/files.js';
import { checkOutputs, loadMesh, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, numbers, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

const SIDES = ['left', 'right', 'bottom', 'top'] as const;

type Flags = CommonFlags &
  Omit<FlowOptions, 'line'> &
  Partial<TransientOptions & Record<(typeof SIDES)[number], SideCondition>> & {
    side?: [string, SideCondition][];
    source?: number[][];
    line?: number[];
    samples?: number;
    properties?: string;
    volumes?: string;
    connections?: string;
  };

function condition(text: string): SideCondition {
  return text.startsWith('flux:') ? { flux: number(text.slice('flux:'.length)) } : { pressure: number(text) };
}

function namedCondition(text: string): [string, SideCondition] {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must be TAG=P or TAG=flux:Q.');
  return [text.slice(0, at), condition(text.slice(at + 1))];
}

export function addFlow(program: Command): void {
  const command = program
    .command('flow')
    .description('solve single-phase flow, with the inner lines as fractures')
    .argument('<mesh>', '.msh, .mesh or .vtu');
  for (const side of SIDES) command.option(`--${side} <P|flux:Q>`, 'a pressure, or an inflow per length', condition);
  command
    .option('--side <tag=P|tag=flux:Q>', 'the same for any border tag; may be repeated', repeated(namedCondition))
    .option('--permeability <k>', 'of the matrix (default: 1)', number)
    .option('--aperture <a>', 'of fractures that have none', number)
    .option('--fracture-permeability <k>', 'of fractures that have none (default: aperture² / 12)', number)
    .option('--properties <file>', 'a CSV of id, aperture, permeability')
    .option('--viscosity <mu>', '(default: 1)', number)
    .option('--source <x,y,rate>', 'a well; may be repeated', repeated(numbers(3)))
    .option('--centres <kind>', 'circumcentre or centroid (default: circumcentre)')
    .option('--until <time>', 'solve transient flow up to this time', number)
    .option('--steps <n>', 'time steps (default: 100)', number)
    .option('--initial <P>', 'the pressure at time 0 (default: 0)', number)
    .option('--porosity <share>', 'of the matrix (default: 1)', number)
    .option('--fracture-porosity <share>', '(default: 1)', number)
    .option('--compressibility <c>', '(default: 1)', number)
    .option('--line <x0,y0,x1,y1>', 'report the pressure along this line', numbers(4))
    .option('--samples <n>', 'points on the line (default: 101)', number)
    .option('--volumes <file>', 'write the control volumes as CSV')
    .option('--connections <file>', 'write the transmissibilities as CSV')
    .option('-o, --output <file>', '.vtu or .msh, with the pressure; may be repeated', repeated(String));
  withCommonOptions(command, 'grid.msh --left 1 --right 0 --aperture 0.01 --fracture-permeability 1e6').action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { output = [], until, line, samples, properties, volumes, connections } = flags;
  const tablePaths = [volumes, connections].filter((table) => table !== undefined);
  checkOutputs(output);
  tablePaths.forEach(requireWritable);
  const timed = [flags.steps, flags.initial, flags.porosity, flags.fracturePorosity, flags.compressibility];
  if (until === undefined && timed.some((value) => value !== undefined)) {
    throw new InputError('the options of transient flow need --until');
  }
  const flow = await import('../src/flow/index.js');
  const { toMesh } = await import('../src/mesh/data.js');
  const { counterClockwise } = await import('../src/mesh/check.js');
  const data = await loadMesh(path);
  const mesh = aboutFile(path, () => toMesh(counterClockwise(data)));
  const sides = [...SIDES.flatMap((side) => (flags[side] ? [[side, flags[side]]] : [])), ...(flags.side ?? [])];
  const options: FlowOptions = {
    ...flags,
    sides: Object.fromEntries(sides),
    fractures: properties === undefined ? undefined : readWith(properties, flow.readFractureProperties),
    sources: flags.source?.map(([x, y, rate]) => ({ at: [x, y], rate })),
    transient: until === undefined ? undefined : { ...flags, until },
    line: line && { from: [line[0], line[1]], to: [line[2], line[3]], samples },
    onProgress: progressOf(flags),
  };
  const start = performance.now();
  const result = aboutFile(path, () => flow.solveFlow(mesh, options));
  const report = { ...result.report, seconds: (performance.now() - start) / 1000 };
  const tables = new Map<string, string>();
  if (tablePaths.length > 0) {
    const list = flow.connectionList(mesh, options);
    if (volumes) tables.set(volumes, flow.volumesCsv(list));
    if (connections) tables.set(connections, flow.connectionsCsv(list));
  }
  await saveMesh(result.mesh, output);
  writeFiles(tables);
  const rows: Row[] = [
    ['unknowns', `${report.cells} cells, ${report.fractureCells} fracture edges`],
    ...Object.entries(report.sideFluxes).map(([name, rate]): Row => ['outflow', `${short(rate)} through ${name}`]),
    ['pressure', `${short(report.minPressure)} to ${short(report.maxPressure)}`],
    ['imbalance', `${short(report.imbalance)} of the through-flow`],
  ];
  if (report.effectivePermeability) rows.push(['effective k', short(report.effectivePermeability)]);
  for (const { x, y, pressure } of report.line ?? []) rows.push(['line', `${x} ${y} ${pressure ?? 'outside'}`]);
  printReport({ ...flags, output: [...output, ...tablePaths] }, report, rows);
}
