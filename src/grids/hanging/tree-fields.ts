// A mesh holds the place of each cell in its root as cell fields, so that a later call can coarsen it.
import { InputError } from '../../errors.js';
import { orientAt } from '../../geometry/predicates.js';
import { pointText } from '../../geometry/space.js';
import { addTo, placesWithout } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import { flattened, type MeshData } from '../../mesh/data.js';
import { TREE_FIELDS } from '../../mesh/hanging.js';
import { asData, diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { upright } from '../../mesh/orient.js';
import { Forest } from './forest.js';
import { Grid, isRootCorner, Spans } from './grid.js';
import { PointTable, RING_ORDER, Roots, UNIT } from './roots.js';

/** A mesh, and the same as a forest. */
export interface GridMesh {
  data: MeshData;
  grid: Grid;
}

export const cellFieldsOf = (data: MeshData) => data.volume?.attributes ?? data.cellAttributes;

/** None for a grid that is not refined. */
export function treeFields({ forest, leaves, dimension }: Grid): Attribute[] {
  return TREE_FIELDS.slice(0, leaves.length > forest.roots.count ? dimension + 1 : 0).map((name, k) => {
    const values = new Float64Array(leaves.length);
    for (let cell = 0; cell < leaves.length; cell++) {
      const leaf = leaves[cell];
      values[cell] = k === 0 ? forest.rootOf(leaf) : (UNIT + forest.low(leaf, k - 1)) / forest.size(leaf, k - 1);
    }
    return { name, components: 1, kind: 'label', values };
  });
}

/** A conforming mesh of quads or hexahedra, or a refined one with its tree fields. Cells and vertices keep their numbers. */
export function readGrid(input: MeshInput): GridMesh {
  const data = turnedLeft(upright(flattened(asData(input))));
  const { dimension, coords } = data;
  const corners = cornersOf(data);
  const width = 1 << dimension;
  const count = corners.length / width;
  const fields = cellFieldsOf(data);
  const later = fields.find(({ name }) => /^tree\d+_root$/.test(name) && name !== TREE_FIELDS[0]);
  if (later) throw new InputError(`the field ${later.name} is from a later version of Meshwright`);
  const columns = TREE_FIELDS.slice(0, dimension + 1).map((name) => fields.find((one) => one.name === name)?.values);
  const isRefined = columns.some(Boolean);
  const misfit = (cell: number) =>
    new InputError(
      `cell ${cell + 1} does not fit the fields ${TREE_FIELDS[0]} and the like: the grid has been changed since it was refined`,
    );
  const rootOf = (cell: number) => (isRefined ? (columns[0]?.[cell] as number) : cell);
  const branchOf = (cell: number, axis: number) => (isRefined ? (columns[axis + 1]?.[cell] as number) : 1);
  const sizeOf = (cell: number, axis: number) => UNIT >> (31 - Math.clz32(branchOf(cell, axis)));
  const lowOf = (cell: number, axis: number) => branchOf(cell, axis) * sizeOf(cell, axis) - UNIT;
  const isIn = (value: number, low: number, high: number) => Number.isInteger(value) && value >= low && value < high;

  const members: number[][] = [];
  for (let cell = 0; cell < count; cell++) {
    if (!isIn(rootOf(cell), 0, count)) throw misfit(cell);
    for (let j = 0; j < dimension; j++) if (!isIn(branchOf(cell, j), 1, 2 * UNIT)) throw misfit(cell);
    members[rootOf(cell)] ??= [];
    members[rootOf(cell)].push(cell);
  }
  // The roots keep the vertices at their corners and those of no cell, in their order.
  const isKept = new Uint8Array(coords.length / dimension).fill(1);
  for (const v of corners) isKept[v] = 0;
  const rootCorners = new Int32Array(width * members.length).fill(-1);
  const at = new Int32Array(3);
  for (let i = 0; i < corners.length; i++) {
    const cell = i >> dimension;
    for (let j = 0; j < dimension; j++) at[j] = lowOf(cell, j) + ((i >> j) & 1) * sizeOf(cell, j);
    if (!isRootCorner(at)) continue;
    rootCorners[width * rootOf(cell) + (i % width)] = corners[i];
    isKept[corners[i]] = 1;
  }
  if (rootCorners.includes(-1)) throw misfit(members[rootCorners.indexOf(-1) >> dimension]?.[0] ?? count - 1);
  const kept = placesWithout(isKept, 0);
  const ranks = new Int32Array(isKept.length);
  for (let i = 0; i < kept.length; i++) ranks[kept[i]] = i;
  const rootCoords = new Float64Array(dimension * kept.length);
  for (let i = 0; i < rootCoords.length; i++)
    rootCoords[i] = coords[dimension * kept[Math.floor(i / dimension)] + (i % dimension)];
  const roots = new Roots(
    dimension,
    rootCoords,
    rootCorners.map((v) => ranks[v]),
  );
  const forest = new Forest(roots);
  requireValidRoots(forest, (root) => members[root][0]);

  const leaves = new Int32Array(count);
  const place = (node: number, cells: number[]): void => {
    const axis = [0, 1, 2].findIndex((j) => j < dimension && cells.every((c) => sizeOf(c, j) < forest.size(node, j)));
    if (axis < 0) {
      if (cells.length > 1) throw misfit(cells[1]);
      leaves[cells[0]] = node;
      return;
    }
    const first = forest.split(node, axis);
    const halves: number[][] = [[], []];
    for (const cell of cells) halves[Number(lowOf(cell, axis) >= forest.high(first, axis))].push(cell);
    if (halves[0].length === 0 || halves[1].length === 0) throw misfit(cells[0]);
    place(first, halves[0]);
    place(first + 1, halves[1]);
  };
  for (const [root, cells] of members.entries()) place(root, cells);

  const [points, vertexOfPoint, expected] = [new PointTable(roots), [] as number[], new Float64Array(3)];
  // Some programs keep coordinates in single precision.
  const rounding = coords.every((x) => x === Math.fround(x)) ? 2e-7 : 1e-14;
  const slack =
    1e-6 * diagonalOfMesh(roots)() + rounding * rootCoords.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  for (let i = 0; i < corners.length; i++) {
    const cell = i >> dimension;
    const point = points.add(rootOf(cell), forest.cornerOf(leaves[cell], i % width, at));
    if (point === vertexOfPoint.length) {
      vertexOfPoint.push(corners[i]);
      roots.place(rootOf(cell), at, expected);
      for (let j = 0; j < dimension; j++)
        if (Math.abs(expected[j] - coords[dimension * corners[i] + j]) > slack) throw misfit(cell);
    }
    if (vertexOfPoint[point] !== corners[i]) throw misfit(cell);
  }
  return { data, grid: new Grid(forest, leaves, corners, coords, points, vertexOfPoint) };
}

/** Programs turn each surface their own way. Cells that are folded over are found later, by their overlap. */
function turnedLeft(data: MeshData): MeshData {
  if (data.dimension === 3) return data;
  const { coords } = data;
  const quads = data.quads.slice();
  for (let i = 0; i < quads.length; i += 4)
    if (orientAt(coords, quads[i], quads[i + 1], quads[i + 2]) < 0)
      [quads[i + 1], quads[i + 3]] = [quads[i + 3], quads[i + 1]];
  return { ...data, quads };
}

function cornersOf({ dimension, triangles, quads, volume, midNodes }: MeshData): Int32Array {
  if (midNodes) throw new InputError('the mesh is of the second order, and this job takes straight cells');
  if (dimension === 3 && !volume) throw new InputError('the mesh is a surface, and this job takes a plane or a volume');
  const cells = volume?.hexahedra ?? quads;
  const width = 1 << dimension;
  const others = volume ? volume.regions.length - cells.length / 8 : triangles.length / 3;
  if (others > 0)
    throw new InputError(
      `the mesh has ${others} cells that are not ${volume ? 'hexahedra' : 'quads'}, and this job takes only those`,
    );
  if (triangles.length > 0) throw new InputError('the mesh has tagged triangles, which are no faces of its hexahedra');
  if (cells.length === 0) throw new InputError('the mesh has no cells');
  const corners = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) corners[i] = cells[i - (i % width) + RING_ORDER[i % width]];
  return corners;
}

/** A node that hangs in the first grid would be taken for the tip of a crack, so it is refused. */
function requireValidRoots(forest: Forest, cellOf: (root: number) => number): void {
  const { roots, dimension } = forest;
  const { width, corners, coords } = roots;
  const [at, rows] = [new Float64Array(3), new Float64Array(9)];
  const onBorder = new Map<number, number[]>();
  for (let i = 0; i < corners.length; i++) {
    const [root, corner] = [i >> dimension, i % width];
    if (!(roots.jacobian(root, forest.cornerOf(root, corner, at), rows) > 0)) {
      const where = pointText(new Spans(forest).moveTo(root).middle());
      throw new InputError(`cell ${cellOf(root) + 1}, at ${where}, is inverted, flat or concave`);
    }
    for (let normal = 0; normal < dimension; normal++) {
      if (roots.beyond[2 * dimension * root + 2 * normal + ((corner >> normal) & 1)] >= 0) continue;
      for (let j = 0; j < dimension; j++) if (j !== normal) addTo(onBorder, corners[i], corners[i ^ (1 << j)]);
    }
  }
  for (const [v, around] of onBorder) {
    for (const far of around) {
      for (const near of around) {
        // One edge from v runs along another, and ends at its half, its quarter or the like.
        let [along, long, short] = [0, 0, 0];
        for (let j = 0; j < dimension; j++) {
          const p = coords[dimension * far + j] - coords[dimension * v + j];
          const q = coords[dimension * near + j] - coords[dimension * v + j];
          along += p * q;
          long += p * p;
          short += q * q;
        }
        if (!(along > 0 && short < 0.81 * long && along * along > (1 - 1e-10) * long * short)) continue;
        throw new InputError(
          `the vertex at ${pointText([...coords.subarray(dimension * near, dimension * (near + 1))])} hangs on an edge, but the mesh lacks the fields ${TREE_FIELDS[0]} and the like: keep a refined grid in a format with cell fields, such as .vtu or .msh`,
        );
      }
    }
  }
}
