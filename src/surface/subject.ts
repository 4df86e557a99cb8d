// Brings each kind of input into one form.

import { InputError } from '../errors.js';
import { boundingBox3, copyRow, diagonalOfBox } from '../geometry/space.js';
import type { JobOptions } from '../job.js';
import { indices } from '../lists.js';
import { pinningMarks } from '../mesh/attributes.js';
import type { MeshData, MeshParts } from '../mesh/data.js';
import { asData, eitherForm } from '../mesh/input.js';
import { NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import { absoluteLength, type Length } from '../options.js';
import type { Pool } from '../pool.js';
import { DiscreteSurface, type Snap } from './model/discrete.js';
import { type ImplicitInput, ImplicitSurface } from './model/implicit.js';
import { layoutOf, type PatchLayout } from './model/layout.js';
import { type ParametricInput, parametricSnap, tessellate, tessellateWithin } from './model/parametric.js';
import type { Surface } from './model/surface.js';
import { type RepairOptions, type RepairReport, repairSurface } from './repair/repair.js';
import { Embedding } from './sizing/embedding.js';
import { densify } from './sizing/sampling.js';
import { type Portable, remeshToSize } from './sizing/sizing.js';

/** A mesh, perhaps with `deviation`, how far it may be from the true surface; an implicit surface; or patches. */
export type RemeshInput = Mesh | (MeshParts & { deviation?: number }) | ImplicitInput | ParametricInput;

export interface SubjectOptions extends RepairOptions, JobOptions {
  /** In a mesh, an edge is a crease if the surface turns by more degrees than this. Default 40; 180 finds none. */
  creaseAngle?: number;
  tolerance?: Length;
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
  repair?: RepairReport;
  /** Absent if the surface holds a function. */
  portable?: Portable;
}

/** A mesh that stands for a smooth surface uses up this share of the tolerance. */
export const SAMPLING_SHARE = 0.08;
/** The same share of the diagonal, where there is no tolerance. */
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
    return meshSubject(data, ('deviation' in input && input.deviation) || 0, options);
  }
  if (input.patches.length === 0) throw new InputError('there are no patches');
  const { diagonal } = extentOf(tessellate(input, 24).data.coords);
  const wanted =
    options.tolerance === undefined
      ? FINE_SAMPLING * diagonal
      : SAMPLING_SHARE * absoluteLength(options.tolerance, () => diagonal);
  const { data, gap, n } = tessellateWithin(input, wanted, options);
  return meshSubject(data, gap, options, (layout) => parametricSnap(input, layout, n));
}

function meshSubject(
  data: MeshData,
  deviation: number,
  options: SubjectOptions,
  snapFor?: (layout: PatchLayout) => Snap,
): Subject {
  const { mesh, report } = repairSurface(data, { seam: 2 * deviation, ...options });
  const marks = pinningMarks(mesh.vertexAttributes);
  const pinned = Array.from({ length: marks.length && mesh.vertexSlots }, (_, v) => v).filter((v) =>
    marks.some(({ values }) => values[v]),
  );
  const layout = layoutOf(mesh, options.creaseAngle ?? 40, pinned);
  return {
    layout,
    surface: new DiscreteSurface(layout, snapFor?.(layout)),
    ...extentOfMesh(mesh),
    deviation,
    repair: report,
    portable: snapFor ? undefined : layout,
  };
}

/** To hold a tolerance, the surface is replaced by a dense mesh of it. */
function implicitSubject(input: ImplicitInput, options: SubjectOptions): Subject {
  const exact = new ImplicitSurface(input, options);
  const { implicit, box, resolution } = input;
  const portable = typeof implicit === 'string' ? { implicit, box, resolution } : undefined;
  const extent = extentOfMesh(exact.layout.mesh);
  if (options.tolerance === undefined)
    return { layout: exact.layout, surface: exact, ...extent, deviation: 0, portable };
  const gap = SAMPLING_SHARE * absoluteLength(options.tolerance, () => extent.diagonal);
  const weight = extent.meanSide / 2;
  const embedding = Embedding.of(exact.layout, exact, weight);
  // A 6D edge of length L stays within L² / (16 weight) of the surface, whatever the curvature.
  remeshToSize(embedding, Math.min(extent.diagonal / 20, Math.sqrt(24 * weight * gap)), { ...options, portable });
  const deviation = densify(embedding, exact, gap, options);
  const { mesh, features } = embedding;
  mesh.compact();
  const pinned = indices(mesh.vertexSlots).filter((v) => features.isPinned(v));
  mesh.columns = [];
  const layout = layoutOf(mesh, 180, pinned);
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
  return { layout, surface, ...extentOfMesh(mesh), deviation };
}
