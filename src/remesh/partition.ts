import type { Mesh } from '../mesh/triangle/mesh.js';

const BINS = 1024;

/** A label from 0 to count − 1 for each triangle, so that each label has a box of about equal weight. By bisection. */
export function partition(mesh: Mesh, weights: Float32Array, count: number, labels: Float64Array): void {
  const { coords, origins, dimension: n, triangleSlots } = mesh;
  const order = new Int32Array(mesh.triangleCount);
  const centres = new Float32Array(n * triangleSlots);
  for (let t = 0, i = 0; t < triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    order[i++] = t;
    for (let k = 0; k < n; k++)
      centres[n * t + k] =
        coords[n * origins[3 * t] + k] +
        coords[n * origins[3 * t + 1] + k] +
        coords[n * origins[3 * t + 2] + k] -
        3 * coords[k];
  }
  const bins = new Float64Array(BINS + 1);
  const bisect = (from: number, to: number, first: number, parts: number) => {
    if (parts === 1 || to - from < 2) {
      for (let i = from; i < to; i++) labels[order[i]] = first;
      return;
    }
    let [axis, low, span] = [0, 0, 0];
    for (let k = 0; k < n; k++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = from; i < to; i++) {
        const at = centres[n * order[i] + k];
        if (at < least) least = at;
        if (at > most) most = at;
      }
      if (most - least > span) [axis, low, span] = [k, least, most - least];
    }
    const scale = BINS / (span || 1);
    bins.fill(0);
    for (let i = from; i < to; i++) bins[((centres[n * order[i] + axis] - low) * scale) | 0] += weights[order[i]];
    const near = parts >> 1;
    let cut = 0;
    for (let lacking = (bins.reduce((a, b) => a + b) * near) / parts; cut < BINS && lacking > bins[cut] / 2; )
      lacking -= bins[cut++];
    let middle = from;
    for (let i = from; i < to; i++) {
      const t = order[i];
      if ((centres[n * t + axis] - low) * scale >= cut) continue;
      order[i] = order[middle];
      order[middle++] = t;
    }
    bisect(from, middle, first, near);
    bisect(middle, to, first + near, parts - near);
  };
  bisect(0, order.length, 0, count);
}
