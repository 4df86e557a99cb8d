// Mimetic finite differences and XFEM as a network, like the two-point scheme's, but with an unknown on each face and
// with transmissibilities of either sign (Antonietti et al., sections 3.2 and 3.3).
import { pointBetween } from '../../geometry/plane.js';
import { dissectBoxes } from '../../linalg/dissection.js';
import { countingOrder, resized } from '../../lists.js';
import { type HalfEdge, NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { crossingResistance, type Grid, isInCell } from '../grid.js';
import { type HybridScheme, transmissibilityMatrix } from './element.js';

/** A face of fixed pressure is tied to it this many times more tightly than to its cell: to the last digit. */
const HELD = 1e16;

/** Adds the face unknowns and the connections of the matrix to a grid that has only those of the fractures. */
export function connectHybrid(grid: Grid, scheme: HybridScheme): void {
  const { mesh, cells, beyond, pairs, transmissibilities, faceTransmissibility } = grid;
  const cellAt = (h: HalfEdge) => cells.ofTriangle[triangleOf(h)];
  const faces = Int32Array.from(beyond.keys()).filter((h) => cellAt(h) !== NONE && !isInCell(grid, h));
  const unknowns = addFaceUnknowns(grid, faces);
  const connect = (i: number, j: number, transmissibility: number) => {
    pairs.push(i, j);
    transmissibilities.push(transmissibility);
  };
  const byCell = countingOrder(faces.map(cellAt), cells.count).map((i) => faces[i]);
  for (let cell = 0, from = 0, to = 0; cell < cells.count; cell++, from = to) {
    while (to < byCell.length && cellAt(byCell[to]) === cell) to++;
    const sides = byCell.subarray(from, to);
    const matrix = transmissibilityMatrix(mesh, sides, grid.tensorOf(triangleOf(sides[0])), scheme);
    sides.forEach((h, i) => {
      const [n, twin] = [sides.length, mesh.twins[h]];
      let sum = 0;
      for (let j = 0; j < n; j++) sum += matrix[i * n + j];
      connect(cell, unknowns[h], sum);
      for (let j = 0; j < i; j++) connect(unknowns[h], unknowns[sides[j]], -matrix[i * n + j]);
      faceTransmissibility[h] = matrix[i * n + i] * (twin === NONE ? HELD : 1);
      if (beyond[h] !== NONE) connect(unknowns[h], beyond[h], 1 / crossingResistance(grid, h));
      else if (twin !== NONE) beyond[h] = cellAt(twin);
    });
  }
  grid.faceUnknowns = unknowns;
  grid.order = dissectBoxes(reachOfUnknowns(grid, faces, unknowns));
}

/** Gives each half-edge its unknown. The two sides of a fracture have one each. */
function addFaceUnknowns(grid: Grid, faces: Int32Array): Int32Array {
  const { mesh, beyond } = grid;
  const unknowns = new Int32Array(beyond.length).fill(NONE);
  let count = grid.volumes.length;
  for (const h of faces) {
    const twin = mesh.twins[h];
    unknowns[h] = twin !== NONE && twin < h && beyond[h] === NONE ? unknowns[twin] : count++;
  }
  grid.volumes = resized(grid.volumes, count);
  grid.centres = resized(grid.centres, 2 * count);
  for (const h of faces)
    grid.centres.set(pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5), 2 * unknowns[h]);
  return unknowns;
}

/** Per unknown: the box round the centres of its cells and the ends of its fracture. Those of connected unknowns meet. */
function reachOfUnknowns(
  { mesh, cells, beyond, volumes }: Grid,
  faces: Int32Array,
  unknowns: Int32Array,
): Float64Array {
  const boxes = new Float64Array(4 * volumes.length).map((_, i) => (i % 4 < 2 ? Infinity : -Infinity));
  const include = (unknown: number, xy: Float64Array, point: number) => {
    for (let k = 0; k < 2; k++) {
      boxes[4 * unknown + k] = Math.min(boxes[4 * unknown + k], xy[2 * point + k]);
      boxes[4 * unknown + k + 2] = Math.max(boxes[4 * unknown + k + 2], xy[2 * point + k]);
    }
  };
  for (const h of faces) {
    const cell = cells.ofTriangle[triangleOf(h)];
    include(cell, cells.centres, cell);
    include(unknowns[h], cells.centres, cell);
    if (beyond[h] < cells.count) continue;
    include(beyond[h], cells.centres, cell);
    include(beyond[h], mesh.coords, mesh.origins[h]);
  }
  return boxes;
}
