import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { expect, test } from 'vitest';
import { scratch } from '../cli/run.js';

const part = (name) => JSON.stringify(resolve('dist/src', name, 'index.js'));
const EVERYTHING = ['', 'io', 'view'].map((name) => `export * as ${name || 'core'} from ${part(name)};`).join('\n');
const PLANAR = `import { triangulate } from ${part('')};
globalThis.cells = triangulate({ polygons: [[[[0, 0], [1, 0], [1, 1], [0, 1]]]] }, { size: 0.1 }).report.cells;`;

const BUNDLERS = {
  async esbuild(entry) {
    const { outputFiles, metafile } = await esbuild({
      entryPoints: [entry],
      bundle: true,
      format: 'iife',
      write: false,
      metafile: true,
      logLevel: 'silent',
    });
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
    return {
      code: outputFiles[0].text,
      modules: inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([name]) => name),
    };
  },
  async vite(entry) {
    const [{ output }] = await vite({
      configFile: false,
      logLevel: 'silent',
      build: { write: false, lib: { entry, name: 'bundle', formats: ['iife'] } },
    });
    return {
      code: output[0].code,
      modules: Object.keys(output[0].modules).filter((name) => output[0].modules[name].renderedLength > 0),
    };
  },
};

test.each(Object.keys(BUNDLERS))('%s bundles the library without Node, and the planar mesher alone', async (name) => {
  const { path } = scratch();
  const bundle = (text) => {
    writeFileSync(path('entry.js'), text);
    return BUNDLERS[name](path('entry.js'));
  };
  const whole = await bundle(EVERYTHING);
  expect(whole.modules.filter((module) => /browser-external|src\/node\/|occt/.test(module))).toEqual([]);
  expect(whole.modules.some((module) => module.endsWith('gmsh/read.js'))).toBe(true);
  const planar = await bundle(PLANAR);
  expect(
    planar.modules.filter((module) => /src\/(io|view|surface)\/|occt|three|fflate|saxes|papaparse/.test(module)),
  ).toEqual([]);
  const bare = { performance };
  runInNewContext(planar.code, bare);
  expect(bare.cells).toBeGreaterThan(200);
});
