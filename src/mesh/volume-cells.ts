import type { Attribute } from './attributes.js';

/** Corners are in Gmsh's order: the first face of a cell runs counter-clockwise as seen from the rest. Faces look out. */
export const VOLUME_SHAPES = {
  tetrahedra: { one: 'tetrahedron', corners: 4, faces: facesOf('021 013 123 032') },
  pyramids: { one: 'pyramid', corners: 5, faces: facesOf('0321 014 124 234 304') },
  prisms: { one: 'prism', corners: 6, faces: facesOf('021 345 0143 1254 2035') },
  hexahedra: { one: 'hexahedron', corners: 8, faces: facesOf('0321 4567 0154 1265 2376 3047') },
};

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

function facesOf(digits: string): number[][] {
  return digits.split(' ').map((face) => [...face].map(Number));
}
