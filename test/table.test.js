import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeTable } from '../bench/table.js';
import { scratch } from './cli/run.js';

const TABLE = '<!-- t -->\nold\n<!-- /t -->\n';

function pageOf(text) {
  const page = scratch().path('page.md');
  writeFileSync(page, text);
  return page;
}

test.each([
  [['a'], 'has 2 columns'],
  [['a', 1, 2], 'has 2 columns'],
  [['|u|', 1], 'would shift'],
  [['a\\\\|b', 1], 'would shift'],
  [['a\nb', 1], 'would shift'],
])('the row %j is refused, and the page is left alone', (row, message) => {
  const page = pageOf(TABLE);
  expect(() => writeTable(page, 't', [['Case', 'Cells'], row])).toThrow(message);
  expect(readFileSync(page, 'utf8')).toBe(TABLE);
});

test.each(['', '<!-- t -->\n', TABLE + TABLE])('a table needs its markers once: %j', (text) => {
  expect(() => writeTable(pageOf(text), 't', [['Case']])).toThrow('markers');
});

test('an empty cell keeps its place, and a table from another machine says so', () => {
  const page = pageOf(`Measured on an abacus.\n\n${TABLE}`);
  const row = Object.assign(Array(3), { 0: 'a', 2: 0 });
  writeTable(page, 't', [['Case', 'Cells', 'Flux'], row]);
  const text = readFileSync(page, 'utf8');
  expect(text).toContain('| Case | Cells | Flux |\n| ---- | ----- | ---- |\n| a    |       | 0    |\n');
  expect(text).toContain(`Node ${process.versions.node}.\n<!-- /t -->`);
});
