import { type Command, Option } from 'commander';
import { parseNumber } from '../src/io/text.js';
import { loadDomain } from '../src/node/load.js';
import { type TriangulateOptions, type TriangulateReport, triangulate } from '../src/planar/triangulate.js';
import { addQuadOptions, number, outputOption, type SharedOptions } from './options.js';
import { run } from './run.js';
import { qualityLines } from './summary.js';

type Options = SharedOptions & Omit<TriangulateOptions, 'size'> & { size?: string };

export function define(command: Command): void {
  command
    .argument('<domain>', 'a .poly or GeoJSON file')
    .option('--min-angle <degrees>', 'least angle, up to 35 (default: 20 with an area or size)', number)
    .option('--max-area <area>', 'largest area of a triangle', number)
    .option('--size <length|formula>', 'edge length: a number, or a formula in x and y')
    .addOption(new Option('--conform <kind>', 'split segments until they conform').choices(['delaunay', 'gabriel']));
  addQuadOptions(command)
    .addOption(outputOption())
    .action((path: string, options: Options) =>
      run(options, async (job) => {
        const size = options.size === undefined ? undefined : await parseSize(options.size);
        const { mesh, report } = triangulate(await loadDomain(path, job.warn), { ...options, ...job, size });
        return { mesh, report, summary: [...qualityLines(report), ...remarks(report)] };
      }),
    );
}

async function parseSize(text: string): Promise<TriangulateOptions['size']> {
  const length = parseNumber(text.trim());
  if (!Number.isNaN(length)) return length;
  return (await import('../src/geometry/formula.js')).parseFormula(text, ['x', 'y']);
}

function remarks({ sharpCorners, protectedCells, repairs }: TriangulateReport): string[] {
  const counts: [string, number][] = [
    ['input corners sharper than the least angle', sharpCorners.length],
    ['cells below that angle in those corners', protectedCells],
    ['segments of no length left out', repairs.emptySegments],
    ['overlapping pieces merged', repairs.overlaps],
    ['points outside the domain left out', repairs.outside.length],
  ];
  return counts.filter(([, count]) => count > 0).map(([what, count]) => `${what}: ${count}`);
}
