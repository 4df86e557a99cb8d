import { log } from '../geometry/elementary.js';

/** The share of an iteration whose work or error falls by about the same factor in each round, until it is `goal`. */
export function settledShare(most: number, now: number, goal = 1): number {
  return now <= goal ? 1 : now >= most ? 0 : log(most / now) / log(most / goal);
}
