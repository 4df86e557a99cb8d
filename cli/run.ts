// The course of every command: check the outputs, work, write, report, set the exit code.
import type { Warn } from '../src/io/text.js';
import type { JobOptions, Progress, UnmetBound } from '../src/job.js';
import type { MeshData } from '../src/mesh/data.js';
import type { Mesh } from '../src/mesh/mesh.js';
import { checkOutputs, type Output, saveAll } from '../src/node/save.js';
import type { SvgOptions } from '../src/view/svg.js';
import type { SharedOptions } from './options.js';

/** What a command's work is given. Spread it into the library's options, and pass `warn` to the loaders. */
export interface Job extends JobOptions {
  warn: Warn;
}

export interface Outcome {
  /** Goes to each `-o`. */
  mesh?: Mesh | MeshData;
  picture?: SvgOptions;
  /** Further files, written together with the mesh. */
  files?: Output[];
  /** Printed by `--json`. Anything in `unmet`, or `valid: false`, makes the exit code 1. */
  report: { vertices: number; cells: number; seconds: number; unmet?: UnmetBound[]; valid?: boolean };
  /** The lines printed without `--json`. */
  summary: string[];
}

const BAR_WIDTH = 16;
const REDRAW_MS = 100;

/** A bar that swings to and fro, since no job knows its total in advance. */
function progressBar() {
  let [drawnAt, frame] = [performance.now(), 0];
  const clear = () => {
    if (frame > 0) process.stderr.write('\r\x1b[K');
  };
  const draw = ({ stage, cells }: Progress) => {
    if (performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    const place = Math.abs((frame++ % (2 * BAR_WIDTH)) - BAR_WIDTH);
    const bar = `${' '.repeat(BAR_WIDTH - place)}===${' '.repeat(place)}`;
    process.stderr.write(`\r[${bar}] ${stage}${cells > 0 ? `, ${cells} cells` : ''}\x1b[K`);
  };
  return { draw, clear };
}

/** Runs a command. `sideFiles` names what `work` will return in `files`, so that it too is checked first. */
export async function run(
  { output = [], json, quiet, maxCells }: SharedOptions,
  work: (job: Job) => Promise<Outcome>,
  sideFiles: (string | undefined)[] = [],
): Promise<void> {
  await checkOutputs(
    output,
    sideFiles.filter((path) => path !== undefined),
  );
  const bar = process.stderr.isTTY && !quiet ? progressBar() : undefined;
  const warn: Warn = (message) => {
    bar?.clear();
    if (!quiet) console.error(`warning: ${message}`);
  };
  const outcome = await work({ maxCells, warn, onProgress: bar?.draw }).finally(bar?.clear);
  const { mesh, picture, files = [], report, summary } = outcome;
  const outputs = [...(mesh ? output.map((path) => ({ path, mesh, picture })) : []), ...files];
  await saveAll(outputs);

  if (json) console.log(JSON.stringify(report));
  else if (!quiet) console.log([...summary, ...outputs.map(({ path }) => `wrote ${path}`)].join('\n'));
  const { unmet = [], valid = true } = report;
  for (const { message, at } of unmet) console.error(`not met: ${message}, at (${at.join(', ')})`);
  if (unmet.length > 0 || !valid) process.exitCode = 1;
}
