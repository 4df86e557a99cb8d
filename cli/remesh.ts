import { type Command, Option } from 'commander';
import { InputError } from '../src/errors.js';
import { CAD_UNITS, type CadOptions, isCad } from '../src/io/cad/cad.js';
import { loadCad } from '../src/node/cad.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, loadSurface, saveMesh } from '../src/node/formats.js';
import { threadPool } from '../src/node/pool.js';
import type { ImplicitInput, Length, RemeshInput, RemeshOptions, RemeshReport } from '../src/surface/index.js';
import { type CommonFlags, number, numbers, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

type Flags = CommonFlags & RemeshOptions & Partial<ImplicitInput> & Pick<CadOptions, 'unit'> & { output: string[] };

function length(text: string): Length {
  return text.trim().endsWith('%') ? `${number(text.trim().slice(0, -1))}%` : number(text);
}

export function addRemesh(program: Command): void {
  const command = program
    .command('remesh')
    .description('remesh a scan, a CAD part or an implicit surface')
    .argument('[surface]', 'a surface mesh, or a STEP, IGES or BREP file')
    .requiredOption('-o, --output <file>', 'the mesh to write; may be repeated', repeated(String))
    .option('--implicit <formula>', 'mesh the zeros of this formula in x, y and z instead')
    .option('--box <x0,y0,z0,x1,y1,z1>', 'where to look for them', numbers(6))
    .option('--resolution <n>', 'cells of the sampling grid along the box (default: 48)', number)
    .option('--tolerance <distance|percent%>', 'the fewest cells within this two-sided distance', length)
    .option('--size <length|percent%>', 'the length of an edge in 6D', length)
    .option('--cells <n>', 'the number of cells to make', number)
    .option('--anisotropy <s>', 'the weight of the normals; 0 is isotropic (default: 1)', number)
    .option('--min-angle <degrees>', 'the least angle in space, up to 30', number)
    .option('--crease-angle <degrees>', 'keep edges where a mesh turns by more; 180 keeps none (default: 40)', number)
    .option('--weld <distance>', 'join border vertices this near (default: a millionth of the diagonal)', number)
    .addOption(
      new Option('--unit <unit>', 'the unit to read STEP and IGES in (default: millimeter)').choices(CAD_UNITS),
    );
  withCommonOptions(command, 'part.step --tolerance 0.1% -o part.vtu').action(run);
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  const { checkOptions, remesh } = await import('../src/surface/remesh.js');
  const { deflectionFor } = await import('../src/surface/deflection.js');
  const { implicit, box, resolution } = flags;
  checkOptions(flags);
  checkOutputs(flags.output);
  const job = (input: RemeshInput) =>
    remesh(input, { ...flags, pool: threadPool(flags.threads), onProgress: progressOf(flags) });
  let result: ReturnType<typeof job>;
  if (path !== undefined && (implicit ?? box ?? resolution) === undefined) {
    const options = { deflection: deflectionFor(flags), unit: flags.unit };
    const data = await (isCad(path) ? loadCad(path, options) : loadSurface(path));
    result = aboutFile(path, () => job(data));
  } else if (path === undefined && implicit !== undefined && box) result = job({ implicit, box, resolution });
  else throw new InputError('give either a surface file, or --implicit with --box');
  await saveMesh(result.mesh, flags.output);
  printReport(flags, result.report, rowsOf(result.report));
}

function rowsOf(report: RemeshReport): Row[] {
  const { features, repair = {} } = report;
  const range = ({ min, max, percentile }: RemeshReport['angles']) =>
    `${short(min)}° to ${short(max)}°; 99% above ${short(percentile)}°`;
  const mended = Object.entries(repair).filter(([, count]) => count);
  return [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['distance', `${short(report.distance)}, ${short(100 * report.distanceShare)}% of the diagonal`],
    ['angles', range(report.angles)],
    ['6D angles', range(report.angles6D)],
    ['topology', `${report.components} ${report.closed ? 'closed' : 'open'} pieces, Euler number ${report.euler}`],
    ['kept', `${features.patches} patches, ${features.curves} curves, ${features.corners} corners`],
    ['faults', `${report.folds} folds, ${report.selfIntersections} self-intersections`],
    [
      'repaired',
      mended.map(([key, count]) => `${count} ${key.replace(/[A-Z]/, (c) => ` ${c.toLowerCase()}`)}`).join(', ') ||
        'nothing',
    ],
  ];
}
