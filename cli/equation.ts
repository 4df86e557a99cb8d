// The options of `loop` that state the equation of the built-in solver.

import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { TransportProblem } from '../src/loop/transport.js';
import type { CellMesh } from '../src/mesh/cell-mesh.js';
import type { Field } from '../src/mesh/fields.js';
import { number, numbers, repeated } from './options.js';

export interface EquationFlags extends Pick<TransportProblem, 'dispersivity' | 'theta'> {
  diffusion?: string;
  velocity?: string;
  reaction?: string;
  source?: string;
  fixed?: string[];
  flux?: string[];
}

const KEYS = ['diffusion', 'dispersivity', 'velocity', 'reaction', 'source', 'fixed', 'flux', 'theta'] as const;

export function withEquationOptions(command: Command): Command {
  return command
    .optionsGroup('The built-in solver, ∂u/∂t + v·∇u − ∇·(D∇u) + σu = f. With none of these it solves −Δu = 1:')
    .option('--diffusion <formula>', 'the isotropic part of D (default: 1, or 0 with --dispersivity)')
    .option('--dispersivity <along,across>', 'D gains these times the speed', numbers(2))
    .option('--velocity <vx;vy[;vz]>', 'a formula for each dimension')
    .option('--reaction <formula>', 'σ')
    .option('--source <formula>', 'f')
    .option(
      '--fixed <[side=]formula>',
      'u on a side, or on the whole border; may be repeated (default: 0, unless --flux is given)',
      repeated(String),
    )
    .option('--flux <side=formula>', 'the inflow per unit length or area on a side; may be repeated', repeated(String))
    .option('--theta <theta>', '1 for backward Euler, 0.5 for Crank–Nicolson (default: 1)', number)
    .optionsGroup('Options:');
}

/** The first option of the equation that was given. */
export function equationFlag(flags: EquationFlags): string | undefined {
  return KEYS.find((key) => flags[key] !== undefined);
}

/** The built-in solver for either loop. */
export async function builtinSolver(flags: EquationFlags, dimension: 2 | 3) {
  const { parseFormula } = await import('../src/geometry/formula.js');
  const { solveTransport } = await import('../src/loop/transport.js');
  const formula = (text: string) => parseFormula(text, dimension === 3 ? undefined : ['x', 'y', 't']);
  const bySide = (entries: string[]) =>
    Object.fromEntries(
      entries.map((entry) => {
        const at = entry.lastIndexOf('=');
        return [at < 0 ? 'all' : entry.slice(0, at).trim(), formula(entry.slice(at + 1))];
      }),
    );
  const velocity = flags.velocity?.split(';').map(formula);
  if (velocity && velocity.length !== dimension)
    throw new InputError(`--velocity needs ${dimension === 2 ? 'two' : 'three'} formulas with a semicolon between`);
  const problem: TransportProblem = {
    ...flags,
    diffusion: formula(flags.diffusion ?? (flags.dispersivity ? '0' : '1')),
    velocity: velocity as TransportProblem['velocity'],
    reaction: formula(flags.reaction ?? '0'),
    source: formula(flags.source ?? (equationFlag(flags) ? '0' : '1')),
    fixed: bySide(flags.fixed ?? (flags.flux ? [] : ['0'])),
    flux: bySide(flags.flux ?? []),
  };
  return (
    mesh: CellMesh,
    previous: Field[] | undefined,
    { time = 0, step }: { pass: number; time?: number; step?: number },
  ) => solveTransport(mesh, problem, previous && step ? { time, step, previous: previous[0].values } : undefined);
}
