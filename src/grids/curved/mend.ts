// Mends curved cells by raising the Bézier coefficients of their Jacobians, one node at a time. Each coefficient is
// linear in the place of a node, so each step is a small convex problem.

import { copyRow, dotRows, normalise } from '../../geometry/space.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { solveDense } from '../../linalg/dense.js';
import { Jacobian } from '../../mesh/curved/jacobian.js';
import { nodesOf, shapesIn } from '../../mesh/curved/nodes.js';
import { CURVED_SHAPES } from '../../mesh/curved/shapes.js';
import { FIXED, FREE, type Nodes } from './nodes.js';

/** As shares of the least Jacobian of the straight cell: what is aimed at, and what counts as valid. */
const [GOAL, LEAST] = [0.3, 0.01];
/** Sweeps that move only the nodes between vertices, and all sweeps. */
const [WITHOUT_VERTICES, MOST_SWEEPS] = [4, 40];
/** A step must lower the penalty by this share for the cells round it to be looked at again. */
const HEADWAY = 0.02;
/** A node that is held back goes so far toward the straight cell at a time, and all the way after so many rounds. */
const [RETREAT, GENTLE_ROUNDS] = [0.2, 12];

interface Cell {
  jacobian: Jacobian;
  nodes: Int32Array;
  corners: number;
  /** The measure of the straight cell, times its least Jacobian. */
  unit: number;
  /** Whether the straight cell is valid. */
  isSound: boolean;
}

export class Mender {
  /** The cells that were not valid at first. */
  invalidBefore = 0;
  private readonly blocks;
  /** The cells at each node: `incident` from `starts[node]` on. */
  private readonly starts: Int32Array;
  private readonly incident: Int32Array;
  private readonly cells = new Map<number, Cell>();
  private readonly slopes = [0, 1, 2].map(() => new Float64Array(216));

  /** `straight` has the places of the nodes in the straight cells. */
  constructor(
    private readonly nodes: Nodes,
    private readonly straight: Float64Array,
    private readonly job: JobOptions,
  ) {
    const { data, holds } = nodes;
    let first = 0;
    this.blocks = shapesIn(data, true).map((shape) => {
      const block = { ...nodesOf(data, shape), first, jacobian: new Jacobian(shape, data.dimension === 2) };
      first += block.count;
      return block;
    });
    const starts = new Int32Array(holds.length + 2);
    for (const { nodes: list } of this.blocks) for (let i = 0; i < list.length; i++) starts[list[i] + 2]++;
    for (let node = 2; node < starts.length; node++) starts[node] += starts[node - 1];
    this.incident = new Int32Array(starts[holds.length + 1]);
    for (const { nodes: list, width, first: offset } of this.blocks)
      for (let i = 0; i < list.length; i++) this.incident[starts[list[i] + 1]++] = offset + Math.floor(i / width);
    this.starts = starts;
  }

  /** Where no move helps, nodes leave the true surface and become strays. */
  run(): void {
    const { points } = this.nodes;
    const bent = new Set<number>();
    for (let node = 0; 3 * node < points.length; node++)
      if (!this.isStraight(node)) for (const c of this.cellsAt(node)) bent.add(c);
    const poor = [...bent].filter((c) => this.taken(c).expand() < GOAL);
    this.invalidBefore = poor.filter((c) => !this.isValid(c)).length;
    let watched = this.improve(poor, MOST_SWEEPS);
    for (let round = 0; ; round++) {
      const invalid = [...watched].filter((c) => this.cellOf(c).isSound && !this.isValid(c));
      if (invalid.length === 0) return;
      const touched = [...this.holdBack(invalid, round)];
      watched = round < GENTLE_ROUNDS ? this.improve([...new Set([...invalid, ...touched])], 6) : new Set(touched);
    }
  }

  /** Gives the cells that were given or have changed. */
  private improve(cells: number[], sweeps: number): Set<number> {
    const changed = new Set(cells);
    for (let sweep = 0, open = cells; sweep < sweeps && open.length > 0; sweep++) {
      checkpoint(this.job, 'mending curved cells', open.length);
      const movable = new Set<number>();
      const again = new Set<number>();
      for (const c of open) {
        const { nodes, corners } = this.cellOf(c);
        const least = this.taken(c).expand();
        if ((least >= GOAL / 2 && sweep > 0) || least >= GOAL) continue;
        const withVertices = sweep >= WITHOUT_VERTICES;
        if (!withVertices) again.add(c);
        for (const node of nodes.subarray(withVertices ? 0 : corners))
          if (this.nodes.holds[node] !== FIXED) movable.add(node);
      }
      for (const node of movable) {
        const gain = this.move(node);
        for (const c of gain > 0 ? this.cellsAt(node) : []) {
          changed.add(c);
          if (gain > HEADWAY) again.add(c);
        }
      }
      open = [...again];
    }
    return changed;
  }

  /** Gives the share by which the penalty of the cells round the node has fallen. */
  private move(node: number): number {
    const { points, carriers, data } = this.nodes;
    // The axis is the normal of a surface, or the direction of a curve.
    const [start, point, axis] = [0, 1, 2].map(() => new Float64Array(3));
    copyRow(points, node, start, 0);
    const carrier = carriers.get(node);
    const rail = this.nodes.rails.get(node);
    if (rail) {
      for (let k = 0; k < 3; k++) axis[k] = points[3 * rail[1] + k] - points[3 * rail[0] + k];
      normalise(axis);
    } else if (carrier && !carrier(start.slice(), axis)) return 0;
    const rows: number[] = [];
    let before = 0;
    let reach = Infinity;
    for (const c of this.cellsAt(node)) {
      const { nodes, corners } = this.cellOf(c);
      const jacobian = this.taken(c);
      jacobian.expand();
      jacobian.gradients(nodes.indexOf(node), this.slopes);
      before += penaltyOf(jacobian.coefficients);
      const [xs, ys, zs] = this.slopes;
      for (const [i, value] of jacobian.coefficients.entries()) {
        const out = xs[i] * axis[0] + ys[i] * axis[1] + zs[i] * axis[2];
        if (rail) rows.push(value, out * axis[0], out * axis[1], out * axis[2]);
        else
          rows.push(
            value,
            xs[i] - out * axis[0],
            ys[i] - out * axis[1],
            data.dimension === 2 ? 0 : zs[i] - out * axis[2],
          );
      }
      reach = Math.min(
        reach,
        Math.max(...Array.from(nodes.subarray(1, corners), (v) => this.nodes.lengthOf(nodes[0], v))) / 8,
      );
    }
    const step = leastPenalty(rows);
    const length = Math.sqrt(dotRows(step, 0, step, 0));
    for (let tries = 0, share = Math.min(1, reach / length); tries < 3 && length > 0; tries++, share /= 3) {
      for (let k = 0; k < 3; k++) point[k] = start[k] + share * step[k];
      if (carrier && !carrier(point, axis)) continue;
      copyRow(point, 0, points, node);
      let after = 0;
      for (const c of this.cellsAt(node)) {
        const jacobian = this.taken(c);
        jacobian.expand();
        after += penaltyOf(jacobian.coefficients);
      }
      if (after < before) return 1 - after / before;
    }
    copyRow(start, 0, points, node);
    return 0;
  }

  /** Moves the nodes of cells toward the straight cells, at first only those between the vertices of walls. Gives the cells that change. */
  private holdBack(invalid: number[], round: number): Set<number> {
    const { points, holds, strays, carriers } = this.nodes;
    const isGentle = round < GENTLE_ROUNDS;
    const chosen = new Set(
      invalid.flatMap((c) => [...this.cellOf(c).nodes.subarray(isGentle ? this.cellOf(c).corners : 0)]),
    );
    const touched = new Set<number>();
    const before = new Float64Array(3);
    for (const node of chosen) {
      if (this.isStraight(node) || (isGentle && holds[node] === FREE)) continue;
      const around = [...this.cellsAt(node)].filter((c) => this.cellOf(c).isSound);
      const least = () => Math.min(...around.map((c) => this.taken(c).expand()));
      const worst = least();
      copyRow(points, node, before, 0);
      for (let i = 3 * node; i < 3 * node + 3; i++)
        points[i] = isGentle ? points[i] + RETREAT * (this.straight[i] - points[i]) : this.straight[i];
      if (isGentle && !(worst < LEAST && least() > worst + 1e-3)) {
        copyRow(before, 0, points, node);
        continue;
      }
      if (holds[node] !== FREE) strays.add(node);
      holds[node] = FIXED;
      carriers.delete(node);
      for (const c of around) touched.add(c);
    }
    return touched;
  }

  private isStraight(node: number): boolean {
    const { points } = this.nodes;
    const { straight } = this;
    return (
      points[3 * node] === straight[3 * node] &&
      points[3 * node + 1] === straight[3 * node + 1] &&
      points[3 * node + 2] === straight[3 * node + 2]
    );
  }

  private isValid(c: number): boolean {
    return this.taken(c).bound(LEAST) >= LEAST;
  }

  private cellsAt(node: number): Int32Array {
    return this.incident.subarray(this.starts[node], this.starts[node + 1]);
  }

  private taken(c: number): Jacobian {
    const { jacobian, nodes, unit } = this.cellOf(c);
    return jacobian.take(this.nodes.points, nodes, 0).relateTo(unit);
  }

  private cellOf(c: number): Cell {
    const known = this.cells.get(c);
    if (known) return known;
    const {
      jacobian,
      nodes: list,
      width,
      first,
      shape,
    } = this.blocks.findLast((block) => block.first <= c) as Mender['blocks'][0];
    const nodes = list.subarray((c - first) * width, (c - first + 1) * width);
    const least = jacobian.take(this.straight, nodes, 0).bound(LEAST);
    const isSound = least >= LEAST;
    const cell = {
      jacobian,
      nodes,
      corners: CURVED_SHAPES[shape].corners,
      unit: jacobian.straightMeasure * (isSound ? least : GOAL),
      isSound,
    };
    this.cells.set(c, cell);
    return cell;
  }
}

/** The fourth power, so that the worst coefficients count most. */
function penaltyOf(coefficients: Float64Array): number {
  let sum = 0;
  for (const value of coefficients) if (!(value >= GOAL)) sum += ((GOAL - value) ** 2) ** 2;
  return sum;
}

/** Newton's method on the penalty. Each row is a coefficient, and its three slopes. */
function leastPenalty(rows: number[]): Float64Array {
  const [step, pull, matrix] = [3, 3, 9].map((size) => new Float64Array(size));
  for (let turn = 0; turn < 5; turn++) {
    pull.fill(0);
    matrix.fill(0);
    for (let at = 0; at < rows.length; at += 4) {
      const lack = GOAL - rows[at] - rows[at + 1] * step[0] - rows[at + 2] * step[1] - rows[at + 3] * step[2];
      for (let i = 0; i < 3 && lack > 0; i++) {
        pull[i] += lack * lack * lack * rows[at + 1 + i];
        for (let j = 0; j < 3; j++) matrix[3 * i + j] += 3 * lack * lack * rows[at + 1 + i] * rows[at + 1 + j];
      }
    }
    // The damping keeps a node from running off along a direction that hardly matters.
    const damping = 0.01 * (matrix[0] + matrix[4] + matrix[8]);
    for (let i = 0; i < 3; i++) matrix[4 * i] += damping;
    if (!solveDense(matrix, pull, 1)) break;
    for (let i = 0; i < 3; i++) step[i] += pull[i];
  }
  return step;
}
