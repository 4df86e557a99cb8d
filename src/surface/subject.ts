// Brings each kind of input into one form.

import { describe, InputError } from '../errors.js';
import { boundingBox3, copyRow, diagonalOfBox } from '../geometry/space.js';
import type { JobOptions } from '../job.js';
import { indices } from '../lists.js';
import { pinningMarks } from '../mesh/attributes.js';
import type { CadMesh } from '../mesh/cad-mesh.js';
import type { MeshData, MeshParts } from '../mesh/data.js';
import { asData, diagonalOfMesh, eitherForm } from '../mesh/input.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import { absoluteLength, type Length } from '../options.js';
import type { Pool } from '../pool.js';
import { markLabelBorders } from './carry/fields.js';
import { Texture, textureOf } from './carry/texture.js';
import { type LinkedCurves, linkedLayout, type PeriodicWalls } from './joints/links.js';
import { CadSurface } from './model/cad.js';
import { DiscreteSurface, type Snap } from './model/discrete.js';
import { type ImplicitInput, ImplicitSurface } from './model/implicit.js';
import type { PatchLayout } from './model/layout.js';
import { type ParametricInput, parametricSnap, tessellate, tessellateWithin } from './model/parametric.js';
import { Sources, withSources } from './model/sources.js';
import type { Surface } from './model/surface.js';
import { type RepairOptions, type RepairReport, repaired } from './repair/repair.js';
import { Embedding } from './sizing/embedding.js';
import { densify } from './sizing/sampling.js';
import { type Portable, remeshToSize } from './sizing/sizing.js';

/** A mesh, perhaps with `deviation`, how far it may be from the true surface; an implicit surface; or patches. */
export type RemeshInput =
  Mesh | (MeshParts & Partial<Pick<CadMesh, 'deviation' | 'exact'>>) | ImplicitInput | ParametricInput;

export interface SubjectOptions extends RepairOptions, JobOptions {
  /** In a mesh, an edge is a crease if the surface turns by more degrees than this. Default 40; 180 finds only those above 100. */
  creaseAngle?: number;
  tolerance?: Length;
  /** Leave the vertices and edges of the border as they are. */
  freezeBoundary?: boolean;
  /** The axes across which opposite walls of the bounding box get the same mesh, such as `'x'` or `'xyz'`. */
  periodic?: string;
  /** Threads for a large mesh. The result does not depend on them. */
  pool?: Pool;
}

export interface Subject {
  layout: PatchLayout;
  surface: Surface;
  /** The diagonal and the mean side of the bounding box. */
  diagonal: number;
  meanSide: number;
  /** How far the layout's mesh may be from the true surface, if it stands for that. */
  deviation: number;
  /** The curves that must get the same vertices. */
  links: LinkedCurves[];
  walls?: PeriodicWalls;
  isCad?: boolean;
  /** The texture coordinates at the corners of the given triangles. */
  texture?: Texture;
  repair?: RepairReport;
  /** Absent if the surface holds a function. */
  portable?: Portable;
}

/** A mesh that stands for a smooth surface uses up this fraction of the tolerance. */
export const SAMPLING_SHARE = 0.08;
/** The same fraction of the diagonal, where there is no tolerance. */
export const FINE_SAMPLING = 1e-4;

function extentOf(coords: Float64Array): Pick<Subject, 'diagonal' | 'meanSide'> {
  const box = boundingBox3(coords);
  return { diagonal: diagonalOfBox(box), meanSide: (box[3] + box[4] + box[5] - box[0] - box[1] - box[2]) / 3 };
}

const extentOfMesh = ({ coords, vertexSlots }: Mesh) => extentOf(coords.subarray(0, 3 * vertexSlots));

export function subjectOf(input: RemeshInput, options: SubjectOptions): Subject {
  if (typeof input !== 'object' || !input) eitherForm(input);
  if ('implicit' in input) return implicitSubject(input, options);
  if (!('patches' in input)) {
    const data = boundaryOf(asData(input, 3));
    const { deviation = 0, exact } = input as Partial<CadMesh>;
    if (exact && exact.sideCurves.length !== data.triangles.length)
      throw new InputError(
        'the triangles of a CAD model were changed, so its member exact no longer holds: leave that out',
      );
    return { ...meshSubject(data, { deviation, exact }, options), isCad: deviation > 0 };
  }
  if (input.patches.length === 0) throw new InputError('there are no patches');
  const { diagonal } = extentOf(tessellate(input, 24).data.coords);
  const wanted =
    options.tolerance === undefined
      ? FINE_SAMPLING * diagonal
      : SAMPLING_SHARE * absoluteLength(options.tolerance, () => diagonal);
  const { data, gap, n } = tessellateWithin(input, wanted, options);
  return meshSubject(data, { deviation: gap }, options, (layout) => parametricSnap(input, layout, n));
}

export function periodicAxes({ periodic = '' }: SubjectOptions): number[] {
  if (typeof periodic === 'string' && /^[xyz, ]*$/.test(periodic))
    return [0, 1, 2].filter((k) => periodic.includes('xyz'[k]));
  throw new InputError(`periodic must name axes, such as x or xyz, got ${describe(periodic)}`);
}

/** A tip of a cone is kept even where creases are not looked for. */
const DEFAULT_CREASE_ANGLE = 40;
/** Across a sharper edge, no one normal fits both sides, and triangles that cut it off would stand up as flaps. */
const SHARPEST_SMOOTH = 100;

function meshSubject(
  data: MeshData,
  { deviation, exact }: Pick<CadMesh, 'deviation' | 'exact'>,
  options: SubjectOptions,
  snapFor?: (layout: PatchLayout) => Snap,
): Subject {
  const uv = textureOf(data);
  const [weld, seam] = [options.weld, options.seam].map(
    (length) => length && absoluteLength(length, diagonalOfMesh(data)),
  );
  const closing = { weld, seam: seam ?? (exact ? 0 : 2 * deviation) };
  const { mesh, report } = repaired(exact || uv ? withSources(data) : data, closing, 'mark');
  const sources = exact || uv ? new Sources(data, mesh) : undefined;
  const texture = uv && sources && new Texture(uv, sources, mesh);
  markLabelBorders(mesh);
  const marks = pinningMarks(mesh.vertexAttributes);
  const pinned = indices(marks.length && mesh.vertexSlots).filter((v) => marks.some(({ values }) => values[v]));
  // Exact faces are smooth, and their edges are the creases.
  const { creaseAngle: asked = exact ? 180 : DEFAULT_CREASE_ANGLE } = options;
  const creaseAngle = exact ? asked : Math.min(asked, SHARPEST_SMOOTH);
  const tipAngle = asked < 180 ? asked : DEFAULT_CREASE_ANGLE;
  const linked = linkedLayout(mesh, { creaseAngle, tipAngle, pinned, periodic: periodicAxes(options), deviation });
  sources?.detach(mesh);
  const { layout } = linked;
  if (options.freezeBoundary) freezeBorder(layout);
  return {
    ...linked,
    surface:
      exact && sources
        ? new CadSurface(layout, exact, sources, deviation)
        : new DiscreteSurface(layout, snapFor?.(layout)),
    ...extentOfMesh(mesh),
    deviation,
    texture,
    repair: report,
    portable: snapFor || exact ? undefined : layout,
  };
}

function freezeBorder({ mesh, curves }: PatchLayout): void {
  const { values } =
    mesh.edgeAttributes.find(({ name }) => name === 'required') ?? mesh.addAttribute('edge', 'required');
  for (const { edges, isJunction } of curves)
    for (const h of edges) if (mesh.twins[h] === NONE && !isJunction) values[h] = 1;
}

/** To hold a tolerance or to be periodic, the surface is replaced by a dense mesh of it. */
function implicitSubject(input: ImplicitInput, options: SubjectOptions): Subject {
  const exact = new ImplicitSurface(input, options);
  const { implicit, box, resolution } = input;
  const portable = typeof implicit === 'string' ? { implicit, box, resolution } : undefined;
  const extent = extentOfMesh(exact.layout.mesh);
  const periodic = periodicAxes(options);
  if (options.tolerance === undefined && periodic.length === 0)
    return { layout: exact.layout, surface: exact, ...extent, deviation: 0, links: [], portable };
  const gap =
    options.tolerance === undefined
      ? FINE_SAMPLING * extent.diagonal
      : SAMPLING_SHARE * absoluteLength(options.tolerance, () => extent.diagonal);
  const weight = extent.meanSide / 2;
  const embedding = Embedding.of(exact.layout, exact, weight);
  // A 6D edge of length L stays within L² / (16 weight) of the surface, whatever the curvature.
  remeshToSize(embedding, Math.min(extent.diagonal / 20, Math.sqrt(24 * weight * gap)), { ...options, portable });
  const deviation = densify(embedding, exact, gap, options);
  const { mesh, features } = embedding;
  mesh.compact();
  const pinned = indices(mesh.vertexSlots).filter((v) => features.isPinned(v));
  mesh.columns = [];
  const linked = linkedLayout(mesh, { creaseAngle: 180, tipAngle: 180, pinned, periodic, deviation });
  const { layout } = linked;
  const [patches, curves] = [layout.regions, layout.curves.map(({ tag }) => tag as number)];
  layout.regions = patches.map((patch) => exact.layout.regions[patch]);
  for (const [i, curve] of layout.curves.entries()) curve.tag = exact.layout.curves[curves[i]].tag;
  const [trial, normal] = [new Float64Array(3), new Float64Array(3)];
  const surface = new DiscreteSurface(layout, (point, t, line) => {
    copyRow(point, 0, trial, 0);
    const found =
      line === NONE
        ? exact.project(patches[mesh.regions[t]], trial, normal)
        : exact.projectOnCurve(curves[mesh.edgeTags[line]], trial);
    if (found >= 0) copyRow(trial, 0, point, 0);
  });
  return { ...linked, surface, ...extentOfMesh(mesh), deviation };
}
