import { InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { pointAt } from '../geometry/plane.js';
import type { JobOptions } from '../job.js';
import { conform } from '../levelset/fit/conform.js';
import { type Attribute, pickValues } from '../mesh/attributes.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { addAttributeLike, attributesOf, setAttributes } from '../mesh/cell-mesh.js';
import { lineEdges, type MeshData, toData } from '../mesh/data.js';
import type { Simplices } from '../mesh/simplices.js';
import { viewOf } from '../mesh/surface-simplices.js';
import { removeTriangles } from '../mesh/triangle/connect.js';
import { type HalfEdge, LINE, NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { triangulate } from '../planar/triangulate.js';
import type { MmgParameters } from './mmg-parameters.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Mmg's references for the two sides of a level, and for the edges between them. */
export const [BELOW, ABOVE, LEVEL] = [3, 2, 10];
const MATERIAL = 'reference before the level set';

export const isBetweenRegions = ({ twins, regions }: Mesh, h: HalfEdge) =>
  twins[h] === NONE || regions[triangleOf(h)] !== regions[triangleOf(twins[h])];

/**
 * Triangles for a file that has none. Each part that its edges enclose is a subdomain, numbered from 2 and from the
 * outside in. With no edges it is the convex hull, with reference 0.
 */
export function generated(data: MeshData, job: JobOptions): MeshData {
  const { coords, lines, lineTags } = data;
  const points = Array.from({ length: coords.length / 2 }, (_, v) => pointAt(coords, v));
  const segments = Array.from(lineTags, (_, i): [number, number, number] => [lines[2 * i], lines[2 * i + 1], i + 2]);
  const { mesh } = triangulate({ points, segments }, job);
  const numbers = new Map(points.map((point, v) => [String(point), v] as const).reverse());
  const numberOf = (v: number) => numbers.get(String(pointAt(mesh.coords, v)));
  for (let v = 0; v < mesh.vertexSlots; v++)
    if (numberOf(v) === undefined) throw new InputError(`its edges cross at (${pointAt(mesh.coords, v).join(', ')})`);
  if (segments.length > 0) numberSubdomains(mesh);
  const made = toData(mesh);
  const sources = made.lineTags.map((tag) => tag - 2);
  return {
    ...data,
    triangles: made.triangles.map((v) => numberOf(v) as number),
    regions: made.regions,
    lines: segments.length > 0 ? made.lines.map((v) => numberOf(v) as number) : lines,
    lineTags: segments.length > 0 ? sources.map((line) => lineTags[line]) : lineTags,
    lineAttributes: pickValues(data.lineAttributes, sources),
  };
}

function partsOf(mesh: Mesh, isWall: (h: HalfEdge) => boolean): DisjointSets {
  const parts = new DisjointSets(mesh.triangleSlots);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (mesh.twins[h] > h && !isWall(h)) parts.join(triangleOf(h), triangleOf(mesh.twins[h]));
  return parts;
}

function numberSubdomains(mesh: Mesh): void {
  const parts = partsOf(mesh, (h) => mesh.isLine(h));
  const sides = lineEdges(mesh).map((h) =>
    [h, mesh.twins[h]].map((half) => (half === NONE ? NONE : parts.find(triangleOf(half)))),
  );
  const numbers = new Map([[NONE, 1]]);
  for (const known of numbers.keys())
    for (const pair of sides)
      for (const part of pair.includes(known) ? pair : []) if (!numbers.has(part)) numbers.set(part, numbers.size + 1);
  for (let t = 0; t < mesh.triangleSlots; t++) mesh.regions[t] = numbers.get(parts.find(t)) as number;
}

/** The mesh with edges along the level, under Mmg's references. The interface of an earlier run goes. */
export function divided(
  given: Mesh,
  levelSet: Attribute,
  switches: MmgSwitches,
  { materials }: MmgParameters,
  job: JobOptions,
): Mesh {
  const values = levelValues(levelSet, switches);
  const source = given.clone();
  for (const h of lineEdges(source)) if (source.edgeTags[h] === LEVEL) source.markEdge(h, 0, 0);
  // The cut must keep the borders of the materials.
  if (materials.size > 0) settleEdges(source, true);
  noteMaterials(source, materials);
  if (materials.size === 0) source.regions.fill(0);
  const { mesh } = conform(source, { ...job, levelSet: values, regions: [BELOW, ABOVE], tag: LEVEL });
  nameSides(mesh, switches, materials);
  for (const h of lineEdges(mesh)) if (mesh.edgeTags[h] === LEVEL && !isBetweenRegions(mesh, h)) mesh.markEdge(h, 0, 0);
  return mesh;
}

export function levelValues({ components, values }: Attribute, { ls = 0 }: MmgSwitches): Float64Array {
  if (components !== 1) throw new InputError('a level set must be one scalar field');
  return values.map((value) => value - ls);
}

/** Keeps the references in a field, for `nameSides`, if the parameter file speaks of them. */
export function noteMaterials(mesh: CellMesh, materials: MmgParameters['materials']): void {
  if (materials.size === 0) return;
  const { regions, cellCount } = viewOf(mesh);
  const before = regions.subarray(0, cellCount);
  const stray = before.find((region) => !materials.has(region));
  if (stray !== undefined) throw new InputError(`LSReferences says nothing of the reference ${stray}`);
  addAttributeLike(mesh, 'cell', { name: MATERIAL, components: 1, kind: 'label' }).values.set(before);
}

/** Carries out -rmc on cells that are BELOW or ABOVE, and gives them the references of their materials. */
export function nameSides(mesh: CellMesh, { rmc }: MmgSwitches, materials: MmgParameters['materials']): void {
  const view = viewOf(mesh);
  if (rmc !== undefined) for (const side of [ABOVE, BELOW]) removeComponents(view, side, rmc);
  const { list } = attributesOf(mesh).cell;
  const before = list.find(({ name }) => name === MATERIAL);
  for (let t = 0; before && t < view.cellCount; t++)
    view.regions[t] = materials.get(before.values[t])?.[+(view.regions[t] === ABOVE)] ?? 0;
  setAttributes(
    mesh,
    'cell',
    list.filter((field) => field !== before),
  );
}

/** Hands each piece of one side that is less than a share of the mesh to the other side. */
function removeComponents(view: Simplices, side: number, share: number): void {
  const { regions, measures, corners, cellCount } = view;
  const parts = new DisjointSets(cellCount);
  for (let h = 0; h < corners * cellCount; h++) {
    const [t, other] = [Math.floor(h / corners), view.neighbour(h)];
    if (other > t && regions[other] === regions[t]) parts.join(t, other);
  }
  const sums = new Float64Array(cellCount);
  for (const [t, measure] of measures.entries()) sums[parts.find(t)] += measure;
  const least = share * measures.reduce((sum, measure) => sum + measure);
  for (let t = 0; t < cellCount; t++)
    if (regions[t] === side && sums[parts.find(t)] < least) regions[t] = BELOW + ABOVE - side;
}

/** Keeps one subdomain, for -nsd. */
export function keepSubdomain(mesh: Mesh, reference: number): void {
  if (!mesh.regions.subarray(0, mesh.triangleSlots).includes(reference))
    throw new InputError(`-nsd ${reference}: no triangle has that reference`);
  removeTriangles(mesh, (t) => mesh.regions[t] !== reference);
  mesh.compact();
}

/**
 * Mmg's edges are the border and those between references, with reference 0 if they had none. Others stay only if they
 * are required, or for -opnbdy. Gives the references of those that go.
 */
export function settleEdges(mesh: Mesh, keepsOpen: boolean): number[] {
  const required = mesh.edgeAttributes.find(({ name }) => name === 'required')?.values;
  const gone = new Set<number>();
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    if (isBetweenRegions(mesh, h)) {
      if (!mesh.isLine(h)) mesh.markEdge(h, LINE, 0);
    } else if (mesh.isLine(h) && !keepsOpen && !required?.[h]) {
      gone.add(mesh.edgeTags[h]);
      mesh.markEdge(h, 0, 0);
    }
  }
  return [...gone];
}
