// The job of the `mmg2d` command: Mmg's switches and defaults, carried out by `adapt`.

import { type AdaptReport, adapt } from '../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../errors.js';
import { acos, pow } from '../geometry/elementary.js';
import { boundingBox, DEGREE, distance, dotAt, extent } from '../geometry/plane.js';
import type { JobOptions } from '../job.js';
import { conform } from '../levelset/fit/conform.js';
import { addTo } from '../lists.js';
import type { Attribute } from '../mesh/attributes.js';
import { fieldsOf } from '../mesh/fields.js';
import { LINE, NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Options of `runMmg2d`. */
export interface MmgOptions extends JobOptions {
  /** Sizes or tensors at the vertices. */
  metric?: Attribute;
  /** For -ls: the values at the vertices. */
  levelSet?: Attribute;
}

/** Lines that turn by more than this many degrees always keep their corner. */
export const SHARP_TURN = 45;

/** Does what mmg2d does with these switches. The metric comes back as sizes, unless it was given as tensors. */
export function runMmg2d(
  given: Mesh,
  switches: MmgSwitches,
  options: MmgOptions = {},
): { mesh: Mesh; metric: Attribute; report: AdaptReport } {
  const start = performance.now();
  const { hmin, hmax, hsiz, hgrad = 1.3, hausd = 0.01, ar = SHARP_TURN, optim } = switches;
  checkSwitches(switches, options);
  const { mesh: prepared, metric: wanted } = options.levelSet
    ? divided(given, switches, options)
    : { mesh: given.clone(), metric: options.metric };
  markBorders(prepared);
  const turns = lineTurns(prepared);
  const corners =
    prepared.vertexAttributes.find(({ name }) => name === 'corner') ?? prepared.addAttribute('vertex', 'corner');
  const cornerTurn = (switches.nr ? SHARP_TURN : Math.min(ar, SHARP_TURN)) * DEGREE;
  for (const [v, { turn }] of turns) if (turn > cornerTurn) corners.values[v] = 1;

  const largest = hmax ?? Math.max(hmin ?? 0, extent(boundingBox(given.coords.subarray(0, 2 * given.vertexSlots))));
  // An edge of length h on a curve of radius r strays h² / 8r from it. Shorter edges than the given ones gain nothing.
  const sizeOnCurve = (v: number) => {
    const { turn = 0, length = 1 } = corners.values[v] ? {} : (turns.get(v) ?? {});
    return Math.min(largest, Math.max(length, Math.sqrt((8 * hausd * length) / turn)));
  };
  const sizes = () =>
    optim ? meanEdgeLengths(prepared) : new Float64Array(prepared.vertexSlots).map((_, v) => sizeOnCurve(v));
  const metric = hsiz ?? wanted ?? { components: 1, values: sizes() };
  const { mesh, report, ...result } = adapt(prepared, {
    ...options,
    metric,
    minSize: hmin,
    maxSize: hmax,
    gradation: hgrad < 0 || hsiz ? 'off' : Math.max(hgrad, 1.01),
    lineTolerance: hausd,
    insert: !switches.noinsert,
    flip: !switches.noswap,
    move: !switches.nomove,
    freezeBoundary: switches.nosurf,
  });
  const isTensor = options.metric?.components === 3;
  const values = isTensor ? result.metric : result.metric.filter((_, i) => i % 3 === 0).map((m) => pow(m, -0.5));
  return {
    mesh,
    metric: { name: 'metric', components: isTensor ? 3 : 1, values },
    report: { ...report, seconds: (performance.now() - start) / 1000 },
  };
}

/** The mesh with edges along the level, under Mmg's references, and the metric at its vertices. */
function divided(given: Mesh, { ls = 0 }: MmgSwitches, { levelSet, metric, ...job }: MmgOptions) {
  const values = levelSet?.values.map((value) => value - ls);
  if (levelSet?.components !== 1) throw new InputError('a level set must be one scalar field');
  const source = given.clone();
  // The metric rides along as a field with a name that no file gives.
  if (metric) source.addAttribute('vertex', '', metric.components).values.set(metric.values);
  const { mesh } = conform(source, { ...job, levelSet: values, regions: [3, 2], tag: 10 });
  const carried = fieldsOf(mesh).find(({ name }) => name === '');
  mesh.vertexAttributes = mesh.vertexAttributes.filter(({ name }) => name !== '');
  return { mesh, metric: carried };
}

function checkSwitches(switches: MmgSwitches, { metric }: MmgOptions): void {
  const { hmin = 0, hmax = Infinity, hsiz, hgrad = -1, optim } = switches;
  for (const name of ['hmin', 'hmax', 'hsiz', 'hausd'] as const) requirePositive(`-${name}`, switches[name]);
  requireRange('-hmax', switches.hmax, hmin);
  requireRange('-hsiz', hsiz, hmin, hmax);
  requireRange('-ar', switches.ar, 0, 180);
  if (hgrad >= 0 && hgrad < 1)
    throw new InputError(`-hgrad must be at least 1, or negative for no gradation, got ${hgrad}`);
  const sources = [metric && 'a metric', hsiz && '-hsiz', optim && '-optim'].filter(Boolean);
  if (sources.length > 1) throw new InputError(`${sources.join(' and ')} each set the sizes: give one of them`);
}

/** Mmg lists the border and the edges between regions among its Edges, with reference 0 if they had none. */
function markBorders(mesh: Mesh): void {
  const { twins, regions } = mesh;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const isBorder = twins[h] === NONE || regions[triangleOf(h)] !== regions[triangleOf(twins[h])];
    if (isBorder && !mesh.isLine(h)) mesh.markEdge(h, LINE, 0);
  }
}

function forEachEdge(mesh: Mesh, visit: (from: number, to: number, isLine: boolean) => void): void {
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (!mesh.isFirstHalf(h)) continue;
    visit(mesh.origins[h], mesh.target(h), mesh.isLine(h));
    visit(mesh.target(h), mesh.origins[h], mesh.isLine(h));
  }
}

/** At each vertex that one line passes: the angle by which it turns, and the mean length of its two edges. */
function lineTurns(mesh: Mesh): Map<number, { turn: number; length: number }> {
  const ends = new Map<number, number[]>();
  forEachEdge(mesh, (from, to, isLine) => isLine && addTo(ends, from, to));
  const turns = new Map<number, { turn: number; length: number }>();
  for (const [v, [a, b, third]] of ends) {
    if (b === undefined || third !== undefined) continue;
    const [first, second] = [distance(mesh.coords, v, a), distance(mesh.coords, v, b)];
    const cosine = -dotAt(mesh.coords, v, a, b) / (first * second);
    turns.set(v, { turn: acos(Math.max(-1, Math.min(1, cosine))), length: (first + second) / 2 });
  }
  return turns;
}

function meanEdgeLengths(mesh: Mesh): Float64Array {
  const [sums, counts] = [new Float64Array(mesh.vertexSlots), new Int32Array(mesh.vertexSlots)];
  forEachEdge(mesh, (from, to) => {
    sums[from] += distance(mesh.coords, from, to);
    counts[from]++;
  });
  return sums.map((sum, v) => sum / counts[v] || 1);
}
