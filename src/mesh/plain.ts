import { placesWithout } from '../lists.js';
import { type Attribute, pickValues } from './attributes.js';
import type { CurvedShape } from './curved/shapes.js';
import { mapShapes, SHAPE_NAMES, type VolumeCells } from './volume-cells.js';

/** A mesh as plain lists, as files hold it. It need not be valid. Vertices count from 0. */
export interface MeshData {
  dimension: 2 | 3;
  coords: Float64Array;
  triangles: Int32Array;
  quads: Int32Array;
  /** One per cell, the triangles before the quads, as in `cellAttributes`. */
  regions: Int32Array;
  /** Two vertices per tagged line. */
  lines: Int32Array;
  lineTags: Int32Array;
  tagNames: Map<number, string>;
  regionNames: Map<number, string>;
  vertexAttributes: Attribute[];
  cellAttributes: Attribute[];
  lineAttributes: Attribute[];
  /** Present in a volume mesh. Its triangles and quads are then tagged faces, whose tags are `regions`. */
  volume?: VolumeCells;
  /** The coordinate system, as `EPSG:32633` or well-known text. */
  crs?: string;
  /** Present in a mesh of the second order, whose `coords` and vertex fields then cover these nodes too. */
  midNodes?: MidNodes;
}

/** Per shape, the nodes of each element besides its corners, in Gmsh's order: on its edges, and then perhaps at its centres. */
export type MidNodes = Partial<Record<CurvedShape, Int32Array>>;

/** `data` with the vertices `picks`, in that order. They must include all that elements use. */
export function withVertices(data: MeshData, picks: Int32Array): MeshData {
  const renamed = new Int32Array(data.coords.length / data.dimension);
  for (let v = 0; v < picks.length; v++) renamed[picks[v]] = v;
  const places = { name: '', components: data.dimension, values: data.coords };
  const [{ values: coords }, ...vertexAttributes] = pickValues([places, ...data.vertexAttributes], picks);
  const [triangles, quads, lines] = [data.triangles, data.quads, data.lines].map((list) => list.map((v) => renamed[v]));
  const { volume } = data;
  const cells = volume && { volume: { ...volume, ...mapShapes((shape) => volume[shape].map((v) => renamed[v])) } };
  const mids = Object.entries(data.midNodes ?? {}).map(([shape, list]) => [shape, list.map((v) => renamed[v])]);
  const curved = data.midNodes && { midNodes: Object.fromEntries(mids) };
  return { ...data, coords, vertexAttributes, triangles, quads, lines, ...cells, ...curved };
}

/** `data` without the vertices that no cell or line uses. */
export function withoutUnusedVertices(data: MeshData): MeshData {
  const isUsed = new Int32Array(data.coords.length / data.dimension);
  const solids = SHAPE_NAMES.map((shape) => data.volume?.[shape] ?? []);
  for (const list of [data.triangles, data.quads, data.lines, ...solids, ...Object.values(data.midNodes ?? {})])
    for (const v of list) isUsed[v] = 1;
  return withVertices(data, placesWithout(isUsed, 0));
}
