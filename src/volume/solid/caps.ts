import { normalAt, type Point3, point3At } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { type HalfEdge, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { WindingNumber } from '../../spatial/winding.js';
import { spanLoop } from './polygons.js';
import { cornersOfTriangles, enclosedVolume, type Sheets, WELL_INSIDE } from './sheets.js';

export interface Cap {
  corners: Vertex[];
  area: number;
  at: Point3;
  /** A triangle at its rim. */
  neighbour: number;
}

/** A cap nearly as large as its sheet would lie on it, unless that is a dish of this mean depth, over the root of the cap's area. */
const [LARGEST_SHARE, LEAST_DEPTH] = [0.9, 0.04];
const SAMPLES = 32;

/** A cap is made where the winding number says that it parts inside from outside: not across a crack, nor inside the solid. */
export function capsOf(mesh: Mesh, sheets: Sheets): Cap[] {
  if (sheets.borders.length === 0) return [];
  const { coords } = mesh;
  const bounding = sheets.list.flatMap(({ triangles, isWall }) => (isWall ? [] : triangles));
  const winding = new WindingNumber(coords, cornersOfTriangles(mesh, bounding));
  const normal = new Float64Array(3);
  const caps: Cap[] = [];
  for (const loop of holeRims(mesh, sheets)) {
    const touched = [...new Set(loop.map((h) => sheets.list[sheets.sheetOf[triangleOf(h)]]))];
    if (touched.every(({ isWall }) => isWall)) continue;
    const corners = spanLoop(coords, loop.map((h) => sheets.joined[mesh.origins[h]]).reverse());
    const stride = 3 * Math.ceil(corners.length / (3 * SAMPLES));
    let [area, sampled, wound] = [0, 0, 0];
    for (let i = 0; i < corners.length; i += 3) {
      const [a, b, c] = corners.slice(i, i + 3);
      const own = normalAt(coords, a, b, c, normal) / 2;
      area += own;
      if (i % stride > 0) continue;
      const centre = [0, 1, 2].map((k) => (coords[3 * a + k] + coords[3 * b + k] + coords[3 * c + k]) / 3) as Point3;
      sampled += own;
      wound += own * Math.abs(winding.at(...centre));
    }
    const share = area / touched.reduce((sum, sheet) => sum + sheet.area, 0);
    const isDish = () => {
      const dish = cornersOfTriangles(
        mesh,
        touched.flatMap(({ triangles }) => triangles),
      );
      return share < 1 && Math.abs(enclosedVolume(coords, corners.concat(dish))) > LEAST_DEPTH * area * Math.sqrt(area);
    };
    if ((share < LARGEST_SHARE || isDish()) && wound < WELL_INSIDE * sampled)
      caps.push({ corners, area, at: point3At(coords, corners[0]), neighbour: triangleOf(loop[0]) });
  }
  return caps;
}

/** The simple loops among the borders. */
function holeRims(mesh: Mesh, { borders, joined }: Sheets): HalfEdge[][] {
  const leaving = new Map<Vertex, HalfEdge[]>();
  for (const h of borders) addTo(leaving, joined[mesh.origins[h]], h);
  const loops: HalfEdge[][] = [];
  for (const start of leaving.keys()) {
    const path: HalfEdge[] = [];
    const places = new Map<Vertex, number>();
    for (let v = start, h = leaving.get(v)?.pop(); h !== undefined; h = leaving.get(v)?.pop()) {
      places.set(v, path.push(h) - 1);
      v = joined[mesh.target(h)];
      const place = places.get(v);
      if (place === undefined) continue;
      const loop = path.splice(place);
      for (const g of loop) places.delete(joined[mesh.origins[g]]);
      loops.push(loop);
    }
  }
  return loops;
}
