import { constants } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../src/errors.js';
import type { FractureReport, NetworkReport } from '../src/fracture/index.js';
import type { Box } from '../src/geometry/plane.js';
import type { EnsembleOptions } from '../src/node/ensemble/ensemble.js';
import type { Shard } from '../src/node/ensemble/plan.js';
import { checkOutputs } from '../src/node/formats.js';
import { loadFractureMap } from '../src/node/map.js';
import { type MapFlags, mapRows, withMapOptions, withVoronoi } from './map.js';
import {
  type CommonFlags,
  number,
  numbers,
  progressOf,
  repeated,
  withCommonOptions,
  withQuadOptions,
} from './options.js';
import { printReport, qualityRows, type Row, short } from './report.js';
import { commandPool } from './threads.js';

type Flags = CommonFlags &
  MapFlags &
  Omit<EnsembleOptions, 'domain' | 'output' | 'wells' | 'space'> & {
    dimension?: number;
    domain?: Box | string;
    each?: boolean;
    matrix?: boolean;
    output: string[];
  };

const boxOrFile = (text: string) =>
  /^[\d\s.,e+-]+$/i.test(text) ? numbers(text.split(',').length > 4 ? 6 : 4)(text) : text;

function dimension(text: string): number {
  if (text === '2' || text === '3') return Number(text);
  throw new InvalidArgumentError('It must be 2 or 3.');
}

function shard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (match) return [Number(match[1]), Number(match[2])];
  throw new InvalidArgumentError('It must be I/N, as in 3/8.');
}

export function addFracture(program: Command): void {
  const command = program
    .command('fracture')
    .description('mesh a fracture network')
    .argument(
      '[traces...]',
      'tables, GeoPackage, GeoJSON, shapefiles, SVG or DXF; in space tables, .fab, dfnWorks .dat, GOCAD .ts, STL or OBJ; each file is one set',
    )
    .requiredOption('--size <length>', 'the edge length on the fractures', number)
    .requiredOption(
      '-o, --output <file>',
      'a mesh file, an .svg, or .json for the account; may be repeated',
      repeated(String),
    )
    .option('--method <name>', 'preserve or exact, and in the plane gabriel or mallison (default: preserve)')
    .option(
      '--domain <x0,y0,x1,y1|file>',
      'a box, a .poly file, or zones in a format of traces; in space six numbers or a closed surface (default: the bounding box)',
      boxOrFile,
    )
    .option('--max-size <length>', 'the edge length far from the fractures (default: 4 × size)', number)
    .option('--min-size <length>', 'the shortest edge of preserve (default: size / 10)', number)
    .option(
      '--snap <distance>',
      'join traces and zones that come this close (default: size / 1000; in space a millionth of the diagonal)',
      number,
    )
    .addOption(
      new Option(
        '--dimension <2|3>',
        'whether the files hold traces or polygons in space (default: as they show)',
      ).argParser(dimension),
    )
    .option('--no-matrix', "in space: write the fractures' triangles alone")
    .option('--min-length <length>', 'drop traces shorter than this', number)
    .option('--columns <names>', "what a table's columns mean, as in id,x0,y0,x1,y1,aperture or id,x,y", (text) =>
      text.split(','),
    )
    .option('--overlay', 'draw the input traces and the changed connections in the .svg')
    .option('--each', 'mesh each file as its own network, print a JSON line for it, and put its name for {name} in -o')
    .option('--shard <I/N>', 'with --each: take only part I of N of the files, from 1', shard);
  withCommonOptions(withQuadOptions(withMapOptions(command)), 'traces.csv --size 10 -o grid.msh -o grid.svg').action(
    run,
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (flags.shard && !flags.each) throw new InputError('--shard needs --each');
  if (paths.length === 0 && (flags.each || !flags.domain)) throw new InputError("missing required argument 'traces'");
  const asked = flags.dimension ?? (Array.isArray(flags.domain) ? flags.domain.length / 2 : flags.columns && 2);
  const { dimensionOfFiles } = await import('../src/node/network.js');
  // The first file stands for an ensemble, and one that cannot be read is for its own line to report.
  const shown = () =>
    flags.each ? dimensionOfFiles(paths.slice(0, 1), () => {}).catch(() => 2) : dimensionOfFiles(paths);
  if ((asked ?? (await shown())) === 3) return runInSpace(paths, flags);
  if (flags.matrix === false) throw new InputError('--no-matrix goes with fractures in space');
  if (Array.isArray(flags.domain) && flags.domain.length > 4)
    throw new InputError('a domain in the plane is x0,y0,x1,y1');
  if (flags.each) {
    if (flags.project || flags.voronoi) throw new InputError('--each goes with neither --project nor --voronoi');
    const { traces: _, ...map } = await loadFractureMap({ ...flags, columns: undefined });
    return runEach(paths, { ...flags, ...map, domain: map.domain });
  }
  checkOutputs(flags.output, ['.json']);
  const { meshFractures } = await import('../src/fracture/mesh-fractures.js');
  const { saveNetwork } = await import('../src/node/save-network.js');
  const { traces, ...map } = await loadFractureMap({ ...flags, traces: paths });
  const maxSize = flags.maxSize ?? (paths.length === 0 ? flags.size : undefined);
  const meshed = meshFractures(traces, {
    ...flags,
    ...map,
    domain: map.domain,
    maxSize,
    onProgress: progressOf(flags),
  });
  const { mesh, report } = await withVoronoi(meshed, flags);
  await saveNetwork(traces, meshed, flags.output, { ...flags, mesh });
  printReport(flags, report, [...qualityRows(report), ...mapRows(report), ...accountRows(report)]);
}

async function runInSpace(paths: string[], flags: Flags): Promise<void> {
  const { networkOptions, shapeRows } = await import('./fracture-space.js');
  const options = await networkOptions(flags);
  if (flags.each) return runEach(paths, { ...flags, domain: undefined, wells: undefined, space: options });
  checkOutputs(flags.output, ['.json']);
  const { loadNetwork, meshNetworkFiles } = await import('../src/node/network.js');
  const { report, save } = await meshNetworkFiles(await loadNetwork(paths), {
    ...options,
    pool: commandPool(),
    onProgress: progressOf(flags),
  });
  await save(flags.output);
  printReport(flags, report, [
    ...shapeRows(report),
    ...mapRows({ warnings: report.warnings }),
    ...changeRows(report, 'area'),
  ]);
}

async function runEach(paths: string[], options: EnsembleOptions & { quiet?: boolean }): Promise<void> {
  const { meshEnsemble } = await import('../src/node/ensemble/ensemble.js');
  const interruption = new AbortController();
  const { signal } = interruption;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(name, () => interruption.abort(name));
  process.stdout.on('error', () => interruption.abort('SIGPIPE'));
  const [index, shards] = options.shard ?? [1, 1];
  const [count, onProgress] = [Math.ceil((paths.length - index + 1) / shards), progressOf(options)];
  let done = 0;
  const show = () => onProgress?.({ stage: `meshed ${done} of ${count} networks`, cells: 0, share: done / count });
  show();
  try {
    const counts = await meshEnsemble(paths, {
      ...options,
      signal,
      onOutcome: (outcome) => {
        done++;
        show();
        if (!options.quiet) process.stdout.write(`${JSON.stringify(outcome)}\n`);
        if ('error' in outcome) console.error(`error: ${outcome.error}`);
        if (outcome.status === 'unmet')
          for (const { message } of outcome.unmet) console.error(`not met, in ${outcome.file}: ${message}`);
      },
    });
    process.exitCode = counts.failed ? 3 : counts.refused ? 2 : counts.unmet ? 1 : 0;
  } catch (error) {
    if (!signal.aborted) throw error;
    const name: NodeJS.Signals = signal.reason;
    // Ending by the signal itself tells a shell's loop to stop as well.
    process.exitCode = 128 + constants.signals[name];
    if (name !== 'SIGPIPE') process.removeAllListeners(name).once('exit', () => process.kill(process.pid, name));
  }
}

/** The rows that both dimensions share. */
function changeRows(report: FractureReport | NetworkReport, measure: string): Row[] {
  const { clusters, connections, displacement, length, dropped, connectedSides } = report;
  const reasons = [...new Set(dropped.map(({ reason }) => reason))].map((reason) => {
    const parts = [...dropped].filter((part) => part.reason === reason);
    return `${parts.length} ${reason} (${measure} ${short(parts.reduce((sum, part) => sum + part.length, 0))})`;
  });
  const [before, after] = [connectedSides.before, connectedSides.after].map(
    (pairs) => pairs.map((pair) => pair.join('–')).join(', ') || 'none',
  );
  return [
    ['clusters', `${clusters.before} before, ${clusters.after} after`],
    ['connections', `${connections.made.length} made, ${connections.broken.length} broken`],
    ['sides joined', before === after ? after : `${after}; before: ${before}`],
    ['moved', `${short(displacement.max)} at most, ${short(displacement.mean)} on average`],
    [measure, `${short(length.before)} before, ${short(length.after)} after`],
    ['dropped', reasons.join(', ') || 'nothing'],
  ];
}

function accountRows(report: FractureReport): Row[] {
  return [
    [
      'non-orthog.',
      `${short(report.nonOrthogonality.mean)}° on average, ${short(report.nonOrthogonality.max)}° at most`,
    ],
    ['fractures', `${report.traces} traces as ${report.fractureEdges} edges, by ${report.method}`],
    ...changeRows(report, 'length'),
    ...(['overlaps', 'stretched', 'parted'] as const)
      .filter((key) => report[key].length > 0)
      .map(
        (key): Row => [
          key,
          `${report[key].length} ${key === 'overlaps' ? 'where traces lie on each other' : 'traces'}`,
        ],
      ),
    ['thin cells', `${report.thinCells} below 15°, ${report.protectedCells} of them forced by the outline`],
  ];
}
