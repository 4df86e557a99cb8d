import { InputError } from '../errors.js';
import { type CadOptions, canBeExact, readCad } from '../io/cad/cad.js';
import { warn } from '../job.js';
import type { CadMesh } from '../mesh/cad-mesh.js';
import { readWith } from './files.js';

/** Reads a STEP or BREP file with the optional package replicad-opencascadejs, and IGES with occt-import-js. */
export async function loadCad(path: string, options: Omit<CadOptions, 'kernel' | 'exactKernel'>): Promise<CadMesh> {
  const onWarning = (message: string) => warn(options, `${path}: ${message}`);
  const exact = canBeExact(path) ? await import('replicad-opencascadejs').catch(() => undefined) : undefined;
  const kernel = async (settings: object) => {
    const isLacking = canBeExact(path) && !exact;
    const wanted = isLacking ? 'replicad-opencascadejs' : 'occt-import-js';
    const { default: load } = await import('occt-import-js').catch(() => {
      throw new InputError(`this format needs the optional package ${wanted}: run npm install ${wanted}`);
    });
    if (isLacking)
      onWarning(`its faces are only tessellated, and its solids do not conform: run npm install ${wanted}`);
    return load(settings);
  };
  return readWith(path, (bytes) =>
    readCad(path, bytes, { ...options, onWarning, kernel, exactKernel: exact?.default }),
  );
}
