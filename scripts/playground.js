// Builds the playground into out/playground, a static site, and serves it on loopback. The port may be given.
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { context } from 'esbuild';

/** Resolves to the address, and a function that stops the server. */
export async function servePlayground(folder = 'out/playground', port = undefined) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const file of [
    'web/playground/index.html',
    'dist/web/viewer.js',
    'node_modules/occt-import-js/dist/occt-import-js.wasm',
  ])
    copyFileSync(file, `${folder}/${basename(file)}`);
  const builder = await context({
    entryPoints: ['web/playground/main.ts', 'web/playground/worker.ts'],
    outdir: folder,
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    loader: { '.css': 'text' },
    // The CAD kernel asks for these only when it finds itself in Node.
    external: ['fs', 'path', 'crypto'],
  });
  await builder.rebuild();
  const served = await builder.serve({ servedir: folder, host: '127.0.0.1', port });
  return { address: `http://127.0.0.1:${served.port}/`, stop: () => builder.dispose() };
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const { address } = await servePlayground(undefined, process.argv[2] && Number(process.argv[2]));
  console.log(`The playground is at ${address} and in out/playground. Ctrl-C stops it.`);
}
