import { pairHalfEdges } from '../../mesh/triangle/connect.js';

/** `pairHalfEdges` for the steps of a repair. Most meshes come through them unchanged, and are then paired once. */
export class Pairing {
  private origins: Int32Array = new Int32Array(0);
  private last: ReturnType<typeof pairHalfEdges> = { twins: new Int32Array(0), clashes: [] };

  constructor(private readonly vertices: number) {}

  /** The result is shared, so it must not be changed, and nor must `origins` while this is in use. */
  of(origins: Int32Array): ReturnType<typeof pairHalfEdges> {
    if (!areEqual(origins, this.origins)) this.last = pairHalfEdges(origins, this.vertices);
    this.origins = origins;
    return this.last;
  }
}

export function areEqual(these: Int32Array, those: Int32Array): boolean {
  if (these === those || these.length !== those.length) return these === those;
  for (let i = 0; i < these.length; i++) if (these[i] !== those[i]) return false;
  return true;
}
