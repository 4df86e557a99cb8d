import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type { FlowOptions, FlowReport, RockOptions, SideCondition, TransientOptions } from '../src/flow/index.js';
import { aboutFile, requireWritable } from '../src/node/files.js';
import { checkOutputs, loadMesh, loadWith, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, numbers, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

const WALLS = ['left', 'right', 'bottom', 'top'] as const;

type Flags = CommonFlags &
  Omit<RockOptions, 'fractures'> &
  Partial<TransientOptions & Record<(typeof WALLS)[number], SideCondition>> & {
    side?: [string, SideCondition][];
    source?: number[][];
    well?: [string, number][];
    wellRadius?: number;
    line?: number[];
    samples?: number;
    viscosity?: number;
    properties?: string;
    connections?: string;
    volumes?: string;
  };

function condition(text: string): SideCondition {
  return text.startsWith('flux:') ? { flux: number(text.slice('flux:'.length)) } : { pressure: number(text) };
}

function namedSide(text: string): [string, SideCondition] {
  const split = text.lastIndexOf('=');
  if (split < 1) throw new InvalidArgumentError('It must be NAME=P or NAME=flux:Q.');
  return [text.slice(0, split), condition(text.slice(split + 1))];
}

function namedRate(text: string): [string, number] {
  const split = text.lastIndexOf('=');
  if (split < 1) throw new InvalidArgumentError('It must be NAME=RATE.');
  return [text.slice(0, split), number(text.slice(split + 1))];
}

export function addFlow(program: Command): void {
  const command = program
    .command('flow')
    .description('solve single-phase flow on a fracture mesh')
    .argument('<mesh>', 'a planar mesh in any format');
  for (const wall of WALLS)
    command.option(`--${wall} <p|flux:q>`, 'a pressure, or an inflow per unit length (default: closed)', condition);
  command
    .option('--side <name=p|flux:q>', 'the same for any border tag or name; may be repeated', repeated(namedSide))
    .option('--source <x,y,rate>', 'a source at any point; may be repeated', repeated(numbers(3)))
    .option('--well <name=rate>', 'a source at a well of the mesh; may be repeated', repeated(namedRate))
    .option('--well-radius <r>', 'report the pressure in a bore of this radius', number)
    .option('--permeability <k>', 'of the matrix (default: 1)', number)
    .option('--aperture <a>', 'of fractures that have none of their own', number)
    .option('--fracture-permeability <k>', 'of fractures that have none of their own (default: aperture² / 12)', number)
    .option('--properties <file>', 'a table of id, aperture and permeability')
    .option('--viscosity <mu>', '(default: 1)', number)
    .addOption(
      new Option('--centres <kind>', "where a cell's pressure sits (default: circumcentre)").choices([
        'circumcentre',
        'centroid',
      ]),
    )
    .option('--until <time>', 'solve transient flow up to this time', number)
    .option('--steps <n>', '(default: 100)', number)
    .option('--initial <p>', 'the pressure at time 0 (default: 0)', number)
    .option('--porosity <share>', 'of the matrix (default: 1)', number)
    .option('--fracture-porosity <share>', '(default: 1)', number)
    .option('--compressibility <c>', '(default: 1)', number)
    .option('--line <x0,y0,x1,y1>', 'report the pressure along a line', numbers(4))
    .option('--samples <n>', 'points on that line (default: 101)', number)
    .option(
      '-o, --output <file>',
      'the mesh with its pressure: .msh, .vtu, .svg or .html; may be repeated',
      repeated(String),
    )
    .option('--connections <file.csv>', 'write the connections and their transmissibilities')
    .option('--volumes <file.csv>', 'write the control volumes and their centres');
  withCommonOptions(
    command,
    'grid.msh --left 1 --right 0 --aperture 0.01 --fracture-permeability 1e5 -o pressure.vtu',
  ).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { output = [], connections, volumes } = flags;
  checkOutputs(output);
  const fieldless = output.find((file) => /\.mesh$/i.test(file));
  if (fieldless) throw new InputError(`${fieldless}: a Medit mesh cannot hold the pressure; use .msh or .vtu`);
  for (const table of [connections, volumes]) if (table) requireWritable(table);
  const { connectionList, solveFlow } = await import('../src/flow/index.js');
  const tables = await import('../src/io/tables/flow-tables.js');
  const [{ toMesh }, { counterClockwise }] = await Promise.all([
    import('../src/mesh/data.js'),
    import('../src/mesh/check.js'),
  ]);
  const data = await loadMesh(path);
  const mesh = aboutFile(path, () => toMesh(counterClockwise(data)));
  const options = {
    ...flowOptions(flags),
    fractures: flags.properties
      ? await loadWith(flags.properties, (_, bytes, given) => tables.readFractureProperties(bytes, given))
      : undefined,
  };

  const start = performance.now();
  const list = connections || volumes ? connectionList(mesh, options) : undefined;
  const onlyExports =
    list && output.length === 0 && !options.transient && Object.keys(options.sides ?? {}).length === 0;
  const result = onlyExports ? undefined : solveFlow(mesh, options);
  for (const warning of result?.report.properties.warnings ?? []) console.error(`warning: ${path}: ${warning}`);
  const seconds = (performance.now() - start) / 1000;

  const alongside = new Map<string, Uint8Array>();
  if (list && connections) alongside.set(connections, tables.writeConnections(list));
  if (list && volumes) alongside.set(volumes, tables.writeControlVolumes(list));
  await saveMesh(result?.mesh ?? mesh, output, { picture: { colourBy: 'pressure' }, alongside });
  const report = result?.report ?? {
    vertices: mesh.vertexCount,
    cells: data.regions.length,
    connections: list?.transmissibilities.length,
  };
  const rows: Row[] = [
    ['grid', `${report.cells} cells, ${report.connections} connections`],
    ...(result ? flowRows(result.report) : []),
  ];
  printReport({ ...flags, output: [...output, ...alongside.keys()] }, { ...report, seconds }, rows);
}

function flowOptions(flags: Flags): FlowOptions {
  const { until, line, samples } = flags;
  return {
    ...flags,
    sides: Object.fromEntries([
      ...WALLS.filter((wall) => flags[wall]).map((wall) => [wall, flags[wall]]),
      ...(flags.side ?? []),
    ]),
    sources: flags.source?.map(([x, y, rate]) => ({ at: [x, y], rate })),
    wells: Object.fromEntries(flags.well ?? []),
    transient: until === undefined ? undefined : { ...flags, until },
    line: line && { from: [line[0], line[1]], to: [line[2], line[3]], samples },
    onProgress: progressOf(flags),
  };
}

function flowRows({
  sideFluxes,
  effectivePermeability,
  minPressure,
  maxPressure,
  imbalance,
  properties,
  wellPressures = {},
  line = [],
}: FlowReport): Row[] {
  const sources = (['aperture', 'permeability'] as const).flatMap((name, i): Row[] => {
    const { table, mesh, default: usual } = properties[name];
    const text = `${name}: ${mesh} from the mesh, ${table ? `${table} from the table, ` : ''}${usual} from a default`;
    return table + mesh + usual > 0 ? [[i ? '' : 'fractures', text]] : [];
  });
  return [
    ...sources,
    [
      'outflow',
      Object.entries(sideFluxes)
        .map(([side, flux]) => `${side} ${short(flux)}`)
        .join(', ') || 'none',
    ],
    ...(effectivePermeability === undefined
      ? []
      : [['permeability', `${short(effectivePermeability)} effective`] as Row]),
    ['pressure', `${short(minPressure)} to ${short(maxPressure)}`],
    ...Object.entries(wellPressures).map(
      ([name, pressure], i): Row => [i ? '' : 'wells', `${name} at ${short(pressure)}`],
    ),
    ['imbalance', `${short(imbalance)} of the through-flow, in the worst cell`],
    ...line.map(
      ({ distance, pressure }, i): Row => [
        i ? '' : 'along line',
        `${short(distance).padEnd(10)}${pressure ?? 'outside'}`,
      ],
    ),
  ];
}
