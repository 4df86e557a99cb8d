import { log } from '../../geometry/elementary.js';
import type { Box } from '../../geometry/plane.js';
import { type JobOptions, refuseAboveLimit } from '../../job.js';
import { toMesh } from '../../mesh/data.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

/**
 * A conforming mesh of right triangles on a box, made by halving hypotenuses. Legs are about `leg` where
 * `coarseness` is 1, and up to `most` times that where it is larger.
 */
export function bisectedGrid(
  box: Box,
  leg: number,
  most: number,
  coarseness: (x: number, y: number) => number,
  job: JobOptions,
): Mesh {
  const [x0, y0, x1, y1] = box;
  // At least five squares each way keep them near enough square.
  const widest = Math.min(most, Math.min(x1 - x0, y1 - y0) / (5 * leg));
  const step = 2 ** Math.max(0, Math.floor(log(widest) / Math.LN2 + 1e-6));
  const [columns, rows] = [x1 - x0, y1 - y0].map((side) => Math.max(1, Math.round(side / (step * leg))));
  refuseAboveLimit(2 * columns * rows, job);
  const toX = (i: number) => (i === columns * step ? x1 : x0 + (i * (x1 - x0)) / (columns * step));
  const toY = (j: number) => (j === rows * step ? y1 : y0 + (j * (y1 - y0)) / (rows * step));

  // The work is done on whole numbers, in legs, where lengths compare exactly.
  const coords: number[] = [];
  const triangles: number[] = [];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      const a = coords.push(i * step, j * step) / 2 - 1;
      const [b, c, d] = [a + 1, a + columns + 2, a + columns + 1];
      if (i < columns && j < rows) triangles.push(...((i + j) % 2 ? [a, b, d, b, c, d] : [a, b, c, a, c, d]));
    }
  }
  const mesh = toMesh({ coords, triangles });
  const isCoarse = (t: Triangle) => {
    const legs = Math.sqrt(squaredLength(mesh, hypotenuse(mesh, t)) / 2);
    if (legs < 1.2) return false;
    const [i, j] = [0, 1].map(
      (k) => [0, 1, 2].reduce((sum, c) => sum + mesh.coords[2 * mesh.origins[3 * t + c] + k], 0) / 3,
    );
    const wanted = coarseness(toX(i), toY(j));
    return wanted < 0.999 * most && legs > 0.85 * wanted;
  };
  for (let before = 0; before < mesh.triangleSlots; ) {
    before = mesh.triangleSlots;
    for (let t = 0; t < mesh.triangleSlots; t++) while (isCoarse(t)) bisect(mesh, t);
    refuseAboveLimit(mesh.triangleSlots, job);
  }
  for (let v = 0; v < mesh.vertexSlots; v++)
    mesh.coords.set([toX(mesh.coords[2 * v]), toY(mesh.coords[2 * v + 1])], 2 * v);
  return mesh;
}

function squaredLength(mesh: Mesh, h: HalfEdge): number {
  const { coords } = mesh;
  const [a, b] = [2 * mesh.origins[h], 2 * mesh.target(h)];
  return (coords[a] - coords[b]) ** 2 + (coords[a + 1] - coords[b + 1]) ** 2;
}

function hypotenuse(mesh: Mesh, t: Triangle): HalfEdge {
  const longer = (g: HalfEdge, h: HalfEdge) => (squaredLength(mesh, g) > squaredLength(mesh, h) ? g : h);
  return longer(3 * t, longer(3 * t + 1, 3 * t + 2));
}

/** Halves the hypotenuse, after bisecting a neighbour that has it as a leg. */
function bisect(mesh: Mesh, t: Triangle): void {
  const h = hypotenuse(mesh, t);
  const twin = mesh.twins[h];
  if (twin !== NONE && hypotenuse(mesh, triangleOf(twin)) !== twin) bisect(mesh, triangleOf(twin));
  splitEdge(mesh, h);
}
