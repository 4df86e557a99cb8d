export { type Attribute, type FieldKind, kindOf } from './attributes.js';
export { asVolume, type ResultFor, type VolumeMesh } from './cell-mesh.js';
export { type CheckReport, check } from './check.js';
export type { CurvedFigures } from './curved/measure.js';
export { type NodeBlock, nodesOf } from './curved/nodes.js';
export type { CurvedShape } from './curved/shapes.js';
export { type MeshData, type MeshParts, meshData, toData, toMesh } from './data.js';
export { tagPoints } from './fields.js';
export type { MeshInput } from './input.js';
export type { MidNodes } from './plain.js';
export { measure, type Quality } from './quality.js';
export { canCollapse, canFlip, canSplit, collapseEdge, flipEdge, splitEdge, splitTriangle } from './triangle/edits.js';
export {
  type HalfEdge,
  HIDDEN,
  LINE,
  NONE,
  next,
  previous,
  type Triangle,
  triangleOf,
  type Vertex,
} from './triangle/handles.js';
export { Mesh } from './triangle/mesh.js';
export { validate } from './triangle/validate.js';
export { boundaryOf } from './volume-boundary.js';
export type { VolumeCells, VolumeParts, VolumeShape } from './volume-cells.js';
export { asTetrahedra } from './volume-split.js';
