// The file loop.json, which lets a loop go on. Its layout is given in docs/loop-methods.md.
import { createHash } from 'node:crypto';
import { InputError } from '../errors.js';
import type { LoopState } from '../loop/pass.js';
import { type MeshData, meshData } from '../mesh/data.js';

const FORMAT = 'meshwright-loop';
const VERSION = 1;

export interface SavedLoop {
  kind: 'steady' | 'time';
  /** The `fingerprint` of the mesh that the loop began with. */
  input: string;
  /** Absent until the first pass is done. */
  state?: LoopState;
}

/** Stays the same when a reader learns to keep more of a file, such as names. */
export function fingerprint({ coords, triangles }: MeshData): string {
  return createHash('sha256').update(coords).update(triangles).digest('hex');
}

export function writeSavedLoop(saved: SavedLoop): string {
  const base64 = (array: Float64Array | Int32Array) =>
    Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
  return JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, (_, value) => {
    if (value instanceof Float64Array) return { float64: base64(value) };
    if (value instanceof Int32Array) return { int32: base64(value) };
    return value instanceof Map ? { map: [...value] } : value;
  });
}

export function readSavedLoop(bytes: Uint8Array): SavedLoop {
  const buffer = (text: string) => new Uint8Array(Buffer.from(text, 'base64')).buffer;
  try {
    const saved = JSON.parse(new TextDecoder().decode(bytes), (_, value) => {
      if (value?.float64 !== undefined) return new Float64Array(buffer(value.float64));
      if (value?.int32 !== undefined) return new Int32Array(buffer(value.int32));
      return value?.map && !Array.isArray(value) ? new Map(value.map) : value;
    });
    if (saved.format !== FORMAT) throw new InputError('it is not the state of a Meshwright loop');
    if (saved.version !== VERSION)
      throw new InputError(`it has version ${saved.version}, and this Meshwright reads version ${VERSION}`);
    const { state } = saved;
    if (state && !(state.solution.length > 0 && state.history.length > 0)) throw new InputError('it holds no pass');
    return { ...saved, state: state && { ...state, mesh: meshData(state.mesh) } };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`it is damaged: ${(error as Error).message}`);
  }
}
