// Kim, Miller and Shontz's four steps: extend the boundary's motion, untangle, flip, smooth.

import { InputError, requirePositive } from '../errors.js';
import { distance, pointAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { checkpoint, type JobOptions } from '../job.js';
import { asMesh, diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import { type FlipGuard, tryFlip } from '../mesh/triangle/guarded.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { type BoundaryMove, movedBoundaryOf, requireSimple } from './boundary.js';
import { type Corners, cornersOf, inverseMeanRatio, invertedCells, vertexSizes } from './corners.js';
import { Distortion } from './distortion.js';
import { extendMoves, WARP_METHODS, type WarpMethod } from './extend.js';
import { innerVertices, planarCopy, reportUntangled, type UntangleReport, unfold } from './untangle.js';

/** The new boundary for `warp`, and what it may do inside. */
export interface WarpOptions extends JobOptions {
  /** Moves by tag, or new x, y for all vertices, of which those on the border and on moved lines are used. */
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
/** By shape alone, the cells that a body has pushed together would stay crowded before it. */
const SIZE_WEIGHT = 0.3;

function areaOf(xy: Float64Array, { vertices }: Corners): number {
  let sum = 0;
  for (let i = 0; i < vertices.length; i += 3) sum += orientAt(xy, vertices[i], vertices[i + 1], vertices[i + 2]) / 2;
  return sum;
}

/** 1 for each vertex within `band` of one that has moved. */
function bandAround(mesh: Mesh, moves: Float64Array, band: number): Uint8Array {
  const sources = new Int32Array(mesh.vertexSlots).map((_, v) => (moves[2 * v] || moves[2 * v + 1] ? v : NONE));
  const distances = Float64Array.from(sources, (source) => (source === NONE ? Infinity : 0));
  const queue = [...sources].filter((v) => v !== NONE);
  for (const v of queue) {
    for (const h of spokesOf(mesh, v)) {
      const w = mesh.target(h);
      const away = distance(mesh.coords, w, sources[v]);
      if (away > band || away >= distances[w]) continue;
      [distances[w], sources[w]] = [away, sources[v]];
      queue.push(w);
    }
  }
  return Uint8Array.from(sources, (source) => Number(source !== NONE));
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

/** Moves the boundary of a planar mesh, and the inside after it. `velocity` holds x, y for each vertex. */
export function warp(
  input: MeshInput,
  chosen: OrText<WarpOptions, 'band'>,
): { mesh: Mesh; velocity: Float64Array; report: WarpReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<WarpOptions>('warp', chosen, OPTIONS, diagonalOfMesh(given));
  const { method = 'anisotropic', band, keepConnectivity, smooth = true, dt = 1 } = options;
  if (!WARP_METHODS.includes(method))
    throw new InputError(`method must be one of ${WARP_METHODS.join(', ')}, got ${method}`);
  requirePositive('band', band);
  requirePositive('dt', dt);
  const mesh = planarCopy(given);
  const xy = mesh.coords;
  const rest = xy.slice(0, 2 * mesh.vertexSlots);
  const corners = cornersOf(mesh);
  const [flaw] = invertedCells(xy, corners);
  if (flaw !== undefined) {
    throw new InputError(
      `a cell at (${pointAt(xy, corners.vertices[3 * flaw]).join(', ')}) is inverted already: untangle the mesh first`,
    );
  }
  const outline = movedBoundaryOf(mesh, options.boundary);
  requireSimple(mesh, outline);

  const moves = outline.targets.map((target, i) => target - rest[i]);
  const inBand = band ? bandAround(mesh, moves, band) : new Uint8Array(mesh.vertexSlots).fill(1);
  const free = inBand.map((isIn, v) => (mesh.outgoing[v] === NONE ? 0 : isIn));
  for (const h of outline.edges) free[mesh.origins[h]] = free[mesh.target(h)] = 0;
  checkpoint(options, 'warping', mesh.triangleCount);
  extendMoves(mesh, free, moves, method);
  xy.set(outline.targets.map((target, i) => (free[i >> 1] ? rest[i] + moves[i] : target)));

  const growth = Math.sqrt(areaOf(xy, corners) / areaOf(rest, corners));
  const sizes = vertexSizes(rest, corners).map((size) => growth * size);
  const tangled = invertedCells(xy, corners).length;
  let flips = keepConnectivity ? 0 : flipEars(mesh, free);
  unfold(xy, cornersOf(mesh), free, sizes, options);

  // Lines that were carried along are not smoothed, which would bend them.
  const inner = innerVertices(mesh).map((isInner, v) => isInner & free[v]);
  for (let round = 0, last = Infinity; round < MOST_ROUNDS; round++) {
    checkpoint(options, 'smoothing', mesh.triangleCount);
    if (!keepConnectivity) flips += flipEdges(mesh, inBand);
    const now = cornersOf(mesh);
    if (!smooth || invertedCells(xy, now).length > 0) break;
    const distortion = new Distortion(xy, now, inner, sizes);
    distortion.squared = true;
    distortion.sizeWeight = SIZE_WEIGHT;
    const [, after] = distortion.lower(15, 1e-6);
    if (!(after < (1 - 3e-4) * last)) break;
    last = after;
  }
  const velocity = rest.map((from, i) => (xy[i] - from) / dt);
  return { mesh, velocity, report: { ...reportUntangled(mesh, tangled, start), flips } };
}
