import { expect, test } from 'vitest';
import { importFaults } from '../scripts/check-imports.js';

const faultsOf = (imports) =>
  importFaults(new Map(Object.entries(imports).map(([file, name]) => [file, `import type { A } from '${name}';`])));

test.each([
  ['src/mesh/a.ts', '../planar/b.js'],
  ['src/planar/a.ts', '../io/b.js'],
  ['src/io/a.ts', '../planar/b.js'],
  ['src/surface/a.ts', '../volume/b.js'],
  ['src/io/a.ts', 'node:fs'],
  ['src/node/a.ts', '../../cli/b.js'],
])('%s may not import %s', (file, name) => {
  expect(faultsOf({ [file]: name })).toEqual([expect.stringMatching(/must not import/)]);
});

test('imports that point down pass, and circles of files or of folders do not', () => {
  expect(faultsOf({ 'src/volume/a.ts': '../surface/b.js', 'src/surface/b.ts': '../mesh/c.js' })).toEqual([]);
  expect(faultsOf({ 'cli/a.ts': './b.js', 'cli/b.ts': './a.js' })).toEqual([
    'a circle: cli/a.ts → cli/b.ts → cli/a.ts',
  ]);
  expect(faultsOf({ 'src/flow/a.ts': '../loop/b.js', 'src/loop/c.ts': '../flow/d.js' })).toEqual([
    'a circle: flow → loop → flow',
  ]);
});
