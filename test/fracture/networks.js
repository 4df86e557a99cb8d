// Networks in space, and measures of their meshes that share no code with the product.
import { cross, dot, minus, pointsOf } from '../volume/cubes.js';

export const CUBE = [0, 0, 0, 1, 1, 1];

/** The parallelogram at a corner with two sides. */
export const sheet = (corner, u, v, attributes) => ({
  corners: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ].map(([s, t]) => corner.map((x, k) => x + s * u[k] + t * v[k])),
  attributes,
});

export const level = (z, [x0, y0, x1, y1] = [0.2, 0.2, 0.8, 0.8], attributes) =>
  sheet([x0, y0, z], [x1 - x0, 0, 0], [0, y1 - y0, 0], attributes);

/** The fracture triangles, each with its fracture from 0, its points and its area. */
export function fractureTriangles({ coords, triangles, regions }) {
  return [...regions].flatMap((tag, row) => {
    const corners = [...triangles.slice(3 * row, 3 * row + 3)];
    const points = pointsOf(coords, corners);
    const normal = cross(minus(points[1], points[0]), minus(points[2], points[0]));
    return tag > 1000 ? { row, fracture: tag - 1001, corners, points, area: Math.sqrt(dot(normal, normal)) / 2 } : [];
  });
}

export function clustersOf(mesh) {
  const parents = new Map();
  const root = (v) => (parents.has(v) ? root(parents.get(v)) : v);
  const triangles = fractureTriangles(mesh);
  for (const { corners } of triangles)
    for (const v of corners) if (root(v) !== root(corners[0])) parents.set(root(v), root(corners[0]));
  return new Set(triangles.map(({ corners }) => root(corners[0]))).size;
}
