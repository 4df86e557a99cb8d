// Triangles from each point's Voronoi cell, cut to its tangent plane.
import { atan2 } from '../../geometry/elementary.js';
import { dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { inPlane, type Surroundings, tangentsOf } from './tangent-planes.js';

/** A triangle is proposed only if its circumradius is below this share of the point's reach. */
const LARGEST_RADIUS = 0.6;
const OPEN = -1;

/** A small weight on each bisector breaks the ties of a regular grid in the same way for all its points. */
function tieBreaker(xyz: Float64Array, p: number, nearest: number): number {
  const mixed = Math.imul(p ^ (Math.imul(p, 0x9e3779b1) >>> 15), 0x85ebca6b) >>> 0;
  return (0.1 * squaredDistanceAt(xyz, p, nearest) * mixed) / 2 ** 32;
}

/** The pairs of neighbours that make a triangle with `p`, counter-clockwise. */
function starOf(xyz: Float64Array, p: number, { near, reach, normals }: Surroundings, weights: Float64Array): number[] {
  const tangents = tangentsOf(normals, p);
  const r = reach[p];
  // Each corner is u, v and the neighbour whose bisector leaves it.
  let cell = [-r, -r, OPEN, r, -r, OPEN, r, r, OPEN, -r, r, OPEN];
  for (const q of near[p]) {
    if (dotRows(normals, p, normals, q) < -0.5) continue;
    const [u, v] = inPlane(xyz, tangents, p, q);
    const limit = (squaredDistanceAt(xyz, p, q) + weights[p] - weights[q]) / 2;
    const clipped: number[] = [];
    for (let i = 0; i < cell.length; i += 3) {
      const j = (i + 3) % cell.length;
      const here = cell[i] * u + cell[i + 1] * v - limit;
      const there = cell[j] * u + cell[j + 1] * v - limit;
      if (here <= 0) clipped.push(cell[i], cell[i + 1], cell[i + 2]);
      if (here <= 0 === there <= 0) continue;
      const t = here / (here - there);
      const side = here <= 0 ? q : cell[i + 2];
      clipped.push(cell[i] + t * (cell[j] - cell[i]), cell[i + 1] + t * (cell[j + 1] - cell[i + 1]), side);
    }
    cell = clipped;
  }
  const pairs: number[] = [];
  for (let i = 0; i < cell.length; i += 3) {
    const [before, after] = [cell[(i + cell.length - 1) % cell.length], cell[i + 2]];
    const isSmall = cell[i] ** 2 + cell[i + 1] ** 2 < (LARGEST_RADIUS * r) ** 2;
    if (isSmall && before !== OPEN && after !== OPEN && before !== after) pairs.push(before, after);
  }
  return pairs;
}

/** Triangles that do not overlap at any corner: first those that all three corners propose, then the others. */
export function agreedTriangles(xyz: Float64Array, points: readonly number[], around: Surroundings): number[] {
  const weights = around.reach.map((reach, p) => (reach > 0 ? tieBreaker(xyz, p, around.near[p][0]) : 0));
  const stars: number[][] = new Array(weights.length).fill([]);
  for (const p of points) stars[p] = starOf(xyz, p, around, weights);
  const proposes = (p: number, a: number, b: number) =>
    stars[p].some((q, i) => i % 2 === 0 && q === a && stars[p][i + 1] === b);

  const triangles: number[] = [];
  const taken = stars.map((): number[] => []);
  const add = (a: number, b: number, c: number) => {
    triangles.push(a, b, c);
    taken[a].push(b, c);
    taken[b].push(c, a);
    taken[c].push(a, b);
  };
  const disputed: number[][][] = [[], []];
  for (const p of points) {
    for (let i = 0; i < stars[p].length; i += 2) {
      const [a, b] = [stars[p][i], stars[p][i + 1]];
      const against = Number(!proposes(a, b, p)) + Number(!proposes(b, p, a));
      if (against > 0) disputed[against - 1].push([p, a, b]);
      else if (p < a && p < b) add(p, a, b);
    }
  }
  const isFree = (p: number, a: number, b: number) => {
    const tangents = tangentsOf(around.normals, p);
    const bearing = (q: number) => atan2(...inPlane(xyz, tangents, p, q));
    const turn = (from: number, to: number) => (bearing(from) - bearing(to) + 2 * Math.PI) % (2 * Math.PI);
    if (!(turn(a, b) > 0 && turn(a, b) < Math.PI)) return false;
    for (let i = 0; i < taken[p].length; i += 2) {
      const [c, d] = [taken[p][i], taken[p][i + 1]];
      if (d === b || turn(a, c) < turn(a, b) || turn(c, a) < turn(c, d)) return false;
    }
    return true;
  };
  for (const [a, b, c] of disputed.flat()) if (isFree(a, b, c) && isFree(b, c, a) && isFree(c, a, b)) add(a, b, c);
  return triangles;
}
