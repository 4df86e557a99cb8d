import { DEGREE } from '../geometry/plane.js';
import type { MeshData } from './data.js';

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

const BIN_COSINES = [10, 20, 30, 40, 50].map((angle) => Math.cos(angle * DEGREE));

/** Measures a planar or surface mesh. */
export function measure(data: Pick<MeshData, 'dimension' | 'coords' | 'triangles' | 'quads'>): Quality {
  const { dimension: n, coords, triangles, quads } = data;
  const angleHistogram = new Array<number>(BIN_COSINES.length + 1).fill(0);
  const sides = new Float64Array(16);
  let [area, deltaSum, deltaMax, shortestEdge, longestEdge, highCosine, lowCosine] = [0, 0, 0, Infinity, 0, -1, 1];
  for (let width = 3; width <= 4; width++) {
    const cells = width === 3 ? triangles : quads;
    for (let first = 0; first < cells.length; first += width) {
      for (let k = 0; k < width; k++) {
        const a = n * cells[first + k];
        const b = n * cells[first + (k + 1 === width ? 0 : k + 1)];
        const dx = coords[b] - coords[a];
        const dy = coords[b + 1] - coords[a + 1];
        const dz = n === 3 ? coords[b + 2] - coords[a + 2] : 0;
        const length = Math.sqrt(dx * dx + dy * dy + dz * dz);
        sides[4 * k] = dx;
        sides[4 * k + 1] = dy;
        sides[4 * k + 2] = dz;
        sides[4 * k + 3] = length;
        if (length < shortestEdge) shortestEdge = length;
        if (length > longestEdge) longestEdge = length;
      }
      let sharpest = -1;
      for (let i = 0, j = 4 * width - 4; i < 4 * width; j = i, i += 4) {
        const dot = sides[i] * sides[j] + sides[i + 1] * sides[j + 1] + sides[i + 2] * sides[j + 2];
        const lengths = sides[i + 3] * sides[j + 3];
        const cosine = lengths > 0 ? -dot / lengths : 1;
        if (cosine > sharpest) sharpest = cosine;
        if (cosine < lowCosine) lowCosine = cosine;
      }
      if (sharpest > highCosine) highCosine = sharpest;
      let bin = 0;
      while (bin < BIN_COSINES.length && sharpest <= BIN_COSINES[bin]) bin++;
      angleHistogram[bin]++;
      const half = spannedArea(sides, 0);
      area += width === 3 ? half : half + spannedArea(sides, 8);
      if (width === 4) continue;
      const perimeter = sides[3] + sides[7] + sides[11];
      const delta = half > 0 ? (sides[3] * sides[7] * sides[11] * perimeter) / (16 * half * half) : Infinity;
      deltaSum += delta;
      if (delta > deltaMax) deltaMax = delta;
    }
  }
  return {
    vertices: coords.length / n,
    cells: triangles.length / 3 + quads.length / 4,
    quads: quads.length / 4,
    area,
    minAngle: Math.acos(Math.min(1, highCosine)) / DEGREE,
    maxAngle: Math.acos(Math.max(-1, lowCosine)) / DEGREE,
    shortestEdge,
    longestEdge,
    deltaMean: deltaSum / Math.max(1, triangles.length / 3),
    deltaMax,
    angleHistogram,
  };
}

/** The area of the triangle between the side at `i` and the next. */
function spannedArea(sides: Float64Array, i: number): number {
  const x = sides[i + 1] * sides[i + 6] - sides[i + 2] * sides[i + 5];
  const y = sides[i + 2] * sides[i + 4] - sides[i] * sides[i + 6];
  const z = sides[i] * sides[i + 5] - sides[i + 1] * sides[i + 4];
  return Math.sqrt(x * x + y * y + z * z) / 2;
}
