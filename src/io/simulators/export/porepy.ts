// Gmsh files as PorePy's `dfm_from_gmsh` reads them. Its fractures are straight or flat, each is a physical group,
// so is each place where some meet, and no tag is used in two dimensions.
import { DisjointSets } from '../../../geometry/disjoint-sets.js';
import { hypot } from '../../../geometry/elementary.js';
import { crossProduct } from '../../../geometry/space.js';
import { addTo } from '../../../lists.js';
import { POINT, pickValues } from '../../../mesh/attributes.js';
import { cellOfSplit, type MeshData, splitQuads } from '../../../mesh/data.js';
import { asTetrahedra } from '../../../mesh/volume-split.js';
import { splitRegions } from '../../cells/elements.js';
import { writeGmsh } from '../../gmsh/write.js';
import { type Element, type Export, elementsOf, groupTable, numbering, refusePolygons, withFacets } from './facets.js';

/** Lines and faces are in line if they miss by less than this share of the largest coordinate. */
const FLATNESS = 1e-13;

export function exportPorePy(given: MeshData): Export {
  refusePolygons(given, 'PorePy');
  const data = given.volume ? asTetrahedra(given) : asTriangles(given);
  const { cells, facets } = elementsOf(data);
  const tagOf = numbering<string>();
  const groups: (Element & { from: Element })[] = [];
  const add = (from: Element, name: string) => groups.push({ ...from, from, name, tag: tagOf(name) + 1 });
  const hasZones = cells.some(({ tag }) => tag !== cells[0].tag);
  // PorePy makes a cell tag of each name that does not begin like one of its own.
  for (const cell of cells)
    add(cell, hasZones ? cell.name.replace(/^(?=domain|fracture|auxiliary)/i, 'zone_') : 'DOMAIN');

  const fractures = facets.filter(({ role }) => role === 'fracture');
  const onBoundary = new Set(
    facets.filter(({ role }) => role === 'boundary').flatMap(({ corners }) => ridgesOf(corners).map(String)),
  );
  let level = flatPieces(data, fractures, ({ tag }) => `${tag}`);
  for (const { element, piece } of level) add(element, `FRACTURE_${piece}`);
  for (let dimension = data.dimension - 2; dimension >= 0; dimension--) {
    const meetings = meetingsOf(level).filter(
      ({ corners }) => dimension < data.dimension - 2 || !onBoundary.has(`${corners}`),
    );
    level = flatPieces(data, meetings, ({ name }) => name);
    for (const { element, piece } of level)
      add(element, `FRACTURE_INTERSECTION_${dimension ? 'LINE' : 'POINT'}_${piece}`);
  }

  const [sideOf, otherOf] = [numbering<number>(), numbering<number>()];
  const isTaken = new Set(
    groups.filter(({ dimension }) => dimension < data.dimension - 1).map(({ corners }) => `${corners}`),
  );
  const lost: string[] = [];
  for (const facet of facets.filter(({ role }) => role !== 'fracture')) {
    const { role, dimension, tag, name, corners } = facet;
    if (role === 'boundary') add(facet, `DOMAIN_BOUNDARY_${data.volume ? 'SURFACE' : 'LINE'}_${sideOf(tag)}`);
    else if (dimension === data.dimension - 1)
      add(facet, `AUXILIARY_${data.volume ? 'PLANE' : 'LINE'}_${otherOf(tag)}`);
    else if (isTaken.has(`${corners.toSorted((p, q) => p - q)}`)) lost.push(`the name ${name}, where fractures meet`);
    else add(facet, `WELL_${name}`);
  }

  const own = groups.slice(0, cells.length);
  const labels = {
    regions: Int32Array.from(own, ({ tag }) => tag),
    regionNames: new Map(own.map(({ tag, name }) => [tag, name])),
  };
  const points = groups.filter(({ dimension }) => dimension === 0);
  const marks = new Float64Array(data.coords.length / data.dimension);
  for (const { corners, tag } of points) marks[corners[0]] = tag;
  const mesh = withFacets(
    {
      ...data,
      ...(data.volume ? { volume: { ...data.volume, ...labels } } : labels),
      vertexAttributes: [
        ...data.vertexAttributes.filter(({ name }) => name !== POINT),
        {
          name: POINT,
          components: 1,
          kind: 'label',
          values: marks,
          names: new Map(points.map(({ tag, name }) => [tag, name])),
        },
      ],
    },
    groups.slice(cells.length),
  );
  if (cells.length > (given.volume ?? given).regions.length)
    lost.push(`cells that are not ${data.volume ? 'tetrahedra' : 'triangles'}, which are split`);
  return {
    files: new Map([
      ['', writeGmsh(mesh)],
      ['.groups.csv', groupTable(data, groups)],
    ]),
    lost: [...new Set(lost)],
  };
}

function asTriangles(data: MeshData): MeshData {
  const regions = splitRegions(data);
  const cellAttributes = pickValues(
    data.cellAttributes,
    regions.map((_, t) => cellOfSplit(data, t)),
  );
  return { ...data, triangles: splitQuads(data), quads: new Int32Array(0), regions, cellAttributes };
}

/** The ends of a line or the sides of a triangle, each with its corners in rising order. */
function ridgesOf(corners: number[]): number[][] {
  return corners.length < 2 ? [] : corners.map((_, k) => corners.toSpliced(k, 1).sort((p, q) => p - q));
}

interface InPiece {
  element: Element;
  piece: number;
}

/** Numbers the connected straight or flat pieces among elements of the same kind. */
function flatPieces(
  { coords, dimension }: MeshData,
  elements: Element[],
  kindOf: (element: Element) => string,
): InPiece[] {
  const tolerance = FLATNESS * coords.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const step = (from: number, to: number) =>
    [0, 1, 2].map((k) => (k < dimension ? coords[dimension * to + k] - coords[dimension * from + k] : 0));
  const isInLine = ([a, b, c]: number[], v: number) => {
    if (c === undefined)
      return (
        hypot(...crossProduct(step(a, b), step(a, v))) <= tolerance * (hypot(...step(a, b)) + hypot(...step(a, v)))
      );
    const normal = crossProduct(step(a, b), step(a, c));
    return Math.abs(step(a, v).reduce((sum, x, k) => sum + x * normal[k], 0)) <= 100 * tolerance * hypot(...normal);
  };
  const pieces = new DisjointSets(elements.length);
  const atRidge = new Map<string, number[]>();
  elements.forEach((element, i) => {
    for (const ridge of ridgesOf(element.corners)) {
      const key = `${ridge} ${kindOf(element)}`;
      for (const j of atRidge.get(key) ?? [])
        if (elements[j].corners.every((v) => isInLine(element.corners, v))) pieces.join(i, j);
      addTo(atRidge, key, i);
    }
  });
  const numberOf = numbering<number>();
  return elements.map((element, i) => ({ element, piece: numberOf(pieces.find(i)) }));
}

/** The ridges that several pieces share, named after those. */
function meetingsOf(members: InPiece[]): Element[] {
  const found = new Map<string, { corners: number[]; pieces: Set<number> }>();
  for (const { element, piece } of members) {
    for (const corners of ridgesOf(element.corners)) {
      if (!found.has(`${corners}`)) found.set(`${corners}`, { corners, pieces: new Set() });
      found.get(`${corners}`)?.pieces.add(piece);
    }
  }
  return [...found.values()]
    .filter(({ pieces }) => pieces.size > 1)
    .map(({ corners, pieces }) => ({
      dimension: corners.length - 1,
      corners,
      tag: 0,
      row: -1,
      name: [...pieces].sort((p, q) => p - q).join('+'),
    }));
}
