import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type {
  CutGridReport,
  FlowProblem,
  FlowReport,
  RockOptions,
  TransientOptions,
  VaryingCondition,
} from '../src/flow/index.js';
import type { NetworkFlowOptions } from '../src/flow/space/solve.js';
import type { Box } from '../src/geometry/plane.js';
import { oneLine } from '../src/io/scan/text.js';
import type { MeshData } from '../src/mesh/data.js';
import type { Mesh } from '../src/mesh/triangle/mesh.js';
import { aboutFile, requireWritable } from '../src/node/files.js';
import { checkOutputs, loadMesh, loadWith, saveMesh } from '../src/node/formats.js';
import { isVarying } from '../src/options.js';
import { type CommonFlags, flagOf, number, numbers, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

const WALLS = ['left', 'right', 'bottom', 'top', 'front', 'back'] as const;

const PLANAR_ONLY = ['fractures', 'snap', 'source', 'sourceDensity', 'wellRadius', 'centres', 'line', 'samples'];

type Flags = CommonFlags &
  Pick<FlowProblem, 'permeability' | 'scheme'> &
  Partial<TransientOptions & Record<(typeof WALLS)[number], VaryingCondition>> & {
    fractures?: string[];
    grid?: number[];
    box?: Box;
    side?: [string, VaryingCondition][];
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

function condition(text: string): VaryingCondition {
  const value = (part: string) => (isVarying(part) ? part : number(part));
  return text.startsWith('flux:') ? { flux: value(text.slice('flux:'.length)) } : { pressure: value(text) };
}

function permeability(text: string): number | number[] {
  return text.split(',').length > 2 ? numbers(3)(text) : number(text);
}

function namedSide(text: string): [string, VaryingCondition] {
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
    .description('solve single-phase flow in fractured rock')
    .argument('[mesh]', 'a planar mesh, tetrahedra, or fractures in space, unless --grid is given')
    .addOption(
      new Option('--scheme <name>', 'default: two-point, mimetic with --fractures, or box in space').choices([
        'two-point',
        'mimetic',
        'xfem',
        'box',
      ]),
    )
    .option('--fractures <traces>', 'fractures that the mesh need not follow; may be repeated', repeated(String))
    .option('--snap <distance>', 'traces this near touch (default: a thousandth of a cell)', number)
    .option('--grid <columns[,rows]>', 'work on a Cartesian grid', (text) => numbers(text.includes(',') ? 2 : 1)(text))
    .option('--box <x0,y0,x1,y1>', "the grid's extent (default: 0,0,1,1)", numbers(4));
  for (const wall of WALLS)
    command.option(
      `--${wall} <p|flux:q>`,
      'a pressure, or an inflow per unit length or area; may be a formula (default: closed)',
      condition,
    );
  command
    .option('--side <name=p|flux:q>', 'the same for any border tag or name; may be repeated', repeated(namedSide))
    .option('--source <x,y,rate>', 'a source at any point; may be repeated', repeated(numbers(3)))
    .option('--source-density <formula>', 'a source per unit area, in x and y')
    .option('--well <name=rate>', 'a source at a well of the mesh; may be repeated', repeated(namedRate))
    .option('--well-radius <r>', 'report the pressure in a bore of this radius', number)
    .option('--permeability <k|kxx,kxy,kyy>', 'of the matrix (default: 1)', permeability)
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

async function loadGrid(path: string | undefined, flags: Flags): Promise<Mesh | MeshData> {
  const { grid, scheme, fractures } = flags;
  if ((path === undefined) === (grid === undefined)) throw new InputError('give either a mesh or --grid');
  if (path === undefined) {
    const { cartesianGrid } = await import('../src/levelset/grid.js');
    const [columns, rows] = grid as number[];
    return cartesianGrid({ ...flags, columns, rows, quads: true });
  }
  if (flags.box) throw new InputError('--box goes with --grid');
  const { withInnerDiagonals } = await import('../src/flow/cut/cells.js');
  const data = await loadMesh(path, { numbersPolygons: scheme ? scheme !== 'two-point' : Boolean(fractures) });
  return data.dimension === 3 ? data : aboutFile(path, () => withInnerDiagonals(data));
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  const { output = [], connections, volumes } = flags;
  checkOutputs(output);
  const fieldless = output.find((file) => /\.mesh$/i.test(file));
  if (fieldless) throw new InputError(`${fieldless}: a Medit mesh cannot hold the pressure; use .msh or .vtu`);
  if ((connections || volumes) && (flags.fractures || (flags.scheme ?? 'two-point') !== 'two-point'))
    throw new InputError(
      '--connections and --volumes are for the two-point scheme, on a mesh that follows its fractures',
    );
  for (const table of [connections, volumes]) if (table) requireWritable(table);
  const flow = await import('../src/flow/index.js');
  const tables = await import('../src/io/tables/flow-tables.js');
  const mesh = await loadGrid(path, flags);
  const isInSpace = mesh.dimension === 3;
  const stray = isInSpace ? PLANAR_ONLY.find((key) => key in flags) : undefined;
  if (stray) throw new InputError(`${flagOf(stray)} goes with a planar mesh`);
  const map = flags.fractures && (await (await import('../src/node/map.js')).loadMap({ traces: flags.fractures }));
  mesh.crs ??= map?.crs;
  const options = {
    ...flowOptions(flags),
    traces: map?.traces,
    fractures: flags.properties
      ? await loadWith(flags.properties, (_, bytes, given) => tables.readFractureProperties(bytes, given))
      : undefined,
  };

  const start = performance.now();
  const list =
    connections || volumes
      ? (isInSpace ? flow.networkConnections : flow.connectionList)(mesh, options as RockOptions)
      : undefined;
  const onlyExports =
    list && output.length === 0 && !options.transient && Object.keys(options.sides ?? {}).length === 0;
  const result = onlyExports
    ? undefined
    : isInSpace
      ? flow.solveNetworkFlow(mesh, options as NetworkFlowOptions)
      : flow.solveFlow(mesh, options);
  for (const warning of result?.report.properties.warnings ?? [])
    console.error(`warning: ${path ? `${path}: ` : ''}${oneLine(warning)}`);
  const seconds = (performance.now() - start) / 1000;

  const alongside = new Map<string, Uint8Array>();
  if (list && connections) alongside.set(connections, tables.writeConnections(list));
  if (list && volumes) alongside.set(volumes, tables.writeControlVolumes(list));
  await saveMesh(result?.mesh ?? mesh, output, { picture: { colourBy: 'pressure' }, alongside });
  const report = result?.report ?? {
    vertices: 'vertexCount' in mesh ? mesh.vertexCount : mesh.coords.length / 3,
    cells: list?.matrixCells,
    connections: list?.transmissibilities.length,
  };
  const rows: Row[] = [
    ['grid', `${report.cells} cells, ${report.connections} connections`],
    ...(result ? flowRows(result.report) : []),
  ];
  printReport({ ...flags, output: [...output, ...alongside.keys()] }, { ...report, seconds }, rows);
}

function flowOptions(flags: Flags): Omit<FlowProblem, 'fractures'> {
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

function cutRows({ traces, gridCells, cutCells, length, dropped }: CutGridReport): Row[] {
  const reasons = [...new Set(dropped.map(({ reason }) => reason))].map(
    (reason) => `${dropped.filter((part) => part.reason === reason).length} ${reason}`,
  );
  return [
    ['cut', `${cutCells} of ${gridCells} cells, by ${traces} traces`],
    ['length', `${short(length.before)} given, ${short(length.after)} in the grid`],
    ['dropped', reasons.join(', ') || 'nothing'],
  ];
}

function flowRows({
  scheme,
  unknowns,
  cut,
  sideFluxes,
  effectivePermeability,
  minPressure,
  maxPressure,
  imbalance,
  properties,
  wellPressures = {},
  line = [],
}: Omit<FlowReport, 'scheme' | 'nonOrthogonality'> & { scheme: string }): Row[] {
  const sources = (['aperture', 'permeability'] as const).flatMap((name, i): Row[] => {
    const { table, mesh, default: usual } = properties[name];
    const text = `${name}: ${mesh} from the mesh, ${table ? `${table} from the table, ` : ''}${usual} from a default`;
    return table + mesh + usual > 0 ? [[i ? '' : 'fractures', text]] : [];
  });
  return [
    ['scheme', `${scheme}, ${unknowns} unknowns`],
    ...(cut ? cutRows(cut) : []),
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
