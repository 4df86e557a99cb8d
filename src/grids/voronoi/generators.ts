import { cos, sin } from '../../geometry/elementary.js';
import { distance, norm, type Point, pointAt } from '../../geometry/plane.js';
import { NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import type { Discs } from './discs.js';

/** The points whose Voronoi cells make the grid. Pair p of the discs has 2p on its left and 2p + 1 on its right. */
export interface Generators {
  xy: number[];
  /** The triangle whose region and fields each takes; NONE for a mirror image outside the domain. */
  hosts: Triangle[];
  /** The discs on whose circles each lies. */
  circles: number[][];
  /** The generator of each well. */
  wells: number[];
  /** Those from here on may move. */
  firstFree: number;
  /** Whether a free generator may be at a place. */
  isClear(x: number, y: number): boolean;
}

/** Two rings of a hexagonal lattice round a well: its cell is regular, and two-point fluxes near it are accurate. */
const LATTICE = [1, Math.sqrt(3), 2].flatMap((radius, ring) =>
  Array.from({ length: 6 }, (_, k) => [cos, sin].map((of) => radius * of(((2 * k + (ring % 2)) * Math.PI) / 6))),
);

/** Pairs across the lines, rings round the wells, and the mesh's own vertices elsewhere. */
export function placeGenerators(mesh: Mesh, discs: Discs, wells: Vertex[]): Generators {
  const { coords, twins } = mesh;
  const { radii, pairs } = discs;
  const [xy, hosts, circles]: [number[], number[], number[][]] = [[], [], []];
  const add = ([x, y]: Point, host: Triangle, on: number[] = []) => {
    xy.push(x, y);
    circles.push(on);
    return hosts.push(host) - 1;
  };
  const offset = (from: number, to: number, along: number, aside: number): Point => {
    const [[x, y], [farX, farY], length] = [
      pointAt(discs.xy, from),
      pointAt(discs.xy, to),
      distance(discs.xy, from, to),
    ];
    const [dx, dy] = [(farX - x) / length, (farY - y) / length];
    return [x + (along * dx - aside * dy), y + (along * dy + aside * dx)];
  };
  const degrees = new Int32Array(radii.length);
  for (const { from, to, edge } of pairs) {
    const length = distance(discs.xy, from, to);
    const along = (length * length + radii[from] ** 2 - radii[to] ** 2) / (2 * length);
    const aside = Math.sqrt(radii[from] ** 2 - along * along);
    add(offset(from, to, along, aside), triangleOf(edge), [from, to]);
    add(offset(from, to, along, -aside), twins[edge] === NONE ? NONE : triangleOf(twins[edge]), [from, to]);
    degrees[from]++;
    degrees[to]++;
  }
  // A third generator beyond a tip ends the face there.
  for (const { from, to, edge } of pairs) {
    if (degrees[from] === 1) add(offset(from, to, -radii[from], 0), triangleOf(edge), [from]);
    if (degrees[to] === 1) add(offset(to, from, -radii[to], 0), triangleOf(edge), [to]);
  }

  const shortestAt = (v: Vertex) => Math.min(...spokesOf(mesh, v).map((h) => distance(coords, v, mesh.target(h))));
  const lines = new SegmentIndex(
    [...discs.xy, ...wells.flatMap((v) => pointAt(coords, v))],
    [...pairs.flatMap(({ from, to }) => [from, to]), ...wells.flatMap((_, w) => [radii.length + w, radii.length + w])],
  );
  const zones = radii.map((radius, disc) => [...pointAt(discs.xy, disc), 1.1 * radius]);
  const centres = wells.map((v, w) => {
    const [[x, y], host] = [pointAt(coords, v), triangleOf(mesh.outgoing[v])];
    const spokes = spokesOf(mesh, v);
    const usual = spokes.reduce((sum, h) => sum + distance(coords, v, mesh.target(h)), 0) / spokes.length;
    const near = lines.within(x, y, 5 * usual).filter((segment) => segment !== pairs.length + w);
    const step = Math.min(usual, ...near.map((segment) => 0.2 * lines.distanceTo(segment, x, y)));
    for (const [dx, dy] of LATTICE) add([x + step * dx, y + step * dy], host);
    zones.push([x, y, 2.3 * step]);
    return add([x, y], host);
  });
  const boxes = new SegmentIndex(
    zones.flatMap(([x, y, radius]) => [x - radius, y - radius, x + radius, y + radius]),
    Int32Array.from({ length: 2 * zones.length }, (_, i) => i),
  );
  const isClear = (x: number, y: number) =>
    boxes.inBox(x, y, x, y).every((zone) => norm(zones[zone][0] - x, zones[zone][1] - y) > zones[zone][2]);

  const firstFree = hosts.length;
  const fixed = new SegmentIndex(
    [...xy],
    Int32Array.from({ length: 2 * firstFree }, (_, i) => i >> 1),
  );
  for (let v = 0; v < mesh.vertexSlots; v++) {
    const at = pointAt(coords, v);
    if (mesh.outgoing[v] !== NONE && isClear(...at) && fixed.within(...at, 0.45 * shortestAt(v)).length === 0)
      add(at, triangleOf(mesh.outgoing[v]));
  }
  return { xy, hosts, circles, wells: centres, firstFree, isClear };
}
