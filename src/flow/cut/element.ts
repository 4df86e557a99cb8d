// One polygon in hybrid form: the pressures at its centroid and on its faces are the unknowns, and the fluxes are
// eliminated. Both schemes take the gradient g = Σ |f| n (λ_f − p) / area, which is exact for a linear pressure, and
// differ in what they charge for the rest, r_f = λ_f − p − g · (x_f − x_c).
import type { HalfEdge } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { PermeabilityTensor } from '../permeability.js';

export type HybridScheme = 'mimetic' | 'xfem';

/** A polygon, measured from its centroid. */
interface Shape {
  area: number;
  /** Per face: its outward normal times its length, its start and its middle. */
  faces: { nx: number; ny: number; ax: number; ay: number; x: number; y: number }[];
}

function shapeOf(mesh: Mesh, sides: ArrayLike<HalfEdge>): Shape {
  const { coords, origins } = mesh;
  const [x0, y0] = [coords[2 * origins[sides[0]]], coords[2 * origins[sides[0]] + 1]];
  const faces: Shape['faces'] = [];
  let [area, momentX, momentY] = [0, 0, 0];
  for (let i = 0; i < sides.length; i++) {
    const [a, b] = [2 * origins[sides[i]], 2 * mesh.target(sides[i])];
    const [ax, ay, nx, ny] = [coords[a] - x0, coords[a + 1] - y0, coords[b + 1] - coords[a + 1], coords[a] - coords[b]];
    const [x, y, fan] = [ax - ny / 2, ay + nx / 2, (ax * nx + ay * ny) / 2];
    faces.push({ nx, ny, ax, ay, x, y });
    area += fan;
    momentX += (2 * fan * x) / 3;
    momentY += (2 * fan * y) / 3;
  }
  for (const face of faces) {
    face.ax -= momentX / area;
    face.ay -= momentY / area;
    face.x -= momentX / area;
    face.y -= momentY / area;
  }
  return { area, faces };
}

/**
 * Per face: the two-point transmissibility over half the polygon's width. With these weights the mimetic scheme is the
 * two-point one on rectangles, and they stay positive where a polygon is not convex.
 */
function faceWeights({ faces }: Shape, [xx, xy, yy]: PermeabilityTensor): number[] {
  return faces.map(({ nx, ny }) => {
    let [low, high] = [0, 0];
    for (const { ax, ay } of faces) {
      low = Math.min(low, ax * nx + ay * ny);
      high = Math.max(high, ax * nx + ay * ny);
    }
    return (2 * (xx * nx * nx + 2 * xy * nx * ny + yy * ny * ny)) / (high - low);
  });
}

/** ∫ x · K⁻¹ x over the polygon: the energy of the third Raviart–Thomas flux, u = x. */
function radialEnergy({ faces }: Shape, [xx, xy, yy]: PermeabilityTensor): number {
  const form = (x: number, y: number) => (yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy);
  return faces.reduce((sum, { nx, ny, x, y }) => sum + ((x * nx + y * ny) / 4) * (form(x, y) + form(-ny, nx) / 12), 0);
}

function addOuterProduct(matrix: Float64Array, weight: number, row: Float64Array): void {
  const n = row.length;
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix[i * n + j] += weight * row[i] * row[j];
}

/** The symmetric matrix, by rows, that turns the drops p − λ_f into the rates out through the faces. */
export function transmissibilityMatrix(
  mesh: Mesh,
  sides: ArrayLike<HalfEdge>,
  permeability: PermeabilityTensor,
  scheme: HybridScheme,
): Float64Array {
  const n = sides.length;
  const matrix = new Float64Array(n * n);
  const [xx, xy, yy] = permeability;
  if (xx === 0) return matrix;
  const shape = shapeOf(mesh, sides);
  const { area, faces } = shape;
  for (let i = 0; i < n; i++) {
    const [fx, fy] = [xx * faces[i].nx + xy * faces[i].ny, xy * faces[i].nx + yy * faces[i].ny];
    for (let j = 0; j < n; j++) matrix[i * n + j] = (fx * faces[j].nx + fy * faces[j].ny) / area;
  }
  // The rate of u = x through each face. These sum to twice the area.
  const radial = new Float64Array(n);
  if (scheme === 'xfem') {
    for (let j = 0; j < n; j++) radial[j] = faces[j].x * faces[j].nx + faces[j].y * faces[j].ny;
    addOuterProduct(matrix, 1 / radialEnergy(shape, permeability), radial);
    if (n === 3) return matrix;
  }
  // A part of a cut triangle has more faces than three fluxes can serve. Held to them exactly, the parts along a
  // barrier could carry only one flux between them, so XFEM penalises what is left of r beside its mean.
  const rest = new Float64Array(n);
  faceWeights(shape, permeability).forEach((weight, i) => {
    const { x, y } = faces[i];
    for (let j = 0; j < n; j++) rest[j] = +(i === j) - (x * faces[j].nx + y * faces[j].ny + radial[j] / 2) / area;
    addOuterProduct(matrix, weight, rest);
  });
  return matrix;
}
