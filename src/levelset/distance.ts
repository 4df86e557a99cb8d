import { InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { exp } from '../geometry/elementary.js';
import { distance, pointAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { dotRows, normalAt } from '../geometry/space.js';
import { checkpoint, type JobOptions } from '../job.js';
import { addTo } from '../lists.js';
import type { ResultFor } from '../mesh/cell-mesh.js';
import { addAttributeLike, asCellMesh, censusOf, cloned } from '../mesh/cell-mesh.js';
import type { MeshInput } from '../mesh/input.js';
import { Simplices } from '../mesh/simplices.js';
import { planarCells } from '../mesh/triangle/centres.js';
import { NONE, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { contourOf } from './gap.js';
import type { SideFigures } from './labels.js';
import { sideFigures } from './labels.js';
import { differInSign, INTERFACE_OPTIONS, type InterfaceOptions, LevelSet } from './level-set.js';
import { resolutionOf, subdivide } from './subdivide.js';
import type { Subdivision } from './subdivision.js';
import { distanceTo, marchTetrahedra } from './volume/contour.js';
import { VolumeInterface } from './volume/interface.js';

/** The options of `signedDistance`. */
export interface DistanceOptions extends InterfaceOptions, JobOptions {
  /** The name of the vertex field. Default `distance`. */
  name?: string;
  /** Keep the zero line of a level set exactly, at the price that in the cut cells its values are only scaled. */
  pinned?: boolean;
}

/** A signed distance on a mesh. */
export interface Distance<Result = Mesh> {
  /** A copy of the mesh with `values` as a field. */
  mesh: Result;
  /** Per vertex, negative inside. */
  values: Float64Array;
  report: {
    vertices: number;
    cells: number;
    min: number;
    max: number;
    /** For a level set: the area or volume inside it, and by how much that has changed. */
    areaInside?: number;
    areaChange?: number;
    seconds: number;
  };
}

const OPTIONS: OptionKinds<DistanceOptions> = {
  ...INTERFACE_OPTIONS,
  name: 'other',
  pinned: 'other',
};

/**
 * The signed distance from an interface at each vertex. From polylines or a surface it is exact. A level set is redistanced in
 * such a way that its zero line, as the mesh sees it, stays in place.
 */
export function signedDistance<Input extends MeshInput>(
  input: Input,
  chosen: OrText<DistanceOptions, 'levelSet'>,
): Distance<ResultFor<Input>> {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<DistanceOptions>('signedDistance', chosen, OPTIONS);
  checkpoint(options, 'measuring', censusOf(given).cells);
  const { values, ...areas } = given instanceof Mesh ? inPlane(given, options) : inSpace(new Simplices(given), options);
  const mesh = cloned(given);
  addAttributeLike(mesh, 'vertex', { name: options.name ?? 'distance', components: 1 }).values.set(values);
  const range = { min: values.reduce((a, b) => Math.min(a, b)), max: values.reduce((a, b) => Math.max(a, b)) };
  const counts = { ...censusOf(mesh), ...(mesh instanceof Mesh && { cells: planarCells(mesh, 'centroid').count }) };
  return {
    mesh: mesh as ResultFor<Input>,
    values,
    report: { ...counts, ...range, ...areas, seconds: (performance.now() - start) / 1000 },
  };
}

function requireInterface({ note }: SideFigures): void {
  if (note) throw new InputError(`there is nothing to measure a distance from, since ${note}`);
}

function inPlane(given: Mesh, options: DistanceOptions) {
  const levelSet = new LevelSet(given, options);
  if (levelSet.polylines) return { values: levelSet.values };
  const divided = subdivide(given, levelSet);
  const { mesh, sides } = divided;
  const before = sideFigures(divided);
  requireInterface(before);
  const contour = contourOf(divided);
  const tolerance = resolutionOf(given) / 16;
  const values = new Float64Array(given.vertexSlots).map((_, v) => {
    const gap = contour.distance(...pointAt(mesh.coords, v));
    if (gap <= tolerance) return 0;
    return gap * (mesh.outgoing[v] === NONE ? 1 : sides[triangleOf(mesh.outgoing[v])]);
  });
  const inside = () => sideFigures(subdivide(given, new LevelSet(given, { levelSet: values }))).areaInside;
  return holdInterface(
    crossingsOf(given, divided, values),
    values,
    before.areaInside,
    inside,
    options.pinned && levelSet.values,
  );
}

function inSpace(view: Simplices, options: DistanceOptions) {
  const shape = new VolumeInterface(view, options);
  if (shape.surface) return { values: shape.values };
  const contour = marchTetrahedra(view, shape.values);
  const { coords, ends, fractions, triangles, figures } = contour;
  requireInterface(figures);
  const distanceAt = distanceTo(contour, Math.sqrt(figures.interfaceArea / figures.interfaceFaces));
  const values = shape.values.map((value, v) => Math.sign(value) * distanceAt(view.coords, v));
  const crossings = fractions.map((fraction, i) => ({
    inner: ends[2 * i],
    outer: ends[2 * i + 1],
    fraction,
    sweep: 0,
  }));
  const [normal, edge] = [new Float64Array(3), new Float64Array(3)];
  for (let h = 0; h < triangles.length; h++) {
    const [first, crossing] = [h - (h % 3), crossings[triangles[h]]];
    view.edgeInto(crossing.inner, crossing.outer, edge);
    const twice = normalAt(coords, triangles[first], triangles[first + 1], triangles[first + 2], normal);
    crossing.sweep += (twice * Math.abs(dotRows(normal, 0, edge, 0))) / 6;
  }
  const strict = crossings.filter(({ inner, outer, sweep }) => differInSign(values[inner], values[outer]) && sweep > 0);
  const inside = () => marchTetrahedra(view, values).figures.volumeInside;
  return holdInterface(strict, values, figures.volumeInside, inside, options.pinned && shape.values);
}

/** Changes the distances at the crossed edges. `inside` measures the side that they give, and `pinned` are the old values. */
function holdInterface(
  crossings: Crossing[],
  values: Float64Array,
  before: number,
  inside: () => number,
  pinned: Float64Array | false | undefined,
) {
  if (pinned) scaleCutCells(crossings, pinned, values);
  else balanceCutCells(crossings, values, () => inside() - before);
  const change = inside() - before;
  return { values, areaInside: before + change, areaChange: change };
}

/** Gives the ends of crossed edges their old values, times one factor per connected band. No crossing moves at all. */
function scaleCutCells(crossings: Crossing[], old: Float64Array, values: Float64Array): void {
  const bands = new DisjointSets(values.length);
  for (const { inner, outer } of crossings) bands.join(inner, outer);
  const members = new Map<number, Vertex[]>();
  for (const v of new Set(crossings.flatMap(({ inner, outer }) => [inner, outer]))) addTo(members, bands.find(v), v);
  for (const band of members.values()) {
    const [wanted, found] = [values, old].map((table) => band.reduce((sum, v) => sum + Math.abs(table[v]), 0));
    for (const v of band) values[v] = (old[v] / found) * wanted;
  }
}

/**
 * Plain distances would shrink a convex shape at each call. As in chapter 5 of Baiges's thesis, the vertices just
 * inside keep their distance, and those just outside take the value that holds the zero line in place: here the one
 * at which the crossings round the vertex, taken together, sweep no area.
 */
function balanceCutCells(crossings: Crossing[], values: Float64Array, areaChange: () => number): void {
  const byOuterEnd = new Map<Vertex, Crossing[]>();
  for (const crossing of crossings) addTo(byOuterEnd, crossing.outer, crossing);
  for (const [v, around] of byOuterEnd) values[v] = balancedValue(around, values);
  // That is right to first order. One common factor takes up the rest.
  const slope = crossings.reduce((sum, { fraction, sweep }) => sum + sweep * fraction * (1 - fraction), 0);
  const correction = Math.max(-0.1, Math.min(0.1, areaChange() / slope));
  for (const v of byOuterEnd.keys()) values[v] *= exp(correction);
}

/** Where the interface crosses an edge from a vertex inside to one outside. */
interface Crossing {
  inner: Vertex;
  outer: Vertex;
  /** The fraction of the edge that is inside. */
  fraction: number;
  /** The area that the inside gains as that fraction grows by 1. */
  sweep: number;
}

function crossingsOf(given: Mesh, { mesh, marks, hosts }: Subdivision, distances: Float64Array) {
  const { coords } = mesh;
  const found: Crossing[] = [];
  for (let point = given.vertexSlots; point < mesh.vertexSlots; point++) {
    const spokes = spokesOf(mesh, point);
    const host = Math.max(...spokes.map((h) => hosts[h]));
    const [inner, outer] = [given.origins[host], given.target(host)].sort((a, b) => distances[a] - distances[b]);
    if (!differInSign(distances[inner], distances[outer])) continue;
    const along = spokes.filter((h) => marks[h] !== 0).map((h) => mesh.target(h));
    found.push({
      inner,
      outer,
      fraction: distance(coords, inner, point) / distance(coords, inner, outer),
      sweep: along.reduce((sum, w) => sum + Math.abs(orientAt(coords, inner, outer, w)) / 2, 0),
    });
  }
  return found;
}

function balancedValue(around: Crossing[], distances: Float64Array): number {
  const crossings = around.map(({ inner, fraction, sweep }) => ({ depth: -distances[inner], fraction, sweep }));
  // Newton's method rises to the root from the least of the values that would suit one crossing alone.
  let value = Math.min(...crossings.map(({ depth, fraction }) => (depth * (1 - fraction)) / fraction));
  for (let step = 0; step < 60; step++) {
    let [swept, slope] = [0, 0];
    for (const { depth, fraction, sweep } of crossings) {
      swept += sweep * (depth / (depth + value) - fraction);
      slope += (sweep * depth) / (depth + value) ** 2;
    }
    if (!(swept / slope > 1e-15 * value)) break;
    value += swept / slope;
  }
  return value;
}
