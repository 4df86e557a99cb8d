import { squaredDistanceAt } from '../../geometry/space.js';
import { CORNER, REQUIRED } from '../../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { JUNCTION } from '../../remesh/tet/space.js';
import { mortonOrder } from '../../spatial/spatial-order.js';
import type { Sizes } from '../sizes.js';
import type { Solid } from '../solid/solid.js';
import { Skin } from './skin.js';

/** The tag of the lines of wire w is this plus w. */
export const FIRST_WIRE = JUNCTION + 1;

/** The solid's own triangles and curves, joined again where the repair has split them. */
export function skinOf({ layout: { mesh, curves }, sheets: { joined }, pins }: Solid): Skin {
  const { coords, origins, regions } = mesh;
  const skin = new Skin();
  const places = new Int32Array(mesh.vertexSlots).fill(NONE);
  // Neighbours in turn, so that each search of the reference starts near its answer.
  for (const v of mortonOrder(coords.subarray(0, 3 * mesh.vertexSlots)).order)
    if (joined[v] === v) places[v] = skin.addVertex(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
  for (let v = 0; v < places.length; v++) {
    places[v] = places[joined[v]];
    skin.pins[places[v]] = Math.max(skin.pins[places[v]], pins[v]);
  }
  for (let t = 0; t < mesh.triangleSlots; t++) {
    const a = places[origins[3 * t]];
    const b = places[origins[3 * t + 1]];
    const c = places[origins[3 * t + 2]];
    if (a !== b && b !== c && c !== a) skin.addTriangle(a, b, c, regions[t] + 1);
  }
  curves.forEach(({ vertices }, curve) => {
    for (let i = 1; i < vertices.length; i++) skin.lines.add(places[vertices[i - 1]], places[vertices[i]], curve);
  });
  return skin;
}

/** Adds the lines and points that lie in no face, the lines cut to the size. */
export function addWires(skin: Skin, { wires }: Solid, sizes: Sizes): void {
  const add = (x: number, y: number, z: number, pin: number) => {
    const v = skin.addVertex(x, y, z);
    skin.pins[v] = pin;
    skin.sizes[v] = sizes.onSurface(skin.coords, v);
    return v;
  };
  const vertices = wires.points.map((point) => add(...point, REQUIRED));
  const join = (a: Vertex, b: Vertex, tag: number): void => {
    const { coords } = skin;
    if (squaredDistanceAt(coords, a, b) < 2 * Math.min(skin.sizes[a], skin.sizes[b]) ** 2) {
      skin.lines.add(a, b, tag);
      return;
    }
    const [x, y, z] = [0, 1, 2].map((k) => (coords[3 * a + k] + coords[3 * b + k]) / 2);
    const middle = add(x, y, z, CORNER);
    join(a, middle, tag);
    join(middle, b, tag);
  };
  for (const [wire, [a, b]] of wires.segments.entries()) join(vertices[a], vertices[b], FIRST_WIRE + wire);
}

/** Sets each vertex's size to what its edges have come to. */
export function measureSizes(skin: Skin): void {
  for (let v = 0; v < skin.vertexSlots; v++) {
    const list = skin.around[v];
    if (list.length === 0) continue;
    let sum = 0;
    for (let i = 0; i < list.length; i++) sum += Math.sqrt(squaredDistanceAt(skin.coords, v, skin.after(list[i], v)));
    skin.sizes[v] = sum / list.length;
  }
}
