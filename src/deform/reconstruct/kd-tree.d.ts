declare module 'kd-tree-javascript' {
  class KdTree<T> {
    constructor(points: T[], metric: (a: T, b: T) => number, dimensions: (keyof T)[]);
    nearest(point: T, count: number): [point: T, distance: number][];
  }
  const exported: { kdTree: typeof KdTree };
  export default exported;
}
