/** `dotProduct` for plain arrays, so that each is compiled for one type. */
function dot(a: number[], b: number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Factors `terms` in place by modified Gram–Schmidt, and gives the solver for their coefficients. A term whose mean
 * square is below `weakest`, once the earlier ones are taken out, is left out: elimination on the normal equations cannot tell that.
 */
export function leastSquares(terms: number[][], weakest: number): (values: number[]) => number[] {
  const inverses: number[] = [];
  const reduce = (vector: number[]) =>
    inverses.map((inverse, j) => {
      const share = inverse * dot(terms[j], vector);
      for (let i = 0; i < vector.length; i++) vector[i] -= share * terms[j][i];
      return share;
    });
  const shares = terms.map((term) => {
    const earlier = reduce(term);
    const squared = dot(term, term);
    inverses.push(squared > weakest * term.length ? 1 / squared : 0);
    return earlier;
  });
  return (values) => {
    const coefficients = reduce(values);
    for (let j = terms.length - 1; j > 0; j--)
      for (let i = 0; i < j; i++) coefficients[i] -= shares[j][i] * coefficients[j];
    return coefficients;
  };
}
