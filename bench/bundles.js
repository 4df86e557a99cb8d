// The gzipped size of each part of the library in a browser bundle.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { PERFORMANCE, writeTable } from './table.js';

const kilobytes = (bytes) => (gzipSync(bytes).length / 1000).toFixed(0);
const rows = [['Import', 'kB, gzipped']];
for (const [part, names] of [
  ['/planar', 'triangulate'],
  ['/fracture', 'meshFractures'],
  ['/adapt', 'adapt'],
  ['/surface', 'remesh'],
  ['/deform'],
  ['/levelset'],
  ['/io'],
  [''],
]) {
  const contents = `export ${names ? `{ ${names} }` : '*'} from 'meshwright${part}';`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  rows.push([`${names ? `\`${names}\`` : 'All'} from \`meshwright${part}\``, kilobytes(outputFiles[0].contents)]);
}
rows.push(['The viewer, with three.js', kilobytes(readFileSync('dist/web/viewer.js'))]);
rows.push(['The optional CAD kernel', kilobytes(readFileSync('node_modules/occt-import-js/dist/occt-import-js.wasm'))]);
writeTable(PERFORMANCE, 'bundles', rows);
