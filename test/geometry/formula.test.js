import { expect, test } from 'vitest';
import { parseFormula } from '../../src/index.ts';

test.each([
  ['-x^2', -9],
  ['(-x)^2', 9],
  ['2^-x^2', 2 ** -9],
  ['2^3^2', 512],
  ['1 + x * (y - 1)^2 / 9', 4],
  ['max(x, y, 1) + cos (pi) + 1e-1', 3.1],
])('%s', (text, value) => expect(parseFormula(text)(3, 4)).toBeCloseTo(value, 12));

test.each([
  ['1 + * 2', /character 5/],
  ['x y', /one expression/],
  ['w + 1', /unknown name "w"/],
  ['constructor(1)', /unknown function/],
  ['sin(x, y)', /one argument/],
])('refuses %s', (text, message) => expect(() => parseFormula(text)).toThrow(message));
