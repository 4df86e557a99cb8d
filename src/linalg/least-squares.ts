/**
 * Small least-squares problems by modified Gram–Schmidt. A term whose mean square is below `weakest`, once the earlier
 * ones are taken out, is left out: elimination on the normal equations cannot tell that. Reusable.
 */
export class LeastSquares {
  /** For the caller to fill: the value of term j at sample i is at `j * samples + i`. The values to fit are one more term. */
  table = new Float64Array(0);
  /** After `solve`. */
  readonly coefficients: Float64Array;
  private samples = 0;
  private readonly inverses: Float64Array;
  /** How much of each earlier term was taken out of each. */
  private readonly shares: Float64Array;

  constructor(
    private readonly terms: number,
    private readonly weakest: number,
  ) {
    this.coefficients = new Float64Array(terms);
    this.inverses = new Float64Array(terms);
    this.shares = new Float64Array(terms * (terms + 1));
  }

  begin(samples: number): void {
    this.samples = samples;
    if (this.table.length < samples * (this.terms + 1)) this.table = new Float64Array(2 * samples * (this.terms + 1));
  }

  /** Uses the terms up. */
  factor(): void {
    for (let j = 0; j < this.terms; j++) {
      this.reduce(j);
      const squared = this.dot(j, j);
      this.inverses[j] = squared > this.weakest * this.samples ? 1 / squared : 0;
    }
  }

  /** Uses the values up. Others can then be filled in and solved for. */
  solve(): void {
    const { terms, shares, coefficients } = this;
    this.reduce(terms);
    for (let j = 0; j < terms; j++) coefficients[j] = shares[terms * terms + j];
    for (let j = terms - 1; j > 0; j--)
      for (let i = 0; i < j; i++) coefficients[i] -= shares[terms * j + i] * coefficients[j];
  }

  private reduce(j: number): void {
    const { table, samples } = this;
    for (let earlier = 0; earlier < j; earlier++) {
      const share = this.inverses[earlier] * this.dot(earlier, j);
      this.shares[this.terms * j + earlier] = share;
      for (let i = 0; i < samples; i++) table[j * samples + i] -= share * table[earlier * samples + i];
    }
  }

  private dot(first: number, second: number): number {
    const { table, samples } = this;
    let sum = 0;
    for (let i = 0; i < samples; i++) sum += table[first * samples + i] * table[second * samples + i];
    return sum;
  }
}
