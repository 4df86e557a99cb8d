import { orientAt } from '../geometry/predicates.js';
import { withNodesOf } from './curved/nodes.js';
import { flattened, type MeshData, splitQuads } from './data.js';
import { pairHalfEdges } from './triangle/connect.js';
import { mapShapes, mirrorCell, sixVolumes, volumeBlocks } from './volume-cells.js';
import { CellFaces } from './volume-faces.js';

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
  return count > 0 && pairHalfEdges(splitQuads(result), coords.length / 2).clashes.length === 0
    ? withNodesOf(data, result)
    : data;
}

/** A volume mesh with every cell of positive volume. One that is folded over keeps its cells as they are. */
export function upright<T extends MeshData>(data: T): T {
  const { volume, coords } = data;
  if (!volume) return data;
  const lists = mapShapes((shape) => volume[shape]);
  const turned: number[] = [];
  for (const block of volumeBlocks(volume)) {
    const { shape, vertices, first, count } = block;
    for (let row = 0; row < count; row++) {
      if (!(sixVolumes(coords, block, row) < 0)) continue;
      if (lists[shape] === vertices) lists[shape] = vertices.slice();
      mirrorCell(shape, lists[shape], row);
      turned.push(first + row);
    }
  }
  if (turned.length === 0) return data;
  const faces = new CellFaces(lists, coords.length / 3);
  for (const cell of turned) {
    for (let face = cell * faces.stride; face < (cell + 1) * faces.stride; face++) {
      if (faces.twins[face] < 0) continue;
      const [a, b] = faces.cornersOf(face);
      if (faces.runsAlong(faces.twins[face], a, b)) return data;
    }
  }
  return withNodesOf(data, { ...data, volume: { ...volume, ...lists } });
}
