// What decides the sizes: the options of a job, as criteria.
import { describe, InputError, requirePositive, requireRange } from '../../errors.js';
import { parseFormula } from '../../geometry/formula.js';
import { pointText } from '../../geometry/space.js';
import { tensorsIn } from '../../linalg/tensors.js';
import type { MeshData } from '../../mesh/data.js';
import { diagonalOfMesh } from '../../mesh/input.js';
import { absoluteLength, isVarying } from '../../options.js';
import { facesOf, type GridFaces } from './faces.js';
import type { Criterion, Grid } from './grid.js';
import { smoothedHessian, surfaceTensors } from './hessian.js';
import { interfaceCriterion } from './interface.js';
import { cellFieldsOf, type GridMesh } from './tree-fields.js';

/** A number, or a function of place. */
export type GridSize = number | ((x: number, y: number, z: number) => number);

/** The name of one of the mesh's fields, or its values. */
export type GridField = string | ArrayLike<number>;

/** What `refineGrid` refines for. A cell meets all that are given. */
export interface GridCriteria {
  /** The longest that a cell may be, or a list of its longest extents in x, y and z. */
  size?: GridSize | string | readonly (GridSize | string)[];
  /** A tensor on the cells or the vertices, in which no direction of a cell is longer than 1. It may be singular. */
  metric?: GridField;
  /** An interface, as the zero of a function, a formula or a vertex field. */
  levelSet?: GridField | ((x: number, y: number, z: number) => number);
  /** A free surface, as the share of the first fluid in each cell. */
  fractions?: GridField;
  /** The size of the cells at the interface, along its normal. */
  normalSize?: number;
  /** The distance from the level set's zero within which that size holds. Default 0. */
  band?: number;
  /** A cell field, such as a pressure, whose smoothed Hessian H is followed. */
  field?: GridField;
  /** The most that d·|H|d / 8 may be for a direction d of a cell: the error of linear interpolation along it. */
  tolerance?: number;
  /** How often the gradient and the Hessian are smoothed. Default 4. */
  smoothing?: number;
}

/** A cell is merged only if it would then be this far within its bound, so that it is not split again at the next call. */
const HYSTERESIS = 2 / 2.2;
/** A length may pass its bound by this factor, which is rounding. */
export const WITHIN = 1 + 1e-9;

/** The values of a field with this many components, on the first of `places` that fits. */
export function valuesOf(
  { data, grid }: GridMesh,
  role: string,
  given: GridField,
  components: number,
  places: ('cell' | 'vertex')[],
): { on: 'cell' | 'vertex'; values: Float64Array } {
  const lists = { cell: cellFieldsOf(data), vertex: data.vertexAttributes };
  const rows = { cell: grid.leaves.length, vertex: grid.vertexCount };
  for (const on of places) {
    const found = typeof given === 'string' ? lists[on].find(({ name }) => name === given)?.values : given;
    if (found?.length !== rows[on] * components) continue;
    const values = Float64Array.from(found);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new InputError(`${role} is ${values[bad]} at ${on} ${Math.floor(bad / components) + 1}`);
    return { on, values };
  }
  const known = places.flatMap((on) =>
    lists[on].filter((one) => one.components === components).map(({ name }) => name),
  );
  throw new InputError(
    `${role} must have ${components} ${components > 1 ? 'values' : 'value'} for each ${places.join(' or ')}, got ${describe(given)}; the mesh has ${known.length > 0 ? known.slice(0, 12).join(', ') : 'no such field'}`,
  );
}

export function fractionsOf(input: GridMesh, given?: GridField): Float64Array | undefined {
  if (given === undefined) return undefined;
  const { values } = valuesOf(input, 'fractions', given, 1, ['cell']);
  const bad = values.findIndex((share) => Math.abs(share - 0.5) > 0.55);
  if (bad >= 0) throw new InputError(`fractions must be from 0 to 1, but cell ${bad + 1} has ${values[bad]}`);
  return values;
}

export function hessianOf(
  input: GridMesh,
  faces: GridFaces,
  { field, fractions, smoothing = 4 }: GridCriteria,
): Float64Array {
  if (!(Number.isInteger(smoothing) && smoothing >= 0 && smoothing <= 100))
    throw new InputError(`smoothing must be a whole number from 0 to 100, got ${describe(smoothing)}`);
  const { values } = valuesOf(input, 'field', field as GridField, 1, ['cell']);
  return smoothedHessian(faces, input.grid.dimension, values, smoothing, fractionsOf(input, fractions));
}

/** `isHeld` says of each root whether its cells may not be merged. */
export function criteriaOf(input: GridMesh, options: GridCriteria, isHeld: Uint8Array): Criterion[] {
  const { size, levelSet, fractions, normalSize, band, field, tolerance } = options;
  requirePositive('normalSize', normalSize);
  requirePositive('tolerance', tolerance);
  requireRange('band', band, 0);
  if ((field === undefined) !== (tolerance === undefined)) throw new InputError('a field and a tolerance go together');
  if (
    normalSize === undefined
      ? levelSet !== undefined || (fractions !== undefined && field === undefined)
      : levelSet === undefined && fractions === undefined
  )
    throw new InputError('a normal size goes together with a level set or fractions');
  if (band !== undefined && levelSet === undefined) throw new InputError('a band needs a level set');
  const tables = tensorsOnCells(input, options);
  const criteria: Criterion[] = [];
  if (tables.length > 0 || isHeld.includes(1)) criteria.push(cellCriterion(input.grid, tables, isHeld));
  if (size !== undefined) criteria.push(sizeCriterion(input.data, size));
  if (levelSet !== undefined)
    criteria.push(
      interfaceCriterion(levelSetOf(input, levelSet), input.grid.dimension, normalSize as number, band ?? 0),
    );
  return criteria;
}

/** Metrics on the cells of the given grid. Each is the square of a criterion of the paper, over its threshold. */
function tensorsOnCells(input: GridMesh, options: GridCriteria): Float64Array[] {
  const { metric, fractions, normalSize, field, tolerance } = options;
  const { grid } = input;
  const tensors = tensorsIn(grid.dimension);
  const tables: Float64Array[] = [];
  if (metric !== undefined) {
    const { on, values } = valuesOf(input, 'metric', metric, tensors.width, ['cell', 'vertex']);
    const [eigenvalues, axes] = [new Float64Array(grid.dimension), new Float64Array(9)];
    for (let row = 0; row * tensors.width < values.length; row++) {
      tensors.spectrum(values, row, eigenvalues, axes);
      if (eigenvalues[grid.dimension - 1] < -1e-5 * Math.abs(eigenvalues[0]))
        throw new InputError(`the metric has a negative eigenvalue at ${on} ${row + 1}`);
    }
    const atMiddle = (_: number, i: number) => {
      const first = Math.floor(i / tensors.width) * grid.width;
      let sum = 0;
      for (let k = first; k < first + grid.width; k++)
        sum += values[grid.corners[k] * tensors.width + (i % tensors.width)];
      return sum / grid.width;
    };
    tables.push(on === 'cell' ? values : new Float64Array(tensors.width * grid.leaves.length).map(atMiddle));
  }
  if (fractions === undefined && field === undefined) return tables;
  const faces = facesOf(grid);
  const shares = fractionsOf(input, fractions);
  if (shares && normalSize) tables.push(surfaceTensors(faces, grid.dimension, shares).map((m) => m / normalSize ** 2));
  if (tolerance) {
    const hessian = hessianOf(input, faces, options);
    for (let cell = 0; cell < grid.leaves.length; cell++)
      tensors.mapEigenvalues(hessian, cell, (value) => Math.abs(value) / (8 * tolerance));
    tables.push(hessian);
  }
  return tables;
}

/** A cell is as fine, in each direction, as any given cell that it overlaps asks. So no maximum of tensors is needed. */
function cellCriterion(grid: Grid, tables: Float64Array[], isHeld: Uint8Array): Criterion {
  const { forest, dimension } = grid;
  const [tensors, extent, direction] = [tensorsIn(dimension), new Int32Array(6), new Float64Array(3)];
  return ({ forest: own, node, root, vectors }, excess) =>
    forest.overlapping(root, own.extentOf(node, extent), (leaf) => {
      for (let j = 0; j < dimension; j++) {
        for (let i = 0; i < dimension; i++) direction[i] = vectors[3 * j + i];
        let square = 0;
        for (const table of tables)
          square = Math.max(square, tensors.squaredLength(table, grid.cellOf[leaf], direction));
        const growth = own.size(node, j) / forest.size(leaf, j);
        excess[j] = Math.max(excess[j], Math.sqrt(square) / (growth > 1 ? HYSTERESIS : 1), isHeld[root] ? growth : 0);
      }
    });
}

/** Taken at the middle and the corners of a cell. */
function sizeCriterion(data: MeshData, given: NonNullable<GridCriteria['size']>): Criterion {
  const { dimension } = data;
  const list = [given].flat();
  if (list.length !== 1 && list.length !== dimension)
    throw new InputError(`size must be one length or ${dimension}, got ${list.length}`);
  const sizes = list.map((one) => {
    if (typeof one === 'function') return one;
    if (typeof one === 'string' && isVarying(one)) return parseFormula(one, ['x', 'y', 'z']);
    const length = absoluteLength(one, diagonalOfMesh(data), 'size');
    requirePositive('size', length ?? Number.NaN);
    return () => length;
  });
  const [at, point, least] = [0, 1, 2].map(() => new Float64Array(3));
  return ({ forest, node, root, vectors, at: middle }, excess) => {
    least.fill(Infinity);
    for (let k = -1; k < forest.roots.width; k++) {
      forest.roots.place(root, k < 0 ? middle : forest.cornerOf(node, k, at), point);
      for (let i = 0; i < sizes.length; i++) {
        const size = sizes[i](point[0], point[1], point[2]);
        if (!(size > 0)) throw new InputError(`the size is ${size} at ${pointText([...point.subarray(0, dimension)])}`);
        least[i] = Math.min(least[i], size);
      }
    }
    for (let j = 0; j < dimension; j++) {
      let square = 0;
      for (let i = 0; i < dimension; i++) square += (vectors[3 * j + i] / least[i % sizes.length]) ** 2;
      excess[j] = Math.max(excess[j], Math.sqrt(square));
    }
  };
}

function levelSetOf(input: GridMesh, given: NonNullable<GridCriteria['levelSet']>) {
  const { data, grid } = input;
  const isField = [...data.vertexAttributes, ...cellFieldsOf(data)].some(({ name }) => name === given);
  const shape = typeof given === 'string' && !isField ? parseFormula(given, ['x', 'y', 'z']) : given;
  if (typeof shape !== 'function') {
    const { values } = valuesOf(input, 'levelSet', shape, 1, ['vertex']);
    return (root: number, at: Float64Array) => grid.valueIn(grid.cellOf[grid.forest.leafAt(root, at)], at, values);
  }
  const point = new Float64Array(3);
  return (root: number, at: Float64Array) => {
    grid.forest.roots.place(root, at, point);
    return shape(point[0], point[1], point[2]);
  };
}
