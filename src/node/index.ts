export { loadCad } from './cad.js';
export { type ConvertOptions, type ConvertReport, convert } from './convert.js';
export { type EnsembleOptions, meshEnsemble, type Outcome } from './ensemble/ensemble.js';
export { exportFor, type Simulator } from './export.js';
export { loadCellFields, loadFields } from './fields.js';
export { loadComplex, loadDomain, loadMesh, loadPolygons, loadTraces, type SaveOptions, saveMesh } from './formats.js';
export { type LoadedMap, loadFractureMap, loadMap, type MapFiles } from './map.js';
export { loadNetwork, loadWellPaths } from './network.js';
export { threadPool } from './pool.js';
