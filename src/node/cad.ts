import { InputError } from '../errors.js';
import { type CadOptions, readCad } from '../io/cad/cad.js';
import type { MeshData } from '../mesh/data.js';
import { readWith } from './files.js';

/** Tessellates a STEP, IGES or BREP file with the optional package occt-import-js. */
export async function loadCad(
  path: string,
  options: Omit<CadOptions, 'kernel'>,
): Promise<MeshData & { deviation: number }> {
  const { default: kernel } = await import('occt-import-js').catch(() => {
    throw new InputError('CAD files need the optional package occt-import-js: run npm install occt-import-js');
  });
  return readWith(path, (bytes) => readCad(path, bytes, { ...options, kernel }));
}
