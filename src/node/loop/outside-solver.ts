import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, requirePositive } from '../../errors.js';
import type { CellMesh } from '../../mesh/cell-mesh.js';
import { censusOf } from '../../mesh/cell-mesh.js';
import type { Field } from '../../mesh/fields.js';
import { saveMesh } from '../formats.js';
import { offTheRecord } from '../ledger.js';
import { lastLines, runCommand, splitCommand } from './command.js';
import { type Exchange, loadSolution, saveSolution } from './solution-files.js';

export interface OutsideSolverOptions extends Exchange {
  folderOf: (pass: number) => Promise<string>;
  /** Whether the loop is in time, so that the command needs `{initial}` and may use `{time}` and `{step}`. */
  inTime: boolean;
  /** Seconds that one run may take. */
  timeout?: number;
}

/** A command with `{mesh}` and `{solution}` in it, as the solver of either loop. */
export function outsideSolver(command: string, options: OutsideSolverOptions) {
  const { inTime, format, solutionExtension } = options;
  const words = splitCommand(command);
  const uses = (name: string) => words.some((word) => word.includes(`{${name}}`));
  const lacking = ['mesh', 'solution', ...(inTime ? ['initial'] : [])].find((name) => !uses(name));
  if (lacking) throw new InputError(`the solver's command must hold {${lacking}}, or be "builtin"`);
  if (!inTime && (uses('time') || uses('step'))) throw new InputError('{time} and {step} need --until and --step');
  requirePositive('timeout', options.timeout);

  return async (mesh: CellMesh, previous: Field[] | undefined, at: { pass: number; time?: number; step?: number }) => {
    const folder = resolve(await options.folderOf(at.pass));
    const log = resolve(folder, 'solver.log');
    const paths = {
      mesh: resolve(folder, `mesh${options.meshExtension}`),
      initial: resolve(folder, `initial${solutionExtension}`),
      solution: resolve(folder, `solution${solutionExtension}`),
    };
    // What an earlier try left must not pass for this one's answer.
    rmSync(folder, { recursive: true, force: true });
    await offTheRecord(() => saveMesh(mesh, paths.mesh, { format }));
    const zero: Field = { name: 'u', on: 'vertex', components: 1, values: new Float64Array(censusOf(mesh).vertices) };
    if (uses('initial')) await saveSolution(paths.initial, mesh, previous ?? [zero], format);
    const values: Record<string, unknown> = { ...paths, ...at };
    const filled = words.map((word) =>
      word.replace(/\{(mesh|initial|solution|pass|time|step)\}/g, (_, name) => String(values[name])),
    );

    let failure = await runCommand(filled, log, options.timeout);
    if (!failure && !existsSync(paths.solution)) failure = `wrote nothing to ${paths.solution}`;
    try {
      if (!failure) return await loadSolution(paths.solution, mesh);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure = `wrote an unusable solution: ${error.message}`;
    }
    const lines = lastLines(log);
    const output =
      lines.length > 0 ? [`The end of ${log}:`, ...lines.map((line) => `  ${line}`)] : ['It printed nothing.'];
    throw new InputError([`pass ${at.pass}: the solver ${failure}`, ...output].join('\n'));
  };
}
