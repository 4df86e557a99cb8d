// The inner points: a body-centred cubic lattice, whose Delaunay cells have dihedral angles of 60° and 90°.

import { boundingBox3 } from '../geometry/space.js';
import { footOnTriangle } from '../geometry/triangle.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { WindingNumber } from '../spatial/winding.js';
import { LATTICE_SIDE } from './sizes.js';
import type { Skin } from './skin/skin.js';

/** The least distance from the skin, in edges. It is over half the side, so no surface passes between two neighbours. */
const CLEARANCE = 0.56;
/** Points go where the graded size is at least this share of the edge. */
const NEARLY_FULL = 0.8;
/** Moves the points off each other's spheres, where the exact test is slow. */
const JITTER = 1e-7;
const [UNKNOWN, NEAR, INSIDE, BEYOND] = [0, 1, 2, 3];
/** In sides. The spheres of the lattice's cells at a point reach √5 / 2 from it. */
const SPHERES_REACH = 1.13;

/** Place 2n is the low corner of cube n, and place 2n + 1 its centre. */
export interface Lattice {
  /** The cubes along each axis. */
  counts: number[];
  points: number[];
  /** The point at each place, or NONE. */
  pointAt: Int32Array;
  /** 1 at a point whose cells have no vertex of the skin in their spheres, and that is two cubes or more from the box. */
  isClear: Uint8Array;
}

/**
 * The lattice points that seem to be inside the skin and are clear of it. A wrong guess does no harm: refinement adds
 * what is missing. None if the box has more than `mostPlaces` places, as that of a long thin diagonal part has.
 */
export function latticeOf(
  skin: Skin,
  corners: Int32Array,
  edge: number,
  slope: number,
  mostPlaces: number,
): Lattice | undefined {
  const { coords } = skin;
  const side = LATTICE_SIDE * edge;
  const box = boundingBox3(coords.subarray(0, 3 * skin.vertexSlots));
  const counts = [0, 1, 2].map((k) => Math.ceil((box[3 + k] - box[k]) / side) + 1);
  const [nx, ny, nz] = counts;
  if (2 * nx * ny * nz > mostPlaces) return undefined;
  const winding = new WindingNumber(coords, corners);
  const points: number[] = [];
  const [pointAt, isClear] = [new Int32Array(2 * nx * ny * nz).fill(NONE), new Uint8Array(2 * nx * ny * nz)];
  const point = new Float64Array(3);
  for (const shift of [0, 0.5]) {
    const origin = counts.map((count, k) => (box[k] + box[3 + k]) / 2 + side * (shift - (count - 1) / 2));
    const states = nearPlaces(coords, corners, origin, counts, side, CLEARANCE * edge);
    // A vertex with a small size, or one of a wire, wants smaller cells than the lattice has.
    const isCrowded = placesAround(
      skin,
      origin,
      counts,
      side,
      (v) =>
        Math.max(skin.around[v].length === 0 ? NEARLY_FULL * edge : 0, (NEARLY_FULL * edge - skin.sizes[v]) / slope) /
        side,
    );
    const isReached = placesAround(skin, origin, counts, side, () => SPHERES_REACH);
    for (let i = 0, place = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) {
        for (let k = 0; k < nz; k++, place++) {
          point[0] = origin[0] + side * i;
          point[1] = origin[1] + side * j;
          point[2] = origin[2] + side * k;
          let state = states[place];
          // The first layers lie outside the box, or too near it to be both inside and clear of the skin.
          if (state === UNKNOWN && Math.min(i, j, k) === 0) state = BEYOND;
          if (state === UNKNOWN && states[place - 1] !== NEAR) state = states[place - 1];
          if (state === UNKNOWN && states[place - nz] !== NEAR) state = states[place - nz];
          if (state === UNKNOWN && states[place - ny * nz] !== NEAR) state = states[place - ny * nz];
          if (state === UNKNOWN) state = Math.abs(winding.at(point[0], point[1], point[2])) > 0.5 ? INSIDE : BEYOND;
          states[place] = state;
          if (state !== INSIDE || isCrowded[place]) continue;
          pointAt[2 * (place + shift)] = points.length / 3;
          isClear[2 * (place + shift)] = +(
            !isReached[place] && Math.min(i, j, k, nx - 1 - i, ny - 1 - j, nz - 1 - k) > 1
          );
          for (let axis = 0; axis < 3; axis++) points.push(point[axis] + JITTER * side * noise(points.length));
        }
      }
    }
  }
  return { counts, points, pointAt, isClear };
}

export function noise(seed: number): number {
  const mixed = Math.imul(seed, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) / 2 ** 31;
}

/** NEAR at the places within `clearance` of a triangle. */
function nearPlaces(
  coords: Float64Array,
  corners: Int32Array,
  origin: number[],
  counts: number[],
  side: number,
  clearance: number,
): Uint8Array {
  const states = new Uint8Array(counts[0] * counts[1] * counts[2]);
  const [range, point, foot] = [new Int32Array(6), new Float64Array(3), new Float64Array(3)];
  for (let h = 0; h < corners.length; h += 3) {
    for (let k = 0; k < 3; k++) {
      const a = coords[3 * corners[h] + k] - origin[k];
      const b = coords[3 * corners[h + 1] + k] - origin[k];
      const c = coords[3 * corners[h + 2] + k] - origin[k];
      range[k] = Math.max(0, Math.ceil((Math.min(a, b, c) - clearance) / side));
      range[3 + k] = Math.min(counts[k] - 1, Math.floor((Math.max(a, b, c) + clearance) / side));
    }
    for (let i = range[0]; i <= range[3]; i++) {
      for (let j = range[1]; j <= range[4]; j++) {
        for (let k = range[2]; k <= range[5]; k++) {
          const place = (i * counts[1] + j) * counts[2] + k;
          if (states[place] === NEAR) continue;
          point[0] = origin[0] + side * i;
          point[1] = origin[1] + side * j;
          point[2] = origin[2] + side * k;
          footOnTriangle(coords, corners[h], corners[h + 1], corners[h + 2], point, 0, foot);
          if (foot[0] < clearance * clearance) states[place] = NEAR;
        }
      }
    }
  }
  return states;
}

/** 1 at the places within so many sides of a vertex. */
function placesAround(
  skin: Skin,
  origin: number[],
  counts: number[],
  side: number,
  reachOf: (v: Vertex) => number,
): Uint8Array {
  const { coords } = skin;
  const [nx, ny, nz] = counts;
  const isAround = new Uint8Array(nx * ny * nz);
  for (let v = 0; v < skin.vertexSlots; v++) {
    const reach = skin.isUsed(v) ? reachOf(v) : 0;
    if (reach < 0.5) continue;
    const x = (coords[3 * v] - origin[0]) / side;
    const y = (coords[3 * v + 1] - origin[1]) / side;
    const z = (coords[3 * v + 2] - origin[2]) / side;
    for (let i = Math.max(0, Math.ceil(x - reach)) | 0; i < nx && i <= x + reach; i++)
      for (let j = Math.max(0, Math.ceil(y - reach)) | 0; j < ny && j <= y + reach; j++)
        for (let k = Math.max(0, Math.ceil(z - reach)) | 0; k < nz && k <= z + reach; k++)
          if ((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2 < reach * reach) isAround[(i * ny + j) * nz + k] = 1;
  }
  return isAround;
}
