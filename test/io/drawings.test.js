import { expect, test } from 'vitest';
import { triangulate } from '../../src/index.ts';
import { readDomain, readTraces } from '../../src/io/index.ts';
import { bytes } from '../support.js';
import { DRAWINGS, dbf, dxf, NETWORK, svg } from './drawings.js';

const traces = (name, text, options) => readTraces(name, bytes(text), options);
const areaOf = async (name, text) => triangulate(await readDomain(name, bytes(text))).report.area;
/** The area of a circle of 64 pieces. */
const DISC = 32 * Math.sin(Math.PI / 32);

test.each(DRAWINGS)('%s gives the same network', async (name, file) => {
  expect((await readTraces(name, file)).map(({ id, points }) => [id, points])).toEqual(
    NETWORK.map((line, i) => [i + 1, line]),
  );
});

test('a shapefile has the attributes of its table', async () => {
  const found = await readTraces(...DRAWINGS.at(-1), {
    beside: (extension) => (extension === '.dbf' ? dbf() : undefined),
  });
  expect(found[1].attributes).toEqual({ aperture: 0.002, set: 'Süd' });
});

test.each([
  [
    '0 0 10 10 0.001\n5 0 0 10 0.002',
    'x0,y0,x1,y1,aperture',
    [
      [0, 0],
      [10, 10],
    ],
  ],
  [
    '0 0 5 1 1 5\n2 0 5 3 1 5',
    'x0,y0,-,x1,y1,-',
    [
      [0, 0],
      [1, 1],
    ],
  ],
  [
    '1 0.5 0 9\n1 1 1 9\n2 3 3 9\n2 4 4 9',
    'id,x,y,-',
    [
      [0.5, 0],
      [1, 1],
    ],
  ],
  [
    'a,b,c,d\n0,1,2,3',
    'x0,x1,y0,y1',
    [
      [0, 2],
      [1, 3],
    ],
  ],
])('%j needs --columns', async (table, columns, points) => {
  await expect(traces('a.txt', table)).rejects.toThrow(/line 1: .*--columns/);
  expect((await traces('a.txt', table, { columns: columns.split(',') }))[0].points).toEqual(points);
});

test.each([
  ['24.941 60.172 24.953 60.181', 1],
  ['0.123 0.456 0.789 0.912', 0],
  ['466000.25 6691582.1 466001.7 6691583.8', 0],
])('%s gets %i warnings of degrees', async (table, count) => {
  const warnings = [];
  await traces('a.txt', table, { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('degrees')));
});

test('SVG curves keep within a thousandth of their size, and hidden shapes are left out', async () => {
  const body =
    '<defs><line x2="1"/></defs><g style="display:none"><line x2="1"/></g><path data-aperture="1e-3" d="M0 10q1-2 2 0t2 0"/>';
  const [{ points, attributes }, ...others] = await traces('a.svg', svg(body));
  expect([attributes, others, points.at(-1)]).toEqual([{ aperture: 0.001 }, [], [4, 0]]);
  const height = (x) => (x < 2 ? x * (2 - x) : (x - 2) * (x - 4));
  for (const [i, [x, y]] of points.slice(1).entries())
    expect(Math.abs((y + points[i][1]) / 2 - height((x + points[i][0]) / 2))).toBeLessThan(0.0045);
});

const line = (x0, y0, x1, y1) => [0, 'LINE', 10, x0, 20, y0, 11, x1, 21, y1];

test.each([
  [
    'a.svg',
    svg('<rect width="8" height="6"/><circle cx="3" cy="3" r="2"/><polygon points="3,3 4,3 4,4"/>'),
    48 - 4 * DISC + 0.5,
  ],
  ['a.svg', svg('<path transform="rotate(30 1 1) skewX(20)" d="M2 0A2 2 0 1 0 0 2L0 0z"/>'), 3 * DISC],
  ['a.svg', svg('<path d="m2 0a2 2 0 01-2 2V0z"/>'), DISC],
  ['a.svg', svg('<rect width="8" height="6" rx="1"/>'), 44 + DISC],
  [
    'a.dxf',
    dxf([line(0, 0, 4, 0), line(0, 2, 4, 2), [0, 'ARC', 10, 4, 20, 1, 40, 1, 50, 270, 51, 90], line(0, 2, 0, 0)]),
    8 + DISC / 2,
  ],
  [
    'a.dxf',
    dxf([[0, 'LWPOLYLINE', 70, 1, 10, 0, 20, 0, 10, 4, 20, 0, 42, -1, 10, 4, 20, 2, 10, 0, 20, 2]]),
    8 - DISC / 2,
  ],
  [
    'a.dxf',
    dxf([
      [0, 'POLYLINE', 70, 1],
      [
        [0, 0],
        [2, 0],
        [0, 3],
      ].map(([x, y]) => [0, 'VERTEX', 10, x, 20, y]),
      [0, 'SEQEND'],
    ]),
    3,
  ],
  [
    'a.dxf',
    dxf(
      [[0, 'INSERT', 2, 'B', 10, 5, 20, 5, 41, 3, 50, 20]],
      [
        [0, 'BLOCK', 2, 'B', 10, 0, 20, 0],
        [0, 'CIRCLE', 10, 0, 20, 0, 40, 1],
        [0, 'ENDBLK'],
      ],
    ),
    3 * DISC,
  ],
  [
    'a.dxf',
    dxf([
      line(0, 1, 0, 0),
      line(0, 0, 1, 0),
      [
        0,
        'SPLINE',
        71,
        2,
        [0, 0, 0, 1, 1, 1].map((knot) => [40, knot]),
        41,
        1,
        41,
        Math.SQRT1_2,
        41,
        1,
        10,
        1,
        20,
        0,
        10,
        1,
        20,
        1,
        10,
        0,
        20,
        1,
      ],
    ]),
    DISC / 4,
  ],
  ['a.csv', 'name;geometry\nlake;POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 1))', 15.5],
  ['a.txt', '0 0\n3 0\n3 2\n0 2', 6],
  ['a.csv', 'x0,y0,x1,y1\n0,0,3,0\n0,2,3,0\n0,2,0,0', 3],
])('a domain in %s: %#', async (name, text, area) => expect(await areaOf(name, text)).toBeCloseTo(area, 4));

test('an outline with a gap is not taken for its hole', async () => {
  await expect(
    areaOf('a.svg', svg('<polyline points="0,0 9,0 9,9 0,9 0,1"/><circle cx="3" cy="3" r="1"/>')),
  ).rejects.toThrow('outline is open');
});

test('a DXF arc seen from behind is mirrored', async () => {
  const [{ points }] = await traces('a.dxf', dxf([[0, 'ARC', 10, 4, 20, 1, 40, 1, 50, 0, 51, 90, 230, -1]]));
  expect([points[0], points.at(-1)]).toEqual([
    [-5, 1],
    [-4, 2],
  ]);
});
