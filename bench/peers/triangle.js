// Triangle as a peer, through triangle-wasm. Its licence keeps it out of the product.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
// Its loader would hand a file path to fetch.
globalThis.fetch = undefined;
const Triangle = require('triangle-wasm');
await Triangle.init(require.resolve('triangle-wasm/triangle.out.wasm'));

/** Runs Triangle on flat lists, and returns the mesh as `meshData` takes it. */
export function runTriangle(switches, { points, segments, holes = [] }) {
  const input = Triangle.makeIO({ pointlist: points, segmentlist: segments, holelist: holes });
  const output = Triangle.makeIO();
  Triangle.triangulate(`${switches}zQ`, input, output);
  const mesh = {
    coords: output.pointlist.slice(),
    triangles: output.trianglelist.slice(),
    lines: output.segmentlist.slice(),
  };
  Triangle.freeIO(input, true);
  Triangle.freeIO(output);
  return mesh;
}
