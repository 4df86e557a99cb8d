import { acos, cos } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import type { Point3 } from '../../geometry/space.js';
import { dotRows, normalise, squaredDistanceAt } from '../../geometry/space.js';
import { circumcentre, meanRatio } from '../../geometry/tetrahedron.js';
import { type Pool, runBatch } from '../../pool.js';
import { EDGE_CORNERS } from './handles.js';

/** The shapes of tetrahedra. Angles are in degrees. */
export interface TetQuality {
  volume: number;
  minDihedral: number;
  maxDihedral: number;
  /** The centre of the cell with the least dihedral angle. */
  worstAt: Point3;
  /** Cells by their least dihedral angle, in steps of 10°; the last is 60° and more. */
  dihedralHistogram: number[];
  /** The mean ratio: 1 for a regular cell and 0 for a flat one. */
  qualityMean: number;
  qualityMin: number;
  /** The share of cells that hold their circumcentre. */
  wellCentred: number;
  shortestEdge: number;
  longestEdge: number;
}

/** A circumcentre with a barycentric weight below this is on a face. */
export const ON_FACE = 1e-9;
const STEPS = [1, 2, 3, 4, 5, 6].map((step) => cos(10 * step * DEGREE));

/** The cells of a thread's task. Sums are taken block by block, so that they are the same on any threads. */
const BLOCK = 1 << 13;
const LEAST_BLOCKS_TO_SHARE = 48;

export function measureTets(xyz: Float64Array, corners: Int32Array, pool?: Pool): TetQuality {
  const count = corners.length / 4;
  const blocks = Math.max(1, Math.ceil(count / BLOCK));
  const context = blocks >= LEAST_BLOCKS_TO_SHARE && pool?.wake?.() ? { xyz } : undefined;
  const task = (index: number) => corners.slice(4 * BLOCK * index, 4 * BLOCK * (index + 1));
  const tallies = runBatch(
    { job: 'shapes', context, count: blocks, task, run: shapesJob({ xyz }), isBrief: true },
    pool,
    () => {},
  );
  const total = (of: (tally: Tally) => number) => tallies.reduce((sum, tally) => sum + of(tally), 0);
  const least = (of: (tally: Tally) => number) => tallies.reduce((min, tally) => Math.min(min, of(tally)), Infinity);
  const { sharpest, worstAt } = tallies.reduce((worst, tally) => (tally.sharpest > worst.sharpest ? tally : worst));
  const degrees = (cosine: number) => acos(Math.max(-1, Math.min(1, cosine))) / DEGREE;
  return {
    volume: total(({ volume }) => volume),
    minDihedral: degrees(sharpest),
    maxDihedral: degrees(least(({ flattest }) => flattest)),
    worstAt,
    dihedralHistogram: tallies[0].dihedralHistogram.map((_, step) => total((tally) => tally.dihedralHistogram[step])),
    qualityMean: total(({ sum }) => sum) / count,
    qualityMin: least(({ qualityMin }) => qualityMin),
    wellCentred: total(({ centred }) => centred) / count,
    shortestEdge: Math.sqrt(least(({ shortest }) => shortest)),
    longestEdge: Math.sqrt(-least(({ longest }) => -longest)),
  };
}

/** What a thread of a pool does. */
export function shapesJob({ xyz }: { xyz: Float64Array }) {
  return (corners: Int32Array) => tallyOf(xyz, corners);
}

type Tally = ReturnType<typeof tallyOf>;

/** Angles are cosines here, and lengths are squared. */
function tallyOf(xyz: Float64Array, corners: Int32Array) {
  const dihedralHistogram = [0, 0, 0, 0, 0, 0, 0];
  const [arms, normals, centre] = [new Float64Array(12), new Float64Array(12), new Float64Array(7)];
  let [volume, sum, centred, worst] = [0, 0, 0, 0];
  let [sharpest, flattest, qualityMin, shortest, longest] = [-1, 1, 1, Infinity, 0];
  for (let h = 0; h < corners.length; h += 4) {
    for (let i = 1; i < 4; i++)
      for (let k = 0; k < 3; k++) arms[3 * i + k] = xyz[3 * corners[h + i] + k] - xyz[3 * corners[h] + k];
    normals[0] = normals[1] = normals[2] = 0;
    for (let i = 1; i < 4; i++) {
      const u = i === 3 ? 3 : 3 * i + 3;
      const v = i === 1 ? 9 : 3 * i - 3;
      normals[0] -= normals[3 * i] = arms[u + 1] * arms[v + 2] - arms[u + 2] * arms[v + 1];
      normals[1] -= normals[3 * i + 1] = arms[u + 2] * arms[v] - arms[u] * arms[v + 2];
      normals[2] -= normals[3 * i + 2] = arms[u] * arms[v + 1] - arms[u + 1] * arms[v];
    }
    const six = dotRows(arms, 1, normals, 1);
    for (let i = 0; i < 4; i++) normalise(normals, i);
    let own = -1;
    let squares = 0;
    for (let e = 0; e < 24; e += 4) {
      const cosine = -dotRows(normals, EDGE_CORNERS[e], normals, EDGE_CORNERS[e + 1]);
      const squared = squaredDistanceAt(arms, EDGE_CORNERS[e], EDGE_CORNERS[e + 1]);
      squares += squared;
      if (cosine > own) own = cosine;
      if (cosine < flattest) flattest = cosine;
      if (squared < shortest) shortest = squared;
      if (squared > longest) longest = squared;
    }
    if (own > sharpest) {
      sharpest = own;
      worst = h;
    }
    let step = 0;
    while (step < 6 && own <= STEPS[step]) step++;
    dihedralHistogram[step]++;
    const quality = meanRatio(six, squares);
    if (quality < qualityMin) qualityMin = quality;
    sum += quality;
    volume += six / 6;
    circumcentre(arms, 0, 1, 2, 3, centre);
    if (centre[3] > ON_FACE && centre[4] > ON_FACE && centre[5] > ON_FACE && centre[6] > ON_FACE) centred++;
  }
  const worstAt = [0, 1, 2].map((k) =>
    [0, 1, 2, 3].reduce((mean, i) => mean + xyz[3 * corners[worst + i] + k] / 4, 0),
  ) as Point3;
  return { volume, sharpest, flattest, worstAt, dihedralHistogram, sum, qualityMin, centred, shortest, longest };
}
