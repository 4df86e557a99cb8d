// What `adapt` does on a surface: the metric rides on the mesh as a field, through the steps of `remesh`.
import { InputError } from '../errors.js';
import { exp, log } from '../geometry/elementary.js';
import { point3At } from '../geometry/space.js';
import { selfIntersections } from '../mesh/crossings.js';
import type { Field } from '../mesh/fields.js';
import type { Simplices } from '../mesh/simplices.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { THRESHOLDS } from '../remesh/thresholds.js';
import { TriangleEdits } from '../remesh/triangle/edits.js';
import { TriangleKernels } from '../remesh/triangle/kernels.js';
import { goalsOf } from '../surface/goals.js';
import { DiscreteSurface } from '../surface/model/discrete.js';
import { remeshSubject } from '../surface/remesh.js';
import { subjectOf } from '../surface/subject.js';
import type { PlaneOptions } from './remesh-plane.js';
import type { Remesher } from './remeshers.js';
import { SLIGHT, smoothed } from './volume/smooth-walls.js';

/** No file gives a field this name. */
const RIDER = ' ';

/** Of the longest side. Without one, the surface would wear away where the field is flat. */
const USUAL_TOLERANCE = 0.004;

interface Options extends PlaneOptions {
  fields?: readonly Field[];
  curved?: unknown;
  cornerAngle?: number;
  minSize?: number;
  conservative?: boolean;
}

const crossingsOf = ({ coords, origins, triangleSlots }: Mesh) =>
  selfIntersections(coords, origins.subarray(0, 3 * triangleSlots));

/** The fields come along, by their values at the nearest points. */
export function surfaceRemesher(view: Simplices, options: Options): Remesher {
  const { curved = true, lineTolerance, cornerAngle, freezeBoundary, minSize, onProgress, signal, maxCells } = options;
  if (options.conservative)
    throw new InputError('on a surface the fields are interpolated: their integrals cannot be kept');
  if ([options.insert, options.flip, options.move].includes(false))
    throw new InputError('on a surface, no kind of edit can be turned off');
  const { side } = view.extent();
  const job = {
    onProgress,
    signal,
    maxCells,
    freezeBoundary,
    minSize,
    creaseAngle: cornerAngle,
    tolerance: lineTolerance || USUAL_TOLERANCE * side,
    size: 2 * side,
    anisotropy: 0,
  };
  return {
    cellMeasure: THRESHOLDS.cellMeasure,
    carriesFields: true,
    run(tensors) {
      const given = (view.mesh as Mesh).clone();
      for (const field of options.fields ?? []) given.addAttributeLike(field.on, field).values.set(field.values);
      const logs = Object.assign(given.addAttribute('vertex', RIDER, 6), { kind: 'tensor' }).values;
      logs.set(tensors);
      for (let v = 0; v < view.vertexCount; v++) view.tensors.mapEigenvalues(logs, v, log);
      let subject = subjectOf(given, job);
      // Edges that must stay as they are, and sheets that must meet, would not survive the subdividing.
      if (curved && subject.links.length === 0 && subject.layout.mesh.edgeAttributes.length === 0) {
        const { layout, levels } = smoothed(subject.layout, SLIGHT * side);
        if (levels > 0) subject = { ...subject, layout, surface: new DiscreteSurface(layout), texture: undefined };
      }
      const metric = subject.layout.mesh.vertexAttributes.find(({ name }) => name === RIDER);
      const { mesh, report, outcome } = remeshSubject(
        subject,
        { ...goalsOf(subject, job), askedSizes: undefined, metric },
        job,
      );
      // To `remesh`, a crossing of the smooth surface is the input's own, and no fault.
      const [crossing] =
        report.selfIntersections > 0 && report.unmet.length === 0 && crossingsOf(given).length === 0
          ? crossingsOf(mesh)
          : [];
      if (crossing !== undefined) {
        const message = 'the smooth surface passes through itself, as the given one does not: try no-curved';
        report.unmet.push({ bound: 'curved', message, at: point3At(mesh.coords, mesh.origins[3 * crossing]) });
      }
      const { embedding } = outcome;
      const fit = new TriangleKernels(new TriangleEdits(embedding.mesh, embedding, embedding.features)).fit();
      const carried = mesh.vertexAttributes
        .find(({ name }) => name === RIDER)
        ?.values.slice(0, 6 * mesh.vertexSlots) as Float64Array;
      for (let v = 0; v < mesh.vertexSlots; v++) view.tensors.mapEigenvalues(carried, v, exp);
      mesh.vertexAttributes = mesh.vertexAttributes.filter(({ name }) => name !== RIDER);
      return {
        mesh,
        metric: carried,
        figures: { ...fit, edits: embedding.edits, distance: report.distance },
        unmet: report.unmet,
      };
    },
  };
}
