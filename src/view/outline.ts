import { nodeTableOf } from '../mesh/curved/nodes.js';
import type { MeshData } from '../mesh/data.js';

/**
 * Gives the SVG path through some vertices, round to the first if it is closed. `place` is a parallel projection, so a
 * curved edge is exactly a quadratic Bézier curve.
 */
export function pathMaker(data: MeshData, place: (node: number) => number[]) {
  const table = data.midNodes && nodeTableOf(data);
  return (vertices: ArrayLike<number>, isClosed: boolean): string => {
    const points = Array.from(vertices, place);
    if (!table) return `M${points.join(' ')}${isClosed ? 'Z' : ''}`;
    const steps = points.slice(isClosed ? 0 : 1).map((_, i) => {
      const j = (i + 1) % points.length;
      const control = place(table.find(vertices, 0, [i, j])).map((x, k) => 2 * x - (points[i][k] + points[j][k]) / 2);
      const isStraight = control.every((x, k) => Math.abs(2 * x - points[i][k] - points[j][k]) <= 4);
      return isStraight ? `L${points[j]}` : `Q${control} ${points[j]}`;
    });
    return `M${points[0]}${steps.join('')}${isClosed ? 'Z' : ''}`;
  };
}
