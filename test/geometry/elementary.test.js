import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as elementary from '../../src/geometry/elementary.ts';
import { forAll } from '../support.js';

const functions = { ...elementary };
const unit = fc.noBias(fc.integer({ min: -(2 ** 30), max: 2 ** 30 })).map((i) => i / 2 ** 30);
const number = fc.tuple(unit, fc.constantFrom(1e-9, 0.3, 1, 1, 4, 30)).map(([share, scale]) => share * scale);

test.each(Object.keys(elementary))('%s agrees with Math', (name) => {
  const agree = (...values) => {
    const [own, known] = [functions[name](...values), Math[name](...values)];
    const roundings = name === 'pow' ? 8 + 2 * Math.abs(Math.log(Math.abs(known))) + Math.abs(values[1]) : 8;
    if (Number.isFinite(known) && known !== 0)
      expect(Math.abs(own / known - 1), `${values}`).toBeLessThan(roundings * Number.EPSILON);
    else expect(own + 0, `${values}`).toBe(known + 0);
  };
  forAll(fc.tuple(number, number), 2000, (values) => agree(...values));
  for (const x of [0, 1, -1, 2, 1000, 1e-200, 3e-310, Infinity, -Infinity, Number.NaN])
    for (const y of [0, 1, -2]) agree(x, y);
});

test('the library uses no function that differs between engines', () => {
  const names = Object.keys(elementary).join('|');
  // Squares and powers of two are exact everywhere.
  const pattern = new RegExp(`Math\\.(${names}|log2|log1p|expm1)\\b|Math\\[|(?<!\\b2) \\*\\* (?!2\\b(?!\\.))`);
  const files = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(
    files.filter((name) => pattern.test(readFileSync(`src/${name}`, 'utf8').replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ''))),
  ).toEqual([]);
});
