import { orientAt } from '../../geometry/predicates.js';
import { diagonalOf, quadSides } from '../data.js';
import { type HalfEdge, HIDDEN, LINE, NONE, next, previous, triangleOf } from './handles.js';
import type { Mesh } from './mesh.js';

/** Checks every invariant of the core. Returns one sentence per fault: none for a valid mesh. */
export function validate(mesh: Mesh): string[] {
  const faults: string[] = [];
  const uses = new Int32Array(mesh.vertexSlots);
  let triangles = 0;
  for (let t = 0; t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    triangles++;
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      uses[mesh.origins[h]]++;
      const fault = halfEdgeFault(mesh, h);
      if (fault) faults.push(`half-edge ${h} ${fault}`);
    }
  }
  if (triangles !== mesh.triangleCount) faults.push('the free list does not match the removed triangles');
  // Turning about a vertex is only safe once the twins are sound.
  if (faults.length > 0) return faults;
  const lastSeenFrom = new Int32Array(mesh.vertexSlots).fill(NONE);
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const fault = vertexFault(mesh, v, uses[v], lastSeenFrom);
    if (fault) faults.push(`vertex ${v} ${fault}`);
  }
  for (let t = 0; mesh.dimension === 2 && t < mesh.triangleSlots; t++) {
    if (!mesh.hasTriangle(t)) continue;
    const diagonal = diagonalOf(mesh, t);
    const sides = diagonal === NONE ? [3 * t, 3 * t + 1, 3 * t + 2] : quadSides(mesh, diagonal);
    const corners = sides.map((h) => mesh.origins[h]);
    if (!turnsLeft(mesh.coords, corners)) faults.push(`triangle ${t} is in an inverted, flat or concave cell`);
  }
  return faults;
}

/** Whether a planar cell turns strictly left at each corner. */
export function turnsLeft(xy: Float64Array, corners: ArrayLike<number>): boolean {
  const n = corners.length;
  for (let i = 0; i < (n === 3 ? 1 : n); i++) {
    if (!(orientAt(xy, corners[i], corners[(i + 1) % n], corners[(i + 2) % n]) > 0)) return false;
  }
  return true;
}

function halfEdgeFault(mesh: Mesh, h: HalfEdge): string | undefined {
  const { origins, twins, edgeFlags } = mesh;
  const twin = twins[h];
  if (origins[h] < 0 || origins[h] >= mesh.vertexSlots) return 'leaves no vertex';
  if (origins[h] === mesh.target(h)) return 'is a loop';
  if (edgeFlags[h] & HIDDEN) {
    if (twin === NONE || edgeFlags[h] & LINE) return 'is hidden, but is a border or a line';
    if ((edgeFlags[next(h)] | edgeFlags[previous(h)]) & HIDDEN) return 'is one of two hidden edges of a triangle';
    if (mesh.regions[triangleOf(h)] !== mesh.regions[triangleOf(twin)]) return 'is hidden between two regions';
  }
  if (twin === NONE) return undefined;
  if (twin >= 3 * mesh.triangleSlots || twins[twin] !== h) return "is not its twin's twin";
  if (origins[twin] !== mesh.target(h) || mesh.target(twin) !== origins[h]) return 'has other ends than its twin';
  if (edgeFlags[h] !== edgeFlags[twin] || mesh.edgeTags[h] !== mesh.edgeTags[twin]) return 'is tagged unlike its twin';
  for (const { name, components: n, values } of mesh.edgeAttributes) {
    for (let k = 0; k < n; k++) {
      if (!Object.is(values[h * n + k], values[twin * n + k])) return `differs from its twin in "${name}"`;
    }
  }
  return undefined;
}

function vertexFault(mesh: Mesh, v: number, uses: number, lastSeenFrom: Int32Array): string | undefined {
  const start = mesh.outgoing[v];
  if (start === NONE) return uses > 0 ? 'is in a triangle but has no outgoing half-edge' : undefined;
  if (start >= 3 * mesh.triangleSlots || mesh.origins[start] !== v)
    return 'has an outgoing half-edge that is not its own';
  for (let k = 0; k < mesh.dimension; k++) {
    if (!Number.isFinite(mesh.coords[v * mesh.dimension + k])) return 'has a coordinate that is not finite';
  }
  let behind = mesh.twins[start];
  while (behind !== NONE && next(behind) !== start) behind = mesh.twins[next(behind)];
  if ((behind === NONE) !== (mesh.onBorder[v] === 1)) return 'has a wrong border mark';
  let fan = 0;
  for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first), fan++) {
    if (lastSeenFrom[mesh.target(h)] === v) return 'has a double edge';
    lastSeenFrom[mesh.target(h)] = v;
  }
  return fan === uses ? undefined : 'joins separate fans';
}
