// A balanced quadtree on the unit square.
import { balance } from '../hanging/balance.js';
import { Forest } from '../hanging/forest.js';
import { Roots, UNIT } from '../hanging/roots.js';

export function unitSquare(): Forest {
  return new Forest(new Roots(2, Float64Array.of(0, 0, 1, 0, 0, 1, 1, 1), Int32Array.of(0, 1, 2, 3)));
}

/** Quarters these leaves, and then those that the balance needs. Gives whether any could be. */
export function quarter(forest: Forest, leaves: Iterable<number>): boolean {
  const pending: number[] = [];
  const split = (leaf: number) => pending.push(...forest.splitAll(leaf));
  for (const leaf of leaves) if (forest.isLeaf(leaf) && forest.size(leaf, 0) > 1) split(leaf);
  const isChanged = pending.length > 0;
  balance(forest, pending, split, true);
  return isChanged;
}

/** A copy in which no leaf is smaller than `size`. It is balanced if the tree is. */
export function pruned(forest: Forest, size: number): Forest {
  const copy = unitSquare();
  const at = new Int32Array(3);
  const grow = (leaf: number): void => {
    const own = copy.size(leaf, 0);
    if (own > size && forest.size(forest.leafAt(0, copy.cornerOf(leaf, 0, at)), 0) < own)
      copy.splitAll(leaf).forEach(grow);
  };
  grow(0);
  return copy;
}

export const leafAt = (forest: Forest, u: number, v: number) => forest.leafAt(0, [u * UNIT, v * UNIT]);

/** The sides are the bottom, right, top and left. Each is passed counter-clockwise, as t goes from 0 to 1. */
export const pointOnSide = (side: number, t: number): [u: number, v: number] =>
  side === 0 ? [t, 0] : side === 1 ? [1, t] : side === 2 ? [1 - t, 1] : [0, 1 - t];

/** The side that a point of the square is on and its place along it; nothing for one inside. */
export function placeOnBorder(u: number, v: number): [side: number, t: number] | undefined {
  if (v === 0) return [0, u];
  if (u === 1) return [1, v];
  if (v === 1) return [2, 1 - u];
  return u === 0 ? [3, 1 - v] : undefined;
}

/** Where the leaves along a side end, from 0 to 1. */
export function breaksOf(forest: Forest, side: number): number[] {
  const breaks = [0];
  for (let t = 0; t < 1; breaks.push(t))
    t += forest.size(leafAt(forest, ...pointOnSide(side, t + 0.5 / UNIT)), 0) / UNIT;
  return breaks;
}
