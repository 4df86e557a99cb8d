import type { Command } from 'commander';
import type { PolygonDomain, SegmentDomain } from '../src/geometry/shapes.js';
import { parseNumber } from '../src/io/scan/text.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, saveMesh } from '../src/node/formats.js';
import { loadMap } from '../src/node/map.js';
import type { TriangulateOptions } from '../src/planar/triangulate.js';
import { type MapFlags, mapRows, withMapOptions, withVoronoi } from './map.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions, withQuadOptions } from './options.js';
import { printReport, qualityRows } from './report.js';

type Flags = CommonFlags &
  MapFlags &
  Omit<TriangulateOptions, 'size' | 'wells'> & { size?: string; columns?: string[]; output: string[] };

async function sizeOf(text: string): Promise<TriangulateOptions['size']> {
  const value = parseNumber(text);
  return Number.isNaN(value) ? (await import('../src/geometry/formula.js')).parseFormula(text, ['x', 'y']) : value;
}

export function addTriangulate(program: Command): void {
  const command = program
    .command('triangulate')
    .description('mesh a polygon or a planar straight-line graph')
    .argument('<domain>', '.poly, .node, or polygons as GeoPackage, GeoJSON, shapefile, SVG, DXF or table')
    .requiredOption('-o, --output <file>', 'a mesh file or an .svg; may be repeated', repeated(String))
    .option('--min-angle <degrees>', 'the least angle, up to 35 (default: 20 with an area or a size)', number)
    .option('--max-area <area>', 'the largest area of a triangle', number)
    .option('--size <length|formula>', 'the edge length, as a number or a formula in x and y')
    .option('--columns <names>', "what a table's columns mean, as in id,x,y", (text) => text.split(','))
    .option('--snap <distance>', 'heal gaps and overlaps between zones up to this wide (default: size / 1000)', number)
    .option('--conform <delaunay|gabriel>', 'split segments until each has an empty circle');
  withCommonOptions(withQuadOptions(withMapOptions(command)), 'plate.poly --min-angle 30 -o plate.msh').action(
    async (path: string, flags: Flags) => {
      checkOutputs(flags.output);
      const { triangulate } = await import('../src/planar/triangulate.js');
      const size = flags.size === undefined ? undefined : await sizeOf(flags.size);
      const { domain, wells, keptLines } = await loadMap({ ...flags, domain: path });
      const options = { ...flags, size, wells, keptLines, onProgress: progressOf(flags) };
      const meshed = aboutFile(path, () => triangulate(domain as PolygonDomain | SegmentDomain, options));
      const { mesh, report } = await withVoronoi(meshed, flags);
      await saveMesh(mesh, flags.output);
      const { emptySegments, overlaps, outside } = report.repairs;
      printReport(flags, report, [
        ...qualityRows(report),
        ...mapRows(report),
        ['protected', `${report.protectedCells} cells in ${report.sharpCorners.length} sharp input corners`],
        ['input', `${emptySegments} empty segments, ${overlaps} overlaps, ${outside.length} points outside`],
      ]);
    },
  );
}
