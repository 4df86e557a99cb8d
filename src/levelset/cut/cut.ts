import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { planarCells } from '../../mesh/triangle/centres.js';
import { type HalfEdge, NONE, next, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import {
  checkLabels,
  LABEL_OPTIONS,
  type LabelOptions,
  type Labels,
  label,
  type SideFigures,
  sideFigures,
} from '../labels.js';
import { INTERFACE_OPTIONS, type InterfaceOptions, LevelSet } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import type { Subdivision } from '../subdivision.js';
import { areaOf, barycentric } from '../triangles.js';
import { type Chain, chainsOf } from './chains.js';

/** The options of `cut`. */
export interface CutOptions extends InterfaceOptions, LabelOptions, JobOptions {}

/** One entry for each triangle of `Cut.mesh`. A triangle that the interface misses is its own single piece. */
export interface Pieces {
  /** The given cell that holds it, numbered as in files: the triangles, then the quads. */
  cells: Int32Array;
  /** The given triangle that holds it. Without quads, this is the cell. */
  parents: Int32Array;
  /** −1 inside, or on the left of an open polyline; 1 otherwise. */
  sides: Int8Array;
  /** Pieces of one cell that the interface does not part share this number. */
  parts: Int32Array;
  areas: Float64Array;
  /** Nine numbers: for each of its corners, the weights of the parent's three. */
  barycentric: Float64Array;
}

/** The figures of a cut. */
export interface CutReport extends SideFigures, Labels {
  /** Of the given mesh, as are `cells`. */
  vertices: number;
  cells: number;
  cutCells: number;
  pieces: number;
  chains: number;
  seconds: number;
}

/** How an interface cuts a mesh. */
export interface Cut {
  /** The pieces as a mesh, with sides and interface tagged. The given vertices keep their numbers. */
  mesh: Mesh;
  pieces: Pieces;
  /** The cells that the interface passes through. One that it only touches or runs along is not cut. */
  cutCells: Int32Array;
  /** The other cells that share a vertex with those. */
  neighbours: Int32Array;
  /** Per given cell: its side, or 0 if it is cut. */
  cellSides: Int8Array;
  chains: Chain[];
  report: CutReport;
}

const OPTIONS: OptionKinds<CutOptions> = {
  ...INTERFACE_OPTIONS,
  ...LABEL_OPTIONS,
};

/** Cuts a planar mesh of triangles and quads by polylines, or by a level set that is linear on each triangle. */
export function cut(input: MeshInput, chosen: OrText<CutOptions, 'levelSet'>): Cut {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<CutOptions>('cut', chosen, OPTIONS);
  checkLabels(options);
  const levelSet = new LevelSet(given, options);
  checkpoint(options, 'cutting', given.triangleCount);
  const divided = subdivide(given, levelSet);
  const { mesh, marks } = divided;
  refuseAboveLimit(mesh.triangleCount, options);
  const { count, ofTriangle } = planarCells(given, 'centroid');
  const pieces = piecesOf(given, divided, ofTriangle);

  const cellSides = new Int8Array(count);
  pieces.cells.forEach((cell, t) => {
    cellSides[cell] = pieces.sides[t];
  });
  marks.forEach((mark, h) => {
    const cell = pieces.cells[triangleOf(h)];
    if (mark > 0 && cell === pieces.cells[triangleOf(mesh.twins[h])]) cellSides[cell] = 0;
  });
  const cutCells = Int32Array.from(cellSides.keys()).filter((cell) => cellSides[cell] === 0);
  const chains = chainsOf(given, divided, levelSet);
  const counts = { vertices: given.vertexCount, cells: count, cutCells: cutCells.length, pieces: mesh.triangleCount };
  const report = { ...counts, chains: chains.length, ...sideFigures(divided), ...label(divided, options) };
  const neighbours = layerAround(given, ofTriangle, cellSides);
  const seconds = (performance.now() - start) / 1000;
  return { mesh, pieces, cutCells, neighbours, cellSides, chains, report: { ...report, seconds } };
}

function piecesOf(given: Mesh, { mesh, parents, hosts, sides, marks }: Subdivision, cellOf: Int32Array): Pieces {
  const { coords, origins, twins } = mesh;
  // Which sides of a parent a new vertex is on is known from the cutting, and not judged again from its coordinates.
  const onSides = new Map<number, number>();
  const keyOf = (h: HalfEdge) => origins[h] * given.triangleSlots + parents[triangleOf(h)];
  hosts.forEach((host, h) => {
    if (host === NONE) return;
    for (const end of [h, next(h)])
      if (origins[end] >= given.vertexSlots)
        onSides.set(keyOf(end), (onSides.get(keyOf(end)) ?? 0) | (1 << (host % 3)));
  });
  const cells = parents.map((parent) => cellOf[parent]);
  const weights = new Float64Array(3 * marks.length);
  const joined = new DisjointSets(parents.length);
  for (let h = 0; h < marks.length; h++) {
    const [t, v] = [triangleOf(h), origins[h]];
    let corner = 0;
    while (corner < 3 && given.origins[3 * parents[t] + corner] !== v) corner++;
    if (corner < 3) weights[3 * h + corner] = 1;
    else weights.set(barycentric(given, parents[t], coords[2 * v], coords[2 * v + 1], onSides.get(keyOf(h))), 3 * h);
    if (twins[h] !== NONE && marks[h] === 0 && cells[triangleOf(twins[h])] === cells[t])
      joined.join(t, triangleOf(twins[h]));
  }
  const parts = new Int32Array(parents.length);
  for (let t = 0, count = 0; t < parts.length; t++) parts[t] = joined.find(t) === t ? count++ : parts[joined.find(t)];
  // From the weights, the areas add up to the parent's however coarse the coordinates are, as on a map.
  const areas = new Float64Array(parents.length).map((_, t) => {
    const offset = (corner: number, k: number) => weights[9 * t + 3 * corner + k] - weights[9 * t + k];
    return areaOf(given, parents[t]) * (offset(1, 1) * offset(2, 2) - offset(1, 2) * offset(2, 1));
  });
  return { cells, parents, sides, parts, areas, barycentric: weights };
}

function layerAround({ origins, vertexSlots }: Mesh, cellOf: Int32Array, cellSides: Int8Array): Int32Array {
  const touched = new Uint8Array(vertexSlots);
  const layer = new Set<number>();
  for (let h = 0; h < 3 * cellOf.length; h++) if (cellSides[cellOf[triangleOf(h)]] === 0) touched[origins[h]] = 1;
  for (let h = 0; h < 3 * cellOf.length; h++)
    if (touched[origins[h]] && cellSides[cellOf[triangleOf(h)]] !== 0) layer.add(cellOf[triangleOf(h)]);
  return Int32Array.from(layer).sort();
}
