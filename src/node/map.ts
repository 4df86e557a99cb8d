// The files of a map, read together and brought into one coordinate system.
import { InputError } from '../errors.js';
import type { Box, Point } from '../geometry/plane.js';
import type { KeptLine, PolygonDomain, SegmentDomain, Trace, Well } from '../geometry/shapes.js';
import { crsLabel, epsgOf, isGeographic } from '../io/gis/crs.js';
import { type Drawing, domainOf, keptLinesOf, tracesOf, wellsOf } from '../io/gis/features.js';
import type { ReadOptions } from '../io/options.js';
import { decodeText } from '../io/scan/text.js';
import { readDrawing } from '../io/shape-formats.js';
import { aboutFile, readWith } from './files.js';
import { extensionOf, loadDomain, loadPolygons, loadWith } from './formats.js';

/** The files of a map. A path may end in `:LAYER`, for a layer of a GeoPackage or a shapefile in a .zip. */
export interface MapFiles extends Pick<ReadOptions, 'columns' | 'onWarning' | 'curved'> {
  /** With several, each trace gets the attribute `file`. */
  traces?: string[];
  /** Zones, with any points and lines among them; or a box. */
  domain?: string | Box;
  wells?: string[];
  /** Lines that are not fractures. */
  lines?: string[];
  /** Project to this system: a code, a definition or a .prj file. `true` chooses one. */
  project?: string | boolean;
}

/** What `loadMap` read, named as the options of `meshFractures` are. */
export interface LoadedMap {
  traces: Trace[];
  domain?: Box | PolygonDomain | SegmentDomain;
  wells: Well[];
  keptLines: KeptLine[];
  crs?: string;
}

type Role = 'traces' | 'domain' | 'wells' | 'lines';
const WANTED = { traces: 'lines', domain: 'polygons', wells: 'points', lines: 'lines' } as const;

/** Reads the traces, zones, wells and rivers of a map. `columns` is for the traces, or for the domain if there are none. */
export async function loadMap(files: MapFiles): Promise<LoadedMap> {
  const {
    traces = [],
    domain,
    wells = [],
    lines = [],
    project,
    onWarning = (text) => console.warn(`warning: ${text}`),
  } = files;
  const isSegments = typeof domain === 'string' && ['.poly', '.node'].includes(extensionOf(domain));
  if (isSegments && project) throw new InputError(`${domain}: a list of segments cannot be projected; give polygons`);
  const paths = { traces, domain: typeof domain === 'string' && !isSegments ? [domain] : [], wells, lines };
  const inputs: { role: Role; path: string; drawing: Drawing }[] = [];
  for (const role of Object.keys(paths) as Role[]) {
    for (const path of paths[role]) {
      const columns = role === (traces.length > 0 ? 'traces' : 'domain') ? files.columns : undefined;
      const drawing = await loadWith(path, readDrawing, {
        columns,
        curved: files.curved && !project,
        onWarning,
        wanted: WANTED[role],
        willProject: Boolean(project),
      });
      inputs.push({ role, path, drawing });
    }
  }
  if (project) {
    if (Array.isArray(domain)) inputs.push({ role: 'domain', path: 'the domain', drawing: drawingOfBox(domain) });
    const target =
      project === true ? undefined : extensionOf(project) === '.prj' ? readWith(project, decodeText) : project;
    const { projectDrawings } = await import('../io/gis/project.js');
    for (const [i, drawing] of projectDrawings(
      inputs.map((input) => input.drawing),
      target,
    ).entries())
      inputs[i].drawing = drawing;
  }
  const crs = commonSystem(inputs, onWarning);
  const read = <T>(role: Role, pick: (drawing: Drawing) => T) =>
    inputs.filter((input) => input.role === role).map(({ path, drawing }) => aboutFile(path, () => pick(drawing)));

  const [zones] = read('domain', (drawing): PolygonDomain => {
    // Where one file holds the whole map, its lines are the traces or the rivers.
    const isShared = [...traces, ...lines].includes(domain as string);
    return { ...domainOf(drawing), ...(isShared && { lines: [] }), crs };
  });
  for (const { role, path, drawing } of inputs) {
    const count = drawing.features.flatMap(({ points = [] }) => points).length;
    if (count > 0 && WANTED[role] === 'lines' && path !== domain && !wells.includes(path))
      onWarning(`${path}: its ${count} points are left out; --wells makes them vertices`);
  }
  return {
    traces: read('traces', tracesOf).flatMap((list, i) =>
      traces.length > 1 ? list.map((trace) => ({ ...trace, attributes: { ...trace.attributes, file: i + 1 } })) : list,
    ),
    domain: isSegments ? await loadDomain(domain, { onWarning }) : (zones ?? domain),
    wells: [
      ...(wells.includes(domain as string) ? [] : read('domain', wellsOf)),
      ...read('wells', requireWells),
    ].flat(),
    keptLines: read('lines', keptLinesOf).flat(),
    crs,
  };
}

/** Like `loadMap`, but a list of segments gives the outline of all its regions. */
export async function loadFractureMap(
  files: MapFiles,
): Promise<Omit<LoadedMap, 'domain'> & { domain?: Box | PolygonDomain }> {
  const { domain, ...map } = await loadMap(files);
  return {
    ...map,
    domain:
      domain && 'segments' in domain ? await loadPolygons(files.domain as string, { onWarning: () => {} }) : domain,
  };
}

function requireWells(drawing: Drawing): Well[] {
  const wells = wellsOf(drawing);
  if (wells.length === 0) throw new InputError('the file holds no points');
  return wells;
}

function drawingOfBox([x0, y0, x1, y1]: Box): Drawing {
  const ring: Point[] = [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
  return { features: [{ id: 1, attributes: {}, lines: [], polygons: [[ring]] }] };
}

function commonSystem(inputs: { path: string; drawing: Drawing }[], warn: (text: string) => void): string | undefined {
  const [first, ...rest] = inputs.flatMap(({ path, drawing: { crs } }) => (crs ? { path, crs } : []));
  const differs = ({ crs }: typeof first) =>
    isGeographic(crs) !== isGeographic(first.crs) ||
    (epsgOf(crs) && epsgOf(first.crs) && epsgOf(crs) !== epsgOf(first.crs));
  const other = rest.find(differs);
  if (other)
    warn(
      `${first.path} is in ${crsLabel(first.crs)} and ${other.path} in ${crsLabel(other.crs)}; --project brings them into one system`,
    );
  return first?.crs;
}
