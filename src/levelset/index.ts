export type { CellLists } from '../mesh/cell-lists.js';
export type { Chain } from './cut/chains.js';
export { type CutOptions, cut } from './cut/cut.js';
export { cutPolygons } from './cut/cut-polygons.js';
export { materialFractions } from './cut/fractions.js';
export type { Cut, CutReport, Pieces } from './cut/pieces.js';
export { type PolygonMesh, polygonFaces } from './cut/polygons.js';
export { type Quadrature, type QuadratureOptions, quadrature } from './cut/quadrature.js';
export { type Distance, type DistanceOptions, signedDistance } from './distance.js';
export { adaptToInterface, type InterfaceAdaptOptions, type InterfaceAdaptReport } from './fit/adapt-to-interface.js';
export { type AlignFigures, type AlignOptions, align } from './fit/align.js';
export { type Bisection, type BisectOptions, bisect, type Overlaps } from './fit/bisect.js';
export { type ConformOptions, conform } from './fit/conform.js';
export type { FitOptions, FitReport, Fitted } from './fit/fitted.js';
export { cartesianGrid, type GridOptions } from './grid.js';
export type { LabelOptions, Labels, SideFigures } from './labels.js';
export type { InterfaceOptions, PlaneFunction, SpaceFunction } from './level-set.js';
export { type DualOptions, type DualReport, dual } from './track/dual.js';
export type { VelocityOptions } from './track/dual-flow.js';
export type { VertexFlowOptions } from './track/streamlines.js';
export { type TrackOptions, type TrackReport, track } from './track/track.js';
export {
  type Particles,
  type TrackedLevelSet,
  type TrackLevelSetOptions,
  type TrackLevelSetReport,
  trackLevelSet,
} from './track/track-level-set.js';
export type { FittedVolume } from './volume/conform.js';
export type { VolumeFigures } from './volume/contour.js';
export type { VolumeCut } from './volume/split.js';
