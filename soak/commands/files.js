// The input files of commands, from recipes in plain JSON.
import { writeFileSync } from 'node:fs';
import { meshData, parseFormula, repairSurface, tetrahedralize, toData } from '../../dist/src/index.js';
import { writeSol } from '../../dist/src/io/index.js';
import { saveMesh } from '../../dist/src/node/index.js';
import { rowsOf } from '../invariants.js';
import { buildMesh } from '../plane.js';
import { DIRT, drawFrame, partsOf, soupOf } from '../space.js';

export const placedIn = ([x0, y0, scale], point) => point.map((x, k) => [x0, y0, 0][k] + scale * x);

/** A formula on the unit square or cube as one in placed coordinates. */
export const local = ([x0, y0, scale], text) =>
  text.replace(/\b[xyz]\b/g, (axis) => `((${axis}-(${{ x: x0, y: y0, z: 0 }[axis]}))/${scale})`);

/** The same for a formula that gives a length or a speed. */
export const localLength = (place, text) => `${place[2]}*(${local(place, text)})`;

export const tableOf = (rows) => `${rows.join('\n')}\n`;

const CORNERS = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]);

/** The recipe of tetrahedra in the unit cube: on a lattice, on random points, or on points that nearly lie in a plane. */
export const drawCube = (r) =>
  r.pick(
    { lattice: r.some(3, 3, () => r.whole(1, 4)) },
    { lattice: [3, 3, 3], regions: true },
    { points: r.some(0, 60, () => r.some(3, 3, () => r.round(0.02, 0.98))) },
    { points: r.some(0, 60, () => r.some(3, 3, () => r.whole(0, 5) / 5)) },
    { points: r.some(3, 20, () => [r.round(0.1, 0.9), r.round(0.1, 0.9), 0.5 + r.round(-1, 1) * 1e-4]) },
  );

function cubeOf(place, { lattice, points, regions }) {
  const [nx, ny, nz] = (lattice ?? []).map((cells) => cells + 1);
  const onLattice = (_, v) => [v % nx, Math.floor(v / nx) % ny, Math.floor(v / nx / ny)].map((i, k) => i / lattice[k]);
  const all = lattice ? Array.from({ length: nx * ny * nz }, onLattice) : [...CORNERS, ...points];
  // Points in a wall stay exactly in it, and cells of the unit cube are too thick to be turned by rounding.
  const { coords, volume } = tetrahedralize(all.map((point) => point.map((x) => Math.round(x * 6e7)))).mesh;
  const unit = rowsOf(coords, 3).map((point) => point.map((x) => x / 6e7));
  const regionOf = (cell) => 1 + +(regions && cell.every((v) => unit[v][0] < 0.34));
  return meshData({
    coords: unit.flatMap((point) => placedIn(place, point)),
    volume: { tetrahedra: volume.tetrahedra, regions: rowsOf(volume.tetrahedra, 4).map((cell) => regionOf(cell) || 1) },
  });
}

export const drawSoup = (r, shapes, { dirty = true } = {}) => ({
  shape: r.pick(...shapes),
  columns: r.whole(6, 14),
  rows: r.whole(5, 9),
  frame: drawFrame(r),
  dirt: dirty ? [...new Set(r.some(0, 1, () => r.pick(...Object.keys(DIRT))))] : undefined,
});

function surfaceOf({ shape, columns, rows, frame, dirt }) {
  const soup = (dirt ?? []).reduce((spoilt, name) => DIRT[name](spoilt), soupOf(shape, columns, rows));
  const data = meshData(partsOf(frame, soup));
  return dirt ? data : toData(repairSurface(data).mesh);
}

/** A field is a formula for each component. */
function fieldAt({ coords, dimension }, name, texts) {
  const formulas = texts.map((text) => parseFormula(text));
  const values = rowsOf(coords, dimension).flatMap(([x, y, z = 0]) => formulas.map((at) => at(x, y, z, 0)));
  return { name, components: texts.length, values: Float64Array.from(values) };
}

/** A recipe is a text, or a `plane`, `cube` or `soup` with `fields`, which go into a .sol beside a .mesh. */
export async function writeInput(name, recipe) {
  if (typeof recipe === 'string') return writeFileSync(name, recipe);
  const { place, plane, cube, soup, fields = {} } = recipe;
  const data = soup ? surfaceOf(soup) : cube ? cubeOf(place, cube) : toData(buildMesh(place, plane));
  const vertexAttributes = Object.entries(fields).map(([field, texts]) => fieldAt(data, field, [texts].flat()));
  if (!name.endsWith('.mesh')) return saveMesh({ ...data, vertexAttributes }, name);
  await saveMesh({ ...data, vertexAttributes: [] }, name);
  if (vertexAttributes.length > 0)
    writeFileSync(name.replace(/mesh$/, 'sol'), writeSol({ vertexAttributes }, data.dimension));
}

/** The text of a .poly file with these rings, of which all but the first are holes round (0.5, 0.5), and lines. */
export function polyOf(place, rings, lines = []) {
  const chains = [...rings.map((ring) => [...ring, ring[0]]), ...lines];
  const points = [...new Set(chains.flat())];
  const segments = chains.flatMap((chain, tag) =>
    chain.slice(1).map((point, i) => `${points.indexOf(chain[i]) + 1} ${points.indexOf(point) + 1} ${tag + 1}`),
  );
  const numbered = (rows) => rows.map((row, i) => `${i + 1} ${row}`);
  return tableOf([
    `${points.length} 2 0 0`,
    ...numbered(points.map((point) => placedIn(place, point).join(' '))),
    `${segments.length} 1`,
    ...numbered(segments),
    rings.length - 1,
    ...numbered(rings.slice(1).map(() => placedIn(place, [0.5, 0.5]).join(' '))),
  ]);
}

/** The text of TetGen's .poly file with these boxes. */
export function complexOf(place, boxes) {
  const corners = boxes.flatMap((box) => CORNERS.map((corner) => corner.map((high, k) => box[k + 3 * high])));
  const facets = boxes.flatMap((_, b) =>
    ['0231', '4576', '0154', '2673', '0462', '1375'].map(
      (side) => `1 0 ${b + 1}\n4 ${[...side].map((digit) => 8 * b + Number(digit) + 1).join(' ')}`,
    ),
  );
  return tableOf([
    `${corners.length} 3 0 0`,
    ...corners.map((corner, i) => `${i + 1} ${placedIn(place, corner).join(' ')}`),
    `${facets.length} 1`,
    ...facets,
    0,
    0,
  ]);
}

export const tracesOf = (place, lines) =>
  tableOf(['id,x,y', ...lines.flatMap((line, id) => line.map((point) => `${id},${placedIn(place, point)}`))]);
