import { InputError } from '../errors.js';
import { type Attribute, pickValues } from '../mesh/attributes.js';
import { type MeshData, meshData } from '../mesh/data.js';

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
    for (const { name, components, values } of attributes) {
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

/** Gathers a file's elements in any order, and sorts them into `MeshData`. */
export class ElementCollector {
  /** Three per vertex. */
  readonly xyz: number[] = [];
  readonly tagNames = new Map<number, string>();
  readonly regionNames = new Map<number, string>();
  readonly vertexAttributes: Attribute[] = [];
  /** Fields over all elements, in the order that they were added. */
  readonly fields: Attribute[] = [];
  count = 0;
  private readonly kinds = [2, 3, 4].map(() => ({
    vertices: [] as number[],
    labels: [] as number[],
    places: [] as number[],
  }));

  /** Adds a line, triangle or quad. A single point is only counted. */
  add(vertices: number[], label: number): void {
    const kind = this.kinds[vertices.length - 2];
    kind?.vertices.push(...vertices);
    kind?.labels.push(label);
    kind?.places.push(this.count);
    this.count++;
  }

  finish(): MeshData {
    const [lines, triangles, quads] = this.kinds;
    if (triangles.labels.length + quads.labels.length === 0)
      throw new InputError('the file holds no triangles or quads');
    const isFlat = this.xyz.every((value, i) => i % 3 < 2 || value === 0);
    const cellPlaces = [...triangles.places, ...quads.places];
    const onLines = pickValues(this.fields, lines.places);
    const onCells = pickValues(this.fields, cellPlaces);
    const isSet = ({ values }: Attribute) => values.some((value) => value !== 0);
    return meshData({
      dimension: isFlat ? 2 : 3,
      coords: isFlat ? this.xyz.filter((_, i) => i % 3 < 2) : this.xyz,
      lines: lines.vertices,
      lineTags: lines.labels,
      triangles: triangles.vertices,
      quads: quads.vertices,
      regions: [...triangles.labels, ...quads.labels],
      tagNames: this.tagNames,
      regionNames: this.regionNames,
      vertexAttributes: this.vertexAttributes,
      lineAttributes: onLines.filter(isSet),
      cellAttributes: onCells.filter((field, i) => isSet(field) || !isSet(onLines[i])),
    });
  }
}
