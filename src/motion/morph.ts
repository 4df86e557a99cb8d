import { InputError, requireList, requirePositive, requireRange } from '../errors.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import type { ByInput, ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf } from '../mesh/cell-mesh.js';
import { toData } from '../mesh/data.js';
import { diagonalOfMesh, type MeshInput } from '../mesh/input.js';
import { measure, type Quality } from '../mesh/quality.js';
import type { TetQuality } from '../mesh/tet/quality.js';
import { measureTets } from '../mesh/tet/quality.js';
import { type OptionKinds, type OrText, readOptions } from '../options.js';
import { AffineBasis, leftOver, lengthsOf, rowGap } from './affine.js';
import { compactCopy, cornersOf, inversionsOf } from './corners.js';
import { FINEST_LATTICE, fitLattices } from './lattice.js';
import { fitRbf } from './rbf.js';

/** The handles of `morph`, and how it interpolates between them. */
export interface MorphOptions extends JobOptions {
  /** Where the handles are, and where they go: flat lists of x, y for a planar mesh, and of x, y, z for a surface or tetrahedra. */
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  /** Radial basis functions, or free-form deformation. Default: rbf. */
  method?: 'rbf' | 'ffd';
  /** How far a handle may be missed. Default: as near as rounding allows for rbf, 10⁻⁶ of the handles' span for ffd. */
  tolerance?: number;
  /** For rbf. The time grows with its cube. Default 2000. */
  maxCentres?: number;
  /** For ffd: the lattice's cells along the longest side. Default: as fine as the handles need. */
  lattice?: number;
}

/** What a morph has made of the handles and the cells. */
export interface MorphReport extends Quality {
  /** Different handles; `repeats` more were given. */
  handles: number;
  repeats: number;
  /** The directions that the handles span: 1 on a line, 2 in a plane. Across the others, the affine part is constant. */
  rank: number;
  /** The centres, or the control points that move. */
  controls: number;
  /** The most by which a handle is missed. */
  handleError: number;
  seconds: number;
  /** `tolerance` if a handle is missed; `inverted` if a planar mesh or a tetrahedron has folded. */
  unmet: UnmetBound[];
}

/** The same for tetrahedra. */
export type VolumeMorphReport = Omit<MorphReport, keyof Quality> & TetQuality & { vertices: number; cells: number };

function rowsOf(flat: ArrayLike<number>, width: number): Float64Array[] {
  const all = Float64Array.from(flat);
  return Array.from({ length: all.length / width }, (_, i) => all.subarray(i * width, (i + 1) * width));
}

/** The different handles and their moves. */
function distinctHandles({ from, to }: MorphOptions, width: number) {
  if (from.length === 0) throw new InputError('there are no handles');
  if (from.length !== to.length || from.length % width) {
    throw new InputError(`each handle needs ${width} numbers for its place and ${width} for its target`);
  }
  const [places, targets] = [rowsOf(from, width), rowsOf(to, width)];
  const bad = places.findIndex((place, p) => ![...place, ...targets[p]].every(Number.isFinite));
  if (bad >= 0) throw new InputError(`handle ${bad + 1} has a coordinate that is not a finite number`);
  const near = 1e-12 * new AffineBasis(places).span;
  const firsts = new Map<string, number>();
  places.forEach((place, p) => {
    const key = place.map((x, k) => Math.round((x - places[0][k]) / near)).join();
    const first = firsts.get(key) ?? p;
    firsts.set(key, first);
    if (rowGap(targets[p], targets[first]) <= 4 * near) return;
    throw new InputError(
      `handles ${first + 1} and ${p + 1} are both at (${place.join(', ')}) but have different targets`,
    );
  });
  const kept = [...firsts.values()];
  return { points: kept.map((p) => places[p]), moves: kept.map((p) => targets[p].map((x, k) => x - places[p][k])) };
}

const OPTIONS: OptionKinds<MorphOptions> = {
  from: 'list',
  to: 'list',
  method: 'other',
  tolerance: 'length',
  maxCentres: 'number',
  lattice: 'number',
};

/** Bends the space that a mesh lies in, so that each handle reaches its target. */
export function morph<Input extends MeshInput>(
  input: Input,
  chosen: OrText<MorphOptions, 'tolerance'>,
): { mesh: ResultFor<Input>; report: ByInput<Input, MorphReport, VolumeMorphReport> } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<MorphOptions>('morph', chosen, OPTIONS, diagonalOfMesh(given));
  for (const name of ['from', 'to'] as const)
    requireList(name, options[name], 'a flat list of the coordinates of the handles');
  const { method = 'rbf', maxCentres = 2000, lattice } = options;
  if (method !== 'rbf' && method !== 'ffd') throw new InputError(`method must be rbf or ffd, got ${method}`);
  requirePositive('tolerance', options.tolerance);
  requireRange('max-centres', maxCentres, 4, 10_000);
  requireRange('lattice', lattice, 1, FINEST_LATTICE);
  if (lattice !== undefined && (method !== 'ffd' || !Number.isInteger(lattice))) {
    throw new InputError('lattice must be a whole number, and goes with the method ffd');
  }
  const width = given.dimension;
  const { points, moves } = distinctHandles(options, width);
  const basis = new AffineBasis(points);
  const largest = points.reduce(
    (most, point, p) => Math.max(most, ...point.map((x, k) => Math.abs(x) + Math.abs(moves[p][k]))),
    0,
  );
  const tolerance = options.tolerance ?? (method === 'rbf' ? 1e-12 : 1e-6) * basis.span + 4 * Number.EPSILON * largest;

  const mesh = compactCopy(given);
  const vertices = rowsOf(mesh.coords.subarray(0, width * censusOf(mesh).vertices), width);
  const onRound = () => checkpoint(options, 'morphing', censusOf(mesh).cells);
  const { displace, controls } =
    method === 'rbf'
      ? fitRbf(points, moves, basis, { tolerance, maxCentres, onRound })
      : fitLattices(points, moves, basis, { covered: [...vertices, ...points], tolerance, cells: lattice, onRound });
  vertices.forEach((vertex, v) => {
    const move = new Float64Array(width);
    displace(vertex, move);
    for (let k = 0; k < width; k++) mesh.coords[v * width + k] += move[k];
  });

  const misses = lengthsOf(leftOver(points, moves, displace));
  const worst = misses.reduce((best, miss, p) => (miss > misses[best] ? p : best), 0);
  const at = [...points[worst]] as UnmetBound['at'];
  const unmet: UnmetBound[] = [];
  // The default is at the level of rounding, which the solve itself may exceed.
  if (!(misses[worst] <= (options.tolerance ?? Math.max(tolerance, 1e-10 * basis.span)))) {
    const remedy = method === 'rbf' ? 'more centres' : 'a finer lattice';
    const message = `a handle is missed by ${misses[worst].toPrecision(3)}: allow ${remedy} or a larger tolerance, or part the closest handles`;
    unmet.push({ bound: 'tolerance', message, at });
  }
  const handles = points.length;
  const counts = { handles, repeats: options.from.length / width - handles, rank: basis.anchors.length - 1, controls };
  if (width === 2 || 'volume' in mesh) unmet.push(...inversionsOf(mesh.coords, cornersOf(mesh)));
  const seconds = (performance.now() - start) / 1000;
  const quality =
    'volume' in mesh
      ? { ...censusOf(mesh), ...measureTets(mesh.coords, mesh.volume.tetrahedra) }
      : measure(toData(mesh));
  const report = { ...quality, ...counts, handleError: misses[worst], seconds, unmet };
  return { mesh: mesh as ResultFor<Input>, report: report as ByInput<Input, MorphReport, VolumeMorphReport> };
}
