import { InputError, requirePositive, requireRange } from '../../errors.js';
import { pointAt } from '../../geometry/plane.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { cellVolumes } from '../../mesh/cell-volumes.js';
import { check } from '../../mesh/check.js';
import type { MeshData } from '../../mesh/data.js';
import { asData, type MeshInput } from '../../mesh/input.js';
import { planar } from '../../mesh/orient.js';
import { fieldNamed } from '../../mesh/polygon-cells.js';
import { mapShapes, VOLUME_SHAPES, type VolumeCells, type VolumeShape } from '../../mesh/volume-cells.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { type Levels, stack } from './stack.js';

/** A height, or the height at each point. */
export type Horizon = number | ((x: number, y: number) => number);

/** The levels and cells of `extrude`. */
export interface ExtrudeOptions extends JobOptions {
  /** From z = 0 up to this. */
  thickness?: number;
  /** Instead of a thickness: two or more, from the top down or from the base up. A unit lies between each two. */
  horizons?: Horizon[];
  /** The number of layers in each unit, or one number for all. Default 1. */
  layers?: number | number[];
  /** The name of each unit. Default `unit_1`, … from the top. */
  units?: string[];
  /** A unit pinches out where it is thinner than this. Default: a billionth of the greatest thickness. */
  minThickness?: number;
  /** Split the cells into conforming tetrahedra. */
  tets?: boolean;
}

/** The counts and volume of a layered mesh. */
export interface ExtrudeReport extends Record<VolumeShape, number> {
  vertices: number;
  cells: number;
  layers: number;
  volume: number;
  /** From the top down. `pinched` counts the vertices of the plan at which it has no thickness. */
  units: { name: string; layers: number; volume: number; pinched: number }[];
  /** The vertices of the plan at which a horizon rose above the one over it, and was cut back to that. */
  crossings: number;
  seconds: number;
}

/** The heights of a plan's levels, from the top down. */
export interface Strata {
  plan: MeshData;
  heights: Float64Array[];
  unitOf: number[];
  unitNames?: string[];
  crossings: number;
}

export const EXTRUDE_OPTIONS: OptionKinds<ExtrudeOptions> = {
  thickness: 'length',
  horizons: 'list',
  layers: 'other',
  units: 'list',
  minThickness: 'length',
  tets: 'other',
};

const MOST_LAYERS = 100_000;

export function requireLayers(count: number): void {
  if (!Number.isInteger(count) || count < 1 || count > MOST_LAYERS)
    throw new InputError(`layers must be a whole number from 1 to ${MOST_LAYERS}, got ${count}`);
}

/** Checks the plan and the options, and finds the height of every level at every vertex. */
export function strataOf(given: MeshInput, options: ExtrudeOptions): Strata {
  const plan = planar(asData(given));
  if (plan.dimension !== 2) throw new InputError('the mesh must lie in the plane z = 0; a surface can be made a shell');
  if (plan.regions.length === 0) throw new InputError('the mesh has no cells');
  const [fault] = check({ ...plan, lines: plan.lines.subarray(0, 0), lineTags: plan.lineTags.subarray(0, 0) }).faults;
  if (fault) throw new InputError(`the mesh is not valid: ${fault}`);
  const { thickness, horizons = [thickness ?? 0, 0], layers = 1, units } = options;
  if ((thickness === undefined) === (options.horizons === undefined))
    throw new InputError('give either a thickness or horizons');
  requirePositive('thickness', thickness);
  requireRange('min-thickness', options.minThickness, 0);
  if (horizons.length < 2) throw new InputError(`there must be two horizons or more, got ${horizons.length}`);
  const listed = [layers].flat();
  const counts = listed.length === 1 ? horizons.slice(1).map(() => listed[0]) : listed;
  for (const [what, list] of [
    ['numbers of layers', counts],
    ['names of units', units ?? counts],
  ] as const)
    if (list.length !== horizons.length - 1)
      throw new InputError(`${horizons.length} horizons need ${horizons.length - 1} ${what}, got ${list.length}`);
  for (const count of counts) requireLayers(count);
  refuseAboveLimit(
    counts.reduce((sum, count) => sum + count) *
      (options.tets ? plan.triangles.length + 1.5 * plan.quads.length : plan.regions.length),
    options,
  );

  const surfaces = horizons.map((horizon, i) =>
    Float64Array.from({ length: plan.coords.length / 2 }, (_, v) => {
      const z = typeof horizon === 'number' ? horizon : horizon(...pointAt(plan.coords, v));
      if (Number.isFinite(z)) return z;
      throw new InputError(`horizon ${i + 1} has no height at (${pointAt(plan.coords, v).join(', ')})`);
    }),
  );
  const unitNames = units && [...units];
  const drops = surfaces[0].map((z, v) => z - surfaces[surfaces.length - 1][v]);
  if (drops.reduce((sum, drop) => sum + drop) < 0) for (const list of [surfaces, counts, unitNames]) list?.reverse();
  const greatest = drops.reduce((most, drop) => Math.max(most, Math.abs(drop)), 0);
  const highest = surfaces[0].reduce((most, z) => Math.max(most, Math.abs(z)), 0);
  const least = Math.max(options.minThickness ?? 0, 1e-9 * greatest, 1e-12 * highest);
  const heights = [surfaces[0]];
  const crossed = new Set<number>();
  counts.forEach((count, unit) => {
    const top = heights[heights.length - 1];
    const bottom = surfaces[unit + 1].map((z, v) => {
      if (z > top[v] + least) crossed.add(v);
      return top[v] - z <= least ? top[v] : z;
    });
    for (let k = 1; k < count; k++) heights.push(top.map((z, v) => z + ((bottom[v] - z) * k) / count));
    heights.push(bottom);
  });
  if (heights[heights.length - 1].every((z, v) => z === heights[0][v]))
    throw new InputError('the horizons enclose no volume');
  return {
    plan,
    heights,
    unitOf: counts.flatMap((count, unit) => Array(count).fill(unit)),
    unitNames,
    crossings: crossed.size,
  };
}

export function levelsOf({ plan, heights, unitOf, unitNames }: Strata): Levels {
  return {
    layers: unitOf.length,
    placeOf: (level, v) => [plan.coords[2 * v], plan.coords[2 * v + 1], heights[level][v]],
    isPinched: (layer, v) => heights[layer][v] === heights[layer + 1][v],
    unitOf,
    unitNames,
  };
}

export function countsOf({ coords, volume }: MeshData) {
  const cells = volume as VolumeCells;
  return {
    vertices: coords.length / 3,
    cells: cells.regions.length,
    ...mapShapes((shape) => cells[shape].length / VOLUME_SHAPES[shape].corners),
  };
}

export function reportOn(
  mesh: MeshData,
  { heights, unitOf, unitNames, crossings }: Strata,
): Omit<ExtrudeReport, 'seconds'> {
  const cells = mesh.volume as VolumeCells;
  const units = Array.from({ length: unitOf[unitOf.length - 1] + 1 }, (_, unit) => {
    const [top, bottom] = [unitOf.indexOf(unit), unitOf.lastIndexOf(unit) + 1];
    const pinched = heights[top].filter((z, v) => z === heights[bottom][v]).length;
    return { name: unitNames?.[unit] ?? `unit_${unit + 1}`, layers: bottom - top, volume: 0, pinched };
  });
  const layers = fieldNamed(cells.attributes, 'layer') as Float64Array;
  for (const [cell, volume] of cellVolumes(mesh.coords, cells).entries())
    units[unitOf[layers[cell] - 1]].volume += volume;
  return {
    ...countsOf(mesh),
    layers: unitOf.length,
    volume: units.reduce((sum, { volume }) => sum + volume, 0),
    units,
    crossings,
  };
}

/**
 * Makes a planar mesh into layers of prisms, hexahedra or tetrahedra. Its lines become tagged faces, and its named
 * points vertical lines. Where horizons cross, the upper one cuts the lower.
 */
export function extrude(plan: MeshInput, chosen: ExtrudeOptions): { mesh: MeshData; report: ExtrudeReport } {
  const start = performance.now();
  const options = readOptions<ExtrudeOptions>('extrude', chosen, EXTRUDE_OPTIONS);
  const strata = strataOf(plan, options);
  checkpoint(options, 'extruding', 0, 0);
  const mesh = stack(strata.plan, levelsOf(strata), options.tets);
  checkpoint(options, 'extruding', mesh.volume?.regions.length ?? 0, 1 / 2);
  return { mesh, report: { ...reportOn(mesh, strata), seconds: (performance.now() - start) / 1000 } };
}
