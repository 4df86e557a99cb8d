import type { Attribute } from './attributes.js';

/** Corners are in Gmsh's order: the first face of a cell runs counter-clockwise as seen from the rest. Faces look out. */
export const VOLUME_SHAPES = {
  tetrahedra: { one: 'tetrahedron', corners: 4, faces: facesOf('021 013 123 032') },
  pyramids: { one: 'pyramid', corners: 5, faces: facesOf('0321 014 124 234 304') },
  prisms: { one: 'prism', corners: 6, faces: facesOf('021 345 0143 1254 2035') },
  hexahedra: { one: 'hexahedron', corners: 8, faces: facesOf('0321 4567 0154 1265 2376 3047') },
};

/** A kind of volume cell. */
export type VolumeShape = keyof typeof VOLUME_SHAPES;

/** In the order in which cells are numbered. */
export const SHAPE_NAMES = Object.keys(VOLUME_SHAPES) as VolumeShape[];

/** The corners of the cells of each shape. */
export interface VolumeCells extends Record<VolumeShape, Int32Array> {
  /** One per cell: tetrahedra, then pyramids, prisms and hexahedra, as in `attributes`. */
  regions: Int32Array;
  regionNames: Map<number, string>;
  attributes: Attribute[];
}

/** `VolumeCells` with any part left out, and plain arrays allowed. */
export type VolumeParts = Partial<
  Pick<VolumeCells, 'regionNames' | 'attributes'> & Record<VolumeShape | 'regions', ArrayLike<number>>
>;

export function mapShapes<T>(make: (shape: VolumeShape) => T): Record<VolumeShape, T> {
  return Object.fromEntries(SHAPE_NAMES.map((shape) => [shape, make(shape)])) as Record<VolumeShape, T>;
}

export function countVolumeCells(cells: Record<VolumeShape, ArrayLike<number>>): number {
  return SHAPE_NAMES.reduce((sum, shape) => sum + cells[shape].length / VOLUME_SHAPES[shape].corners, 0);
}

/** The shapes that have cells, each with its corners and the number of its first cell. */
export function volumeBlocks(cells: Record<VolumeShape, Int32Array>) {
  let next = 0;
  return SHAPE_NAMES.filter((shape) => cells[shape].length > 0).map((shape) => {
    const { corners: width, faces } = VOLUME_SHAPES[shape];
    const [first, count] = [next, cells[shape].length / width];
    next += count;
    return { shape, width, faces, vertices: cells[shape], first, count };
  });
}

export type VolumeBlock = ReturnType<typeof volumeBlocks>[number];

/** Six times the volume of cell `row` of a block. It is negative if the cell is inside out. */
export function sixVolumes(xyz: Float64Array, { vertices, width, faces }: VolumeBlock, row: number): number {
  const at = row * width;
  const o = 3 * vertices[at];
  let sum = 0;
  for (const face of faces) {
    const n = face.length;
    // A quad counts as the mean of its two ways of being cut, which is the volume under a bilinear face.
    const weight = n === 3 ? 1 : 0.5;
    for (let k = face[0] === 0 && n === 3 ? 1 : 0; k < (n === 3 ? 1 : 4); k++) {
      const a = 3 * vertices[at + face[k]];
      const b = 3 * vertices[at + face[(k + 1) % n]];
      const c = 3 * vertices[at + face[(k + 2) % n]];
      for (let i = 0, j = 1, l = 2; i < 3; j = l, l = i++) {
        const cross =
          (xyz[b + j] - xyz[o + j]) * (xyz[c + l] - xyz[o + l]) - (xyz[b + l] - xyz[o + l]) * (xyz[c + j] - xyz[o + j]);
        sum += weight * (xyz[a + i] - xyz[o + i]) * cross;
      }
    }
  }
  return sum;
}

/** The pairs of corners that change places when a cell is mirrored. */
const MIRROR_SWAPS = { tetrahedra: [1, 2], pyramids: [1, 3], prisms: [1, 2, 4, 5], hexahedra: [1, 3, 5, 7] };

/** Turns cell `row` of a list inside out, in place. */
export function mirrorCell(shape: VolumeShape, vertices: Int32Array, row: number): void {
  const at = row * VOLUME_SHAPES[shape].corners;
  const swaps = MIRROR_SWAPS[shape];
  for (let i = 0; i < swaps.length; i += 2) {
    const first = vertices[at + swaps[i]];
    vertices[at + swaps[i]] = vertices[at + swaps[i + 1]];
    vertices[at + swaps[i + 1]] = first;
  }
}

function facesOf(digits: string): number[][] {
  return digits.split(' ').map((face) => [...face].map(Number));
}
