import { acos, cos } from '../geometry/elementary.js';
import { DEGREE, placeOfLeast } from '../geometry/plane.js';
import type { MeshData } from './data.js';
import { asData, eitherForm, type MeshInput } from './input.js';

/** The size and shape of a mesh's cells. Angles are in degrees. */
export interface Quality {
  vertices: number;
  cells: number;
  quads: number;
  area: number;
  minAngle: number;
  maxAngle: number;
  shortestEdge: number;
  longestEdge: number;
  /** δ of the triangles: circumradius over twice the inradius, 1 if equilateral. 0 without triangles. */
  deltaMean: number;
  deltaMax: number;
  /** Cells by their least angle: below 10°, 10° to 20°, … 50° and more. */
  angleHistogram: number[];
}

const BIN_COSINES = [10, 20, 30, 40, 50].map((angle) => cos(angle * DEGREE));

/** Running totals over cells. */
class Totals {
  readonly histogram = new Int32Array(BIN_COSINES.length + 1);
  area = 0;
  deltaSum = 0;
  deltaMax = 0;
  shortest = Infinity;
  longest = 0;
  highCosine = -1;
  lowCosine = 1;
  private readonly sides = new Float64Array(3);
  private spanned = 0.5;

  constructor(
    private readonly coords: Float64Array,
    private readonly dimension: number,
  ) {}

  addTriangle(p: number, q: number, r: number): void {
    this.spanTriangle(p, q, r);
    const { sides, spanned: area } = this;
    const pq = sides[0];
    const qr = sides[1];
    const rp = sides[2];
    const least = sides[placeOfLeast(pq, qr, rp)];
    const most = sides[placeOfLeast(-pq, -qr, -rp)];
    const middle = pq + qr + rp - least - most;
    this.addCell(least, most, cosineOpposite(least, middle, most), cosineOpposite(most, least, middle));
    const delta = (area > 0 ? pq * qr * rp * (pq + qr + rp) : 1) / (16 * area * area);
    this.area += area;
    this.deltaSum += delta;
    if (delta > this.deltaMax) this.deltaMax = delta;
  }

  addQuad(corners: Int32Array): void {
    const sides: number[] = [];
    const cosines: number[] = [];
    for (let k = 0; k < 4; k++) {
      this.spanTriangle(corners[k], corners[(k + 1) % 4], corners[(k + 2) % 4]);
      // The four corner triangles cover the quad twice.
      this.area += this.spanned / 2;
      sides.push(this.sides[0]);
      cosines.push(cosineOpposite(this.sides[2], this.sides[0], this.sides[1]));
    }
    this.addCell(Math.min(...sides), Math.max(...sides), Math.max(...cosines), Math.min(...cosines));
  }

  private addCell(shortest: number, longest: number, highCosine: number, lowCosine: number): void {
    if (shortest < this.shortest) this.shortest = shortest;
    if (longest > this.longest) this.longest = longest;
    if (highCosine > this.highCosine) this.highCosine = highCosine;
    if (lowCosine < this.lowCosine) this.lowCosine = lowCosine;
    let bin = 0;
    for (let i = 0; i < BIN_COSINES.length; i++) bin += +(highCosine <= BIN_COSINES[i]);
    this.histogram[bin]++;
  }

  /** Sets `sides` to the lengths pq, qr and rp, and `spanned` to the area. */
  private spanTriangle(p: number, q: number, r: number): void {
    const { coords, sides, dimension: n } = this;
    const ux = coords[n * q] - coords[n * p];
    const uy = coords[n * q + 1] - coords[n * p + 1];
    const uz = n === 3 ? coords[n * q + 2] - coords[n * p + 2] : 0;
    const vx = coords[n * r] - coords[n * p];
    const vy = coords[n * r + 1] - coords[n * p + 1];
    const vz = n === 3 ? coords[n * r + 2] - coords[n * p + 2] : 0;
    sides[0] = length(ux, uy, uz);
    sides[1] = length(vx - ux, vy - uy, vz - uz);
    sides[2] = length(vx, vy, vz);
    const normalZ = ux * vy - uy * vx;
    this.spanned = (n === 2 ? Math.abs(normalZ) : length(uy * vz - uz * vy, uz * vx - ux * vz, normalZ)) / 2;
  }
}

function length(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** The law of cosines. A corner with a side of no length counts as 0°. */
function cosineOpposite(side: number, a: number, b: number): number {
  return a * b > 0 ? (a * a + b * b - side * side) / (2 * a * b) : 1;
}

/** Measures a planar or surface mesh. */
export function measure(input: MeshInput): Quality {
  const given = eitherForm(input);
  const isListed = 'quads' in given && given.dimension && given.triangles instanceof Int32Array;
  const { dimension, coords, triangles, quads } = isListed ? (given as MeshData) : asData(given);
  const totals = new Totals(coords, dimension);
  for (let i = 0; i < triangles.length; i += 3) totals.addTriangle(triangles[i], triangles[i + 1], triangles[i + 2]);
  for (let i = 0; i < quads.length; i += 4) totals.addQuad(quads.subarray(i, i + 4));
  return {
    vertices: coords.length / dimension,
    cells: triangles.length / 3 + quads.length / 4,
    quads: quads.length / 4,
    area: totals.area,
    minAngle: acos(Math.min(1, totals.highCosine)) / DEGREE,
    maxAngle: acos(Math.max(-1, totals.lowCosine)) / DEGREE,
    shortestEdge: totals.shortest,
    longestEdge: totals.longest,
    deltaMean: totals.deltaSum / Math.max(1, triangles.length / 3),
    deltaMax: totals.deltaMax,
    angleHistogram: [...totals.histogram],
  };
}
