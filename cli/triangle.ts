import type { Command } from 'commander';
import { aboutFile, writeFiles } from '../src/node/files.js';
import { extensionOf, findBeside, loadWith } from '../src/node/formats.js';
import { type CommonFlags, onlyFileAmong, progressOf, withCommonOptions } from './options.js';
import { angleRows, printReport, qualityRows } from './report.js';

const SWITCHES = `
Switches, which may be joined as in -pq30a0.1:
  -p        mesh the segments, holes and regions of a .poly file
  -r        refine the mesh in a .node and an .ele file
  -q[angle] the least angle (default: 20)
  -a[area]  the largest area; alone, that of each region, or with -r from an .area file
  -A        give each triangle the attribute of its region
  -c        enclose the convex hull with segments
  -D        split segments until the mesh is Delaunay, with every circumcentre inside
  -S<n>     add at most n vertices
  -Y        add no vertex on the border; -YY: nor on any segment
  -e, -n    write the edges, or the neighbours of each triangle
  -v, -g    write the Voronoi diagram, or an .off file
  -o2       give each triangle six nodes
  -j        leave out the vertices of no triangle
  -B, -P, -N, -E   write no markers, or no .poly, .node or .ele file
  -I, -O    put no iteration number in the names; ignore the holes
  -z        number from 0, unless the input numbers from 1
  -Q, -V    print no report, or the angles too`;

export function addTriangle(program: Command): void {
  // Otherwise -V among the switches would be taken for the program's own.
  program.enablePositionalOptions();
  const command = program
    .command('triangle')
    .description("mesh with Triangle's switches and file names")
    .usage('[-prq_a_AcDjevngBPNEIOzo_YS_QV] [options] <file>')
    .argument('<words...>', 'the switches, and a .node, .poly or .ele file')
    .helpOption('--help')
    .allowUnknownOption()
    .addHelpText('after', SWITCHES);
  withCommonOptions(command, '-pq30a0.1 a.poly').action(run);
}

async function run(words: string[], flags: CommonFlags): Promise<void> {
  const { parseSwitches } = await import('../src/compat/triangle-switches.js');
  const { firstNumber, readTriangleInput, writeTriangleOutput } = await import('../src/compat/triangle-files.js');
  const { runTriangle } = await import('../src/compat/triangle.js');
  const switches = parseSwitches(words.filter((word) => word.startsWith('-')));
  const name = onlyFileAmong(words);
  const extension = extensionOf(name);
  const stem = name.replace(/\.(node|poly|ele|area)$/i, '');
  switches.poly ||= extension === '.poly';
  switches.refine ||= extension === '.ele' || extension === '.area';
  switches.localAreas ||= extension === '.area';
  const first = switches.poly ? '.poly' : '.node';
  const path = findBeside(stem + first, first) ?? stem + first;
  const quiet = flags.quiet || switches.quiet;
  const job = { maxCells: flags.maxCells, onProgress: progressOf({ quiet }) };

  const input = await loadWith(path, (_, bytes, options) => readTriangleInput(bytes, switches, options));
  const result = aboutFile(path, () => runTriangle(input, switches, job));
  const [, base, iteration] = /^(.*?)(?:\.(\d*[1-9]\d*))?$/s.exec(stem) as string[];
  const files = Object.entries(aboutFile(path, () => writeTriangleOutput(result, input, switches))).map(
    ([ending, make]) =>
      [(switches.noIteration ? stem : `${base}.${Number(iteration ?? 0) + 1}`) + ending, make] as const,
  );
  if (switches.fromZero && firstNumber(input, switches) === 1)
    console.error(
      `warning: ${path}: it numbers from 1, so the output does too, whatever -z says; Triangle does the same`,
    );
  await writeFiles(new Map(files));
  printReport({ ...flags, quiet, output: files.map(([file]) => file) }, result.report, [
    ...qualityRows(result.report),
    ...(switches.verbose ? angleRows(result.report) : []),
  ]);
}
