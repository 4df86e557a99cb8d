// The four stages of the paper's section 2, for one correspondence of the borders.
import { LimitError } from '../../errors.js';
import { diagonalOfPoints, norm, type Point, pointAt } from '../../geometry/plane.js';
import { checkpoint, DEFAULT_MAX_CELLS, type JobOptions } from '../../job.js';
import { addTo } from '../../lists.js';
import type { Forest } from '../hanging/forest.js';
import { auditBorder, type Chord, Curve, fitBorder } from './border.js';
import type { Ring } from './outline.js';
import { type Net, polish, type Tether } from './polish.js';
import { quarter, unitSquare } from './quadtree.js';
import { type CellQuality, qualityOf } from './quality.js';
import { Space } from './space.js';
import { type PlaneMap, placeTMesh } from './t-mesh.js';

export interface Goals extends JobOptions {
  tolerance: number;
  quality: number;
  levels: number;
}

/** The share of the tolerance that the first border may use. Polishing gets nearly all the rest. */
const FIRST_SHARE = 0.6;
const TETHER_SHARE = 0.36;
/** Rounds of refinement that place the T-mesh anew, and then those that go on from the spline. */
const FRESH_ROUNDS = 3;
const MOST_ROUNDS = 8;
const NEARLY_FOLDED = 0.05;
const FEW = 40;
/** Of polishing in each round, which takes in the cells that are this near to the goal. */
const PASSES = 3;
const MARGIN = 0.08;

export function fitSpline(ring: Ring, goals: Goals): Fit {
  const { tolerance, quality: goal, maxCells = DEFAULT_MAX_CELLS } = goals;
  const forest = unitSquare();
  const refine = (leaves: Iterable<number>) => {
    const isChanged = quarter(forest, leaves);
    if (forest.leafCount > maxCells)
      throw new LimitError(
        `this needs more cells than the limit of ${maxCells}: use a larger tolerance or raise max-cells`,
      );
    checkpoint(goals, 'refining', forest.leafCount);
    return isChanged;
  };
  for (let level = 0; level < goals.levels; level++) refine(forest.leaves());
  const begin = () => {
    for (;;) {
      const border = fitBorder(forest, (side, t) => ring.at(side + t));
      const far = auditBorder(forest, border, ring).filter(
        ({ error, isCrossed }) => error > FIRST_SHARE * tolerance || isCrossed,
      );
      if (!refine(far.map(({ leaf }) => leaf)))
        return new Fit(forest, ring, border, goals, placeTMesh(forest, border, goals));
    }
  };
  const leavesOf = (cells: number[]) => cells.map((cell) => fit.space.grid.leaves[cell]);
  let fit = begin();
  // A large cell that is nearly folded lacks freedom. Where the correspondence of the borders is at fault instead,
  // refining only multiplies the poor cells, and the fit is given up.
  for (let round = 0, before = Infinity; round < FRESH_ROUNDS; round++) {
    const folded = fit.cellsBelow(NEARLY_FOLDED).filter((cell) => fit.isLarge(cell));
    if (folded.length > Math.max(FEW, before)) return fit;
    before = folded.length;
    if (!refine(leavesOf(folded))) break;
    fit = begin();
  }
  for (let round = 0, fewest = Infinity; ; round++) {
    for (let pass = 0; pass < PASSES && (round + pass === 0 || fit.least < goal); pass++) {
      checkpoint(goals, 'smoothing', forest.leafCount, pass / PASSES);
      fit.polish(fit.cellsBelow(goal + MARGIN));
    }
    const poor = fit.cellsBelow(goal);
    if (poor.length > Math.max(FEW, 1.5 * fewest) || round === MOST_ROUNDS || !refine(leavesOf(poor))) return fit;
    fewest = Math.min(fewest, poor.length);
    fit.follow();
  }
}

/** A spline while it is improved. Its figures are those of its present control points. */
export class Fit implements Net {
  space: Space;
  points: Float64Array;
  tethers = new Map<number, Tether>();
  readonly watched = new Map<number, Point[]>();
  qualities: CellQuality[] = [];
  chords: Chord[] = [];
  private border: Curve[];

  constructor(
    private readonly forest: Forest,
    private readonly ring: Ring,
    /** The first border, to which later ones are tethered. */
    private home: Curve[],
    private readonly goals: Goals,
    start: PlaneMap,
  ) {
    this.space = new Space(forest);
    this.points = this.space.interpolate(start, home);
    this.border = home;
    this.tether();
    this.settle(() => undefined);
  }

  get least(): number {
    return this.qualities.reduce((least, { bound }) => Math.min(least, bound), 1);
  }

  cellsBelow(quality: number): number[] {
    return [...this.qualities.keys()].filter((cell) => this.qualities[cell].bound < quality);
  }

  /** Whether the image of a cell is much larger than the tolerance. */
  isLarge(cell: number): boolean {
    const map = this.space.mapOf(this.points);
    const xy = [0, 1, 2, 3].flatMap((k) => map(...this.space.pointIn(cell, k & 1, k >> 1)));
    return diagonalOfPoints(xy) > 4 * this.goals.tolerance;
  }

  polish(cells: number[]): void {
    const { space, points, qualities } = this;
    const before = points.slice();
    for (const cell of cells) addTo(this.watched, space.grid.leaves[cell], qualities[cell].at);
    polish(this, cells);
    const isStill = (f: number) => points[2 * f] === before[2 * f] && points[2 * f + 1] === before[2 * f + 1];
    this.settle((cell) => (space.functionsIn[cell].every(isStill) ? qualities[cell] : undefined));
  }

  /** Takes over the tree's new cells. The spaces are not nested, so the map changes a little round them. */
  follow(): void {
    const { space: old, points: oldPoints, qualities, border, home, forest } = this;
    const keyOf = ({ knots }: Space, f: number) => knots.subarray(10 * f, 10 * f + 10).join();
    const numbers = new Map(Array.from({ length: old.count }, (_, f) => [keyOf(old, f), f]));
    const space = new Space(forest);
    const olds = Array.from({ length: space.count }, (_, f) => numbers.get(keyOf(space, f)));
    const oldCells = Array.from(space.grid.leaves, (leaf, cell) => {
      const was = old.grid.cellOf[leaf] ?? -1;
      const isSame = space.functionsIn[cell].every((f) => olds[f] !== undefined);
      return isSame && old.functionsIn[was]?.length === space.functionsIn[cell].length ? was : -1;
    });
    const isKept = (f: number) => oldCells[space.cellAt(...space.grevillePoint(f))] >= 0;
    this.home = fitBorder(forest, (side, t) => home[side].at(t));
    this.border = fitBorder(forest, (side, t) => border[side].at(t));
    this.space = space;
    this.points = space.interpolate(old.mapOf(oldPoints), this.border, (f) =>
      isKept(f) ? pointAt(oldPoints, olds[f] as number) : undefined,
    );
    this.tether();
    const isStill = (f: number) =>
      [0, 1].every(
        (j) => Math.abs(this.points[2 * f + j] - oldPoints[2 * (olds[f] as number) + j]) < 1e-9 * this.goals.tolerance,
      );
    this.settle((cell) =>
      oldCells[cell] >= 0 && space.functionsIn[cell].every(isStill) ? qualities[oldCells[cell]] : undefined,
    );
  }

  private tether(): void {
    this.tethers = new Map();
    this.space.sides().forEach((functions, side) => {
      for (const [i, f] of functions.entries()) {
        const home = pointAt(this.home[side].points, i);
        const away = norm(this.points[2 * f] - home[0], this.points[2 * f + 1] - home[1]);
        const isCorner = i === 0 || i === functions.length - 1;
        this.tethers.set(f, {
          home,
          length: isCorner ? 0 : Math.max(TETHER_SHARE * this.goals.tolerance, (1 + 1e-6) * away),
        });
      }
    });
  }

  /** Audits the border, puts it back where it has strayed or crossed itself, and bounds each quality that is not `known`. */
  private settle(known: (cell: number) => CellQuality | undefined): void {
    const { space, points, tethers, goals } = this;
    const sides = space.sides();
    for (let isChanged = true; isChanged; ) {
      this.border = this.home.map(({ breaks }, side) => {
        const curve = new Curve(breaks);
        curve.points.set(sides[side].flatMap((f) => pointAt(points, f)));
        return curve;
      });
      this.chords = auditBorder(this.forest, this.border, this.ring);
      isChanged = false;
      for (const { leaf, error, isCrossed } of this.chords) {
        for (const f of isCrossed || error > goals.tolerance ? space.functionsIn[space.grid.cellOf[leaf]] : []) {
          const tether = tethers.get(f);
          if (!tether?.length) continue;
          points.set(tether.home, 2 * f);
          tether.length = 0;
          isChanged = true;
        }
      }
    }
    this.qualities = space.functionsIn.map((_, cell) => known(cell) ?? qualityOf(space, points, cell, goals.quality));
  }
}
