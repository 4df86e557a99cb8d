// The job of the `tetgen` command: TetGen's inputs, meshed by `fill`, and numbered and marked as TetGen does it.

import { InputError } from '../errors.js';
import type { PiecewiseLinearComplex } from '../geometry/shapes.js';
import {
  boundingBox3,
  diagonalOfBox,
  dotRows,
  type Point3,
  point3At,
  pointText,
  squaredDistanceAt,
} from '../geometry/space.js';
import { circumcentre } from '../geometry/tetrahedron.js';
import type { JobOptions, UnmetBound } from '../job.js';
import { indices, resized } from '../lists.js';
import type { Attribute } from '../mesh/attributes.js';
import { selfIntersections } from '../mesh/crossings.js';
import { type MeshData, meshData } from '../mesh/data.js';
import { EDGE_CORNERS } from '../mesh/tet/handles.js';
import { measureTets, type TetQuality } from '../mesh/tet/quality.js';
import { VOLUME_SHAPES, type VolumeCells } from '../mesh/volume-cells.js';
import { CORNER_OF_SIDE } from '../mesh/volume-faces.js';
import { type FillOptions, fill } from '../volume/fill.js';
import type { FillReport } from '../volume/report.js';
import { sizeOfField } from '../volume/size-field.js';
import { INNER_EDGE, type SizeInSpace } from '../volume/sizes.js';
import { complexSurface } from '../volume/solid/complex.js';
import { tetrahedralize, tetrahedralizeWithHull } from '../volume/tetrahedralize.js';
import type { TetGenInput } from './tetgen-input.js';
import { locatorOf, sizeOfVolumes, tooLarge } from './tetgen-sizes.js';
import { isRefining, type TetGenSwitches } from './tetgen-switches.js';

/** What was measured on the result. */
export interface TetGenReport extends TetQuality, Partial<Pick<FillReport, 'distance' | 'merged' | 'dropped'>> {
  /** A place where facets cross. They are then kept only within `distance`. */
  crossingAt?: Point3;
  vertices: number;
  cells: number;
  /** The largest ratio of a circumradius to the shortest edge, and how many cells are above that of -q. */
  maxRatio: number;
  aboveRatio: number;
  leftOut: string[];
  unmet: UnmetBound[];
  seconds: number;
}

/** A mesh whose first vertices are those of the input. Its tags are TetGen's markers, and its fields the attributes. */
export interface TetGenResult {
  data: MeshData;
  markers: Int32Array;
  /** For -m: the edge length wanted at a place. */
  lengthAt?: SizeInSpace;
  report: TetGenReport;
}

/** The sizes of a .vol file are lowered by these factors in turn, until its bounds hold. */
const SCALES = [1, 0.87, 0.75, 0.6];

/** Facets are split even without -q if a cell would have a dihedral angle of fewer degrees. */
const FLAT = 1e-4;
/** Every edge where facets turn is a segment. */
const EXACT = { tolerance: 0, creaseAngle: 1 };

/** Does what TetGen does with these switches. */
export function runTetGen(input: TetGenInput, switches: TetGenSwitches, job: JobOptions = {}): TetGenResult {
  const start = performance.now();
  const { nodes, added, complex } = input;
  const given = resized(nodes.coords, nodes.coords.length + (added?.coords.length ?? 0));
  given.set(added?.coords ?? [], nodes.coords.length);
  const { data, ...outcome } = complex ? meshComplex(input, complex, given, switches, job) : meshPoints(given, job);
  const { coords } = data;
  const { tetrahedra } = data.volume as VolumeCells;
  data.vertexAttributes = carried(input, coords);

  const markers = new Int32Array(coords.length / 3);
  markers.set(nodes.markers);
  markers.set(added?.markers ?? [], nodes.markers.length);
  const first = given.length / 3;
  for (const [corner, v] of data.triangles.entries()) if (v >= first) markers[v] ||= data.regions[(corner / 3) | 0];
  for (const v of data.triangles) if (v >= first) markers[v] ||= 1;
  const report = {
    vertices: markers.length,
    cells: tetrahedra.length / 4,
    ...measureTets(coords, tetrahedra),
    ...ratiosOf(coords, tetrahedra, switches.maxRatio),
    ...outcome,
    seconds: (performance.now() - start) / 1000,
  };
  const size = sizeOfLengths(input, diagonalOfBox(boundingBox3(given)));
  return { data, markers, lengthAt: size && ((x, y, z) => INNER_EDGE * size(x, y, z)), report };
}

/** For -d. */
export function crossingFacets({ nodes, complex }: TetGenInput) {
  const start = performance.now();
  const points = Array.from(nodes.numbers, (_, v) => point3At(nodes.coords, v));
  const { coords, triangles } = complexSurface({ points, facets: complex?.facets ?? [] });
  const pairs = selfIntersections(coords, triangles);
  const crossings = pairs.length / 2;
  const unmet = pairs.slice(0, 1).map((t) => ({
    bound: 'crossings',
    message: `${crossings} pairs of triangles cross`,
    at: point3At(coords, triangles[3 * t]),
  }));
  return { crossings, unmet, seconds: (performance.now() - start) / 1000 };
}

/** The faces of Delaunay tetrahedra are their convex hull. */
function meshPoints(points: Float64Array, job: JobOptions) {
  const { mesh, hull: halfFaces } = tetrahedralizeWithHull(points, job);
  const { coords, volume } = mesh;
  const hull = halfFaces
    .map((h) =>
      VOLUME_SHAPES.tetrahedra.faces[CORNER_OF_SIDE.indexOf(h & 3)].map((k) => volume.tetrahedra[(h & ~3) + k]),
    )
    .map((face) => ({ face, key: face.toSorted((a, b) => a - b) }))
    .sort((f, g) => f.key[0] - g.key[0] || f.key[1] - g.key[1] || f.key[2] - g.key[2])
    .map(({ face }) => face);
  const triangles = hull.flat();
  const lines = hull.flatMap((face) => face.flatMap((v, k) => (v < face[(k + 1) % 3] ? [v, face[(k + 1) % 3]] : [])));
  const lineTags = new Int32Array(lines.length / 2).fill(1);
  const regions = new Int32Array(triangles.length / 3).fill(1);
  const data: MeshData = {
    ...meshData({ dimension: 3, coords, triangles, regions, lines, lineTags }),
    volume: { ...volume, regions: volume.regions.fill(0) },
  };
  return { data, leftOut: [], unmet: [] };
}

function meshComplex(
  input: TetGenInput,
  { facets, holes, regions: seeds = [] }: NonNullable<TetGenInput['complex']>,
  given: Float64Array,
  switches: TetGenSwitches,
  job: JobOptions,
) {
  // Any whole number may be a marker, so `fill` gets their places in a list. The tags that it adds come after them.
  const markers = [...new Set(facets.map(({ tag = 0 }) => tag))];
  const tagOf = new Map(markers.map((marker, i) => [marker, i + 1]));
  const [crossing] = input.old ? [] : crossingFacets(input).unmet;
  if (crossing && switches.keepSurface)
    throw new InputError(`-Y cannot keep facets that cross, as they do near ${pointText(crossing.at)}`);
  // The middle nodes of an old mesh of second order are no vertices.
  const corners = input.old && new Set(input.old.mesh.volume?.tetrahedra);
  const kept = [...indices(given.length / 3)].filter(
    (v) => !corners || corners.has(v) || v >= input.nodes.markers.length,
  );
  const placeOf = new Map(kept.map((v, place) => [v, place]));
  const complex: PiecewiseLinearComplex = {
    points: kept.map((v) => point3At(given, v)),
    facets: [
      ...facets.map(({ polygons, holes: gaps, tag = 0 }) => ({
        polygons: polygons.map((polygon) => polygon.map((v) => placeOf.get(v) ?? -1)),
        holes: gaps,
        tag: tagOf.get(tag),
      })),
      ...(crossing ? [] : kept).map((_, place) => ({ polygons: [[place]] })),
    ],
    holes,
    regions: seeds.map(({ at, maxVolume }, i) => ({ at, id: i + 1, maxVolume: switches.localVolumes ? maxVolume : 0 })),
  };
  const { mesh, report } = filled(complex, input, switches, { ...job, ...(crossing ? {} : EXACT) });
  const { tetrahedra, regions } = mesh.volume as VolumeCells;
  const { coords, numberOf } = withInputFirst(given, mesh.coords);
  const rows = attributeRows(input, regions, switches);
  const markerOf = (names: Map<number, string>) => (tag: number) => (names.has(tag) ? 1 : markers[tag - 1]);
  const data = meshData({
    dimension: 3,
    coords,
    triangles: mesh.triangles.map((v) => numberOf[v]),
    regions: mesh.regions.map(markerOf(mesh.regionNames)),
    lines: mesh.lines.map((v) => numberOf[v]),
    lineTags: mesh.lineTags.map(markerOf(mesh.tagNames)).map((marker) => marker || 1),
    volume: {
      tetrahedra: tetrahedra.map((v) => numberOf[v]),
      attributes: rows(regions[0]).map((_, k) => ({
        name: `attribute_${k + 1}`,
        components: 1,
        values: Float64Array.from(regions, (region) => rows(region)[k]),
      })),
    },
  });
  const present = new Set(data.regions);
  const wanted = new Set(
    facets.filter(({ polygons }) => polygons.some(({ length }) => length > 2)).map(({ tag = 0 }) => tag),
  );
  const { distance, merged, dropped } = report;
  return {
    data,
    crossingAt: crossing?.at,
    distance,
    merged,
    dropped,
    leftOut: [
      ...[...wanted].filter((marker) => !present.has(marker)).map((marker) => `the facets marked ${marker}`),
      ...(dropped.at ? [`facets that enclose nothing, as at ${pointText(dropped.at)}`] : []),
    ],
    unmet: report.unmet.filter(({ bound }) => bound !== 'keep-surface' || switches.keepSurface),
  };
}

function filled(complex: PiecewiseLinearComplex, input: TetGenInput, switches: TetGenSwitches, given: FillOptions) {
  const { maxVolume, minDihedral } = switches;
  const diagonal = diagonalOfBox(boundingBox3(complex.points.flat()));
  const isExact = given.tolerance === 0;
  const coarse = { ...given, size: diagonal, keepSurface: isExact };
  const keepSurface = isExact && (switches.keepSurface || !isRefining(switches));
  const options = { ...coarse, keepSurface, maxVolume, minDihedral };
  const { old } = input;
  const { regions = [] } = complex;
  const sizes = [sizeOfLengths(input, diagonal), old?.volumes && sizeOfVolumes(old.mesh, old.volumes)].filter(
    (size) => !!size,
  );
  if (regions.some((region) => region.maxVolume)) {
    const rooms = fill({ ...complex, regions: regions.map(({ at, id }) => ({ at, id })) }, coarse).mesh;
    sizes.push(
      sizeOfVolumes(
        rooms,
        Array.from(rooms.volume?.regions ?? [], (id) => regions[id - 1]?.maxVolume ?? 0),
      ),
    );
  }
  if (sizes.length === 0) {
    const result = fill(complex, options);
    const isUsable = !keepSurface || switches.keepSurface || result.report.minDihedral > FLAT;
    return isUsable ? result : fill(complex, { ...options, keepSurface: false });
  }
  for (let round = 0; ; round++) {
    const size: SizeInSpace = (x, y, z) => Math.min(diagonal, ...sizes.map((one) => SCALES[round] * one(x, y, z)));
    const { mesh, report } = fill(complex, { ...options, size });
    const unmet = old?.volumes ? tooLarge(mesh, old.mesh, old.volumes) : [];
    if (unmet.length === 0 || round === SCALES.length - 1)
      return { mesh, report: { ...report, unmet: [...report.unmet, ...unmet] } };
  }
}

/** The given vertices have not moved, and so are found by their places. */
function withInputFirst(given: Float64Array, made: Float64Array) {
  const numbers = new Map<string, number>();
  const xs = new Set<number>();
  for (let v = given.length / 3 - 1; v >= 0; v--) {
    numbers.set(String(point3At(given, v)), v);
    xs.add(given[3 * v]);
  }
  const coords = new Float64Array(given.length + made.length);
  coords.set(given);
  let count = given.length / 3;
  const numberOf = indices(made.length / 3).map((v) => {
    const known = xs.has(made[3 * v]) ? numbers.get(String(point3At(made, v))) : undefined;
    if (known === undefined) coords.set(point3At(made, v), 3 * count);
    return known ?? count++;
  });
  return { coords: coords.slice(0, 3 * count), numberOf };
}

/** The attributes of each region of `fill`. With -A, those without a seed count on from the highest. */
function attributeRows({ complex, old }: TetGenInput, regions: Int32Array, { regionAttributes }: TetGenSwitches) {
  const given = (complex?.regions ?? []).map(({ id, name }) => Number(name ?? id));
  const highest = Math.floor(given.reduce((most, value) => Math.max(most, value), 0));
  const unseeded = [...new Set(regions)].filter((id) => id > given.length).sort((p, q) => p - q);
  const rows = [...given.map((value, i) => old?.rows[i] ?? (regionAttributes ? [value] : []))];
  const others = new Map(unseeded.map((id, i) => [id, old ? old.rows[0] : regionAttributes ? [highest + 1 + i] : []]));
  return (region: number) => rows[region - 1] ?? (others.get(region) as number[]);
}

/** The old mesh, or else Delaunay tetrahedra of the input's vertices. */
const backgroundOf = ({ nodes, old }: TetGenInput) => old?.mesh ?? tetrahedralize(nodes.coords).mesh;

/** The attributes of the input's vertices, continued linearly to those that were added. */
function carried(input: TetGenInput, coords: Float64Array): Attribute[] {
  const { attributes, markers } = input.nodes;
  const count = coords.length / 3;
  const fields = attributes.map((field) => ({ ...field, values: resized(field.values, count * field.components) }));
  if (fields.length === 0 || count === markers.length) return fields;
  const locator = locatorOf(backgroundOf(input));
  for (let v = markers.length; v < count; v++) {
    locator.find(coords, v);
    for (const { values, components } of fields)
      for (let k = 0; k < components; k++) values[v * components + k] = locator.interpolate(values, components, k);
  }
  for (const [i, { values }] of (input.added?.attributes ?? []).entries())
    if (fields[i]?.components === 1) fields[i].values.set(values, markers.length);
  return fields;
}

/** The sizes of -m. A length that is not above 0 sets no bound. */
function sizeOfLengths(input: TetGenInput, diagonal: number): SizeInSpace | undefined {
  const { sizes } = input;
  if (!sizes) return undefined;
  const values = sizes.values.map((length) => (length > 0 ? length / INNER_EDGE : diagonal));
  const vertexAttributes = [{ name: 'size', components: 1, values }];
  return sizeOfField({ mesh: { ...(sizes.mesh ?? backgroundOf(input)), vertexAttributes } }, 0);
}

function ratiosOf(coords: Float64Array, corners: Int32Array, bound = Infinity) {
  const centre = new Float64Array(7);
  let [maxRatio, aboveRatio] = [0, 0];
  for (let h = 0; h < corners.length; h += 4) {
    circumcentre(coords, corners[h], corners[h + 1], corners[h + 2], corners[h + 3], centre);
    let shortest = Infinity;
    for (let e = 0; e < EDGE_CORNERS.length; e += 4)
      shortest = Math.min(
        shortest,
        squaredDistanceAt(coords, corners[h + EDGE_CORNERS[e]], corners[h + EDGE_CORNERS[e + 1]]),
      );
    const ratio = Math.sqrt(dotRows(centre, 0, centre, 0) / shortest);
    if (ratio > maxRatio) maxRatio = ratio;
    if (ratio > bound) aboveRatio++;
  }
  return { maxRatio, aboveRatio };
}
