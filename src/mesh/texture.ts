/** The cell attribute that holds u and v for each corner of a triangle, so that they can jump across a seam. */
export const UV = 'corner uv';
/** Cell labels, whose names are those of materials and of the file that describes them. */
export const MATERIAL = 'material';
export const MATERIAL_LIBRARY = 'material library';
