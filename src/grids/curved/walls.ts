// The faces and edges of a mesh that stand for its geometry.

import { nodesOf } from '../../mesh/curved/nodes.js';
import { CURVED_SHAPES, placesOfNodes } from '../../mesh/curved/shapes.js';
import type { MeshData } from '../../mesh/plain.js';
import { volumeBlocks } from '../../mesh/volume-cells.js';
import { CellFaces, facesOfTags, OUTER } from '../../mesh/volume-faces.js';
import type { Facet } from './nodes.js';

/** A triangle or quad. Those of one `kind` have the same tag, between the same regions. */
export interface Face extends Facet {
  shape: 'triangles' | 'quads';
  kind: number | string;
  /** Its tag or region, if the mesh lists it. */
  tag?: number;
  /** In a volume: whether it has a cell on one side only. */
  isOuter?: boolean;
}

/** An edge, with its ends and then its middle. */
export interface Edge extends Facet {
  /** Places in the list of faces. */
  faces: number[];
  /** If the mesh lists it as a line. */
  tag?: number;
}

export const cornerCount = ({ shape }: Facet) => CURVED_SHAPES[shape].corners;

/** The cells of a planar or surface mesh. Of a volume, the faces that are outer, tagged or between regions. */
export function wallFaces(data: MeshData): Face[] {
  const { volume } = data;
  if (!volume) {
    let cell = 0;
    return (['triangles', 'quads'] as const).flatMap((shape) => {
      const { nodes, width, count } = nodesOf(data, shape);
      return Array.from({ length: count }, (_, row): Face => {
        const tag = data.regions[cell++];
        return { shape, nodes: [...nodes.subarray(row * width, (row + 1) * width)], kind: tag, tag };
      });
    });
  }
  const faces = new CellFaces(volume, data.coords.length / 3);
  const tags = new Map<number, number>();
  for (const [row, face] of facesOfTags(faces, data).entries())
    if (face >= 0) tags.set(Math.max(face, faces.twins[face]), data.regions[row]);
  const found: Face[] = [];
  for (const { shape, faces: rings, first, count } of volumeBlocks(volume)) {
    const { nodes, width } = nodesOf(data, shape);
    const places = rings.map((ring) =>
      placesOfNodes(shape, [
        ...ring.map((k) => [k]),
        ...ring.map((k, i) => [k, ring[(i + 1) % ring.length]]),
        ...(ring.length === 4 ? [ring] : []),
      ]),
    );
    for (let row = 0; row < count; row++) {
      for (let side = 0, face = (first + row) * faces.stride; side < rings.length; side++, face++) {
        const twin = faces.twins[face];
        if (twin < OUTER || twin > face) continue;
        const near = volume.regions[first + row];
        const far = twin === OUTER ? undefined : volume.regions[faces.cellOf(twin)];
        const tag = tags.get(face);
        if (near === far && tag === undefined) continue;
        found.push({
          shape: rings[side].length === 3 ? 'triangles' : 'quads',
          nodes: places[side].map((place) => nodes[row * width + place]),
          kind: `${tag} ${[near, far].sort()}`,
          tag,
          isOuter: twin === OUTER,
        });
      }
    }
  }
  return found;
}

/** The edges of these faces, and the mesh's lines. */
export function wallEdges(data: MeshData, faces: Face[]): Edge[] {
  const edges: Edge[] = [];
  const places = new Int32Array(data.coords.length / data.dimension).fill(-1);
  const edgeOf = (a: number, b: number, middle: number) => {
    if (places[middle] < 0) places[middle] = edges.push({ shape: 'lines', nodes: [a, b, middle], faces: [] }) - 1;
    return edges[places[middle]];
  };
  for (const [f, face] of faces.entries()) {
    const [{ nodes }, n] = [face, cornerCount(face)];
    for (let k = 0; k < n; k++) edgeOf(nodes[k], nodes[(k + 1) % n], nodes[n + k]).faces.push(f);
  }
  const { nodes } = nodesOf(data, 'lines');
  for (const [row, tag] of data.lineTags.entries())
    edgeOf(nodes[3 * row], nodes[3 * row + 1], nodes[3 * row + 2]).tag = tag;
  return edges;
}

/** Whether an edge is a line, a border, or between faces of two kinds. */
export function isSeam({ tag, faces: [first, second, third] }: Edge, faces: Face[]): boolean {
  return tag !== undefined || second === undefined || third !== undefined || faces[first].kind !== faces[second].kind;
}
