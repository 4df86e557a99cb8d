// The cells that a scheme works on: polygons for the mimetic one and triangles for XFEM, each parted by the fractures.
import { InputError } from '../../errors.js';
import { orientAt } from '../../geometry/predicates.js';
import type { Trace } from '../../geometry/shapes.js';
import { joinPieces } from '../../levelset/cut/cut-polygons.js';
import { areaOf, triangleCopy } from '../../levelset/triangles.js';
import { toData } from '../../mesh/data.js';
import { asData, asMesh, type MeshInput } from '../../mesh/input.js';
import { planar } from '../../mesh/orient.js';
import { fieldNamed, GENERATOR_FIELDS, POLYGON_FIELD, polygonCells } from '../../mesh/polygon-cells.js';
import { type Cells, type CentreKind, centroidOf, controlCells, planarCells } from '../../mesh/triangle/centres.js';
import { LINE, NONE, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { restoreEverywhere } from '../../planar/delaunay.js';
import type { HybridScheme } from './element.js';
import { layTraces, type TraceReport } from './traces.js';

/** How the flow is discretised. */
export type FlowScheme = 'two-point' | HybridScheme;

/** How traces have cut a grid. */
export interface CutGridReport extends TraceReport {
  /** The cells before the cut, and those of them that it has parted. For XFEM they are triangles. */
  gridCells: number;
  cutCells: number;
}

/** A half of a quad is flat if it is this much smaller than either half by the other diagonal. */
const FLAT = 1e-3;

interface CellChoice {
  scheme: FlowScheme;
  traces?: readonly Trace[];
  snap?: number;
  centres?: CentreKind;
}

/** The mesh with the traces as lines, and its cells. */
export function schemeCells(
  given: Mesh,
  { scheme, traces = [], snap, centres = 'circumcentre' }: CellChoice,
): { mesh: Mesh; cells: Cells; cut?: CutGridReport } {
  const polygons = fieldNamed(given.cellAttributes, POLYGON_FIELD);
  if (polygons && !polygonCells(toData(given)))
    throw new InputError(`the field "${POLYGON_FIELD}" no longer marks whole polygons`);
  const whole = scheme === 'xfem' || (polygons && scheme === 'mimetic') ? triangleCopy(given) : given;
  if (polygons && whole !== given) flipWithin(whole, polygons);
  requireUpright(whole);
  const uncut =
    scheme === 'two-point' ? controlCells(whole, centres) : gathered(whole, cellNumbers(whole, scheme === 'mimetic'));
  if (traces.length === 0) {
    if (scheme === 'xfem' && polygons) markPolygons(whole, uncut, () => true);
    return { mesh: whole, cells: uncut };
  }

  const { mesh, parents, marks, report } = layTraces(whole, traces, snap);
  const owners = parents.map((t) => uncut.ofTriangle[t]);
  const isWhole = new Int8Array(uncut.count).fill(1);
  marks.forEach((mark, h) => {
    if (mark > 0 && owners[triangleOf(h)] === owners[triangleOf(mesh.twins[h])]) isWhole[owners[triangleOf(h)]] = 0;
  });
  const parts = joinPieces({ mesh, pieces: { cells: owners, parts: owners }, cellSides: isWhole });
  const numbers = new Int32Array(owners.length);
  for (let t = 0, count = 0; t < numbers.length; t++)
    numbers[t] = parts.find(t) === t ? count++ : numbers[parts.find(t)];
  const cells = gathered(mesh, numbers);
  owners.forEach((owner, t) => {
    if (scheme === 'two-point' && isWhole[owner])
      cells.centres.set(uncut.centres.subarray(2 * owner, 2 * owner + 2), 2 * numbers[t]);
  });
  markPolygons(mesh, cells, (t) => scheme === 'xfem' || !isWhole[owners[t]]);
  Object.assign(mesh.addAttribute('cell', 'parent'), { kind: 'label' }).values.set(owners);
  return { mesh, cells, cut: { ...report, gridCells: uncut.count, cutCells: isWhole.filter((is) => !is).length } };
}

/**
 * A mesh in which each quad that has a flat or reflex corner is halved from there. The other diagonal would lie on its
 * sides or beyond them.
 */
export function withInnerDiagonals(input: MeshInput): Mesh {
  const data = planar(asData(input));
  const { coords, quads } = data;
  const turned = quads.slice();
  for (let q = 0; data.dimension === 2 && q < quads.length; q += 4) {
    const [a, b, c, d] = quads.subarray(q, q + 4);
    const first = Math.min(orientAt(coords, a, b, c), orientAt(coords, a, c, d));
    const second = Math.min(orientAt(coords, b, c, d), orientAt(coords, b, d, a));
    if (second > 0 && first < FLAT * second) turned.set([b, c, d, a], q);
  }
  return asMesh({ ...data, quads: turned });
}

/** Makes the triangles of each polygon Delaunay. A reader may have cut off corners that are flat but for rounding. */
function flipWithin(mesh: Mesh, polygons: Float64Array): void {
  const { twins, edgeFlags } = mesh;
  // The sides count as lines meanwhile. An attribute follows the flips, and so keeps the true flags.
  const given = mesh.addAttribute('edge', '').values;
  given.set(edgeFlags.subarray(0, given.length));
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (twins[h] === NONE || polygons[triangleOf(h)] !== polygons[triangleOf(twins[h])]) edgeFlags[h] |= LINE;
  restoreEverywhere(mesh);
  edgeFlags.set(given);
  mesh.edgeAttributes.pop();
}

function requireUpright(mesh: Mesh): void {
  if (mesh.triangleCount === 0) throw new InputError('the mesh has no cells');
  for (let t = 0; t < mesh.triangleSlots; t++)
    if (!(areaOf(mesh, t) > 0))
      throw new InputError(`the cell at (${centroidOf(mesh, t).join(', ')}) is flat or inverted`);
}

/** The cell of each triangle, numbered as in files. */
function cellNumbers(mesh: Mesh, takesPolygons: boolean): Int32Array {
  const numbers = takesPolygons && fieldNamed(mesh.cellAttributes, POLYGON_FIELD);
  return numbers ? Int32Array.from(numbers.subarray(0, mesh.triangleSlots)) : planarCells(mesh, 'centroid').ofTriangle;
}

/** The areas and centroids of groups of triangles. */
function gathered(mesh: Mesh, ofTriangle: Int32Array): Cells {
  const count = 1 + ofTriangle.reduce((most, cell) => Math.max(most, cell), NONE);
  const [areas, centres] = [new Float64Array(count), new Float64Array(2 * count)];
  ofTriangle.forEach((cell, t) => {
    const [area, centroid] = [areaOf(mesh, t), centroidOf(mesh, t)];
    areas[cell] += area;
    for (let k = 0; k < 2; k++) centres[2 * cell + k] += (centroid[k] - centres[2 * cell + k]) * (area / areas[cell]);
  });
  return { count, ofTriangle, areas, centres };
}

/** Makes files hold the cells as polygons. In a Voronoi grid, the centroid of a new one stands for its generator. */
function markPolygons(mesh: Mesh, { ofTriangle, centres }: Cells, isNew: (t: number) => boolean): void {
  Object.assign(mesh.addAttribute('cell', POLYGON_FIELD), { kind: 'label' }).values.set(ofTriangle);
  for (const [k, name] of GENERATOR_FIELDS.entries()) {
    const values = fieldNamed(mesh.cellAttributes, name);
    for (let t = 0; values && t < ofTriangle.length; t++) if (isNew(t)) values[t] = centres[2 * ofTriangle[t] + k];
  }
}
