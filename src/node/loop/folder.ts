import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { writePvd } from '../../io/vtk/pvd.js';
import { type LoopResult, type LoopState, type PassRecord, withGivenFields, withSolution } from '../../loop/pass.js';
import type { CellMesh } from '../../mesh/cell-mesh.js';
import { plainOf } from '../../mesh/cell-mesh.js';
import { writePlot } from '../../view/plot.js';
import { readWith, requireWritable, writeFiles } from '../files.js';
import { saveMesh } from '../formats.js';
import { offTheRecord } from '../ledger.js';
import { type Exchange, saveSolution } from './solution-files.js';
import { fingerprint, readSavedLoop, type SavedLoop, writeSavedLoop } from './state.js';

const OWN_NAMES = /^(loop\.json|history\.csv|convergence\.svg|series\.pvd|pass-\d+|final\.\w+)$/;
const passName = (pass: number) => `pass-${String(pass).padStart(4, '0')}`;

/** The folder of a loop. A pass counts as done once loop.json, which is written last, holds it. */
export class LoopFolder {
  /** What an earlier run has left to go on from. */
  readonly state: LoopState | undefined;
  private readonly saved: SavedLoop;
  private readonly statePath: string;

  constructor(
    private readonly path: string,
    private readonly given: CellMesh,
    kind: SavedLoop['kind'],
    resume = false,
  ) {
    this.statePath = join(path, 'loop.json');
    this.saved = { kind, input: fingerprint(plainOf(given)) };
    requireWritable(this.statePath);
    if (resume && !existsSync(this.statePath)) this.clearTemporaries();
    if (resume && existsSync(this.statePath)) {
      const found = readWith(this.statePath, readSavedLoop);
      if (found.state && found.input !== this.saved.input)
        throw new InputError(`${path}: its loop began with another mesh`);
      if (found.state && found.kind !== kind)
        throw new InputError(`${path}: it holds a ${found.kind} loop, not a ${kind} loop`);
      this.state = found.state;
      this.clearTemporaries();
      return;
    }
    const taken = this.names().filter((name) => OWN_NAMES.test(name));
    // A loop that failed in its first pass has nothing to lose.
    if (taken.includes('loop.json') && !readWith(this.statePath, readSavedLoop).state) return;
    if (taken.includes('loop.json'))
      throw new InputError(`${path}: it holds a loop already; add --resume, or choose another folder`);
    if (taken.length > 0) throw new InputError(`${path}: its ${taken[0]} would be replaced; choose another folder`);
  }

  /** Marks the folder as a loop's before anything else is put in it. */
  async folderOf(pass: number): Promise<string> {
    if (!existsSync(this.statePath)) await writeFiles(new Map([[this.statePath, writeSavedLoop(this.saved)]]));
    return join(this.path, passName(pass));
  }

  async record(state: LoopState): Promise<void> {
    const { history } = state;
    const mesh = withSolution(withGivenFields(state.mesh, this.given), state.solution);
    const result = join(await this.folderOf(history.length), 'result.vtu');
    await offTheRecord(() => saveMesh(mesh, result));
    const frames = history.map(({ pass, time }) => ({ time: time ?? pass, file: `${passName(pass)}/result.vtu` }));
    // The result of an earlier run is outdated now.
    for (const name of this.names()) if (/^final\.\w+$/.test(name)) rmSync(join(this.path, name));
    await writeFiles(
      new Map([
        [join(this.path, 'history.csv'), this.historyTable(history)],
        [join(this.path, 'convergence.svg'), this.plot(history)],
        [join(this.path, 'series.pvd'), writePvd(frames)],
        [this.statePath, writeSavedLoop({ ...this.saved, state })],
      ]),
    );
  }

  /** Writes the last mesh and solution as the solver would have them, and returns the paths of all results. */
  async finish(
    { mesh, solution }: LoopResult<string, CellMesh>,
    { meshExtension, format, solutionExtension }: Exchange,
  ): Promise<string[]> {
    const [meshPath, solutionPath] = [meshExtension, solutionExtension].map((extension) =>
      join(this.path, `final${extension}`),
    );
    const elsewhere = solutionPath === meshPath ? [] : solution.map(({ name }) => name);
    await saveMesh(mesh, meshPath, { format, elsewhere });
    if (solutionPath !== meshPath) await saveSolution(solutionPath, mesh, solution, format);
    return [
      ...new Set([meshPath, solutionPath]),
      ...['history.csv', 'convergence.svg', 'series.pvd'].map((name) => join(this.path, name)),
    ];
  }

  /** A killed run may have left half-written files, here and in its passes. */
  private clearTemporaries(): void {
    const passes = this.names().filter(
      (name) => /^pass-\d+$/.test(name) && statSync(join(this.path, name)).isDirectory(),
    );
    for (const folder of existsSync(this.path) ? ['', ...passes] : []) {
      for (const name of readdirSync(join(this.path, folder))) {
        const temporaryOf = /^\.(.*)\.\d+\.\d+\.tmp$/.exec(name)?.[1];
        if (temporaryOf && (folder || OWN_NAMES.test(temporaryOf))) rmSync(join(this.path, folder, name));
      }
    }
  }

  private names(): string[] {
    return existsSync(this.path) ? readdirSync(this.path) : [];
  }

  private historyTable(history: PassRecord[]): string {
    const inTime = this.saved.kind === 'time' ? (['time', 'step', 'timeError', 'massChange'] as const) : [];
    const columns = ['pass', 'vertices', 'cells', 'error', ...inTime] as const;
    return [columns, ...history.map((record) => columns.map((key) => record[key] ?? ''))]
      .map((row) => `${row.join(',')}\n`)
      .join('');
  }

  private plot(history: PassRecord[]): string {
    const curve = (name: string, x: keyof PassRecord, y: keyof PassRecord) => ({
      name,
      points: history.map((record): [number, number] => [record[x] ?? 0, record[y] ?? 0]),
    });
    if (this.saved.kind === 'steady') return writePlot('cells', 'log', [curve('estimated error', 'cells', 'error')]);
    return writePlot('time', 'linear', [
      curve('error in space', 'time', 'error'),
      curve('error in time', 'time', 'timeError'),
      curve('step', 'time', 'step'),
    ]);
  }
}
