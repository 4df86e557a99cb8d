import { InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import { pointAt } from '../geometry/plane.js';
import type { JobOptions } from '../job.js';
import { conform } from '../levelset/fit/conform.js';
import { type Attribute, pickValues } from '../mesh/attributes.js';
import { lineEdges, type MeshData, toData } from '../mesh/data.js';
import { cellAreas } from '../mesh/fields.js';
import { removeTriangles } from '../mesh/triangle/connect.js';
import { type HalfEdge, LINE, NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { triangulate } from '../planar/triangulate.js';
import type { MmgParameters } from './mmg-parameters.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Mmg's references for the two sides of a level, and for the edges between them. */
const [BELOW, ABOVE, LEVEL] = [3, 2, 10];
const MATERIAL = 'reference before the level set';

const isBetweenRegions = ({ twins, regions }: Mesh, h: HalfEdge) =>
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
  { ls = 0, rmc }: MmgSwitches,
  { materials }: MmgParameters,
  job: JobOptions,
): Mesh {
  if (levelSet.components !== 1) throw new InputError('a level set must be one scalar field');
  const source = given.clone();
  for (const h of lineEdges(source)) if (source.edgeTags[h] === LEVEL) source.markEdge(h, 0, 0);
  // The cut must keep the borders of the materials.
  if (materials.size > 0) settleEdges(source, true);
  const stray = materials.size > 0 ? source.regions.find((region) => !materials.has(region)) : undefined;
  if (stray !== undefined) throw new InputError(`LSReferences says nothing of the reference ${stray}`);
  if (materials.size > 0)
    Object.assign(source.addAttribute('cell', MATERIAL), { kind: 'label' }).values.set(source.regions);
  else source.regions.fill(0);
  const values = levelSet.values.map((value) => value - ls);
  const { mesh } = conform(source, { ...job, levelSet: values, regions: [BELOW, ABOVE], tag: LEVEL });
  if (rmc !== undefined) for (const side of [ABOVE, BELOW]) removeComponents(mesh, side, rmc);
  const before = mesh.cellAttributes.find(({ name }) => name === MATERIAL);
  for (let t = 0; before && t < mesh.triangleSlots; t++)
    mesh.regions[t] = materials.get(before.values[t])?.[+(mesh.regions[t] === ABOVE)] ?? 0;
  mesh.cellAttributes = mesh.cellAttributes.filter((field) => field !== before);
  for (const h of lineEdges(mesh)) if (mesh.edgeTags[h] === LEVEL && !isBetweenRegions(mesh, h)) mesh.markEdge(h, 0, 0);
  return mesh;
}

/** Hands each piece of one side that is less than a share of the mesh to the other side. */
function removeComponents(mesh: Mesh, side: number, share: number): void {
  const parts = partsOf(mesh, (h) => isBetweenRegions(mesh, h));
  const areas = cellAreas(mesh);
  const sums = new Float64Array(areas.length);
  for (const [t, area] of areas.entries()) sums[parts.find(t)] += area;
  const least = share * areas.reduce((sum, area) => sum + area);
  for (let t = 0; t < areas.length; t++)
    if (mesh.regions[t] === side && sums[parts.find(t)] < least) mesh.regions[t] = BELOW + ABOVE - side;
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
