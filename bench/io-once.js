// One timing for bench/io.js, in a process of its own: `bytes|read|write PATH SMALL SOURCE OPTIONS`. Prints seconds.
import { readFileSync } from 'node:fs';
import { loadMesh, saveMesh } from '../dist/src/node/index.js';

const [task, path, small, source, text] = process.argv.slice(2);
const options = JSON.parse(text);
// A mesh of two triangles loads the format's code, and leaves it cold.
await saveMesh(await loadMesh(small), small, options);
const data = task === 'write' ? await loadMesh(source) : undefined;
const start = performance.now();
await (task === 'bytes' ? readFileSync(path) : data ? saveMesh(data, path, options) : loadMesh(path));
console.log((performance.now() - start) / 1000);
