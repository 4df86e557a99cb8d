import type { ExactGeometry } from '../geometry/exact/shapes.js';
import type { Attribute } from './attributes.js';
import { PART } from './crossings.js';
import type { MeshData } from './data.js';

/** The cell label that holds the solid in front of a face, or 0 for none. `part` holds the one behind it. */
export const NEIGHBOUR = 'neighbour';

/** The triangles of a CAD model. Each face is a region, and the cell labels `part` and `neighbour` number the solids. */
export interface CadMesh extends MeshData {
  /** How far the triangles may be from the faces, on the kernel's word. */
  deviation: number;
  /** The faces themselves. It holds only as long as the triangles are not changed. */
  exact?: ExactGeometry;
}

/** `neighbour` is left out where no two solids share a face. */
export function partFields(parts: number[], neighbours: number[], names: Map<number, string>): Attribute[] {
  const used = new Set([...parts, ...neighbours]);
  const label = (name: string, values: number[]): Attribute => ({
    name,
    components: 1,
    values: Float64Array.from(values),
    kind: 'label',
    names: new Map([...names].filter(([part]) => used.has(part))),
  });
  return [label(PART, parts), ...(neighbours.some(Boolean) ? [label(NEIGHBOUR, neighbours)] : [])];
}
