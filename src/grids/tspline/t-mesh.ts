// Section 3 of the paper: the quadtree's vertices are placed in the outline, and untangled and smoothed there.

import type { Point } from '../../geometry/plane.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { settledShare } from '../../linalg/convergence.js';
import { type Corners, invertedCells, vertexSizes } from '../../motion/corners.js';
import { Distortion } from '../../motion/distortion.js';
import { layersAround } from '../../motion/untangle.js';
import type { Forest } from '../hanging/forest.js';
import { Grid } from '../hanging/grid.js';
import { RING_ORDER, UNIT } from '../hanging/roots.js';
import type { Curve } from './border.js';
import { leafAt, placeOnBorder, pruned } from './quadtree.js';

export type PlaneMap = (u: number, v: number) => Point;

/** How many cells away from a new one vertices move. */
const LAYERS = 6;

/**
 * One level of the tree is added at a time, and starts from the map of the level before. So the border moves by about
 * one cell at each, the tangles are small, and the work stays near the new cells.
 */
export function placeTMesh(forest: Forest, border: Curve[], job: JobOptions): PlaneMap {
  let map = coonsPatch(border);
  const least = forest.leaves().reduce((size, leaf) => Math.min(size, forest.size(leaf, 0)), UNIT);
  for (let size = UNIT / 2; size >= least; size /= 2) {
    const mesh = new TMesh(Grid.of(pruned(forest, size)), map, border);
    checkpoint(job, 'untangling', mesh.grid.leaves.length, settledShare(UNIT / 2, size, least / 2));
    mesh.relax(size);
    map = (u, v) => mesh.at(u, v);
  }
  return map;
}

function coonsPatch(border: Curve[]): PlaneMap {
  const corners = border.map((curve) => curve.at(0));
  return (u, v) => {
    const sides = [u, v, 1 - u, 1 - v].map((t, side) => border[side].at(t));
    const weights = [1 - v, u, v, 1 - u];
    const blend = (j: number) =>
      weights.reduce((sum, w, k) => sum + w * (sides[k][j] - weights[(k + 3) % 4] * corners[k][j]), 0);
    return [blend(0), blend(1)];
  };
}

class TMesh {
  /** The vertices, and then the centre of each cell that has a hanging one. */
  private readonly xy: Float64Array;
  private readonly free: Uint8Array;
  /** For each cell: its corners and the middles of its sides, counter-clockwise, and its centre; −1 for what it lacks. */
  private readonly rings: Int32Array;
  private readonly triangles: Corners;
  private readonly cellOfTriangle: number[] = [];

  /** Every ideal triangle is half a square: one at each corner, and a fan round the centre where a node hangs. */
  constructor(
    readonly grid: Grid,
    start: PlaneMap,
    border: Curve[],
  ) {
    const { forest, leaves, corners } = grid;
    const uv = [...grid.coords];
    const triangles: number[] = [];
    this.rings = new Int32Array(9 * leaves.length).fill(-1);
    const at = new Int32Array(3);
    leaves.forEach((leaf, cell) => {
      const ring = this.rings.subarray(9 * cell, 9 * cell + 9);
      for (let k = 0; k < 4; k++) {
        ring[2 * k] = corners[4 * cell + RING_ORDER[k]];
        const across = 1 - (k & 1);
        forest.middleOf(leaf, at)[across] = k === 1 || k === 2 ? forest.high(leaf, across) : forest.low(leaf, across);
        if (forest.size(leaf, 0) > 1) ring[2 * k + 1] = grid.vertexAt(0, at);
      }
      if ([1, 3, 5, 7].some((k) => ring[k] >= 0))
        ring[8] = uv.push(forest.middleOf(leaf, at)[0] / UNIT, at[1] / UNIT) / 2 - 1;
      for (let k = 0; k < 8; k += 2) {
        const [a, middle, b, centre] = [ring[k], ring[k + 1], ring[(k + 2) % 8], ring[8]];
        if (centre < 0) triangles.push(a, b, ring[(k + 6) % 8]);
        else if (middle < 0) triangles.push(centre, a, b);
        else triangles.push(middle, centre, a, middle, b, centre);
      }
      while (3 * this.cellOfTriangle.length < triangles.length) this.cellOfTriangle.push(cell);
    });
    this.triangles = { vertices: Int32Array.from(triangles), firstOfQuads: 0 };
    this.xy = new Float64Array(uv.length);
    this.free = new Uint8Array(uv.length / 2).map((_, v) => {
      const place = placeOnBorder(uv[2 * v], uv[2 * v + 1]);
      this.xy.set(place ? border[place[0]].at(place[1]) : start(uv[2 * v], uv[2 * v + 1]), 2 * v);
      return Number(!place);
    });
  }

  /** Moves the vertices near the cells of this size. The softness δ falls, but the last tangles are left to finer levels. */
  relax(size: number): void {
    const { xy, triangles, grid } = this;
    const seeds = this.cellOfTriangle.flatMap((cell, i) =>
      grid.forest.size(grid.leaves[cell], 0) === size ? [i] : [],
    );
    const active = layersAround([...seeds, ...invertedCells(xy, triangles)], LAYERS, triangles, this.free);
    for (const softness of [0.3, 0.1, 0.03]) {
      const distortion = new Distortion(xy, triangles, active, vertexSizes(xy, triangles));
      distortion.softness = softness;
      distortion.sizeWeight = softness;
      distortion.squared = true;
      distortion.lower(60, 1e-4);
    }
  }

  /** Bilinear in a cell, or in each quarter of one that has a centre. */
  at(u: number, v: number): Point {
    const { forest, cellOf } = this.grid;
    const leaf = leafAt(forest, u, v);
    const ring = this.rings.subarray(9 * cellOf[leaf], 9 * cellOf[leaf] + 9);
    const [s, t] = [u, v].map((place, j) => (2 * (place * UNIT - forest.low(leaf, j))) / forest.size(leaf, j));
    const node = (k: number, j: number): number => {
      if (ring[k] >= 0) return this.xy[2 * ring[k] + j];
      return k === 8 ? (node(1, j) + node(5, j)) / 2 : (node(k - 1, j) + node((k + 1) % 8, j)) / 2;
    };
    const point: Point = [0, 0];
    [0, 1, 2, 7, 8, 3, 6, 5, 4].forEach((k, i) => {
      const weight = Math.max(0, 1 - Math.abs(s - (i % 3))) * Math.max(0, 1 - Math.abs(t - Math.floor(i / 3)));
      for (let j = 0; j < 2 && weight > 0; j++) point[j] += weight * node(k, j);
    });
    return point;
  }
}
