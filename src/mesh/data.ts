import { InputError } from '../errors.js';
import { hollowCorners } from '../geometry/quad.js';
import { lookUp } from '../lists.js';
import { type Attribute, copyValues, pickValues } from './attributes.js';
import { checkMidNodes, straightened } from './curved/nodes.js';
import { refuseHanging } from './hanging.js';
import type { MeshData } from './plain.js';
import { pairHalfEdges, setTriangles } from './triangle/connect.js';
import { type HalfEdge, HIDDEN, LINE, NONE, next, previous, triangleOf } from './triangle/handles.js';
import { Mesh } from './triangle/mesh.js';
import { boundaryOf } from './volume-boundary.js';
import { countVolumeCells, mapShapes, VOLUME_SHAPES, type VolumeCells, type VolumeParts } from './volume-cells.js';

export { type MeshData, withoutUnusedVertices, withVertices } from './plain.js';

/** The tag name that fractures share. */
export const FRACTURE_GROUP = 'fractures';

type Lists = 'coords' | 'triangles' | 'quads' | 'regions' | 'lines' | 'lineTags';

/** `MeshData` with any part but `coords` left out, and plain arrays allowed. */
export type MeshParts = Partial<Omit<MeshData, Lists | 'volume'> & Record<Lists, ArrayLike<number>>> & {
  coords: ArrayLike<number>;
  volume?: VolumeParts;
};

/** Fills in the missing parts, and checks that all indices and lengths fit. */
export function meshData(parts: MeshParts): MeshData {
  const { dimension = parts.volume ? 3 : 2, triangles = [], quads = [], lines = [] } = parts;
  const coords = new Float64Array(parts.coords);
  const vertices = coords.length / dimension;
  if (!Number.isInteger(vertices)) throw new InputError(`coords must hold ${dimension} numbers per vertex`);
  const bad = coords.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError(`vertex ${Math.floor(bad / dimension) + 1} has the coordinate ${coords[bad]}`);
  const indices = (kind: string, list: ArrayLike<number>, width: number) => {
    if (list.length % width) throw new InputError(`each ${kind} needs ${width} vertices`);
    for (let i = 0; i < list.length; i++) {
      if (Number.isInteger(list[i]) && list[i] >= 0 && list[i] < vertices) continue;
      throw new InputError(`${kind} ${Math.floor(i / width) + 1} uses a vertex that is not among the ${vertices}`);
    }
    return new Int32Array(list);
  };
  const labels = (name: string, list: ArrayLike<number> | undefined, count: number) => {
    if (list && list.length !== count) throw new InputError(`${name} has ${list.length} entries, not ${count}`);
    return list ? new Int32Array(list) : new Int32Array(count);
  };
  const fitting = (attributes: Attribute[] | undefined, count: number) => {
    const misfit = attributes?.find(({ components, values }) => values.length !== count * components);
    if (!misfit) return attributes ?? [];
    throw new InputError(`field "${misfit.name}" has ${misfit.values.length} values, not ${count * misfit.components}`);
  };
  const volumeOf = (given: VolumeParts): VolumeCells => {
    if (dimension !== 3) throw new InputError('volume cells need vertices with three coordinates');
    const lists = mapShapes((shape) =>
      indices(VOLUME_SHAPES[shape].one, given[shape] ?? [], VOLUME_SHAPES[shape].corners),
    );
    const count = countVolumeCells(lists);
    return {
      ...lists,
      regions: labels('volume.regions', given.regions, count),
      regionNames: given.regionNames ?? new Map(),
      attributes: fitting(given.attributes, count),
    };
  };
  const cells = triangles.length / 3 + quads.length / 4;
  const data: MeshData = {
    dimension,
    coords,
    triangles: indices('triangle', triangles, 3),
    quads: indices('quad', quads, 4),
    lines: indices('line', lines, 2),
    regions: labels('regions', parts.regions, cells),
    lineTags: labels('lineTags', parts.lineTags, lines.length / 2),
    tagNames: parts.tagNames ?? new Map(),
    regionNames: parts.regionNames ?? new Map(),
    vertexAttributes: fitting(parts.vertexAttributes, vertices),
    cellAttributes: fitting(parts.cellAttributes, cells),
    lineAttributes: fitting(parts.lineAttributes, lines.length / 2),
    ...(parts.crs && { crs: parts.crs }),
    ...(parts.volume && { volume: volumeOf(parts.volume) }),
    ...(parts.midNodes && { midNodes: parts.midNodes }),
  };
  if (data.midNodes) checkMidNodes(data);
  return data;
}

/** The number of cells: of a volume mesh, without its tagged faces. */
export function cellCount({ regions, volume }: MeshData): number {
  return (volume?.regions ?? regions).length;
}

/** `data` as a planar mesh if z is 0 throughout, or else as it is. `room` may be its own coordinates, to save memory. */
export function flattened(data: MeshData, room?: Float64Array): MeshData {
  if (data.dimension === 2 || data.volume) return data;
  const xyz = data.coords;
  for (let i = 2; i < xyz.length; i += 3) if (xyz[i] !== 0) return data;
  const coords = room?.subarray(0, (2 * xyz.length) / 3) ?? new Float64Array((2 * xyz.length) / 3);
  for (let from = 0, to = 0; from < xyz.length; from += 3, to += 2) {
    coords[to] = xyz[from];
    coords[to + 1] = xyz[from + 1];
  }
  return { ...data, dimension: 2, coords };
}

const QUAD_HALVES = [0, 1, 2, 0, 2, 3];

/**
 * The triangles, then two for each quad, with the diagonal as half-edges 2 and 3 of the six. It starts at the first
 * corner, unless it would then run outside the quad.
 */
export function splitQuads(data: Pick<MeshData, 'dimension' | 'coords' | 'triangles' | 'quads'>): Int32Array {
  const { dimension, coords, triangles, quads } = data;
  const origins = new Int32Array(triangles.length + 1.5 * quads.length);
  origins.set(triangles);
  for (let q = 0; q < quads.length; q += 4) {
    const hollow = hollowCorners(coords, dimension, quads, q);
    const start = hollow === 0b0010 || hollow === 0b1000 ? 1 : 0;
    for (let k = 0; k < 6; k++) origins[triangles.length + 1.5 * q + k] = quads[q + ((start + QUAD_HALVES[k]) & 3)];
  }
  return origins;
}

/** The cell of `data` that triangle `t` of `splitQuads` belongs to. */
export function cellOfSplit(data: MeshData, t: number): number {
  const plain = data.triangles.length / 3;
  return t < plain ? t : plain + ((t - plain) >> 1);
}

/** A mesh with the vertices, names and fields of `data`, and the regions of these cells, that awaits `setTriangles`. */
export function unconnectedMesh(data: MeshData, cells: Int32Array): Mesh {
  const { dimension, coords } = data;
  const vertices = coords.length / dimension;
  const mesh = new Mesh(dimension);
  mesh.reserve(vertices, cells.length);
  mesh.vertexSlots = vertices;
  mesh.coords.set(coords);
  mesh.vertexAttributes = data.vertexAttributes.map((field) => ({ ...field, values: field.values.slice() }));
  mesh.cellAttributes = pickValues(data.cellAttributes, cells);
  mesh.regions.set(lookUp(data.regions, cells));
  mesh.tagNames = new Map(data.tagNames);
  mesh.regionNames = new Map(data.regionNames);
  mesh.crs = data.crs;
  return mesh;
}

function cellsOfSplit(data: MeshData, count: number): Int32Array {
  const cells = new Int32Array(count);
  for (let t = 0; t < count; t++) cells[t] = cellOfSplit(data, t);
  return cells;
}

/** The first half-edge that ends where it starts, or NONE. */
function firstRepeat(origins: Int32Array): HalfEdge {
  for (let h = 0; h < origins.length; h++) if (origins[h] === origins[next(h)]) return h;
  return NONE;
}

/** Builds the half-edge mesh; of a volume, that of its boundary. Throws unless each edge has at most two cells, oriented alike. */
export function toMesh(parts: MeshParts): Mesh {
  const data = boundaryOf(straightened(meshData(parts)));
  refuseHanging(data);
  const { dimension, coords, lines } = data;
  const vertices = coords.length / dimension;
  const origins = splitQuads(data);
  const cells = cellsOfSplit(data, origins.length / 3);
  const repeat = firstRepeat(origins);
  if (repeat >= 0) throw new InputError(`cell ${cells[triangleOf(repeat)] + 1} uses a vertex twice`);
  const { twins, clashes } = pairHalfEdges(origins, vertices);
  if (clashes.length > 0) {
    throw new InputError(`cell ${cells[triangleOf(clashes[0])] + 1} overlaps a neighbour or is turned against it`);
  }

  const mesh = unconnectedMesh(data, cells);
  const copies = setTriangles(mesh, origins, twins);
  for (let h = data.triangles.length + 2; h < origins.length; h += 6) mesh.markEdge(h, HIDDEN, 0);

  const alike = new Map<number, number[]>();
  for (const [copy, original] of copies) alike.set(original, [...(alike.get(original) ?? [original]), copy]);
  const fields = data.lineAttributes.map((field) => mesh.addAttributeLike('edge', field));
  data.lineTags.forEach((tag, line) => {
    const [from, to] = [lines[2 * line], lines[2 * line + 1]].map((v) => alike.get(v) ?? [v]);
    const h = from.flatMap((a) => to.map((b) => mesh.findEdge(a, b))).find((found) => found !== NONE);
    if (h === undefined) throw new InputError(`line ${line + 1} is not an edge of any cell`);
    mesh.markEdge(h, LINE, tag);
    data.lineAttributes.forEach(({ components: n, values }, i) => {
      fields[i].values.set(values.subarray(line * n, line * n + n), h * n);
    });
    if (twins[h] !== NONE) copyValues(fields, h, twins[h]);
  });
  return mesh;
}

/** The hidden diagonal of triangle `t`, or NONE if it is not half of a quad. */
export function diagonalOf(mesh: Mesh, t: number): HalfEdge {
  for (let h = 3 * t; h < 3 * t + 3; h++) if (mesh.edgeFlags[h] & HIDDEN) return h;
  return NONE;
}

/** The half-edges round the quad with this diagonal, counter-clockwise. */
export function quadSides(mesh: Mesh, diagonal: HalfEdge): HalfEdge[] {
  const twin = mesh.twins[diagonal];
  return [next(diagonal), previous(diagonal), next(twin), previous(twin)];
}

/** One half of each line edge, ordered by tag: the order of lines in files. */
export function lineEdges(mesh: Mesh): HalfEdge[] {
  const found: HalfEdge[] = [];
  const { edgeFlags, triangleSlots } = mesh;
  for (let h = 0; h < 3 * triangleSlots; h++) if (edgeFlags[h] & LINE && mesh.isFirstHalf(h)) found.push(h);
  return found.sort((g, h) => mesh.edgeTags[g] - mesh.edgeTags[h]);
}

/** What `measure` needs of a compact mesh, without the work of listing its lines and fields. */
export function cellsOf(mesh: Mesh): Pick<MeshData, 'dimension' | 'coords' | 'triangles' | 'quads'> {
  const { dimension, coords, origins, edgeFlags, vertexSlots, triangleSlots } = mesh;
  if (edgeFlags.subarray(0, 3 * triangleSlots).includes(HIDDEN)) return toData(mesh);
  const triangles = origins.subarray(0, 3 * triangleSlots);
  return { dimension, coords: coords.subarray(0, dimension * vertexSlots), triangles, quads: new Int32Array(0) };
}

/** The mesh as plain lists. Its lists may be views of the mesh's own arrays. */
export function toData(source: Mesh): MeshData {
  const hasGaps = source.triangleCount < source.triangleSlots || source.vertexCount < source.vertexSlots;
  const mesh = hasGaps ? source.clone() : source;
  if (hasGaps) mesh.compact();
  const { origins, triangleSlots, vertexSlots, dimension } = mesh;
  const order = new Int32Array(triangleSlots);
  const quads: number[] = [];
  const quadCells: number[] = [];
  let plain = 0;
  for (let t = 0; t < triangleSlots; t++) {
    const diagonal = diagonalOf(mesh, t);
    if (diagonal === NONE) order[plain++] = t;
    else if (diagonal < mesh.twins[diagonal]) {
      for (const h of quadSides(mesh, diagonal)) quads.push(origins[h]);
      quadCells.push(t);
    }
  }
  order.set(quadCells, plain);
  const cells = order.subarray(0, plain + quadCells.length);
  const triangles = origins.subarray(0, 3 * plain);
  const lines = lineEdges(mesh);
  return {
    dimension,
    coords: mesh.coords.subarray(0, vertexSlots * dimension),
    triangles:
      plain === triangleSlots ? triangles : triangles.map((_, h) => origins[3 * order[triangleOf(h)] + (h % 3)]),
    quads: Int32Array.from(quads),
    regions: plain === triangleSlots ? mesh.regions.subarray(0, plain) : cells.map((t) => mesh.regions[t]),
    lines: Int32Array.from(lines.flatMap((h) => [origins[h], mesh.target(h)])),
    lineTags: Int32Array.from(lines, (h) => mesh.edgeTags[h]),
    tagNames: mesh.tagNames,
    regionNames: mesh.regionNames,
    ...(mesh.crs && { crs: mesh.crs }),
    vertexAttributes: mesh.vertexAttributes.map((field) => ({
      ...field,
      values: field.values.subarray(0, vertexSlots * field.components),
    })),
    cellAttributes: pickValues(mesh.cellAttributes, cells),
    lineAttributes: pickValues(mesh.edgeAttributes, lines),
  };
}
