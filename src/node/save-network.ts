import { accountOf, type FractureResult, overlayOf } from '../fracture/index.js';
import type { Trace } from '../geometry/shapes.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { saveMesh } from './formats.js';

/** Writes a meshed network to each path, all or none. A `.json` path gets the account. `mesh` is written in place of the result's. */
export function saveNetwork(
  traces: Trace[],
  result: FractureResult,
  paths: readonly string[],
  options: { overlay?: boolean; mesh?: Mesh } = {},
): Promise<string[]> {
  const overlay = overlayOf(traces, result.report);
  return saveMesh(options.mesh ?? result.mesh, paths, {
    picture: options.overlay ? overlay : {},
    page: overlay,
    others: { '.json': () => `${JSON.stringify(accountOf(traces, result))}\n` },
  });
}
