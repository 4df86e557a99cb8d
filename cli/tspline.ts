import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { type Point, ringArea } from '../src/geometry/plane.js';
import type { SegmentDomain } from '../src/geometry/shapes.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, saveMesh } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { loadMap } from '../src/node/map.js';
import { type CommonFlags, number, numbers, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, short } from './report.js';

type Flags = CommonFlags &
  Partial<Record<'quality' | 'levels' | 'grading', number>> & {
    tolerance?: string;
    corners?: number[];
    outer?: boolean;
    output: string[];
  };

export function addTSpline(program: Command): void {
  const command = program
    .command('tspline')
    .description('map the unit square onto an outline by a T-spline')
    .argument('<outline>', 'a polygon, in any file that triangulate reads')
    .requiredOption(
      '-o, --output <file>',
      'the control net as .json, an .svg, or a mesh; may be repeated',
      repeated(String),
    )
    .option('--tolerance <distance|P%>', 'between the outline and the border of the map (default: 0.1%)')
    .option('--quality <ratio>', 'the least mean ratio Jacobian (default: 0.2)', number)
    .option(
      '--corners <x,y,...>',
      "four points for the square's corners, counter-clockwise (default: chosen)",
      numbers(8),
    )
    .option('--levels <n>', 'start from 2^n cells each way (default: 3)', number)
    .option('--grading <power>', 'spread the sides by length (0) or conformally (1) (default: tried in turn)', number)
    .option('--outer', 'take the outer ring of the largest polygon, and leave out holes and other polygons');
  withCommonOptions(command, 'island.geojson --tolerance 0.1% -o island.json -o island.svg').action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  checkOutputs(flags.output, ['.json']);
  const { domain, crs, wells, keptLines } = await loadMap({ domain: path });
  const { outlineOf } = await import('../src/planar/outline.js');
  const polygons =
    domain && 'polygons' in domain ? domain.polygons : aboutFile(path, () => outlineOf(domain as SegmentDomain));
  if (polygons.length === 0) throw new InputError(`${path}: it encloses no area`);
  const holes = polygons.flat().length - polygons.length;
  if (polygons.length + holes > 1 && !flags.outer)
    throw new InputError(
      `${path}: a square maps onto one polygon without holes, and it has ${polygons.length} with ${holes}; --outer takes the outer ring of the largest`,
    );
  const inner = wells.length + keptLines.length + ((domain && 'lines' in domain && domain.lines?.length) || 0);
  for (const [what, count] of Object.entries({
    'other polygons': polygons.length - 1,
    holes,
    'lines and points': inner,
  }))
    if (count > 0) currentLedger()?.note(path, 'left out', `${what} (${count})`);
  const [outline] = polygons.reduce((a, b) => (Math.abs(ringArea(b[0])) > Math.abs(ringArea(a[0])) ? b : a));
  const corners = flags.corners?.flatMap((x, i, all): Point[] => (i % 2 ? [] : [[x, all[i + 1]]]));
  const { tsplineMap } = await import('../src/grids/tspline/tspline.js');
  const { writeTSplineSvg } = await import('../src/view/tspline-svg.js');
  const { spline, mesh, report } = aboutFile(path, () =>
    tsplineMap(outline, { ...flags, corners, onProgress: progressOf(flags) }),
  );
  await saveMesh({ ...mesh, crs }, flags.output, {
    others: {
      '.json': () => `${JSON.stringify({ ...spline.toJSON(), crs })}\n`,
      '.svg': () => writeTSplineSvg(spline),
    },
  });
  printReport(flags, report, [
    ['spline', `${report.cells} cells, ${report.controlPoints} control points; grading ${report.grading}`],
    ['quality', `at least ${short(report.qualityMin)} everywhere; ${short(report.qualityMean)} in the mean`],
    ['border', `within ${short(report.distance)} of the outline, for a tolerance of ${short(report.tolerance)}`],
    [
      'corners',
      report.corners.map((corner) => `(${corner.map((x) => Number(x.toPrecision(9))).join(', ')})`).join(' '),
    ],
  ]);
}
