import { type Command, InvalidArgumentError } from 'commander';
import { isCad } from '../src/io/cad/cad.js';
import { loadCad } from '../src/node/cad.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, loadSurface, saveMesh } from '../src/node/formats.js';
import type { RemeshInput, RemeshOptions, RemeshReport } from '../src/surface/index.js';
import { number, progressOf, repeated, withCommonOptions } from './options.js';
import { inOrder, type OrderFlags, withOrderOption } from './order.js';
import { printReport, type Row, short } from './report.js';
import { chosenSurface, length, repairsText, type SurfaceFlags, withSurfaceOptions } from './surface-input.js';
import { commandPool } from './threads.js';

type Flags = OrderFlags & RemeshOptions & SurfaceFlags & { output: string[]; faceSize?: [string, string][] };

function faceSize(text: string): [string, string] {
  const [, region, size] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (region) return [region, size];
  throw new InvalidArgumentError('It must be a region and a length, as in inlet=0.5.');
}

export function addRemesh(program: Command): void {
  const command = program
    .command('remesh')
    .description('remesh a scan, a CAD part or an implicit surface')
    .argument('[surface]', 'a surface mesh, or a STEP, IGES or BREP file')
    .requiredOption('-o, --output <file>', 'the mesh to write; may be repeated', repeated(String))
    .option('--tolerance <distance|percent%>', 'the fewest cells within this two-sided distance', length)
    .option('--size <length|percent%|formula>', 'the length of an edge in 6D; may go with a tolerance')
    .option('--size-field <name>', 'a vertex field of the surface that holds sizes')
    .option(
      '--face-size <region=length>',
      'a smaller size for a region, by name or number; may be repeated',
      repeated(faceSize),
    )
    .option('--min-size <length|percent%>', 'no size is less (default: the tolerance)', length)
    .option('--cells <n>', 'the number of cells to make', number)
    .option('--anisotropy <s>', 'the weight of the normals; 0 is isotropic (default: 1)', number)
    .option('--min-angle <degrees>', 'the least angle in space, up to 30', number)
    .option('--keep-faces', 'keep the faces and edges that are narrower than the tolerance')
    .option('--freeze-boundary', 'leave the vertices and edges of the border as they are')
    .option('--periodic <axes>', 'give opposite walls of the bounding box the same mesh, as x or xyz');
  withCommonOptions(
    withOrderOption(withSurfaceOptions(command)),
    'part.step --size 2% --tolerance 0.1% --anisotropy 0 --min-angle 20 -o part.msh',
  ).action(run);
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  const { checkOptions, remesh } = await import('../src/surface/remesh.js');
  const { deflectionFor } = await import('../src/surface/deflection.js');

  flags.faceSizes = flags.faceSize && Object.fromEntries(flags.faceSize);
  checkOptions(flags);
  // Seams cost cells, so they are kept only for a format that can hold them.
  const textures = flags.output.some((output) => /\.obj$/i.test(output));
  checkOutputs(flags.output);
  const surface = chosenSurface(path, flags);
  const options = { deflection: deflectionFor(flags), unit: flags.unit, rough: flags.size !== undefined };
  const input: RemeshInput =
    typeof surface !== 'string'
      ? surface
      : await (isCad(surface) ? loadCad(surface, options) : loadSurface(surface, { textures }));
  const job = () => remesh(input, { ...flags, pool: commandPool(), onProgress: progressOf(flags) });
  const result = typeof surface === 'string' ? aboutFile(surface, job) : job();
  const { creaseAngle, weld } = flags;
  const { mesh, report, rows } = await inOrder({ ...result, mesh: result.data }, flags, () => ({
    surface: input,
    tolerance: result.report.distance,
    creaseAngle,
    weld,
  }));
  await saveMesh(mesh, flags.output);
  printReport(flags, report, [...rowsOf(report), ...rows]);
}

function rowsOf(report: RemeshReport): Row[] {
  const { features } = report;
  const range = ({ min, max, percentile }: RemeshReport['angles']) =>
    `${short(min)}° to ${short(max)}°; 99% above ${short(percentile)}°`;
  return [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['distance', `${short(report.distance)}, ${short(100 * report.distanceShare)}% of the diagonal`],
    ['angles', range(report.angles)],
    ['6D angles', range(report.angles6D)],
    ['topology', `${report.components} ${report.closed ? 'closed' : 'open'} pieces, Euler number ${report.euler}`],
    ['kept', `${features.patches} patches, ${features.curves} curves, ${features.corners} corners`],
    ...smallRows(report),
    ...report.fields.map(
      ({ name, largestChange }): Row => ['field', `${name} changed by at most ${short(largestChange)}`],
    ),
    ['faults', `${report.folds} folds, ${report.selfIntersections} self-intersections`],
    ['repaired', repairsText(report.repair)],
  ];
}

function smallRows({ smallFeatures }: RemeshReport): Row[] {
  const counts = (['face', 'edge', 'cusp'] as const).map(
    (kind) => `${smallFeatures.filter((feature) => feature.kind === kind).length} ${kind}s`,
  );
  return smallFeatures.length > 0 ? [['bridged', `${counts.join(', ')} narrower than the tolerance`]] : [];
}
