// Newest-vertex bisection. A cell is known by its root in the base mesh and its path down from there,
// so that any two meshes made from one base are nested, and nothing else need be kept between steps.

import { InputError, requireRange } from '../../errors.js';
import { pointAt } from '../../geometry/plane.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { cellAreas, fieldsOf } from '../../mesh/fields.js';
import { asMesh, diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, next, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { sideOf } from '../../mesh/triangle/locate.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { transfer } from '../../transfer/transfer.js';
import { gapFunction } from '../gap.js';
import { NO_INTERFACE } from '../labels.js';
import { differInSign, INTERFACE_OPTIONS, type InterfaceOptions, LevelSet, type PlaneFunction } from '../level-set.js';
import { clearNewMarks } from '../subdivide.js';
import { hasQuads, lengthOf, radiusOf } from '../triangles.js';

/** The options of `bisect`. */
export interface BisectOptions extends InterfaceOptions, JobOptions {
  /** How often the cells at the interface are halved, up to 24. Twice halves their edges. Default 4. */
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
export interface Bisection {
  /** With the cell fields `root` and `path`, which a later call needs. The base's vertices keep their numbers. */
  mesh: Mesh;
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
const levelOf = (path: number) => 31 - Math.clz32(path);

const OPTIONS: OptionKinds<BisectOptions> = {
  ...INTERFACE_OPTIONS,
  levels: 'number',
  band: 'length',
  previous: 'object',
};

/** Refines a triangle mesh round an interface. Where the interface has left since `previous`, the mesh is coarse again. */
export function bisect(input: MeshInput, chosen: OrText<BisectOptions, 'levelSet' | 'band'>): Bisection {
  const start = performance.now();
  const base = asMesh(input);
  const options = readOptions<BisectOptions>('bisect', chosen, OPTIONS, diagonalOfMesh(base));
  const { levels = 4, band = 0 } = options;
  const previous = asMesh(options.previous ?? base, 'previous');
  if (!Number.isInteger(levels) || levels < 0 || levels > MOST_LEVELS)
    throw new InputError(`levels must be a whole number from 0 to ${MOST_LEVELS}, got ${levels}`);
  requireRange('band', band, 0);
  if (hasQuads(base)) throw new InputError('the mesh has quads, and only triangles can be bisected');
  cellAreas(base);
  const levelSet = new LevelSet(previous, options);
  const forest = new Forest(base.clone());
  const earlier = options.previous ? treeOf(previous, base) : { roots: [...forest.roots], paths: [...forest.paths] };
  refineNear(forest, gapFunction(previous, levelSet), { ...options, levels, band });
  clearNewMarks(forest.mesh, base.vertexSlots);

  const [roots, paths] = [Int32Array.from(forest.roots), Int32Array.from(forest.paths)];
  const overlaps = overlapsOf({ roots, paths }, earlier, base.triangleSlots);
  const mesh = options.previous ? carryFields(previous, forest.mesh, overlaps) : forest.mesh;
  mesh.addAttribute('cell', 'root').values.set(roots);
  mesh.addAttribute('cell', 'path').values.set(paths);
  const { cells, previousCells, shares } = overlaps;
  const report = {
    vertices: mesh.vertexCount,
    cells: mesh.triangleCount,
    refined: new Set(previousCells.filter((old, i) => paths[cells[i]] > earlier.paths[old])).size,
    coarsened: shares.filter((fraction) => fraction < 1).length,
    note: levels > 0 && roots.length === base.triangleSlots ? NO_INTERFACE : undefined,
    seconds: (performance.now() - start) / 1000,
  };
  return { mesh, roots, paths, vertexParents: Int32Array.from(forest.vertexParents), overlaps, report };
}

function refineNear(forest: Forest, gap: PlaneFunction, options: JobOptions & { levels: number; band: number }): void {
  const { mesh, paths } = forest;
  const gaps: number[] = [];
  const gapAt = (h: HalfEdge) => {
    gaps[mesh.origins[h]] ??= gap(...pointAt(mesh.coords, mesh.origins[h]));
    return gaps[mesh.origins[h]];
  };
  const isNear = (t: Triangle) =>
    Math.abs(gap(...centroidOf(mesh, t))) <= radiusOf(mesh, t) + options.band ||
    differInSign(gapAt(3 * t), gapAt(3 * t + 1)) ||
    differInSign(gapAt(3 * t), gapAt(3 * t + 2));
  for (let level = 0; level < options.levels; level++) {
    checkpoint(options, 'bisecting', mesh.triangleCount);
    for (let t = 0; t < mesh.triangleSlots; t++) if (levelOf(paths[t]) === level && isNear(t)) forest.halve(t);
    refuseAboveLimit(mesh.triangleCount, options);
  }
}

/** A mesh under bisection. */
class Forest {
  readonly roots: number[];
  readonly paths: number[];
  readonly vertexParents: Vertex[];
  /** Per triangle, the corner across from the edge that halves it: the newest, or at first the widest. */
  private readonly peaks: Vertex[];

  constructor(readonly mesh: Mesh) {
    this.roots = Array.from({ length: mesh.triangleSlots }, (_, t) => t);
    this.paths = this.roots.map(() => 1);
    this.vertexParents = Array.from({ length: 2 * mesh.vertexSlots }, (_, i) => i >> 1);
    // Both cells at an edge break ties alike, or `halve` could go round in a ring.
    const rank = (h: HalfEdge) => Math.max(h, mesh.twins[h]);
    const longerFirst = (g: HalfEdge, h: HalfEdge) => lengthOf(mesh, h) - lengthOf(mesh, g) || rank(h) - rank(g);
    this.peaks = this.roots.map((t) => mesh.apex([3 * t, 3 * t + 1, 3 * t + 2].sort(longerFirst)[0]));
  }

  /** Halves `t`, after as many neighbours as must be halved for the mesh to stay conforming. */
  halve(t: Triangle): void {
    const { mesh } = this;
    for (const waiting = [t]; waiting.length > 0; ) {
      const h = this.edgeOf(waiting[waiting.length - 1]);
      const twin = mesh.twins[h];
      if (twin !== NONE && this.edgeOf(triangleOf(twin)) !== twin) waiting.push(triangleOf(twin));
      else {
        this.split(h);
        waiting.pop();
      }
    }
  }

  private edgeOf(t: Triangle): HalfEdge {
    let h = 3 * t;
    while (this.mesh.apex(h) !== this.peaks[t]) h++;
    return h;
  }

  private split(h: HalfEdge): void {
    const { mesh, roots, paths, peaks } = this;
    const halves = [h, mesh.twins[h]].filter((half) => half !== NONE);
    this.vertexParents.push(mesh.origins[h], mesh.target(h));
    const v = splitEdge(mesh, h);
    for (const half of halves) {
      const [kept, added] = [triangleOf(half), triangleOf(mesh.twins[next(half)])];
      roots[added] = roots[kept];
      paths[added] = 2 * paths[kept] + 1;
      paths[kept] *= 2;
      peaks[kept] = peaks[added] = v;
    }
  }
}

/** Reads the roots and paths of an earlier result, and checks that they fit the base. */
function treeOf(previous: Mesh, base: Mesh): Tree {
  const [roots, paths] = ['root', 'path'].map((name) => {
    const field = previous.cellAttributes.find((one) => one.name === name);
    if (field) return field.values.subarray(0, previous.triangleSlots);
    throw new InputError(`the previous mesh has no cell field "${name}", so bisection did not make it`);
  });
  const covered = new Float64Array(base.triangleSlots);
  const fits = roots.every((root, t) => {
    covered[root] += 2 ** -levelOf(paths[t]);
    const [x, y] = centroidOf(previous, t);
    return root in covered && [0, 1, 2].every((k) => sideOf(base, 3 * root + k, x, y) > 0);
  });
  if (fits && covered.every((fraction) => fraction === 1)) return { roots, paths };
  throw new InputError('the previous mesh was not made from this base mesh');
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
function carryFields(previous: Mesh, target: Mesh, { cells, previousCells, shares }: Overlaps): Mesh {
  const fields = fieldsOf(previous).filter(({ on }) => on === 'vertex');
  const mesh = fields.length > 0 ? transfer(previous, target, { fields }).mesh : target;
  for (const field of previous.cellAttributes) {
    const { components: n, values, kind } = field;
    const carried = mesh.addAttributeLike('cell', field).values;
    shares.forEach((fraction, i) => {
      for (let k = 0; k < n; k++) {
        const value = values[previousCells[i] * n + k];
        carried[cells[i] * n + k] = kind === 'label' ? value : carried[cells[i] * n + k] + fraction * value;
      }
    });
  }
  return mesh;
}
