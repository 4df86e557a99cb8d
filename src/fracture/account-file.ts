import type { SpaceFracture, Trace } from '../geometry/shapes.js';
import type { FractureResult } from './mesh-fractures.js';
import type { NetworkResult } from './space/mesh-network.js';

/** The whole account of a meshing, ready for JSON: the report, the traces, and what each fracture edge stands for. */
export function accountOf(traces: readonly Trace[], { mesh, report, edges }: FractureResult) {
  return accountFile(traces, mesh.crs, report, edges, (pieces) => ({ edges: pieces }));
}

/** The same in space. It has the plane's keys, with no `edges`, and `faces` besides. */
export function networkAccountOf(fractures: readonly SpaceFracture[], { mesh, report, faces }: NetworkResult) {
  return accountFile(fractures, mesh.crs, report, faces, (pieces) => ({ edges: [], faces: pieces }));
}

function accountFile<Report extends { seconds: number }, Piece extends { traces: number[] }, Lists>(
  traces: readonly Pick<Trace, 'id' | 'attributes'>[],
  crs: string | undefined,
  report: Report,
  pieces: Piece[],
  listsOf: (pieces: (Piece & { ids: (string | number)[] })[]) => Lists,
) {
  // Without the time, the same input gives the same bytes.
  const { seconds: _, ...facts } = report;
  const sources = traces.map(({ id, attributes = {} }, t) => ({ id: id ?? t + 1, attributes }));
  return {
    format: 'meshwright-account',
    version: 1,
    ...(crs && { crs }),
    ...facts,
    sources,
    ...listsOf(pieces.map((piece) => ({ ...piece, ids: piece.traces.map((t) => sources[t].id) }))),
  };
}
