import { type Point, resolution } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import type { UnmetBound } from '../../job.js';
import { cellsOf } from '../../mesh/data.js';
import { measure, type Quality } from '../../mesh/quality.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { nonOrthogonality } from '../../mesh/triangle/orthogonality.js';
import { edgeLength } from '../../planar/arrangement.js';
import { labelSite, some } from '../../planar/map/label.js';
import { type SiteReport, suggestTolerance } from '../../planar/map/site.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import {
  type Contact,
  connectedSides,
  countClusters,
  displacement,
  IndexedGraph,
  overlapsOf,
  piecesOf,
} from '../network/account.js';
import { type DropReason, type Loss, spansByTrace, traceLength } from '../network/clean.js';
import type { LocalSizing, Network } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import type { FractureEdge } from './finish.js';
import { totalLength } from './grading.js';
import { auditShapes } from './shapes.js';
import { isGabriel } from './star.js';

type TraceId = string | number;

/** "Before" is the cleaned network: clipped, snapped and split at crossings. "After" is the mesh. */
export interface FractureReport extends Quality, SiteReport {
  method: string;
  seconds: number;
  traces: number;
  fractureEdges: number;
  /** The share of them whose diametral circle holds no vertex. */
  gabrielShare: number;
  /** Degrees between a face's normal and the line joining its cells' centroids. */
  nonOrthogonality: { mean: number; max: number };
  clusters: { before: number; after: number };
  /** Traces that meet in only one of the two, and are not joined within two sizes of that place in the other. */
  connections: Record<'made' | 'broken', { traces: [TraceId, TraceId]; at: Point }[]>;
  /** The pairs of sides that a cluster joins. */
  connectedSides: Record<'before' | 'after', [string, string][]>;
  /** The distance between the two, taken both ways, and where it is largest. */
  displacement: { max: number; mean: number; at: Point };
  /** `lost` is that of the absorbed traces; the edges' length factors make up for all other change. */
  length: { input: number; before: number; after: number; lost: number };
  /** Each trace, or part of one, that has no edge. */
  dropped: { trace: TraceId; reason: DropReason; length: number; whole: boolean }[];
  /** Traces that lie on each other. Their edges carry the summed aperture and conductance. */
  overlaps: { traces: TraceId[]; length: number; at: Point }[];
  /** Traces too short for the cells, whose edges are half as long again or more. */
  stretched: { trace: TraceId; before: number; after: number }[];
  /** Traces that the outline cuts into pieces, and how many separate pieces they have. */
  parted: { trace: TraceId; before: number; after: number }[];
  /** Triangles with an angle below 15°. */
  thinCells: number;
  /** Those of them that a sharp corner of the outline forces. */
  protectedCells: number;
  /** The promises of the method that this mesh does not keep. */
  unmet: UnmetBound[];
}

interface Facts {
  method: string;
  mesh: Mesh;
  traces: readonly Trace[];
  outline: Outline;
  sizing: LocalSizing;
  cleaned: Network & { losses: Loss[] };
  cleanedLengths: Float64Array;
  meshed: Network;
  edges: FractureEdge[];
}

export function makeReport(facts: Facts): Omit<FractureReport, 'seconds'> {
  const { method, mesh, traces, outline, sizing, cleaned, cleanedLengths, meshed } = facts;
  const idOf = (t: number) => traces[t].id ?? t + 1;
  const [before, after] = [cleaned, meshed].map(({ fractures }) => new IndexedGraph(fractures, traces.length));
  const named = (contacts: Contact[]) =>
    contacts.map(({ traces: [a, b], at }) => ({ traces: [idOf(a), idOf(b)] as [TraceId, TraceId], at }));
  const sides = (network: Network) =>
    connectedSides(network, outline.sides).map(([a, b]): [string, string] => [
      outline.names[a - 1],
      outline.names[b - 1],
    ]);
  const kept = new Set(meshed.fractures.sources.flat());
  const absorbed = [...cleanedLengths].flatMap((length, trace): Loss[] =>
    length > 0 && !kept.has(trace) ? [{ trace, reason: 'absorbed', length }] : [],
  );
  const { site, zones, sides: lastSide } = outline;
  const { unmet: misshapen, ...thin } = auditShapes(mesh, meshed.fractures, outline, sizing);
  const report = {
    method,
    ...measure(cellsOf(mesh)),
    ...thin,
    ...labelSite(mesh, site, zones, (tag) => site.lines[tag - lastSide - 1]),
    ...changedTraces(facts, idOf),
    nonOrthogonality: nonOrthogonality(mesh),
    traces: traces.length,
    fractureEdges: meshed.fractures.sources.length,
    gabrielShare: gabrielShare(facts),
    clusters: { before: countClusters(cleaned.fractures), after: countClusters(meshed.fractures) },
    connections: {
      made: named(after.contactsMissingIn(before, 2 * sizing.size)),
      broken: named(before.contactsMissingIn(after, 2 * sizing.size)),
    },
    connectedSides: { before: sides(cleaned), after: sides(meshed) },
    displacement: displacement(cleaned.fractures, meshed.fractures, sizing.size / 3),
    length: {
      input: traces.reduce((sum, trace) => sum + traceLength(trace), 0),
      before: totalLength(cleaned.fractures),
      after: totalLength(meshed.fractures),
      lost: absorbed.reduce((sum, { length }) => sum + length, 0),
    },
    dropped: [...cleaned.losses, ...absorbed].map((loss) => ({
      ...loss,
      trace: idOf(loss.trace),
      whole: !kept.has(loss.trace),
    })),
  };
  const unmet = method === 'preserve' ? misshapen : [];
  const { max, at } = report.displacement;
  const limit = method === 'preserve' ? sizing.size / 2 : sizing.size;
  if (max > limit) unmet.push({ bound: 'displacement', message: `a fracture moved by ${max}, more than ${limit}`, at });
  report.warnings.push(
    ...traceWarnings(report),
    ...wellWarnings(facts, report.wells),
    ...suggestTolerance(site, sizing.size, report.cells),
  );
  return { ...report, unmet };
}

function gabrielShare({ mesh, edges }: Facts): number {
  const others = edges.filter(({ vertices }) => !isGabriel(mesh, mesh.findEdge(...vertices)));
  return 1 - others.length / Math.max(1, edges.length);
}

const STRETCH = 1.5;

function changedTraces({ traces, cleaned, meshed, edges }: Facts, idOf: (trace: number) => TraceId) {
  const before = spansByTrace(cleaned.fractures, traces.length);
  const [after, represented] = [before.map(() => 0), before.map(() => 0)];
  for (const [e, edge] of edges.entries()) {
    after[edge.traces[0]] += edgeLength(meshed.fractures, e);
    represented[edge.traces[0]] += edgeLength(meshed.fractures, e) * edge.lengthFactor;
  }
  const clipped = [...new Set(cleaned.losses.map(({ trace }) => trace))];
  const [whole, joined] = [cleaned, meshed].map(({ fractures }) => piecesOf(fractures, clipped));
  return {
    overlaps: overlapsOf(cleaned.fractures).map((overlap) => ({ ...overlap, traces: overlap.traces.map(idOf) })),
    stretched: traces.flatMap((_, t) =>
      after[t] > STRETCH * Math.max(before[t], represented[t])
        ? { trace: idOf(t), before: before[t], after: after[t] }
        : [],
    ),
    parted: clipped.flatMap((t, i) => (whole[i] > 1 ? { trace: idOf(t), before: whole[i], after: joined[i] } : [])),
  };
}

function traceWarnings({ overlaps, stretched, parted }: ReturnType<typeof changedTraces>): string[] {
  const cutOff = Number((1.1 * stretched.reduce((most, { before }) => Math.max(most, before), 0)).toPrecision(2));
  const joined = parted.filter(({ before, after }) => after > 0 && after < before);
  return [
    overlaps.length > 0 &&
      `traces lie on each other, and their conductances are summed there: ${some(overlaps.map(({ traces }) => traces.join('+')))}`,
    stretched.length > 0 &&
      `traces too short for the cells are stretched by half or more: ${some(stretched.map(({ trace }) => trace))}; --min-length ${cutOff} drops such traces`,
    joined.length > 0 &&
      `the outline cuts these traces into pieces, and some are joined again or too short for an edge: ${some(joined.map(({ trace }) => trace))}`,
  ].filter((warning) => warning !== false);
}

/** Whether a well lies on a fracture decides much of its flow. */
function wellWarnings({ cleaned, meshed, outline }: Facts, wells: SiteReport['wells']): string[] {
  if (wells.length === 0) return [];
  const [before, after] = [cleaned, meshed].map(({ fractures }) => new SegmentIndex(fractures.xy, fractures.ends));
  const touches = (index: SegmentIndex, at: Point) => index.distance(...at) <= 4 * resolution(outline.box);
  const changed = wells.filter(({ at }) => touches(before, at) !== touches(after, at)).map(({ name }) => name);
  return changed.length > 0
    ? [`a fracture has moved onto or off these wells: ${some(changed)}; the method preserve keeps them as mapped`]
    : [];
}
