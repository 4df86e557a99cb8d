import { toData } from '../../src/index.ts';

export const circle = (x, y, radius, count, turn = 0) =>
  Array.from({ length: count }, (_, k) => [
    x + radius * Math.cos(turn + (2 * Math.PI * k) / count),
    y + radius * Math.sin(turn + (2 * Math.PI * k) / count),
  ]);

/** The area of the union of rings, by upright slabs within which no sides cross. */
export function unionArea(rings) {
  const sides = rings.flatMap((ring, owner) => ring.map((to, k) => [...ring.at(k - 1), ...to, owner]));
  const heightAt = ([ax, ay, bx, by], x) => ay + ((x - ax) * (by - ay)) / (bx - ax);
  const cuts = sides.map(([x]) => x);
  for (const [i, p] of sides.entries()) {
    for (const q of sides.slice(0, i)) {
      const [low, high] = [
        Math.max(Math.min(p[0], p[2]), Math.min(q[0], q[2])),
        Math.min(Math.max(p[0], p[2]), Math.max(q[0], q[2])),
      ];
      const [left, right] = [low, high].map((x) => heightAt(p, x) - heightAt(q, x));
      if (low < high && left * right < 0) cuts.push(low + ((high - low) * left) / (left - right));
    }
  }
  cuts.sort((p, q) => p - q);
  return cuts.slice(1).reduce((area, right, i) => {
    const x = (cuts[i] + right) / 2;
    const met = sides
      .filter(([a, , b]) => a < x !== b < x)
      .map((side) => [heightAt(side, x), side[4]])
      .sort((p, q) => p[0] - q[0]);
    const open = new Set();
    let height = 0;
    for (const [k, [y, owner]] of met.entries()) {
      if (open.size > 0) height += y - met[k - 1][0];
      if (!open.delete(owner)) open.add(owner);
    }
    return area + height * (right - cuts[i]);
  }, 0);
}

/** The three angles of every triangle, in degrees. */
export function anglesOf(mesh) {
  const { coords, triangles } = toData(mesh);
  return Array.from(triangles, (v, h) => {
    const [a, b] = [1, 2]
      .map((k) => triangles[h - (h % 3) + ((h + k) % 3)])
      .map((w) => [coords[2 * w] - coords[2 * v], coords[2 * w + 1] - coords[2 * v + 1]]);
    return (Math.atan2(a[0] * b[1] - a[1] * b[0], a[0] * b[0] + a[1] * b[1]) * 180) / Math.PI;
  });
}
