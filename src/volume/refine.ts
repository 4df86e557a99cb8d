// Delaunay refinement of the inside: a cell whose sphere is too large for the size gets a vertex at its centre.
import { squaredDistanceAt } from '../geometry/space.js';
import { circumcentre } from '../geometry/tetrahedron.js';
import { footOnTriangle } from '../geometry/triangle.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../job.js';
import { TetCavity, walkTo } from '../mesh/tet/cavity.js';
import { faceCorner, OUTSIDE, type Tet } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import type { SizeSpace, Sizes } from './sizes.js';

/** In edges: the largest circumradius, which is 0.61 in the lattice, and how near a new vertex may be to another. */
const [LARGEST_RADIUS, NEAREST_VERTEX] = [0.77, 0.65];
/** How near a new vertex may be to a tagged face, over that face's longest side. */
const NEAREST_WALL = 0.3;

export function refineInside(mesh: TetMesh, space: SizeSpace, sizes: Sizes, job: JobOptions): void {
  const cavity = new TetCavity(mesh);
  const centre = new Float64Array(7);
  const foot = new Float64Array(3);

  /** Gives `v` the size that its neighbours allow, and says whether it has room. */
  const hasRoom = (v: Vertex) => {
    const { coords, corners, patches } = mesh;
    const { values } = space.sizes;
    let size = sizes.inside(coords, v);
    let nearest = Infinity;
    for (let i = 0; i < cavity.faceCount; i++) {
      const h = cavity.faces[i];
      for (let j = 1; j < 4; j++) {
        const distance = Math.sqrt(squaredDistanceAt(coords, v, corners[h ^ j]));
        size = Math.min(size, values[corners[h ^ j]] + sizes.slope * distance);
        nearest = Math.min(nearest, distance);
      }
      if (patches[h] === 0) continue;
      const [a, b, c] = [faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2)];
      footOnTriangle(coords, a, b, c, coords, v, foot);
      const side = Math.max(
        squaredDistanceAt(coords, a, b),
        squaredDistanceAt(coords, b, c),
        squaredDistanceAt(coords, c, a),
      );
      if (foot[0] < NEAREST_WALL * NEAREST_WALL * side) return false;
    }
    values[v] = size;
    return nearest > NEAREST_VERTEX * size;
  };

  const refine = (t: Tet) => {
    const { coords, corners } = mesh;
    const { values } = space.sizes;
    const a = corners[4 * t];
    circumcentre(coords, a, corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3], centre);
    const radius = Math.sqrt(centre[0] ** 2 + centre[1] ** 2 + centre[2] ** 2);
    const least = Math.min(
      values[a],
      values[corners[4 * t + 1]],
      values[corners[4 * t + 2]],
      values[corners[4 * t + 3]],
    );
    if (!(radius > LARGEST_RADIUS * least && radius < Infinity) && sizes.isUniform) return false;
    const v = mesh.addVertex(coords[3 * a] + centre[0], coords[3 * a + 1] + centre[1], coords[3 * a + 2] + centre[2]);
    const home = radius < Infinity ? walkTo(mesh, t, v) : NONE;
    if (
      home !== NONE &&
      radius > LARGEST_RADIUS * Math.min(sizes.inside(mesh.coords, v), least + sizes.slope * radius)
    ) {
      cavity.grow(home, v);
      if (cavity.makeStarShaped(v) && hasRoom(v)) {
        cavity.fill(v);
        return true;
      }
    }
    mesh.releaseVertex(v);
    return false;
  };

  let waiting: Tet[] | undefined;
  do {
    checkpoint(job, 'refining', mesh.cellCount);
    const next: Tet[] = [];
    const round = mesh.cellSlots;
    const isSeen = new Uint8Array(round);
    for (let i = 0; i < (waiting?.length ?? round); i++) {
      const t = waiting ? waiting[i] : i;
      if (isSeen[t] || !mesh.hasCell(t) || mesh.regions[t] === OUTSIDE) continue;
      isSeen[t] = 1;
      if (!refine(t)) continue;
      for (let j = 0; j < cavity.faceCount; j++) {
        next.push(cavity.faces[j] >> 2);
        isSeen[cavity.faces[j] >> 2] = 1;
      }
    }
    refuseAboveLimit(0.8 * mesh.cellCount, job);
    waiting = next;
  } while (waiting.length > 0);
}
