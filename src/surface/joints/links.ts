// A mesh is manifold, so a junction of three sheets is three curves in it. Such curves are linked, as are those that
// face each other on periodic walls: they must end up with the same vertices.
import { InputError } from '../../errors.js';
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import {
  type Box3,
  boundingBox3,
  diagonalOfBox,
  type Point3,
  point3At,
  pointText,
  squaredDistanceAt,
} from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { addTo } from '../../lists.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { LINE, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type Curve, FOUND, layoutOf, type PatchLayout } from '../model/layout.js';
import { JUNCTION } from '../repair/repair.js';

/** Curves that are the same but for a shift. */
export type LinkedCurves = { curve: number; shift: Point3 }[];

/** The opposite walls of a box. */
export class PeriodicWalls {
  /** A point this near to a wall lies in it. */
  readonly margin: number;

  /** `axes` are those along which the surface repeats. */
  constructor(
    readonly box: Box3,
    readonly axes: readonly number[],
  ) {
    this.margin = 1e-6 * diagonalOfBox(box);
  }

  period(axis: number): number {
    return this.box[3 + axis] - this.box[axis];
  }

  /** −1 if all the vertices lie in the low wall, 1 in the high one, and else 0. */
  sideOf(coords: Float64Array, vertices: ArrayLike<Vertex>, axis: number): number {
    const liesAt = (level: number) =>
      Array.from(vertices).every((v) => Math.abs(coords[3 * v + axis] - level) <= this.margin);
    return liesAt(this.box[axis]) ? -1 : Number(liesAt(this.box[3 + axis]));
  }
}

function mismatch(axis: number, point: ArrayLike<number>): InputError {
  return new InputError(
    `the walls across ${'xyz'[axis]} differ, so they cannot be periodic: ${pointText(point)} has no match`,
  );
}

const placeKey = (mesh: Mesh, v: Vertex) => point3At(mesh.coords, v).join();
const distance = (p: Point3, q: Point3) => diagonalOfBox([...p, ...q]);

/** The same vertex for every copy of a loop, and nearly the same place on a shifted one. */
function extremeOf(mesh: Mesh, vertices: Vertex[]): Vertex {
  const height = (v: Vertex) =>
    mesh.coords[3 * v] + 0.61803 * mesh.coords[3 * v + 1] + 0.41421 * mesh.coords[3 * v + 2];
  return vertices.reduce((best, v) => (height(v) < height(best) ? v : best));
}

/** The vertex on some curves at a point, which is put there if need be. NONE if they come no nearer than `reach`. */
function vertexAt(mesh: Mesh, segments: [Vertex, Vertex][], point: Point3, reach: number, margin: number): Vertex {
  const [foot, place] = [new Float64Array(3), Float64Array.from(point)];
  let [nearest, least, fraction] = [NONE, reach * reach, 0];
  for (const [i, [a, b]] of segments.entries()) {
    footOnTriangle(mesh.coords, a, b, b, place, 0, foot);
    if (foot[0] <= least) [nearest, least, fraction] = [i, foot[0], foot[1] + foot[2]];
  }
  if (nearest === NONE) return NONE;
  const [a, b] = segments[nearest];
  const length = Math.sqrt(squaredDistanceAt(mesh.coords, a, b));
  if (Math.min(fraction, 1 - fraction) * length <= Math.max(margin, 0.01 * length)) return fraction < 0.5 ? a : b;
  const h = mesh.findEdge(a, b);
  const v = splitEdge(mesh, h, mesh.origins[h] === a ? fraction : 1 - fraction);
  segments.splice(nearest, 1, [a, v], [v, b]);
  return v;
}

/** The corners that linked curves need, so that they begin and end alike. May add vertices. */
function sharedCorners(
  mesh: Mesh,
  trial: PatchLayout,
  isJunction: (curve: Curve) => boolean,
  walls: PeriodicWalls,
  reach: number,
) {
  const corners = new Set<Vertex>();
  const onJunctions = new Map<string, Vertex[]>();
  const inWalls = trial.curves.filter(({ vertices }) => walls.axes.some((k) => walls.sideOf(mesh.coords, vertices, k)));
  for (const curve of new Set([...trial.curves.filter(isJunction), ...inWalls])) {
    const { vertices, isLoop } = curve;
    if (!isLoop) corners.add(vertices[0]).add(vertices[vertices.length - 1]);
    else if (walls.axes.every((k) => walls.sideOf(mesh.coords, vertices, k) < 1))
      corners.add(extremeOf(mesh, vertices));
    if (isJunction(curve)) for (const v of vertices) addTo(onJunctions, placeKey(mesh, v), v);
  }
  const segments = inWalls.flatMap(({ vertices }) =>
    vertices.slice(1).map((v, i): [Vertex, Vertex] => [vertices[i], v]),
  );
  for (const v of corners) {
    for (const copy of onJunctions.get(placeKey(mesh, v)) ?? []) corners.add(copy);
    for (const axis of walls.axes) {
      const side = walls.sideOf(mesh.coords, [v], axis);
      if (side === 0 || !segments.some((ends) => ends.includes(v) && walls.sideOf(mesh.coords, ends, axis))) continue;
      const image = point3At(mesh.coords, v);
      image[axis] -= side * walls.period(axis);
      const found = vertexAt(mesh, segments, image, reach, walls.margin);
      if (found === NONE) throw mismatch(axis, point3At(mesh.coords, v));
      corners.add(found);
    }
  }
  return corners;
}

/** The ends of a curve and its centre of mass, which do not depend on how it is divided. */
function signatureOf(mesh: Mesh, { vertices }: Curve, shift: Point3): Point3[] {
  const at = (v: Vertex) => point3At(mesh.coords, v).map((x, k) => x - shift[k]) as Point3;
  const centre: Point3 = [0, 0, 0];
  let total = 0;
  for (let i = 1; i < vertices.length; i++) {
    const [p, q] = [at(vertices[i - 1]), at(vertices[i])];
    total += distance(p, q);
    for (let k = 0; k < 3; k++) centre[k] += (distance(p, q) * (p[k] + q[k])) / 2;
  }
  return [at(vertices[0]), at(vertices[vertices.length - 1]), centre.map((x) => x / total) as Point3];
}

function groupsOf({ mesh, curves }: PatchLayout, walls: PeriodicWalls, reach: number): LinkedCurves[] {
  const members = curves.flatMap((own, curve) => {
    const sides = [0, 1, 2].map((k) => (walls.axes.includes(k) ? walls.sideOf(mesh.coords, own.vertices, k) : 0));
    if (!own.isJunction && !sides.some(Boolean)) return [];
    const shift = sides.map((side, k) => (side > 0 ? walls.period(k) : 0)) as Point3;
    return [{ curve, shift, sides, signature: signatureOf(mesh, own, shift) }];
  });
  members.sort((p, q) => p.signature[2][0] - q.signature[2][0]);
  const sets = new DisjointSets(members.length);
  for (const [i, { signature, sides }] of members.entries()) {
    const [a, b, centre] = signature;
    for (let j = i + 1; j < members.length && members[j].signature[2][0] <= centre[0] + reach; j++) {
      const [c, d, other] = members[j].signature;
      const near = sides.some((side, k) => side !== members[j].sides[k]) ? reach : 1e-3 * walls.margin;
      const apart = Math.min(Math.max(distance(a, c), distance(b, d)), Math.max(distance(a, d), distance(b, c)));
      if (Math.max(apart, distance(centre, other)) <= near) sets.join(i, j);
    }
  }
  const groups = new Map<number, typeof members>();
  for (const [i, member] of members.entries()) addTo(groups, sets.find(i), member);
  for (const group of groups.values()) {
    const [{ sides, signature, shift }] = group;
    const lonely = sides.findIndex((side, k) => side !== 0 && group.every((other) => other.sides[k] === side));
    if (lonely >= 0)
      throw mismatch(
        lonely,
        signature[0].map((x, k) => x + shift[k]),
      );
  }
  return [...groups.values()]
    .filter((group) => group.length > 1)
    .map((group) => group.map(({ curve, shift }) => ({ curve, shift })));
}

export interface Linking {
  creaseAngle: number;
  tipAngle: number;
  pinned: Iterable<Vertex>;
  /** The axes along which the surface repeats. */
  periodic: readonly number[];
  /** How far the mesh may be from the surface that it stands for. */
  deviation: number;
}

/** `layoutOf`, with the curves that are linked. */
export function linkedLayout(mesh: Mesh, { creaseAngle, tipAngle, pinned, periodic, deviation }: Linking) {
  const walls = new PeriodicWalls(boundingBox3(mesh.coords.subarray(0, 3 * mesh.vertexSlots)), periodic);
  const marks = mesh.edgeAttributes.find(({ name }) => name === JUNCTION);
  if (!marks && periodic.length === 0)
    return { layout: layoutOf(mesh, creaseAngle, pinned, tipAngle), links: [], walls };
  for (let h = 0; marks && h < 3 * mesh.triangleSlots; h++)
    if (marks.values[h] && !mesh.isLine(h)) mesh.markEdge(h, LINE, FOUND);
  const isJunction = ({ edges }: Curve) => Boolean(marks?.values[edges[0]]);
  const reach = walls.margin + 3 * deviation;
  const trial = layoutOf(mesh.clone(), creaseAngle, pinned, tipAngle);
  const shared = sharedCorners(mesh, trial, isJunction, walls, reach);
  const layout = layoutOf(mesh, creaseAngle, [...pinned, ...shared], tipAngle);
  for (const curve of layout.curves) curve.isJunction = isJunction(curve);
  mesh.edgeAttributes = mesh.edgeAttributes.filter((attribute) => attribute !== marks);
  const links = groupsOf(layout, walls, reach);
  const idle = periodic.find((axis) => !links.some((group) => group.some(({ shift }) => shift[axis] > 0)));
  if (idle !== undefined)
    throw new InputError(`the surface has no walls or borders across ${'xyz'[idle]} to make periodic`);
  return { layout, links, walls };
}
