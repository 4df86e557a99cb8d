import { accountOf } from '../fracture/account-file.js';
import type { FractureResult } from '../fracture/mesh-fractures.js';
import type { FractureReport } from '../fracture/report.js';
import type { Trace } from '../geometry/shapes.js';
import type { SvgOptions } from '../view/svg.js';
import { saveMesh } from './formats.js';

/** Writes a meshed network to each path, all or none. A `.json` path gets the account. */
export function saveNetwork(
  traces: Trace[],
  result: FractureResult,
  paths: readonly string[],
  { overlay = false }: { overlay?: boolean } = {},
): Promise<string[]> {
  return saveMesh(result.mesh, paths, {
    picture: overlay ? overlayOf(traces, result.report) : {},
    others: { '.json': () => `${JSON.stringify(accountOf(traces, result))}\n` },
  });
}

function overlayOf(traces: Trace[], { connections }: FractureReport): SvgOptions {
  return {
    traces: traces.map(({ points }) => points),
    marks: (['made', 'broken'] as const).flatMap((kind) =>
      connections[kind].map(({ at, traces: pair }) => ({ at, kind, label: `${kind}: ${pair.join(' and ')}` })),
    ),
  };
}
