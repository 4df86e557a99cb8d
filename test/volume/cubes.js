// Tetrahedra as plain lists, and their measures. The benchmarks use these too, so nothing is imported.

export const pointsOf = (coords, corners) => Array.from(corners, (v) => [...coords.slice(3 * v, 3 * v + 3)]);
export const minus = (p, q) => p.map((x, k) => x - q[k]);
export const dot = (p, q) => p.reduce((sum, x, k) => sum + x * q[k], 0);
export const cross = (p, q) => p.map((_, k) => p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3]);

/** A box of n³ cubes, six tetrahedra each, with its sides tagged as in `box`. `regionOf` a cube's centre may be 0 to leave it out. */
export function cubeCells(n, sides = [1, 1, 1], regionOf = () => 1) {
  const at = ([i, j, k]) => i + (n + 1) * (j + (n + 1) * k);
  const [coords, tetrahedra, cellRegions, triangles, regions] = [[], [], [], [], []];
  for (let v = 0; v < (n + 1) ** 3; v++) {
    const place = [0, 1, 2].map((k) => Math.floor(v / (n + 1) ** k) % (n + 1));
    coords.push(...place.map((i, k) => (i * sides[k]) / n));
    const region = place.includes(n) ? 0 : regionOf(...place.map((i, k) => ((i + 0.5) * sides[k]) / n));
    for (const [turn, axes] of region ? ['012', '120', '201', '021', '102', '210'].entries() : []) {
      const path = [0, 1, 2, 3].map((steps) => place.map((i, k) => i + Number(axes.slice(0, steps).includes(k))));
      tetrahedra.push(...(turn < 3 ? [0, 1, 2, 3] : [1, 0, 2, 3]).map((k) => at(path[k])));
      cellRegions.push(region);
      for (const [face, axis, end] of [
        [path.slice(0, 3), +axes[2], 0],
        [path.slice(1), +axes[0], 1],
      ]) {
        if (face[0][axis] !== end * n) continue;
        triangles.push(...face.map(at));
        regions.push(1 + 2 * axis + end);
      }
    }
  }
  const used = [...new Set(tetrahedra)];
  const places = new Map(used.map((v, i) => [v, i]));
  return {
    dimension: 3,
    coords: pointsOf(coords, used).flat(),
    triangles: triangles.map((v) => places.get(v)),
    regions,
    volume: { tetrahedra: tetrahedra.map((v) => places.get(v)), regions: cellRegions },
  };
}

export const sampled = ({ coords }, f) =>
  Float64Array.from({ length: coords.length / 3 }, (_, v) => f(...coords.slice(3 * v, 3 * v + 3)));

/** The corners, volume and region of each tetrahedron. */
export function cellsOf({ coords, volume }) {
  return Array.from(volume.regions, (region, t) => {
    const corners = volume.tetrahedra.slice(4 * t, 4 * t + 4);
    const points = pointsOf(coords, corners);
    const arms = points.slice(1).map((point) => minus(point, points[0]));
    return { corners, points, arms, region, volume: dot(arms[0], cross(arms[1], arms[2])) / 6 };
  });
}

export function volumesOf(mesh) {
  const volumes = {};
  for (const { region, volume } of cellsOf(mesh)) volumes[region] = (volumes[region] ?? 0) + volume;
  return volumes;
}

/** The H1 seminorm of the error of a P1 field, by the four-point rule. */
export function gradientError(mesh, values, gradient) {
  let sum = 0;
  for (const { corners, points, arms, volume } of cellsOf(mesh)) {
    const normals = arms.map((_, i) => cross(arms[(i + 1) % 3], arms[(i + 2) % 3]));
    const own = [0, 1, 2].map(
      (k) =>
        normals.reduce((total, n, i) => total + n[k] * (values[corners[i + 1]] - values[corners[0]]), 0) / (6 * volume),
    );
    for (const near of points) {
      const place = near.map((x, k) => 0.1381966 * points.reduce((total, p) => total + p[k], 0) + 0.4472136 * x);
      const error = minus(own, gradient(...place));
      sum += (volume / 4) * dot(error, error);
    }
  }
  return Math.sqrt(sum);
}
