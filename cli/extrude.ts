import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { parseFormula } from '../src/geometry/formula.js';
import type { ExtrudeOptions, ExtrudeReport, Horizon } from '../src/grids/index.js';
import { oneLine, opening, parseNumber } from '../src/io/scan/text.js';
import { isDrawing } from '../src/io/shape-formats.js';
import { MOST_STEPS } from '../src/job.js';
import type { MeshData } from '../src/mesh/data.js';
import { planar } from '../src/mesh/orient.js';
import { SHAPE_NAMES } from '../src/mesh/volume-cells.js';
import { aboutFile, readWith } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadConnected, saveMesh } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { showSteps } from './progress.js';
import { printReport, type Row, short } from './report.js';

type Flags = CommonFlags &
  Omit<ExtrudeOptions, 'horizons' | 'layers'> &
  Partial<Record<'porosity' | 'reactive' | 'sedimentation', string>> &
  Partial<Record<'until' | 'steps' | 'layerThickness', number>> & {
    horizons?: string[];
    layers?: number[];
    shell?: boolean;
    compacted?: boolean;
    output: string[];
  };

const OF_BASINS = ['reactive', 'sedimentation', 'until', 'steps', 'layerThickness', 'compacted'] as const;

export function addExtrude(program: Command): void {
  const command = program
    .command('extrude')
    .description('make a planar mesh into layers, or a surface or curve into a shell')
    .argument('<mesh>', 'a planar mesh; for a shell, a surface mesh or a file of lines')
    .requiredOption(
      '-o, --output <file>',
      'a mesh file, or a .pvd series of a basin; may be repeated',
      repeated(String),
    )
    .option('--thickness <length>', 'from z = 0 up; of a shell, half on each side', number)
    .option(
      '--horizons <heights...>',
      'in order, parted by ";": numbers, formulas in x and y, files of points, or .asc grids',
    )
    .option('--layers <n,...>', 'in each unit, or one number for all (default: 1)', (text) =>
      text.split(',').map(number),
    )
    .option('--units <names>', 'the names of the units between the horizons', (text) => text.split(','))
    .option('--min-thickness <length>', 'a unit pinches out where it is thinner', number)
    .option('--tets', 'split the cells into conforming tetrahedra')
    .option('--shell', 'thicken along the normals (default for a surface or lines)')
    .option('--porosity <formula>', 'compact by this law in x, y, t and z, the thickness of solid above')
    .option('--reactive <formula>', 'the share of the solid that reacts, in x, y, t and z, its height at time 0')
    .option('--sedimentation <formula>', 'the thickness of fresh sediment per unit of time, in x, y and t')
    .option(
      '--layer-thickness <length>',
      'add a layer when fresh sediment is this thick (default: as the first layers)',
      number,
    )
    .option('--until <time>', 'the time at the end', number)
    .option('--steps <n>', '(default: 10)', number)
    .option('--compacted', 'write the grid with its pores and reactive part squeezed out');
  withCommonOptions(command, "grid.msh --horizons '0;-20+0.05*x;base.asc' --layers 2,4 -o layers.vtu").action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const stray = flags.porosity === undefined && OF_BASINS.find((name) => flags[name] !== undefined);
  if (stray) throw new InputError(`--${stray.replace('T', '-t')} needs --porosity`);
  checkOutputs(flags.output, flags.porosity === undefined ? [] : ['.pvd']);
  const data = isDrawing(path) ? undefined : planar(await loadConnected(path));
  if (data?.dimension !== 2 || flags.shell) return runShell(path, data, flags);
  // With several units, the zones' names go on as parts of longer ones.
  currentLedger()?.noteUsed([...data.regionNames.values()]);
  const horizons = flags.horizons && (await Promise.all(flags.horizons.flatMap(splitList).map(horizonOf)));
  const options = { ...flags, horizons: horizons?.map(({ height }) => height), onProgress: progressOf(flags) };
  const { extrude } = await import('../src/grids/layers/extrude.js');
  const {
    mesh,
    report,
    rows = [],
  } = flags.porosity === undefined ? { ...extrude(data, options), rows: [] } : await runBasin(data, options);
  await saveMesh(
    mesh,
    flags.output.filter((file) => extensionOf(file) !== '.pvd'),
  );
  for (const { name, outside } of horizons ?? []) {
    if (outside.length === 0) continue;
    const most = short(outside.reduce((a, b) => Math.max(a, b)));
    console.error(
      `warning: ${name}: ${outside.length} vertices lie up to ${most} beyond its points, and take the nearest height`,
    );
  }
  if (report.crossings > 0)
    console.error(`warning: at ${report.crossings} vertices a horizon rises above the one over it, and is cut back`);
  printReport(flags, report, [...layerRows(report), ...rows]);
}

/** Splits at semicolons, and at commas outside brackets. */
function splitList(text: string): string[] {
  let depth = 0;
  const marked = text.replace(/[(),]/g, (sign) => {
    if (sign !== ',') depth += sign === '(' ? 1 : -1;
    return sign === ',' && depth === 0 && !text.includes(';') ? ';' : sign;
  });
  return marked.split(';').map((part) => part.trim());
}

async function horizonOf(name: string): Promise<{ name: string; height: Horizon; outside: number[] }> {
  const outside: number[] = [];
  const value = parseNumber(name);
  if (Number.isFinite(value)) return { name, outside, height: value };
  if (!/^\.[a-z]{3,}$/.test(extensionOf(name))) return { name, outside, height: parseFormula(name, ['x', 'y']) };
  const [{ readAsciiGrid }, { readXyz }, { horizonThrough }] = await Promise.all([
    import('../src/io/gis/ascii-grid.js'),
    import('../src/io/tables/xyz.js'),
    import('../src/grids/layers/scattered.js'),
  ]);
  const height = readWith(name, (bytes) => {
    if (/^\.tiff?$/.test(extensionOf(name)))
      throw new InputError('make it an ASCII grid first, as gdal_translate -of AAIGrid does');
    return /^\W*n(cols|rows)\s/i.test(opening(bytes))
      ? readAsciiGrid(bytes)
      : horizonThrough(readXyz(bytes).coords, (distance) => outside.push(distance));
  });
  return { name, outside, height };
}

async function runBasin(data: MeshData, options: ExtrudeOptions & Omit<Flags, 'horizons'>) {
  const { until, steps = until === undefined ? 0 : 10 } = options;
  if (until === undefined && (options.sedimentation || options.steps !== undefined))
    throw new InputError('--sedimentation and --steps need --until');
  if (until !== undefined && !(until > 0 && Number.isInteger(steps) && steps >= 1 && steps <= MOST_STEPS))
    throw new InputError(`--until must be above 0, and --steps a whole number from 1 to ${MOST_STEPS}`);
  const [{ Basin }, { SeriesWriter }] = await Promise.all([
    import('../src/grids/layers/basin.js'),
    import('../src/node/series.js'),
  ]);
  const rate = parseFormula(options.sedimentation ?? '0', ['x', 'y', 't']);
  const basin = new Basin(data, {
    ...options,
    porosity: parseFormula(options.porosity as string),
    reactive: parseFormula(options.reactive ?? '0'),
    sedimentation: (x, y, t) => rate(x, y, 0, t),
  });
  const series = options.output.filter((file) => extensionOf(file) === '.pvd').map((file) => new SeriesWriter(file));
  for (let step = 0; step <= steps; step++) {
    showSteps(step / (steps + 1));
    if (step > 0) basin.advance(((until as number) * step) / steps - basin.time);
    for (const writer of series) await writer.add(basin.snapshot(options.compacted).mesh, basin.time);
  }
  showSteps();
  const { mesh, report } = basin.snapshot(options.compacted);
  const solid = report.solids.reduce((sum, one) => sum + one);
  const rows: Row[] = [
    ['solid', `${short(solid)} at time ${short(report.time)}, under ${short(report.load)} of fresh sediment`],
  ];
  return { mesh, report, rows };
}

async function runShell(path: string, data: MeshData | undefined, flags: Flags): Promise<void> {
  const { thickness, layers = [1] } = flags;
  if (thickness === undefined || layers.length > 1 || flags.horizons || flags.porosity || flags.units)
    throw new InputError(
      `${path}: it makes a shell, which takes --thickness and one number of --layers, and no horizons, units or porosity`,
    );
  const { thicken } = await import('../src/grids/layers/shell.js');
  const { middle, crs } = data ? { middle: data, crs: data.crs } : await loadCurves(path);
  const { mesh, report } = aboutFile(path, () => thicken(middle, { ...flags, thickness, layers: layers[0] }));
  await saveMesh({ ...mesh, crs }, flags.output);
  printReport(flags, report, [
    ['shell', `${report.vertices} vertices, ${report.cells} cells in ${report.layers} layers`],
    report.area === undefined ? ['volume', short(report.volume ?? 0)] : ['area', short(report.area)],
  ]);
}

async function loadCurves(path: string) {
  const [{ loadMap }, { joinLines }] = await Promise.all([
    import('../src/node/map.js'),
    import('../src/geometry/rings.js'),
  ]);
  const { keptLines, crs } = await loadMap({ lines: [path] });
  const { rings, open } = joinLines(keptLines.map(({ points }) => points));
  return { middle: [...open, ...rings.map((ring) => [...ring, ring[0]])], crs };
}

function layerRows(report: ExtrudeReport): Row[] {
  const shapes = SHAPE_NAMES.filter((shape) => report[shape] > 0).map((shape) => `${report[shape]} ${shape}`);
  return [
    ['mesh', `${report.vertices} vertices, ${shapes.join(', ')}`],
    ...report.units.map(
      ({ name, layers, volume, pinched }, i): Row => [
        i ? '' : 'units',
        `${oneLine(name)}: ${layers} layers, volume ${short(volume)}${pinched ? `, pinched out at ${pinched} vertices` : ''}`,
      ],
    ),
    ['volume', short(report.volume)],
  ];
}
