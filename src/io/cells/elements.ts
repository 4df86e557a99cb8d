import { addTo } from '../../lists.js';
import { type Attribute, POINT, REFERENCE, vertexMark } from '../../mesh/attributes.js';
import { cellOfSplit, type MeshData } from '../../mesh/data.js';
import { volumeBlocks } from '../../mesh/volume-cells.js';
import { type Column, constant, listed } from '../scan/columns.js';
import type { Shape } from './collector.js';
import { type NodeOrder, nodesInOrder } from './node-orders.js';

/** The elements of one shape. */
export interface ElementBlock {
  shape: Shape;
  dimension: number;
  width: number;
  vertices: Int32Array;
  labels: Int32Array;
  count: number;
  /** Its first place among the elements of its dimension, and among all. */
  first: number;
  offset: number;
}

/** Lines, triangles and quads, and then each shape of volume cells that the mesh has. With an order, curved ones have all their nodes. */
export function elementBlocks(data: MeshData, order?: NodeOrder): ElementBlock[] {
  const { lines, lineTags, triangles, quads, regions, volume, midNodes } = data;
  const first = triangles.length / 3;
  const blocks: Omit<ElementBlock, 'count' | 'offset'>[] = [
    { shape: 'lines', dimension: 1, width: 2, vertices: lines, labels: lineTags, first: 0 },
    { shape: 'triangles', dimension: 2, width: 3, vertices: triangles, labels: regions.subarray(0, first), first: 0 },
    { shape: 'quads', dimension: 2, width: 4, vertices: quads, labels: regions.subarray(first), first },
  ];
  if (volume) {
    for (const block of volumeBlocks(volume))
      blocks.push({ ...block, dimension: 3, labels: volume.regions.subarray(block.first, block.first + block.count) });
  }
  const starts = [0, 0, lineTags.length, lineTags.length + regions.length];
  return blocks.map((block) => ({
    ...block,
    ...(order && midNodes && block.shape !== 'points' && nodesInOrder(data, block.shape, order[block.shape])),
    count: block.labels.length,
    offset: starts[block.dimension] + block.first,
  }));
}

/** The labels, names and fields of the lines, the faces and any volume cells, in that order. */
export function elementGroups(data: MeshData) {
  const { volume } = data;
  return [
    { labels: data.lineTags, names: data.tagNames, fields: data.lineAttributes },
    { labels: data.regions, names: data.regionNames, fields: data.cellAttributes },
    ...(volume ? [{ labels: volume.regions, names: volume.regionNames, fields: volume.attributes }] : []),
  ];
}

/** The x, y and z of each vertex, as columns of doubles. */
export function pointColumns({ dimension, coords }: MeshData): Column[] {
  return [listed('f64', coords, dimension), ...(dimension === 2 ? [constant('f64', 0)] : [])];
}

/** The different labels in a list, in rising order. */
export function distinctLabels(labels: Int32Array): number[] {
  return [...runsByLabel(labels).keys()];
}

/** For each label, in rising order, the stretches of a list that hold it. */
export function runsByLabel(labels: Int32Array): Map<number, [start: number, end: number][]> {
  const runs = new Map<number, [number, number][]>();
  for (let start = 0, end = 0; start < labels.length; start = end) {
    const label = labels[start];
    while (end < labels.length && labels[end] === label) end++;
    addTo(runs, label, [start, end]);
  }
  return new Map([...runs].sort(([a], [b]) => a - b));
}

/** The fields of all elements, over the elements in their order, with NaN where a field has no value. `extra` more follow. */
export function elementFields(data: MeshData, extra = 0): Attribute[] {
  const groups = elementGroups(data);
  const total = groups.reduce((sum, { labels }) => sum + labels.length, extra);
  const fields = new Map<string, Attribute>();
  let first = 0;
  for (const group of groups) {
    for (const given of group.fields) {
      const { components, values } = given;
      let { name } = given;
      while ((fields.get(name)?.components ?? components) !== components) name += '_cells';
      const field = fields.get(name) ?? {
        ...given,
        name,
        values: new Float64Array(total * components).fill(Number.NaN),
      };
      field.values.set(values, first * components);
      fields.set(name, field);
    }
    first += group.labels.length;
  }
  return [...fields.values()];
}

/** A field as one scalar field for each component: `u_0`, `u_1`… */
export function asScalars({ name, components, values, kind }: Attribute): Attribute[] {
  return Array.from({ length: components }, (_, k) => ({
    name: components > 1 ? `${name}_${k}` : name,
    components: 1,
    ...(kind === 'label' && { kind }),
    values: values.filter((_, i) => i % components === k),
  }));
}

/** The region of each triangle of `splitQuads`. */
export function splitRegions(data: MeshData): Int32Array {
  if (data.quads.length === 0) return data.regions;
  return new Int32Array(data.triangles.length / 3 + data.quads.length / 2).map(
    (_, t) => data.regions[cellOfSplit(data, t)],
  );
}

/** The tagged points, which follow all other elements, with their names; and the other attributes of the vertices. */
export function pointElements(data: MeshData) {
  const mark = vertexMark(data.vertexAttributes, POINT);
  const found: number[] = [];
  for (let v = 0; mark && v < mark.values.length; v++) if (mark.values[v]) found.push(v);
  const [vertices, labels] = [Int32Array.from(found), Int32Array.from(found, (v) => mark?.values[v] ?? 0)];
  const offset = elementGroups(data).reduce((sum, group) => sum + group.labels.length, 0);
  const block: ElementBlock = {
    shape: 'points',
    dimension: 0,
    width: 1,
    vertices,
    labels,
    count: found.length,
    first: 0,
    offset,
  };
  return {
    block,
    names: mark?.names ?? new Map<number, string>(),
    fields: data.vertexAttributes.filter((one) => one !== mark),
  };
}

/** The attributes of the vertices that `vertexReferences` does not give. */
export function withoutLabelsOfVertices({ vertexAttributes }: MeshData): Attribute[] {
  const labels = [POINT, REFERENCE].map((name) => vertexMark(vertexAttributes, name));
  return vertexAttributes.filter((field) => !labels.includes(field));
}

/** For each vertex its tag as a point, or else its reference; or 0. */
export function vertexReferences({ coords, dimension, vertexAttributes }: MeshData): Int32Array {
  const found = new Int32Array(coords.length / dimension);
  for (const name of [POINT, REFERENCE]) {
    const { values = [] } = vertexMark(vertexAttributes, name) ?? {};
    for (let v = 0; v < values.length; v++) found[v] ||= values[v];
  }
  return found;
}

/** For each vertex its own label, or else the tag of a line that it is on, or in a volume of a face; or 0. */
export function vertexLabels(data: MeshData): Int32Array {
  const found = vertexReferences(data);
  if (vertexMark(data.vertexAttributes, REFERENCE)) return found;
  for (const { dimension, vertices, width, labels } of elementBlocks(data)) {
    if (dimension !== (data.volume ? 2 : 1)) continue;
    for (let i = 0; i < vertices.length; i++) found[vertices[i]] ||= labels[Math.floor(i / width)];
  }
  return found;
}
