// Boundary layers by what Marcum and Alauzet call the closed approach: the walls' vertices are pushed into
// a mesh that is kept valid and good, and the space that they leave is filled with prisms.
import { InputError } from '../../errors.js';
import type { Point3 } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { innerPatches, pinPinches } from '../../mesh/tet/faces.js';
import { REQUIRED } from '../../mesh/tet/mesh.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Improver } from '../../remesh/tet/improve.js';
import type { Pieces } from '../pieces.js';
import type { Reference } from '../reference.js';
import { Heights, sideFaces, stackCells } from './columns.js';
import { aimFront, type FrontFace, type FrontVertex, frontOf, isStackValid, placeAt } from './front.js';

export interface LayerPlan {
  count: number;
  first: number;
  growth: number;
  /** Cut the prisms into tetrahedra. */
  isSplit: boolean;
  isLayered: (patch: number) => boolean;
}

/** What became of the layers. Counts are of vertices on the walls. */
export interface LayerReport {
  wallVertices: number;
  /** Those whose layers are thinner than asked, and those that have none. */
  thinned: number;
  stopped: number;
  /** Where the layers are thinnest, if any are thinned or stopped. */
  thinnestAt?: Point3;
  /** The cells of the layers, with those that blend them into the inside. */
  cells: number;
}

/** A vertex advances by at most this share of its size at a time, and leaves no cell with a dihedral sine below the floor. */
const [STEP, FLOOR] = [0.3, 0.2];
const MOST_STEPS = 200;

/** Moves the front in. The mesh must have no cells outside. What is returned adds the layers to the pieces of the result. */
export function growLayers(improver: Improver, reference: Reference, given: LayerPlan, goal: number, job: JobOptions) {
  const { mesh } = improver.editor;
  const inner = innerPatches(mesh);
  const plan = { ...given, isLayered: (patch: number) => given.isLayered(patch) && !inner.has(patch) };
  const heights = new Heights(plan.count, plan.first, plan.growth);
  const { front, faces } = frontOf(mesh, plan.isLayered);
  if (faces.length === 0) throw new InputError('the walls for the layers are no part of the outer boundary');
  refuseAboveLimit(mesh.cellCount + faces.length * plan.count * (plan.isSplit ? 3 : 1), job);
  const pins = mesh.pins.slice();
  mesh.pins.fill(0);
  pinPinches(mesh);
  aimFront(mesh, front, reference, heights, plan.isLayered);
  for (const vertex of front) if (mesh.pins[vertex.v] === REQUIRED) vertex.wanted = 0;
  for (let v = 0; v < pins.length; v++) mesh.pins[v] = Math.max(mesh.pins[v], pins[v]);
  for (const { v } of front) mesh.pins[v] = REQUIRED;

  for (
    let step = 0, idle = 0;
    step < MOST_STEPS && idle < 2 && front.some(({ thickness, wanted }) => thickness < wanted);
    step++
  ) {
    checkpoint(job, 'growing layers', mesh.cellCount);
    let headway = 0;
    for (const vertex of front) headway = Math.max(headway, advance(improver, vertex, heights) / vertex.size);
    idle = headway < 0.02 ? idle + 1 : 0;
    improver.relax();
    improver.collapseBelow(0.6, 1.5 * FLOOR);
    improver.swapBelow(0.55);
    improver.mendBelow(1.5 * FLOOR);
  }
  for (let pass = 0; pass < 2; pass++) {
    improver.swapBelow(0.55);
    improver.relax();
  }
  for (let round = 0; round < 6 && improver.mendBelow(goal) > 0; round++);
  return (pieces: Pieces, renumbered: Int32Array) => {
    for (const vertex of front) vertex.v = renumbered[vertex.v];
    return addLayers(pieces, front, faces, heights, plan);
  };
}

/** Returns how far the vertex went. */
function advance({ editor, smoother }: Improver, vertex: FrontVertex, heights: Heights): number {
  const { v, thickness, wanted, size, faces } = vertex;
  if (thickness >= wanted) return 0;
  const point = new Float64Array(3);
  const floor = Math.min(FLOOR, 0.99 * editor.worstInBall(editor.ball.gather(v)));
  for (let step = STEP * size, tries = 0; tries < 3; tries++) {
    const height = Math.min(wanted, thickness + step);
    placeAt(vertex, height, point, 0);
    const isValid = faces.every((face) =>
      isStackValid(face, heights, (corner) => (corner === vertex ? height : corner.thickness)),
    );
    if (isValid && smoother.moveTo(v, point, floor, true)) {
      vertex.thickness = height;
      return height - thickness;
    }
    step = (height - thickness) / 3;
  }
  return 0;
}

function addLayers(
  pieces: Pieces,
  front: FrontVertex[],
  faces: FrontFace[],
  heights: Heights,
  plan: LayerPlan,
): LayerReport {
  const whole = plan.isSplit ? 0 : plan.count;
  const columns = new Map<Vertex, Vertex[]>();
  const place = new Float64Array(3);
  for (const vertex of front) {
    const below = heights.levels(vertex.thickness).slice(0, -1);
    const column = below.map((height) => {
      placeAt(vertex, height, place, 0);
      return pieces.addVertex(place);
    });
    columns.set(vertex.v, [...column, vertex.v]);
  }
  const columnOf = (v: Vertex) => columns.get(v) as Vertex[];
  const key = (a: Vertex, b: Vertex) => `${a} ${b}`;
  const onWalls = new Set<string>();
  const before = pieces.cellCount;
  for (const { corners, region } of faces) {
    const ranks = corners.map(({ v }) => v);
    stackCells(ranks.map(columnOf), ranks, whole, pieces.cellsIn(region));
    for (const [k, v] of ranks.entries()) onWalls.add(key(v, ranks[(k + 1) % 3])).add(key(ranks[(k + 1) % 3], v));
  }
  for (const face of [...pieces.faces]) {
    const { corners } = face;
    if (plan.isLayered(face.patch)) face.corners = corners.map((v) => columnOf(v)[0]);
    else
      corners.forEach((a, k) => {
        const b = corners[(k + 1) % 3];
        if (onWalls.has(key(a, b)))
          for (const side of sideFaces(columnOf(b), columnOf(a), b < a, whole))
            pieces.faces.push({ ...face, corners: side });
      });
  }
  const risen = new Set<Vertex>();
  pieces.lines = pieces.lines.flatMap(([a, b, tag]): Pieces['lines'] => {
    if (onWalls.has(key(a, b))) return [[columnOf(a)[0], columnOf(b)[0], tag]];
    // A line that leaves a wall begins with the column there.
    const ends = [a, b].filter((v) => columns.has(v) && !risen.has(v));
    for (const v of ends) risen.add(v);
    return [
      [a, b, tag],
      ...ends.flatMap((v) =>
        columnOf(v)
          .slice(1)
          .map((w, i): Pieces['lines'][number] => [columnOf(v)[i], w, tag]),
      ),
    ];
  });
  const thinned = front.filter(({ thickness }) => thickness < 0.999 * heights.total);
  const stopped = thinned.filter(({ thickness }) => thickness === 0).length;
  const thinnestAt =
    thinned.length > 0 ? thinned.reduce((p, q) => (p.thickness <= q.thickness ? p : q)).foot : undefined;
  return {
    wallVertices: front.length,
    thinned: thinned.length - stopped,
    stopped,
    thinnestAt,
    cells: pieces.cellCount - before,
  };
}
