// Kim, Miller and Shontz's four steps: extend the boundary's motion, untangle, flip, smooth.

import { InputError, requirePositive } from '../errors.js';
import { cbrt } from '../geometry/elementary.js';
import { orientAt } from '../geometry/predicates.js';
import { dotRows } from '../geometry/space.js';
import { checkpoint, type JobOptions } from '../job.js';
import { settledShare } from '../linalg/convergence.js';
import { indices } from '../lists.js';
import type { ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh } from '../mesh/cell-mesh.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import { Simplices } from '../mesh/simplices.js';
import { type FlipGuard, tryFlip } from '../mesh/triangle/guarded.js';
import { NONE } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { type BoundaryMove, checkBoundary, movedBoundaryOf, requireSimple } from './boundary.js';
import {
  type Corners,
  cornersOf,
  inverseMeanRatio,
  invertedCells,
  placeOfCell,
  spanOf,
  vertexSizes,
} from './corners.js';
import { Distortion } from './distortion.js';
import { extendMoves, WARP_METHODS, type WarpMethod } from './extend.js';
import { innerVertices, movableCopy, reportUntangled, type UntangleReport, unfold } from './untangle.js';
import { movedWalls, swapCells } from './volume.js';

/** The new boundary for `warp`, and what it may do inside. */
export interface WarpOptions extends JobOptions {
  /** Moves by tag, or new coordinates for all vertices, of which those on the border and on moved lines or faces are used. */
  boundary: readonly BoundaryMove[] | ArrayLike<number>;
  /** How the inside follows. Default: anisotropic. */
  method?: WarpMethod;
  /** Only vertices within this distance of a moved one may move. */
  band?: number;
  /** Flip no edge. */
  keepConnectivity?: boolean;
  /** Default true. Without it, the cells keep their shapes as far as the motion allows. */
  smooth?: boolean;
  /** The time that the motion takes, for the velocity. Default 1. */
  dt?: number;
}

/** The quality of a warped mesh, and the repairs that it took. */
export interface WarpReport extends UntangleReport {
  flips: number;
}

const MOST_ROUNDS = 60;
/** By dimension: the share of the distortion that a round must take away. */
const LEAST_GAIN = { 2: 3e-4, 3: 5e-3 };
/** By shape alone, the cells that a body has pushed together would stay crowded before it. */
const SIZE_WEIGHT = 0.3;

function measureOf(xy: Float64Array, corners: Corners): number {
  let sum = 0;
  for (let i = 0; (corners.width ?? 3) * i < corners.vertices.length; i++) sum += spanOf(xy, corners, i);
  return sum;
}

/** 1 for each vertex within `band` of one that has moved. */
function bandAround(view: Simplices, moves: Float64Array, band: number): Uint8Array {
  const { dimension: d, rings, vertexCount } = view;
  const sources = indices(vertexCount).map((v) => (moves.subarray(d * v, d * (v + 1)).some(Boolean) ? v : NONE));
  const distances = Float64Array.from(sources, (source) => (source === NONE ? Infinity : 0));
  const queue = [...sources].filter((v) => v !== NONE);
  const way = new Float64Array(3);
  for (const v of queue) {
    for (const w of rings.entries.subarray(rings.starts[v], rings.starts[v + 1])) {
      view.edgeInto(sources[v], w, way);
      const away = Math.sqrt(dotRows(way, 0, way, 0));
      if (away > band || away >= distances[w]) continue;
      [distances[w], sources[w]] = [away, sources[v]];
      queue.push(w);
    }
  }
  return Uint8Array.from(sources, (source) => Number(source !== NONE));
}

function movedLines(mesh: Mesh, boundary: WarpOptions['boundary']): { targets: Float64Array; held: number[] } {
  const outline = movedBoundaryOf(mesh, boundary);
  requireSimple(mesh, outline);
  return { targets: outline.targets, held: outline.edges.flatMap((h) => [mesh.origins[h], mesh.target(h)]) };
}

/** Flips each edge in the band whose flip lowers the summed squares of the inverse mean ratio, and counts them. */
function flipEdges(mesh: Mesh, inBand: Uint8Array): number {
  const cost = (a: number, b: number, c: number, d: number) =>
    inverseMeanRatio(mesh.coords, a, b, c) ** 2 + inverseMeanRatio(mesh.coords, b, a, d) ** 2;
  const guard: FlipGuard = (a, b, c, d) =>
    (inBand[a] | inBand[b]) !== 0 && cost(c, d, b, a) < (1 - 1e-9) * cost(a, b, c, d);
  let flips = 0;
  for (let before = -1; flips > before; ) {
    before = flips;
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.twins[h] > h && tryFlip(mesh, h, guard) !== NONE) flips++;
  }
  return flips;
}

/** Gives a free corner to each inverted triangle that has none, since no move could repair it. Counts the flips. */
function flipEars(mesh: Mesh, free: Uint8Array): number {
  const guard: FlipGuard = (a, b, c, d) =>
    !(free[a] || free[b] || free[c]) && free[d] !== 0 && orientAt(mesh.coords, a, b, c) <= 0;
  let flips = 0;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (tryFlip(mesh, h, guard) !== NONE) flips++;
  return flips;
}

const OPTIONS: OptionKinds<WarpOptions> = {
  boundary: 'list',
  method: 'other',
  band: 'length',
  keepConnectivity: 'other',
  smooth: 'other',
  dt: 'number',
};

/** Moves the boundary of a planar mesh or of tetrahedra, and the inside after it. `velocity` has a row for each vertex. */
export function warp<Input extends MeshInput>(
  input: Input,
  chosen: OrText<WarpOptions, 'band'>,
): { mesh: ResultFor<Input>; velocity: Float64Array; report: WarpReport } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<WarpOptions>('warp', chosen, OPTIONS, diagonalOfMesh(given));
  const { method = 'anisotropic', band, keepConnectivity, smooth = true, dt = 1 } = options;
  if (!WARP_METHODS.includes(method))
    throw new InputError(`method must be one of ${WARP_METHODS.join(', ')}, got ${method}`);
  requirePositive('band', band);
  requirePositive('dt', dt);
  const mesh = movableCopy(given);
  const view = new Simplices(mesh);
  const { coords: xy, dimension: d, cellCount, vertexCount } = view;
  const rest = xy.slice();
  const corners = cornersOf(mesh);
  const [flaw] = invertedCells(xy, corners);
  if (flaw !== undefined)
    throw new InputError(
      `a cell at (${placeOfCell(xy, corners, flaw).join(', ')}) is inverted already: untangle the mesh first`,
    );
  checkBoundary(options.boundary);
  const { targets, held } =
    mesh instanceof Mesh ? movedLines(mesh, options.boundary) : movedWalls(view, options.boundary);

  const moves = targets.map((target, i) => target - rest[i]);
  const inBand = band ? bandAround(view, moves, band) : new Uint8Array(vertexCount).fill(1);
  const free = new Uint8Array(vertexCount);
  for (const v of view.vertices) free[v] = inBand[v];
  for (const v of held) free[v] = 0;
  checkpoint(options, 'warping', cellCount);
  extendMoves(view, free, moves, method);
  xy.set(targets.map((target, i) => (free[Math.floor(i / d)] ? rest[i] + moves[i] : target)));

  const growth = (d === 2 ? Math.sqrt : cbrt)(measureOf(xy, corners) / measureOf(rest, corners));
  const sizes = vertexSizes(rest, corners).map((size) => growth * size);
  const tangled = invertedCells(xy, corners).length;
  let flips = keepConnectivity || !(mesh instanceof Mesh) ? 0 : flipEars(mesh, free);
  const flip = () =>
    mesh instanceof Mesh
      ? flipEdges(mesh, inBand)
      : invertedCells(xy, cornersOf(mesh)).length > 0
        ? 0
        : swapCells(mesh, inBand);
  unfold(xy, cornersOf(mesh), free, sizes, options);

  // Lines that were carried along are not smoothed, which would bend them.
  const inner = innerVertices(mesh).map((isInner, v) => isInner & free[v]);
  for (let round = 0, last = Infinity, share = 0; round < MOST_ROUNDS; round++) {
    checkpoint(options, 'smoothing', cellCount, share);
    if (!keepConnectivity) flips += flip();
    const now = cornersOf(mesh);
    if (!smooth || invertedCells(xy, now).length > 0) break;
    const distortion = new Distortion(xy, now, inner, sizes);
    distortion.squared = true;
    distortion.sizeWeight = SIZE_WEIGHT;
    const [, after] = distortion.lower(15, 1e-6);
    if (!(after < (1 - LEAST_GAIN[d]) * last)) break;
    share = Math.max((round + 1) / MOST_ROUNDS, settledShare(1, 1 - after / last, LEAST_GAIN[d]));
    last = after;
  }
  const velocity = rest.map((from, i) => (xy[i] - from) / dt);
  return { mesh: mesh as ResultFor<Input>, velocity, report: { ...reportUntangled(mesh, tangled, start), flips } };
}
