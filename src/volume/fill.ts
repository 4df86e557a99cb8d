import { InputError, requirePositive, requireRange } from '../errors.js';
import { cbrt, log, pow, sin } from '../geometry/elementary.js';
import { parseFormula } from '../geometry/formula.js';
import { DEGREE } from '../geometry/plane.js';
import { refuseAboveLimit } from '../job.js';
import type { VolumeMesh } from '../mesh/cell-mesh.js';
import { absoluteLength, isVarying, type Length, type OptionKinds, readOptions } from '../options.js';
import type { Pool } from '../pool.js';
import { estimateCells, sizeForCells } from './estimate.js';
import { growLayers, type LayerPlan } from './layers/layers.js';
import { type Meshed, meshSolid } from './mesher.js';
import { labelledData } from './output.js';
import { Pieces } from './pieces.js';
import { CELL_SLACK, type FillReport, reportOn } from './report.js';
import { type SizeField, sizeOfField } from './size-field.js';
import { type SizeInSpace, Sizes } from './sizes.js';
import { type FillInput, type Solid, type SolidOptions, solidOf } from './solid/solid.js';

/** Give at most one of `size`, `sizeField` and `cells`. The default is a size of 5%. */
export interface FillOptions extends SolidOptions {
  /** A length, or a formula or function of x, y and z. Edges are about 1.25 sizes long, as Gmsh's are. */
  size?: Length | SizeInSpace;
  sizeField?: SizeField;
  /** The number of tetrahedra, within 5%, before any layers. */
  cells?: number;
  /** The most volume that a tetrahedron may have. */
  maxVolume?: number;
  /** Small features lower the size no further. Default: the tolerance, or a 32nd of the size if that is more. */
  minSize?: Length;
  /** The most that the size grows from an edge to the next. Default 1.5. */
  gradation?: number;
  /** A bound on the least dihedral angle, in degrees up to 35. Without one, cells below 27° are worked on. */
  minDihedral?: number;
  /** Optimise for cells that hold their circumcentres. */
  wellCentred?: boolean;
  /** The number of layers of prisms on the walls, the height of the first, and the ratio of each to the one before (default 1.2). */
  layers?: number;
  first?: Length;
  growth?: number;
  /** The tags or names of the faces that get layers. Default: the whole boundary. */
  walls?: (number | string)[];
  /** Cut the prisms into tetrahedra. */
  splitLayers?: boolean;
  /** Threads for a large mesh; see `threadPool`. The result does not depend on them. */
  pool?: Pool;
}

const OPTIONS: OptionKinds<FillOptions> = {
  size: 'other',
  sizeField: 'object',
  cells: 'number',
  maxVolume: 'number',
  minSize: 'other',
  gradation: 'number',
  minDihedral: 'number',
  wellCentred: 'other',
  layers: 'number',
  first: 'other',
  growth: 'number',
  walls: 'list',
  splitLayers: 'other',
  pool: 'object',
  tolerance: 'other',
  keepSurface: 'other',
  creaseAngle: 'number',
  weld: 'other',
  seam: 'other',
};

const DEFAULT_SIZE = '5%';
/** The dihedral angle in degrees below which a cell is worked on. */
const DEFAULT_GOAL = 27;
/** The largest cell of a size, over the cube of that size. */
const LARGEST_CELL = 0.42;
const MOST_TRIES = 6;

/** Fills a solid with tetrahedra. Its surface may have holes, crossings and turned faces. Creases, corners and tags are kept. */
export function fill(input: FillInput, given: FillOptions = {}): { mesh: VolumeMesh; report: FillReport } {
  const start = performance.now();
  const options = checkFillOptions(given);
  const solid = solidOf(input, options);
  const plan = layerPlan(solid, options);
  const goal = sin(Math.max(DEFAULT_GOAL, (options.minDihedral ?? 0) + 1) * DEGREE);
  const { meshed, sizes } = meshToGoal(solid, options, goal);
  const { mesh } = meshed.improver.editor;
  const unlayered = mesh.cellCount;
  const addLayers = plan && growLayers(meshed.improver, meshed.reference, plan, goal, options);
  const renumbered = mesh.compact();
  const pieces = new Pieces(mesh);
  const layers = addLayers?.(pieces, renumbered);
  const { data, leftOut } = labelledData(pieces, solid, options);
  const report = reportOn(
    { data, pieces, solid, meshed, sizes, unlayered, layers, leftOut, maxVolumeIn: volumeBounds(solid, options) },
    options,
  );
  return { mesh: data, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

export function checkFillOptions(given: FillOptions): FillOptions {
  const options = readOptions<FillOptions>('fill', given, OPTIONS);
  const { size, sizeField, cells, tolerance, layers, first } = options;
  const nominal = (name: string, length: Length | undefined) =>
    length === undefined ? undefined : absoluteLength(length, () => 100, name);
  if ([size, sizeField, cells].filter((goal) => goal !== undefined).length > 1)
    throw new InputError('give only one of size, size-field and cells');
  if (typeof size !== 'function' && !(typeof size === 'string' && isVarying(size)))
    requirePositive('size', nominal('size', size));
  requireRange('cells', cells, 1);
  requirePositive('max-volume', options.maxVolume);
  requirePositive('min-size', nominal('min-size', options.minSize));
  requireRange('tolerance', nominal('tolerance', tolerance), 0);
  requireRange('gradation', options.gradation, 1.05, 10);
  requireRange('min-dihedral', options.minDihedral, 0, 35);
  requireRange('crease-angle', options.creaseAngle, 0, 180);
  if (options.keepSurface && nominal('tolerance', tolerance))
    throw new InputError('keep-surface leaves nothing for a tolerance to allow: give one of them');
  requireRange('layers', layers, 1, 200);
  requirePositive('first', nominal('first', first));
  requireRange('growth', options.growth, 1, 5);
  if (layers !== undefined && !Number.isInteger(layers))
    throw new InputError(`layers must be a whole number, got ${layers}`);
  if (layers !== undefined && first === undefined)
    throw new InputError('layers need the height of the first: give first');
  if (layers === undefined && (first ?? options.growth ?? options.walls ?? options.splitLayers) !== undefined)
    throw new InputError('first, growth, walls and split-layers need a number of layers');
  if (layers !== undefined && options.wellCentred)
    throw new InputError('layers cannot be well-centred: give one of them');
  return options;
}

/** Small features add cells that no formula foresees, so a count is reached by trial. */
function meshToGoal(solid: Solid, options: FillOptions, goal: number): { meshed: Meshed; sizes: Sizes } {
  const { cells, maxVolume = Infinity, gradation = 1.5 } = options;
  const maxVolumeIn = volumeBounds(solid, options);
  const meshAt = (size: number | SizeInSpace) => {
    const largest = cbrt(Math.min(maxVolume / LARGEST_CELL, 8 * solid.diagonal * solid.diagonal * solid.diagonal));
    const capped: typeof size =
      typeof size === 'number' ? Math.min(size, largest) : (x, y, z) => Math.min(size(x, y, z), largest);
    const least = options.minSize === undefined ? undefined : absoluteLength(options.minSize, () => solid.diagonal);
    const sizes = new Sizes(capped, gradation - 1, solid, least);
    const estimate = estimateCells(solid, sizes);
    refuseAboveLimit(estimate, options);
    return {
      meshed: meshSolid(solid, sizes, {
        ...options,
        goal,
        bound: 1.01 * sin((options.minDihedral ?? 0) * DEGREE),
        estimate,
        maxVolumeIn,
      }),
      sizes,
    };
  };
  if (options.sizeField) return meshAt(sizeOfField(options.sizeField, gradation - 1));
  if (cells === undefined) {
    const { size = maxVolume < Infinity ? solid.diagonal : DEFAULT_SIZE } = options;
    if (typeof size === 'function') return meshAt(size);
    return meshAt(
      typeof size === 'string' && isVarying(size)
        ? parseFormula(size, ['x', 'y', 'z'])
        : absoluteLength(size, () => solid.diagonal),
    );
  }
  refuseAboveLimit(cells, options);
  const attempt = (size: number) => {
    const result = meshAt(size);
    return { ...result, size, ratio: result.meshed.improver.editor.mesh.cellCount / cells };
  };
  let latest = attempt(sizeForCells(solid, cells));
  let [best, power, low, high] = [latest, 2.6, 0, Infinity];
  // Small meshes are cheap to try again, and their counts jump with each layer of the lattice.
  const mostTries = cells < 20_000 ? 2 * MOST_TRIES : MOST_TRIES;
  for (
    let tries = 1;
    tries < mostTries && Math.abs(best.ratio - 1) > CELL_SLACK && latest.size < solid.diagonal;
    tries++
  ) {
    if (latest.ratio > 1) low = latest.size;
    else high = latest.size;
    const guess = latest.size * pow(latest.ratio, 1 / power);
    const next = attempt(guess > low && guess < high ? guess : Math.sqrt(low * high));
    power = Math.min(3, Math.max(1, log(latest.ratio / next.ratio) / log(next.size / latest.size)));
    if (Math.abs(next.ratio - 1) < Math.abs(best.ratio - 1)) best = next;
    latest = next;
  }
  return best;
}

function volumeBounds(
  { seeds }: Solid,
  { maxVolume = Infinity }: FillOptions,
): ((region: number) => number) | undefined {
  const bounds = new Map(
    seeds?.regions?.flatMap(({ id, maxVolume: own = 0 }) => (own > 0 ? [[id, own] as const] : [])),
  );
  return bounds.size > 0 || maxVolume < Infinity
    ? (region) => Math.min(maxVolume, bounds.get(region) ?? Infinity)
    : undefined;
}

function layerPlan(
  { layout, capTag, diagonal }: Solid,
  { layers, first, growth = 1.2, walls, splitLayers }: FillOptions,
): LayerPlan | undefined {
  if (layers === undefined || first === undefined) return undefined;
  const names = new Map([[0, 'boundary'], [capTag, 'closed'], ...layout.mesh.regionNames]);
  const tags = [...new Set(layout.regions)];
  const chosen = walls?.flatMap((wall) => {
    const found = tags.filter((tag) => names.get(tag) === wall || String(tag) === String(wall));
    if (found.length > 0) return found;
    throw new InputError(
      `no face has the tag "${wall}"; there are ${tags
        .slice(0, 12)
        .map((tag) => names.get(tag) ?? tag)
        .join(', ')}${tags.length > 12 ? ', …' : ''}`,
    );
  });
  const isLayered = (patch: number) => !chosen || chosen.includes(layout.regions[patch - 1] ?? capTag);
  return {
    count: layers,
    first: absoluteLength(first, () => diagonal),
    growth,
    isSplit: splitLayers === true,
    isLayered,
  };
}
