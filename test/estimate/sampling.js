// Shared with the benchmark, so it imports nothing.

/** Shakes the inner vertices of an n × n grid by a fixed pattern, and then puts all through `place`. */
export function shake(mesh, place = (x, y) => [x, y]) {
  const n = Math.sqrt(mesh.triangleCount / 2);
  for (let v = 0; v < mesh.vertexCount; v++) {
    const shift = (k) => (mesh.onBorder[v] ? 0 : (0.2 / n) * Math.sin(v * v * (1.7 + k)));
    mesh.coords.set(place(mesh.coords[2 * v] + shift(0), mesh.coords[2 * v + 1] + shift(1)), 2 * v);
  }
  return mesh;
}

export const cornersOf = ({ coords, origins }, t) =>
  [0, 1, 2].map((k) => [...coords.subarray(2 * origins[3 * t + k], 2 * origins[3 * t + k] + 2)]);

/** The field f(x, y), a number or a list, taken at the vertices or at the centres of the cells. */
export function sample(mesh, f, on = 'vertex', name = 'u') {
  const centre = (t) => [0, 1].map((k) => cornersOf(mesh, t).reduce((sum, corner) => sum + corner[k], 0) / 3);
  const rows = Array.from({ length: on === 'vertex' ? mesh.vertexCount : mesh.triangleCount }, (_, i) =>
    [f(...(on === 'vertex' ? mesh.coords.subarray(2 * i, 2 * i + 2) : centre(i)))].flat(),
  );
  return { name, on, components: rows[0].length, values: Float64Array.from(rows.flat()) };
}

/** The L2 and H1 errors of interpolating f linearly, by the midpoint rule on 64 parts of each cell. */
export function trueErrors(mesh, f) {
  let [l2, h1] = [0, 0];
  for (let t = 0; t < mesh.triangleCount; t++) {
    const [[x, y], [bx, by], [cx, cy]] = cornersOf(mesh, t);
    const [ux, uy, vx, vy] = [bx - x, by - y, cx - x, cy - y];
    const twice = ux * vy - uy * vx;
    const [a, b, c] = [f(x, y), f(bx, by), f(cx, cy)];
    const gap = (s, r) => f(x + s * ux + r * vx, y + s * uy + r * vy) - a - s * (b - a) - r * (c - a);
    for (let i = 0; i < 64; i++) {
      const [low, high] = [((i % 8) + 1 / 3) / 8, ((i >> 3) + 1 / 3) / 8];
      const [s, r] = low + high < 1 ? [low, high] : [1 - low, 1 - high];
      const [ds, dr] = [gap(s + 0.005, r) - gap(s - 0.005, r), gap(s, r + 0.005) - gap(s, r - 0.005)];
      l2 += (gap(s, r) ** 2 * twice) / 128;
      h1 += (1e4 * ((ds * vy - dr * uy) ** 2 + (dr * ux - ds * vx) ** 2)) / twice / 128;
    }
  }
  return { l2: Math.sqrt(l2), h1: Math.sqrt(h1) };
}

/** A grid made into a layer 1 / `aspect` thick, turned by 30°, and a smooth field that spans it. */
export function layer(grid, aspect, [x0, y0] = [0, 0], length = 1) {
  const [c, s] = [Math.sqrt(3) / 2, 1 / 2];
  const mesh = shake(grid, (u, v) => [
    x0 + length * (c * u - (s * v) / aspect),
    y0 + length * (s * u + (c * v) / aspect),
  ]);
  const f = (x, y) =>
    Math.sin((3 * (c * (x - x0) + s * (y - y0))) / length) *
    Math.exp((aspect * (c * (y - y0) - s * (x - x0))) / length);
  return { mesh, f };
}
