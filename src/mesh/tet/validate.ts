import { orient3 } from '../../geometry/predicates3.js';
import { NONE } from '../triangle/handles.js';
import { faceCorner, hasCorner } from './handles.js';
import type { TetMesh } from './mesh.js';

/** Checks every invariant, and gives a sentence for each of the first faults. */
export function validateTets(mesh: TetMesh): string[] {
  const { coords, corners, twins, patches, regions, cellAt } = mesh;
  const faults: string[] = [];
  const key = (a: number, b: number) => Math.min(a, b) * mesh.vertexSlots + Math.max(a, b);
  const unseen = new Set(mesh.lines.list().map(([a, b]) => key(a, b)));
  let cells = 0;
  for (let t = 0; t < mesh.cellSlots && faults.length < 10; t++) {
    if (!mesh.hasCell(t)) continue;
    cells++;
    if (!(orient3(coords, corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3]) > 0))
      faults.push(`cell ${t} has no positive volume`);
    for (let h = 4 * t; h < 4 * t + 4; h++) {
      const v = corners[h];
      if (cellAt[v] === NONE || !mesh.hasCell(cellAt[v]) || !hasCorner(corners, cellAt[v], v))
        faults.push(`vertex ${v} does not know a cell of its own`);
      for (let j = 1; j < 4 && unseen.size > 0; j++) unseen.delete(key(v, corners[h ^ j]));
      const twin = twins[h];
      if (twin === NONE) continue;
      const [a, b, c] = [0, 1, 2].map((i) => faceCorner(corners, h, i));
      const isMirror = (i: number) => [a, c, b].every((w, j) => faceCorner(corners, twin, (i + j) % 3) === w);
      if (!mesh.hasCell(twin >> 2) || twins[twin] !== h || ![0, 1, 2].some(isMirror))
        faults.push(`half-face ${h} and its twin do not match`);
      if (patches[h] !== patches[twin]) faults.push(`the halves of face ${h} lie in different patches`);
      if (patches[h] === 0 && regions[t] !== regions[twin >> 2]) faults.push(`face ${h} parts regions but has no tag`);
    }
  }
  if (faults.length > 0) return faults;
  if (cells !== mesh.cellCount) faults.push(`${cells} cells are in use, but ${mesh.cellCount} are counted`);
  if (unseen.size > 0) faults.push(`${unseen.size} lines are no edge of a cell`);
  return faults;
}
