import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { requireRange } from '../../errors.js';
import type { FractureOptions } from '../../fracture/mesh-fractures.js';
import type { FractureReport } from '../../fracture/plane/report.js';
import type { NetworkOptions } from '../../fracture/space/mesh-network.js';
import type { WriteMeshOptions } from '../../io/mesh-formats.js';
import { checkOutputs } from '../formats.js';
import { WriteGate } from './gate.js';
import { isFinished, type Member, planMembers, type Shard } from './plan.js';

/** How each network is read, meshed and drawn. */
export interface MemberOptions
  extends Omit<FractureOptions, 'onProgress' | 'signal'>,
    Pick<WriteMeshOptions, 'binary' | 'format'> {
  /** What a table's columns mean. */
  columns?: string[];
  /** Draw the traces and the changed connections in an `.svg`. */
  overlay?: boolean;
  /** The files hold networks in space, which are meshed with these options in place of the others. */
  space?: Omit<NetworkOptions, 'onProgress' | 'signal'>;
}

/** What became of one file: `refused` is bad input, `failed` a fault of Meshwright or a lack of memory. */
export type Outcome<Report = FractureReport> = { file: string } & (
  | ({ status: 'done' | 'unmet'; outputs: string[]; warnings: string[] } & Report)
  | { status: 'skipped'; outputs: string[] }
  | { status: 'refused' | 'failed'; error: string }
);

/** Options of `meshEnsemble`. */
export interface EnsembleOptions extends MemberOptions {
  /** Paths in which `{name}` stands for a file's name without its folder and extension. */
  output: readonly string[];
  /** Default: the number of cores. */
  threads?: number;
  /** `[i, n]` takes the i-th file in sorted order and every n-th after it. */
  shard?: Shard;
  /** Called as each file ends. With `space`, the report is a `NetworkReport`. */
  onOutcome?: (outcome: Outcome) => void;
  /** Ends the workers, after any output that is being written is whole, and rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Meshes each trace file as its own network on worker threads, skipping finished ones. Counts the outcomes. */
export async function meshEnsemble(
  files: readonly string[],
  { output, threads = availableParallelism(), shard = [1, 1], onOutcome, signal, ...options }: EnsembleOptions,
): Promise<Record<Outcome['status'], number>> {
  requireRange('threads', threads, 1);
  const members = planMembers(files, output, shard);
  checkOutputs(members[0]?.outputs ?? [], ['.json']);

  const counts = { done: 0, unmet: 0, skipped: 0, refused: 0, failed: 0 };
  const record = (outcome: Outcome) => {
    counts[outcome.status]++;
    onOutcome?.(outcome);
  };
  const waiting: Member[] = [];
  for (const member of members) {
    if (isFinished(member)) record({ file: member.file, status: 'skipped', outputs: member.outputs });
    else waiting.push(member);
  }

  const lanes = Array.from({ length: Math.min(threads, waiting.length) }, () => new Lane(options));
  const stop = () => {
    waiting.length = 0;
    for (const lane of lanes) lane.stop();
  };
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  const ends = await Promise.allSettled(
    lanes.map(async (lane) => {
      try {
        for (let member = waiting.shift(); member; member = waiting.shift()) {
          const outcome = await lane.mesh(member);
          if (outcome) record(outcome);
        }
      } catch (error) {
        stop();
        throw error;
      } finally {
        await lane.end();
      }
    }),
  );
  signal?.removeEventListener('abort', stop);
  signal?.throwIfAborted();
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
  return counts;
}

/** One worker of the pool, which is replaced if it dies. */
class Lane {
  private worker?: Worker;
  private readonly gate = new WriteGate();
  private readonly stopped = new AbortController();

  constructor(private readonly options: MemberOptions) {}

  /** Gives nothing if the lane was stopped first. */
  async mesh(member: Member): Promise<Outcome | undefined> {
    this.worker ??= new Worker(new URL('./worker.js', import.meta.url), {
      workerData: { options: this.options, gate: this.gate.state },
    });
    this.worker.postMessage(member);
    try {
      return (await once(this.worker, 'message', { signal: this.stopped.signal }))[0];
    } catch (error) {
      await this.end();
      if (this.stopped.signal.aborted) return undefined;
      return { file: member.file, status: 'failed', error: `${member.file}: ${(error as Error).message}` };
    } finally {
      this.gate.reopen();
    }
  }

  stop(): void {
    if (this.gate.close()) this.stopped.abort();
  }

  async end(): Promise<void> {
    await this.worker?.terminate();
    this.worker = undefined;
  }
}
