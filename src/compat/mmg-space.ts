// The jobs of the `mmg3d` and `mmgs` commands.

import { InputError } from '../errors.js';
import { acos } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { dotRows, normalAt, squaredDistanceAt } from '../geometry/space.js';
import { someOf } from '../io/scan/text.js';
import type { JobOptions } from '../job.js';
import { conform } from '../levelset/fit/conform.js';
import { addTo, indices, lookUp } from '../lists.js';
import type { Attribute } from '../mesh/attributes.js';
import { pickValues } from '../mesh/attributes.js';
import { type VolumeMesh, withFaces } from '../mesh/cell-mesh.js';
import { faceNormals } from '../mesh/crossings.js';
import { lineEdges, toMesh, withoutUnusedVertices } from '../mesh/data.js';
import type { MeshData } from '../mesh/plain.js';
import { Simplices } from '../mesh/simplices.js';
import { faceCorner } from '../mesh/tet/handles.js';
import { canSplit, splitEdge } from '../mesh/triangle/edits.js';
import { LINE, NONE, next, previous, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { repairSurface } from '../surface/repair/repair.js';
import { adaptAsMmg, begin, cornerAngleOf, type MmgOptions, type MmgResult, NO_PARAMETERS } from './mmg-job.js';
import type { MmgParameters } from './mmg-parameters.js';
import {
  ABOVE,
  BELOW,
  isBetweenRegions,
  keepSubdomain,
  LEVEL,
  levelValues,
  nameSides,
  noteMaterials,
} from './mmg-regions.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Does what mmg3d does with these switches. */
export function runMmg3d(given: VolumeMesh, switches: MmgSwitches, options: MmgOptions = {}): MmgResult<VolumeMesh> {
  const { levelSet, parameters = NO_PARAMETERS } = options;
  let { mesh, job } = begin(given, switches, options);
  if (levelSet) mesh = dividedVolume(mesh, levelValues(levelSet, switches), switches, parameters, job);
  const settled = settleFaces(mesh, Boolean(switches.opnbdy));
  if (settled.dropped.length > 0)
    options.onLeftOut?.(`triangles within a subdomain (references ${someOf(settled.dropped)}), which -opnbdy keeps`);
  mesh = switches.nsd ? subdomainOf(settled.mesh, switches.nsd) : settled.mesh;
  const curvatures = switches.nosurf ? undefined : curvaturesOf(mesh.coords, mesh.triangles, cornerAngleOf(switches));
  // Walls that stay as they are have no smooth surface to be near.
  const frozen = switches.nosurf && {
    freezeBoundary: true,
    curved: false,
    cornerAngle: undefined,
    lineTolerance: undefined,
  };
  return adaptAsMmg(mesh, switches, options, { ...job, ...frozen }, curvatures);
}

/** Does what mmgs does with these switches. */
export function runMmgs(data: MeshData, switches: MmgSwitches, chosen: MmgOptions = {}): MmgResult<Mesh> {
  const { given, options } = connected(data, chosen);
  const { levelSet, parameters = NO_PARAMETERS } = options;
  const { mesh, job } = begin(given, switches, options);
  if (levelSet) divideSurface(mesh, levelValues(levelSet, switches), switches, parameters);
  if (switches.nsd) keepSubdomain(mesh, switches.nsd);
  const curvatures = curvaturesOf(
    mesh.coords,
    mesh.origins.subarray(0, 3 * mesh.triangleSlots),
    cornerAngleOf(switches),
  );
  return adaptAsMmg(mesh, switches, options, job, curvatures);
}

/** Mmg turns faces to match, and takes three at an edge. The repair that does so here renumbers the vertices. */
function connected(data: MeshData, options: MmgOptions): { given: Mesh; options: MmgOptions } {
  try {
    return { given: toMesh(data), options };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const keys = (['metric', 'levelSet'] as const).filter((key) => options[key]);
  const riders = keys.map((key) => ({ ...(options[key] as Attribute), name: ` ${key}` }));
  const { mesh, report } = repairSurface({ ...data, vertexAttributes: [...data.vertexAttributes, ...riders] });
  for (const [count, what] of [
    [report.turnedFaces, 'the orientation of faces that were turned to match their neighbours'],
    [report.degenerateFaces, 'faces with no area'],
    [report.repeatedFaces, 'repeated faces'],
    [report.weldedVertices, 'vertices that were welded to others'],
  ] as const)
    if (count > 0) options.onLeftOut?.(`${what} (${count})`);
  const carried = { ...options };
  for (const key of keys) {
    const [field] = mesh.vertexAttributes.splice(
      mesh.vertexAttributes.findIndex(({ name }) => name === ` ${key}`),
      1,
    );
    carried[key] = { ...field, values: field.values.subarray(0, field.components * mesh.vertexSlots) };
  }
  return { given: mesh, options: carried };
}

/** Makes the sum of the two curvatures give the sizes that Mmg takes on a sphere. */
const TO_MMG = 0.75;

/** At each vertex, from how far the edges round it fold, but for ridges. */
function curvaturesOf(coords: Float64Array, triangles: Int32Array, ridgeAngle: number): Float64Array {
  const count = coords.length / 3;
  const [folds, areas, normal] = [count, count, 3].map((length) => new Float64Array(length));
  const normals = faceNormals(coords, triangles);
  const sides = new Map<number, number[]>();
  for (let h = 0; h < triangles.length; h++) {
    const [a, b, c] = [triangles[h], triangles[next(h)], triangles[previous(h)]];
    areas[a] += normalAt(coords, a, b, c, normal) / 6;
    addTo(sides, Math.min(a, b) * count + Math.max(a, b), h);
  }
  for (const [h, other, third] of sides.values()) {
    if (other === undefined || third !== undefined) continue;
    const [a, b] = [triangles[h], triangles[next(h)]];
    const cosine = dotRows(normals, triangleOf(h), normals, triangleOf(other)) * (triangles[other] === a ? -1 : 1);
    const turn = acos(Math.max(-1, Math.min(1, cosine)));
    if (turn > 1e-6 && turn <= ridgeAngle * DEGREE)
      for (const v of [a, b]) folds[v] += (turn * Math.sqrt(squaredDistanceAt(coords, a, b))) / 2;
  }
  return folds.map((fold, v) => fold && (TO_MMG * fold) / areas[v]);
}

function withRows(mesh: VolumeMesh, keeps: (row: number) => boolean): VolumeMesh {
  const rows = indices(mesh.regions.length).filter(keeps);
  return {
    ...mesh,
    triangles: lookUpRows(mesh.triangles, 3, rows),
    regions: lookUp(mesh.regions, rows),
    cellAttributes: pickValues(mesh.cellAttributes, rows),
  };
}

const lookUpRows = (list: Int32Array, width: number, rows: Int32Array) =>
  indices(width * rows.length).map((i) => list[width * rows[Math.floor(i / width)] + (i % width)]);

/** Mmg's triangles are the border and those between references, with the lesser reference of their cells if they had none. */
function settleFaces(mesh: VolumeMesh, keepsOpen: boolean): { mesh: VolumeMesh; dropped: number[] } {
  const { faces, vertices, regions } = new Simplices(mesh);
  const required = mesh.cellAttributes.find(({ name }) => name === 'required')?.values;
  const isOpen = new Uint8Array(mesh.regions.length);
  const [added, tags]: number[][] = [[], []];
  for (const [h, twin] of faces.twins.entries()) {
    const row = faces.rows[h];
    if (twin > h) continue;
    if (twin === NONE || regions[h >> 2] !== regions[twin >> 2]) {
      if (row !== NONE) continue;
      added.push(...[0, 1, 2].map((k) => faceCorner(vertices, h, k)));
      tags.push(Math.min(regions[h >> 2], regions[(twin === NONE ? h : twin) >> 2]));
    } else if (row !== NONE && !required?.[row] && !keepsOpen) isOpen[row] = 1;
  }
  const kept = withRows(mesh, (row) => !isOpen[row]);
  return {
    mesh: withFaces(kept, added, tags, new Map()),
    dropped: [...new Set(mesh.regions.filter((_, row) => isOpen[row]))],
  };
}

/** The mesh with faces along the level. The interface of an earlier run goes. */
function dividedVolume(
  given: VolumeMesh,
  levelSet: Float64Array,
  switches: MmgSwitches,
  { materials }: MmgParameters,
  job: JobOptions,
): VolumeMesh {
  let source = withRows(given, (row) => given.regions[row] !== LEVEL);
  noteMaterials(source, materials);
  if (materials.size > 0) source = settleFaces(source, true).mesh;
  else source.volume.regions.fill(0);
  const { mesh } = conform(source, { ...job, levelSet, regions: [BELOW, ABOVE], tag: LEVEL });
  nameSides(mesh, switches, materials);
  // Where -rmc or a material has made the two sides one, the level is no border.
  const { faces, regions } = new Simplices(mesh);
  const within = new Set(faces.rows.filter((_, h) => regions[h >> 2] === regions[faces.twins[h] >> 2]));
  return withRows(mesh, (row) => mesh.regions[row] !== LEVEL || !within.has(row));
}

/** Keeps one subdomain, for -nsd. */
function subdomainOf(mesh: VolumeMesh, reference: number): VolumeMesh {
  const { faces, vertices, regions, cellCount } = new Simplices(mesh);
  const cells = indices(cellCount).filter((t) => regions[t] === reference);
  if (cells.length === 0) throw new InputError(`-nsd ${reference}: no tetrahedron has that reference`);
  const rows = new Set(lookUpRows(faces.rows, 4, cells));
  const volume = {
    ...mesh.volume,
    tetrahedra: lookUpRows(vertices, 4, cells),
    regions: lookUp(regions, cells),
    attributes: pickValues(mesh.volume.attributes, cells),
  };
  const kept = { ...withRows(mesh, (row) => rows.has(row)), volume };
  const { starts, entries } = new Simplices(kept).rings;
  const lines = indices(mesh.lineTags.length).filter((i) =>
    entries.subarray(starts[mesh.lines[2 * i]], starts[mesh.lines[2 * i] + 1]).includes(mesh.lines[2 * i + 1]),
  );
  return withoutUnusedVertices({
    ...kept,
    lines: lookUpRows(mesh.lines, 2, lines),
    lineTags: lookUp(mesh.lineTags, lines),
    lineAttributes: pickValues(mesh.lineAttributes, lines),
  }) as VolumeMesh;
}

/** The level takes a vertex that it passes within this share of an edge. */
const SNAP = 0.02;

function divideSurface(mesh: Mesh, values: Float64Array, switches: MmgSwitches, { materials }: MmgParameters): void {
  for (const h of lineEdges(mesh)) if (mesh.edgeTags[h] === LEVEL) mesh.markEdge(h, 0, 0);
  noteMaterials(mesh, materials);
  const levels = [...values];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const ends = [mesh.origins[h], mesh.target(h)];
    for (const [a, b] of [ends, ends.toReversed()])
      if (values[a] * values[b] < 0 && values[a] / (values[a] - values[b]) < SNAP) levels[a] = 0;
  }
  // A split may move an edge that is yet to be split into a slot that was passed.
  for (let before = 0; before < mesh.vertexSlots; ) {
    before = mesh.vertexSlots;
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      const [from, to] = [levels[mesh.origins[h]], levels[mesh.target(h)]];
      if (from * to < 0 && canSplit(mesh, h)) levels[splitEdge(mesh, h, from / (from - to))] = 0;
    }
  }
  const given = mesh.regions.slice();
  for (let t = 0; t < mesh.triangleSlots; t++)
    mesh.regions[t] = mesh.origins.subarray(3 * t, 3 * t + 3).some((v) => levels[v] < 0) ? BELOW : ABOVE;
  nameSides(mesh, switches, materials);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (
      mesh.twins[h] !== NONE &&
      isBetweenRegions(mesh, h) &&
      levels[mesh.origins[h]] === 0 &&
      levels[mesh.target(h)] === 0
    )
      mesh.markEdge(h, LINE, LEVEL);
  if (switches['keep-ref']) mesh.regions.set(given);
}
