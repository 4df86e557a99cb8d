// The particle level set: a semi-Lagrangian step in a band round the interface, corrected by marker particles.

import { InputError, requirePositive, requireRange } from '../../errors.js';
import { pointAt } from '../../geometry/plane.js';
import { checkpoint, type JobOptions, MOST_STEPS, type UnmetBound } from '../../job.js';
import { cellAreas } from '../../mesh/fields.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { planarCells } from '../../mesh/triangle/centres.js';
import { HIDDEN, NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { Locator } from '../../mesh/triangle/locator.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { signedDistance } from '../distance.js';
import { INTERFACE_OPTIONS, type InterfaceOptions, LevelSet } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import { Band, MOVED_RINGS } from './band.js';
import { Markers } from './markers.js';
import { Streamlines, type VertexFlowOptions } from './streamlines.js';

/** Marker particles, and how far the interface has moved since they were last spread, in cells. */
export interface Particles {
  /** x and y of each. */
  coords: Float64Array;
  /** Negative inside. */
  radii: Float64Array;
  travel: number;
}

/** The options of `trackLevelSet`. */
export interface TrackLevelSetOptions extends InterfaceOptions, VertexFlowOptions, JobOptions {
  /** The time to start from. Default 0. */
  from?: number;
  until: number;
  /** The most layers of cells that the interface crosses in a step, up to 1. Default 1. */
  courant?: number;
  /** The particles for each triangle at the interface. 0 moves the level set alone. Default 16. */
  particlesPerCell?: number;
  /** Those of an earlier call, whose `values` are the `levelSet` of this one. The mesh may be another. */
  particles?: Particles;
  /** A bound on the change of the area inside, as a share of it. */
  maxAreaChange?: number;
}

/** How well the area was kept. */
export interface TrackLevelSetReport {
  vertices: number;
  cells: number;
  steps: number;
  /** The area inside at the start and at the end. */
  areaBefore: number;
  areaAfter: number;
  /** As a share of `areaBefore`; negative for a loss. What crosses the border, and divergence, count too. */
  areaChange: number;
  particles: number;
  /** Particles that are still on the wrong side at the end. They mark what is too thin for the mesh. */
  escaped: number;
  /** Why there is no interface at the end, if there is none. */
  note?: string;
  unmet: UnmetBound[];
  seconds: number;
}

/** A level set that a flow has moved. */
export interface TrackedLevelSet {
  /** A copy of the mesh, with `values` as the vertex field `level_set`, and each cell's share inside as `inside`. */
  mesh: Mesh;
  /** Per vertex: the signed distance, negative inside. */
  values: Float64Array;
  particles: Particles;
  report: TrackLevelSetReport;
}

/** A flow that changes in time is looked at this often at least, since it may start from rest. */
const FEWEST_STEPS = 100;
/** Particles are spread anew when the interface has moved by so many cells. */
const RESEED_TRAVEL = 30;

const OPTIONS: OptionKinds<TrackLevelSetOptions> = {
  ...INTERFACE_OPTIONS,
  velocity: 'other',
  stream: 'function',
  steady: 'other',
  from: 'number',
  until: 'number',
  courant: 'number',
  particlesPerCell: 'number',
  particles: 'object',
  maxAreaChange: 'number',
};

/** Moves an interface with a flow, as a particle level set. It stays sharp, and may merge and break. */
export function trackLevelSet(input: MeshInput, chosen: OrText<TrackLevelSetOptions, 'levelSet'>): TrackedLevelSet {
  const start = performance.now();
  const mesh = asMesh(input).clone();
  const options = readOptions<TrackLevelSetOptions>('trackLevelSet', chosen, OPTIONS);
  const { from = 0, until, courant = 1, particlesPerCell = 16, particles: earlier } = options;
  checkOptions(options);
  const values = startingValues(mesh, options);
  const band = new Band(mesh, cellAreas(mesh), values);
  const paths = new Streamlines(band, options);
  const markers = new Markers(band, paths, particlesPerCell);
  const areaBefore = band.areaInside();
  band.rebuild();
  if (earlier) resume(markers, mesh, earlier);
  else markers.reseed();

  let [steps, escaped, travel] = [0, 0, earlier?.travel ?? 0];
  let rate = paths.freeze(from);
  const longest = paths.isSteady ? Infinity : (until - from) / FEWEST_STEPS;
  for (let time = from; time < until; ) {
    let step = Math.min(courant / rate, longest, until - time);
    for (rate = paths.freeze(time + step / 2); rate * step > 1.1 * courant; rate = paths.freeze(time + step / 2))
      step = courant / rate;
    if (steps + ((until - time) * rate) / courant > MOST_STEPS || (time + step === time && step < until - time))
      throw new InputError(`at time ${time} the flow is so fast that it needs more than ${MOST_STEPS} steps`);
    if (steps++ % 16 === 0) checkpoint(options, 'tracking', mesh.triangleCount, (time - from) / (until - from));
    advect(band, paths, step);
    markers.advect(step);
    markers.correct();
    band.rebuild();
    escaped = markers.correct();
    travel += rate * step;
    if (travel >= RESEED_TRAVEL) {
      markers.reseed();
      travel = 0;
    }
    time = step < until - time ? time + step : until;
  }

  const line = band.rebuild();
  const hasInterface = band.vertices.length > 0;
  for (let v = 0; v < values.length && hasInterface; v++) if (band.rings[v] === NONE) band.redistance(v, line);
  mesh.addAttribute('vertex', 'level_set').values.set(values);
  addInsideShares(band);
  const areaAfter = band.areaInside();
  const areaChange = areaAfter / areaBefore - 1;
  const { xs, ys, radii } = markers;
  const coords = new Float64Array(2 * xs.length).map((_, i) => (i % 2 ? ys : xs)[i >> 1]);
  const report = {
    vertices: mesh.vertexCount,
    cells: planarCells(mesh, 'centroid').count,
    steps,
    areaBefore,
    areaAfter,
    areaChange,
    particles: xs.length,
    escaped,
    ...(!hasInterface && { note: 'no interface is left: it has left the mesh, or become thinner than its cells' }),
    unmet: unmetArea(band, areaChange, options.maxAreaChange),
    seconds: (performance.now() - start) / 1000,
  };
  return { mesh, values, particles: { coords, radii: Float64Array.from(radii), travel }, report };
}

function checkOptions({ from = 0, until, courant, particlesPerCell = 0, maxAreaChange }: TrackLevelSetOptions): void {
  if (!Number.isFinite(from)) throw new InputError(`from must be a finite time, got ${from}`);
  requireRange('until', until ?? Number.NaN, from);
  requirePositive('courant', courant);
  requireRange('courant', courant, 0, 1);
  requireRange('maxAreaChange', maxAreaChange, 0);
  if (!(Number.isInteger(particlesPerCell) && particlesPerCell >= 0 && particlesPerCell <= 256))
    throw new InputError(`the particles for each cell must be a whole number from 0 to 256, got ${particlesPerCell}`);
}

/** A signed distance. The values of an earlier call are one already, and go on untouched. */
function startingValues(mesh: Mesh, options: TrackLevelSetOptions): Float64Array {
  const levelSet = new LevelSet(mesh, options);
  if (options.particles) return levelSet.values;
  if (levelSet.polylines && !subdivide(mesh, levelSet).separates)
    throw new InputError('the polylines have no inside: close them');
  const { values } = signedDistance(mesh, { levelSet: options.levelSet, polylines: options.polylines });
  if (values.some((value) => value < 0) && values.some((value) => value >= 0)) return values;
  throw new InputError('there is nothing to track, since all vertices lie on one side of the interface');
}

function resume(markers: Markers, mesh: Mesh, { coords, radii }: Particles): void {
  if (!(coords?.length === 2 * radii?.length && [coords, radii].every((list) => list.every(Number.isFinite))))
    throw new InputError('particles must be { coords, radii, travel }, as an earlier call gave them');
  const locator = new Locator(mesh);
  radii.forEach((radius, p) => {
    const t = locator.find(coords, p);
    if (locator.distance === 0) markers.add(coords[2 * p], coords[2 * p + 1], radius, t);
  });
}

/** Each vertex near the line takes the value from where the flow has brought it. */
function advect(band: Band, paths: Streamlines, step: number): void {
  const { coords, outgoing } = band.mesh;
  band.recoverGradients();
  const moved = band.vertices.filter((v) => band.rings[v] <= MOVED_RINGS);
  const found = moved.map((v) =>
    band.quadraticAt(paths.follow(coords[2 * v], coords[2 * v + 1], triangleOf(outgoing[v]), -step), paths.weights),
  );
  moved.forEach((v, i) => {
    band.values[v] = found[i];
  });
}

function addInsideShares(band: Band): void {
  const { mesh, areas } = band;
  const shares = mesh.addAttribute('cell', 'inside').values;
  for (let t = 0; t < areas.length; t++) shares[t] = band.shareInside(t);
  for (let h = 0; h < 3 * areas.length; h++) {
    if (!(mesh.edgeFlags[h] & HIDDEN) || !mesh.isFirstHalf(h)) continue;
    const [s, t] = [triangleOf(h), triangleOf(mesh.twins[h])];
    shares[s] = shares[t] = (shares[s] * areas[s] + shares[t] * areas[t]) / (areas[s] + areas[t]);
  }
}

function unmetArea({ mesh, vertices }: Band, change: number, bound = Infinity): UnmetBound[] {
  if (Math.abs(change) <= bound) return [];
  const message = `the area inside has changed by ${change.toPrecision(3)} of itself, more than ${bound}`;
  return [{ bound: 'maxAreaChange', message, at: pointAt(mesh.coords, vertices[0] ?? 0) }];
}
