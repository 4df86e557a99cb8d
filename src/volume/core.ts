// Deep inside a solid the Delaunay cells are those of the lattice, so they are written down and not searched for. The
// other points are triangulated without the deep ones, and the cells that span the hollow then give way to the core's.
import { orient3 } from '../geometry/predicates3.js';
import type { JobOptions } from '../job.js';
import { faceCorner, type HalfFace } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { Ball } from '../mesh/tet/stars.js';
import { NONE } from '../mesh/triangle/handles.js';
import { type Delaunay, delaunayMesh } from './delaunay.js';
import type { Lattice } from './lattice.js';

/** The twelve cells of a cube: four round each edge at its low corner. Corners are in half sides, in positive order. */
const CORNERS = [0, 1, 2].flatMap((axis) => {
  const turned = (along: number, u: number, v: number) => [0, 1, 2].map((k) => [along, u, v][(k + 3 - axis) % 3]);
  const centre = (i: number) => turned(1, (i + 1) % 4 < 2 ? 1 : -1, i % 4 < 2 ? 1 : -1);
  return [0, 1, 2, 3].flatMap((i) => [turned(0, 0, 0), turned(2, 0, 0), centre(i), centre(i + 1)]);
});

/** Three times the centre of each face, which tells it from all others but for whole cubes. */
const MIDDLES = CORNERS.map((_, h) => [0, 1, 2].map((k) => CORNERS[h ^ 1][k] + CORNERS[h ^ 2][k] + CORNERS[h ^ 3][k]));
const TWINS = Int32Array.from(MIDDLES, (own, h) =>
  MIDDLES.findIndex((other, g) => g !== h && other.every((x, k) => (own[k] - x) % 6 === 0)),
);

/** The Delaunay tetrahedra of points among which those of a lattice start at row `first`, and lie within the hull of the others. */
export function delaunayWithLattice(points: Float64Array, lattice: Lattice, first: number, job: JobOptions): Delaunay {
  const core = new Core(lattice);
  const isLeftOut = new Uint8Array(points.length / 3);
  isLeftOut.set(core.isDeep, first);
  const delaunay = delaunayMesh(points, job, isLeftOut);
  core.insertInto(delaunay.mesh, delaunay.vertexOf.subarray(first));
  return delaunay;
}

class Core {
  /** 1 for each of the lattice's points all of whose cells are the lattice's. */
  readonly isDeep: Uint8Array;
  /** From the place of a cube: to each corner of its cells, and to the cube beyond the face opposite. */
  private readonly toCorner: Int32Array;
  private readonly toCube: Int32Array;
  /** By 12 × the point at a cube's corner + the kind of cell: its row among the core's, or NONE. */
  private readonly rowOf: Int32Array;
  /** By row: the place of the cube, and the first of the cell's `CORNERS`. */
  private readonly cubes: Int32Array;
  private readonly firsts: Uint8Array;
  private count = 0;

  constructor(private readonly lattice: Lattice) {
    const { counts, pointAt, isClear } = lattice;
    const stepTo = ([x, y, z]: number[]) => 2 * (((x >> 1) * counts[1] + (y >> 1)) * counts[2] + (z >> 1)) + (x & 1);
    const toCorner = Int32Array.from(CORNERS, stepTo);
    this.toCorner = toCorner;
    this.toCube = TWINS.map((g, h) => stepTo(MIDDLES[h].map((x, k) => (x - MIDDLES[g][k]) / 3)));
    const around = [0, 1].map((isCentre) => {
      const steps = [...toCorner].flatMap((own, h) =>
        (own & 1) === isCentre ? [1, 2, 3].map((j) => toCorner[h ^ j] - own) : [],
      );
      return Int32Array.from(new Set(steps));
    });
    const points = lattice.points.length / 3;
    this.isDeep = new Uint8Array(points);
    for (let place = 0; place < pointAt.length; place++)
      if (isClear[place] && hasAll(pointAt, place, around[place & 1])) this.isDeep[pointAt[place]] = 1;
    this.rowOf = new Int32Array(12 * points).fill(NONE);
    [this.cubes, this.firsts] = [new Int32Array(12 * points), new Uint8Array(12 * points)];
    for (let cube = 0; cube < pointAt.length; cube += 2) if (pointAt[cube] !== NONE) this.listCellsOf(cube);
  }

  /** Puts the cells at the deep points into the Delaunay mesh of all others. `vertexOf` is by the lattice's points. */
  insertInto(mesh: TetMesh, vertexOf: Int32Array): void {
    const corners = new Int32Array(4);
    const rim: number[] = [];
    for (let face = 0; face < 4 * this.count; face++) if (this.twinOf(face) === NONE) rim.push(face);
    mesh.expectWalks(rim.length);
    const ball = new Ball(mesh);
    const inner = rim.map((face): HalfFace => {
      this.loadCell(face >> 2, vertexOf, corners, 0);
      const k = face & 3;
      const h = ball.gather(corners[k ^ 1]).faceWith(corners[k ^ 2], corners[k ^ 3]);
      const [a, b, c] = [
        faceCorner(mesh.corners, h, 0),
        faceCorner(mesh.corners, h, 1),
        faceCorner(mesh.corners, h, 2),
      ];
      return orient3(mesh.coords, a, b, c, corners[k]) < 0 ? h : mesh.twins[h];
    });
    const outer = inner.map((h) => mesh.twins[h]);
    mesh.balls.clear();
    hollowOut(mesh, inner);
    const slots = this.addCells(mesh, vertexOf);
    rim.forEach((face, i) => {
      const h = 4 * slots[face >> 2] + (face & 3);
      mesh.twins[h] = outer[i];
      mesh.twins[outer[i]] = h;
    });
  }

  private listCellsOf(cube: number): void {
    const { isDeep, toCorner } = this;
    const { pointAt } = this.lattice;
    for (let first = 0; first < CORNERS.length; first += 4) {
      let h = first;
      while (h < first + 4 && !(pointAt[cube + toCorner[h]] >= 0 && isDeep[pointAt[cube + toCorner[h]]])) h++;
      if (h === first + 4) continue;
      this.rowOf[12 * pointAt[cube] + (first >> 2)] = this.count;
      this.cubes[this.count] = cube;
      this.firsts[this.count++] = first;
    }
  }

  /** Faces are 4 × the row + the corner opposite. NONE on the rim of the core. */
  private twinOf(face: number): number {
    const h = this.firsts[face >> 2] + (face & 3);
    const point = this.lattice.pointAt[this.cubes[face >> 2] + this.toCube[h]];
    const row = point === NONE ? NONE : this.rowOf[12 * point + (TWINS[h] >> 2)];
    return row === NONE ? NONE : 4 * row + (TWINS[h] & 3);
  }

  private loadCell(row: number, vertexOf: Int32Array, into: Int32Array, at: number): void {
    for (let k = 0; k < 4; k++)
      into[at + k] = vertexOf[this.lattice.pointAt[this.cubes[row] + this.toCorner[this.firsts[row] + k]]];
  }

  /** Gives the slot of each row. */
  private addCells(mesh: TetMesh, vertexOf: Int32Array): Int32Array {
    mesh.reserve(0, mesh.cellCount + this.count);
    const slots = new Int32Array(this.count);
    for (let row = 0; row < slots.length; row++) slots[row] = mesh.allocateCell(0);
    for (let row = 0; row < slots.length; row++) this.addCell(mesh, vertexOf, slots, row);
    return slots;
  }

  private addCell({ corners, twins, cellAt }: TetMesh, vertexOf: Int32Array, slots: Int32Array, row: number): void {
    const t = slots[row];
    this.loadCell(row, vertexOf, corners, 4 * t);
    for (let k = 0; k < 4; k++) {
      const twin = this.twinOf(4 * row + k);
      if (twin !== NONE) twins[4 * t + k] = 4 * slots[twin >> 2] + (twin & 3);
      cellAt[corners[4 * t + k]] = t;
    }
  }
}

function hasAll(pointAt: Int32Array, place: number, steps: Int32Array): boolean {
  for (let i = 0; i < steps.length; i++) if (pointAt[place + steps[i]] === NONE) return false;
  return true;
}

/** Removes the cells that these half-faces enclose. */
function hollowOut(mesh: TetMesh, rim: HalfFace[]): void {
  const { twins } = mesh;
  for (const h of rim) twins[h] = NONE;
  const pending = rim.map((h) => h >> 2);
  for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
    if (!mesh.hasCell(t)) continue;
    mesh.releaseCell(t);
    for (let h = 4 * t; h < 4 * t + 4; h++) if (twins[h] !== NONE) pending.push(twins[h] >> 2);
  }
}
