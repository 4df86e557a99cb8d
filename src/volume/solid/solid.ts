// Brings each kind of input into one form: a repaired surface with its features, and a rule for what is inside.

import { InputError } from '../../errors.js';
import { parseFormula } from '../../geometry/formula.js';
import { orient3 } from '../../geometry/predicates3.js';
import type { PiecewiseLinearComplex } from '../../geometry/shapes.js';
import { type Box3, boundingBox3, diagonalOfBox, type Point3, point3At } from '../../geometry/space.js';
import type { JobOptions } from '../../job.js';
import type { Attribute } from '../../mesh/attributes.js';
import { pinningMarks } from '../../mesh/attributes.js';
import { NEIGHBOUR } from '../../mesh/cad-mesh.js';
import { PART } from '../../mesh/crossings.js';
import { type MeshData, type MeshParts, meshData, splitQuads, toData } from '../../mesh/data.js';
import { asData, eitherForm } from '../../mesh/input.js';
import { CORNER, REQUIRED } from '../../mesh/tet/mesh.js';
import { LINE, next } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import { VOLUME_SHAPES } from '../../mesh/volume-cells.js';
import { absoluteLength, type Length } from '../../options.js';
import type { ImplicitInput } from '../../surface/model/implicit.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import { FOUND, layoutOf, restoreLabels } from '../../surface/model/layout.js';
import { type RepairOptions, type RepairReport, repairSurface } from '../../surface/repair/repair.js';
import { type RemeshInput, subjectOf } from '../../surface/subject.js';
import { type Cap, capsOf } from './caps.js';
import { complexSurface } from './complex.js';
import { withClosedParts } from './parts.js';
import { type Sheets, sheetsOf } from './sheets.js';

/** What `remesh` takes, or the facets of a TetGen file. */
export type FillInput = RemeshInput | PiecewiseLinearComplex;

/** How the surface of a solid is read and kept. */
export interface SolidOptions extends RepairOptions, JobOptions {
  /** The largest two-sided distance of the boundary from the given surface. Default 0.1%; 0 keeps the geometry exactly. */
  tolerance?: Length;
  /** Keep the given triangles as they are. */
  keepSurface?: boolean;
  /** In a mesh, an edge is a crease if the surface turns by more degrees than this. Default 40; 180 finds none. */
  creaseAngle?: number;
}

/** Lines and points that lie in no face. */
export interface Wires {
  points: Point3[];
  segments: [a: number, b: number, tag: number][];
}

export interface Solid {
  layout: PatchLayout;
  sheets: Sheets;
  /** Per vertex of the layout. */
  pins: Uint8Array;
  wires: Wires;
  box: Box3;
  diagonal: number;
  /** What was asked for, and the part of it that the layout's mesh has used up. */
  tolerance: number;
  deviation: number;
  /** The tolerance that is left for meshing, and never less than the coordinates can tell. */
  room: number;
  /** The face tag of caps. */
  capTag: number;
  caps: Cap[];
  repair: RepairReport;
  /** Per patch, from 1: its sheet, and whether it has the solid behind it (1), in front (−1) or perhaps on both sides (0). */
  sheetOfPatch: Int32Array;
  sideOfPatch: Int8Array;
  /** Whether a patch may have the same region on both sides. */
  isWallPatch: (patch: number) => boolean;
  /** About what the surface encloses. */
  volume: number;
  /** The marks that pin vertices, each with its points. */
  marks: (Omit<Attribute, 'values'> & { points: { at: Point3; value: number }[] })[];
  regionNames: Map<number, string>;
  /** Fields that the volume mesh does not get. */
  leftOut: string[];
  /** Where the inside is not told by winding: by the sign of a function, or by the seeds of a complex. */
  level?: (x: number, y: number, z: number) => number;
  seeds?: Pick<PiecewiseLinearComplex, 'holes' | 'regions'>;
}

export const DEFAULT_TOLERANCE = '0.1%';
export const DEFAULT_CREASE_ANGLE = 40;
/** Faces that turn by fewer degrees are one plane when the geometry is kept exactly. */
export const NO_TURN = 1e-5;
/** Cracks up to this share of the tolerance are welded. */
const CRACK = 0.25;
/** The cell attribute that holds the number of each face in the input, from 1. */
export const GIVEN_FACE = 'given face';

export function solidOf(input: FillInput, options: SolidOptions): Solid {
  const { data, level, seeds, ...given } = surfaceOf(input, options);
  const used = splitQuads(data);
  if (used.length === 0) throw new InputError('the surface has no faces');
  if (data.dimension === 2) throw new InputError('the surface encloses nothing: it lies in the plane z = 0');
  const box = boundingBox3(
    Float64Array.from({ length: 3 * used.length }, (_, i) => data.coords[3 * used[(i / 3) | 0] + (i % 3)]),
  );
  const diagonal = given.diagonal ?? diagonalOfBox(box);
  const tolerance = options.keepSurface ? 0 : absoluteLength(options.tolerance ?? DEFAULT_TOLERANCE, () => diagonal);
  const resolution = Math.max(1e-10 * diagonal, 2 ** -41 * Math.max(...box.map(Math.abs)));

  const parts = data.cellAttributes.filter(({ name }) => name === PART);
  const numbers = options.keepSurface
    ? [{ name: GIVEN_FACE, components: 1, values: Float64Array.from(data.regions, (_, face) => face + 1) }]
    : [];
  const bare = { ...data, vertexAttributes: [], cellAttributes: [...parts, ...numbers], lineAttributes: [] };
  const wires = wiresOf(data, used);
  let { deviation } = given;
  let { mesh, report: repair } = repairSurface(bare, {
    weld: options.weld,
    seam: options.seam ?? (level ? 0 : 2 * deviation),
  });
  let sheets = sheetsOf(mesh);
  const isGuessed = !level && !seeds;
  if (isGuessed && sheets.borders.length > 0 && options.weld === undefined && CRACK * tolerance > 1e-6 * diagonal) {
    const wider = repairSurface(bare, { seam: 2 * deviation, weld: CRACK * tolerance });
    const welded = sheetsOf(wider.mesh);
    if (2 * welded.borders.length < sheets.borders.length) {
      [mesh, repair, sheets] = [wider.mesh, wider.report, welded];
      deviation += CRACK * tolerance;
    }
  }
  repair.droppedLines = Math.max(0, repair.droppedLines - wires.segments.length);
  const capTag = data.regions.reduce((most, tag) => Math.max(most, tag), Math.max(1, ...data.regionNames.keys())) + 1;
  const caps = isGuessed ? capsOf(mesh, sheets) : [];
  if (caps.length > 0) {
    mesh = repairSurface(withCaps(mesh, sheets, caps, capTag), { weld: 0 }).mesh;
    sheets = sheetsOf(mesh);
  }

  const marks = pinningMarks(data.vertexAttributes).map(({ values, ...mark }) => ({
    ...mark,
    points: [...values.keys()]
      .filter((v) => values[v])
      .map((v) => ({ at: point3At(data.coords, v), value: values[v] })),
  }));
  const pins = pinsOf(marks, mesh, wires, tolerance === 0);
  const layout = featuresOf(mesh, sheets, pins, tolerance, options);
  for (let v = 0; v < pins.length; v++)
    pins[v] = options.keepSurface ? REQUIRED : Math.max(pins[v], layout.corners[v] * CORNER);
  const room = Math.max(tolerance - deviation, tolerance / 2, resolution);
  const fields = [...data.vertexAttributes, ...data.cellAttributes, ...data.lineAttributes];
  const leftOut = fields
    .filter(({ name }) => name !== PART && name !== NEIGHBOUR && !marks.some((mark) => mark.name === name))
    .map(({ name }) => `the field "${name}"`);
  const regionNames = new Map([
    ...(parts[0]?.names ?? []),
    ...(seeds?.regions ?? []).flatMap(({ id, name }) => (name === undefined ? [] : [[id, name] as const])),
  ]);
  const lengths = { box, diagonal, tolerance, deviation, room };
  return {
    layout,
    sheets,
    pins,
    wires,
    ...lengths,
    capTag,
    caps,
    repair,
    ...sidesOf(layout, sheets),
    marks,
    regionNames,
    leftOut,
    level,
    seeds,
  };
}

function sidesOf(
  { mesh, regions }: PatchLayout,
  { list, sheetOf }: Sheets,
): Pick<Solid, 'sheetOfPatch' | 'sideOfPatch' | 'isWallPatch' | 'volume'> {
  const sheetOfPatch = new Int32Array(regions.length + 1);
  let volume = 0;
  const { coords, origins } = mesh;
  for (let t = 0; t < sheetOf.length; t++) {
    sheetOfPatch[mesh.regions[t] + 1] = sheetOf[t];
    volume += orient3(coords, origins[0], origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]) / 6;
  }
  const isNested = list.length > 1 && list.every(({ part }) => part === 0);
  const sideOfPatch = Int8Array.from(sheetOfPatch, (sheet) =>
    list[sheet].isClosed && !isNested ? Math.sign(volume) : 0,
  );
  return {
    sheetOfPatch,
    sideOfPatch,
    isWallPatch: (patch) => !list[sheetOfPatch[patch]].isClosed,
    volume: Math.abs(volume),
  };
}

function surfaceOf(
  input: FillInput,
  options: SolidOptions,
): Pick<Solid, 'deviation' | 'level' | 'seeds'> & { data: MeshData; diagonal?: number } {
  if (typeof input !== 'object' || !input) eitherForm(input);
  if ('facets' in input) return { data: complexSurface(input), deviation: 0, seeds: input };
  if (!('implicit' in input || 'patches' in input))
    return {
      data: withClosedParts(boundaryOf(meshData(asData(input, 3)))),
      deviation: ('deviation' in input && input.deviation) || 0,
    };
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  if (options.keepSurface || absoluteLength(tolerance, () => 1) === 0)
    throw new InputError('a smooth surface has no triangles to keep: give a tolerance above 0');
  const { layout, deviation, diagonal } = subjectOf(input, { ...options, tolerance });
  restoreLabels(layout.mesh, layout);
  const data = toData(layout.mesh);
  if ('patches' in input) return { data, deviation };
  const level = typeof input.implicit === 'string' ? parseFormula(input.implicit, ['x', 'y', 'z']) : input.implicit;
  const [x, y, z] = input.box;
  const isBounded = !layout.mesh.onBorder.includes(1) && level(x, y, z) > 0;
  data.regionNames = new Map([[1, 'surface']]);
  return { data: isBounded ? data : withWalls(data, input), deviation, diagonal, level };
}

/** Adds the six walls of the box, tagged 2 to 7. */
function withWalls(data: MeshData, { box }: ImplicitInput): MeshData {
  const first = data.coords.length / 3;
  const corners = ['012', '312', '342', '042', '015', '315', '345', '045'].flatMap((places) =>
    [...places].map((k) => box[+k]),
  );
  const names = ['z-min', 'z-max', 'y-min', 'x-max', 'y-max', 'x-min'];
  const tagOf = (name: string) => 2 + 2 * 'xyz'.indexOf(name[0]) + +name.endsWith('max');
  return meshData({
    ...data,
    coords: [...data.coords, ...corners],
    quads: VOLUME_SHAPES.hexahedra.faces.flat().map((k) => first + k),
    regions: [...data.regions, ...names.map(tagOf)],
    regionNames: new Map([...data.regionNames, ...names.map((name): [number, string] => [tagOf(name), name])]),
    vertexAttributes: [],
    cellAttributes: [],
  });
}

function withCaps(mesh: Mesh, { joined }: Sheets, caps: Cap[], tag: number): MeshData {
  const data = toData(mesh);
  const sources = caps.flatMap(({ corners, neighbour }) => Array<number>(corners.length / 3).fill(neighbour));
  const parts: MeshParts = {
    ...data,
    triangles: [...data.triangles.map((v) => joined[v]), ...caps.flatMap(({ corners }) => corners)],
    lines: data.lines.map((v) => joined[v]),
    regions: [...data.regions, ...sources.map(() => tag)],
    vertexAttributes: [],
    cellAttributes: data.cellAttributes.map((part) => ({
      ...part,
      values: Float64Array.from([...part.values, ...sources.map((t) => part.values[t])]),
    })),
  };
  return meshData(parts);
}

/** The lines that are no edge of a face, and the required points that are no corner of one. */
function wiresOf({ coords, lines, lineTags, vertexAttributes }: MeshData, used: Int32Array): Wires {
  const count = coords.length / 3;
  const key = (a: number, b: number) => Math.min(a, b) * count + Math.max(a, b);
  const free = new Map(Array.from(lineTags, (_, line) => [key(lines[2 * line], lines[2 * line + 1]), line]));
  for (let h = 0; h < used.length && free.size > 0; h++) free.delete(key(used[h], used[next(h)]));
  const places = new Map<number, number>();
  const placeOf = (v: number) => places.get(v) ?? places.set(v, places.size).size - 1;
  const segments = [...free.values()].map((line) => [
    placeOf(lines[2 * line]),
    placeOf(lines[2 * line + 1]),
    lineTags[line],
  ]);
  const marks = pinningMarks(vertexAttributes);
  const corners = new Set(marks.length > 0 ? used : []);
  for (let v = 0; marks.length > 0 && v < count; v++)
    if (marks.some(({ values }) => values[v]) && !corners.has(v)) placeOf(v);
  return { points: [...places.keys()].map((v) => point3At(coords, v)), segments: segments as Wires['segments'] };
}

/** The repair renumbers the vertices, so the marked ones are found by their places. */
function pinsOf(marks: Solid['marks'], mesh: Mesh, wires: Wires, isExact: boolean): Uint8Array {
  const pinAt = new Map(wires.points.map((point) => [String(point), CORNER]));
  // Without a tolerance a corner stays too, and its edges may still be split.
  const pinOf = (name: string) => (isExact && name === 'corner' ? CORNER : REQUIRED);
  for (const { name, points } of marks)
    for (const { at } of points) pinAt.set(String(at), Math.max(pinAt.get(String(at)) ?? 0, pinOf(name)));
  const pins = new Uint8Array(mesh.vertexSlots);
  for (let v = 0; pinAt.size > 0 && v < pins.length; v++) pins[v] = pinAt.get(String(point3At(mesh.coords, v))) ?? 0;
  return pins;
}

function featuresOf(
  mesh: Mesh,
  sheets: Sheets,
  pins: Uint8Array,
  tolerance: number,
  options: SolidOptions,
): PatchLayout {
  for (const h of sheets.junctions) if (!mesh.isLine(h)) mesh.markEdge(h, LINE, FOUND);
  const pinned = [...pins.keys()].filter((v) => pins[v]);
  if (!options.keepSurface)
    return layoutOf(mesh, tolerance > 0 ? (options.creaseAngle ?? DEFAULT_CREASE_ANGLE) : NO_TURN, pinned);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (!mesh.isLine(h)) mesh.markEdge(h, LINE, FOUND);
  return layoutOf(mesh, 180, pins.keys());
}
