import { indices } from '../lists.js';
import { type Adjacency, adjacencyOf, type SymmetricSystem } from './system.js';

const LEAF_SIZE = 4;
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
];

/** An order of elimination with little fill: halves first, then the unknowns that part them (George 1973). */
export function nestedDissection({ pairs, positions, rowSums }: SymmetricSystem, { starts, slots }: Adjacency) {
  const order = Int32Array.from(rowSums, (_, i) => i);
  const neighbours = slots.map((slot) => pairs[slot ^ 1]);
  const farInCut = new Int32Array(order.length);
  let cut = 0;

  /** Moves the chosen unknowns of a range to its front, and returns where they end. */
  const gather = (from: number, to: number, chosen: (i: number) => boolean) => {
    let end = from;
    for (let at = from; at < to; at++) {
      const i = order[at];
      if (!chosen(i)) continue;
      order[at] = order[end];
      order[end++] = i;
    }
    return end;
  };
  const isClearOfFarHalf = (i: number) => {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (farInCut[neighbours[k]] === cut) return false;
    return true;
  };
  /** Arranges a range as near half, separator, far half, and returns where the last two begin. */
  const bisect = (from: number, to: number, [dx, dy]: number[]) => {
    let sum = 0;
    for (let at = from; at < to; at++) sum += dx * positions[2 * order[at]] + dy * positions[2 * order[at] + 1];
    const mean = sum / (to - from);
    let far = gather(from, to, (i) => dx * positions[2 * i] + dy * positions[2 * i + 1] < mean);
    if (far === from || far === to) far = (from + to) >> 1;
    cut++;
    for (let at = far; at < to; at++) farInCut[order[at]] = cut;
    return [gather(from, far, isClearOfFarHalf), far];
  };

  const ranges = [[0, order.length]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const [from, to] = range;
    if (to - from <= LEAF_SIZE) continue;
    const costs = DIRECTIONS.map((direction) => {
      const [separator, far] = bisect(from, to, direction);
      return (far - separator + 1) / ((far - from) * (to - far));
    });
    const [separator, far] = bisect(from, to, DIRECTIONS[costs.indexOf(Math.min(...costs))]);
    const parting = order.slice(separator, far);
    order.copyWithin(separator, far, to).set(parting, to - parting.length);
    ranges.push([from, separator], [separator, to - parting.length]);
  }
  return order;
}

/**
 * The same for unknowns that each have a box, x0 y0 x1 y1, and are coupled only where their boxes meet. Those that a
 * line passes through then part the others, which gives thinner separators where the unknowns of a cell form a clique.
 */
export function dissectBoxes(boxes: Float64Array): Int32Array {
  const order = indices(boxes.length / 4);
  const spare = order.slice();
  const sideOf = (i: number, axis: number, line: number) =>
    boxes[4 * i + axis + 2] < line ? 0 : boxes[4 * i + axis] >= line ? 1 : 2;
  const ranges = [[0, order.length]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const [from, to] = range;
    if (to - from <= LEAF_SIZE) continue;
    const [{ axis, line, counts, cost }] = [0, 1]
      .map((axis) => {
        let sum = 0;
        for (let at = from; at < to; at++) sum += boxes[4 * order[at] + axis] + boxes[4 * order[at] + axis + 2];
        const [line, counts] = [sum / (2 * (to - from)), [0, 0, 0]];
        for (let at = from; at < to; at++) counts[sideOf(order[at], axis, line)]++;
        return { axis, line, counts, cost: (counts[2] + 1) / (counts[0] * counts[1]) };
      })
      .sort((p, q) => p.cost - q.cost);
    if (cost === Infinity) continue;
    const cursors = [from, from + counts[0], to - counts[2]];
    ranges.push([from, cursors[1]], [cursors[1], cursors[2]]);
    for (let at = from; at < to; at++) spare[cursors[sideOf(order[at], axis, line)]++] = order[at];
    order.set(spare.subarray(from, to), from);
  }
  return order;
}

/**
 * The same from the couplings alone: each part is searched breadth first from a far end, and parted at a narrow level
 * (George and Liu 1978). On stretched cells a straight line is a poor separator.
 */
export function dissectLevels({ pairs, rowSums }: Pick<SymmetricSystem, 'pairs' | 'rowSums'>): Int32Array {
  const { starts, slots } = adjacencyOf({ pairs, rowSums });
  const neighbours = slots.map((slot) => pairs[slot ^ 1]);
  const order = indices(rowSums.length);
  const [queue, levels, marks] = [0, 1, 2].map(() => new Int32Array(order.length));
  let mark = 0;
  /** Sorts a range by the distance from `root`, with what that does not reach last. Returns how many it reaches. */
  const search = (from: number, to: number, root: number) => {
    const waiting = ++mark;
    for (let at = from; at < to; at++) marks[order[at]] = waiting;
    [queue[0], levels[root], marks[root]] = [root, 0, 0];
    let reached = 1;
    for (let head = 0; head < reached; head++) {
      const i = queue[head];
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = neighbours[k];
        if (marks[j] !== waiting) continue;
        marks[j] = 0;
        levels[j] = levels[i] + 1;
        queue[reached++] = j;
      }
    }
    for (let at = from, end = reached; at < to; at++) if (marks[order[at]] === waiting) queue[end++] = order[at];
    order.set(queue.subarray(0, to - from), from);
    return reached;
  };

  const ranges = [[0, order.length]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    let [from, to] = range;
    // Unknowns with no coupling, as fixed ones are, would each cost a search of the whole range.
    for (let at = from; at < to; at++)
      if (starts[order[at]] === starts[order[at] + 1]) [order[at], order[from++]] = [order[from], order[at]];
    if (to - from <= LEAF_SIZE) continue;
    const reached = search(from, to, order[from]);
    if (from + reached < to) ranges.push([from + reached, to]);
    to = from + reached;
    search(from, to, order[to - 1]);
    let [least, separator, far] = [Infinity, from, from];
    for (let first = from, end = from; end < to; first = end) {
      while (end < to && levels[order[end]] === levels[order[first]]) end++;
      const cost = (end - first) / ((first - from) * (to - end));
      if (cost < least) [least, separator, far] = [cost, first, end];
    }
    if (least === Infinity) continue;
    const parting = order.slice(separator, far);
    order.copyWithin(separator, far, to).set(parting, to - parting.length);
    ranges.push([from, separator], [separator, to - parting.length]);
  }
  return order;
}
