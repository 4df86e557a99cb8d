// A Voronoi grid is held as triangles, each with the number and the generator of the polygon that it is part of.
import type { Attribute } from './attributes.js';
import type { MeshData } from './plain.js';

export const POLYGON_FIELD = 'voronoi_cell';
export const GENERATOR_FIELDS = ['generator_x', 'generator_y'];

/** Cells joined into polygons. */
export interface PolygonCells {
  /** The corners of each, in the sense of its cells. */
  rings: number[][];
  /** One cell of each, which stands for it in regions and fields. */
  cells: number[];
}

export function fieldNamed(fields: readonly Attribute[], name: string): Float64Array | undefined {
  return fields.find((field) => field.name === name && field.components === 1)?.values;
}

/** The corners of each triangle, and then of each quad. */
export function cellCorners({ triangles, quads }: Pick<MeshData, 'triangles' | 'quads'>): number[][] {
  const split = (list: Int32Array, width: number) =>
    Array.from({ length: list.length / width }, (_, i) => Array.from(list.subarray(i * width, (i + 1) * width)));
  return [...split(triangles, 3), ...split(quads, 4)];
}

/** The ring round some cells; undefined unless they make one piece with no hole. */
export function ringRound(cells: readonly number[][]): number[] | undefined {
  const sides = cells.flatMap((corners) => corners.map((v, k) => [v, corners[(k + 1) % corners.length]] as const));
  const keys = new Set(sides.map(([a, b]) => `${a} ${b}`));
  const outer = sides.filter(([a, b]) => !keys.has(`${b} ${a}`));
  const following = new Map(outer);
  const ring: number[] = [];
  for (let v = outer[0]?.[0]; following.has(v); v = following.get(v) as number) {
    if (v === ring[0] || ring.length > outer.length) break;
    ring.push(v);
  }
  return ring.length === outer.length && ring.length > 2 ? ring : undefined;
}

/** The polygons of a Voronoi grid; undefined for any other mesh, and for a grid that has been remeshed. */
export function polygonCells(data: MeshData): PolygonCells | undefined {
  const numbers = data.volume ? undefined : fieldNamed(data.cellAttributes, POLYGON_FIELD);
  if (!numbers?.every((number) => Number.isInteger(number) && number >= 0 && number < numbers.length)) return undefined;
  const corners = cellCorners(data);
  const members: number[][] = [];
  for (const [cell, number] of numbers.entries()) {
    members[number] ??= [];
    members[number].push(cell);
  }
  const rings = Array.from(members, (cells = []) => ringRound(cells.map((cell) => corners[cell])));
  return rings.includes(undefined) ? undefined : { rings: rings as number[][], cells: members.map(([cell]) => cell) };
}
