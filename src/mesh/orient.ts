import { orientAt } from '../geometry/predicates.js';
import { flattened, type MeshData, splitQuads } from './data.js';
import { pairHalfEdges } from './triangle/connect.js';

/**
 * A mesh in the plane z = 0 as a planar one with counter-clockwise cells. Programs turn each surface their own way, so
 * cells may be mixed. A mesh that is folded over, or not in that plane, keeps its cells as they are.
 */
export function planar<T extends MeshData>(given: T): T {
  const data = flattened(given) as T;
  if (data.dimension === 3) return data;
  const { coords } = data;
  let count = 0;
  const turned = (list: Int32Array, width: number) => {
    const cells = list.slice();
    for (let i = 0; i < cells.length; i += width) {
      const first = orientAt(coords, cells[i], cells[i + 1], cells[i + 2]);
      if (first + (width === 4 ? orientAt(coords, cells[i], cells[i + 2], cells[i + 3]) : 0) >= 0) continue;
      cells[i + 1] = list[i + width - 1];
      cells[i + width - 1] = list[i + 1];
      count++;
    }
    return cells;
  };
  const result = { ...data, triangles: turned(data.triangles, 3), quads: turned(data.quads, 4) };
  return count > 0 && pairHalfEdges(splitQuads(result), coords.length / 2).clashes.length === 0 ? result : data;
}
