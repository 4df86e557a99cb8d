import { orient3 } from '../geometry/predicates3.js';
import type { Point3 } from '../geometry/space.js';
import type { Tet } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { NONE } from '../mesh/triangle/handles.js';

/** The sets of cells that tagged faces part from each other. */
export interface Rooms {
  /** The cells of each. */
  cells: Int32Array[];
  /** Per cell; NONE for a removed one. */
  roomOf: Int32Array;
}

export function roomsOf(mesh: TetMesh): Rooms {
  const { twins, patches } = mesh;
  const roomOf = new Int32Array(mesh.cellSlots).fill(NONE);
  const order = new Int32Array(mesh.cellCount);
  const cells: Int32Array[] = [];
  for (let seed = 0, end = 0; seed < roomOf.length; seed++) {
    if (roomOf[seed] !== NONE || !mesh.hasCell(seed)) continue;
    const start = end;
    order[end++] = seed;
    roomOf[seed] = cells.length;
    for (let i = start; i < end; i++) {
      for (let h = 4 * order[i]; h < 4 * order[i] + 4; h++) {
        const t = twins[h] >> 2;
        if (t < 0 || patches[h] !== 0 || roomOf[t] !== NONE) continue;
        roomOf[t] = cells.length;
        order[end++] = t;
      }
    }
    cells.push(order.subarray(start, end));
  }
  return { cells, roomOf };
}

export function volumeOfCell({ coords, corners }: TetMesh, t: Tet): number {
  return orient3(coords, corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3]) / 6;
}

export function centreOfCell({ coords, corners }: TetMesh, t: Tet): Point3 {
  const centre: Point3 = [0, 0, 0];
  for (let h = 4 * t; h < 4 * t + 4; h++) for (let k = 0; k < 3; k++) centre[k] += coords[3 * corners[h] + k] / 4;
  return centre;
}
