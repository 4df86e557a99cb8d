// Makes a manifold, oriented mesh of whatever a file holds.

import { InputError, requireRange } from '../../errors.js';
import { boundingBox3, diagonalOfBox, normalAt, squaredDistanceAt } from '../../geometry/space.js';
import { addTo, indices, lookUp, placesWithout } from '../../lists.js';
import { pickRows } from '../../mesh/columns.js';
import { PART } from '../../mesh/crossings.js';
import { cellOfSplit, type MeshData, splitQuads, unconnectedMesh } from '../../mesh/data.js';
import { asData, diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { pairHalfEdges, removeTriangles, setTriangles } from '../../mesh/triangle/connect.js';
import { canCollapse, collapseEdge, splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, LINE, NONE, next, previous, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { extremeSide, heightOf } from '../sides.js';
import { orientFaces } from './orientation.js';
import { areEqual, Pairing } from './pairing.js';
import { edgeKey, sew } from './sew.js';
import { weld } from './weld.js';

/** The gaps that `repairSurface` closes. */
export interface RepairOptions {
  /** Border vertices nearer than this become one. Default: a millionth of the diagonal. */
  weld?: number;
  /** The widest gap to close between the borders of different regions. Default 0. */
  seam?: number;
}

/** How many of each were mended. */
export interface RepairReport {
  weldedVertices: number;
  /** Border vertices that were put into an edge that they lay on. */
  sewnVertices: number;
  unusedVertices: number;
  degenerateFaces: number;
  repeatedFaces: number;
  turnedFaces: number;
  /** Edges of more than two faces, or across which no orientation fits. */
  splitEdges: number;
  splitVertices: number;
  /** Tagged lines that are no edge of a face. */
  droppedLines: number;
}

const ALL_DEGENERATE = 'every face of the surface is degenerate';

export const REPAIR_OPTIONS: OptionKinds<RepairOptions> = {
  weld: 'length',
  seam: 'length',
};

/** Welds, drops degenerate and repeated faces, orients, and splits what is not manifold. Split vertices are marked `required`. */
export function repairSurface(
  input: MeshInput,
  chosen: OrText<RepairOptions, 'weld' | 'seam'> = {},
): { mesh: Mesh; report: RepairReport } {
  const data = asData(input, 3);
  const options = readOptions<RepairOptions>('repairSurface', chosen, REPAIR_OPTIONS, diagonalOfMesh(data));
  return repaired(data, options, 'pin');
}

/** The edge attribute that is 1 on each copy of an edge that was split. */
export const JUNCTION = 'junction';

/** Split edges either have all their vertices marked `required`, or are marked `JUNCTION` with only their ends required. */
export function repaired(
  data: MeshData,
  options: RepairOptions,
  junctions: 'pin' | 'mark',
): { mesh: Mesh; report: RepairReport } {
  requireRange('weld', options.weld, 0);
  const count = data.coords.length / data.dimension;
  const coords =
    data.dimension === 3
      ? data.coords
      : new Float64Array(3 * count).map((_, i) => (i % 3 < 2 ? data.coords[2 * Math.floor(i / 3) + (i % 3)] : 0));
  const given = splitQuads(data);
  if (given.length === 0) throw new InputError('the surface has no faces');
  const isUsed = new Uint8Array(count);
  for (let h = 0; h < given.length; h++) isUsed[given[h]] = 1;
  const used = placesWithout(isUsed, 0);
  const places = new Float64Array(3 * used.length);
  pickRows({ values: coords, width: 3 }, used, places);
  const diagonal = diagonalOfBox(boundingBox3(places));
  const tolerance = options.weld ?? 1e-6 * diagonal;
  const partOfCell = data.cellAttributes.find(({ name }) => name === PART)?.values;
  const parts = new Float64Array(count);
  if (partOfCell) for (let h = 0; h < given.length; h++) parts[given[h]] = partOfCell[cellOfSplit(data, triangleOf(h))];
  const pairing = new Pairing(count);
  const welded = weld(coords, given, pairing.of(given).twins, parts, tolerance);
  const noHeight = Math.min(tolerance, 1e-9 * diagonal);
  // Faces that add nothing go first, since their sides would hide the borders that are to be sewn.
  const sound = distinctFaces(coords, lookUp(welded, given), noHeight);
  const cellOf = (t: number) => cellOfSplit(data, sound.faces[t]);
  const regionOf = (t: number) => data.regions[cellOf(t)];
  const seams = sew({ coords, origins: sound.origins, parts, pairing, regionOf }, tolerance, options.seam ?? 0);
  const merged = welded.map((v) => seams.sets.find(v));

  const isChanged = !areEqual(seams.origins, sound.origins);
  const same = { faces: indices(sound.faces.length), origins: sound.origins, degenerate: 0, repeated: 0 };
  const { faces, origins, ...dropped } = isChanged ? distinctFaces(coords, seams.origins, noHeight) : same;
  if (faces.length === 0) throw new InputError(ALL_DEGENERATE);
  const { twins, turnedFaces, splitEdges, loose } = orientFaces(coords, origins, count, pairing.of(origins));

  const cells = lookUp(sound.faces, lookUp(seams.sources, faces));
  const mesh = unconnectedMesh(
    { ...data, dimension: 3, coords },
    data.quads.length > 0 ? cells.map((t) => cellOfSplit(data, t)) : cells,
  );
  const copies = setTriangles(mesh, origins, twins);
  const droppedLines = markLines(mesh, data, origins, merged);
  // Sheets that were split apart stay in touch.
  const joints: Vertex[] = [...copies].flat();
  for (const h of loose) joints.push(mesh.origins[h], mesh.target(h));
  if (joints.length > 0) {
    const isPassing = junctions === 'mark' ? markJunctions(mesh, origins, loose, copies) : () => false;
    const { values } =
      mesh.vertexAttributes.find(({ name }) => name === 'required') ?? mesh.addAttribute('vertex', 'required');
    for (const v of joints) if (!isPassing(v)) values[v] = 1;
    for (let clashes = loose; clashes.length > 0; ) {
      // Two edges between the same vertices cannot be told apart, so one gets a vertex in the middle.
      clashes = pairHalfEdges(mesh.origins.subarray(0, 3 * mesh.triangleSlots), mesh.vertexSlots).clashes;
      if (clashes.length > 0) splitEdge(mesh, clashes[0]);
    }
  }
  const flat = sound.hasFlat || isChanged || joints.length > 0 ? removeFlatFaces(mesh, noHeight) : 0;
  // Sewing can cut off a sliver that overlapped the seam.
  const sewnCount = mesh.triangleCount;
  if (seams.sewn > 0)
    removeTriangles(
      mesh,
      (t) => [0, 1, 2].every((k) => mesh.twins[3 * t + k] === NONE) && heightOf(mesh, t) < (options.seam ?? 0),
    );
  mesh.compact();
  const report = {
    weldedVertices: merged.reduce((sum, to, v) => sum + +(to !== v), 0),
    sewnVertices: seams.sewn,
    unusedVertices: count - used.length,
    degenerateFaces: sound.degenerate + dropped.degenerate + flat + sewnCount - mesh.triangleCount,
    repeatedFaces: sound.repeated + dropped.repeated,
    turnedFaces,
    splitEdges,
    splitVertices: copies.size,
    droppedLines,
  };
  return { mesh, report };
}

/** Gives the test for a vertex through which one junction passes, in every sheet. `origins` are the corners before any vertex was split. */
function markJunctions(mesh: Mesh, origins: Int32Array, loose: HalfEdge[], copies: Map<Vertex, Vertex>) {
  if (loose.length === 0) return () => false;
  const { values } = mesh.addAttribute('edge', JUNCTION);
  const [neighbours, ownNeighbours] = [new Map<Vertex, Vertex[]>(), new Map<Vertex, Vertex[]>()];
  for (const h of loose) {
    values[h] = 1;
    for (const [g, far] of [
      [h, next(h)],
      [next(h), h],
    ]) {
      addTo(neighbours, origins[g], origins[far]);
      addTo(ownNeighbours, mesh.origins[g], origins[far]);
    }
  }
  const passes = (list?: Vertex[]) => new Set(list).size === 2;
  const originalOf = (v: Vertex) => copies.get(v) ?? v;
  const ends = new Set([...copies].flat().flatMap((v) => (passes(ownNeighbours.get(v)) ? [] : originalOf(v))));
  return (v: Vertex) => passes(neighbours.get(originalOf(v))) && !ends.has(originalOf(v));
}

/** Leaves out faces that repeat a corner or another face, and those of no height that join nothing. */
function distinctFaces(coords: Float64Array, all: Int32Array, height: number) {
  const vertices = coords.length / 3;
  const flat = new Set<number>();
  const lasts = new Int32Array(vertices).fill(NONE);
  const earlier = new Int32Array(all.length / 3);
  let kept: number[] = [];
  const doubled = new Set<number>();
  let degenerate = 0;
  const has = (t: number, v: Vertex) => all[3 * t] === v || all[3 * t + 1] === v || all[3 * t + 2] === v;
  const normal = new Float64Array(3);
  const isFlat = (a: Vertex, b: Vertex, c: Vertex) =>
    normalAt(coords, a, b, c, normal) ** 2 <=
    height ** 2 *
      Math.max(squaredDistanceAt(coords, a, b), squaredDistanceAt(coords, b, c), squaredDistanceAt(coords, c, a));
  for (let t = 0; t < earlier.length; t++) {
    const a = all[3 * t];
    const b = all[3 * t + 1];
    const c = all[3 * t + 2];
    if (a === b || b === c || c === a) {
      degenerate++;
      continue;
    }
    // The middle vertex, since the hub of a large fan is mostly the first or the last.
    const key = a + b + c - Math.min(a, b, c) - Math.max(a, b, c);
    let same = lasts[key];
    while (same !== NONE && !(has(same, a) && has(same, b) && has(same, c))) same = earlier[same];
    if (same !== NONE) doubled.add(same);
    else {
      earlier[t] = lasts[key];
      lasts[key] = t;
      kept.push(t);
      if (isFlat(a, b, c)) flat.add(t);
    }
  }
  if (doubled.size + flat.size > 0) {
    // Two faces back to back on an edge of the surface enclose nothing, and one of them alone would be a fin.
    const uses = new Map<number, number>();
    const sidesOf = (t: number) => [0, 1, 2].map((k) => edgeKey(all[3 * t + k], all[next(3 * t + k)], vertices));
    for (const key of kept.flatMap(sidesOf)) uses.set(key, (uses.get(key) ?? 0) + 1);
    const isFin = (counts: number[]) => counts.includes(1) && counts.some((count) => count > 2);
    const usesOf = (t: number) => sidesOf(t).map((key) => uses.get(key) ?? 0);
    const loose = new Set([...flat].filter((t) => !usesOf(t).includes(2)));
    degenerate += loose.size;
    kept = kept.filter((t) => !loose.has(t) && !(doubled.has(t) && isFin(usesOf(t))));
  }
  const repeated = earlier.length - kept.length - degenerate;
  const [faces, origins] = [new Int32Array(kept), new Int32Array(3 * kept.length)];
  pickRows({ values: all, width: 3 }, faces, origins);
  return { faces, origins, degenerate, repeated, hasFlat: flat.size > 0 };
}

/** Returns how many lines found no edge. `origins` are the corners before any vertex was split. */
function markLines(
  mesh: Mesh,
  { lines, lineTags, lineAttributes }: MeshData,
  origins: Int32Array,
  merged: Int32Array,
): number {
  const keyOf = (a: Vertex, b: Vertex) => edgeKey(a, b, merged.length);
  const lineAt = new Map(
    Array.from(lineTags, (_, line) => [keyOf(merged[lines[2 * line]], merged[lines[2 * line + 1]]), line]),
  );
  const found = new Set<number>();
  const fields = lineAttributes.map((field) => mesh.addAttributeLike('edge', field));
  for (let h = 0; h < origins.length && lineAt.size > 0; h++) {
    const line = lineAt.get(keyOf(origins[h], origins[next(h)]));
    if (line === undefined) continue;
    found.add(line);
    mesh.markEdge(h, LINE, lineTags[line]);
    for (const [i, { components: n, values }] of lineAttributes.entries())
      fields[i].values.set(values.subarray(line * n, line * n + n), h * n);
  }
  return lineAt.size - found.size;
}

/** Faces of no height have no normal. Dropping them would open holes, so they are collapsed away where they can be. */
function removeFlatFaces(mesh: Mesh, height: number): number {
  const normal = new Float64Array(3);
  const lengthOf = (h: HalfEdge) => Math.sqrt(squaredDistanceAt(mesh.coords, mesh.origins[h], mesh.target(h)));
  let removed = 0;
  for (let round = 0, before = -1; round < 20 && removed > before; round++) {
    before = removed;
    for (let t = 0; t < mesh.triangleSlots; t++) {
      if (!mesh.hasTriangle(t) || heightOf(mesh, t, normal) > height) continue;
      const long = extremeSide(mesh, t);
      const c = mesh.apex(long);
      const short = extremeSide(mesh, t, -1);
      const twin = mesh.twins[long];
      if (lengthOf(short) <= 2 * height) {
        if (!canCollapse(mesh, short)) continue;
        collapseEdge(mesh, short);
      } else {
        if (twin === NONE ? mesh.onBorder[c] : mesh.apex(twin) === c || mesh.findEdge(c, mesh.apex(twin)) !== NONE)
          continue;
        // Unlike a flip, this passes a line on the long side on to the two short ones.
        const v = splitEdge(mesh, long, lengthOf(previous(long)) / lengthOf(long));
        collapseEdge(mesh, mesh.findEdge(v, c), c);
      }
      removed++;
    }
  }
  const before = mesh.triangleCount;
  removeTriangles(mesh, (t) => heightOf(mesh, t, normal) <= height);
  if (mesh.triangleCount === 0) throw new InputError(ALL_DEGENERATE);
  return removed + before - mesh.triangleCount;
}
