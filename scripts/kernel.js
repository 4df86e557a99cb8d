// Compiles kernel/ to WebAssembly, and writes that as a module of bytes, which any bundler can take in.
import { mkdirSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let bytes;
const flags = '-O3 --runtime stub --importMemory --noExportMemory --noAssert --zeroFilledMemory --outFile kernel.wasm';
const { error } = await asc.main(['kernel/index.ts', ...flags.split(' ')], {
  stderr: process.stderr,
  writeFile: (_, contents) => {
    bytes = contents;
  },
});
if (error) throw error;
mkdirSync('dist', { recursive: true });
writeFileSync('dist/kernel.js', `export default new Uint8Array([${bytes}]);\n`);
