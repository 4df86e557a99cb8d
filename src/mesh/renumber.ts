// Reverse Cuthill–McKee ordering, from a pseudo-peripheral vertex (George and Liu 1979).
import { countingOrder, lookUp } from '../lists.js';
import { pickValues } from './attributes.js';
import { nodesOf, shapesIn, withNodesOf } from './curved/nodes.js';
import { type MeshData, withVertices } from './data.js';
import { mapShapes, volumeBlocks } from './volume-cells.js';

function forEachPair(data: MeshData, visit: (a: number, b: number) => void): void {
  for (const shape of shapesIn(data)) {
    const { nodes: list, width: size } = nodesOf(data, shape);
    for (let i = 0; i < list.length; i += size)
      for (let j = i; j < i + size; j++) for (let k = j + 1; k < i + size; k++) visit(list[j], list[k]);
  }
}

/** The largest difference between the numbers of two vertices of one element. */
export function bandwidth(data: MeshData): number {
  let most = 0;
  forEachPair(data, (a, b) => {
    most = Math.max(most, Math.abs(a - b));
  });
  return most;
}

/** For each vertex, those that share an element with it: `list` from `starts[v]` on, `degrees[v]` long. */
function neighboursOf(data: MeshData, count: number) {
  const starts = new Int32Array(count + 1);
  forEachPair(data, (a, b) => {
    starts[a + 1]++;
    starts[b + 1]++;
  });
  for (let v = 0; v < count; v++) starts[v + 1] += starts[v];
  const list = new Int32Array(starts[count]);
  const degrees = new Int32Array(count);
  forEachPair(data, (a, b) => {
    list[starts[a] + degrees[a]++] = b;
    list[starts[b] + degrees[b]++] = a;
  });
  const lastSeenBy = new Int32Array(count).fill(-1);
  for (let v = 0; v < count; v++) {
    degrees[v] = 0;
    for (let i = starts[v]; i < starts[v + 1]; i++) {
      if (lastSeenBy[list[i]] !== v) list[starts[v] + degrees[v]++] = list[i];
      lastSeenBy[list[i]] = v;
    }
  }
  return { starts, list, degrees };
}

function cuthillMcKee(data: MeshData): Int32Array {
  const count = data.coords.length / data.dimension;
  const { starts, list, degrees } = neighboursOf(data, count);
  const byDegree = (a: number, b: number) => degrees[a] - degrees[b] || a - b;
  const order = new Int32Array(count);
  const searchOf = new Int32Array(count);
  let [done, searches] = [0, 0];
  const search = (root: number) => {
    searchOf[root] = ++searches;
    order[done] = root;
    let [end, levelStart, levelEnd, depth] = [done + 1, done, done + 1, 0];
    for (let at = done; at < end; at++) {
      if (at === levelEnd) [levelStart, levelEnd, depth] = [at, end, depth + 1];
      const [v, before] = [order[at], end];
      for (let i = starts[v]; i < starts[v] + degrees[v]; i++) {
        if (searchOf[list[i]] !== searches) order[end++] = list[i];
        searchOf[list[i]] = searches;
      }
      if (end > before + 1) order.subarray(before, end).sort(byDegree);
    }
    return { end, depth, furthest: order.subarray(levelStart, end).reduce((a, b) => (byDegree(a, b) < 0 ? a : b)) };
  };
  for (let v = 0; v < count; v++) {
    if (searchOf[v]) continue;
    let found = search(v);
    for (let depth = -1; found.depth > depth; found = search(found.furthest)) depth = found.depth;
    done = found.end;
  }
  return order;
}

/** The mesh with its vertices in reverse Cuthill–McKee order, and its cells by their least vertex. */
export function renumber(given: MeshData): MeshData {
  const data = withVertices(given, cuthillMcKee(given).reverse());
  /** Notes in `cells`, from `first` on, which cell each now is. */
  const sorted = (list: Int32Array, width: number, cells: Int32Array, first: number) => {
    const least = new Int32Array(list.length / width).fill(2 ** 31 - 1);
    for (let i = 0; i < list.length; i++) least[(i / width) | 0] = Math.min(least[(i / width) | 0], list[i]);
    const picks = countingOrder(least, data.coords.length / data.dimension);
    for (let i = 0; i < picks.length; i++) cells[first + i] = first + picks[i];
    return list.map((_, i) => list[picks[(i / width) | 0] * width + (i % width)]);
  };
  const cells = new Int32Array(data.regions.length);
  const result = {
    ...data,
    triangles: sorted(data.triangles, 3, cells, 0),
    quads: sorted(data.quads, 4, cells, data.triangles.length / 3),
    regions: lookUp(data.regions, cells),
    cellAttributes: pickValues(data.cellAttributes, cells),
  };
  const { volume } = data;
  if (!volume) return withNodesOf(data, result);
  const solids = new Int32Array(volume.regions.length);
  const lists = mapShapes((shape) => volume[shape]);
  for (const { shape, vertices, width, first } of volumeBlocks(volume))
    lists[shape] = sorted(vertices, width, solids, first);
  const attributes = pickValues(volume.attributes, solids);
  return withNodesOf(data, {
    ...result,
    volume: { ...volume, ...lists, regions: lookUp(volume.regions, solids), attributes },
  });
}
