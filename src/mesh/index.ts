export type { Attribute } from './attributes.js';
export { type CheckReport, check } from './check.js';
export { type MeshData, type MeshParts, meshData, toData, toMesh } from './data.js';
export { canCollapse, canFlip, canSplit, collapseEdge, flipEdge, splitEdge, splitTriangle } from './edits.js';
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
} from './handles.js';
export { Mesh } from './mesh.js';
export { measure, type Quality } from './quality.js';
export { validate } from './validate.js';
