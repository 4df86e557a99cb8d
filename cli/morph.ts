import { type Command, Option } from 'commander';
import type { MorphOptions } from '../src/deform/index.js';
import { InputError } from '../src/errors.js';
import { asCellMesh } from '../src/mesh/cell-mesh.js';
import type { TetQuality } from '../src/mesh/tet/quality.js';
import { aboutFile, readWith } from '../src/node/files.js';
import { checkOutputs, loadConnected, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, qualityRows, type Row, short, tetRows } from './report.js';
import { refuseInverted } from './warp.js';

type Flags = CommonFlags & Omit<MorphOptions, 'from' | 'to'> & { handles: string; output: string[] };

export function addMorph(program: Command): void {
  const command = program
    .command('morph')
    .description('bend a mesh so that handles reach their targets')
    .argument('<mesh>', 'a planar or surface mesh, or tetrahedra')
    .requiredOption('--handles <file>', 'a table with a place and its target on each line: "x y X Y" or "x y z X Y Z"')
    .requiredOption('-o, --output <file>', 'a mesh or .svg; may be repeated', repeated(String))
    .addOption(new Option('--method <name>', 'default: rbf').choices(['rbf', 'ffd']))
    .option('--tolerance <distance>', 'how far a handle may be missed; a larger one needs fewer centres', number)
    .option('--max-centres <n>', 'for rbf (default: 2000)', number)
    .option('--lattice <n>', 'for ffd: cells along the longest side (default: as many as the handles need)', number);
  withCommonOptions(command, 'channel.msh --handles handles.txt -o bent.msh').action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { inSpace } = await import('../src/deform/reconstruct/first-mesh.js');
  const { morph } = await import('../src/motion/morph.js');
  const { columnsOf, readHandles } = await import('../src/io/tables/xyz.js');
  const { counterClockwise } = await import('../src/mesh/check.js');
  const { toMesh } = await import('../src/mesh/data.js');
  checkOutputs(flags.output);
  const data = await loadConnected(path, { keepsVolume: true });
  const rows = readWith(flags.handles, readHandles);
  const width = rows.columns / 2;
  if (width !== 3 && width !== data.dimension) {
    const wanted = `${data.dimension === 2 ? '"x y X Y" or ' : ''}"x y z X Y Z"`;
    throw new InputError(`${flags.handles}: each line needs ${wanted}, but there are ${rows.columns} columns`);
  }
  const given = aboutFile(path, () =>
    data.volume ? asCellMesh(data) : toMesh(width === 3 ? inSpace(data) : counterClockwise(data)),
  );
  const handles = { from: columnsOf(rows, 0, width), to: columnsOf(rows, width, 2 * width) };
  const { mesh, report } = aboutFile(flags.handles, () =>
    morph(given, { ...flags, ...handles, onProgress: progressOf(flags) }),
  );
  refuseInverted(path, report.unmet, 'move the handles less, or use warp, which untangles');
  await saveMesh(mesh, flags.output);
  const flat = report.rank < width ? `, all ${['in a point', 'on a line', 'in a plane'][report.rank]}` : '';
  printReport(flags, report, [
    ...('minDihedral' in report
      ? [
          ['mesh', `${report.vertices} vertices, ${report.cells} cells`] as Row,
          ...tetRows(report as unknown as TetQuality),
        ]
      : qualityRows(report)),
    ['handles', `${report.handles}${flat}; ${report.repeats} repeats; missed by ${short(report.handleError)} at most`],
    [flags.method === 'ffd' ? 'controls' : 'centres', `${report.controls}`],
  ]);
}
