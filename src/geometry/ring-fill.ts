/** The best triangulation of a ring of vertices, by dynamic programming. Reusable. */
export class RingFill {
  /** Places in the ring, three per triangle. Each triangle is an ear once those before it are cut off. */
  readonly ears: number[] = [];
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
    this.ears.length = 0;
    this.list(count, 0, count - 1);
    return scores[count - 1];
  }

  private list(count: number, i: number, j: number): void {
    if (j - i < 2) return;
    const k = this.tips[i * count + j];
    this.list(count, i, k);
    this.list(count, k, j);
    this.ears.push(i, k, j);
  }
}
