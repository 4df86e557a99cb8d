/** The best triangulation of a ring of vertices, by dynamic programming. Reusable. */
export class RingFill {
  private count = 0;
  private scores = new Float64Array(0);
  private tips = new Int32Array(0);

  /** Makes the least `score(i, k, j)` of the triangles, with i < k < j, as high as it can be, and returns it. */
  solve(count: number, score: (i: number, k: number, j: number) => number): number {
    if (this.scores.length < count * count) {
      this.scores = new Float64Array(count * count);
      this.tips = new Int32Array(count * count);
    }
    const { scores, tips } = this;
    for (let i = 0; i + 1 < count; i++) scores[i * count + i + 1] = Infinity;
    for (let width = 2; width < count; width++) {
      for (let i = 0, j = width; j < count; i++, j++) {
        let best = -Infinity;
        tips[i * count + j] = i + 1;
        for (let k = i + 1; k < j; k++) {
          const sides = Math.min(scores[i * count + k], scores[k * count + j]);
          const whole = sides > best ? Math.min(sides, score(i, k, j)) : sides;
          if (!(whole > best)) continue;
          best = whole;
          tips[i * count + j] = k;
        }
        scores[i * count + j] = best;
      }
    }
    this.count = count;
    return scores[count - 1];
  }

  /** After `solve`: places in the ring, three per triangle. Each triangle is an ear once those before it are cut off. */
  ears(): number[] {
    return this.list(0, this.count - 1, []);
  }

  private list(i: number, j: number, ears: number[]): number[] {
    if (j - i < 2) return ears;
    const k = this.tips[i * this.count + j];
    this.list(i, k, ears);
    this.list(k, j, ears).push(i, k, j);
    return ears;
  }
}
