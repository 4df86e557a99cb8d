import { crossProduct } from '../geometry/space.js';
import { type VolumeCells, volumeBlocks } from './volume-cells.js';

/** The volume of each cell, whose quad faces are bilinear: each counts as the mean of its two splits into triangles. */
export function cellVolumes(xyz: Float64Array, cells: VolumeCells): Float64Array {
  const volumes = new Float64Array(cells.regions.length);
  for (const { vertices, width, faces, first, count } of volumeBlocks(cells)) {
    const corners = Array.from({ length: width }, () => new Float64Array(3));
    const triangles = faces
      .flatMap((face) =>
        face.length === 3 ? [[...face, 6]] : face.map((_, k) => [face[k], face[(k + 1) % 4], face[(k + 2) % 4], 12]),
      )
      .filter((triangle) => !triangle.includes(0));
    for (let row = 0; row < count; row++) {
      const origin = 3 * vertices[row * width];
      for (let k = 1; k < width; k++)
        for (let i = 0; i < 3; i++) corners[k][i] = xyz[3 * vertices[row * width + k] + i] - xyz[origin + i];
      for (const [a, b, c, divisor] of triangles) {
        const [x, y, z] = crossProduct(corners[b], corners[c]);
        volumes[first + row] += (corners[a][0] * x + corners[a][1] * y + corners[a][2] * z) / divisor;
      }
    }
  }
  return volumes;
}
