import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { PolygonDomain, SegmentDomain } from '../src/geometry/shapes.js';
import type { CurveCellsOptions } from '../src/grids/index.js';
import { parseNumber } from '../src/io/scan/text.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, saveMesh } from '../src/node/formats.js';
import { loadMap } from '../src/node/map.js';
import type { TriangulateOptions } from '../src/planar/triangulate.js';
import { type MapFlags, mapRows, withMapOptions, withVoronoi } from './map.js';
import { number, progressOf, repeated, withCommonOptions, withQuadOptions } from './options.js';
import { inOrder, type OrderFlags, withOrderOption } from './order.js';
import { printReport, qualityRows } from './report.js';

type Flags = OrderFlags &
  Pick<CurveCellsOptions, 'curved' | 'cornerAngle'> &
  MapFlags &
  Omit<TriangulateOptions, 'size' | 'wells'> & { size?: string; columns?: string[]; output: string[] };

async function sizeOf(text: string): Promise<TriangulateOptions['size'] | string> {
  if (text.endsWith('%')) return text;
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
    .option('--size <length|percent%|formula>', 'the edge length, in x and y if it varies')
    .option('--columns <names>', "what a table's columns mean, as in id,x,y", (text) => text.split(','))
    .option('--snap <distance>', 'heal gaps and overlaps between zones up to this wide (default: size / 1000)', number)
    .option('--conform <delaunay|gabriel>', 'split segments until each has an empty circle');
  withOrderOption(command)
    .option('--curved', 'with --order 2: make all lines smooth between their corners (default: only curves and arcs)')
    .option('--no-curved', 'with --order 2: keep all lines straight')
    .option('--corner-angle <degrees>', 'with --curved: the turn of a line that makes a corner (default: 45)', number);
  withCommonOptions(withQuadOptions(withMapOptions(command)), 'plate.poly --min-angle 30 -o plate.msh').action(
    async (path: string, flags: Flags) => {
      checkOutputs(flags.output);
      if (flags.order === 2 ? flags.voronoi : (flags.curved ?? flags.cornerAngle) !== undefined)
        throw new InputError(
          flags.order === 2
            ? '--voronoi and --order 2 do not go together'
            : '--curved, --no-curved and --corner-angle need --order 2',
        );
      const { triangulate } = await import('../src/planar/triangulate.js');
      const size = flags.size === undefined ? undefined : await sizeOf(flags.size);
      const { domain, wells, keptLines } = await loadMap({ ...flags, domain: path, curved: flags.order === 2 });
      const options = { ...flags, size, wells, keptLines, onProgress: progressOf(flags) };
      const meshed = aboutFile(path, () => triangulate(domain as PolygonDomain | SegmentDomain, options));
      const { mesh, report, rows } = await inOrder(await withVoronoi(meshed, flags), flags, () => {
        const { curved, cornerAngle, outlineTolerance } = flags;
        // The outline as it was given: points that refinement puts on a side would make that look straight.
        const bare = { keptLines, snap: flags.snap, ...(curved && { outlineTolerance }), onWarning: () => {} };
        const outline = triangulate(domain as PolygonDomain | SegmentDomain, bare).mesh;
        return { curved, cornerAngle, outline, curves: (domain as PolygonDomain).curves };
      });
      await saveMesh(mesh, flags.output);
      const { emptySegments, overlaps, outside } = report.repairs;
      printReport(flags, report, [
        ...qualityRows(report),
        ...mapRows(report),
        ['protected', `${report.protectedCells} cells in ${report.sharpCorners.length} sharp input corners`],
        ['input', `${emptySegments} empty segments, ${overlaps} overlaps, ${outside.length} points outside`],
        ...rows,
      ]);
    },
  );
}
