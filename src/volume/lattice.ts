// The inner points: a body-centred cubic lattice, whose Delaunay cells have dihedral angles of 60° and 90°.

import { boundingBox3 } from '../geometry/space.js';
import { footOnTriangle } from '../geometry/triangle.js';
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

/**
 * The lattice points that seem to be inside the skin and are clear of it. A wrong guess does no harm: refinement adds
 * what is missing. None if the box has more than `mostPlaces` places, as that of a long thin diagonal part has.
 */
export function latticePoints(
  skin: Skin,
  corners: Int32Array,
  edge: number,
  slope: number,
  mostPlaces: number,
): number[] {
  const { coords } = skin;
  const side = LATTICE_SIDE * edge;
  const box = boundingBox3(coords.subarray(0, 3 * skin.vertexSlots));
  const counts = [0, 1, 2].map((k) => Math.ceil((box[3 + k] - box[k]) / side) + 1);
  const [nx, ny, nz] = counts;
  if (2 * nx * ny * nz > mostPlaces) return [];
  const winding = new WindingNumber(coords, corners);
  const points: number[] = [];
  const point = new Float64Array(3);
  for (const shift of [0, 0.5]) {
    const origin = counts.map((count, k) => (box[k] + box[3 + k]) / 2 + side * (shift - (count - 1) / 2));
    const states = nearPlaces(coords, corners, origin, counts, side, CLEARANCE * edge);
    const isCrowded = crowdedPlaces(skin, origin, counts, side, edge, slope);
    for (let i = 0, place = 0; i < nx; i++) {
      for (let j = 0; j < ny; j++) {
        for (let k = 0; k < nz; k++, place++) {
          point[0] = origin[0] + side * i;
          point[1] = origin[1] + side * j;
          point[2] = origin[2] + side * k;
          let state = states[place];
          if (state === UNKNOWN && k > 0 && states[place - 1] !== NEAR) state = states[place - 1];
          if (state === UNKNOWN && j > 0 && k > 0 && states[place - nz] !== NEAR) state = states[place - nz];
          if (state === UNKNOWN && i > 0 && k > 0 && states[place - ny * nz] !== NEAR) state = states[place - ny * nz];
          if (state === UNKNOWN) state = Math.abs(winding.at(point[0], point[1], point[2])) > 0.5 ? INSIDE : BEYOND;
          states[place] = state;
          if (state !== INSIDE || isCrowded[place]) continue;
          for (let axis = 0; axis < 3; axis++) points.push(point[axis] + JITTER * side * noise(points.length));
        }
      }
    }
  }
  return points;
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

/** The places at which a vertex with a small size, or one of a wire, wants smaller cells than the lattice has. */
function crowdedPlaces(
  skin: Skin,
  origin: number[],
  counts: number[],
  side: number,
  edge: number,
  slope: number,
): Uint8Array {
  const { coords, sizes } = skin;
  const isCrowded = new Uint8Array(counts[0] * counts[1] * counts[2]);
  for (let v = 0; v < skin.vertexSlots; v++) {
    const isWire = skin.around[v].length === 0 && skin.isUsed(v);
    const reach = Math.max(isWire ? NEARLY_FULL * edge : 0, (NEARLY_FULL * edge - sizes[v]) / slope) / side;
    if (reach < 0.5 || !skin.isUsed(v)) continue;
    const [x, y, z] = origin.map((start, k) => (coords[3 * v + k] - start) / side);
    const from = (centre: number) => Math.max(0, Math.ceil(centre - reach));
    const to = (centre: number, k: number) => Math.min(counts[k] - 1, centre + reach);
    for (let i = from(x); i <= to(x, 0); i++)
      for (let j = from(y); j <= to(y, 1); j++)
        for (let k = from(z); k <= to(z, 2); k++)
          if ((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2 < reach * reach)
            isCrowded[(i * counts[1] + j) * counts[2] + k] = 1;
  }
  return isCrowded;
}
