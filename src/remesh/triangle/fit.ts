import { NONE, SEAM, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type Fit, UNIT_LENGTHS } from '../kernels.js';
import { THRESHOLDS } from '../thresholds.js';
import type { Space } from './space.js';

const { shortest: SHORTEST, longest: LONGEST, poorQuality: POOR } = THRESHOLDS;

function isUnit(space: Space, a: Vertex, b: Vertex): boolean {
  if (space.isSurelyIn?.(a, b, UNIT_LENGTHS)) return true;
  const length = space.length(a, b);
  return length >= SHORTEST && length <= LONGEST;
}

/** `onMiss` gets the vertices of each edge that is not of unit length, and of each poor triangle. */
export function fitOf(mesh: Mesh, space: Space, onMiss?: (v: Vertex) => void): Fit {
  let edges = 0;
  let unit = 0;
  let sum = 0;
  let qualityMin = 1;
  for (let first = 0; first < 3 * mesh.triangleSlots; first += 3) {
    if (mesh.origins[first] === NONE) continue;
    const quality = space.quality(mesh.origins[first], mesh.origins[first + 1], mesh.origins[first + 2]);
    sum += quality;
    qualityMin = Math.min(qualityMin, quality);
    for (let h = first; h < first + 3; h++) {
      if (quality < POOR) onMiss?.(mesh.origins[h]);
      if (!mesh.isFirstHalf(h)) continue;
      edges++;
      if (isUnit(space, mesh.origins[h], mesh.target(h))) unit++;
      else {
        onMiss?.(mesh.origins[h]);
        onMiss?.(mesh.target(h));
      }
    }
  }
  return { unitEdges: unit / edges, qualityMean: sum / mesh.triangleCount, qualityMin };
}

/** The same for a mesh all of whose misses lie among these vertices. A miss on a seam does not count: it is not the part's to mend. */
export function fitAround(
  mesh: Mesh,
  space: Space,
  suspects: Int32Array,
  onMiss: (v: Vertex) => void,
): Omit<Fit, 'qualityMean'> {
  let [misses, qualityMin] = [0, 1];
  for (const v of suspects) {
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const p = mesh.target(h);
      const q = mesh.apex(h);
      const quality = v < p && v < q ? space.quality(v, p, q) : 1;
      if (quality < qualityMin) qualityMin = quality;
      if (quality < POOR) for (const corner of [v, p, q]) onMiss(corner);
      if (!mesh.isFirstHalf(h) || mesh.edgeFlags[h] & SEAM) continue;
      if (isUnit(space, v, p)) continue;
      misses++;
      onMiss(v);
      onMiss(p);
    }
  }
  return { unitEdges: 1 - misses / (mesh.vertexCount + mesh.triangleCount - 1), qualityMin };
}
