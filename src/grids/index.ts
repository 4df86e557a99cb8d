export { type CurveCellsOptions, type CurveReport, curve } from './curved/curve.js';
export { type SubdivideOptions, type SubdivideReport, subdivideLayers } from './curved/layers.js';
export { Basin, type BasinOptions, type BasinReport } from './layers/basin.js';
export { compactedThickness, physicalThickness, type Stretch, stretchOf } from './layers/column.js';
export { type ExtrudeOptions, type ExtrudeReport, extrude, type Horizon } from './layers/extrude.js';
export { horizonThrough } from './layers/scattered.js';
export { type ShellOptions, type ShellReport, thicken } from './layers/shell.js';
export { type VoronoiReport, voronoiGrid } from './voronoi/voronoi.js';
