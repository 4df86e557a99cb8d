// The parts of a boundary on which conditions are set. A face is given by its opposite corner, as in `Simplices`.
import { InputError } from '../errors.js';
import { boundingBox3 } from '../geometry/space.js';
import type { Simplices } from './simplices.js';
import { NONE, previous } from './triangle/handles.js';
import { Mesh } from './triangle/mesh.js';
import { findSide } from './triangle/sides.js';

/** In the order of a `Box3`. */
const BOX_WALLS = [
  ['left', 'front', 'bottom', 'right', 'back', 'top'],
  ['x-min', 'y-min', 'z-min', 'x-max', 'y-max', 'z-max'],
];

/** The place in a `Box3` of the wall that a name stands for, or −1. */
export const wallOfName = (name: string) => Math.max(...BOX_WALLS.map((names) => names.indexOf(name)));

export function boundaryFaces(mesh: Simplices): number[] {
  const faces: number[] = [];
  for (let h = 0; h < mesh.vertices.length; h++) if (mesh.neighbour(h) === NONE) faces.push(h);
  return faces;
}

export function verticesOfFace({ vertices, corners }: Simplices, h: number): number[] {
  return Array.from({ length: corners - 1 }, (_, i) => vertices[h - (h % corners) + ((h + i + 1) % corners)]);
}

/** By tag name or number, or else by position on the bounding box. */
export function facesOfSide(view: Simplices, name: string): number[] {
  const { mesh, coords } = view;
  if (mesh instanceof Mesh) return findSide(mesh, name).map(previous);
  const boundary = boundaryFaces(view);
  const tagOf = (h: number) => mesh.regions[view.faces.rows[h]] ?? 0;
  let faces = boundary.filter((h) => mesh.regionNames.get(tagOf(h)) === name || String(tagOf(h)) === name);
  const wall = wallOfName(name);
  if (faces.length === 0 && wall >= 0) {
    const [level, slack] = [boundingBox3(coords)[wall], 1e-9 * view.extent().side];
    faces = boundary.filter((h) =>
      verticesOfFace(view, h).every((v) => Math.abs(coords[3 * v + (wall % 3)] - level) <= slack),
    );
  }
  if (faces.length > 0) return faces;
  const known = new Set(boundary.map((h) => mesh.regionNames.get(tagOf(h)) ?? tagOf(h)));
  throw new InputError(`the mesh has no side "${name}"; its boundary tags are ${[...known].slice(0, 20).join(', ')}`);
}
