import { describe, InputError, requireRange } from '../errors.js';
import type { Formula } from '../geometry/formula.js';
import { checkpoint, MOST_STEPS } from '../job.js';
import type { ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf, cloned } from '../mesh/cell-mesh.js';
import type { Field } from '../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import {
  BUDGET_SLACK,
  carry,
  checkedSolution,
  checkPassOptions,
  chosenFields,
  errorOf,
  type LoopResult,
  type LoopState,
  nextMesh,
  PASS_OPTIONS,
  type PassOptions,
  type PassRecord,
  resultOf,
  type Solution,
  withCurvesOf,
  withGivenFields,
  withoutFields,
} from './pass.js';

/** `previous` is the last solution carried to `mesh`; in the first pass, `initial` if that was given. */
export type SteadySolver<Given = Mesh> = (
  mesh: Given,
  previous: Field[] | undefined,
  at: { pass: number },
) => Solution | Promise<Solution>;

/** Options of `adaptiveLoop`. */
export interface LoopOptions extends PassOptions {
  /** The most passes. Default 30. */
  passes?: number;
  /** The most that the cell count grows in one pass. Default 2.5. */
  growth?: number;
  /** A first guess. */
  initial?: Solution | Formula;
}

/** Why a steady loop ended. */
export type LoopStop = 'tolerance' | 'cells' | 'stagnation' | 'passes';

/** A pass that lowers the error by less than this share makes no headway. */
const LEAST_HEADWAY = 0.02;
const PATIENCE = 3;

const OPTIONS: OptionKinds<LoopOptions> = {
  ...PASS_OPTIONS,
  initial: 'formula',
  passes: 'number',
  growth: 'number',
};

/** Solves, estimates, adapts and transfers, until the tolerance or the cell budget is reached or nothing is gained. */
export async function adaptiveLoop<Input extends MeshInput>(
  input: Input,
  solve: SteadySolver<ResultFor<Input>>,
  chosen: OrText<LoopOptions, 'initial' | 'minSize' | 'maxSize' | 'lineTolerance'>,
): Promise<LoopResult<LoopStop, ResultFor<Input>>> {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<LoopOptions>('adaptiveLoop', chosen, OPTIONS, diagonalOfMesh(given));
  const { growth = 2.5, initial } = options;
  checkPassOptions(given, options);
  if (typeof solve !== 'function') throw new InputError(`the solver must be a function, got ${describe(solve)}`);
  requireRange('passes', options.passes, 1, MOST_STEPS);
  requireRange('growth', growth, 1.1);
  let state: LoopState | undefined = options.resume;
  for (;;) {
    const history = state?.history ?? [];
    const stop = state && stopOf(history, options);
    if (state && stop) return resultOf(state, given, stop, options, start) as LoopResult<LoopStop, ResultFor<Input>>;
    const pass = history.length + 1;
    const data = state
      ? nextMesh(
          state.mesh,
          chosenFields(state.solution, options),
          withCurvesOf(given, options),
          Math.ceil(growth * Math.max(50, history[pass - 2].cells)),
        )
      : withoutFields(given);
    const mesh = withGivenFields(data, given);
    const previous = state
      ? carry(state.mesh, data, state.solution, options.conservative).fields
      : initial && checkedSolution(mesh, initial, 'the initial value');
    checkpoint(options, `pass ${pass}`, censusOf(mesh).cells);
    const solution = checkedSolution(
      mesh,
      await solve(cloned(mesh) as ResultFor<Input>, previous, { pass }),
      `pass ${pass}`,
    );
    const { error } = errorOf(mesh, solution, options);
    const record = { pass, ...censusOf(mesh), error };
    state = { mesh: data, solution, history: [...history, record] };
    await options.onPass?.(state);
  }
}

function stopOf(
  history: PassRecord[],
  { tolerance = 0, cells = Infinity, passes = 30 }: LoopOptions,
): LoopStop | undefined {
  const [last, before] = history.slice(-2).reverse();
  const fits = last.cells <= (1 + BUDGET_SLACK) * cells;
  if (last.error <= tolerance && fits) return 'tolerance';
  const atBudget = (record?: PassRecord) => record && Math.abs(record.cells / cells - 1) <= BUDGET_SLACK;
  if (atBudget(last) && atBudget(before) && last.error > (1 - LEAST_HEADWAY) * before.error) return 'cells';
  // The estimate may rise while a growing mesh finds features that it had missed.
  const gains = (record: PassRecord, i: number) =>
    i === 0 || record.error < (1 - LEAST_HEADWAY) * history[i - 1].error || record.cells > 1.3 * history[i - 1].cells;
  const recent = history.map(gains).slice(-PATIENCE);
  const swings = history.length > 2 * PATIENCE && !gains(last, history.length - 2 * PATIENCE);
  if (!recent.includes(true) || swings) return 'stagnation';
  return history.length >= passes ? 'passes' : undefined;
}
