import type { Trace } from '../../geometry/shapes.js';
import type { FractureResult } from '../mesh-fractures.js';

/** The whole account of a meshing, ready for JSON: the report, the traces, and what each fracture edge stands for. */
export function accountOf(traces: readonly Trace[], { mesh, report, edges }: FractureResult) {
  // Without the time, the same input gives the same bytes.
  const { seconds: _, ...facts } = report;
  const sources = traces.map(({ id, attributes = {} }, t) => ({ id: id ?? t + 1, attributes }));
  return {
    format: 'meshwright-account',
    version: 1,
    ...(mesh.crs && { crs: mesh.crs }),
    ...facts,
    sources,
    edges: edges.map((edge) => ({ ...edge, ids: edge.traces.map((t) => sources[t].id) })),
  };
}
