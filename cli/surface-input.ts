// The ways to name a surface on the command line, which `remesh` and `fill` share.

import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import { InputError } from '../src/errors.js';
import { CAD_UNITS, type CadOptions, isCad } from '../src/io/cad/cad.js';
import { loadSurface } from '../src/node/formats.js';
import { offTheRecord } from '../src/node/ledger.js';
import type { ImplicitInput, Length } from '../src/surface/index.js';
import type { RepairReport } from '../src/surface/repair/repair.js';
import type { RemeshInput } from '../src/surface/subject.js';
import { number, numbers } from './options.js';

export type SurfaceFlags = Partial<ImplicitInput> & Pick<CadOptions, 'unit'>;

export function length(text: string): Length {
  return text.trim().endsWith('%') ? `${number(text.trim().slice(0, -1))}%` : number(text);
}

export function withSurfaceOptions(command: Command): Command {
  return command
    .option('--implicit <formula>', 'take the zeros of this formula in x, y and z as the surface')
    .option('--box <x0,y0,z0,x1,y1,z1>', 'where to look for them', numbers(6))
    .option('--resolution <n>', 'cells of the sampling grid along the box (default: 48)', number)
    .option('--crease-angle <degrees>', 'keep edges where a mesh turns by more (default: 40)', number)
    .option('--weld <distance>', 'join border vertices this near (default: a millionth of the diagonal)', number)
    .addOption(
      new Option('--unit <unit>', 'the unit to read STEP and IGES in (default: millimeter)').choices(CAD_UNITS),
    );
}

/** The file, or else the implicit surface. */
export function chosenSurface(
  path: string | undefined,
  { implicit, box, resolution }: SurfaceFlags,
): string | ImplicitInput {
  // V8 would spend longer on optimising the CAD kernel than the kernel runs. With this, it does only the hottest loops.
  if (path !== undefined && isCad(path)) setFlagsFromString('--wasm-tiering-budget=500000000');
  if (path !== undefined && (implicit ?? box ?? resolution) === undefined) return path;
  if (path === undefined && implicit !== undefined && box) return { implicit, box, resolution };
  throw new InputError('give either a surface file, or --implicit with --box');
}

export function repairsText(repair: RepairReport | undefined): string {
  const mended = Object.entries(repair ?? {}).filter(([, count]) => count);
  return (
    mended.map(([key, count]) => `${count} ${key.replace(/[A-Z]/, (c) => ` ${c.toLowerCase()}`)}`).join(', ') ||
    'nothing'
  );
}

export interface WallFlags {
  surface?: string;
  implicit?: string;
  box?: ImplicitInput['box'];
  lineTolerance?: number;
}

export function withWallOptions(command: Command): Command {
  return command
    .option('--no-curved', 'keep the polyhedron of the walls of tetrahedra')
    .option('--surface <file>', 'the true surface of the walls of tetrahedra: a CAD file or a fine mesh')
    .option('--implicit <formula>', 'or the zeros of this formula, within --box')
    .option('--box <x0,y0,z0,x1,y1,z1>', 'where to look for them', numbers(6));
}

export async function trueSurface({
  surface,
  implicit,
  box,
  lineTolerance,
}: WallFlags): Promise<RemeshInput | undefined> {
  const chosen = (surface ?? implicit ?? box) === undefined ? undefined : chosenSurface(surface, { implicit, box });
  if (typeof chosen !== 'string') return chosen;
  if (!isCad(chosen)) return offTheRecord(() => loadSurface(chosen));
  const { deflectionFor } = await import('../src/surface/deflection.js');
  return (await import('../src/node/cad.js')).loadCad(chosen, {
    deflection: deflectionFor({ tolerance: lineTolerance || undefined }),
  });
}
