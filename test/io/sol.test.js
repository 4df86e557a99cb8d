import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSol, writeSol } from '../../src/io/medit/sol.ts';
import { bytes, shared, testWithData } from '../support.js';

const field = (name, components, ...values) => ({ name, components, values: Float64Array.from(values) });
const sol = (body) => bytes(`MeshVersionFormatted 2\nDimension 2\nSolAtVertices\n${body}\nEnd\n`);

test('fields at vertices and triangles come back exactly', () => {
  const solution = {
    vertexAttributes: [field('u_1', 1, 1 / 3, 1e-300), field('u_2', 2, 1, 2, 3, 4), field('u_3', 3, 1, 2, 3, 4, 5, 6)],
    cellAttributes: [field('u_4', 1, Math.PI)],
  };
  expect(new TextDecoder().decode(writeSol(solution))).toMatch('2\n3 1 2 3\n\n0.3333333333333333 1 2 1 2 3\n');
  expect(readSol(writeSol(solution), 'u')).toEqual(solution);
});

test('a field of no Medit type goes as scalars', () => {
  expect(
    readSol(writeSol({ cellAttributes: [field('u', 4, 1, 2, 3, 4)] })).cellAttributes.map(({ values }) => values[0]),
  ).toEqual([1, 2, 3, 4]);
});

test.each([
  ['2\n1 1\n1\nNaN', 'line 7: vertex 2 has "NaN"'],
  ['3\n1 1\n1\n2', 'the values end at vertex 3 of 3'],
  ['1\n1 1\n1\n2', 'line 7: there are more values'],
  ['1\n1 9\n1', 'type must be 1, 2, 3 or 4'],
  ['0\n0', 'there is no field'],
])('%j is refused', (body, message) => expect(() => readSol(sol(body))).toThrow(message));

testWithData("Mmg's example of nine fields is read", () => {
  const { vertexAttributes } = readSol(readFileSync(shared('formats/medit/naca-multiSols.sol')));
  expect(vertexAttributes.map(({ components }) => components)).toEqual([1, 2, 1, 1, 1, 1, 1, 1, 3]);
  expect([...vertexAttributes[8].values.subarray(3 * 15101)]).toEqual([2, 0, 10]);
});
