import { LimitError } from './errors.js';

/** What a long job says of itself while it runs. */
export interface Progress {
  stage: string;
  /** Cells made so far. */
  cells: number;
  /** How much of this stage is done, from 0 to 1, if that can be told. Of one that runs until it settles, an estimate. */
  share?: number;
}

/** Options that every long job takes. */
export interface JobOptions {
  onProgress?: (progress: Progress) => void;
  /** Told of what does not stop the job, such as an unknown option. Default: `console.warn`. */
  onWarning?: (message: string) => void;
  /** Checked at each progress step; an aborted job throws the signal's reason. */
  signal?: { readonly aborted: boolean; readonly reason?: unknown };
  /** The most cells to make. Default 20 million. */
  maxCells?: number;
  /** Do not warn of options that the job does not have, as where one object serves several jobs. */
  ignoreUnknown?: boolean;
}

/** A bound that was asked for and does not hold. */
export interface UnmetBound {
  bound: string;
  message: string;
  /** The worst place. */
  at: [number, number] | [number, number, number];
}

export const DEFAULT_MAX_CELLS = 20_000_000;
/** The most steps or passes that a job may be asked for. */
export const MOST_STEPS = 1_000_000;

export function warn({ onWarning }: JobOptions, message: string): void {
  if (onWarning) onWarning(message);
  else console.warn(`warning: ${message}`);
}

export function checkpoint(job: JobOptions, stage: string, cells: number, share?: number): void {
  job.onProgress?.(share === undefined ? { stage, cells } : { stage, cells, share: Math.min(1, share) });
  if (job.signal?.aborted) throw job.signal.reason;
}

/** The job, whose stage of refining is measured against the cells that it is expected to make. */
export function expecting<Job extends JobOptions>(job: Job, cells: number): Job {
  const { onProgress } = job;
  if (!onProgress) return job;
  const measured = (progress: Progress) =>
    progress.stage === 'refining' && cells > 0
      ? { ...progress, share: Math.min(0.99, progress.cells / cells) }
      : progress;
  return { ...job, onProgress: (progress) => onProgress(measured(progress)) };
}

export function refuseAboveLimit(estimate: number, { maxCells = DEFAULT_MAX_CELLS }: JobOptions): void {
  if (estimate <= maxCells) return;
  const rounded = Number(estimate.toPrecision(2));
  const about = rounded > maxCells ? rounded : Math.ceil(estimate);
  throw new LimitError(
    `this size needs about ${about} cells, more than the limit of ${maxCells}: use a larger size or raise max-cells`,
  );
}
