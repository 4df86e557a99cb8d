import { expect, test } from 'vitest';
import { readNetwork } from '../../src/io/index.ts';
import { networkDimension } from '../../src/io/networks/read.ts';
import { readWellPaths } from '../../src/io/networks/table.ts';
import { cross, minus } from '../volume/cubes.js';

const bytes = (text) => new TextEncoder().encode(text);
const read = (name, text, options) => readNetwork(name, bytes(text), options);
const SQUARE = [
  [0, 0, 0.5],
  [1, 0, 0.5],
  [1, 1, 0.5],
  [0, 1, 0.5],
];
const BRACES = SQUARE.map((point) => `{${point.join(', ')}}`).join(' ');
const NODES = SQUARE.map((point, i) => `${i + 1} ${point.join(' ')}`).join('\n');
const FAB = `BEGIN FORMAT\nFormat = Ascii\nScale = 100\nEND FORMAT\nBEGIN PROPERTIES\nProp1 = (Real*4) "Aperture"\nEND PROPERTIES\n`;

test.each([
  ['a.csv', `0,0,0,1,1,1\n${SQUARE}\n`],
  ['a.csv', `# x1,y1,z1,x2,y2,z2,...\n${SQUARE}\n`],
  ['a.csv', `${SQUARE.flat().join(';').replaceAll('.', ',')}\r\n`],
  ['a.csv', `id,x0,y0,z0,x1,y1,z1,x2,y2,z2,x3,y3,z3\n1,${SQUARE}\n`],
  ['polygons.dat', `nPolygons: 1\n4 ${BRACES}\n`],
  ['a.dat', `/* {x} */\nnRectangles: 1\n// {x1,y1,z1}\nCoordinates:\n${BRACES}`],
  ['a.fab', `${FAB}BEGIN FRACTURE\n1 4 1 1e-4\n${NODES}\n0 0 0 1\nEND FRACTURE\n`],
  ['a.fab', `${FAB}BEGIN TESSFRACTURE\n1 4 2 1\n${NODES}\n1 1 2 3 0 1e-4\n2 1 3 4 0 1e-4\nEND TESSFRACTURE\n`],
  [
    'a.ts',
    `GOCAD TSurf 1\nZPOSITIVE Depth\nTFACE\n${NODES.replace(/^/gm, 'VRTX ').replaceAll('0.5', '-0.5')}\nATOM 5 1\nTRGL 1 2 3\nTRGL 5 3 4\nEND\n`,
  ],
  ['a.obj', `${SQUARE.map((point) => `v ${point.join(' ')}`).join('\n')}\nf 1 2 3\nf 1 3 4\n`],
])('%s holds the square: %j', async (name, text) => {
  expect(networkDimension(name, bytes(text))).toBe(3);
  const { fractures } = await read(name, text);
  expect(fractures).toMatchObject([{ corners: SQUARE }]);
  if (name === 'a.fab') expect(fractures[0].attributes).toEqual({ set: 1, Aperture: 1e-4 });
});

test.each([
  ['x,y,z,radius,minor_radius,dip,dip_direction,aperture', '5,6,7,2,1,60,90,0.01'],
  ['X (m),Y (m),Z (m),r1,r2,strike,dip,aperture', '5,6,7,2,1,0,60,0.01'],
  ['cx,cy,cz,major_axis,minor_axis,nx,ny,nz,aperture', `5,6,7,2,1,${Math.sqrt(3)},0,1,0.01`],
  [
    'x,y,z,major_axis,minor_axis,major_axis_angle,strike_angle,dip_angle,aperture',
    `5,6,7,2,1,${Math.PI / 2},${Math.PI / 2},${Math.PI / 3},0.01`,
  ],
])('an ellipse by %s dips 60° to the east, and has its area', async (header, row) => {
  const [{ corners, attributes }] = (await read('a.csv', `${header}\n${row}\n`)).fractures;
  const arms = corners.map((corner) => minus(corner, [5, 6, 7]));
  const area = arms
    .map((arm, i) => cross(arm, arms[(i + 1) % arms.length]))
    .reduce((p, q) => p.map((x, k) => x + q[k] / 2), [0, 0, 0]);
  expect(area).toEqual([Math.sqrt(3) * Math.PI, 0, Math.PI].map((x) => expect.closeTo(x, 9)));
  expect(Math.abs(arms[0][1])).toBeCloseTo(2, 1);
  expect(attributes).toEqual({ aperture: 0.01 });
});

test('traces stay in the plane, and triangles without a box are a doubt', () => {
  const dimensionOf = (text) => networkDimension('a.csv', bytes(text));
  expect(
    [
      '1,0,0,1,1\n2,3,1,0,4\n',
      '0,0,1,2,3,3\n1,0,2,5,7,1\n',
      'id,x,y,z\n1,0,0,5\n1,2,2,5\n',
      '0,0,1,3,2,1,5,7,6,2,9,4\n',
    ].map(dimensionOf),
  ).toEqual([2, 2, 2, 2]);
  expect(dimensionOf('0,0,0,1,0,0,0,1,0.5\n')).toBe('doubt');
});

test.each([
  ['a.csv', `0,0,0,1,1,1\n${SQUARE}\n0,0,0,1,0,0,1,1,0.3,0,1,0\n`, /line 3.*not flat/],
  ['a.csv', `0,0,0,1,1,1\n${SQUARE}\n\n0,0,0,1,1,0,1,0,0,0,1,0\n`, /line 4.*crosses itself/],
  ['a.csv', `0,0,0,1,1,1\n${SQUARE}\n0,0,0,1,1,0\n`, /line 3.*needs three/],
  ['a.csv', `0,0,0,1,1,1\n${SQUARE},7\n`, /line 2.*13 numbers/],
  ['a.csv', '0,0,0,2,1,0,0.5,0.7,16\n', /triangles or PorePy's ellipses/],
  ['a.csv', 'x,y,z,radius\n0,0,0,1\n', /line 2.*dip/],
  ['a.dat', `nPolygons: 2\n4 ${BRACES}\n`, /ends within polygon 2/],
  ['a.fab', `${FAB}BEGIN FRACTURE\n1 4 1\n${NODES}\n`, /ends within/],
  ['a.ts', 'GOCAD TSurf 1\nVRTX 1 0 0 0\nTRGL 1 2 3\nEND', /line 3.*no vertex 2/],
])('%s is refused: %j', async (name, text, message) => {
  await expect(read(name, text)).rejects.toThrow(message);
});

test('wells come as named points or as rows', () => {
  const points = [
    [0, 0, 1],
    [0, 1, 2],
  ];
  expect(readWellPaths(bytes('well,x,y,z\nP 1,0,0,1\nP 1,0,1,2\n'))).toEqual([{ name: 'P 1', points }]);
  expect(readWellPaths(bytes('0 0 1 0 1 2\n'))).toEqual([{ points }]);
});

test("dfnWorks's rectangles by parameters are turned clockwise, and then tilted", async () => {
  const text =
    'nUserRect: 1\nRadii:\n2\nAspect_Ratio:\n0.5\nAngleOption:\n1\nBeta:\n90\nTranslation:\n{5,0,0}\nNormal:\n{3,0,0}\n';

  const wanted = [5, -2, -1, 5, 2, -1, 5, 2, 1, 5, -2, 1];
  expect((await read('rects.dat', text)).fractures[0].corners.flat()).toEqual(wanted.map((x) => expect.closeTo(x, 12)));
  await expect(read('rects.dat', text.replace('{5,0,0}', '{5,0}'))).rejects.toThrow(
    'line 10: Translation has 2 numbers, not 3',
  );
});
