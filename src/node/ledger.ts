// The account of one command's files. It follows the command's own calls, so that no reader or writer can be forgotten.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Inventory } from '../io/losses.js';
import type { WriteMeshOptions } from '../io/mesh-formats.js';
import type { MeshData } from '../mesh/data.js';
import type { Pool } from '../pool.js';

/** Something that was left out on reading a file, is not in the result, or cannot be held by an output. */
export interface Loss {
  file: string;
  what: string;
}

const running = new AsyncLocalStorage<Ledger>();

/** The ledger of the command that is running. The library's other callers have none. */
export const currentLedger = () => running.getStore();

/** Runs work on files that are neither input nor result, such as those of a solver. They are written in the same form. */
export function offTheRecord<T>(work: () => T): T {
  const ledger = currentLedger();
  return ledger
    ? Object.assign(new Ledger(), { form: ledger.form, pool: ledger.pool, isKept: false }).run(work)
    : work();
}

export class Ledger {
  readonly lost: Loss[] = [];
  /** How meshes are written, where the caller does not say. */
  form: WriteMeshOptions = {};
  /** The command's threads. */
  pool?: Pool & { close(): void };
  isKept = true;
  /** Hears of the file that is being read or written, its size if that is known, and the share done. */
  onFile?: (stage: string, bytes: number, share?: number) => void;
  private subject: { file: string; inventory: Inventory } | undefined;

  constructor(private readonly warn?: (message: string) => void) {}

  run<T>(work: () => T): T {
    return running.run(this, work);
  }

  note(file: string, why: 'left out' | 'not in the result' | 'the format cannot hold', what: string): void {
    if (this.lost.some((loss) => loss.file === file && loss.what === what)) return;
    this.lost.push({ file, what });
    this.warn?.(`${file}: ${why}: ${what}`);
  }

  /** The first mesh that is read is the one that the command works on. */
  async noteInput(file: string, data: MeshData): Promise<void> {
    if (this.isKept) this.subject ??= { file, inventory: (await import('../io/losses.js')).inventoryOf(data) };
  }

  /** Fields or names of the input that the command is meant to use up, such as a metric. */
  noteUsed(names: readonly string[]): void {
    for (const name of names)
      for (const kind of ['fields or marks', 'names'] as const) this.subject?.inventory[kind].delete(name);
  }

  /** Notes what the input had and a result lacks. */
  async noteResult(data: MeshData): Promise<void> {
    if (!this.subject) return;
    const { inventoryOf, missingFrom } = await import('../io/losses.js');
    const { file, inventory } = this.subject;
    for (const what of missingFrom(inventory, inventoryOf(data))) this.note(file, 'not in the result', what);
  }
}
