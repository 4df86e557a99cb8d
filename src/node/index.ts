export { loadDomain, loadMesh, loadTraces, loadWith } from './load.js';
export { loadOutline } from './outline.js';
export { checkOutputs, type Output, saveAll, saveMesh } from './save.js';
