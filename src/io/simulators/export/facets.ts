// What the exports to simulators share: tagged elements with the cells round them, and tables about them.
import { InputError } from '../../../errors.js';
import { addTo } from '../../../lists.js';
import { type Attribute, pickValues } from '../../../mesh/attributes.js';
import type { MeshData } from '../../../mesh/data.js';
import { fractureTest } from '../../../mesh/line-roles.js';
import { namedPoints } from '../../../mesh/named-points.js';
import { fieldNamed, POLYGON_FIELD } from '../../../mesh/polygon-cells.js';
import { elementBlocks, elementGroups } from '../../cells/elements.js';

/** The files for a simulator by what they add to the name of the main one, which is under ''. */
export interface Export {
  files: Map<string, Uint8Array>;
  /** What the simulator's input has no place for. */
  lost: string[];
}

export interface Element {
  dimension: number;
  corners: number[];
  tag: number;
  name: string;
  /** Its place among the elements of its dimension. */
  row: number;
}

/** A tagged point, line or face. */
export interface Facet extends Element {
  /** The cells that have all its corners. */
  cells: number[];
  role: 'boundary' | 'fracture' | 'other';
}

/** The cells of a planar or volume mesh, and all its tagged elements of lower dimension. */
export function elementsOf(data: MeshData): { cells: Element[]; facets: Facet[] } {
  const groups = elementGroups(data);
  const all = elementBlocks(data).flatMap(({ dimension, vertices, width, labels, first }) =>
    Array.from(labels, (tag, i) => ({
      dimension,
      corners: Array.from(vertices.subarray(i * width, (i + 1) * width)),
      tag,
      name: groups[dimension - 1].names.get(tag) ?? `${dimension === data.dimension ? 'region' : 'tag'}_${tag}`,
      row: first + i,
    })),
  );
  const cells = all.filter(({ dimension }) => dimension === data.dimension);
  const points = namedPoints(data).map(({ vertex, tag, name }, row) => ({
    dimension: 0,
    corners: [vertex],
    tag,
    name,
    row,
  }));
  const cellsAt = new Map<number, number[]>();
  for (const { corners, row } of cells) for (const v of corners) addTo(cellsAt, v, row);
  const { names, fields } = groups[data.dimension - 2];
  const isFracture = fractureTest(names, fields);
  const facets = [...all.filter(({ dimension }) => dimension < data.dimension), ...points].map((one): Facet => {
    const round = (cellsAt.get(one.corners[0]) ?? []).filter((cell) =>
      one.corners.every((v) => cells[cell].corners.includes(v)),
    );
    const isSide = one.dimension === data.dimension - 1;
    const role =
      isSide && round.length === 1
        ? 'boundary'
        : isSide && round.length === 2 && isFracture(one.tag, one.row)
          ? 'fracture'
          : 'other';
    return { ...one, cells: round, role };
  });
  return { cells, facets };
}

/** The fields of the elements of one dimension. */
export function fieldsIn(data: MeshData, dimension: number): Attribute[] {
  return elementGroups(data)[dimension - 1]?.fields ?? [];
}

export function refusePolygons(data: MeshData, simulator: string): void {
  if (fieldNamed(fieldsIn(data, data.dimension), POLYGON_FIELD))
    throw new InputError(`${simulator} does not read the polygons of a Voronoi grid: mesh without --voronoi`);
}

/** `data` with these lines and faces, and no others. Each has the fields of its `row`, or none if that is −1. */
export function withFacets(data: MeshData, facets: readonly Element[]): MeshData {
  const [lines, triangles, quads] = [2, 3, 4].map((size) => facets.filter(({ corners }) => corners.length === size));
  const cornersOf = (list: Element[]) => Int32Array.from(list.flatMap(({ corners }) => corners));
  const labelled = (list: Element[], fields: Attribute[]) =>
    [
      Int32Array.from(list, ({ tag }) => tag),
      new Map(list.map(({ tag, name }) => [tag, name])),
      pickValues(
        fields,
        list.map(({ row }) => row),
      ),
    ] as const;
  const [lineTags, tagNames, lineAttributes] = labelled(lines, data.lineAttributes);
  const result = { ...data, lines: cornersOf(lines), lineTags, tagNames, lineAttributes };
  if (!data.volume) return result;
  const [regions, regionNames, cellAttributes] = labelled([...triangles, ...quads], data.cellAttributes);
  return { ...result, triangles: cornersOf(triangles), quads: cornersOf(quads), regions, regionNames, cellAttributes };
}

/** Numbers things from 0, in the order in which they first come. */
export function numbering<T>(): (key: T) => number {
  const numbers = new Map<T, number>();
  return (key) => {
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key) as number;
  };
}

/** Gives names that are safe in a file's name, and differ from each other whatever their case. */
export function fileNames(...taken: string[]): (name: string) => string {
  const used = new Set(taken);
  return (name) => {
    const stem = name.replace(/[^\p{L}\p{N}_-]/gu, '_').slice(0, 60);
    let result = stem;
    for (let copy = 2; used.has(result.toLowerCase()); copy++) result = `${stem}_${copy}`;
    used.add(result.toLowerCase());
    return result;
  };
}

export function csv(rows: (string | number | undefined)[][]): Uint8Array {
  const cell = (value?: string | number) =>
    typeof value === 'number'
      ? Number.isNaN(value)
        ? ''
        : value
      : /[",\r\n]/.test(value ?? '')
        ? `"${value?.replaceAll('"', '""')}"`
        : value;
  return new TextEncoder().encode(rows.map((row) => `${row.map(cell).join(',')}\n`).join(''));
}

/** A row for each new group: its tag and name, what it was, and the fields of its first element. */
export function groupTable(data: MeshData, groups: { tag: number; name: string; from: Element }[]): Uint8Array {
  const titles = [
    ...new Set(
      elementGroups(data).flatMap(({ fields }) =>
        fields.filter(({ components }) => components === 1).map(({ name }) => name),
      ),
    ),
  ];
  const firsts = [...new Map(groups.toReversed().map((group) => [group.tag, group])).values()].sort(
    (p, q) => p.tag - q.tag,
  );
  return csv([
    ['tag', 'group', 'old_tag', 'old_name', ...titles],
    ...firsts.map(({ tag, name, from }) => [
      tag,
      name,
      from.tag,
      from.name,
      ...titles.map((title) => fieldNamed(fieldsIn(data, from.dimension), title)?.[from.row]),
    ]),
  ]);
}
