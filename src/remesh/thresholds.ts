import { UNIT_AREA } from '../geometry/plane.js';

/**
 * Every number that steers the remeshing schedule. Lengths are in units of the metric, and a quality is 1 for a regular
 * cell. These are for triangles; the kernels of another cell type give a copy with their own.
 */
export const THRESHOLDS = {
  /** Edges between these two count as unit edges. Halving a longer one gives none that is too short. */
  shortest: Math.SQRT1_2,
  longest: Math.SQRT2,
  /** The mean area or volume of a cell. A little above the regular one: edges may be longer than 1 by more than shorter. */
  cellMeasure: 1.04 * UNIT_AREA,
  /** The cells that one more vertex makes. */
  cellsPerVertex: 2,
  /** A cell below this quality is worth more work. */
  poorQuality: 0.66,

  /** A given mesh that misses one of these three is remeshed all over; any other is only touched up. */
  nearFit: { unitEdges: 0.97, qualityMean: 0.95, densityError: 0.05 },
  /** One that meets these two is left alone. They are a little below the goal, so that a mesh just made passes. */
  fairFit: { unitEdges: 0.996, qualityMin: 0.62 },
  /** The fraction of unit edges at which the work ends. */
  goalUnitEdges: 0.998,

  /** Each round halves the long edges, so this spans any ratio of sizes that numbers can hold. */
  resizeRounds: 60,

  /** Along seams the lengths are known, and edges that so many rounds have not made unit lie across a jump in the metric. */
  seamRounds: 12,

  /** Resizing gives way to polishing once a round adds or removes less than this fraction of the vertices. */
  quietRound: 0.25,
  /** It goes on while it finds edges longer than this, however few. Touching up takes triangles from any length. */
  longestLeft: Infinity,
  /** While resizing, a collapse may make an edge of this many times `longest`: the next split or move mends it. */
  resizeSlack: 1.1,
  /** Whether the vertices are sorted in every round and visited in that order, which pays where a walk takes in many cells. */
  keepsOrder: false,

  /** Each flip raises a least quality, so flipping ends by itself; the bound only saves time. */
  flipWaves: 30,
  polishPasses: 2,
  /** Along the seams between parts. */
  seamPasses: 2,

  touchUpRounds: 30,
  /** In the first rounds of touching up, a collapse has this slack, and no headway is asked for. */
  earlyRounds: 3,
  touchUpSlack: 1.15,
  /** The gain in the fraction of unit edges that a later round must make, and the share of the others that it must mend. */
  leastHeadway: 1e-4,
  leastMended: 0.01,
  /** Where no split can shorten an edge, as across a crease that was not found, the count would run away. */
  touchUpGrowth: { factor: 1.5, cells: 1000 },

  /** Density is set in runs of this many neighbouring vertices, once they lack or spare `leastDeficit`. */
  densityRun: 48,
  leastDeficit: 1.5,
  /** Only edges that differ from 1 by more than this are split or collapsed for the density, making none above 2. */
  densityMargin: 0.1,
  densityLongest: 2,

  /** A part of this many cells fits a processor's cache, and has under a twentieth of its vertices on seams. Larger ones lose more than their seams save. */
  partCells: 16_000,
  /** Seams run along edges, so those must be no longer than this to follow a cut. */
  longestToCut: 8,
  /** Whether the splits down to that length wait for swaps. Without that, tetrahedra are refined in directions that need none. */
  sparesBeforeCut: false,
};

export type Thresholds = typeof THRESHOLDS;
