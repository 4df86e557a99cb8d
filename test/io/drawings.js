// One network in each format of traces.
import { bytes } from '../support.js';

export const NETWORK = [
  [
    [0.5, 1.25],
    [4, 3.5],
    [9.5, 4],
  ],
  [
    [1, 8.5],
    [7.25, 0.75],
  ],
  [
    [2.5, 9],
    [5, 6.5],
    [6, 6],
    [9, 9.25],
  ],
];

const rows = (row) => `${NETWORK.map(row).join('\n')}\n`;

export const dxf = (entities, blocks = []) =>
  [
    [0, 'SECTION', 2, 'BLOCKS'],
    ...blocks,
    [0, 'ENDSEC', 0, 'SECTION', 2, 'ENTITIES'],
    ...entities,
    [0, 'ENDSEC', 0, 'EOF'],
  ]
    .flat(3)
    .join('\r\n');

export const svg = (body) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10">\n${body}\n</svg>`;

function shapefile() {
  const records = NETWORK.map((line, i) => {
    const record = Buffer.alloc(56 + 16 * line.length);
    record.writeInt32BE(i + 1, 0);
    record.writeInt32BE(record.length / 2 - 4, 4);
    for (const [at, value] of [
      [8, 3],
      [44, 1],
      [48, line.length],
    ])
      record.writeInt32LE(value, at);
    for (const [k, value] of line.flat().entries()) record.writeDoubleLE(value, 56 + 8 * k);
    return record;
  });
  const file = Buffer.concat([Buffer.alloc(100), ...records]);
  file.writeInt32BE(9994, 0);
  file.writeInt32BE(file.length / 2, 24);
  file.writeInt32LE(3, 32);
  return file;
}

/** The table of the shapefile: an aperture and a name for each line. */
export function dbf() {
  const header = Buffer.alloc(97);
  header.set([3, 0, 1, 1, 3, 0, 0, 0, 97, 0, 13]);
  for (const [i, [name, type]] of [
    ['aperture', 'N'],
    ['set', 'C'],
  ].entries()) {
    header.write(name, 32 + 32 * i);
    header.write(type, 43 + 32 * i);
    header[48 + 32 * i] = 6;
  }
  header[96] = 13;
  return Buffer.concat([header, Buffer.from('  0.001Süd     0.002Süd     0.003Nord  ', 'latin1')]);
}

export const DRAWINGS = Object.entries({
  'rows.txt': rows((line) => line.flat().join('\t')),
  'padded.csv': rows((line) => [...line.flat(), 'NaN', 'NaN', 'NaN', 'NaN'].slice(0, 8).join()),
  'titled.csv': `id,x1,y1,x2,y2,x3,y3,x4,y4\n${rows((line, i) => [i + 1, ...line.flat()].join())}`,
  'points.csv': `#FID, PT_X, PT_Y\n${rows((line, i) => line.map((point) => [i + 1, ...point].join()).join('\n'))}`,
  'bare.dat': rows((line, i) => line.map((point) => [i + 1, ...point].join(' ')).join('\n')),
  'quoted.csv': `WKT,id\n${rows((line, i) => `"LINESTRING Z (${line.map((point) => `${point.join(' ')} 7`)})",${i + 1}`)}`,
  'a.wkt': rows((line) => `MULTILINESTRING((${line.map((point) => point.join(' ')).join(', ')}))`),
  'a.geojson': JSON.stringify(
    {
      type: 'FeatureCollection',
      features: NETWORK.map((coordinates) => ({ type: 'Feature', geometry: { type: 'LineString', coordinates } })),
    },
    null,
    1,
  ),
  'a.svg': svg(
    `<g transform="translate(0 10) scale(2,-2)">${rows((line) => `<path d="M${line.flat().map((x) => x / 2)}"/>`)}</g>`,
  ),
  'a.DXF': dxf(NETWORK.map((line) => [0, 'LWPOLYLINE', 90, line.length, line.map(([x, y]) => [10, x, 20, y])])),
  'a.shp': shapefile(),
}).map(([name, content]) => [name, typeof content === 'string' ? bytes(content) : content]);
