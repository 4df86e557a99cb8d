import { InputError } from '../errors.js';
import type { MeshData } from './plain.js';

/**
 * The cell fields of a grid with hanging nodes: the cell's root, and for each direction 2^level plus its place along it.
 * The 1 is the version of this format.
 */
export const TREE_FIELDS = ['tree1_root', 'tree1_u', 'tree1_v', 'tree1_w'];

/** A job that pairs edges would take each hanging node for a crack. */
export function refuseHanging({ cellAttributes }: MeshData): void {
  if (cellAttributes.some(({ name }) => name === TREE_FIELDS[0]))
    throw new InputError(
      `the mesh has hanging nodes, as its field ${TREE_FIELDS[0]} says, and this job needs cells that meet edge to edge`,
    );
}
