import { accountOf, type FractureResult, overlayOf } from '../fracture/index.js';
import type { Trace } from '../geometry/shapes.js';
import { saveMesh } from './formats.js';

/** Writes a meshed network to each path, all or none. A `.json` path gets the account. */
export function saveNetwork(
  traces: Trace[],
  result: FractureResult,
  paths: readonly string[],
  options: { overlay?: boolean } = {},
): Promise<string[]> {
  const overlay = overlayOf(traces, result.report);
  return saveMesh(result.mesh, paths, {
    picture: options.overlay ? overlay : {},
    page: overlay,
    others: { '.json': () => `${JSON.stringify(accountOf(traces, result))}\n` },
  });
}
