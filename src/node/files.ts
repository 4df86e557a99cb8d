import { extname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '../errors.js';

/** Runs `work`, and turns bad content or a refusal by the system into an InputError that names the file. */
export async function aboutFile<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { errno, code, message } = error as NodeJS.ErrnoException;
    if (error instanceof InputError || code === 'ERR_FS_FILE_TOO_LARGE') throw new InputError(`${path}: ${message}`);
    if (errno === undefined) throw error;
    throw new InputError(`${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  }
}

/** The entry for the file's extension. `verb` completes "cannot …" in the message if there is none. */
export function byExtension<T>(path: string, formats: Record<string, T>, verb: string): T {
  const extension = extname(path).toLowerCase();
  if (Object.hasOwn(formats, extension)) return formats[extension];
  const kind = extension ? `a ${extension} file` : 'a file without an extension';
  throw new InputError(`cannot ${verb} ${kind}: use ${Object.keys(formats).join(', ')}`);
}
