/** The rows of a table with `width` columns, and then the mean of each pair of rows in `ends`. */
export function withMeans(values: Float64Array, width: number, ends: Int32Array): Float64Array {
  const all = new Float64Array(values.length + (width * ends.length) / 2);
  all.set(values);
  for (let i = 0; values.length + i < all.length; i++) {
    const [edge, k] = [Math.floor(i / width), i % width];
    all[values.length + i] = (values[width * ends[2 * edge] + k] + values[width * ends[2 * edge + 1] + k]) / 2;
  }
  return all;
}
