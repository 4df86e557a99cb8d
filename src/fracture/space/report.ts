import { acos } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { cosineAt, type Point3, point3At } from '../../geometry/space.js';
import type { UnmetBound } from '../../job.js';
import type { TetQuality } from '../../mesh/tet/quality.js';
import { some } from '../../planar/map/label.js';
import type { DropReason } from '../network/clean.js';
import type { Census } from './census.js';

type Id = string | number;

/**
 * The keys are those of the plane, so a `trace` is a fracture and a `length` an area. "Before" is the network within the
 * domain, and "after" the mesh. The shapes of tetrahedra are absent without the matrix.
 */
export interface NetworkReport extends Partial<TetQuality> {
  dimension: 3;
  method: string;
  vertices: number;
  /** Tetrahedra, or without the matrix triangles. */
  cells: number;
  traces: number;
  fractureFaces: number;
  /** Of the fracture triangles, in degrees. */
  minAngle: number;
  clusters: { before: number; after: number };
  /** Fractures that touch in only one of the two. */
  connections: Record<'made' | 'broken', { traces: [Id, Id]; at: Point3 }[]>;
  /** The pairs of walls that a cluster joins. */
  connectedSides: Record<'before' | 'after', [string, string][]>;
  /** The distance of each fracture from its faces, taken both ways, and where it is largest. */
  displacement: { max: number; mean: number; at: Point3 };
  /** `lost` is that of the absorbed fractures; the faces' area factors make up for all other change. */
  area: { input: number; before: number; after: number; lost: number };
  length: NetworkReport['area'];
  /** Each fracture, or part of one, that has no face. */
  dropped: { trace: Id; reason: DropReason; area: number; length: number; whole: boolean }[];
  /** Fractures that lie on each other in the mesh. Their faces carry the summed aperture and conductance. */
  overlaps: { traces: Id[]; area: number; length: number; at: Point3 }[];
  /** Fractures too small for the cells, whose area has grown by half or more. */
  stretched: { trace: Id; before: number; after: number }[];
  /** Each well's length, as given and in the mesh, and the fractures that it meets. */
  wells: { name: string; tag: number; length: { input: number; after: number }; traces: Id[] }[];
  warnings: string[];
  /** The promises of the method that this mesh does not keep. */
  unmet: UnmetBound[];
  seconds: number;
}

export interface Loss {
  fracture: number;
  reason: DropReason;
  area: number;
}

export interface Facts {
  method: string;
  size: number;
  fractures: readonly SpaceFracture[];
  inputArea: number;
  losses: Loss[];
  before: Census;
  after: Census;
  displacement: NetworkReport['displacement'];
  quality?: TetQuality;
  wallName(tag: number): string;
}

/** What `preserve` promises, in degrees. */
export const [LEAST_ANGLE, LEAST_DIHEDRAL] = [10, 5];
const STRETCH = 1.5;

export function accountFor(facts: Facts): Omit<NetworkReport, 'vertices' | 'cells' | 'wells' | 'seconds'> {
  const { method, size, fractures, before, after, displacement, quality } = facts;
  const idOf = (fracture: number) => fractures[fracture].id ?? fracture + 1;
  const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);
  const lacking = (here: Census, there: Census) =>
    [...here.contacts].flatMap(([key, { pair, at }]) =>
      there.contacts.has(key) ? [] : { traces: pair.map(idOf) as [Id, Id], at },
    );
  const sidesOf = ({ sides }: Census) => sides.map((pair) => pair.map(facts.wallName) as [string, string]);
  const absorbed = [...before.shares].flatMap((area, fracture): Loss[] =>
    area > 0 && after.shares[fracture] === 0 ? [{ fracture, reason: 'absorbed', area }] : [],
  );
  const area = {
    input: facts.inputArea,
    before: sum(before.areas),
    after: sum(after.areas),
    lost: absorbed.reduce((total, loss) => total + loss.area, 0),
  };
  const overlaps = new Map<string, NetworkReport['overlaps'][number]>();
  after.owners.forEach((owners, t) => {
    if (owners.length < 2) return;
    const overlap = overlaps.get(`${owners}`) ?? {
      traces: owners.map(idOf),
      area: 0,
      length: 0,
      at: point3At(after.coords, after.triangles[3 * t]),
    };
    overlap.length = overlap.area += after.areas[t];
    overlaps.set(`${owners}`, overlap);
  });
  const stretched = fractures.flatMap((_, i) =>
    after.spans[i] > STRETCH * before.spans[i]
      ? { trace: idOf(i), before: before.spans[i], after: after.spans[i] }
      : [],
  );
  const sharpest = sharpestCorner(after);
  const connections = { made: lacking(after, before), broken: lacking(before, after) };
  const connectedSides = { before: sidesOf(before), after: sidesOf(after) };

  const unmet: UnmetBound[] = [];
  const limit = method === 'preserve' ? size / 2 : size / 100;
  const changed = [...connections.broken, ...connections.made][0]?.at ?? displacement.at;
  if (displacement.max > limit)
    unmet.push({
      bound: 'displacement',
      message: `a fracture moved by ${displacement.max}, more than ${limit}`,
      at: displacement.at,
    });
  if (before.clusters !== after.clusters || before.clusterOf.some((cluster, i) => cluster !== after.clusterOf[i]))
    unmet.push({
      bound: 'clusters',
      message: `clusters were joined or parted: ${before.clusters} became ${after.clusters}`,
      at: changed,
    });
  if (String(connectedSides.before) !== String(connectedSides.after))
    unmet.push({ bound: 'sides', message: 'the walls that clusters join have changed', at: changed });
  if (method === 'preserve' && sharpest.angle < LEAST_ANGLE)
    unmet.push({
      bound: 'minAngle',
      message: `a fracture triangle has an angle of ${sharpest.angle.toPrecision(3)}°, below ${LEAST_ANGLE}°`,
      at: sharpest.at,
    });
  if (method === 'preserve' && quality && quality.minDihedral < LEAST_DIHEDRAL)
    unmet.push({
      bound: 'minDihedral',
      message: `a dihedral angle is ${quality.minDihedral.toPrecision(3)}°, below ${LEAST_DIHEDRAL}°`,
      at: quality.worstAt,
    });
  const warnings = [
    overlaps.size > 0 &&
      `fractures lie on each other, and their conductances are summed there: ${some([...overlaps.values()].map(({ traces }) => traces.join('+')))}`,
    stretched.length > 0 &&
      `fractures too small for the cells have grown by half or more: ${some(stretched.map(({ trace }) => trace))}`,
  ].filter((warning) => warning !== false);
  return {
    dimension: 3,
    method,
    ...quality,
    traces: fractures.length,
    fractureFaces: after.areas.length,
    minAngle: sharpest.angle,
    clusters: { before: before.clusters, after: after.clusters },
    connections,
    connectedSides,
    displacement,
    area,
    length: area,
    dropped: [...facts.losses, ...absorbed].map(({ fracture, reason, area }) => ({
      trace: idOf(fracture),
      reason,
      area,
      length: area,
      whole: after.spans[fracture] === 0,
    })),
    overlaps: [...overlaps.values()],
    stretched,
    warnings,
    unmet,
  };
}

function sharpestCorner({ coords, triangles }: Census): { angle: number; at: Point3 } {
  let [cosine, at] = [0.5, triangles[0] ?? 0];
  for (let h = 0; h < triangles.length; h++) {
    const first = h - (h % 3);
    const own = cosineAt(coords, triangles[h], triangles[first + ((h + 1) % 3)], triangles[first + ((h + 2) % 3)]);
    if (own > cosine) [cosine, at] = [own, triangles[h]];
  }
  return { angle: acos(cosine) / DEGREE, at: point3At(coords, at) };
}
