import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { type FileBytes, PagedFile } from '../io/scan/paged-file.js';
import { currentLedger } from './ledger.js';
import { holdingSignals } from './signals.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EACCES: 'permission denied',
  ERR_FS_FILE_TOO_LARGE: 'it is larger than 2 GB',
  ENOSPC: 'the disk is full',
};

/** Runs `work`, which may give a promise, and puts the file's name before any input or system error. */
export function aboutFile<T>(path: string, work: () => T): T {
  const rethrow = (error: unknown): never => {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!(error instanceof InputError) && !code) throw error;
    throw new InputError(`${path}: ${CAUSES[code ?? ''] ?? message}`);
  };
  try {
    const result = work();
    return result instanceof Promise ? (result.catch(rethrow) as T) : result;
  } catch (error) {
    return rethrow(error);
  }
}

/** `aboutFile` for reading. The progress bar shows the file meanwhile, and the share that `work` tells. */
function reading<T>(path: string, work: (size: number, tell: (share: number) => void) => T): T {
  const onFile = currentLedger()?.onFile;
  return aboutFile(path, () => {
    const { size } = statSync(path);
    const tell = (share?: number) => onFile?.(`reading ${basename(path)}`, size, share);
    const done = () => onFile?.('preparing', 0);
    tell();
    const result = work(size, tell);
    if (result instanceof Promise) result.then(done, done);
    else done();
    return result;
  });
}

/** Hands a file's bytes to `reader`, and names the file in any error. */
export function readWith<T>(path: string, reader: (bytes: Uint8Array) => T): T {
  return reading(path, () => reader(readFileSync(path)));
}

/** Files between these sizes are read piece by piece. A larger one is refused. */
const [LEAST_PAGED, MOST_PAGED] = [1 << 18, 2 ** 31 - 1];

/** Like `readWith`, but a large file stays on the disk until the reader asks for a part. */
export function pageWith<T>(path: string, reader: (file: FileBytes) => T): T {
  return reading(path, (size, tell) => {
    if (size < LEAST_PAGED || size > MOST_PAGED) return reader(readFileSync(path));
    const descriptor = openSync(path, 'r');
    const read = (into: Uint8Array, offset: number) => {
      tell(offset / size);
      for (let done = 0; done < into.length; ) {
        const count = readSync(descriptor, into, done, into.length - done, offset + done);
        if (count === 0) throw new InputError('it was cut short while it was being read');
        done += count;
      }
    };
    let result: T | undefined;
    try {
      result = reader(new PagedFile(size, read, undefined, Buffer.allocUnsafeSlow));
      return result instanceof Promise ? (result.finally(() => closeSync(descriptor)) as T) : result;
    } finally {
      if (!(result instanceof Promise)) closeSync(descriptor);
    }
  });
}

/** Throws if a file could not be written there. Folders that are missing will be made. */
export function requireWritable(path: string): void {
  aboutFile(path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(CAUSES.EISDIR);
    let folder = dirname(path);
    while (!statSync(folder, { throwIfNoEntry: false })) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw new InputError(CAUSES.ENOTDIR);
    accessSync(folder, constants.W_OK);
  });
}

/** A file's content, or its maker, which may hand pieces to `sink` and gives the rest. */
export type FileContent = Uint8Array | string | ((sink: (bytes: Uint8Array) => void) => Uint8Array);

/** Writes all files under temporary names and then renames them, so neither a failure nor Ctrl-C leaves one half written. */
export function writeFiles(files: ReadonlyMap<string, FileContent>): Promise<void> {
  return holdingSignals(() => stageAndRename(files));
}

function stageAndRename(files: ReadonlyMap<string, FileContent>): void {
  const staged = new Map<string, string>();
  const { onFile, pool } = currentLedger() ?? {};
  try {
    for (const [path, content] of files) {
      aboutFile(path, () => {
        const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.${staged.size}.tmp`);
        mkdirSync(dirname(path), { recursive: true });
        staged.set(path, temporary);
        const file = openSync(temporary, 'w');
        let written = 0;
        const sink = (bytes: Uint8Array | string) => {
          writeFileSync(file, bytes);
          written += bytes.length;
          onFile?.(`writing ${basename(path)}, ${Math.round(written / 1e6)} MB`, written);
        };
        try {
          sink(typeof content === 'function' ? content(Object.assign(sink, { pool })) : content);
        } finally {
          closeSync(file);
        }
      });
    }
    for (const [path, temporary] of staged) aboutFile(path, () => renameSync(temporary, path));
  } finally {
    for (const temporary of staged.values()) rmSync(temporary, { force: true });
  }
}
