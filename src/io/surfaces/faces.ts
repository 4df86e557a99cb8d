import type { Collector } from '../cells/collector.js';
import { expected, indexed } from '../scan/columns.js';
import type { NumberType } from '../scan/number-types.js';
import { BATCH } from '../scan/row-reader.js';
import type { Scanner } from '../scan/scanner.js';

/** Faces that are each a count of type `length`, and then that many vertices, numbered from 0. */
interface FaceList {
  count: number;
  vertexCount: number;
  length: NumberType;
  type: NumberType;
  byLine: boolean;
}

/** Reads runs of triangles or quads many at a time, and other faces by `readFace`, which gives the count of corners. */
export function readFaces(source: Scanner, found: Collector, list: FaceList, readFace: () => number): void {
  const { count, vertexCount, length, type, byLine } = list;
  const batch = new Int32Array(4 * BATCH);
  let [size, streak] = [0, 0];
  for (let face = 0; face < count; ) {
    const shape = size === 3 ? 'triangles' : 'quads';
    const taken =
      streak >= 16 && (size === 3 || size === 4)
        ? source.someRows(
            Math.min(streak, count - face),
            [expected(length, size), indexed(type, batch, size, vertexCount, 0)],
            { byLine },
          )
        : 0;
    if (taken > 0) {
      if (streak > BATCH) found.reserve(shape, count - face);
      found.addBlock(shape, taken).vertices.set(batch.subarray(0, taken * size));
      streak += taken;
    } else {
      const own = readFace();
      streak = own === size && streak < 16 ? streak + 1 : 0;
      size = own;
    }
    face += taken || 1;
  }
}
