import type { Command } from 'commander';
import type { FractureOptions, FractureReport } from '../src/fracture/index.js';
import type { Box } from '../src/geometry/plane.js';
import type { Trace } from '../src/geometry/shapes.js';
import { checkOutputs, loadPolygons, loadTraces, saveMesh } from '../src/node/formats.js';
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

type Flags = CommonFlags &
  Omit<FractureOptions, 'domain'> & { domain?: Box | string; columns?: string[]; overlay?: boolean; output: string[] };

const boxOrFile = (text: string) => (/^[\d\s.,e+-]+$/i.test(text) ? numbers(4)(text) : text);

export function addFracture(program: Command): void {
  const command = program
    .command('fracture')
    .description('mesh a fracture network')
    .argument('<traces...>', 'tables, GeoJSON, shapefiles, SVG or DXF; each file is one set')
    .requiredOption('--size <length>', 'the edge length on the fractures', number)
    .requiredOption(
      '-o, --output <file>',
      'a mesh file, an .svg, or .json for the account; may be repeated',
      repeated(String),
    )
    .option('--method <name>', 'preserve, exact, gabriel or mallison (default: preserve)')
    .option(
      '--domain <x0,y0,x1,y1|file>',
      "a box, a .poly file, or polygons in a format of traces (default: the traces' bounding box)",
      boxOrFile,
    )
    .option('--max-size <length>', 'the edge length far from the fractures (default: 4 × size)', number)
    .option('--min-size <length>', 'the shortest edge of preserve (default: size / 10)', number)
    .option('--snap <distance>', 'join traces that come this close (default: size / 1000)', number)
    .option('--columns <names>', "what a table's columns mean, as in id,x0,y0,x1,y1,aperture or id,x,y", (text) =>
      text.split(','),
    )
    .option('--overlay', 'draw the input traces and the changed connections in the .svg');
  withCommonOptions(withQuadOptions(command), 'traces.csv --size 10 -o grid.msh -o grid.svg').action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  checkOutputs(flags.output, ['.json']);
  const { meshFractures, accountOf, overlayOf } = await import('../src/fracture/index.js');
  const traces: Trace[] = [];
  for (const [i, path] of paths.entries()) {
    for (const trace of await loadTraces(path, { columns: flags.columns })) {
      traces.push(paths.length > 1 ? { ...trace, attributes: { ...trace.attributes, file: i + 1 } } : trace);
    }
  }
  const domain = typeof flags.domain === 'string' ? (await loadPolygons(flags.domain)).polygons : flags.domain;
  const result = meshFractures(traces, { ...flags, domain, onProgress: progressOf(flags) });
  const overlay = overlayOf(traces, result.report);
  await saveMesh(result.mesh, flags.output, {
    picture: flags.overlay ? overlay : {},
    page: overlay,
    others: { '.json': () => `${JSON.stringify(accountOf(traces, result))}\n` },
  });
  printReport(flags, result.report, [...qualityRows(result.report), ...accountRows(result.report)]);
}

function accountRows(report: FractureReport): Row[] {
  const { clusters, connections, displacement, length, dropped, connectedSides } = report;
  const reasons = [...new Set(dropped.map(({ reason }) => reason))].map((reason) => {
    const parts = dropped.filter((part) => part.reason === reason);
    return `${parts.length} ${reason} (length ${short(parts.reduce((sum, part) => sum + part.length, 0))})`;
  });
  const [before, after] = [connectedSides.before, connectedSides.after].map(
    (pairs) => pairs.map((pair) => pair.join('–')).join(', ') || 'none',
  );
  return [
    [
      'non-orthog.',
      `${short(report.nonOrthogonality.mean)}° on average, ${short(report.nonOrthogonality.max)}° at most`,
    ],
    ['fractures', `${report.traces} traces as ${report.fractureEdges} edges, by ${report.method}`],
    ['clusters', `${clusters.before} before, ${clusters.after} after`],
    ['connections', `${connections.made.length} made, ${connections.broken.length} broken`],
    ['sides joined', before === after ? after : `${after}; before: ${before}`],
    ['moved', `${short(displacement.max)} at most, ${short(displacement.mean)} on average`],
    ['length', `${short(length.before)} before, ${short(length.after)} after`],
    ['dropped', reasons.join(', ') || 'nothing'],
  ];
}
