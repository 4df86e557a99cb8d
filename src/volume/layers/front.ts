// The vertices of the walls that get layers: where each goes, and how far it has got.

import { orient3 } from '../../geometry/predicates3.js';
import {
  boundingBox3,
  copyRow,
  crossProduct,
  dotRows,
  normalAt,
  normalise,
  type Point3,
  point3At,
  squaredDistanceAt,
} from '../../geometry/space.js';
import { taggedFaces } from '../../mesh/tet/faces.js';
import { faceCorner } from '../../mesh/tet/handles.js';
import type { TetMesh } from '../../mesh/tet/mesh.js';
import { Ball } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import { BoxTree } from '../../spatial/box-tree.js';
import type { Reference } from '../reference.js';
import type { Heights } from './columns.js';

export interface FrontVertex {
  v: Vertex;
  foot: Point3;
  /** The step that takes it about one unit away from its walls. */
  direction: Float64Array;
  /** The mean length of its edges on the wall. */
  size: number;
  wanted: number;
  thickness: number;
  faces: FrontFace[];
}

export interface FrontFace {
  /** Counter-clockwise as seen from inside. */
  corners: FrontVertex[];
  patch: number;
  region: number;
  normal: Float64Array;
}

/** A column must rise from each of its faces by at least this cosine, that of 75°. */
const LEAST_RISE = 0.25;
/** Layers take at most this share of the way to the wall across. */
const SHARE_OF_GAP = 0.36;
/** The most that the thickness changes along a wall, per unit of length. */
const STEEPEST = 0.3;

/** Sets the direction and the wanted thickness of each vertex. One that has no way in gets none. */
export function aimFront(
  mesh: TetMesh,
  front: FrontVertex[],
  reference: Reference,
  heights: Heights,
  isLayered: (patch: number) => boolean,
): void {
  const ball = new Ball(mesh);
  const sides = front.map(({ v }) => {
    const { patches, count } = ball.gather(v).fan;
    return [...new Set(patches.subarray(0, count))].filter((patch) => !isLayered(patch));
  });
  const aim = (i: number, direction: Float64Array) => {
    const { faces } = front[i];
    if (!keepInSides(direction, sides[i], reference)) return false;
    const rises = faces.map(({ normal }) => dotRows(normal, 0, direction, 0));
    if (!(Math.min(...rises) > LEAST_RISE)) return false;
    front[i].direction = direction;
    return true;
  };
  const isAimed = front.map(({ faces }, i) => aim(i, mostVisible(faces)));
  // Smoothing fans the columns out round a crease.
  for (let pass = 0; pass < 2; pass++) {
    front.forEach((vertex, i) => {
      const mean = vertex.direction.map((x) => 6 * vertex.faces.length * x);
      for (const { corners } of vertex.faces)
        for (const { direction } of corners) for (let k = 0; k < 3; k++) mean[k] += direction[k];
      if (isAimed[i]) aim(i, mean);
    });
  }
  const tree = wallTree(mesh);
  front.forEach((vertex, i) => {
    if (!isAimed[i]) return;
    const rise =
      vertex.faces.reduce((sum, { normal }) => sum + dotRows(normal, 0, vertex.direction, 0), 0) / vertex.faces.length;
    const thickness = heights.wanted(vertex.size);
    vertex.wanted = Math.min(
      thickness,
      SHARE_OF_GAP * rise * tree.clearRun(vertex.foot, vertex.direction, thickness / (rise * SHARE_OF_GAP)),
    );
    vertex.direction = vertex.direction.map((x) => x / rise);
  });
  const faces = [...new Set(front.flatMap((vertex) => vertex.faces))];
  for (let round = 0, isChanged = true; isChanged && round < 30; round++) {
    isChanged = levelOff(front);
    for (const face of faces) {
      if (isStackValid(face, heights, (vertex) => vertex.wanted)) continue;
      for (const vertex of face.corners) vertex.wanted *= 0.8;
      isChanged = true;
    }
  }
}

/** The direction whose worst angle to the normals is least, by steps toward the normal that is farthest off. */
function mostVisible(faces: FrontFace[]): Float64Array {
  const centre = new Float64Array(3);
  for (const { normal } of faces) for (let k = 0; k < 3; k++) centre[k] += normal[k] / faces.length;
  for (let step = 2; step < 40; step++) {
    const { normal } = faces.reduce((p, q) =>
      dotRows(p.normal, 0, centre, 0) < dotRows(q.normal, 0, centre, 0) ? p : q,
    );
    for (let k = 0; k < 3; k++) centre[k] += (normal[k] - centre[k]) / step;
  }
  return centre;
}

/** Makes a direction a unit one within the flat patches beside a wall. A curved one cannot be followed by straight columns. */
function keepInSides(direction: Float64Array, sides: number[], { isFlat, planes }: Reference): boolean {
  if (sides.some((patch) => isFlat[patch] !== 1)) return false;
  const normals = sides.map((patch) => Float64Array.from(point3At(planes, 2 * patch)));
  const along = normals
    .map((normal) => Float64Array.from(crossProduct(normals[0], normal)))
    .find((line) => normalise(line) > 1e-6);
  if (along) {
    const sign = Math.sign(dotRows(along, 0, direction, 0));
    for (let k = 0; k < 3; k++) direction[k] = sign * along[k];
  } else if (normals.length > 0) {
    const height = dotRows(normals[0], 0, direction, 0);
    for (let k = 0; k < 3; k++) direction[k] -= height * normals[0][k];
  }
  return normalise(direction) > 0 && normals.every((normal) => Math.abs(dotRows(normal, 0, direction, 0)) < 1e-6);
}

/** Lowers each wanted thickness to what its neighbours allow. Returns whether any changed. */
function levelOff(front: FrontVertex[]): boolean {
  let isChanged = false;
  for (const vertex of front) {
    for (const { corners } of vertex.faces) {
      for (const { wanted, size } of corners) {
        const most = wanted + STEEPEST * Math.min(size, vertex.size);
        if (most >= 0.99 * vertex.wanted) continue;
        vertex.wanted = most;
        isChanged = true;
      }
    }
  }
  return isChanged;
}

export function placeAt({ foot, direction }: FrontVertex, height: number, table: Float64Array, row: number): void {
  for (let k = 0; k < 3; k++) table[3 * row + k] = foot[k] + height * direction[k];
}

/** Whether every way of cutting each layer over a face into tetrahedra gives valid ones, so that its prisms are valid too. */
export function isStackValid(
  { corners }: FrontFace,
  heights: Heights,
  thicknessOf: (vertex: FrontVertex) => number,
): boolean {
  const levels = corners.map((vertex) => heights.levels(thicknessOf(vertex)));
  const places = new Float64Array(18);
  for (let i = 0; i < 3; i++) placeAt(corners[i], 0, places, 3 + i);
  for (let level = 1; level < Math.max(levels[0].length, levels[1].length, levels[2].length); level++) {
    for (let i = 0; i < 3; i++) {
      copyRow(places, 3 + i, places, i);
      if (level < levels[i].length) placeAt(corners[i], levels[i][level], places, 3 + i);
    }
    for (let i = 0; i < 3; i++)
      for (let raised = 0; raised < 4 && level < levels[i].length; raised++)
        if (!(orient3(places, i, ((i + 1) % 3) + 3 * (raised & 1), ((i + 2) % 3) + 3 * (raised >> 1), 3 + i) > 0))
          return false;
  }
  return true;
}

/** The boundary faces of the layered patches, and their vertices. */
export function frontOf(
  mesh: TetMesh,
  isLayered: (patch: number) => boolean,
): { front: FrontVertex[]; faces: FrontFace[] } {
  const { coords, corners, patches, regions } = mesh;
  const vertices = new Map<Vertex, FrontVertex>();
  const vertexOf = (v: Vertex) => {
    const vertex = vertices.get(v) ?? {
      v,
      foot: point3At(coords, v),
      direction: new Float64Array(3),
      size: 0,
      wanted: 0,
      thickness: 0,
      faces: [],
    };
    vertices.set(v, vertex);
    return vertex;
  };
  const faces = taggedFaces(mesh)
    .filter((h) => isLayered(patches[h]))
    .map((h) => {
      const [a, b, c] = [0, 2, 1].map((k) => faceCorner(corners, h, k));
      const face = {
        corners: [a, b, c].map(vertexOf),
        patch: patches[h],
        region: regions[h >> 2],
        normal: new Float64Array(3),
      };
      normalAt(coords, a, b, c, face.normal);
      face.corners.forEach((vertex, k) => {
        vertex.faces.push(face);
        vertex.size +=
          (Math.sqrt(squaredDistanceAt(coords, vertex.v, face.corners[(k + 1) % 3].v)) - vertex.size) /
          vertex.faces.length;
      });
      return face;
    });
  return { front: [...vertices.values()], faces };
}

/** Measures how far one can go from a wall before another tagged face comes near. */
function wallTree(mesh: TetMesh) {
  const corners = Int32Array.from(
    taggedFaces(mesh).flatMap((h) => [0, 1, 2].map((k) => faceCorner(mesh.corners, h, k))),
  );
  const tree = new BoxTree(mesh.coords, corners, 3);
  const points = new Float64Array(15);
  return {
    clearRun(from: Point3, direction: Float64Array, limit: number): number {
      for (let k = 0; k < 3; k++)
        [points[9 + k], points[12 + k]] = [from[k] + 1e-6 * limit * direction[k], from[k] + limit * direction[k]];
      let run = Infinity;
      tree.find(boundingBox3(points.subarray(9)), (t) => {
        for (let k = 0; k < 3; k++) copyRow(mesh.coords, corners[3 * t + k], points, k);
        const [near, far] = [orient3(points, 0, 1, 2, 3), orient3(points, 0, 1, 2, 4)];
        const turns = [0, 1, 2].map((k) => Math.sign(orient3(points, 3, 4, k, (k + 1) % 3)));
        const isAcross = Math.abs(near - far) > 1e-3 * limit * normalAt(points, 0, 1, 2, new Float64Array(3));
        if (near * far < 0 && isAcross && Math.max(...turns) - Math.min(...turns) < 2)
          run = Math.min(run, (limit * near) / (near - far));
      });
      return run;
    },
  };
}
