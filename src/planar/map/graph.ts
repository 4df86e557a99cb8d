import { boundingBox, resolution } from '../../geometry/plane.js';
import { addPolyline, type Graph } from '../arrangement.js';
import { snapGraph } from '../snap.js';
import type { Site } from './site.js';

/** The lines and wells of a map. The sources count the rings and then the lines. Kept lines are snapped onto the rest. */
export function siteGraph({ polygons, lines, wells, snap }: Site): Graph {
  const graph: Graph = { xy: [], ends: [], sources: [] };
  const rings = polygons.flat();
  for (const [i, ring] of rings.entries()) addPolyline(graph, ring, i, true);
  const box = boundingBox(graph.xy);
  for (const [i, line] of lines.entries()) if (!line.isKept) addPolyline(graph, line.points, rings.length + i);
  // A stray point would cost precision.
  for (const { at } of wells) if (at.every((x, k) => x >= box[k] && x <= box[k + 2])) graph.xy.push(...at);
  const [fixedVertices, fixedEdges] = [graph.xy.length / 2, graph.sources.length];
  for (const [i, line] of lines.entries()) if (line.isKept) addPolyline(graph, line.points, rings.length + i);
  if (graph.sources.length === fixedEdges) return graph;
  return snapGraph(graph, Math.max(snap, resolution(box)), fixedVertices, fixedEdges);
}
