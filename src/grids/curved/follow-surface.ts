// Puts the nodes of a surface mesh, or of the walls of a volume, on the true surface: first its curves, then its patches.

import { cos } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { dotRows, normalAt } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { type Carrier, FIXED, FREE, type Nodes, SLIDING } from './nodes.js';
import { spread } from './spread.js';
import type { TrueSurface } from './true-surface.js';
import { cornerCount, type Edge, type Face, isSeam } from './walls.js';

/** The cosines between faces that are one plane, and between those that may have a crease between them. */
const [FLAT, SHARP] = [1 - 1e-12, cos(20 * DEGREE)];
/** So many faces show whether the tags are the surface's. */
const SAMPLES = 200;

/** The longest edge of the walls at each vertex. */
export function sizesOf(nodes: Nodes, edges: Edge[]): Float64Array {
  const sizes = new Float64Array(nodes.holds.length);
  for (const {
    nodes: [a, b],
  } of edges)
    for (const v of [a, b]) sizes[v] = Math.max(sizes[v], nodes.lengthOf(a, b));
  return sizes;
}

/** A face that lies on no patch stays flat. Gives the count of those. */
export function followSurface(
  nodes: Nodes,
  faces: Face[],
  edges: Edge[],
  sizes: Float64Array,
  surface?: TrueSurface,
): number {
  const { origins, holds, carriers } = nodes;
  const cornersOf = (face: Face) => face.nodes.slice(0, cornerCount(face));
  const normals = faces.map(({ nodes: [a, b, c] }) => {
    const normal = new Float64Array(3);
    normalAt(origins, a, b, c, normal);
    return normal;
  });
  const siteOf = (f: number, region?: number) => surface?.siteOf(cornersOf(faces[f]), normals[f], region);
  // Tags that a mesh has from the surface tell narrow faces apart, where the places of the corners cannot.
  const votes = faces.flatMap(({ tag }, f) => {
    const site = f % Math.ceil(faces.length / SAMPLES) === 0 && siteOf(f);
    return site ? surface?.regionOf(site.patch) === tag : [];
  });
  const areTagsTrue = 2 * votes.filter(Boolean).length > votes.length;
  const sites = faces.map(({ tag }, f) => siteOf(f, areTagsTrue ? tag : undefined));
  const patches = sites.map((site) => site?.patch ?? NONE);
  const carrierOf = (f: number, vertices: number[]) =>
    surface && sites[f] ? surface.carrierAt(sites[f], vertices) : planeThrough(origins, faces[f].nodes[0], normals[f]);
  /** For a seam that is no curve of the surface: its patches, and then any planes that it must stay in. */
  const carriersAt = (around: number[], vertices: number[]) => {
    const onPatches = [...new Map(around.filter((f) => sites[f]).map((f) => [patches[f], f])).values()];
    if (onPatches.length === 0) return [];
    return [...onPatches, ...around.filter((f) => !sites[f])].map((f) => carrierOf(f, vertices));
  };

  const seams = edges.flatMap((edge) => {
    const [f, g] = edge.faces;
    const isBetween = isSeam(edge, faces) || patches[f] !== patches[g];
    const cosine = isBetween ? 0 : Math.abs(dotRows(normals[f], 0, normals[g], 0));
    const isOnSurface = edge.faces.some((face) => patches[face] !== NONE);
    if (cosine > (isOnSurface ? SHARP : FLAT)) return [];
    // The surface goes on smoothly where a face has not been found on it.
    const isTorn = !isSeam(edge, faces) && isOnSurface && edge.faces.some((face) => patches[face] === NONE);
    if (isTorn && Math.abs(dotRows(normals[f], 0, normals[g], 0)) > SHARP) nodes.strays.add(edge.nodes[2]);
    const curve =
      surface && isOnSurface
        ? surface.curveOf(
            edge.nodes,
            edge.faces.map((face) => patches[face]).filter((patch) => patch !== NONE),
          )
        : NONE;
    return isBetween || !isOnSurface || curve !== NONE ? { ...edge, curve } : [];
  });
  const seamsAt = new Map<number, typeof seams>();
  for (const seam of seams) for (const v of seam.nodes.slice(0, 2)) addTo(seamsAt, v, seam);
  const onCurves: [node: number, curve: number, rail: number[]][] = [];
  for (const [v, met] of seamsAt) {
    const [{ curve }] = met;
    const passes = holds[v] !== FIXED && met.length === 2 && met[1].curve === curve && met[1].tag === met[0].tag;
    if (
      passes &&
      curve !== NONE &&
      new Set(met.map((seam) => String(seam.faces.map((f) => faces[f].kind).sort()))).size === 1
    )
      onCurves.push([v, curve, met.map((seam) => seam.nodes[2])]);
    if (holds[v] !== FIXED && surface && met.length === 2 && met[1].curve === curve)
      nodes.put(
        v,
        curve === NONE
          ? carriersAt(
              met.flatMap((seam) => seam.faces),
              [v],
            )
          : [surface.carrierAlong(curve)],
        sizes[v],
      );
    holds[v] = FIXED;
  }
  for (const { nodes: edge, faces: around, curve } of seams) {
    const [a, b, middle] = edge;
    nodes.centre(edge);
    nodes.put(
      middle,
      surface && curve !== NONE ? [surface.carrierAlong(curve)] : carriersAt(around, [a, b]),
      nodes.lengthOf(a, b),
    );
    holds[middle] = FIXED;
    if (curve !== NONE) onCurves.push([middle, curve, [a, b]]);
  }

  const reaches = new Map<number, number>();
  for (const [f, face] of faces.entries()) {
    const corners = cornersOf(face);
    const n = corners.length;
    for (const [i, node] of face.nodes.entries()) {
      if (holds[node] !== FREE) continue;
      const amid = i < n ? [node] : i < 2 * n ? [corners[i - n], corners[(i + 1) % n]] : corners;
      holds[node] = SLIDING;
      carriers.set(node, carrierOf(f, amid));
      reaches.set(node, sizes[amid[0]]);
    }
  }
  spread(nodes, seams, SLIDING);
  for (const [node, carrier] of carriers) nodes.put(node, [carrier], reaches.get(node) as number);
  for (const [node, curve, rail] of onCurves) {
    holds[node] = SLIDING;
    carriers.set(node, (surface as TrueSurface).carrierAlong(curve));
    nodes.rails.set(node, rail);
  }
  return patches.filter((patch) => patch === NONE).length;
}

function planeThrough(points: Float64Array, v: number, across: Float64Array): Carrier {
  return (point, normal) => {
    let height = 0;
    for (let k = 0; k < 3; k++) height += (point[k] - points[3 * v + k]) * across[k];
    for (let k = 0; k < 3; k++) point[k] -= height * across[k];
    normal.set(across);
    return true;
  };
}
