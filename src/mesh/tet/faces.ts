import { NONE } from '../triangle/handles.js';
import { faceCorner, type HalfFace } from './handles.js';
import { REQUIRED, type TetMesh } from './mesh.js';
import { Ball } from './stars.js';

/** One half of each tagged face: that which looks out of the solid, or out of the region with the higher number. */
export function taggedFaces({ corners, twins, patches, regions, cellSlots }: TetMesh): HalfFace[] {
  const faces: HalfFace[] = [];
  for (let h = 0; h < 4 * cellSlots; h++) {
    if (patches[h] === 0 || corners[h & ~3] === NONE) continue;
    const twin = twins[h];
    if (twin === NONE || regions[h >> 2] > regions[twin >> 2] || (regions[h >> 2] === regions[twin >> 2] && h < twin))
      faces.push(h);
  }
  return faces;
}

/** The patches that have cells on both sides anywhere. */
export function innerPatches(mesh: TetMesh): Set<number> {
  return new Set(taggedFaces(mesh).flatMap((h) => (mesh.twins[h] === NONE ? [] : mesh.patches[h])));
}

/** Makes the vertices required at which the solid touches itself, since a walk round one would see only a part of it. Says whether there are any. */
export function pinPinches(mesh: TetMesh): boolean {
  const { corners, twins, pins, vertexSlots } = mesh;
  const [cells, isOnBoundary] = [new Int32Array(vertexSlots), new Uint8Array(vertexSlots)];
  for (let h = 0; h < 4 * mesh.cellSlots; h++) {
    if (corners[h & ~3] === NONE) continue;
    cells[corners[h]]++;
    if (twins[h] === NONE) for (let j = 1; j < 4; j++) isOnBoundary[corners[h ^ j]] = 1;
  }
  const ball = new Ball(mesh);
  const edges = new Set<number>();
  const pinches: number[] = [];
  for (let v = 0; v < vertexSlots; v++) {
    if (!isOnBoundary[v]) continue;
    if (ball.gather(v).count < cells[v]) pinches.push(v);
    // Each edge of a manifold boundary leaves a vertex in one face only.
    edges.clear();
    for (let i = 0; i < 3 * ball.count; i++) {
      const h = ball.faces[(i / 3) | 0] ^ (1 + (i % 3));
      if (twins[h] !== NONE) continue;
      const next = faceCorner(
        corners,
        h,
        faceCorner(corners, h, 0) === v ? 1 : faceCorner(corners, h, 1) === v ? 2 : 0,
      );
      if (edges.has(next)) pinches.push(v, next);
      edges.add(next);
    }
  }
  for (const v of pinches) pins[v] = REQUIRED;
  return pinches.length > 0;
}
