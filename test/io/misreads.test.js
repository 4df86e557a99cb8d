import { expect, test } from 'vitest';
import { readMedit, readTraceTable, writeMedit } from '../../src/io/index.ts';
import { bytes } from '../support.js';

test.each([
  ['x,y,length,angle\n1,2,5,30', /single points/],
  ['id,x0,y0,x1,y1\n1,0,0,1,1\n2,1,0,2,2\nTotal,1,0,3,3', /line 4: "Total" marks a row of sums/],
])('%j is not taken for traces', (file, message) => expect(() => readTraceTable(bytes(file))).toThrow(message));

const MARKED = `MeshVersionFormatted 2 Dimension 2 Vertices 3 0 0 0 1 0 0 0 1 0 Edges 2 1 2 5 2 3 6
Triangles 1 1 2 3 0 Corners 2 1 3 RequiredVertices 1 2 RequiredEdges 1 2 End`;

test('Medit keeps corners and required elements', () => {
  const { vertexAttributes, lineAttributes } = readMedit(writeMedit(readMedit(bytes(MARKED))));
  expect([...vertexAttributes, ...lineAttributes].map(({ name, values }) => `${name} ${values}`)).toEqual([
    'corner 1,0,1',
    'required 0,1,0',
    'required 0,1',
  ]);
  expect(() => readMedit(bytes(MARKED.replace('2 End', '3 End')))).toThrow('RequiredEdges lists 3');
});
