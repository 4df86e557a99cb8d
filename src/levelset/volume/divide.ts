// Splits tetrahedra until an interface runs along their faces, and labels the result.

import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { cbrt } from '../../geometry/elementary.js';
import { normalAt, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { indices } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import { withFaces } from '../../mesh/cell-mesh.js';
import type { Simplices } from '../../mesh/simplices.js';
import { faceCorner, type HalfFace } from '../../mesh/tet/handles.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { centreOfCell, volumeOfCell } from '../../volume/compartments.js';
import { Cutter } from '../../volume/sheets/cutter.js';
import { Embedding } from '../../volume/sheets/embedding.js';
import { Imprinter } from '../../volume/sheets/imprint.js';
import { PieceSheet } from '../../volume/sheets/sheet.js';
import { type LabelOptions, type Labels, labelSides } from '../labels.js';
import { differInSign, rootOf } from '../level-set.js';
import { type VolumeFigures, volumeFigures } from './contour.js';
import { piecesByPatch, type VolumeInterface } from './interface.js';

export interface Division {
  embedding: Embedding;
  /** Columns of the cells: −1 or 1, and the given cell that held it. */
  sides: Attribute;
  parents: Attribute;
  /** Per sheet: which of the interface's tags it gets, from 0. */
  groups: number[];
  /** Whether each face of the interface has different sides. */
  separates: boolean;
}

/** With `fits`, vertices may move, and new ones lie on the function itself, not on its linear interpolant. */
export function divide(view: Simplices, shape: VolumeInterface, fits: boolean, job: JobOptions): Division {
  checkpoint(job, 'cutting', view.cellCount);
  const embedding = new Embedding(view);
  const { mesh } = embedding;
  const [sides, parents] = ['side', 'parent'].map((name) => mesh.addAttribute('cell', name));
  parents.values.set(indices(view.cellCount));
  const layout = shape.surface?.layout;
  if (!layout) {
    cutAtZeros(embedding, shape, fits, sides);
    refuseAboveLimit(mesh.cellCount, job);
    return { embedding, sides, parents, groups: [0], separates: true };
  }
  const imprinter = new Imprinter(embedding.editor, embedding.patches, { snap: embedding.snap, warps: fits });
  const spacing = cbrt(view.measures.reduce((sum, volume) => sum + volume) / view.cellCount) / 4;
  for (const [sheet, pieces] of piecesByPatch(layout).entries()) {
    embedding.sheets.push(new PieceSheet(pieces, spacing, embedding.snap));
    for (const piece of pieces) {
      imprinter.insert(piece, sheet);
      refuseAboveLimit(mesh.cellCount, job);
    }
    checkpoint(job, 'cutting', mesh.cellCount);
  }
  const tags = [...new Set(layout.regions)].sort((a, b) => a - b);
  const groups = layout.regions.map((tag) => tags.indexOf(tag));
  return { embedding, sides, parents, groups, separates: findSides(embedding, shape, sides) };
}

function cutAtZeros(
  { mesh, editor, patches, sheets, snap }: Embedding,
  shape: VolumeInterface,
  fits: boolean,
  sides: Attribute,
): void {
  sheets.push(shape);
  const cutter = new Cutter(editor, snap);
  const given = shape.values;
  cutter.begin({ valueAt: (v) => given[v] });
  const edges = cutter.crossedEdges(indices(mesh.cellSlots));
  // A vertex that the interface misses only by rounding is on it.
  const values = given.slice();
  edges.forEach((v, i) => {
    const share = given[v] / (given[v] - given[edges[i ^ 1]]);
    if (share * Math.sqrt(squaredDistanceAt(mesh.coords, v, edges[i ^ 1])) < snap) values[v] = 0;
  });
  const exactRoot = (a: number, b: number) => {
    const [from, to] = [point3At(mesh.coords, a), point3At(mesh.coords, b)];
    const root = rootOf((s) =>
      shape.at(from[0] + s * (to[0] - from[0]), from[1] + s * (to[1] - from[1]), from[2] + s * (to[2] - from[2])),
    );
    return Math.max(1e-9, Math.min(1 - 1e-9, Number.isNaN(root) ? values[a] / (values[a] - values[b]) : root));
  };
  cutter.begin({ valueAt: (v) => values[v], rootOf: fits && !shape.isSampled ? exactRoot : undefined });
  if (fits) cutter.warp(edges);
  cutter.split(edges);
  const { corners, twins } = mesh;
  for (let t = 0; t < mesh.cellSlots; t++) {
    if (!mesh.hasCell(t)) continue;
    let sum = 0;
    for (let h = 4 * t; h < 4 * t + 4; h++) sum += cutter.valueAt(corners[h]);
    // Vertices that were moved onto the interface can leave a whole cell with no other.
    sides.values[t] = (sum === 0 && fits ? shape.at(...centreOfCell(mesh, t)) : sum) < 0 ? -1 : 1;
  }
  for (let h = 0; h < 4 * mesh.cellSlots; h++)
    if (mesh.hasCell(h >> 2) && twins[h] > h && differInSign(sides.values[h >> 2], sides.values[twins[h] >> 2]))
      mesh.markFace(h, patches.with(mesh.patches[h], [0]));
}

/** If the surface divides the mesh, each part takes the side of its largest cell. If not, each cell takes its own. */
function findSides(embedding: Embedding, shape: VolumeInterface, { values }: Attribute): boolean {
  const { mesh, patches } = embedding;
  const { twins, cellSlots } = mesh;
  const parts = new DisjointSets(cellSlots);
  const cells = indices(cellSlots).filter((t) => mesh.hasCell(t));
  const largest = indices(cellSlots);
  for (const t of cells)
    for (let h = 4 * t; h < 4 * t + 4; h++)
      if (twins[h] > h && mesh.patches[h] <= patches.wallCount) parts.join(t, twins[h] >> 2);
  for (const t of cells)
    if (volumeOfCell(mesh, t) > volumeOfCell(mesh, largest[parts.find(t)])) largest[parts.find(t)] = t;
  const sideOf = (t: number) => (shape.at(...centreOfCell(mesh, t)) < 0 ? -1 : 1);
  for (const t of cells) values[t] = parts.find(t) === t ? sideOf(largest[t]) : values[parts.find(t)];
  const inner = embedding.sheetFaces().filter((h) => twins[h] !== NONE);
  if (inner.every((h) => values[h >> 2] !== values[twins[h] >> 2]) && (inner.length > 0 || shape.surface?.isClosed))
    return true;
  for (const t of cells) values[t] = sideOf(t);
  return false;
}

export interface Labelled {
  mesh: VolumeMesh;
  /** Of each face of the interface, the half that is in a cell inside, or behind an open surface. */
  faces: HalfFace[];
  figures: VolumeFigures & Labels;
}

/** The lists of a mesh without gaps, with the interface tagged, and the sides if it has two. */
export function labelled({ embedding, sides, groups, separates }: Division, options: LabelOptions): Labelled {
  const { mesh, patches } = embedding;
  const { coords, corners, twins } = mesh;
  const faces = embedding
    .sheetFaces()
    .filter((h) => twins[h] !== NONE)
    .map((h) => (sides.values[h >> 2] > sides.values[twins[h] >> 2] ? twins[h] : h));
  const groupsOfFaces = faces.map((h) => groups[patches.sheets[mesh.patches[h]][0]]);
  const data = embedding.toData();
  const keyOf = (ends: ArrayLike<number>) => String(Array.from(ends).sort((a, b) => a - b));
  const isTagged = new Set(
    faces.some((h) => mesh.patches[h] !== 0)
      ? Array.from(data.regions, (_, row) => keyOf(data.triangles.subarray(3 * row, 3 * row + 3)))
      : [],
  );
  const first =
    options.tag ?? 1 + [...data.regions, ...data.regionNames.keys()].reduce((most, tag) => Math.max(most, tag), 0);
  const [triangles, tags]: number[][] = [[], []];
  const normal = new Float64Array(3);
  let area = 0;
  faces.forEach((h, i) => {
    const [a, b, c] = [0, 1, 2].map((k) => faceCorner(corners, h, k));
    area += normalAt(coords, a, b, c, normal) / 2;
    if (isTagged.size > 0 && isTagged.has(keyOf([a, b, c]))) return;
    triangles.push(a, b, c);
    tags.push(options.tag ?? first + groupsOfFaces[i]);
  });
  const volumes = [0, 0];
  for (let t = 0; t < mesh.cellSlots; t++) volumes[+(sides.values[t] > 0)] += volumeOfCell(mesh, t);
  const result = withFaces(data, triangles, tags, new Map(tags.map((tag) => [tag, options.name ?? 'interface'])));
  const regions = separates ? labelSides(result.volume, sides.values.subarray(0, mesh.cellSlots), options) : [];
  const labels = { regions, tag: first, sharedEdges: faces.length - tags.length };
  return { mesh: result, faces, figures: { ...volumeFigures(volumes[0], volumes[1], area, faces.length), ...labels } };
}
