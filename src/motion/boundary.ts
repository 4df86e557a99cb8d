// The prescribed part of a warp: where the border and the named lines go, and whether a mesh can have that outline.

import { InputError, requireList } from '../errors.js';
import { hypot } from '../geometry/elementary.js';
import { boundingBox, distance, extent, type Point, pointAt, resolution, ringArea } from '../geometry/plane.js';
import { orient, segmentsCross } from '../geometry/predicates.js';
import { type HalfEdge, NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { borderLoops } from '../mesh/triangle/sides.js';
import { SegmentIndex } from '../spatial/segment-index.js';

/** The new place of the vertices of some edges. */
export interface BoundaryMove {
  /** The tag of lines, or of the faces of tetrahedra, or its name. Default: the whole border. */
  tag?: number | string;
  to: { at(x: number, y: number, z?: number): ArrayLike<number> }['at'];
}

/** The new position of each vertex, and the edges whose vertices are held there. */
export interface MovedBoundary {
  targets: Float64Array;
  edges: HalfEdge[];
}

const show = ([x, y]: Point) => `(${Number(x.toPrecision(10))}, ${Number(y.toPrecision(10))})`;

function edgesWhere(mesh: Mesh, chosen: (h: HalfEdge) => boolean): HalfEdge[] {
  const edges: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isFirstHalf(h) && chosen(h)) edges.push(h);
  return edges;
}

function edgesOfTag(mesh: Mesh, tag: number | string): HalfEdge[] {
  const lines = edgesWhere(mesh, (h) => mesh.isLine(h));
  const edges = lines.filter((h) => mesh.edgeTags[h] === tag || mesh.tagNames.get(mesh.edgeTags[h]) === tag);
  if (edges.length > 0) return edges;
  const tags = [...new Set(lines.map((h) => mesh.edgeTags[h]))].sort((a, b) => a - b);
  const known = tags.slice(0, 20).map((one) => (mesh.tagNames.has(one) ? `${one} (${mesh.tagNames.get(one)})` : one));
  throw new InputError(
    `no line has the tag ${tag}; ${tags.length > 0 ? `there are ${known.join(', ')}` : 'the mesh has no tags'}`,
  );
}

export function checkBoundary(boundary: ArrayLike<number> | readonly BoundaryMove[]): void {
  const expected = 'a list of moves, each { tag, to }, or a flat list of new positions';
  requireList('boundary', boundary, expected);
  if (Array.isArray(boundary) && boundary.some((move) => typeof move !== 'number' && typeof move?.to !== 'function'))
    throw new InputError(`boundary must be ${expected}`);
}

/** Reads the prescribed positions from a list of all vertices, or from moves by tag. */
export function movedBoundaryOf(mesh: Mesh, boundary: ArrayLike<number> | readonly BoundaryMove[]): MovedBoundary {
  const targets = mesh.coords.slice(0, 2 * mesh.vertexSlots);
  const border = edgesWhere(mesh, (h) => mesh.twins[h] === NONE);
  const edges = new Set(border);
  const placed = new Uint8Array(mesh.vertexSlots);
  const tolerance = 100 * resolution(boundingBox(targets));
  const place = (moved: HalfEdge[], to: (v: number) => ArrayLike<number>) => {
    for (const h of moved) {
      edges.add(h);
      for (const v of [mesh.origins[h], mesh.target(h)]) {
        const [x, y] = Array.from(to(v));
        const name = () => `the vertex at ${show(pointAt(mesh.coords, v))}`;
        if (!Number.isFinite(x + y)) throw new InputError(`${name()} is sent to (${x}, ${y})`);
        if (placed[v] && hypot(x - targets[2 * v], y - targets[2 * v + 1]) > tolerance) {
          throw new InputError(`${name()} is sent both to ${show(pointAt(targets, v))} and to ${show([x, y])}`);
        }
        targets.set([x, y], 2 * v);
        placed[v] = 1;
      }
    }
  };

  if (typeof boundary[0] === 'number') {
    const positions = boundary as ArrayLike<number>;
    if (positions.length !== targets.length) {
      throw new InputError(`there are ${positions.length / 2} new positions for ${mesh.vertexSlots} vertices`);
    }
    const isMoved = (v: number) =>
      positions[2 * v] !== mesh.coords[2 * v] || positions[2 * v + 1] !== mesh.coords[2 * v + 1];
    const lines = edgesWhere(mesh, (h) => mesh.isLine(h));
    const movedTags = new Set(
      lines.filter((h) => !mesh.onBorder[mesh.origins[h]] && isMoved(mesh.origins[h])).map((h) => mesh.edgeTags[h]),
    );
    place([...border, ...lines.filter((h) => movedTags.has(mesh.edgeTags[h]))], (v) => pointAt(positions, v));
  } else {
    for (const { tag, to } of boundary as readonly BoundaryMove[]) {
      place(tag === undefined ? border : edgesOfTag(mesh, tag), (v) => to(...pointAt(mesh.coords, v)));
    }
  }
  return { targets, edges: [...edges] };
}

/** How often a ring runs counter-clockwise round a point. */
function winding(ring: Point[], [x, y]: Point): number {
  let turns = 0;
  for (let i = 0, a = ring[ring.length - 1]; i < ring.length; a = ring[i++]) {
    const b = ring[i];
    if (a[1] <= y === b[1] <= y) continue;
    const side = Math.sign(orient(a[0], a[1], b[0], b[1], x, y));
    if (side === Math.sign(b[1] - a[1])) turns += side;
  }
  return turns;
}

/** Throws if the new outline crosses or touches itself, is turned over, or has a hole outside it. */
export function requireSimple(mesh: Mesh, { targets, edges }: MovedBoundary): void {
  const ends = edges.flatMap((h) => [mesh.origins[h], mesh.target(h)]);
  const [before, after] = [mesh.coords, targets].map((xy) => new SegmentIndex(xy, ends));
  const near = 1e-13 * extent(boundingBox(targets));
  for (let s = 0; s < edges.length; s++) {
    const [a, b] = [ends[2 * s], ends[2 * s + 1]];
    const fail = (what: string) => {
      throw new InputError(
        `the new boundary ${what} near ${show(pointAt(targets, a))}, which was at ${show(pointAt(mesh.coords, a))}`,
      );
    };
    if (distance(targets, a, b) <= near) fail('has an edge of no length');
    for (const other of after.near(s, near)) {
      const [c, d] = [ends[2 * other], ends[2 * other + 1]];
      if (segmentsCross(targets, a, b, c, d)) fail('crosses itself');
      // The lips of a crack touch from the start.
      const touches = (index: SegmentIndex) => index.distanceTo(other, ...pointAt(index.xy, a)) <= near;
      if (touches(after) && !touches(before)) fail('crosses or touches itself');
    }
  }
  const loops = borderLoops(mesh);
  const [oldRings, newRings] = [mesh.coords, targets].map((xy) => loops.map((loop) => loop.map((v) => pointAt(xy, v))));
  loops.forEach((_, i) => {
    const name = `the border through ${show(oldRings[i][0])}`;
    if (ringArea(oldRings[i]) * ringArea(newRings[i]) < 0) throw new InputError(`${name} is turned inside out`);
    const depth = (rings: Point[][]) => {
      const middle = [0, 1].map((k) => (rings[i][0][k] + rings[i][1][k]) / 2) as Point;
      return rings.reduce((sum, ring, j) => sum + (i === j ? 0 : winding(ring, middle)), 0);
    };
    if (depth(oldRings) !== depth(newRings)) throw new InputError(`${name} is moved across another border`);
  });
}
