import { type Forest, isFace } from './forest.js';

/**
 * Splits until leaves that share a face are within a factor of two in every direction, and those that share an edge
 * along it. Of two faces that meet, one then holds the other, without which no field on the vertices would be continuous.
 * `pending` has the leaves to look at, and `split` adds to it those that it makes. With `corners`, any two leaves that
 * touch are within a factor of two.
 */
export function balance(
  forest: Forest,
  pending: number[],
  split: (leaf: number, axis: number) => void,
  corners = false,
): void {
  const { dimension } = forest;
  const due: number[] = [];
  let leaf = 0;
  const compare = (other: number, contact: number, turns: Int32Array) => {
    const across = isFace(contact);
    let [coarser, finer, most, least] = [0, 0, 1, 1];
    let [isWider, isNarrower] = [-1, -1];
    for (let j = 0; j < dimension; j++) {
      const isTangent = !(contact & (1 << j));
      if (!(isTangent || across || corners)) continue;
      const ratio = forest.size(leaf, j) / forest.size(other, turns[j] & 3);
      if (ratio > most) [most, coarser] = [ratio, j];
      if (ratio < least) [least, finer] = [ratio, j];
      if (isTangent && ratio > 1) isWider = j;
      if (isTangent && ratio < 1) isNarrower = j;
    }
    if (most > 2) due.push(leaf, coarser);
    else if (least < 0.5) due.push(other, turns[finer] & 3);
    else if (isWider >= 0 && isNarrower >= 0) {
      const normal = contact >> 1;
      if (forest.size(leaf, normal) >= forest.size(other, turns[normal] & 3)) due.push(leaf, isWider);
      else due.push(other, turns[isNarrower] & 3);
    }
  };
  while (pending.length > 0) {
    leaf = pending.pop() as number;
    if (!forest.isLeaf(leaf)) continue;
    forest.neighbours(leaf, dimension === 3 || corners ? 2 : 1, compare);
    for (let i = 0; i < due.length; i += 2) if (forest.isLeaf(due[i])) split(due[i], due[i + 1]);
    due.length = 0;
  }
}
