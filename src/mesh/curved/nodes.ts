// The nodes of curved elements as lists.

import { InputError } from '../../errors.js';
import { resized } from '../../lists.js';
import { type Attribute, isMark, REFERENCE } from '../attributes.js';
import { type MeshData, type MidNodes, withoutUnusedVertices } from '../plain.js';
import { NodeTable } from './node-table.js';
import { CURVED_NAMES, CURVED_SHAPES, type CurvedShape } from './shapes.js';

export function cornersOf(data: MeshData, shape: CurvedShape): Int32Array {
  if (shape === 'lines' || shape === 'triangles' || shape === 'quads') return data[shape];
  return data.volume?.[shape] ?? new Int32Array(0);
}

/** The elements of one shape. */
export interface NodeBlock {
  shape: CurvedShape;
  count: number;
  /** `width` nodes for each element, in Gmsh's order. */
  nodes: Int32Array;
  width: number;
}

/** The corners and further nodes of each element of a shape, in Gmsh's order. */
export function nodesOf(data: MeshData, shape: CurvedShape): NodeBlock {
  const { corners } = CURVED_SHAPES[shape];
  const [own, mids] = [cornersOf(data, shape), data.midNodes?.[shape]];
  const count = own.length / corners;
  if (!mids || count === 0) return { shape, count, nodes: own, width: corners };
  const more = mids.length / count;
  const nodes = new Int32Array(own.length + mids.length);
  for (let row = 0, to = 0; row < count; row++) {
    for (let k = 0; k < corners; k++) nodes[to++] = own[corners * row + k];
    for (let k = 0; k < more; k++) nodes[to++] = mids[more * row + k];
  }
  return { shape, count, nodes, width: corners + more };
}

/** The shapes that have elements: all, or only those of the cells. */
export function shapesIn(data: MeshData, cellsOnly = false): CurvedShape[] {
  return CURVED_NAMES.filter(
    (shape) =>
      cornersOf(data, shape).length > 0 && !(cellsOnly && CURVED_SHAPES[shape].dimension < (data.volume ? 3 : 2)),
  );
}

/** The mesh of the corners. One that is not curved comes back as it is. */
export function straightened<T extends MeshData>(given: T): T {
  const { midNodes, ...data } = given;
  return midNodes ? (withoutUnusedVertices(data) as T) : given;
}

/** A copy of `points`, three numbers for each node, in which all nodes are where straight cells would have them. */
export function straightPlaces(data: MeshData, points: Float64Array): Float64Array {
  const places = points.slice();
  for (const shape of shapesIn(data)) {
    const { corners, mids } = CURVED_SHAPES[shape];
    const { nodes, width } = nodesOf(data, shape);
    for (let at = 0; at < nodes.length; at += width) {
      for (let i = corners; i < width; i++) {
        const name = mids[i - corners];
        for (let k = 0; k < 3; k++)
          places[3 * nodes[at + i] + k] = name.reduce((sum, c) => sum + points[3 * nodes[at + c] + k], 0) / name.length;
      }
    }
  }
  return places;
}

/** The mesh with only the nodes on its edges. One that has no others comes back as it is. */
export function withoutCentres(data: MeshData): MeshData {
  const lists = shapesIn(data).map((shape) => {
    const { corners, edges } = CURVED_SHAPES[shape];
    const list = data.midNodes?.[shape] ?? new Int32Array(0);
    const width = (list.length * corners) / cornersOf(data, shape).length;
    return [shape, width > edges.length ? list.filter((_, i) => i % width < edges.length) : list] as const;
  });
  if (lists.every(([shape, list]) => list.length === (data.midNodes?.[shape]?.length ?? 0))) return data;
  return withoutUnusedVertices({ ...data, midNodes: Object.fromEntries(lists) });
}

/** Throws unless each element has a node on each edge, and perhaps one at each centre too. */
export function checkMidNodes(data: MeshData): void {
  const vertices = data.coords.length / data.dimension;
  for (const shape of shapesIn(data)) {
    const { corners, edges, mids } = CURVED_SHAPES[shape];
    const list = data.midNodes?.[shape];
    const width = ((list?.length ?? 0) * corners) / cornersOf(data, shape).length;
    if (!list || (width !== edges.length && width !== mids.length))
      throw new InputError(`midNodes.${shape} must hold ${mids.length} nodes for each of the ${shape}`);
    if (list.some((node) => !(node >= 0 && node < vertices)))
      throw new InputError(`midNodes.${shape} uses a node that is not among the ${vertices}`);
  }
}

export function nodeTableOf(data: MeshData): NodeTable {
  const table = new NodeTable();
  for (const shape of shapesIn(data)) {
    const { corners, mids } = CURVED_SHAPES[shape];
    const { nodes, width } = nodesOf(data, shape);
    for (let at = 0; at < nodes.length; at += width)
      for (let k = corners; k < width; k++) table.claim(nodes, at, mids[k - corners], nodes[at + k]);
  }
  return table;
}

/** The nodes that a table has for the elements of a mesh, or nothing if an edge has none. */
export function midNodesFrom(data: MeshData, table: NodeTable): MidNodes | undefined {
  const found: MidNodes = {};
  for (const shape of shapesIn(data)) {
    const { corners, edges, mids } = CURVED_SHAPES[shape];
    const own = cornersOf(data, shape);
    const listed = (names: number[][]) => {
      const list = new Int32Array((own.length / corners) * names.length);
      for (let at = 0, to = 0; at < own.length; at += corners)
        for (const name of names) list[to++] = table.find(own, at, name);
      return list.includes(-1) ? undefined : list;
    };
    found[shape] = listed(mids) ?? listed(edges);
    if (!found[shape]) return undefined;
  }
  return found;
}

/** `changed` has elements of `given`, or faces of them, turned or in another order. It gets their nodes. */
export function withNodesOf<T extends MeshData>(given: MeshData, changed: T): T {
  return given.midNodes ? { ...changed, midNodes: midNodesFrom(changed, nodeTableOf(given)) } : changed;
}

/**
 * The mesh with a node on every edge and at every centre. The vertices keep their numbers. New nodes take the places and
 * values that the elements give them, so no element changes its shape.
 */
export function withAllNodes(data: MeshData): MeshData {
  const table = data.midNodes ? nodeTableOf(data) : new NodeTable();
  const known = data.coords.length / data.dimension;
  const midNodes: MidNodes = {};
  /** Of each new node: its shape, the place of its element's corners, and its place among the mids. */
  const births: number[] = [];
  const shapes = shapesIn(data);
  const lists = shapes.map((shape) => cornersOf(data, shape));
  // Edges come first, since a centre follows from them.
  for (const onEdges of [true, false]) {
    for (const [s, shape] of shapes.entries()) {
      const { corners, edges, mids } = CURVED_SHAPES[shape];
      midNodes[shape] ??= new Int32Array((lists[s].length / corners) * mids.length);
      const list = midNodes[shape];
      for (let at = 0, to = 0; at < lists[s].length; at += corners, to += mids.length) {
        for (let k = onEdges ? 0 : edges.length; k < (onEdges ? edges.length : mids.length); k++) {
          const fresh = known + births.length / 3;
          list[to + k] = table.claim(lists[s], at, mids[k], fresh);
          if (list[to + k] === fresh) births.push(s, at, k);
        }
      }
    }
  }
  const extended = (field: Attribute): Attribute => {
    const n = field.components;
    const values = resized(field.values, n * (known + births.length / 3));
    if (isMark(field, 'vertex') && field.name !== REFERENCE) return { ...field, values };
    for (let i = 0, to = n * known; i < births.length; i += 3) {
      const [list, at, { edges, mids }] = [lists[births[i]], births[i + 1], CURVED_SHAPES[shapes[births[i]]]];
      const name = mids[births[i + 2]];
      const sides = name.length > 2 ? edges.filter((edge) => edge.every((k) => name.includes(k))) : [];
      for (let c = 0; c < n; c++, to++) {
        const base = values[n * list[at + name[0]] + c];
        let sum = 0;
        for (const k of name) sum += values[n * list[at + k] + c] - base;
        if (field.kind === 'label') values[to] = sum !== 0 && field.name === REFERENCE ? 0 : base;
        else if (name.length === 2) values[to] = base + sum / 2;
        else {
          // The serendipity element's value at its centre.
          let rim = 0;
          for (const edge of sides) rim += values[n * table.find(list, at, edge) + c] - base;
          values[to] = base + rim * (2 / name.length) - sum / 4;
        }
      }
    }
    return { ...field, values };
  };
  const coords = extended({ name: '', components: data.dimension, values: data.coords }).values;
  return { ...data, coords, vertexAttributes: data.vertexAttributes.map(extended), midNodes };
}
