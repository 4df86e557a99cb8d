// What a map holds besides fractures: zones, wells, and lines such as rivers.

import { InputError, requirePositive, requireRange } from '../../errors.js';
import { boundingBox, extent, type Point, resolution } from '../../geometry/plane.js';
import type { Polygon } from '../../geometry/polygon.js';
import { type Attributes, attributeOf, type KeptLine, type PolygonDomain, type Well } from '../../geometry/shapes.js';
import type { OptionKinds } from '../../options.js';
import { requireFinite } from '../arrangement.js';
import { findSlips, healPolygons, type Sliver } from './heal.js';
import { simplifyLines } from './simplify.js';
import { GROWTH, gradedSizes, type SizeSource, sizeAttribute, WELL_GROWTH } from './sizes.js';

/** The wells and rivers of a map, and how its outlines are cleaned. */
export interface SiteOptions {
  /** Each becomes a named vertex, with smaller cells round it. */
  wells?: Well[];
  /** The edge length at a well with no `size` of its own. Default: a quarter of the size. */
  wellSize?: number;
  /** Lines that the mesh follows, and that are not fractures. */
  keptLines?: KeptLine[];
  /** Simplify outlines, contacts and kept lines, moving them by at most this. Default: they stay exactly in place. */
  outlineTolerance?: number;
}

export const SITE_OPTIONS: OptionKinds<SiteOptions> = {
  wells: 'list',
  wellSize: 'length',
  keptLines: 'list',
  outlineTolerance: 'length',
};

/** A gap or overlap between two zones, at its widest. */
export interface ZoneSliver extends Omit<Sliver, 'polygons'> {
  zones: [string, string];
}

/** What became of the zones, wells and outlines of a map. */
export interface SiteReport {
  zones: { region: number; name?: string; area: number; cells: number; attributes: Attributes }[];
  /** Gaps and overlaps within the snap distance, which are closed. */
  healed: ZoneSliver[];
  /** Wider ones that look unmeant. They are meshed as drawn. */
  slips: ZoneSliver[];
  /** Each well in the domain, and its vertex counted from 0. */
  wells: { name: string; at: Point; vertex: number; attributes: Attributes }[];
  /** How many vertices `outlineTolerance` took away. */
  simplified: number;
  warnings: string[];
}

/** A map, cleaned and ready to be meshed. */
export interface Site extends Pick<SiteReport, 'healed' | 'slips' | 'simplified' | 'warnings'> {
  polygons: Polygon[];
  names: (string | undefined)[];
  attributes: Attributes[];
  /** The domain's own lines, and then the kept ones. */
  lines: (Required<KeptLine> & { isKept: boolean })[];
  wells: Required<Well>[];
  crs?: string;
  snap: number;
}

/** In extents of the domain: the widest gap that is taken for a slip. */
const WIDEST_SLIP = 0.002;
const MOST_WARNINGS = 5;

const rounded = (value: number) => Number(value.toPrecision(2));

export function zoneLabel({ names }: Pick<Site, 'names'>, polygon: number): string {
  return names[polygon] ?? `polygon ${polygon + 1}`;
}

/** Checks a map, heals its zones within `snap`, and simplifies its lines if that is asked for. */
export function prepareSite(domain: PolygonDomain, options: SiteOptions, snap: number): Site {
  requireRange('snap', snap, 0);
  requireRange('outline-tolerance', options.outlineTolerance, 0);
  requirePositive('well-size', options.wellSize);
  const planar = (points: Point[], owner: string) => {
    requireFinite(points, owner);
    return points.map(([x, y]): Point => [x, y]);
  };
  const given = domain.polygons.map((rings, p) =>
    rings.map((ring, i) => planar(ring, `${i ? `hole ${i}` : 'the outline'} of polygon ${p + 1}`)),
  );
  const own = (domain.lines ?? []).map((points, i): KeptLine => ({ points, attributes: domain.lineAttributes?.[i] }));
  const lines = [...own, ...(options.keptLines ?? [])].map(({ points, name, attributes = {} }, i) => ({
    points: planar(points, `line_${i + 1}`),
    name: name ?? `${attributeOf(attributes, 'name') ?? `line_${i + 1}`}`,
    attributes,
    isKept: i >= own.length,
  }));
  const wells = (options.wells ?? []).map(({ at, name, attributes = {} }, i) => ({
    at: planar([at], `well ${name ?? i + 1}`)[0],
    name: name ?? `well_${i + 1}`,
    attributes,
  }));

  const box = boundingBox(given.flat(3));
  if (snap > 0 && snap >= extent(box) / 2 && given.length > 1)
    throw new InputError(`snap is ${snap}, half the width of the domain or more`);
  const exact = 2 * resolution(box);
  const names = given.map((_, p) => domain.names?.[p]);
  const named = ({ polygons: [a, b], ...sliver }: Sliver): ZoneSliver => ({
    ...sliver,
    zones: [zoneLabel({ names }, a), zoneLabel({ names }, b)],
  });
  let { polygons, healed } = healPolygons(given, snap, exact);
  const slips = findSlips(polygons, exact, WIDEST_SLIP * extent(box)).map(named);
  const warnings = slips
    .slice(0, MOST_WARNINGS)
    .map(
      ({ kind, zones, width, at }) =>
        `${zones.join(' and ')} ${kind === 'gap' ? 'leave a gap, which is a sealed wall,' : 'overlap in a sliver'} ${rounded(width)} wide at (${at.join(', ')}); --snap ${rounded(1.2 * width)} heals it`,
    );
  if (slips.length > MOST_WARNINGS)
    warnings.push(`${slips.length - MOST_WARNINGS} narrower gaps and overlaps are listed under "slips" by --json`);

  let simplified = 0;
  if (options.outlineTolerance) {
    const result = simplify({ polygons, lines, wells }, options.outlineTolerance);
    for (const [i, line] of lines.entries()) line.points = result.lines[i] ?? line.points;
    [polygons, simplified] = [result.polygons, result.dropped];
  }
  const attributes = given.map((_, p) => domain.attributes?.[p] ?? {});
  return {
    polygons,
    names,
    attributes,
    lines,
    wells,
    crs: domain.crs,
    snap,
    healed: healed.map(named),
    slips,
    simplified,
    warnings,
  };
}

function simplify({ polygons, lines, wells }: Pick<Site, 'polygons' | 'lines' | 'wells'>, tolerance: number) {
  return simplifyLines(
    polygons,
    lines.map(({ points }) => points),
    wells.map(({ at }) => at),
    tolerance,
  );
}

/** About how many cells a needless vertex of an outline costs. */
const CELLS_PER_VERTEX = 4;

/** A warning if simplifying by a twentieth of `size` would save a fifth of the cells. */
export function suggestTolerance(site: Site, size: number, cells: number): string[] {
  const isCostly = (vertices: number) => CELLS_PER_VERTEX * vertices > Math.max(200, cells / 5);
  const vertices = site.polygons.flat(2).length + site.lines.flatMap(({ points }) => points).length;
  if (site.simplified > 0 || !isCostly(vertices)) return [];
  const tolerance = Number((size / 20).toPrecision(1));
  const { dropped } = simplify(site, tolerance);
  return isCostly(dropped)
    ? [
        `short sides of the outlines cost many of the ${cells} cells; --outline-tolerance ${tolerance} would drop ${dropped} of their vertices`,
      ]
    : [];
}

/** The sizes that the features of a map ask for. */
export interface SiteSizes {
  /** The size of each polygon that has one. */
  zones: (number | undefined)[];
  /** The least of `limit` and of the sizes graded away from the borders of zones, from lines and from wells. */
  near(x: number, y: number, limit: number): number;
}

/** Undefined if no feature asks for a size. `wellSize` gives the size for a well that has none. */
export function siteSizes(
  site: Site,
  wellSize: (at: Point) => number | undefined,
  others: SizeSource[] = [],
): SiteSizes | undefined {
  const source = (points: Point[], size: number | undefined) => (size === undefined ? [] : [{ points, size }]);
  const zones = site.attributes.map((attributes, p) => sizeAttribute(attributes, zoneLabel(site, p)));
  const lines = [
    ...others,
    ...site.polygons.flatMap((rings, p) => rings.flatMap((ring) => source([...ring, ring[0]], zones[p]))),
    ...site.lines.flatMap(({ points, name, attributes }) => source(points, sizeAttribute(attributes, name))),
  ];
  const wells = site.wells.flatMap(({ at, name, attributes }) =>
    source([at], sizeAttribute(attributes, name) ?? wellSize(at)),
  );
  if (lines.length + wells.length === 0) return undefined;
  const [nearLines, nearWells] = [gradedSizes(lines, GROWTH), gradedSizes(wells, WELL_GROWTH)];
  return { zones, near: (x, y, limit) => nearWells(x, y, nearLines(x, y, limit)) };
}
