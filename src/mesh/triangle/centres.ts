import { InputError } from '../../errors.js';
import { distance, type Point, pointAt } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { diagonalOf, quadSides, toData } from '../data.js';
import { cornerMean } from '../fields.js';
import { fieldNamed, GENERATOR_FIELDS, POLYGON_FIELD, polygonCells } from '../polygon-cells.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** Where a cell's unknown sits. A quad's circumcentre is the best fit to its sides' perpendicular bisectors. */
export type CentreKind = 'circumcentre' | 'centroid';

/** The triangles, then the quads of a planar mesh, in the order of files. */
export interface Cells {
  count: number;
  ofTriangle: Int32Array;
  areas: Float64Array;
  /** x, y per cell. */
  centres: Float64Array;
}

/** Taken from the corner opposite the longest side, where a needle suffers no cancellation. */
function circumcentre(mesh: Mesh, sides: HalfEdge[]): Point {
  const { coords, origins } = mesh;
  const lengthOf = (h: HalfEdge) => distance(coords, origins[h], mesh.target(h));
  const longest = sides.reduce((best, h) => (lengthOf(h) > lengthOf(best) ? h : best));
  const [o, a, b] = [mesh.apex(longest), origins[longest], mesh.target(longest)];
  const [x, y] = pointAt(coords, o);
  const [ax, ay, bx, by] = [coords[2 * a] - x, coords[2 * a + 1] - y, coords[2 * b] - x, coords[2 * b + 1] - y];
  const [aa, bb, span] = [ax * ax + ay * ay, bx * bx + by * by, 2 * orientAt(coords, o, a, b)];
  return [x + (by * aa - ay * bb) / span, y + (ax * bb - bx * aa) / span];
}

export function planarCells(mesh: Mesh, kind: CentreKind): Cells {
  const { coords, origins, triangleSlots } = mesh;
  const ofTriangle = new Int32Array(triangleSlots).fill(NONE);
  const areas = new Float64Array(triangleSlots);
  const centres = new Float64Array(2 * triangleSlots);
  let count = 0;
  const add = (sides: HalfEdge[]) => {
    const [x0, y0] = [coords[2 * origins[sides[0]]], coords[2 * origins[sides[0]] + 1]];
    let [twiceArea, momentX, momentY, xx, xy, yy, towardX, towardY] = [0, 0, 0, 0, 0, 0, 0, 0];
    for (const h of sides) {
      ofTriangle[triangleOf(h)] = count;
      const ax = coords[2 * origins[h]] - x0;
      const ay = coords[2 * origins[h] + 1] - y0;
      const bx = coords[2 * mesh.target(h)] - x0;
      const by = coords[2 * mesh.target(h) + 1] - y0;
      const cross = ax * by - ay * bx;
      twiceArea += cross;
      momentX += cross * (ax + bx);
      momentY += cross * (ay + by);
      // Normal equations of (b − a) · centre = (|b|² − |a|²) / 2.
      const level = (bx * bx + by * by - ax * ax - ay * ay) / 2;
      xx += (bx - ax) ** 2;
      xy += (bx - ax) * (by - ay);
      yy += (by - ay) ** 2;
      towardX += (bx - ax) * level;
      towardY += (by - ay) * level;
    }
    const determinant = xx * yy - xy * xy;
    const centroid = kind === 'centroid';
    centres[2 * count] = x0 + (centroid ? momentX / (3 * twiceArea) : (yy * towardX - xy * towardY) / determinant);
    centres[2 * count + 1] = y0 + (centroid ? momentY / (3 * twiceArea) : (xx * towardY - xy * towardX) / determinant);
    if (!centroid && sides.length === 3) centres.set(circumcentre(mesh, sides), 2 * count);
    areas[count++] = twiceArea / 2;
  };
  const diagonals: HalfEdge[] = [];
  for (let t = 0; t < triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    const diagonal = diagonalOf(mesh, t);
    if (diagonal === NONE) add([3 * t, 3 * t + 1, 3 * t + 2]);
    else if (diagonal < mesh.twins[diagonal]) diagonals.push(diagonal);
  }
  for (const diagonal of diagonals) add(quadSides(mesh, diagonal));
  return { count, ofTriangle, areas: areas.subarray(0, count), centres: centres.subarray(0, 2 * count) };
}

/** The mean of the corners. */
export function centroidOf(mesh: Mesh, t: Triangle): Point {
  return [cornerMean(mesh, t, mesh.coords, 2, 0), cornerMean(mesh, t, mesh.coords, 2, 1)];
}

/** Like `planarCells`, but the cells of a Voronoi grid are its polygons, whose generators stand for circumcentres. */
export function controlCells(mesh: Mesh, kind: CentreKind): Cells {
  const [numbers, ...generators] = [POLYGON_FIELD, ...GENERATOR_FIELDS].map((name) =>
    fieldNamed(mesh.cellAttributes, name),
  );
  if (!numbers || generators.includes(undefined)) return planarCells(mesh, kind);
  const count = polygonCells(toData(mesh))?.rings.length;
  if (count === undefined) throw new InputError(`the field "${POLYGON_FIELD}" no longer marks whole polygons`);
  const parts = planarCells(mesh, 'centroid');
  const cells = {
    count,
    ofTriangle: parts.ofTriangle.slice(),
    areas: new Float64Array(count),
    centres: new Float64Array(2 * count),
  };
  const isAdded = new Uint8Array(parts.count);
  parts.ofTriangle.forEach((part, t) => {
    if (part === NONE) return;
    const cell = numbers[t];
    cells.ofTriangle[t] = cell;
    if (isAdded[part]++) return;
    cells.areas[cell] += parts.areas[part];
    for (const [k, places] of (generators as Float64Array[]).entries()) {
      const pull =
        ((parts.centres[2 * part + k] - cells.centres[2 * cell + k]) * parts.areas[part]) / cells.areas[cell];
      cells.centres[2 * cell + k] = kind === 'centroid' ? cells.centres[2 * cell + k] + (pull || 0) : places[t];
    }
  });
  return cells;
}
