import { normalAt, type Point3, point3At } from '../geometry/space.js';
import type { UnmetBound } from '../job.js';
import type { MeshData } from '../mesh/plain.js';
import { measureTets, type TetQuality } from '../mesh/tet/quality.js';
import { sixVolumes, type VolumeCells, volumeBlocks } from '../mesh/volume-cells.js';
import type { Pool } from '../pool.js';
import type { RepairReport } from '../surface/repair/repair.js';
import { centreOfCell, volumeOfCell } from './compartments.js';
import type { LayerReport } from './layers/layers.js';
import type { Meshed } from './mesher.js';
import type { Pieces } from './pieces.js';
import type { Sizes } from './sizes.js';
import { GIVEN_FACE, type Solid } from './solid/solid.js';

/** An area of the given surface, or added to it, and a place in it. */
export interface AreaChange {
  area: number;
  at?: Point3;
}

/** What was measured on the result of `fill`. Shapes are those of the tetrahedra outside any layers. */
export interface FillReport extends TetQuality {
  vertices: number;
  cells: number;
  /** The tagged faces. */
  faces: number;
  /** The size that was used, if it is the same everywhere. */
  size?: number;
  /** The two-sided distance of the tagged faces from the surface, and the same as a share of the diagonal. */
  distance: number;
  distanceShare: number;
  regions: { id: number; cells: number; volume: number }[];
  repair: RepairReport;
  /** Faces that were added to close holes and cracks, and how many holes got a cap. */
  closed: AreaChange & { holes: number };
  /** Surface that ran inside the solid, or lay on other surface. */
  merged: AreaChange;
  /** Surface that enclosed nothing. */
  dropped: AreaChange;
  /** With `keepSurface`: the given faces that had to be split, counted from 1. */
  splitFaces?: number[];
  layers?: LayerReport;
  /** Tags, marks and fields of the input that the result does not have. */
  leftOut: string[];
  unmet: UnmetBound[];
  seconds: number;
}

export const CELL_SLACK = 0.05;

interface Outcome extends Pick<FillReport, 'layers' | 'leftOut'> {
  data: MeshData;
  pieces: Pieces;
  solid: Solid;
  meshed: Meshed;
  sizes: Sizes;
  /** The cells before the layers. */
  unlayered: number;
  maxVolumeIn?: (region: number) => number;
}

export function reportOn(
  outcome: Outcome,
  asked: { cells?: number; minDihedral?: number; keepSurface?: boolean; pool?: Pool },
): Omit<FillReport, 'seconds'> {
  const { data, solid, meshed, sizes, layers, maxVolumeIn } = outcome;
  const { audit, offcuts, contactArea } = meshed;
  const { mesh } = meshed.improver.editor;
  const cells = data.volume as VolumeCells;
  const quality = measureTets(data.coords, cells.tetrahedra.subarray(0, 4 * mesh.cellSlots), asked.pool);
  const regions = regionsOf(data.coords, cells, quality.volume, layers !== undefined);
  const distance = audit.distance + solid.deviation;
  const splits = asked.keepSurface ? splitFaces(outcome) : undefined;

  const unmet: UnmetBound[] = [];
  const miss = (bound: string, message: string, at: Point3) => unmet.push({ bound, message, at });
  if (audit.distance > solid.room && distance > solid.tolerance)
    miss('tolerance', `the distance is ${distance.toPrecision(4)}, above ${solid.tolerance.toPrecision(4)}`, audit.at);
  if (splits?.length) {
    const numbers = `${splits
      .slice(0, 10)
      .map(({ face }) => face)
      .join(', ')}${splits.length > 10 ? ', …' : ''}`;
    miss('keep-surface', `${splits.length} of the given faces had to be split or left out: ${numbers}`, splits[0].at);
  }
  if (quality.minDihedral < (asked.minDihedral ?? 0))
    miss(
      'min-dihedral',
      `the least dihedral angle is ${quality.minDihedral.toPrecision(3)}°, below ${asked.minDihedral}°`,
      quality.worstAt,
    );
  if (asked.cells !== undefined && Math.abs(outcome.unlayered / asked.cells - 1) > CELL_SLACK)
    miss(
      'cells',
      `the mesh has ${outcome.unlayered} cells, not ${asked.cells}: the tolerance and the features allow no nearer count`,
      quality.worstAt,
    );
  for (let t = 0; maxVolumeIn && t < mesh.cellSlots; t++) {
    if (volumeOfCell(mesh, t) <= maxVolumeIn(mesh.regions[t])) continue;
    miss(
      'max-volume',
      `a cell has the volume ${volumeOfCell(mesh, t).toPrecision(4)}, above ${maxVolumeIn(mesh.regions[t])}`,
      centreOfCell(mesh, t),
    );
    break;
  }
  return {
    vertices: data.coords.length / 3,
    cells: cells.regions.length,
    faces: data.regions.length,
    size: sizes.isUniform ? sizes.at(data.coords, 0) : undefined,
    ...quality,
    volume: regions.reduce((sum, { volume }) => sum + volume, 0),
    distance,
    distanceShare: distance / solid.diagonal,
    regions,
    repair: solid.repair,
    closed: { holes: solid.caps.length, ...closedArea(outcome) },
    merged: { ...offcuts.merged, area: offcuts.merged.area + contactArea },
    dropped: solid.level ? { area: 0 } : offcuts.dropped,
    splitFaces: splits?.map(({ face }) => face),
    layers,
    leftOut: [...solid.leftOut, ...outcome.leftOut],
    unmet,
  };
}

function regionsOf(
  coords: Float64Array,
  cells: VolumeCells,
  volume: number,
  hasLayers: boolean,
): FillReport['regions'] {
  const { regions } = cells;
  if (!hasLayers && regions.every((id) => id === regions[0]))
    return [{ id: regions[0], cells: regions.length, volume }];
  const found = new Map<number, FillReport['regions'][number]>();
  for (const block of volumeBlocks(cells)) {
    for (let row = 0; row < block.count; row++) {
      const id = regions[block.first + row];
      const region = found.get(id) ?? { id, cells: 0, volume: 0 };
      found.set(id, region);
      region.cells++;
      region.volume += sixVolumes(coords, block, row) / 6;
    }
  }
  return [...found.values()].sort((p, q) => p.id - q.id);
}

function closedArea({ pieces, solid: { layout, capTag } }: Outcome): AreaChange {
  const faces = pieces.faces.filter(({ patch }) => (layout.regions[patch - 1] ?? capTag) === capTag);
  const [coords, normal] = [pieces.coords, new Float64Array(3)];
  const areaOf = ([a, b, c, d = c]: number[]) =>
    (normalAt(coords, a, b, c, normal) + normalAt(coords, a, c, d, normal)) / 2;
  return {
    area: faces.reduce((sum, { corners }) => sum + areaOf(corners), 0),
    at: faces[0] && point3At(coords, faces[0].corners[0]),
  };
}

/** Each triangle is a patch of its own, so it is whole if that has one face. */
function splitFaces({ pieces, solid: { layout, capTag } }: Outcome): { face: number; at: Point3 }[] {
  const { mesh } = layout;
  const counts = new Int32Array(layout.regions.length + 2);
  for (const { patch } of pieces.faces) counts[patch]++;
  const numbers = mesh.cellAttributes.find(({ name }) => name === GIVEN_FACE)?.values ?? [];
  const found = new Map<number, Point3>();
  for (let t = 0; t < mesh.triangleSlots; t++)
    if (counts[mesh.regions[t] + 1] !== 1 && layout.regions[mesh.regions[t]] !== capTag)
      found.set(numbers[t], point3At(mesh.coords, mesh.origins[3 * t]));
  return [...found].map(([face, at]) => ({ face, at })).sort((p, q) => p.face - q.face);
}
