// What Mmg's three programs share: the checks of the switches, the metric that they ask for, and the call of `adapt`.

import { type AdaptOptions, type AdaptReport, adapt } from '../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../errors.js';
import { pow } from '../geometry/elementary.js';
import type { JobOptions } from '../job.js';
import { addTo, indices } from '../lists.js';
import { type Attribute, REFERENCE, vertexMark } from '../mesh/attributes.js';
import { addAttributeLike, type CellMesh, cloned, plainOf } from '../mesh/cell-mesh.js';
import type { MeshData } from '../mesh/data.js';
import { viewOf } from '../mesh/surface-simplices.js';
import { bounder, metricAtVertices } from '../metric/metric.js';
import type { MmgParameters } from './mmg-parameters.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Options of `runMmg2d` and its kin. */
export interface MmgOptions extends JobOptions, Pick<AdaptOptions, 'pool'> {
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

/** The metric comes back as sizes, unless it was given as tensors or for -A. */
export interface MmgResult<M> {
  mesh: M;
  metric: Attribute;
  report: AdaptReport;
}

export const NO_PARAMETERS: MmgParameters = { local: [], materials: new Map() };

/** Checks the switches, and gives a copy of the mesh on which the metric rides through the steps before `adaptAsMmg`. */
export function begin<M extends CellMesh>(
  given: M,
  switches: MmgSwitches,
  options: MmgOptions,
): { mesh: M; job: JobOptions } {
  checkSwitches(switches, options);
  const { metric, onProgress, signal, maxCells = switches.m && switches.m * CELLS_PER_MEGABYTE } = options;
  const mesh = cloned(given);
  if (metric)
    addAttributeLike(mesh, 'vertex', { name: RIDER, components: metric.components }).values.set(metric.values);
  return { mesh, job: { onProgress, signal, maxCells } };
}

/** `curvatures` are those that -hausd is to limit the sizes by, at each vertex. */
export function adaptAsMmg<M extends CellMesh>(
  prepared: M,
  switches: MmgSwitches,
  options: MmgOptions,
  own: AdaptOptions,
  curvatures?: Float64Array,
): MmgResult<M> {
  const { hgrad = 1.3, hausd = 0.01 } = switches;
  const { parameters = NO_PARAMETERS } = options;
  const { tensors, minSize } = wantedMetric(prepared, switches, parameters, curvatures);
  const width = prepared.dimension === 2 ? 3 : 6;
  const { mesh, report, metric } = adapt(prepared, {
    metric: { components: width, values: tensors },
    minSize,
    gradation: gradationOf(hgrad),
    curved: true,
    cornerAngle: cornerAngleOf(switches),
    lineTolerance: Math.max(hausd, ...parameters.local.map((one) => one.hausd)),
    insert: !switches.noinsert,
    flip: !switches.noswap,
    move: !switches.nomove,
    pool: options.pool,
    ...own,
  });
  const isTensor = switches.A || (options.metric?.components ?? 1) > 1;
  const values = isTensor ? metric : metric.filter((_, i) => i % width === 0).map((m11) => pow(m11, -0.5));
  return { mesh: mesh as CellMesh as M, metric: { name: 'metric', components: isTensor ? width : 1, values }, report };
}

export const gradationOf = (factor: number) => (factor < 0 ? 'off' : Math.max(factor, 1.01));
export const cornerAngleOf = ({ nr, ar = 45 }: MmgSwitches) => (nr ? 180 : ar);

/** The tensor at each vertex, within the bounds that hold there, and the least size anywhere. Takes the rider off. */
function wantedMetric(
  mesh: CellMesh,
  { hmin, hmax, hsiz, hausd = 0.01, optim }: MmgSwitches,
  { local }: MmgParameters,
  curvatures?: Float64Array,
) {
  const rider = mesh.vertexAttributes.find(({ name }) => name === RIDER);
  mesh.vertexAttributes = mesh.vertexAttributes.filter((field) => field !== rider);
  const view = viewOf(mesh);
  const given = rider && { ...rider, values: rider.values.subarray(0, rider.components * view.vertexCount) };
  const largest = Math.max(hmax ?? view.extent().side, hmin ?? 0, ...local.map((one) => one.hmax));
  const tensors = metricAtVertices(
    view,
    hsiz ?? given ?? (optim ? { components: 1, values: view.meanEdgeLengths() } : largest),
  );
  const rules = local.length > 0 ? localRules(plainOf(mesh), local) : undefined;
  const usual = bounder(view, { minSize: hmin, maxSize: hmax }, 1);
  for (let v = 0; v < view.vertexCount; v++) {
    const [own = [], curvature = 0] = [rules?.get(v), curvatures?.[v]];
    if (own.length === 0 && curvature === 0) {
      usual(tensors, v);
      continue;
    }
    const given = (key: 'hmin' | 'hmax' | 'hausd') => own.map((rule) => rule[key]).filter((value) => value > 0);
    const least = (values: number[], otherwise = Infinity) => (values.length > 0 ? Math.min(...values) : otherwise);
    const floor = given('hmin').length > 0 ? Math.max(...given('hmin')) : (hmin ?? 0);
    // A chord h strays h² κ / 8 from its curve, and may be √2 sizes long.
    const maxSize = Math.min(least(given('hmax'), hmax), Math.sqrt((4 * least(given('hausd'), hausd)) / curvature));
    bounder(view, { minSize: Math.min(maxSize, floor), maxSize }, 1)(tensors, v);
  }
  const floors = [hmin ?? 0, ...local.flatMap((one) => [one.hmin, one.hmax]).filter((size) => size > 0)];
  return { tensors, minSize: Math.min(...floors) || undefined };
}

/** The local parameters that hold at each vertex. */
function localRules(data: MeshData, local: MmgParameters['local']): Map<number, MmgParameters['local']> {
  const rules = new Map<number, MmgParameters['local']>();
  const references = vertexMark(data.vertexAttributes, REFERENCE)?.values ?? [];
  const elements: Record<MmgParameters['local'][0]['on'], [ArrayLike<number>, ArrayLike<number>]> = {
    vertex: [indices(references.length), references],
    edge: [data.lines, data.lineTags],
    triangle: [data.triangles, data.regions],
    tetrahedron: [data.volume?.tetrahedra ?? [], data.volume?.regions ?? []],
  };
  for (const rule of local) {
    const [corners, tags] = elements[rule.on];
    const found = new Set<number>();
    for (let h = 0; h < corners.length; h++)
      if (tags[Math.floor(h / (corners.length / tags.length))] === rule.reference) found.add(corners[h]);
    for (const v of found) addTo(rules, v, rule);
  }
  return rules;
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
