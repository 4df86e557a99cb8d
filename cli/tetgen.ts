import type { Command } from 'commander';
import type { TetGenInput } from '../src/compat/tetgen-input.js';
import type { TetGenSwitches } from '../src/compat/tetgen-switches.js';
import { InputError } from '../src/errors.js';
import { pointText } from '../src/geometry/space.js';
import { aboutFile, writeFiles } from '../src/node/files.js';
import { extensionOf, findBeside, loadConnected, loadWith, saveMesh } from '../src/node/formats.js';
import { currentLedger, offTheRecord } from '../src/node/ledger.js';
import { type CommonFlags, onlyFileAmong, progressOf, withCommonOptions } from './options.js';
import { angleRows, printReport, short, tetRows } from './report.js';

const SWITCHES = `
Switches, which may be joined as in -pq1.4a0.1:
  -p          mesh the facets of a .poly, .smesh, .off, .ply, .stl or .mesh file
  -r          refine the mesh in a .node, an .ele and a .face file
  -q[r[/d]]   improve the shapes; count the cells with a radius-edge ratio above r (default: 2),
              and exit 1 unless all dihedral angles are at least d
  -a[volume]  the largest volume; alone, that of each region, or with -r from a .vol file
  -A          give each tetrahedron the attribute of its region
  -m          take edge lengths from a .mtr file, or from .b.node, .b.ele and .b.mtr
  -i          add the points of an .a.node file
  -Y          add no vertex on the facets
  -d          only look for facets that cross, and exit 1 if there are any
  -f, -e      write all faces, or all edges
  -n          write the neighbours of each tetrahedron; -nn: and the cells at faces and edges
  -g, -k      write a .mesh or a .vtk file
  -o2         give each tetrahedron ten nodes
  -J          keep the vertices of no tetrahedron
  -B, -N, -E, -F   write no markers, no .node or .ele file, or no .face and .edge file
  -I, -z      put no iteration number in the names; number from 0
  -Q, -V      print no report, or the angles too`;

const OWN_FILES = /\.(node|poly|smesh|ele|face|vol)$/i;
const SURFACES = /\.(off|ply|stl|mesh|obj|vtk)$/i;

export function addTetGen(program: Command): void {
  // Otherwise -V among the switches would be taken for the program's own.
  program.enablePositionalOptions();
  const command = program
    .command('tetgen')
    .description("mesh with TetGen's switches and file names")
    .usage('[-prq_a_AmiYdfengko_JBNEFIzQV] [options] <file>')
    .argument('<words...>', 'the switches, and a .node, .poly, .smesh, .ele or surface file')
    .helpOption('--help')
    .allowUnknownOption()
    .addHelpText('after', SWITCHES);
  withCommonOptions(command, '-pq1.4Aa0.01 part.poly').action(run);
}

async function run(words: string[], flags: CommonFlags): Promise<void> {
  const { isRefining, parseTetGenSwitches } = await import('../src/compat/tetgen-switches.js');
  const { meshToSave, withoutUnused, writeTetGenOutput } = await import('../src/compat/tetgen-output.js');
  const { runTetGen } = await import('../src/compat/tetgen.js');
  const switches = parseTetGenSwitches(words.filter((word) => word.startsWith('-')));
  const name = onlyFileAmong(words);
  const [stem, isSurface] = [name.replace(SURFACES.test(name) ? SURFACES : OWN_FILES, ''), SURFACES.test(name)];
  switches.refine ||= /\.(ele|vol)$/i.test(name);
  switches.localVolumes ||= extensionOf(name) === '.vol';
  if (switches.refine && (isSurface || switches.noIteration))
    throw new InputError(isSurface ? '-r takes a .node and an .ele file' : '-I with -r would replace the input');
  const hasFacets = isSurface || /\.(poly|smesh)$/i.test(name);
  switches.complex = !switches.refine && (switches.complex || switches.diagnose || hasFacets || isRefining(switches));
  const beside = (extension: string) => findBeside(stem + extension, extension);
  const usual = switches.complex ? (beside('.poly') ?? beside('.smesh')) : (beside('.node') ?? `${stem}.node`);
  const path = switches.complex && hasFacets ? name : usual;
  if (!path) throw new InputError(`-p, -q and -a need facets, but there is no ${stem}.poly or ${stem}.smesh`);
  const quiet = flags.quiet || switches.quiet;
  const job = { maxCells: flags.maxCells, onProgress: progressOf({ quiet }) };

  const input = await load(path, isSurface, switches);
  if (switches.diagnose) return diagnose(path, input, { ...flags, quiet });
  const result = withoutUnused(
    aboutFile(path, () => runTetGen(input, switches, job)),
    switches,
  );
  const { report } = result;
  const [, base, iteration] = /^(.*?)(?:\.(\d+))?$/s.exec(stem) as string[];
  const target = switches.noIteration ? stem : `${base}.${Number(iteration ?? 0) + 1}`;
  const written = Object.entries(
    aboutFile(path, () => writeTetGenOutput(result, input, switches, isSurface && extensionOf(name) !== '.mesh')),
  );
  const files = new Map(written.map(([ending, make]) => [target + ending, make]));
  const meshes = [...(switches.medit ? [`${target}.mesh`] : []), ...(switches.vtk ? [`${target}.vtk`] : [])];
  if (meshes.includes(path)) throw new InputError('-I with -g or -k would replace the input');
  if (meshes.length > 0) await offTheRecord(() => saveMesh(meshToSave(result), meshes, { alongside: files }));
  else await writeFiles(files);

  for (const what of report.leftOut) currentLedger()?.note(path, 'not in the result', what);
  if (report.crossingAt)
    console.error(
      `warning: ${path}: facets cross near ${pointText(report.crossingAt)}, so they are kept only within ${short(report.distance ?? 0)}`,
    );
  if (report.aboveRatio > 0)
    console.error(
      `warning: ${report.aboveRatio} of ${report.cells} cells have a radius-edge ratio above ${switches.maxRatio}; as in TetGen, it is an aim`,
    );
  printReport({ ...flags, quiet, output: [...files.keys(), ...meshes] }, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells, with a volume of ${short(report.volume)}`],
    ['ratio', `a circumradius is at most ${short(report.maxRatio)} times the shortest edge`],
    ...tetRows(report),
    ...(switches.verbose ? angleRows({ ...report, angleHistogram: report.dihedralHistogram }) : []),
  ]);
}

async function load(path: string, isSurface: boolean, switches: TetGenSwitches): Promise<TetGenInput> {
  const { inputOfSurface, readExtras, readTetGenInput } = await import('../src/compat/tetgen-input.js');
  const surface = isSurface ? await loadConnected(path) : undefined;
  return loadWith(path, (_, bytes, options) => {
    const input = surface
      ? inputOfSurface(surface, extensionOf(path))
      : readTetGenInput(path, bytes, switches, options);
    return { ...input, ...readExtras(input, switches, options) };
  });
}

async function diagnose(path: string, input: TetGenInput, flags: CommonFlags): Promise<void> {
  const { crossingFacets } = await import('../src/compat/tetgen.js');
  const report = aboutFile(path, () => crossingFacets(input));
  printReport(flags, report, [['crossings', `${report.crossings} pairs of triangles`]]);
}
