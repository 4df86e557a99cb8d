// Bundles the viewer into the one script that every page holds.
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
