import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { CurveCellsOptions, SubdivideOptions } from '../src/grids/index.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, loadMesh, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, numbers, progressOf, repeated, wallList, withCommonOptions } from './options.js';
import { curvedRow, jacobianRow } from './order.js';
import { printReport, type Row, short } from './report.js';
import { trueSurface, type WallFlags } from './surface-input.js';

type Flags = CommonFlags &
  WallFlags &
  Omit<CurveCellsOptions, 'surface'> &
  Partial<SubdivideOptions> & { output: string[] };

export function addCurve(program: Command): void {
  const command = program
    .command('curve')
    .description('give a mesh curved cells of the second order, mend them, and cut thin layers at its walls')
    .argument('<mesh>', 'a mesh in any format; one that is curved keeps its nodes, unless a geometry is given')
    .requiredOption('-o, --output <file>', '.msh, .vtu, .vtk, .inp, .svg or .html; may be repeated', repeated(String))
    .option('--surface <file>', 'the true surface: a CAD file or a fine mesh')
    .option('--implicit <formula>', 'or the zeros of this formula, within --box')
    .option('--box <x0,y0,z0,x1,y1,z1>', 'where to look for them', numbers(6))
    .option(
      '--tolerance <distance>',
      'how far the vertices may be from it (default: up to 0.3% of the diagonal)',
      number,
    )
    .option('--curved', 'make all lines and walls smooth between their corners (default: walls, and arcs of circles)')
    .option('--no-curved', 'keep lines and walls straight')
    .option('--corner-angle <degrees>', 'with --curved: the turn of a line that makes a corner (default: 45)', number)
    .option('--crease-angle <degrees>', 'the turn of a wall that makes a crease (default: 40)', number)
    .option('--layers <n>', 'cut each cell at a wall into this many layers', number)
    .option('--growth <factor>', 'the ratio of each layer to the one before (default: 1.2)', number)
    .option(
      '--walls <tag,...>',
      'the tags or names of the walls that get layers (default: the whole boundary)',
      wallList,
    )
    .option('--split-layers', 'cut the layers into triangles or tetrahedra');
  withCommonOptions(command, 'part.msh --surface part.step --layers 6 --growth 1.5 -o curved.msh').action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { curve } = await import('../src/grids/curved/curve.js');
  const { layerShares, subdivideLayers } = await import('../src/grids/curved/layers.js');
  const { layers } = flags;
  if (layers !== undefined) layerShares({ ...flags, layers });
  else if ((flags.growth ?? flags.walls ?? flags.splitLayers) !== undefined)
    throw new InputError('--growth, --walls and --split-layers need --layers');
  checkOutputs(flags.output);
  const given = await loadMesh(path, { curved: true });
  const options = { ...flags, surface: await trueSurface(flags), onProgress: progressOf(flags) };
  const whole = aboutFile(path, () => curve(given, options));
  const cut =
    layers === undefined ? undefined : aboutFile(path, () => subdivideLayers(whole.mesh, { ...options, layers }));
  await saveMesh((cut ?? whole).mesh, flags.output);
  const report = {
    ...whole.report,
    ...cut?.report,
    unmet: [...whole.report.unmet.filter(({ bound }) => !cut || bound !== 'jacobian'), ...(cut?.report.unmet ?? [])],
    seconds: whole.report.seconds + (cut?.report.seconds ?? 0),
  };
  const layerRows: Row[] = cut
    ? [['layers', `in ${cut.report.parents} cells; the first is ${short(cut.report.firstShare)} of its cell`]]
    : [];
  printReport(flags, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    curvedRow(report),
    ...layerRows,
    jacobianRow(report),
  ]);
}
