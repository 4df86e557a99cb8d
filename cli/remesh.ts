import type { Command } from 'commander';
import { isCad } from '../src/io/cad/cad.js';
import { loadCad } from '../src/node/cad.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, loadSurface, saveMesh } from '../src/node/formats.js';
import { threadPool } from '../src/node/pool.js';
import type { RemeshInput, RemeshOptions, RemeshReport } from '../src/surface/index.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';
import { chosenSurface, length, repairsText, type SurfaceFlags, withSurfaceOptions } from './surface-input.js';

type Flags = CommonFlags & RemeshOptions & SurfaceFlags & { output: string[] };

export function addRemesh(program: Command): void {
  const command = program
    .command('remesh')
    .description('remesh a scan, a CAD part or an implicit surface')
    .argument('[surface]', 'a surface mesh, or a STEP, IGES or BREP file')
    .requiredOption('-o, --output <file>', 'the mesh to write; may be repeated', repeated(String))
    .option('--tolerance <distance|percent%>', 'the fewest cells within this two-sided distance', length)
    .option('--size <length|percent%>', 'the length of an edge in 6D', length)
    .option('--cells <n>', 'the number of cells to make', number)
    .option('--anisotropy <s>', 'the weight of the normals; 0 is isotropic (default: 1)', number)
    .option('--min-angle <degrees>', 'the least angle in space, up to 30', number);
  withCommonOptions(withSurfaceOptions(command), 'part.step --tolerance 0.1% -o part.vtu').action(run);
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  const { checkOptions, remesh } = await import('../src/surface/remesh.js');
  const { deflectionFor } = await import('../src/surface/deflection.js');

  checkOptions(flags);
  checkOutputs(flags.output);
  const job = (input: RemeshInput) =>
    remesh(input, { ...flags, pool: threadPool(flags.threads), onProgress: progressOf(flags) });
  let result: ReturnType<typeof job>;
  const surface = chosenSurface(path, flags);
  if (typeof surface === 'string') {
    const options = { deflection: deflectionFor(flags), unit: flags.unit };
    const data = await (isCad(surface) ? loadCad(surface, options) : loadSurface(surface));
    result = aboutFile(surface, () => job(data));
  } else result = job(surface);
  await saveMesh(result.mesh, flags.output);
  printReport(flags, result.report, rowsOf(result.report));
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
    ['faults', `${report.folds} folds, ${report.selfIntersections} self-intersections`],
    ['repaired', repairsText(report.repair)],
  ];
}
