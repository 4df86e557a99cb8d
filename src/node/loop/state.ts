// The file loop.json, which lets a loop go on. Its layout is given in docs/formats.md.
import { createHash } from 'node:crypto';
import { InputError } from '../../errors.js';
import { pack, unpack } from '../../io/scan/packed.js';
import type { LoopState } from '../../loop/pass.js';
import { type MeshData, meshData } from '../../mesh/data.js';

const FORMAT = 'meshwright-loop';
/** A state with tetrahedra has version 2, so that a Meshwright that knows none refuses it. */
const [PLANAR, LATEST] = [1, 2];

export interface SavedLoop {
  kind: 'steady' | 'time';
  /** The `fingerprint` of the mesh that the loop began with. */
  input: string;
  /** Absent until the first pass is done. */
  state?: LoopState;
}

/** Stays the same when a reader learns to keep more of a file, such as names. */
export function fingerprint({ coords, triangles, volume }: MeshData): string {
  return createHash('sha256')
    .update(coords)
    .update(volume?.tetrahedra ?? triangles)
    .digest('hex');
}

export function writeSavedLoop(saved: SavedLoop): string {
  return pack({ format: FORMAT, version: saved.state?.mesh.volume ? LATEST : PLANAR, ...saved });
}

export function readSavedLoop(bytes: Uint8Array): SavedLoop {
  try {
    const saved = unpack<SavedLoop & { format: string; version: number }>(new TextDecoder().decode(bytes));
    if (saved.format !== FORMAT) throw new InputError('it is not the state of a Meshwright loop');
    if (saved.version !== PLANAR && saved.version !== LATEST)
      throw new InputError(
        `it has version ${saved.version}, and this Meshwright reads versions ${PLANAR} and ${LATEST}`,
      );
    const { state } = saved;
    if (state && !(state.solution.length > 0 && state.history.length > 0)) throw new InputError('it holds no pass');
    return { ...saved, state: state && { ...state, mesh: meshData(state.mesh) } };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`it is damaged: ${(error as Error).message}`);
  }
}
