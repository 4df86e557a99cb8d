export { readFractureProperties, writeConnections, writeControlVolumes } from './flow-tables.js';
export { readGeoJsonDomain, readGeoJsonTraces } from './geojson.js';
export { readGmsh } from './gmsh-read.js';
export { writeGmsh } from './gmsh-write.js';
export { readMedit, writeMedit } from './medit.js';
export { readPoly } from './poly.js';
export { readTraceTable } from './trace-table.js';
export { readVtu } from './vtu-read.js';
export { writeVtu } from './vtu-write.js';
