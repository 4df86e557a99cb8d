// The job of the `mmg2d` command: Mmg's switches and defaults, carried out by `adapt`.

import { type AdaptReport, adapt } from '../adapt/adapt.js';
import { lineChains } from '../adapt/lines/chains.js';
import { InputError, requirePositive, requireRange } from '../errors.js';
import { acos, pow } from '../geometry/elementary.js';
import { boundingBox, DEGREE, distance, dotAt, extent, pointAt } from '../geometry/plane.js';
import { someOf } from '../io/scan/text.js';
import type { JobOptions } from '../job.js';
import { addTo } from '../lists.js';
import { type Attribute, REFERENCE, vertexMark } from '../mesh/attributes.js';
import { lineEdges } from '../mesh/data.js';
import { Simplices } from '../mesh/simplices.js';
import { triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { bounder, metricAtVertices } from '../metric/metric.js';
import type { MmgParameters } from './mmg-parameters.js';
import { divided, keepSubdomain, settleEdges } from './mmg-regions.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Options of `runMmg2d`. */
export interface MmgOptions extends JobOptions {
  /** Sizes or tensors at the vertices. */
  metric?: Attribute;
  /** For -ls: the values at the vertices. */
  levelSet?: Attribute;
  parameters?: MmgParameters;
  /** Hears of what Mmg's rules drop from the mesh. */
  onLeftOut?: (what: string) => void;
}

/** The metric rides along as a field with a name that no file gives. */
const RIDER = '';
/** The cells that -m allows for each megabyte. */
const CELLS_PER_MEGABYTE = 5000;

/** Does what mmg2d does with these switches. The metric comes back as sizes, unless it was given as tensors or for -A. */
export function runMmg2d(
  given: Mesh,
  switches: MmgSwitches,
  options: MmgOptions = {},
): { mesh: Mesh; metric: Attribute; report: AdaptReport } {
  const start = performance.now();
  const { hgrad = 1.3, hgradreq = 2.3, hausd = 0.01, ar = 45, nsd, m } = switches;
  const { levelSet, parameters = { local: [], materials: new Map() } } = options;
  checkSwitches(switches, options);
  const job = {
    onProgress: options.onProgress,
    signal: options.signal,
    maxCells: options.maxCells ?? (m && m * CELLS_PER_MEGABYTE),
  };
  let prepared = given.clone();
  if (options.metric)
    prepared.addAttribute('vertex', RIDER, options.metric.components).values.set(options.metric.values);
  if (levelSet) prepared = divided(prepared, levelSet, switches, parameters, job);
  const dropped = settleEdges(prepared, Boolean(switches.opnbdy));
  if (dropped.length > 0)
    options.onLeftOut?.(`edges within a subdomain (references ${someOf(dropped)}), which -opnbdy keeps`);
  if (nsd) keepSubdomain(prepared, nsd);
  const cornerAngle = switches.nr ? 180 : ar;
  markCorners(prepared, cornerAngle);
  const { tensors, minSize } = wantedMetric(prepared, switches, parameters);
  const thaw = switches.nosurf ? freezeLines(prepared) : undefined;

  const factor = (gradation: number) => (gradation < 0 ? 'off' : Math.max(gradation, 1.01));
  const { mesh, report, metric } = adapt(prepared, {
    ...job,
    metric: { components: 3, values: tensors },
    minSize,
    gradation: factor(hgrad),
    frozenGradation: factor(hgradreq),
    curved: true,
    cornerAngle,
    lineTolerance: Math.max(hausd, ...parameters.local.map((one) => one.hausd)),
    insert: !switches.noinsert,
    flip: !switches.noswap,
    move: !switches.nomove,
  });
  thaw?.(mesh);
  passReferences(prepared, mesh);
  const isTensor = switches.A || (options.metric?.components ?? 1) > 1;
  const values = isTensor ? metric : metric.filter((_, i) => i % 3 === 0).map((m11) => pow(m11, -0.5));
  return {
    mesh,
    metric: { name: 'metric', components: isTensor ? 3 : 1, values },
    report: { ...report, seconds: (performance.now() - start) / 1000 },
  };
}

/** The tensor at each vertex, within the bounds that hold there, and the least size anywhere. Takes the rider off. */
function wantedMetric(mesh: Mesh, { hmin, hmax, hsiz, hausd = 0.01, optim }: MmgSwitches, { local }: MmgParameters) {
  const rider = mesh.vertexAttributes.find(({ name }) => name === RIDER);
  mesh.vertexAttributes = mesh.vertexAttributes.filter((field) => field !== rider);
  const side = extent(boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots)));
  const given = rider && { ...rider, values: rider.values.subarray(0, rider.components * mesh.vertexSlots) };
  const largest = Math.max(hmax ?? side, hmin ?? 0, ...local.map((one) => one.hmax));
  const tensors = metricAtVertices(
    mesh,
    hsiz ?? given ?? (optim ? { components: 1, values: meanEdgeLengths(mesh) } : largest),
  );
  const rules = localRules(mesh, local);
  const turns = local.length > 0 ? lineTurns(mesh) : undefined;
  const corners = vertexMark(mesh.vertexAttributes, 'corner')?.values;
  const view = new Simplices(mesh);
  const usual = bounder(view, { minSize: hmin, maxSize: hmax }, 1);
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const own = rules.get(v) ?? [];
    const given = (key: 'hmin' | 'hmax' | 'hausd') => own.map((rule) => rule[key]).filter((value) => value > 0);
    const least = (values: number[], otherwise = Infinity) => (values.length > 0 ? Math.min(...values) : otherwise);
    const { turn = 0, length = 1 } = corners?.[v] ? {} : (turns?.get(v) ?? {});
    // A chord h strays h² κ / 8 from its curve, and may be √2 sizes long.
    const maxSize = Math.min(least(given('hmax'), hmax), Math.sqrt((4 * least(given('hausd'), hausd) * length) / turn));
    const minSize = Math.min(maxSize, given('hmin').length > 0 ? Math.max(...given('hmin')) : (hmin ?? 0));
    (turns ? bounder(view, { minSize, maxSize }, 1) : usual)(tensors, v);
  }
  const floors = [hmin ?? 0, ...local.flatMap((one) => [one.hmin, one.hmax]).filter((size) => size > 0)];
  return { tensors, minSize: Math.min(...floors) || undefined };
}

/** The local parameters that hold at each vertex. */
function localRules(mesh: Mesh, local: MmgParameters['local']): Map<number, MmgParameters['local']> {
  const rules = new Map<number, MmgParameters['local']>();
  const references = vertexMark(mesh.vertexAttributes, REFERENCE)?.values;
  for (const rule of local) {
    const found = new Set<number>();
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      const v = mesh.origins[h];
      const own = {
        vertex: references?.[v],
        edge: mesh.isLine(h) && mesh.edgeTags[h],
        triangle: mesh.regions[triangleOf(h)],
      };
      if (own[rule.on] === rule.reference) found.add(v).add(rule.on === 'edge' ? mesh.target(h) : v);
    }
    for (const v of found) addTo(rules, v, rule);
  }
  return rules;
}

/** Marks the corners, and as required the vertices at which the reference of a line changes. */
function markCorners(mesh: Mesh, cornerAngle: number): void {
  const mark = (name: string, v: number) => {
    (vertexMark(mesh.vertexAttributes, name) ?? mesh.addAttribute('vertex', name)).values[v] = 1;
  };
  for (const [v, { turn, changes }] of lineTurns(mesh)) {
    if (turn > cornerAngle * DEGREE + 1e-9) mark('corner', v);
    if (changes) mark('required', v);
  }
}

/** For -nosurf: makes every line required, and gives the function that takes that back in the result. */
function freezeLines(mesh: Mesh): (result: Mesh) => void {
  const own = mesh.edgeAttributes.find(({ name }) => name === 'required');
  const { values } = own ?? mesh.addAttribute('edge', 'required');
  const FOR_NOW = 2;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isLine(h)) values[h] ||= FOR_NOW;
  return (result) => {
    result.edgeAttributes = result.edgeAttributes.flatMap((field) => {
      if (field.name !== 'required') return field;
      return own ? { ...field, values: field.values.map((value) => (value === FOR_NOW ? 0 : value)) } : [];
    });
  };
}

/** A new vertex on a line takes the line's reference. */
function passReferences(given: Mesh, mesh: Mesh): void {
  const old = new Set(
    lineChains(given).flatMap(({ vertices }) => vertices.map((v) => String(pointAt(given.coords, v)))),
  );
  const mark =
    vertexMark(mesh.vertexAttributes, REFERENCE) ??
    Object.assign(mesh.addAttribute('vertex', REFERENCE), { kind: 'label' });
  for (const { vertices, tag } of lineChains(mesh))
    for (const v of vertices) if (!old.has(String(pointAt(mesh.coords, v)))) mark.values[v] ||= tag;
  if (!mark.values.some(Boolean)) mesh.vertexAttributes = mesh.vertexAttributes.filter((field) => field !== mark);
}

function checkSwitches(switches: MmgSwitches, { metric }: MmgOptions): void {
  const { hmin = 0, hmax = Infinity, hsiz, optim } = switches;
  for (const name of ['hmin', 'hmax', 'hsiz', 'hausd', 'm'] as const) requirePositive(`-${name}`, switches[name]);
  requireRange('-hmax', switches.hmax, hmin);
  requireRange('-hsiz', hsiz, hmin, hmax);
  requireRange('-ar', switches.ar, 0, 180);
  requireRange('-rmc', switches.rmc, 0, 1);
  requireRange('-3dMedit', switches['3dMedit'], 0, 3);
  if (switches.rmc !== undefined && switches.ls === undefined) throw new InputError('-rmc goes with -ls');
  for (const name of ['hgrad', 'hgradreq'] as const) {
    const factor = switches[name] ?? -1;
    if (factor >= 0 && factor < 1)
      throw new InputError(`-${name} must be at least 1, or negative for no gradation, got ${factor}`);
  }
  const sources = [metric && 'a metric', hsiz && '-hsiz', optim && '-optim'].filter(Boolean);
  if (sources.length > 1) throw new InputError(`${sources.join(' and ')} each set the sizes: give one of them`);
}

/** At each vertex that one line passes: the angle by which it turns, the mean length of its two edges, and whether their references differ. */
function lineTurns(mesh: Mesh): Map<number, { turn: number; length: number; changes: boolean }> {
  const sides = new Map<number, number[]>();
  for (const h of lineEdges(mesh)) for (const v of [mesh.origins[h], mesh.target(h)]) addTo(sides, v, h);
  const turns: ReturnType<typeof lineTurns> = new Map();
  for (const [v, edges] of sides) {
    if (edges.length !== 2) continue;
    const [a, b] = edges.map((h) => mesh.origins[h] + mesh.target(h) - v);
    const [first, second] = [distance(mesh.coords, v, a), distance(mesh.coords, v, b)];
    const cosine = -dotAt(mesh.coords, v, a, b) / (first * second);
    const changes = mesh.edgeTags[edges[0]] !== mesh.edgeTags[edges[1]];
    turns.set(v, { turn: acos(Math.max(-1, Math.min(1, cosine))), length: (first + second) / 2, changes });
  }
  return turns;
}

function meanEdgeLengths(mesh: Mesh): Float64Array {
  const [sums, counts] = [new Float64Array(mesh.vertexSlots), new Int32Array(mesh.vertexSlots)];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    for (const v of mesh.isFirstHalf(h) ? [mesh.origins[h], mesh.target(h)] : []) {
      sums[v] += distance(mesh.coords, mesh.origins[h], mesh.target(h));
      counts[v]++;
    }
  }
  return sums.map((sum, v) => sum / counts[v] || 1);
}
