import { addTo } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import { cellOfSplit, type MeshData } from '../../mesh/data.js';
import { type Column, constant, listed } from '../scan/columns.js';

/** Lines, triangles and quads: for each, its vertex count, list, labels, and first place among the lines or cells. */
export function elementBlocks({ lines, lineTags, triangles, quads, regions }: MeshData) {
  const first = triangles.length / 3;
  return [
    { width: 2, vertices: lines, labels: lineTags, first: 0 },
    { width: 3, vertices: triangles, labels: regions.subarray(0, first), first: 0 },
    { width: 4, vertices: quads, labels: regions.subarray(first), first },
  ].map((block) => ({ ...block, count: block.labels.length }));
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

/** Line and cell attributes as fields over the lines and then the cells, with 0 where a field has no value. */
export function elementFields(data: MeshData): Attribute[] {
  const lines = data.lineTags.length;
  const fields = new Map<string, Attribute>();
  for (const [attributes, first] of [
    [data.lineAttributes, 0],
    [data.cellAttributes, lines],
  ] as const) {
    for (const { name: given, components, values } of attributes) {
      const name = (fields.get(given)?.components ?? components) === components ? given : `${given}_cells`;
      const field = fields.get(name) ?? {
        name,
        components,
        values: new Float64Array((lines + data.regions.length) * components),
      };
      field.values.set(values, first * components);
      fields.set(name, field);
    }
  }
  return [...fields.values()];
}

/** A field as one scalar field for each component: `u_0`, `u_1`… */
export function asScalars({ name, components, values }: Attribute): Attribute[] {
  return Array.from({ length: components }, (_, k) => ({
    name: components > 1 ? `${name}_${k}` : name,
    components: 1,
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

/** For each vertex the tag of a line that it is on, or 0. */
export function vertexLabels({ coords, dimension, lines, lineTags }: MeshData): Int32Array {
  const labels = new Int32Array(coords.length / dimension);
  for (const [end, v] of lines.entries()) labels[v] ||= lineTags[end >> 1];
  return labels;
}
