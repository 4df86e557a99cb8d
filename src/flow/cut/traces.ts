// Lays fractures into a grid that does not follow them.
import { InputError, requireRange } from '../../errors.js';
import type { DropReason } from '../../fracture/network/clean.js';
import { clipPolyline, traceLength } from '../../fracture/network/clean.js';
import { sumOverlap } from '../../fracture/network/overlap.js';
import type { FractureEdge } from '../../fracture/plane/finish.js';
import { edgeFields } from '../../fracture/plane/finish.js';
import { log10, pow } from '../../geometry/elementary.js';
import { boundingBox, extent, pointAt } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { overlay } from '../../levelset/overlay.js';
import { Polylines } from '../../levelset/polylines.js';
import { clearNewMarks, resolutionOf } from '../../levelset/subdivide.js';
import type { Subdivision } from '../../levelset/subdivision.js';
import { areaOf, lengthOf, radiusOf } from '../../levelset/triangles.js';
import { FRACTURE_GROUP } from '../../mesh/data.js';
import { LINE, NONE } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { borderEdges } from '../../mesh/triangle/sides.js';
import { addPolyline, arrange, edgeLength, type Graph, requireFinite } from '../../planar/arrangement.js';
import { snapGraph } from '../../planar/snap.js';

/** What became of the traces that were laid into a grid. */
export interface TraceReport {
  traces: number;
  /** Their length as given, and in the grid. */
  length: { before: number; after: number };
  /** Traces this near to each other or to the border were joined to it. */
  snap: number;
  dropped: { id: string | number; reason: DropReason; length: number }[];
}

/** A cut thinner than this share of a cell is not made: the fracture takes the way through the vertex or along the edge. */
const THINNEST_CUT = 1e-6;
/** The default snap distance, over the width of a cell. */
const SNAP = 1e-3;
/** The source of the border's edges in the graph of the traces. */
const BORDER = -1;

/** Splits the triangles along the traces, which become lines with the tags and fields that `meshFractures` gives. */
export function layTraces(given: Mesh, traces: readonly Trace[], chosenSnap?: number) {
  for (const [t, trace] of traces.entries()) requireFinite(trace?.points, `trace ${trace?.id ?? t + 1}`);
  const box = boundingBox(given.coords.subarray(0, 2 * given.vertexSlots));
  requireRange('snap', chosenSnap, 0, extent(box) / 2);
  const widths = new Float64Array(given.triangleSlots).map((_, t) => areaOf(given, t) / radiusOf(given, t)).sort();
  const usual = widths[widths.length >> 1];
  const tolerance = Math.max(resolutionOf(given), Math.min(THINNEST_CUT * usual, widths[0] / 100));
  const snap = Math.max(chosenSnap ?? SNAP * usual, 4 * tolerance);

  const window = box.map((edge, i) => edge + (i < 2 ? -1 : 1) * (2 * snap + extent(box) / 100));
  const clipped = traces.map(({ points }) => clipPolyline(points, window));
  const graph = joinTraces(given, clipped, snap, tolerance);
  const inner = [...graph.sources.keys()].filter((edge) => graph.sources[edge][0] !== BORDER);
  const segments = inner.map((edge) => [0, 1].map((end) => pointAt(graph.xy, graph.ends[2 * edge + end])));
  const divided = inner.length > 0 ? overlay(given, new Polylines(segments), tolerance) : undefined;
  if (!divided?.marks.some((mark) => mark > 0))
    throw new InputError(`none of the ${traces.length} traces passes through the mesh, which spans ${box.join(', ')}`);
  clearNewMarks(divided.mesh, given.vertexSlots);
  markFractures(
    divided,
    traces,
    inner.map((edge) => sharedEdge(graph.sources[edge], traces)),
  );

  const laid = new Float64Array(graph.sources.length);
  divided.marks.forEach((mark, h) => {
    if (mark > 0) laid[inner[mark - 1]] += lengthOf(divided.mesh, h);
  });
  const beyondWindow = traces.map((trace, t) =>
    clipped[t].reduce((rest, points) => rest - traceLength({ points }), traceLength(trace)),
  );
  return { ...divided, report: account(traces, graph, laid, beyondWindow, snap) };
}

/** The planar graph of the traces and the border, in which what is within `snap` touches. The border keeps its place. */
function joinTraces(mesh: Mesh, traces: Trace['points'][][], snap: number, tolerance: number): Graph {
  const graph: Graph = { xy: [], ends: [], sources: [] };
  for (const h of borderEdges(mesh))
    addPolyline(graph, [pointAt(mesh.coords, mesh.origins[h]), pointAt(mesh.coords, mesh.target(h))], BORDER);
  const fixed = graph.sources.length;
  for (const [t, pieces] of traces.entries()) for (const points of pieces) addPolyline(graph, points, t);
  return arrange(snapGraph(graph, snap, 2 * fixed, fixed), tolerance);
}

/** Where traces lie on each other, their apertures and conductances add up. */
function sharedEdge(sources: number[], traces: readonly Trace[]): Omit<FractureEdge, 'vertices'> {
  const shares = sources.map((trace) => ({ trace, length: 1 / sources.length, span: 1 }));
  const overlap = shares.length > 1 ? sumOverlap(shares, traces) : undefined;
  return { traces: shares.map(({ trace }) => trace), lengthFactor: 1, strands: 1, overlap };
}

function markFractures({ mesh, marks }: Subdivision, traces: readonly Trace[], edges: ReturnType<typeof sharedEdge>[]) {
  const halves = Int32Array.from(marks.keys()).filter((h) => marks[h] !== 0);
  const edgeAt = (h: number) => edges[Math.abs(marks[h]) - 1];
  const fields = edgeFields(traces, edges);
  for (const name of fields.keys()) {
    if (mesh.edgeAttributes.some((field) => field.name === name)) continue;
    const { values } = mesh.addAttribute('edge', name);
    for (let h = 0; h < marks.length; h++) if (mesh.isLine(h) && mesh.twins[h] !== NONE) values[h] = Number.NaN;
  }
  for (const { name, components: n, values } of mesh.edgeAttributes)
    for (const h of halves) values.fill(fields.get(name)?.(edgeAt(h)) ?? Number.NaN, h * n, h * n + n);
  const tagBase = pow(10, Math.ceil(log10(mesh.edgeTags.reduce((most, tag) => Math.max(most, tag), 1000))));
  for (const h of halves) {
    mesh.markEdge(h, LINE, tagBase + edgeAt(h).traces[0] + 1);
    mesh.tagNames.set(mesh.edgeTags[h], FRACTURE_GROUP);
  }
}

/** `laid` is the length of each edge of the graph that lies in the mesh. */
function account(
  traces: readonly Trace[],
  graph: Graph,
  laid: Float64Array,
  beyondWindow: number[],
  snap: number,
): TraceReport {
  const lengths = beyondWindow.map((outside) => ({ outside, 'on-boundary': 0, inside: 0 }));
  graph.sources.forEach((sources, edge) => {
    for (const t of sources.filter((source) => source !== BORDER)) {
      lengths[t].inside += laid[edge];
      lengths[t][sources[0] === BORDER ? 'on-boundary' : 'outside'] += edgeLength(graph, edge) - laid[edge];
    }
  });
  const dropped = traces.flatMap((trace, t): TraceReport['dropped'] => {
    const id = trace.id ?? t + 1;
    const reasons = (['outside', 'on-boundary'] as const).filter((reason) => lengths[t][reason] > snap);
    if (reasons.length === 0 && lengths[t].inside === 0)
      return [{ id, reason: 'too-short', length: traceLength(trace) }];
    return reasons.map((reason) => ({ id, reason, length: lengths[t][reason] }));
  });
  const before = traces.reduce((sum, trace) => sum + traceLength(trace), 0);
  const after = lengths.reduce((sum, { inside }) => sum + inside, 0);
  return { traces: traces.length, length: { before, after }, snap, dropped };
}
