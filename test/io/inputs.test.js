import { expect, test } from 'vitest';
import { readGeoJsonDomain, readGeoJsonTraces, readPoly, readTraceTable } from '../../src/io/index.ts';
import { bytes } from '../support.js';

test.each([
  ['bare rows', bytes('0.5 1 2 3\n')],
  ['ids', bytes('7,0.5,1,2,3')],
  ['columns in any order', bytes('Y1,X1,FID,y0,x0\r\n3,2,7,1,0.5\r\n')],
  ['a title, semicolons and decimal commas', bytes('Site 4, north\n\nSTART_X;START_Y;END_X;END_Y\n0,5;1;2;3\n;;;\n')],
  ['a commented header, tabs and CR', bytes('# x1\tx2\ty1\ty2\r5D-1\t2\t1\t3\r')],
  ['UTF-16', Buffer.from('\ufeff0.5,1,2,3', 'utf16le')],
])('a table with %s', (_, file) =>
  expect(readTraceTable(file).map(({ points }) => points)).toEqual([
    [
      [0.5, 1],
      [2, 3],
    ],
  ]),
);

test('other columns are attributes', () => {
  const [trace] = readTraceTable(Buffer.from('id,x0,y0,x1,y1,aperture,set\nA,0,0,1,1,1e-3,"Süd, 2"', 'latin1'));
  expect(trace).toMatchObject({ id: 'A', attributes: { aperture: 0.001, set: 'Süd, 2' } });
});

test.each([
  ['0 0 1 1\n0 NaN 1 1', /line 2: column 2/],
  ['0 0 1 1\n0 0 1 1 2', /line 2: found 5 columns/],
  ['0.5 0 1 1 0.001', /could mean several things/],
  [' \n', /empty/],
])('refuses the table %j', (file, message) => expect(() => readTraceTable(bytes(file))).toThrow(message));

test('GeoJSON gives lines with properties, and refuses an open ring', () => {
  const geometry = {
    type: 'MultiLineString',
    coordinates: [
      [
        [0, 0, 9],
        [1, 1, 9],
      ],
      [
        [2, 2],
        [3, 3],
      ],
    ],
  };
  const traces = readGeoJsonTraces(
    bytes(JSON.stringify({ type: 'Feature', properties: { ID: 4, set: 'a', none: null }, geometry })),
  );
  expect(traces).toEqual(
    [0, 2].map((x) => ({
      id: 4,
      attributes: { set: 'a' },
      points: [
        [x, x],
        [x + 1, x + 1],
      ],
    })),
  );
  expect(() => readGeoJsonDomain(bytes('{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1]]]}'))).toThrow(
    /outline is open/,
  );
});

test('a .poly file may count from 0, and has markers, holes and regions', () => {
  const file = '# plate\n3 2 0 0\n0 0 0\n1 4 0\n2 0 4 # top\n1 1\n0 2 0 7\n1\n0 1 1\n1\n0 2 1 5 0.1\n';
  expect(readPoly(bytes(file))).toEqual({
    points: [
      [0, 0],
      [4, 0],
      [0, 4],
    ],
    segments: [[2, 0, 7]],
    holes: [[1, 1]],
    regions: [{ at: [2, 1], id: 5, maxArea: 0.1 }],
  });
  expect(() => readPoly(bytes(file.replace('0 2 0 7', '0 2 3 7')))).toThrow('line 7: there is no vertex 3');
});
