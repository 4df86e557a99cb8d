import { cos } from '../../geometry/elementary.js';
import { DEGREE, distance, dotAt, type Point, pointAt } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import type { UnmetBound } from '../../job.js';
import { cellsOf } from '../../mesh/data.js';
import { measure, type Quality } from '../../mesh/quality.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { nonOrthogonality } from '../../mesh/triangle/orthogonality.js';
import { type Contact, connectedSides, countClusters, displacement, IndexedGraph } from '../network/account.js';
import { type DropReason, type Loss, traceLength } from '../network/clean.js';
import type { Network, Sizing } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import { totalLength } from './grading.js';

type TraceId = string | number;

/** "Before" is the cleaned network: clipped, snapped and split at crossings. "After" is the mesh. */
export interface FractureReport extends Quality {
  method: string;
  seconds: number;
  traces: number;
  fractureEdges: number;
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
  /** The promises of the method that this mesh does not keep. */
  unmet: UnmetBound[];
}

interface Facts {
  method: string;
  mesh: Mesh;
  traces: readonly Trace[];
  outline: Outline;
  sizing: Sizing;
  cleaned: Network & { losses: Loss[] };
  cleanedLengths: Float64Array;
  meshed: Network;
}

export function makeReport(facts: Facts): Omit<FractureReport, 'seconds'> {
  const { method, mesh, traces, outline, sizing, cleaned, cleanedLengths, meshed } = facts;
  const idOf = (t: number) => traces[t].id ?? t + 1;
  const [before, after] = [cleaned, meshed].map(({ fractures }) => new IndexedGraph(fractures, traces.length));
  const named = (contacts: Contact[]) =>
    contacts.map(({ traces: [a, b], at }) => ({ traces: [idOf(a), idOf(b)] as [TraceId, TraceId], at }));
  const sides = (network: Network) =>
    connectedSides(network).map(([a, b]): [string, string] => [outline.names[a - 1], outline.names[b - 1]]);
  const kept = new Set(meshed.fractures.sources.flat());
  const absorbed = [...cleanedLengths].flatMap((length, trace): Loss[] =>
    length > 0 && !kept.has(trace) ? [{ trace, reason: 'absorbed', length }] : [],
  );
  const report = {
    method,
    ...measure(cellsOf(mesh)),
    nonOrthogonality: nonOrthogonality(mesh),
    traces: traces.length,
    fractureEdges: meshed.fractures.sources.length,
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
  const unmet = method === 'preserve' ? missedShapes(facts) : [];
  const { max, at } = report.displacement;
  const limit = method === 'preserve' ? sizing.size / 2 : sizing.size;
  if (max > limit) unmet.push({ bound: 'displacement', message: `a fracture moved by ${max}, more than ${limit}`, at });
  return { ...report, unmet };
}

/** The least angle that `preserve` promises. It aims at more. */
const PROMISED_ANGLE = 15;

/** Short edges and small angles. The outline is kept exactly, so those that it forces do not count. */
function missedShapes({ mesh, outline, sizing }: Facts): UnmetBound[] {
  const { coords } = mesh;
  const corners = new Set(outline.parts.flatMap(({ points }) => points.map(String)));
  const isCorner = (v: number) => corners.has(String(pointAt(coords, v)));
  const short: number[] = [];
  const sharp: number[] = [];
  const cosine = cos(PROMISED_ANGLE * DEGREE);
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const c = mesh.apex(h);
    const isShort = mesh.isFirstHalf(h) && distance(coords, a, b) < sizing.minSize;
    const isSharp = dotAt(coords, c, a, b) > cosine * distance(coords, c, a) * distance(coords, c, b);
    if (!(isShort || isSharp) || (isCorner(a) && isCorner(b))) continue;
    if (isShort) short.push(a);
    if (isSharp && !isCorner(c)) sharp.push(c);
  }
  const unmet = (bound: string, places: number[], what: string) =>
    places.slice(0, 1).map((v) => ({
      bound,
      message: `${places.length} ${what}: the lines there have no room to part; a smaller size gives them more`,
      at: pointAt(coords, v),
    }));
  return [
    ...unmet('minSize', short, `edges are shorter than ${sizing.minSize}`),
    ...unmet('minAngle', sharp, `angles are below ${PROMISED_ANGLE}°`),
  ];
}
