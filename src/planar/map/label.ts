// Puts the names and attributes of a map on its finished mesh.
import { boundingBox, pointAt, resolution } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import type { Attributes } from '../../geometry/shapes.js';
import { tagPoints } from '../../mesh/fields.js';
import { KEPT_FIELD } from '../../mesh/line-roles.js';
import { HIDDEN } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { PointSet } from '../../spatial/point-set.js';
import { type Site, type SiteReport, zoneLabel } from './site.js';

/** The names of the attributes that are a number somewhere. */
export function numericNames(list: readonly (Attributes | undefined)[]): string[] {
  const names = list.flatMap((own) => Object.keys(own ?? {}).filter((name) => Number.isFinite(own?.[name])));
  return [...new Set(names)];
}

export const numberIn = (attributes: Attributes | undefined, name: string): number =>
  typeof attributes?.[name] === 'number' ? attributes[name] : Number.NaN;

/**
 * Gives a compact mesh its zones' fields, its wells and its coordinate system. Region r stands for polygon
 * `polygons[r − 1]`, and `lineOf` gives the line of the map that a tag stands for.
 */
export function labelSite(
  mesh: Mesh,
  site: Site,
  polygons: number[],
  lineOf: (tag: number) => Site['lines'][number] | undefined,
): SiteReport {
  const { coords, origins, regions, triangleSlots } = mesh;
  const { healed, slips, simplified } = site;
  const warnings = [...site.warnings];
  mesh.crs = site.crs;
  const zones = polygons.map((p, i) => ({
    region: i + 1,
    name: mesh.regionNames.get(i + 1),
    area: 0,
    cells: 0,
    attributes: site.attributes[p],
  }));
  for (let t = 0, h = 0; t < triangleSlots; t++, h += 3) {
    const zone = zones[regions[t] - 1];
    zone.area += orientAt(coords, origins[h], origins[h + 1], origins[h + 2]) / 2;
    zone.cells += (mesh.edgeFlags[h] | mesh.edgeFlags[h + 1] | mesh.edgeFlags[h + 2]) & HIDDEN ? 0.5 : 1;
  }
  const hidden = zones.flatMap(({ cells }, i) => (cells === 0 ? zoneLabel(site, polygons[i]) : []));
  if (hidden.length > 0)
    warnings.push(`no cell lies in ${some(hidden)}: other zones cover that ground, or it has no area`);
  for (const name of numericNames(zones.map(({ attributes }) => attributes))) {
    const ofZone = zones.map(({ attributes }) => numberIn(attributes, name));
    const { values } = mesh.addAttribute('cell', name);
    for (let t = 0; t < triangleSlots; t++) values[t] = ofZone[regions[t] - 1];
  }
  if (site.lines.length > 0) warnings.push(...labelLines(mesh, site, lineOf));
  const { wells, outside } = placeWells(mesh, site);
  tagPoints(mesh, wells);
  const names = new Map(wells.map(({ vertex, name }) => [vertex, name]));
  const merged = wells.filter(({ vertex, name }) => names.get(vertex) !== name).map(({ name }) => name);
  if (merged.length > 0)
    warnings.push(`wells in the same place share a vertex, which has the last one's name, not that of ${some(merged)}`);
  if (outside.length > 0) warnings.push(`wells outside the domain are left out: ${some(outside)}`);
  return { zones, healed, slips, wells, simplified, warnings };
}

/** The first few of a list, for a message. */
export function some(names: readonly (string | number)[]): string {
  return names.slice(0, 6).join(', ') + (names.length > 6 ? ` and ${names.length - 6} more` : '');
}

function labelLines(mesh: Mesh, site: Site, lineOf: (tag: number) => Site['lines'][number] | undefined): string[] {
  const edges = [...Array(3 * mesh.triangleSlots).keys()].filter((h) => mesh.isLine(h));
  const lines = edges.map((h) => lineOf(mesh.edgeTags[h]));
  const fill = (name: string, absent: number, read: (line: Site['lines'][number]) => number) => {
    const known = mesh.edgeAttributes.find((field) => field.name === name);
    const { values } = known ?? mesh.addAttribute('edge', name);
    edges.forEach((h, i) => {
      if (lines[i] || !known) values[h] = lines[i] ? read(lines[i]) : absent;
    });
  };
  for (const name of numericNames(site.lines.map(({ attributes }) => attributes)))
    fill(name, Number.NaN, ({ attributes }) => numberIn(attributes, name));
  if (site.lines.some(({ isKept }) => isKept)) fill(KEPT_FIELD, 0, ({ isKept }) => Number(isKept));
  const meshed = new Set(lines);
  const lost = site.lines.filter((line) => line.isKept && !meshed.has(line)).map(({ name }) => name);
  return lost.length > 0
    ? [`lines that lie outside, or on the outline or another line, have no edge of their own: ${some(lost)}`]
    : [];
}

function placeWells(mesh: Mesh, site: Site): { wells: SiteReport['wells']; outside: string[] } {
  if (site.wells.length === 0) return { wells: [], outside: [] };
  const places = new PointSet(4 * resolution(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots))));
  const placeOf = site.wells.map(({ at }) => places.weld(...at));
  const vertexAt = new Map<number, number>();
  for (let v = 0; v < mesh.vertexSlots; v++) vertexAt.set(places.find(...pointAt(mesh.coords, v)), v);
  const found = site.wells.map((well, i) => ({ ...well, vertex: vertexAt.get(placeOf[i]) ?? -1 }));
  const wells = found.filter(({ vertex }) => vertex >= 0);
  return { wells, outside: found.filter(({ vertex }) => vertex < 0).map(({ name }) => name) };
}
