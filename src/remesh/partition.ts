import { NONE } from '../mesh/triangle/handles.js';

/** The cells of a mesh: `corners` vertices for each of `slots`, of which the first is NONE in a removed cell. */
export interface CellTable {
  coords: Float64Array;
  dimension: number;
  vertices: Int32Array;
  corners: number;
  slots: number;
}

const BINS = 1024;

/** A label from 0 to count − 1 for each cell, so that each label has a box of about equal weight. By recursive coordinate bisection. */
export function partition(cells: CellTable, weights: Float32Array, count: number): Int32Array {
  const { coords, dimension: n, vertices, corners, slots } = cells;
  const [labels, order] = [new Int32Array(slots), new Int32Array(slots)];
  const centres = new Float32Array(n * slots);
  let live = 0;
  for (let t = 0; t < slots; t++) {
    if (vertices[corners * t] === NONE) continue;
    order[live++] = t;
    for (let k = 0; k < n; k++) {
      let sum = 0;
      for (let i = corners * t; i < corners * (t + 1); i++) sum += coords[n * vertices[i] + k];
      // From the first vertex, so that single precision will do in map coordinates.
      centres[n * t + k] = sum - corners * coords[k];
    }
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
  bisect(0, live, 0, count);
  return labels;
}
