// Curved meshes with known answers.
import { curve, meshData } from '../../src/index.ts';
import { solid } from '../io/solid.js';

export const SPHERE = { implicit: 'x^2+y^2+z^2-1', box: [-1.3, -1.3, -1.3, 1.3, 1.3, 1.3], resolution: 16 };

export const ring = (n, radius = 1, [x, y] = [0, 0]) =>
  Array.from({ length: n }, (_, i) => [
    x + radius * Math.cos((2 * Math.PI * i) / n),
    y + radius * Math.sin((2 * Math.PI * i) / n),
  ]);

/** A copy with each node moved by a map. */
export function mapped(mesh, map) {
  const { dimension: d, coords } = mesh;
  const moved = coords.slice();
  for (let i = 0; i < coords.length; i += d) moved.set(map(...coords.subarray(i, i + d)), i);
  return { ...mesh, coords: moved };
}

/** A map of the second degree whose Jacobian is 1 + x / 5. */
export const bend = (x, y, z) => [x + (x * x) / 10, y + (x * x) / 8, z + (x * y) / 7];

/** A cell of each shape, bent. Its volume is 2, and a fifth of the straight cells' moment in x. */
export const bentSolid = () => mapped(curve(solid(), { curved: false }).mesh, bend);
export const BENT_VOLUME = 2 + (1 / 2 + 2 / 3 + 1 / 8 + 1 / 24) / 5;

/** The unit ball as eight octants, each a tetrahedron with its face cut into n² and joined to the centre. */
export function ball(n) {
  const numbers = new Map();
  const coords = [0, 0, 0];
  const vertex = (...point) => {
    if (!numbers.has(String(point)))
      numbers.set(String(point), coords.push(...point.map((x) => x / Math.hypot(...point))) / 3 - 1);
    return numbers.get(String(point));
  };
  const tetrahedra = [];
  for (let octant = 0; octant < 8; octant++) {
    const signs = [1, 2, 4].map((bit) => (octant & bit ? -1 : 1));
    const at = (i, j) => vertex(signs[0] * i, signs[1] * j, signs[2] * (n - i - j));
    for (let i = 0; i < n; i++) {
      for (let j = 0; i + j < n; j++) {
        tetrahedra.push(0, at(i, j), at(i + 1, j), at(i, j + 1));
        if (i + j + 1 < n) tetrahedra.push(0, at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
      }
    }
  }
  return meshData({ coords, volume: { tetrahedra } });
}
