import type { Trace } from '../../geometry/shapes.js';
import type { FractureReport } from './report.js';

/** The input traces and the changed connections, for a picture or a page to draw over the mesh. */
export function overlayOf(traces: readonly Trace[], { connections }: FractureReport) {
  return {
    traces: traces.map(({ points }) => points),
    marks: (['made', 'broken'] as const).flatMap((kind) =>
      connections[kind].map(({ at, traces: pair }) => ({ at, kind, label: `${kind}: ${pair.join(' and ')}` })),
    ),
  };
}
