// Incremental Delaunay tetrahedralization, in the biased randomised order of Amenta, Choi and Rote (2003).
import { InputError } from '../errors.js';
import { orient } from '../geometry/predicates.js';
import { orient3 } from '../geometry/predicates3.js';
import { checkpoint, type JobOptions } from '../job.js';
import { countingOrder, lookUp } from '../lists.js';
import { TetCavity, walkTo } from '../mesh/tet/cavity.js';
import { Replacement } from '../mesh/tet/edits.js';
import { faceCorner } from '../mesh/tet/handles.js';
import { TetMesh } from '../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { mortonOrder } from '../spatial/spatial-order.js';

/** Each round of insertion holds eight times the points of the one before. */
const ROUNDS = 7;
/** Random points make 6.8 cells each, and a lattice 6. */
const CELLS_PER_POINT = 6.9;

export interface Delaunay {
  /** Its vertices are the points in the order of a space-filling curve, so that neighbours are near in memory. */
  mesh: TetMesh;
  /** The vertex at each point. Points that coincide share one. */
  vertexOf: Int32Array;
}

/** The Delaunay tetrahedra of the rows of `points`, which fill their convex hull. A row that `isLeftOut` gets a vertex in no cell. */
export function delaunayMesh(points: Float64Array, job: JobOptions = {}, isLeftOut?: Uint8Array): Delaunay {
  const count = points.length / 3;
  const { order } = mortonOrder(points);
  const mesh = new TetMesh();
  mesh.reserve(Math.ceil(1.05 * count) + 64, Math.ceil(CELLS_PER_POINT * count) + 1024);
  const vertexOf = new Int32Array(count);
  const rounds = new Int32Array(count);
  for (let v = 0; v < count; v++) {
    mesh.addVertex(points[3 * order[v]], points[3 * order[v] + 1], points[3 * order[v] + 2]);
    vertexOf[order[v]] = v;
    const random = Math.imul(Math.imul(v + 1, 0x9e3779b1) ^ (Math.imul(v + 1, 0x9e3779b1) >>> 15), 0x85ebca6b);
    rounds[v] = isLeftOut?.[order[v]] ? ROUNDS : Math.max(0, ROUNDS - 1 - Math.floor(Math.clz32(random) / 3));
  }
  const cavity = new TetCavity(mesh);
  const infinite = mesh.addVertex(0, 0, 0);
  cavity.infinite = infinite;
  const sequence = countingOrder(rounds, ROUNDS + 1);
  startWith(mesh, firstCorners(mesh.coords, sequence), infinite);
  const merged = new Int32Array(count);
  let last = mesh.cellAt[sequence[0]];
  for (let i = 0; i < count; i++) {
    const v = sequence[i];
    merged[v] = v;
    if ((i & 0xffff) === 0) checkpoint(job, 'triangulating', mesh.cellCount, i / count);
    if (mesh.cellAt[v] !== NONE || rounds[v] === ROUNDS) continue;
    if (mesh.corners[4 * last + 3] === infinite) last = mesh.twins[4 * last + 3] >> 2;
    last = walkTo(mesh, last, v, infinite);
    merged[v] = sameCorner(mesh, last, v, infinite);
    if (merged[v] !== v) continue;
    cavity.grow(last, v);
    cavity.fill(v);
    last = mesh.cellAt[v];
  }
  mesh.removeCells((t) => mesh.corners[4 * t + 3] === infinite);
  return { mesh, vertexOf: lookUp(merged, vertexOf) };
}

/** The corner of `t` at the very place of `v`, or else `v`. */
function sameCorner({ coords, corners }: TetMesh, t: number, v: Vertex, infinite: Vertex): Vertex {
  for (let h = 4 * t; h < 4 * t + 4; h++)
    if (corners[h] !== infinite && coincide(coords, corners[h], v)) return corners[h];
  return v;
}

function coincide(xyz: Float64Array, a: Vertex, b: Vertex): boolean {
  return xyz[3 * a] === xyz[3 * b] && xyz[3 * a + 1] === xyz[3 * b + 1] && xyz[3 * a + 2] === xyz[3 * b + 2];
}

/** The first four points that span a volume, in positive order. */
function firstCorners(xyz: Float64Array, sequence: Int32Array): Vertex[] {
  const next = (fits: (v: Vertex) => boolean) => {
    const found = sequence.find(fits);
    if (found === undefined) throw new InputError('the points span no volume: they all lie in one plane');
    return found;
  };
  const a = next(() => true);
  const b = next((v) => !coincide(xyz, a, v));
  const turn = (v: Vertex, i: number, j: number) =>
    orient(xyz[3 * a + i], xyz[3 * a + j], xyz[3 * b + i], xyz[3 * b + j], xyz[3 * v + i], xyz[3 * v + j]);
  const c = next((v) => turn(v, 0, 1) !== 0 || turn(v, 1, 2) !== 0 || turn(v, 2, 0) !== 0);
  const d = next((v) => orient3(xyz, a, b, c, v) !== 0);
  return orient3(xyz, a, b, c, d) > 0 ? [a, b, c, d] : [b, a, c, d];
}

function startWith(mesh: TetMesh, first: Vertex[], infinite: Vertex): void {
  const edit = new Replacement(mesh);
  const corners = Int32Array.from(first);
  edit.add(corners[0], corners[1], corners[2], corners[3], 0);
  for (let h = 0; h < 4; h++)
    edit.add(faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2), infinite, 0);
  edit.commit();
}
