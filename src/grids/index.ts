export type { TSplineNet } from '../geometry/tspline-net.js';
export { type CurveCellsOptions, type CurveReport, curve } from './curved/curve.js';
export { type SubdivideOptions, type SubdivideReport, subdivideLayers } from './curved/layers.js';
export type { Constraints } from './hanging/constraints.js';
export type { GridCriteria, GridField, GridSize } from './hanging/criteria.js';
export type { GridFaces } from './hanging/faces.js';
export {
  type GridHessianOptions,
  gridConstraints,
  gridFaces,
  gridHessian,
  type RefineGridOptions,
  type RefineGridReport,
  refineGrid,
} from './hanging/refine.js';
export { Basin, type BasinOptions, type BasinReport } from './layers/basin.js';
export { compactedThickness, physicalThickness, type Stretch, stretchOf } from './layers/column.js';
export { type ExtrudeOptions, type ExtrudeReport, extrude, type Horizon } from './layers/extrude.js';
export { horizonThrough } from './layers/scattered.js';
export { type ShellOptions, type ShellReport, thicken } from './layers/shell.js';
export type { TSpline } from './tspline/spline.js';
export { type TSplineOptions, type TSplineReport, tsplineMap } from './tspline/tspline.js';
export { type VoronoiReport, voronoiGrid } from './voronoi/voronoi.js';
