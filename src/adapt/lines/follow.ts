// Adaptation that follows curves. The engine works on the polygon, and its new vertices are then shifted onto the curves.

import { pointAt } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import type { UnmetBound } from '../../job.js';
import { determinant, intersectRow, mapEigenvalues, squaredLength, trace } from '../../linalg/tensor.js';
import { pinningMarks } from '../../mesh/attributes.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { MetricSpace, type Sampler } from '../../metric/metric-space.js';
import { fitOf } from '../../remesh/triangle/fit.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { type PlaneOptions, type Remeshed, remeshPlane } from '../remesh-plane.js';
import { type CurveOptions, Curves } from './curves.js';
import { shiftLines } from './shift.js';

/** After a shift of less than this share of a unit edge, the mesh needs no more work. */
const SLIGHT = 0.08;
const MOST_ROUNDS = 6;
/** The mark that holds the corners of the curves while the engine works. */
const HELD = 'corner';

/** Tells the vertices that a mark holds in place. */
export function pinTest(mesh: Mesh): (v: Vertex) => boolean {
  const marks = pinningMarks(mesh.vertexAttributes);
  return (v) => marks.some(({ values }) => values[v] !== 0);
}

export class CurveFollower {
  /** The mesh to remesh, with the corners of the curves marked. */
  private readonly mesh: Mesh;
  private readonly options: PlaneOptions;
  private readonly curves: Curves;
  private readonly marked: string[];
  /** The largest size at each vertex on a curve. */
  private readonly limits: [Vertex, number][];

  /** The curves run through the lines of `source`. Edges stay within `lineTolerance` of them, or else as near as its own. */
  constructor(
    private readonly given: Mesh,
    source: Mesh,
    options: PlaneOptions & CurveOptions & { minSize?: number },
  ) {
    const { lineTolerance, minSize = 0 } = options;
    this.curves = new Curves(source, options);
    this.options = { ...options, lineTolerance: lineTolerance || this.curves.bulge };
    this.mesh = given.clone();
    const own = this.mesh.vertexAttributes.find(({ name }) => name === HELD);
    const { values } = own ?? this.mesh.addAttribute('vertex', HELD);
    const { chains, places } = this.curves.placesOf(given, this.options.lineTolerance as number);
    const corners = new Set(this.curves.corners.map(String));
    const added = chains
      .flatMap(({ vertices }) => vertices)
      .filter((v) => !values[v] && corners.has(String(pointAt(given.coords, v))));
    for (const v of added) values[v] = 1;
    this.marked = added.map((v) => String(pointAt(given.coords, v)));
    // A chord h strays h² κ / 8 from its curve, and may be √2 sizes long.
    this.limits = places
      .filter(({ curvature }) => curvature > 0)
      .map(({ vertex, length, curvature }) => [
        vertex,
        Math.max(minSize, lineTolerance ? Math.sqrt((4 * lineTolerance) / curvature) : length),
      ]);
  }

  /** Makes the tensors fine enough for the curves. */
  limit(tensors: Float64Array): void {
    const unit = Float64Array.of(1, 0, 1);
    for (const [v, size] of this.limits) intersectRow(tensors, v, unit, 0, 1 / (size * size));
  }

  /**
   * Remeshes the polygon. A metric that is known everywhere has its thin layers on the curves and not on the edges, so
   * the lines are first brought there with round cells.
   */
  remesh(tensors: Float64Array, exact?: Sampler): Remeshed {
    if (!exact || this.curves.bulge === 0) return remeshPlane(this.mesh, tensors, this.options, exact);
    for (let v = 0; 3 * v < tensors.length; v++) {
      const coarsest = determinant(tensors, v) / trace(tensors, v);
      mapEigenvalues(tensors, v, (value) => Math.min(value, 2 * coarsest));
    }
    const { mesh, metric } = remeshPlane(this.mesh, tensors, this.options);
    this.shift(mesh, metric, exact);
    return remeshPlane(mesh, metric, this.options, exact);
  }

  /** Shifts a result onto the curves, and remeshes again where that has bent it. */
  finish(first: Remeshed, exact?: Sampler): Remeshed & { unmet: UnmetBound[] } {
    let result = first;
    for (let round = 1; ; round++) {
      const { mesh, metric, figures } = result;
      const { isSlight, held } = this.shift(mesh, metric, exact);
      if ((isSlight && held.length === 0) || round === MOST_ROUNDS) {
        this.unmark(mesh);
        const message = `${held.length} vertices stop short of their curve, since cells beside them would turn over`;
        const unmet = held.length > 0 ? [{ bound: 'curved', message, at: pointAt(mesh.coords, held[0]) }] : [];
        const crossing = this.curves.bulge > 0 ? crossingBorder(mesh) : NONE;
        if (crossing !== NONE)
          unmet.push({
            bound: 'curved',
            message: 'the curves of two borders cross, so cells overlap',
            at: pointAt(mesh.coords, crossing),
          });
        const fit = fitOf(mesh, new MetricSpace(mesh, metric, () => 0));
        mesh.columns = [];
        return { mesh, metric, figures: { ...figures, ...fit }, unmet };
      }
      result = remeshPlane(mesh, metric, this.options, exact);
      for (const kind of Object.keys(figures.edits) as (keyof typeof figures.edits)[])
        result.figures.edits[kind] += figures.edits[kind];
    }
  }

  private shift(mesh: Mesh, metric: Float64Array, exact?: Sampler): { isSlight: boolean; held: Vertex[] } {
    const { chains, places } = this.curves.placesOf(mesh, this.options.lineTolerance as number);
    const shifts = new Map(places.flatMap(({ vertex, shift }) => (shift ? [[vertex, shift] as const] : [])));
    const isSlight = [...shifts].every(([v, shift]) => squaredLength(metric, v, ...shift) < SLIGHT * SLIGHT);
    const held = shiftLines(mesh, chains, shifts, pinTest(mesh));
    for (let v = 0; exact && v < mesh.vertexSlots; v++) exact(metric, v, ...pointAt(mesh.coords, v), 0);
    return { isSlight, held };
  }

  private unmark(mesh: Mesh): void {
    if (!this.given.vertexAttributes.some(({ name }) => name === HELD))
      mesh.vertexAttributes = mesh.vertexAttributes.filter(({ name }) => name !== HELD);
    const values = mesh.vertexAttributes.find(({ name }) => name === HELD)?.values;
    const marked = new Set(this.marked);
    for (let v = 0; values && v < mesh.vertexSlots; v++)
      if (values[v] && marked.has(String(pointAt(mesh.coords, v)))) values[v] = 0;
  }
}

/** An end of a border edge that crosses another, as curves can where they bulge across a narrow gap; or NONE. */
function crossingBorder(mesh: Mesh): Vertex {
  const { coords, twins, origins } = mesh;
  const ends: Vertex[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (twins[h] === NONE) ends.push(origins[h], mesh.target(h));
  const index = new SegmentIndex(coords, ends);
  const parts = (s: number, t: number) =>
    Math.sign(orientAt(coords, ends[2 * s], ends[2 * s + 1], ends[2 * t])) *
      orientAt(coords, ends[2 * s], ends[2 * s + 1], ends[2 * t + 1]) <
    0;
  for (let s = 0; 2 * s < ends.length; s++)
    if (index.near(s, 0).some((t) => parts(s, t) && parts(t, s))) return ends[2 * s];
  return NONE;
}
