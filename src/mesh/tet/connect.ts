import type { VolumeCells } from '../volume-cells.js';
import { CellFaces, CORNER_OF_SIDE } from '../volume-faces.js';

/** The half-face of a face that `CellFaces` has numbered. */
export const halfFaceOf = (face: number) => (face & ~3) + CORNER_OF_SIDE[face & 3];

/** Pairs the half-faces of cells that are all tetrahedra. */
export function connectTets(volume: VolumeCells, vertices: number) {
  const faces = new CellFaces(volume, vertices);
  const twins = new Int32Array(faces.twins.length);
  for (let face = 0; face < twins.length; face++)
    twins[halfFaceOf(face)] = faces.twins[face] < 0 ? -1 : halfFaceOf(faces.twins[face]);
  return { corners: volume.tetrahedra, twins, faces };
}
