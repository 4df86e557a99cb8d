// Wackers et al., "Creating free-surface flow grids with automatic grid refinement", with directional derefinement.
import { describe, InputError, LimitError, requirePositive } from '../../errors.js';
import { checkpoint, DEFAULT_MAX_CELLS, type JobOptions, type UnmetBound, warn } from '../../job.js';
import { type Attribute, pinningMarks } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import { TREE_FIELDS } from '../../mesh/hanging.js';
import { diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { balance } from './balance.js';
import { carryCellFields, carryVertexFields, overlaps, rootsWithPoints } from './carry.js';
import { type Constraints, constraintsOf } from './constraints.js';
import { criteriaOf, type GridCriteria, hessianOf, WITHIN } from './criteria.js';
import { facesOf, type GridFaces } from './faces.js';
import { Forest } from './forest.js';
import { type Criterion, Grid, Spans } from './grid.js';
import { MOST_LEVELS, RING_ORDER, UNIT } from './roots.js';
import { carryTagged, partlyTagged, taggedOf } from './tagged.js';
import { cellFieldsOf, type GridMesh, readGrid, treeFields } from './tree-fields.js';

/** The options of `refineGrid`. */
export interface RefineGridOptions extends JobOptions, GridCriteria {
  /** Halve a cell in all directions at once. Default: only in those that need it. */
  isotropic?: boolean;
  /** Merge the cells that are finer than is asked. Default true. */
  coarsen?: boolean;
  /** The most times that a cell of the first grid is halved in one direction. Default and most: 29. */
  levels?: number;
  /** No criterion halves a cell in a direction in which it would then be shorter. */
  minSize?: number;
  /** Keep the integrals of vertex fields, too. Those of cell fields are always kept. */
  conservative?: boolean;
}

/** What `refineGrid` has made. */
export interface RefineGridReport {
  vertices: number;
  cells: number;
  /** The cells of the first grid, which are never merged. */
  roots: number;
  /** Vertices in the middle of an edge or a face. */
  hanging: number;
  /** Cells that are finer than one that was there in some direction, and that are coarser. */
  refined: number;
  coarsened: number;
  /** The most halvings of any cell in one direction. */
  levels: number;
  /** The least length of a cell, and the greatest ratio of two of its lengths. */
  shortest: number;
  aspectMax: number;
  seconds: number;
  unmet: UnmetBound[];
}

const OPTIONS: OptionKinds<RefineGridOptions> = {
  size: 'other',
  metric: 'other',
  levelSet: 'other',
  fractions: 'other',
  normalSize: 'length',
  band: 'length',
  field: 'other',
  tolerance: 'number',
  smoothing: 'number',
  isotropic: 'other',
  coarsen: 'other',
  levels: 'number',
  minSize: 'length',
  conservative: 'other',
};

/**
 * Refines and coarsens a mesh of quads or hexahedra by direction, with hanging nodes and a 2:1 balance. The result can be
 * given again; with no criterion it becomes the first grid.
 */
export function refineGrid(
  input: MeshInput,
  chosen: OrText<RefineGridOptions, 'normalSize' | 'band' | 'minSize'> = {},
): { mesh: MeshData; constraints: Constraints; report: RefineGridReport } {
  const start = performance.now();
  const given = readGrid(input);
  const { data, grid: old } = given;
  const options = readOptions<RefineGridOptions>('refineGrid', chosen, OPTIONS, diagonalOfMesh(data));
  const { lines, faces } = taggedOf(data, old);
  const regions = data.volume?.regions ?? data.regions;
  const isHeld = new Uint8Array(old.forest.roots.count).fill(Number(options.coarsen === false));
  for (const root of [
    ...partlyTagged(lines, old),
    ...partlyTagged(faces, old),
    ...rootsWithPoints(
      pinningMarks(data.vertexAttributes).filter(({ name }) => name !== 'required'),
      old,
    ),
    ...rootsOfTwoRegions(regions, old),
  ])
    isHeld[root] = 1;
  const forest = new Forest(old.forest.roots);
  const unmet = grow(forest, criteriaOf(given, options, isHeld), options);
  if (options.normalSize !== undefined && forest.leafCount === forest.roots.count && unmet.length === 0)
    warn(options, 'no cell is refined: the interface is outside the grid, or its cells are within the size already');
  const grid = Grid.of(forest);
  const constraints = constraintsOf(grid);
  checkpoint(options, 'carrying fields', grid.leaves.length);

  const vertexAttributes = carryVertexFields(data.vertexAttributes, old, grid, constraints, options.conservative);
  const own = cellFieldsOf(data).filter(({ name }) => !TREE_FIELDS.includes(name));
  const labels: Attribute = { name: '', components: 1, kind: 'label', values: Float64Array.from(regions) };
  const [{ values: newRegions }, ...carried] = carryCellFields([labels, ...own], old, grid);
  const cells = new Int32Array(grid.corners.length);
  for (let i = 0; i < cells.length; i++) cells[i] = grid.corners[i - (i % grid.width) + RING_ORDER[i % grid.width]];
  const body = { vertices: cells, tags: Int32Array.from(newRegions), fields: [...carried, ...treeFields(grid)] };
  const [newLines, quads] = [carryTagged(lines, old, grid), data.volume ? carryTagged(faces, old, grid) : body];
  const mesh: MeshData = {
    ...data,
    coords: grid.coords,
    vertexAttributes,
    quads: quads.vertices,
    regions: quads.tags,
    cellAttributes: quads.fields,
    lines: newLines.vertices,
    lineTags: newLines.tags,
    lineAttributes: newLines.fields,
    ...(data.volume && { volume: { ...data.volume, hexahedra: cells, regions: body.tags, attributes: body.fields } }),
  };
  const figures = { ...figuresOf(given, grid), hanging: constraints.vertices.length };
  return { mesh, constraints, report: { ...figures, seconds: (performance.now() - start) / 1000, unmet } };
}

/** The hanging vertices of a refined grid, each with the free vertices that it follows. */
export function gridConstraints(mesh: MeshInput): Constraints {
  return constraintsOf(readGrid(mesh).grid);
}

/** The faces of a refined grid with the cells on each side, and the volumes and centroids of the cells. */
export function gridFaces(mesh: MeshInput): GridFaces {
  const { data, grid } = readGrid(mesh);
  return facesOf(grid, taggedOf(data, grid)[data.volume ? 'faces' : 'lines']);
}

/** The options of `gridHessian`. */
export type GridHessianOptions = JobOptions &
  Required<Pick<GridCriteria, 'field'>> &
  Pick<GridCriteria, 'fractions' | 'smoothing'>;

/** The smoothed Hessian of a cell field on a refined grid: m11 m12 m22 for each cell, and in space m13 m23 m33 too. */
export function gridHessian(mesh: MeshInput, chosen: GridHessianOptions): Float64Array {
  const given = readGrid(mesh);
  const kinds = { field: 'other', fractions: 'other', smoothing: 'number' } as const;
  return hessianOf(given, facesOf(given.grid), readOptions<GridHessianOptions>('gridHessian', chosen, kinds));
}

function rootsOfTwoRegions(regions: Int32Array, { forest, leaves, cellOf }: Grid): number[] {
  const origin = [0, 0, 0];
  return Array.from(leaves, (leaf) => forest.rootOf(leaf)).filter(
    (root, cell) => regions[cell] !== regions[cellOf[forest.leafAt(root, origin)]],
  );
}

/**
 * Each call starts from the roots, so a cell can be merged in any direction, whatever the order of its splits was.
 * One direction is halved at a time, the most pressing first, so that a half which needs no more is left whole.
 */
function grow(forest: Forest, criteria: Criterion[], options: RefineGridOptions): UnmetBound[] {
  const { levels = MOST_LEVELS, minSize, isotropic, maxCells = DEFAULT_MAX_CELLS } = options;
  if (!(Number.isInteger(levels) && levels >= 0 && levels <= MOST_LEVELS))
    throw new InputError(`levels must be a whole number from 0 to ${MOST_LEVELS}, got ${describe(levels)}`);
  requirePositive('minSize', minSize);
  const [spans, excess] = [new Spans(forest), new Float64Array(3)];
  const pending: number[] = [];
  const capped: [leaf: number, excess: number][] = [];
  let [splits, done] = [0, 0];
  const split = (leaf: number, axis: number) => {
    if (forest.leafCount >= maxCells)
      throw new LimitError(`this needs more cells than the limit of ${maxCells}: use a larger size or raise max-cells`);
    if (splits++ % 16384 === 0) checkpoint(options, 'refining', forest.leafCount, done / forest.roots.count);
    if (isotropic) forest.splitAll(leaf).forEach(judge);
    else {
      const first = forest.split(leaf, axis);
      judge(first);
      judge(first + 1);
    }
  };
  const judge = (leaf: number): void => {
    spans.moveTo(leaf);
    excess.fill(0);
    for (const criterion of criteria) criterion(spans, excess);
    let [axis, missed] = [-1, 0];
    for (let j = 0; j < forest.dimension; j++) {
      if (excess[j] <= WITHIN || spans.lengths[j] * WITHIN < 2 * (minSize ?? 0)) continue;
      if (forest.size(leaf, j) <= UNIT >> levels) missed = Math.max(missed, excess[j]);
      else if (axis < 0 || excess[j] > excess[axis] * WITHIN) axis = j;
    }
    if (axis >= 0) split(leaf, axis);
    else {
      pending.push(leaf);
      if (missed > 0) capped.push([leaf, missed]);
    }
  };
  for (; done < forest.roots.count; done++) judge(done);
  balance(forest, pending, split);
  const left = capped.filter(([leaf]) => forest.isLeaf(leaf));
  if (left.length === 0) return [];
  const [leaf, worst] = left.reduce((a, b) => (b[1] > a[1] ? b : a));
  const message = `after ${levels} levels, ${left.length} cells are up to ${worst.toPrecision(3)} times as long as is asked`;
  return [{ bound: 'size', message, at: spans.moveTo(leaf).middle() }];
}

function figuresOf({ grid: old }: GridMesh, grid: Grid) {
  const { forest, leaves, dimension } = grid;
  const [spans, under] = [new Spans(forest), overlaps(old, grid)];
  let [refined, coarsened, least, shortest, aspectMax] = [0, 0, UNIT, Infinity, 1];
  leaves.forEach((leaf, cell) => {
    let [isFiner, isCoarser, low, high] = [false, false, Infinity, 0];
    under(cell, (source) => {
      for (let j = 0; j < dimension; j++) {
        isFiner ||= forest.size(leaf, j) < old.forest.size(old.leaves[source], j);
        isCoarser ||= forest.size(leaf, j) > old.forest.size(old.leaves[source], j);
      }
    });
    refined += Number(isFiner);
    coarsened += Number(isCoarser);
    const { lengths } = spans.moveTo(leaf);
    for (let j = 0; j < dimension; j++) {
      least = Math.min(least, forest.size(leaf, j));
      low = Math.min(low, lengths[j]);
      high = Math.max(high, lengths[j]);
    }
    shortest = Math.min(shortest, low);
    aspectMax = Math.max(aspectMax, high / low);
  });
  const counts = { vertices: grid.vertexCount, cells: leaves.length, roots: forest.roots.count, refined, coarsened };
  return { ...counts, levels: Math.clz32(least) - Math.clz32(UNIT), shortest, aspectMax };
}
