import { log10, pow } from '../../geometry/elementary.js';
import { distance } from '../../geometry/plane.js';
import type { Trace } from '../../geometry/shapes.js';
import { FRACTURE_GROUP, lineEdges } from '../../mesh/data.js';
import { removeTriangles } from '../../mesh/triangle/connect.js';
import { LINE, NONE } from '../../mesh/triangle/handles.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import { compartments, isInside, OUTSIDE } from '../../planar/constrain.js';
import { fractureFields } from '../network/fields.js';
import { addShare, type Draft, type Network, type Share } from '../network/network.js';
import type { Outline } from '../network/outline.js';
import { type Overlap, sumOverlap } from '../network/overlap.js';

/** A fracture edge of the finished mesh. */
export interface FractureEdge {
  /** Its vertices, counted from 0. */
  vertices: [number, number];
  /** The traces that it stands for, as indices into the input, the one with most length or conductance in it first. */
  traces: number[];
  /** The length of trace that it stands for, over its own length. */
  lengthFactor: number;
  /** How many stretches of fracture run side by side in it. */
  strands: number;
  /** Where unlike or overlapping traces share it: their summed aperture and conductance, over those of the first. */
  overlap?: Overlap;
}

/** Each trace's length in a graph. Traces that overlap share the length. */
export function lengthsByTrace(graph: Graph, count: number): Float64Array {
  const lengths = new Float64Array(count);
  graph.sources.forEach((traces, edge) => {
    for (const trace of traces) lengths[trace] += edgeLength(graph, edge) / traces.length;
  });
  return lengths;
}

/** Gives each cell of a draft its zone, counted from 1. Contacts must still have their negative tags. */
export function markZones({ mesh }: Draft, { zones, zoneOfPolygon, polygonAt, site }: Outline): void {
  const parts = compartments(mesh, (h) => mesh.edgeTags[h] < 0);
  const zoneOfGroup = parts.groups.map(({ x, y }) => (zones.length > 1 ? zoneOfPolygon[polygonAt(x, y)] : 0) + 1);
  for (let t = 0; t < mesh.triangleSlots; t++) if (isInside(mesh, t)) mesh.regions[t] = zoneOfGroup[parts.groupOf[t]];
  for (const [zone, polygon] of zones.entries())
    mesh.regionNames.set(zone + 1, site.names[polygon] ?? (zones.length > 1 ? `zone_${zone + 1}` : 'matrix'));
}

/** Cuts the domain out of a draft, and gives its lines their public tags and attributes. */
export function finishDraft(draft: Draft, outline: Outline, traces: readonly Trace[], cleanedLengths: Float64Array) {
  const { mesh, links, bundles } = draft;
  removeTriangles(mesh, (t) => mesh.regions[t] === OUTSIDE);
  mesh.compact();
  const lines = lineEdges(mesh);
  const halves = lines.filter((h) => mesh.edgeTags[h] >= 0);
  const lengthOf = (h: number) => distance(mesh.coords, mesh.origins[h], mesh.target(h));

  // A link that was contracted away hands its length to the rest of its trace.
  const meshedLengths = new Float64Array(links.length);
  for (const h of halves) for (const link of bundles[mesh.edgeTags[h]]) meshedLengths[link] += lengthOf(h);
  const survivingLengths = new Float64Array(traces.length);
  links.forEach((shares, link) => {
    if (meshedLengths[link] > 0) for (const { trace, length } of shares) survivingLengths[trace] += length;
  });
  const edges = halves.map((h): FractureEdge => {
    const bundle = bundles[mesh.edgeTags[h]];
    // Per unit of this edge's length.
    const shares: Share[] = [];
    for (const link of bundle) {
      for (const { trace, length, span } of links[link]) {
        const scaled = (part: number) =>
          ((part / meshedLengths[link]) * cleanedLengths[trace]) / survivingLengths[trace];
        addShare(shares, trace, scaled(length), scaled(span));
      }
    }
    if (shares.length > 1) shares.sort((p, q) => q.length - p.length);
    const isShared =
      shares.length > 1 && (bundle.length > 1 || shares.some(({ length, span }) => span > 1.001 * length));
    const overlap = isShared ? sumOverlap(shares, traces) : undefined;
    const isPlain = !overlap || Math.abs(overlap.aperture - 1) + Math.abs(overlap.conductance - 1) < 1e-9;
    return {
      vertices: [mesh.origins[h], mesh.target(h)],
      traces: shares.map(({ trace }) => trace),
      lengthFactor: shares.reduce((sum, { length }) => sum + length, 0),
      strands: bundle.length,
      ...(!isPlain && { overlap }),
    };
  });

  const xy = Array.from(mesh.coords.subarray(0, 2 * mesh.vertexSlots));
  const border: Graph = { xy, ends: [], sources: [] };
  for (const h of lines.filter((line) => mesh.edgeTags[line] < 0)) {
    const tag = -mesh.edgeTags[h];
    mesh.markEdge(h, LINE, tag);
    mesh.tagNames.set(tag, outline.names[tag - 1]);
    border.ends.push(mesh.origins[h], mesh.target(h));
    border.sources.push([tag]);
  }
  const tagBase = Math.max(1000, pow(10, Math.ceil(log10(outline.names.length))));
  halves.forEach((h, i) => {
    mesh.markEdge(h, LINE, tagBase + edges[i].traces[0] + 1);
    mesh.tagNames.set(mesh.edgeTags[h], FRACTURE_GROUP);
  });
  for (const [name, read] of edgeFields(traces, edges)) {
    const { values } = mesh.addAttribute('edge', name);
    halves.forEach((h, i) => {
      values[h] = read(edges[i]);
      if (mesh.twins[h] !== NONE) values[mesh.twins[h]] = values[h];
    });
  }
  const fractures = { xy, ends: edges.flatMap(({ vertices }) => vertices), sources: edges.map((edge) => edge.traces) };
  return { edges, network: { fractures, border } satisfies Network };
}

export function edgeFields<Edge extends Omit<FractureEdge, 'vertices'>>(traces: readonly Trace[], edges: Edge[]) {
  return fractureFields(traces, edges)
    .set('length_factor', (edge) => edge.lengthFactor)
    .set('strands', (edge) => edge.strands);
}
