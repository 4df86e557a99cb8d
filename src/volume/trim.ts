// Makes the tagged faces and lines of a scaffold agree with its regions.

import { normalAt, type Point3, point3At, squaredDistanceAt } from '../geometry/space.js';
import { faceCorner, type HalfFace, OUTSIDE } from '../mesh/tet/handles.js';
import { CORNER, type TetMesh } from '../mesh/tet/mesh.js';
import { NONE } from '../mesh/triangle/handles.js';
import { JUNCTION } from '../remesh/tet/space.js';
import type { Rooms } from './compartments.js';
import { volumeOfCell } from './compartments.js';
import { type IsBuried, UNNAMED } from './inside.js';
import type { Reference } from './reference.js';
import { FIRST_WIRE } from './skin/of-solid.js';

/** Parts of the given surface that are no face of the result. */
export class Offcuts {
  /** Nine coordinates per triangle. */
  readonly triangles: number[] = [];
  /** The area that ran inside the solid, and that which stood outside and enclosed nothing. */
  readonly merged = { area: 0, at: undefined as Point3 | undefined };
  readonly dropped = { area: 0, at: undefined as Point3 | undefined };
  private readonly normal = new Float64Array(3);

  /** Takes the tag off a face. */
  take(mesh: TetMesh, h: HalfFace): void {
    const [a, b, c] = [0, 1, 2].map((k) => faceCorner(mesh.corners, h, k));
    const account = mesh.regions[h >> 2] === OUTSIDE ? this.dropped : this.merged;
    account.area += normalAt(mesh.coords, a, b, c, this.normal) / 2;
    account.at ??= point3At(mesh.coords, a);
    for (const v of [a, b, c]) this.triangles.push(...point3At(mesh.coords, v));
    mesh.markFace(h, 0);
  }
}

/**
 * Untags the faces outside the solid and those buried in it, and tags those between regions that have no tag: with the
 * patch that they lie in, or else with one past the reference's last. Returns whether anything was changed.
 */
export function trimFaces(
  mesh: TetMesh,
  reference: Reference,
  tolerance: number,
  isBuried: IsBuried,
  offcuts: Offcuts,
): boolean {
  const { corners, twins, patches, regions } = mesh;
  let isChanged = false;
  for (let h = 0; h < 4 * mesh.cellSlots; h++) {
    if (twins[h] < h || corners[h & ~3] === NONE) continue;
    const isAlike = regions[h >> 2] === regions[twins[h] >> 2];
    if (isAlike === (patches[h] === 0)) continue;
    if (!isAlike) mesh.markFace(h, patchUnder(mesh, h, reference, tolerance));
    else if (regions[h >> 2] === OUTSIDE || patches[h] > reference.patchCount || isBuried(h)) offcuts.take(mesh, h);
    else continue;
    isChanged = true;
  }
  return isChanged;
}

function patchUnder({ coords, corners }: TetMesh, h: HalfFace, reference: Reference, tolerance: number): number {
  const [a, b, c] = [0, 1, 2].map((k) => point3At(coords, faceCorner(corners, h, k)));
  const sample = (wb: number, wc: number) => Float64Array.from(a, (x, k) => x + wb * (b[k] - x) + wc * (c[k] - x));
  const { tree, mesh } = reference.finder;
  const limit = (0.8 * tolerance) ** 2;
  // The search is quick only with a tight bound, so that is widened step by step.
  let foot = NONE;
  for (
    let squared = Math.min(
      limit,
      1e-4 * squaredDistanceAt(coords, faceCorner(corners, h, 0), faceCorner(corners, h, 1)),
    );
    foot === NONE && squared < 16 * limit;
    squared *= 16
  )
    foot = tree.nearest(sample(1 / 3, 1 / 3), 0, Math.min(squared, limit));
  if (tolerance === Infinity) return mesh.regions[foot] + 1;
  let isNear = foot !== NONE;
  for (let i = 0; i <= 4 && isNear; i++)
    for (let j = 0; i + j <= 4 && isNear; j++) isNear = tree.nearest(sample(i / 4, j / 4), 0, limit) !== NONE;
  return (isNear ? mesh.regions[foot] : reference.patchCount) + 1;
}

/**
 * Makes a line of each edge at which patches meet or end, and takes away the lines and corners that have lost their
 * faces. Returns how many lines were made.
 */
export function trimLines(mesh: TetMesh): number {
  const { corners, twins, patches, lines, pins, vertexSlots } = mesh;
  /** The patch of an edge's one face; its negative after a second of the same; or else 0. */
  const edges = new Map<number, number>();
  const isHeld = new Uint8Array(vertexSlots);
  for (let h = 0; h < 4 * mesh.cellSlots; h++) {
    if (patches[h] === 0 || twins[h] > h || corners[h & ~3] === NONE) continue;
    for (let k = 0; k < 3; k++) {
      const a = faceCorner(corners, h, k);
      const b = faceCorner(corners, h, (k + 1) % 3);
      const key = Math.min(a, b) * vertexSlots + Math.max(a, b);
      const seen = edges.get(key);
      edges.set(key, seen === undefined ? patches[h] : seen === patches[h] ? -seen : 0);
      isHeld[a] = 1;
    }
  }
  for (const [a, b, tag] of lines.list()) {
    const state = edges.get(a * vertexSlots + b);
    if (tag >= FIRST_WIRE) isHeld[a] = isHeld[b] = 1;
    else if (state === undefined || (tag === JUNCTION && state < 0)) lines.remove(a, b);
  }
  let made = 0;
  for (const [key, state] of edges) {
    const [a, b] = [Math.floor(key / vertexSlots), key % vertexSlots];
    if (state < 0 || lines.tagOf(a, b) !== NONE) continue;
    lines.add(a, b, JUNCTION);
    made++;
  }
  for (let v = 0; v < vertexSlots; v++) if (pins[v] === CORNER && !isHeld[v]) pins[v] = 0;
  return made;
}

/** Gives each unnamed piece of the solid the next free region, the largest first. Returns whether there is any solid. */
export function numberRegions(mesh: TetMesh, { cells }: Rooms): boolean {
  const { regions } = mesh;
  let highest = cells.reduce((most, list) => Math.max(most, regions[list[0]]), 0);
  const pieces = cells.filter((list) => regions[list[0]] === UNNAMED);
  const volumeOf = (list: Int32Array) =>
    pieces.length > 1 ? list.reduce((sum, t) => sum + volumeOfCell(mesh, t), 0) : 0;
  const measured = pieces.map((list) => ({ list, volume: Number(volumeOf(list).toPrecision(6)) }));
  for (const { list } of measured.sort((p, q) => q.volume - p.volume)) {
    highest++;
    for (let i = 0; i < list.length; i++) regions[list[i]] = highest;
  }
  return cells.some((list) => regions[list[0]] !== OUTSIDE);
}
