// What `fracture` and `triangulate` share: the options of a map, and the rows of the report on it.
import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { VoronoiReport } from '../src/grids/index.js';
import { oneLine } from '../src/io/scan/text.js';
import type { JobOptions } from '../src/job.js';
import type { Mesh } from '../src/mesh/triangle/mesh.js';
import type { SiteReport } from '../src/planar/index.js';
import { number, repeated } from './options.js';
import { type Row, short } from './report.js';

export interface MapFlags {
  wells?: string[];
  lines?: string[];
  project?: string | boolean;
  voronoi?: boolean;
  quads?: boolean;
}

export function withMapOptions(command: Command): Command {
  return command
    .option('--wells <file>', 'points that become named vertices; may be repeated', repeated(String))
    .option('--well-size <length>', 'the edge length at a well (default: size / 4)', number)
    .option(
      '--lines <file>',
      'rivers and other lines to follow that are no fractures; may be repeated',
      repeated(String),
    )
    .option(
      '--outline-tolerance <distance>',
      'simplify outlines, contacts and lines within this (default: they stay exact)',
      number,
    )
    .option('--project [crs]', 'project to an EPSG code, a PROJ string or a .prj file (default: the UTM zone)')
    .option('--voronoi', 'make a PEBI grid: polygons whose faces follow all lines, centred on the wells');
}

/** The mesh and report as they are, or those of the Voronoi grid if that is asked for. */
export async function withVoronoi<T extends { mesh: Mesh; report: { seconds: number } }>(
  result: T,
  flags: MapFlags & JobOptions,
): Promise<T & { report: { voronoi?: VoronoiReport } }> {
  if (!flags.voronoi) return result;
  if (flags.quads) throw new InputError('--voronoi and --quads do not go together');
  const { mesh, report: voronoi } = (await import('../src/grids/voronoi/voronoi.js')).voronoiGrid(result.mesh, flags);
  const { vertices, cells, area } = voronoi;
  return {
    ...result,
    mesh,
    report: { ...result.report, vertices, cells, area, voronoi, seconds: result.report.seconds + voronoi.seconds },
  };
}

/** Prints the warnings, and gives a row for each thing that the map has. */
export function mapRows({
  zones = [],
  healed = [],
  wells = [],
  simplified,
  warnings = [],
  voronoi,
}: Partial<SiteReport> & { voronoi?: VoronoiReport }): Row[] {
  for (const warning of warnings) console.error(`warning: ${oneLine(warning)}`);
  const listed = (items: string[]) =>
    oneLine(items.slice(0, 6).join(', ')) + (items.length > 6 ? `, … (${items.length})` : '');
  const onLines = wells.filter(({ name }) => voronoi?.wellCells[name] === null).map(({ name }) => name);
  if (onLines.length > 0)
    console.error(`warning: wells on a line are corners of cells, not centres: ${listed(onLines)}`);
  const rows: [string, unknown, () => string][] = [
    [
      'voronoi',
      voronoi,
      () =>
        `the cells are polygons, orthogonal to ${short(voronoi?.skew ?? 0)}; angles and edges are those of the triangles under them`,
    ],
    [
      'zones',
      zones.length > 1,
      () => listed(zones.map(({ name, region, area }) => `${name ?? region} (area ${short(area)})`)),
    ],
    [
      'healed',
      healed.length,
      () =>
        listed(
          healed.map(({ kind, zones: pair, width }) => `${kind} of ${short(width)} between ${pair.join(' and ')}`),
        ),
    ],
    ['wells', wells.length, () => listed(wells.map(({ name }) => name))],
    ['simplified', simplified, () => `${simplified} vertices of the outlines dropped`],
  ];
  return rows.filter(([, isShown]) => isShown).map(([label, , text]) => [label, text()]);
}
