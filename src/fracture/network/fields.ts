import type { Trace } from '../../geometry/shapes.js';
import type { Overlap } from './overlap.js';

/** The numbers that mesh files carry per fracture edge or face. NaN stands for a value that a trace lacks. */
export function fractureFields<Piece extends { traces: number[]; overlap?: Overlap }>(
  traces: readonly Pick<Trace, 'id' | 'attributes'>[],
  pieces: Piece[],
) {
  const fields = new Map<string, (piece: Piece) => number>();
  for (const { attributes = {} } of traces) {
    for (const [name, value] of Object.entries(attributes)) {
      if (!Number.isFinite(value) || fields.has(name)) continue;
      fields.set(name, (piece) => Number(`${traces[piece.traces[0]].attributes?.[name]}` || Number.NaN));
    }
  }
  const ids = traces.map(({ id }, t) => Number(id ?? t + 1));
  if (ids.every(Number.isFinite)) fields.set('fracture_id', (piece) => ids[piece.traces[0]]);
  if (pieces.some(({ overlap }) => overlap)) {
    for (const name of ['aperture', 'conductance'] as const)
      fields.set(`overlap_${name}`, (piece) => piece.overlap?.[name] ?? 1);
  }
  return fields;
}
