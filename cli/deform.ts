import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { Command } from 'commander';
import type { DeformingSurface, StepReport, SurfaceOptions, Velocity } from '../src/deform/index.js';
import { InputError, requireRange } from '../src/errors.js';
import { MOST_STEPS } from '../src/job.js';
import { aboutFile, readWith, requireWritable } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadConnected, saveMesh } from '../src/node/formats.js';
import { holdingSignals } from '../src/node/signals.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { showSteps } from './progress.js';
import { printReport, type Row, short } from './report.js';

type Flags = CommonFlags &
  SurfaceOptions & { velocity?: string; until?: number; steps?: number; every: number; output: string[] };

export function addDeform(program: Command): void {
  const command = program
    .command('deform')
    .description('keep a good mesh on a surface whose sample points move')
    .argument('<files...>', 'points (.xyz, .ply) or a surface mesh; without --velocity, one file for each frame')
    .requiredOption(
      '-o, --output <file>',
      'a .pvd series, the last mesh, its samples as .xyz, or the steps as .csv; may be repeated',
      repeated(String),
    )
    .option('--velocity <vx;vy;vz>', 'three formulas in x, y, z and t')
    .option('--until <time>', 'the time at the end (default for frames: one unit each)', number)
    .option('--steps <n>', 'the number of steps, with --velocity', number)
    .option('--resample', 'add samples where the surface stretches or bends')
    .option('--epsilon <e>', 'hold this sampling ε by resampling', number)
    .option(
      '--contact <stop|merge|ignore>',
      'where parts touch: merge joins them, and parts thin necks (default: stop)',
    )
    .option('--min-angle <degrees>', 'the least angle to keep, up to 25 (default: 22.5)', number)
    .option('--every <n>', 'put every nth step in the series, and the last', number, 1);
  withCommonOptions(command, "ball.xyz --velocity '-z*y;z*x;x*x' --until 1 --steps 20 -o ball.pvd").action(run);
}

async function loadPoints(path: string) {
  if (!['.xyz', '.txt', '.csv'].includes(extensionOf(path))) return loadConnected(path);
  return readWith(path, (await import('../src/io/tables/xyz.js')).readXyz);
}

/** The number of steps, and the function that takes step k. */
async function motionOf(paths: string[], { velocity, until, steps }: Flags) {
  if (velocity === undefined) {
    if (steps !== undefined) throw new InputError('--steps goes with --velocity; frames make one step each');
    if (until !== undefined && paths.length === 1) throw new InputError('--until needs --velocity, or further frames');
    const { inSpace } = await import('../src/deform/reconstruct/first-mesh.js');
    const count = paths.length - 1;
    const take = async (surface: DeformingSurface, k: number) => {
      const { coords } = inSpace(await loadPoints(paths[k]));
      return aboutFile(paths[k], () => surface.moveTo(coords, ((until ?? count) * k) / count - surface.report.time));
    };
    return { count, take };
  }
  if (paths.length > 1) throw new InputError('give either --velocity and one file, or a file for each frame');
  if (until === undefined || steps === undefined) throw new InputError('--velocity needs --until and --steps');
  requireRange('--steps', steps, 0, MOST_STEPS);
  const { parseFormula } = await import('../src/geometry/formula.js');
  const parts = velocity.split(';');
  if (parts.length !== 3)
    throw new InputError(`--velocity needs three formulas with ; between, and has ${parts.length}`);
  const [vx, vy, vz] = parts.map((part) => parseFormula(part));
  const field: Velocity = (x, y, z, t) => [vx(x, y, z, t), vy(x, y, z, t), vz(x, y, z, t)];
  const take = async (surface: DeformingSurface, k: number) =>
    aboutFile(paths[0], () => surface.advance(field, until * (k / steps) - surface.report.time));
  return { count: steps, take };
}

/** A series that grows in a hidden folder, so that bad input in a late step leaves nothing behind. */
async function stageSeries(path: string) {
  const { SeriesWriter } = await import('../src/node/series.js');
  const [folder, name] = [dirname(path), basename(path, extname(path))];
  requireWritable(join(folder, name, `${name}-0000.vtu`));
  const made = mkdirSync(folder, { recursive: true });
  const stage = mkdtempSync(join(folder, `.${name}-`));
  let isPublished = false;
  return {
    writer: new SeriesWriter(join(stage, basename(path))),
    publish: () =>
      aboutFile(path, () => {
        isPublished = true;
        mkdirSync(join(folder, name), { recursive: true });
        for (const file of readdirSync(join(stage, name)))
          renameSync(join(stage, name, file), join(folder, name, file));
        renameSync(join(stage, basename(path)), path);
      }),
    clear: () => {
      rmSync(stage, { recursive: true });
      if (made && !isPublished && readdirSync(folder).length === 0) rmdirSync(folder);
    },
  };
}

function stepTable(steps: StepReport[]): string {
  const rows = steps.map(({ unmet: _, surgeries: __, ...figures }) => figures);
  return `${[Object.keys(rows[0]), ...rows.map(Object.values)].join('\n')}\n`;
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { DeformingSurface, summarise } = await import('../src/deform/index.js');
  const { writeXyz } = await import('../src/io/tables/xyz.js');
  for (const name of ['steps', 'every'] as const) {
    const value = flags[name] ?? 1;
    if (!Number.isInteger(value) || value < 1)
      throw new InputError(`--${name} must be a whole number above 0, got ${value}`);
  }
  checkOutputs(flags.output, ['.pvd', '.csv', '.xyz']);
  const [seriesPath, ...others] = flags.output.filter((path) => extensionOf(path) === '.pvd');
  if (others.length > 0) throw new InputError('only one output may be a .pvd series');
  const { count, take } = await motionOf(paths, flags);
  const first = await loadPoints(paths[0]);
  const surface = aboutFile(paths[0], () => new DeformingSurface(first, { ...flags, onProgress: progressOf(flags) }));

  const steps = [surface.report];
  let { unmet } = surface.report;
  await holdingSignals(async (stopIfAsked) => {
    const series = seriesPath ? await stageSeries(seriesPath) : undefined;
    try {
      await series?.writer.add(surface.mesh(), 0);
      for (let k = 1; k <= count && unmet.length === 0; k++) {
        await stopIfAsked();
        showSteps((k - 1) / count);
        ({ unmet } = await take(surface, k));
        if (surface.report.step < k) break;
        steps.push(surface.report);
        if (k % flags.every === 0) await series?.writer.add(surface.mesh(), surface.report.time);
      }
      showSteps();
      if (surface.report.step % flags.every !== 0) await series?.writer.add(surface.mesh(), surface.report.time);
      await saveMesh(
        surface.mesh(),
        flags.output.filter((path) => path !== seriesPath),
        {
          others: { '.csv': () => stepTable(steps), '.xyz': () => writeXyz(surface.positions()) },
        },
      );
      series?.publish();
    } finally {
      series?.clear();
    }
  });
  const report = { ...surface.report, ...surface.topology, ...summarise(steps), unmet, steps };
  const percent = (share: number) => `${short(100 * share)}%`;
  const shown = steps.filter(({ step }) => step % Math.ceil(steps.length / 11) === 0 || step === report.step);
  printReport(flags, report, [
    ...shown.map(
      (one): Row => [
        `step ${one.step}`,
        `t ${short(one.time)}: ${one.vertices} vertices, least angle ${short(one.minAngle)}°, ${percent(one.goodAngles)} good, ` +
          `ε ${one.epsilon.toFixed(2)}; ${one.flips} flips, ${one.insertions} in, ${one.deletions} out`,
      ],
    ),
    ['mesh', `${report.vertices} vertices of ${report.samples} samples (${report.added} added), ${report.cells} cells`],
    ['topology', `pieces ${report.pieces}, borders ${report.borders}, genus ${report.genus}`],
    ...(report.surgeries.length > 0
      ? [['cuts', `${report.surgeries.length}, which changed the volume by ${short(report.cutVolume)}`] as Row]
      : []),
    ['least angle', `${short(report.minAngle)}°; ${short(report.innerMinAngle)}° away from borders and lines`],
    [
      'angles',
      `at least ${percent(report.goodAngles)} good (30° to 120°), at most ${percent(report.smallAngles)} below 15°`,
    ],
    [
      'steps',
      `${report.step} of ${count}; ${report.dividedSteps} too long and divided, ${report.substeps} parts in all`,
    ],
  ]);
}
