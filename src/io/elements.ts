import type { Attribute } from '../mesh/attributes.js';
import { cellOfSplit, type MeshData } from '../mesh/data.js';

/** Lines, triangles and quads: for each, its vertex count, list, labels, and first place among the labels. */
export function elementBlocks(data: MeshData) {
  return [
    { width: 2, vertices: data.lines, labels: data.lineTags, first: 0 },
    { width: 3, vertices: data.triangles, labels: data.regions, first: 0 },
    { width: 4, vertices: data.quads, labels: data.regions, first: data.triangles.length / 3 },
  ].map((block) => ({ ...block, count: block.vertices.length / block.width }));
}

/** The coordinates with three numbers per vertex. */
export function spatialCoords({ dimension, coords }: MeshData): Float64Array {
  if (dimension === 3) return coords;
  const xyz = new Float64Array(1.5 * coords.length);
  for (let from = 0, to = 0; from < coords.length; from += 2, to += 3) {
    xyz[to] = coords[from];
    xyz[to + 1] = coords[from + 1];
  }
  return xyz;
}

/** A generous guess at the bytes of a file of this mesh. Room that is never written to costs nothing. */
export function roomFor({ coords, triangles, quads, lines }: MeshData): number {
  return 40 * coords.length + 16 * (triangles.length + quads.length + lines.length);
}

/** The different labels in a list, in rising order. */
export function distinctLabels(labels: Int32Array): number[] {
  const found = new Set<number>();
  for (let i = 0; i < labels.length; i++) if (i === 0 || labels[i] !== labels[i - 1]) found.add(labels[i]);
  return [...found].sort((a, b) => a - b);
}

/** The places in a list that hold each label, by rising label. */
export function placesByLabel(labels: Int32Array): Map<number, Int32Array> {
  const runs = new Map<number, number[]>(distinctLabels(labels).map((label) => [label, []]));
  for (let start = 0, end = 0; start < labels.length; start = end) {
    while (end < labels.length && labels[end] === labels[start]) end++;
    runs.get(labels[start])?.push(start, end);
  }
  const all = new Int32Array(labels.length);
  const places = new Map<number, Int32Array>();
  let at = 0;
  for (const [label, ends] of runs) {
    const first = at;
    for (let r = 0; r < ends.length; r += 2) for (let i = ends[r], end = ends[r + 1]; i < end; i++) all[at++] = i;
    places.set(label, all.subarray(first, at));
  }
  return places;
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
