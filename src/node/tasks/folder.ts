// The files by which processes share tasks. See docs/clusters.md.
import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../../errors.js';
import { aboutFile } from '../files.js';

const FORMAT = 'meshwright-tasks';
const VERSION = 1;
const NOTICE = 'meshwright-tasks.json';
const OWN_FILE = /^[0-9a-f]{32}(-[0-9a-f]{32})?\.(context|task|result|tmp)$/;

/** What the coordinator tells the workers. */
export interface Notice {
  /** Another build might give other bytes. */
  build: string;
  /** The name of the context that tasks are done with now. */
  context?: string;
  ended?: boolean;
}

/** A value as bytes, with their digest. */
export interface Packed {
  bytes: Uint8Array;
  digest: string;
}

export function digestOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32);
}

export const ownBuild = () => digestOf(readFileSync(new URL('../../../cli/bundle.js', import.meta.url)));

export function pack(value: unknown): Packed {
  const bytes = serialize(value);
  return { bytes, digest: digestOf(bytes) };
}

/** The arrays are copied: as views of `bytes`, edits would change it, and any one would keep all of it alive. */
export function unpack<T>(bytes: Uint8Array): T {
  return withOwnArrays(deserialize(bytes), new Map()) as T;
}

function withOwnArrays(value: unknown, seen: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (seen.has(value)) return seen.get(value);
  const own = ArrayBuffer.isView(value) ? (value as Uint8Array).slice() : value;
  seen.set(value, own);
  if (value instanceof Map) for (const [key, item] of value) value.set(key, withOwnArrays(item, seen));
  else if (own === value)
    for (const [key, item] of Object.entries(value)) Reflect.set(value, key, withOwnArrays(item, seen));
  return own;
}

export function sleep(seconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);
}

/** Any file may vanish at any time, since another process may take it. NFS then calls its handle stale. */
function unlessGone<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (['ENOENT', 'ESTALE'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

export class TaskFolder {
  constructor(readonly path: string) {}

  private at<T>(name: string, work: (path: string) => T): T | undefined {
    const path = join(this.path, name);
    return aboutFile(path, () => unlessGone(() => work(path)));
  }

  /** The contexts, tasks and results. No other file of the folder is ever touched. */
  list(): string[] {
    return this.at('', (path) => readdirSync(path).filter((name) => OWN_FILE.test(name))) ?? [];
  }

  /** Whether it was this process that removed the file. Removing a task is what claims it. */
  remove(name: string): boolean {
    return this.at(name, (path) => unlinkSync(path) ?? true) ?? false;
  }

  private put(name: string, pieces: (Uint8Array | string)[]): void {
    const temporary = join(this.path, `${digestOf(randomUUID())}.tmp`);
    this.at(name, (path) => {
      try {
        for (const piece of pieces) writeFileSync(temporary, piece, { flag: 'a' });
        renameSync(temporary, path);
      } finally {
        rmSync(temporary, { force: true });
      }
    });
  }

  write(name: string, { bytes, digest }: Packed): void {
    this.put(name, [headOf(name, digest), bytes]);
  }

  /** Nothing if the file is gone, cut short, changed, of another version, or was written under another name. */
  read(name: string): Uint8Array | undefined {
    const file = this.at(name, (path) => readFileSync(path));
    const start = (file?.indexOf('\n') ?? -1) + 1;
    const bytes = file?.subarray(start);
    return bytes && file?.toString('latin1', 0, Math.min(start, 200)) === headOf(name, digestOf(bytes))
      ? bytes
      : undefined;
  }

  post(notice: Notice): void {
    this.put(NOTICE, [`${JSON.stringify({ format: FORMAT, version: VERSION, ...notice })}\n`]);
  }

  notice(): Notice | undefined {
    return this.at(NOTICE, (path) => {
      const notice = parsed(readFileSync(path, 'utf8'));
      if (notice?.format !== FORMAT) return undefined;
      if (notice.version === VERSION || notice.ended) return notice;
      throw new InputError(`it has version ${notice.version} of the task files, and this Meshwright reads ${VERSION}`);
    });
  }
}

const headOf = (name: string, digest: string) => `${FORMAT} ${VERSION} ${name} ${digest}\n`;

function parsed(text: string): (Notice & { format: unknown; version: unknown }) | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
