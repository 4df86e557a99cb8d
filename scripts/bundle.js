// Makes the bundles of the build, after tsc.
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { Script } from 'node:vm';
import { build } from 'esbuild';

await build({
  entryPoints: ['web/viewer/main.ts'],
  outfile: 'dist/web/viewer.js',
  bundle: true,
  minify: true,
  format: 'iife',
  loader: { '.css': 'text' },
  banner: { js: '/*! The Meshwright viewer, with three.js. Both are under the MIT licence. */' },
});

writeFileSync(
  'dist/web/viewer-text.js',
  `export default ${JSON.stringify(readFileSync('dist/web/viewer.js', 'utf8'))};`,
);

/** Each module finds workers and the viewer from where tsc has put it. */
const ownAddresses = {
  name: 'own addresses',
  setup: ({ onLoad }) =>
    onLoad({ filter: /dist[\\/](src|cli)[\\/].*\.js$/ }, ({ path }) => {
      const address = `new URL(${JSON.stringify(relative('dist/cli', path))}, require('node:url').pathToFileURL(__filename))`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', address) };
    }),
};

// A thread would take longer to load its modules one by one than to do its first task.
const worker = 'dist/src/node/pool-worker.js';
await build({
  entryPoints: [worker],
  outfile: worker,
  allowOverwrite: true,
  bundle: true,
  platform: 'node',
  format: 'esm',
});

// The command as one function, for cli/start.cts. Packages that few jobs need stay outside.
const bundle = resolve('dist/cli/bundle.js');
await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: bundle,
  bundle: true,
  minifyWhitespace: true,
  platform: 'node',
  supported: { 'dynamic-import': false },
  external: ['occt-import-js', 'replicad-opencascadejs', 'shapefile', 'saxes', 'fflate', 'sql.js', 'proj4'],
  banner: { js: '((require, __filename) => {' },
  footer: { js: '})' },
  plugins: [ownAddresses],
});

// Plain ASCII is read and held at one byte a character.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

// V8 compiles a function when it is first called, so some small jobs are run before the bytecode is taken.
const script = new Script(readFileSync(bundle, 'utf8'), { filename: bundle });
for (const line of [
  'fracture meshes/network.csv --size 10 -o dist/warm/a.vtu',
  'triangulate meshes/plate.poly --min-angle 25 -o dist/warm/a.msh',
  'adapt meshes/square.mesh --metric meshes/metric.sol -o dist/warm/a.mesh',
  'mmg3d meshes/cube.mesh -hsiz 0.3 -out dist/warm/b.mesh',
  'check dist/warm/a.msh',
]) {
  process.argv = [process.execPath, bundle, ...line.split(' '), '--quiet'];
  script.runInThisContext()(createRequire(bundle), bundle);
  // The job has ended when the event loop runs dry, which it does only if it was given something to do.
  setImmediate(() => {});
  await once(process, 'beforeExit');
}
rmSync('dist/warm', { recursive: true });
writeFileSync('dist/cli/bundle.bytecode', script.createCachedData());
