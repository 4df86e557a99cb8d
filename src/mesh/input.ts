// Every job takes a mesh in any of its forms.

import { describe, InputError } from '../errors.js';
import { diagonalOfPoints } from '../geometry/plane.js';
import { boundingBox3, diagonalOfBox } from '../geometry/space.js';
import { checkMidNodes, straightened } from './curved/nodes.js';
import { type MeshData, type MeshParts, meshData, toData, toMesh } from './data.js';
import { planar } from './orient.js';
import { Mesh } from './triangle/mesh.js';
import { SHAPE_NAMES } from './volume-cells.js';

/** A `Mesh`, or plain lists such as a reader gives, of which only `coords` and the cells are needed. */
export type MeshInput = Mesh | MeshParts;

/** The `Mesh` or the lists, whichever was given. Anything else is refused with a hint. */
export function eitherForm(input: MeshInput, name = 'the mesh'): MeshInput {
  if (input instanceof Mesh) return input;
  const found = (input ?? {}) as Record<string, unknown>;
  if (typeof found.coords === 'object' && found.coords !== null)
    return found.twins instanceof Int32Array ? Mesh.revive(input as Mesh) : input;
  let hint = '';
  if (typeof input === 'string') hint = ': read a file with loadMesh of meshwright/node';
  else if (found.then) hint = ': await it first';
  else if (found.mesh) hint = ': pass its member mesh';
  throw new InputError(`${name} must be a Mesh or lists such as { coords, triangles }, got ${describe(input)}${hint}`);
}

const PARTS = [
  'regions',
  'lineTags',
  'tagNames',
  'regionNames',
  'vertexAttributes',
  'cellAttributes',
  'lineAttributes',
];
const LISTS = ['triangles', 'quads', 'lines'] as const;

/** The mesh of the corners as plain lists. Complete ones are taken as they are. `dimension` stands in for one that is not given. */
export function asData(input: MeshInput, dimension?: 2 | 3): MeshData {
  return straightened(asCurvedData(input, dimension));
}

/** The same with any nodes of the second order, for those who know what to do with them. */
export function asCurvedData(input: MeshInput, dimension?: 2 | 3): MeshData {
  const given = eitherForm(input);
  if (given instanceof Mesh) return toData(given);
  const { volume } = given;
  const isComplete =
    given.dimension !== undefined &&
    given.coords instanceof Float64Array &&
    LISTS.every((list) => given[list] instanceof Int32Array) &&
    PARTS.every((part) => part in given) &&
    (!volume ||
      ([...SHAPE_NAMES, 'regions' as const].every((list) => volume[list] instanceof Int32Array) &&
        'attributes' in volume &&
        'regionNames' in volume));
  if (isComplete && given.midNodes) checkMidNodes(given as MeshData);
  return isComplete ? (given as MeshData) : meshData({ ...given, dimension: given.dimension ?? dimension });
}

/** The half-edge mesh, with the vertices in their order. Lists of a planar mesh may have z = 0, and may run clockwise. */
export function asMesh(input: MeshInput, name?: string): Mesh {
  const given = eitherForm(input, name);
  if (given instanceof Mesh) return given;
  if (given.volume)
    throw new InputError(`${name ?? 'the mesh'} has volume cells, and this job takes triangles and quads`);
  return toMesh(planar(asData(given)));
}

/** What a percentage is of: the diagonal of the bounding box, worked out when it is asked for. */
export function diagonalOfMesh(mesh: Pick<MeshData, 'coords' | 'dimension'> & { vertexSlots?: number }): () => number {
  const { coords, dimension, vertexSlots = coords.length / dimension } = mesh;
  return () => {
    const used = coords.subarray(0, dimension * vertexSlots);
    return dimension === 3 ? diagonalOfBox(boundingBox3(used)) : diagonalOfPoints(used);
  };
}
