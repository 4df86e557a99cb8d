// A cell is known by its root in the base mesh and its path down from there,
// so that any two meshes made from one base are nested, and nothing else need be kept between steps.

import { InputError, requireRange } from '../../errors.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { indices } from '../../lists.js';
import type { CellMesh, ResultFor } from '../../mesh/cell-mesh.js';
import { addAttributeLike, asCellMesh, attributesOf, censusOf } from '../../mesh/cell-mesh.js';
import { fieldsOf } from '../../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { Simplices } from '../../mesh/simplices.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { transfer } from '../../transfer/transfer.js';
import { gapFunction } from '../gap.js';
import { NO_INTERFACE } from '../labels.js';
import type { SpaceFunction } from '../level-set.js';
import { differInSign, INTERFACE_OPTIONS, type InterfaceOptions, LevelSet } from '../level-set.js';
import { hasQuads } from '../triangles.js';
import { TetForest } from '../volume/forest.js';
import { VolumeInterface } from '../volume/interface.js';
import type { Forest } from './forest.js';
import { TriangleForest } from './forest.js';

/** The options of `bisect`. */
export interface BisectOptions extends InterfaceOptions, JobOptions {
  /** How often the cells at the interface are halved, up to 24. Twice, or three times in space, halves their edges. Default 4. */
  levels?: number;
  /** Cells within this distance of the interface are refined as well. Default 0. */
  band?: number;
  /** An earlier result for the same base. Its fields are carried over, and values of a level set are at its vertices. */
  previous?: MeshInput;
}

/** The pairs of a new and an earlier cell of which one holds the other. */
export interface Overlaps {
  cells: Int32Array;
  previousCells: Int32Array;
  /** The fraction of the new cell that the pair has in common: 1 unless it was coarsened. */
  shares: Float64Array;
}

/** A bisected mesh, with the maps to its base and to the mesh before it. */
export interface Bisection<Result = Mesh> {
  /** With the cell fields `root` and `path`, which a later call needs. The base's vertices keep their numbers. */
  mesh: Result;
  /** Per cell: the cell of the base that holds it. */
  roots: Int32Array;
  /** Per cell: 1 for a root, and 2p or 2p + 1 for a half of p. */
  paths: Int32Array;
  /** Two per vertex: the earlier vertices that it lies midway between, or itself twice for one of the base. */
  vertexParents: Int32Array;
  /** With `previous`, or else with the base. */
  overlaps: Overlaps;
  report: {
    vertices: number;
    cells: number;
    /** The earlier cells that were divided, and those that were merged. */
    refined: number;
    coarsened: number;
    /** Set if the interface misses the mesh. */
    note?: string;
    seconds: number;
  };
}

type Tree = { roots: ArrayLike<number>; paths: ArrayLike<number> };

const MOST_LEVELS = 24;
const NOT_FROM_BASE = 'the previous mesh was not made from this base mesh';
const levelOf = (path: number) => 31 - Math.clz32(path);

const OPTIONS: OptionKinds<BisectOptions> = {
  ...INTERFACE_OPTIONS,
  levels: 'number',
  band: 'length',
  previous: 'object',
};

/** Refines triangles or tetrahedra round an interface. Where the interface has left since `previous`, the mesh is coarse again. */
export function bisect<Input extends MeshInput>(
  input: Input,
  chosen: OrText<BisectOptions, 'levelSet' | 'band'>,
): Bisection<ResultFor<Input>> {
  const start = performance.now();
  const base = asCellMesh(input);
  const options = readOptions<BisectOptions>('bisect', chosen, OPTIONS, diagonalOfMesh(base));
  const { levels = 4, band = 0 } = options;
  const previous = asCellMesh(options.previous ?? base, 'previous');
  if (!Number.isInteger(levels) || levels < 0 || levels > MOST_LEVELS)
    throw new InputError(`levels must be a whole number from 0 to ${MOST_LEVELS}, got ${levels}`);
  requireRange('band', band, 0);
  if (base instanceof Mesh && hasQuads(base))
    throw new InputError('the mesh has quads, and only triangles can be bisected');
  const [view, earlierView] = [new Simplices(base), new Simplices(previous)];
  const count = view.measures.length;
  if (view.dimension !== earlierView.dimension) throw new InputError(NOT_FROM_BASE);
  const gap =
    previous instanceof Mesh
      ? gapFunction(previous, new LevelSet(previous, options))
      : new VolumeInterface(earlierView, options).gapFunction();
  const forest = base instanceof Mesh ? new TriangleForest(base.clone()) : new TetForest(view);
  const earlier = options.previous
    ? treeOf(earlierView, view)
    : { roots: indices(count), paths: new Int32Array(count).fill(1) };
  refineNear(forest, gap, { ...options, levels, band });

  const { mesh: refined, roots, paths } = forest.finish();
  const overlaps = overlapsOf({ roots, paths }, earlier, count);
  // The fields of triangles have followed the splits.
  const mesh = options.previous || !(base instanceof Mesh) ? carryFields(previous, refined, overlaps) : refined;
  addAttributeLike(mesh, 'cell', { name: 'root', components: 1 }).values.set(roots);
  addAttributeLike(mesh, 'cell', { name: 'path', components: 1 }).values.set(paths);
  const { cells, previousCells, shares } = overlaps;
  const report = {
    ...censusOf(mesh),
    refined: new Set(previousCells.filter((old, i) => paths[cells[i]] > earlier.paths[old])).size,
    coarsened: shares.filter((fraction) => fraction < 1).length,
    note: levels > 0 && roots.length === count ? NO_INTERFACE : undefined,
    seconds: (performance.now() - start) / 1000,
  };
  return {
    mesh: mesh as ResultFor<Input>,
    roots,
    paths,
    vertexParents: Int32Array.from(forest.vertexParents),
    overlaps,
    report,
  };
}

function refineNear(forest: Forest, gap: SpaceFunction, options: JobOptions & { levels: number; band: number }): void {
  const gaps: number[] = [];
  const gapOf = ([x, y, z = 0]: readonly number[]) => gap(x, y, z);
  const gapAt = (v: Vertex) => {
    gaps[v] ??= gapOf(forest.pointOf(v));
    return gaps[v];
  };
  const isNear = (t: number) => {
    const { centre, radius } = forest.sphereOf(t);
    const [first, ...others] = forest.cornersOf(t);
    return Math.abs(gapOf(centre)) <= radius + options.band || others.some((v) => differInSign(gapAt(first), gapAt(v)));
  };
  for (let level = 0; level < options.levels; level++) {
    checkpoint(options, 'bisecting', forest.cellSlots, level / options.levels);
    for (let t = 0; t < forest.cellSlots; t++) if (levelOf(forest.pathOf(t)) === level && isNear(t)) forest.halve(t);
    refuseAboveLimit(forest.cellSlots, options);
  }
}

/** Reads the roots and paths of an earlier result, and checks that they fit the base. */
function treeOf(previous: Simplices, base: Simplices): Tree {
  const [roots, paths] = ['root', 'path'].map((name) => {
    const field = attributesOf(previous.mesh).cell.list.find((one) => one.name === name);
    if (field) return field.values.subarray(0, previous.cellCount);
    throw new InputError(`the previous mesh has no cell field "${name}", so bisection did not make it`);
  });
  const { dimension: d, coords, vertices, corners } = base;
  const covered = new Float64Array(base.cellCount);
  const gradients = new Float64Array(corners * d);
  const fits = roots.every((root, t) => {
    if (!(root in covered)) return false;
    covered[root] += 2 ** -levelOf(paths[t]);
    base.weightGradients(root, gradients);
    for (let i = 0; i < corners; i++) {
      let weight = 1;
      for (let k = 0; k < d; k++)
        weight +=
          gradients[d * i + k] *
          (previous.cornerMean(t, previous.coords, d, k) - coords[d * vertices[corners * root + i] + k]);
      if (!(weight > 0)) return false;
    }
    return true;
  });
  if (fits && covered.every((fraction) => fraction === 1)) return { roots, paths };
  throw new InputError(NOT_FROM_BASE);
}

function overlapsOf(now: Tree, earlier: Tree, rootCount: number): Overlaps {
  /** Calls `visit` with each cell of `inner` and the cell of `outer` that holds it, from `skip` levels above on. */
  const findHolders = (inner: Tree, outer: Tree, skip: number, visit: (cell: number, holder: number) => void) => {
    const known = new Map(Array.from(outer.paths, (path, t) => [path * rootCount + outer.roots[t], t]));
    for (let t = 0; t < inner.paths.length; t++) {
      for (let path = inner.paths[t] >> skip; path > 0; path >>= 1) {
        const holder = known.get(path * rootCount + inner.roots[t]);
        if (holder !== undefined) visit(t, holder);
      }
    }
  };
  const [cells, previousCells]: number[][] = [[], []];
  const add = (cell: number, old: number) => {
    cells.push(cell);
    previousCells.push(old);
  };
  findHolders(now, earlier, 0, add);
  findHolders(earlier, now, 1, (old, cell) => add(cell, old));
  const fraction = (cell: number, i: number) =>
    2 ** Math.min(0, levelOf(now.paths[cell]) - levelOf(earlier.paths[previousCells[i]]));
  return {
    cells: Int32Array.from(cells),
    previousCells: Int32Array.from(previousCells),
    shares: Float64Array.from(cells, fraction),
  };
}

/** Vertex fields are interpolated. Cell fields are copied down and averaged up, which keeps their integrals. */
function carryFields(previous: CellMesh, target: CellMesh, { cells, previousCells, shares }: Overlaps): CellMesh {
  const fields = fieldsOf(previous).filter(({ on }) => on === 'vertex');
  const mesh = fields.length > 0 ? transfer(previous, target, { fields }).mesh : target;
  for (const field of attributesOf(previous).cell.list) {
    const { components: n, values, kind } = field;
    const carried = addAttributeLike(mesh, 'cell', field).values;
    shares.forEach((fraction, i) => {
      for (let k = 0; k < n; k++) {
        const value = values[previousCells[i] * n + k];
        carried[cells[i] * n + k] = kind === 'label' ? value : carried[cells[i] * n + k] + fraction * value;
      }
    });
  }
  return mesh;
}
