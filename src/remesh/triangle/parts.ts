// Takes a mesh apart into meshes of their own, whose seams are frozen, and puts those together again.

import { type ColumnKind, copyColumns, pickRows, resizeColumns, type Table } from '../../mesh/columns.js';
import { setTriangles } from '../../mesh/triangle/connect.js';
import { LINE, NONE, next, SEAM, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import type { Division } from '../in-parts.js';
import { THRESHOLDS } from '../thresholds.js';

/** In a part: one more than the number of a vertex among those on the seams, or 0. */
const SEAM_NUMBER: ColumnKind<Int32Array> = { name: 'seam number', width: 1, type: Int32Array };

/** With SEAM: the edge is a line only while it is the border of a part. */
const BORROWED = 8;

const vertexTables = (mesh: Mesh): Table[] => [
  { values: mesh.coords, width: mesh.dimension },
  ...mesh.vertexAttributes.map(({ values, components }) => ({ values, width: components })),
  ...mesh.columns.filter(({ name }) => name !== SEAM_NUMBER.name),
];

const cellTables = (mesh: Mesh): Table[] => [
  { values: mesh.edgeTags, width: 3 },
  { values: mesh.edgeFlags, width: 3 },
  { values: mesh.regions, width: 1 },
  ...mesh.edgeAttributes.map(({ values, components }) => ({ values, width: 3 * components })),
  ...mesh.cellAttributes.map(({ values, components }) => ({ values, width: components })),
];

/** An empty mesh with the same attributes and columns, and room. */
function meshLike(model: Mesh, vertices: number, triangles: number): Mesh {
  const mesh = new Mesh(model.dimension);
  for (const on of ['vertex', 'edge', 'cell'] as const)
    for (const attribute of model[`${on}Attributes`]) mesh.addAttributeLike(on, attribute);
  mesh.columns = copyColumns(model.columns);
  resizeColumns(mesh.columns, 0);
  mesh.reserve(vertices, triangles);
  return mesh;
}

/** The mesh that a task holds, with room to grow to the size of a part. */
export function revivePart(part: Mesh): Mesh {
  const mesh = Mesh.revive(part);
  mesh.columns = copyColumns(mesh.columns);
  mesh.reserve(0.75 * THRESHOLDS.partCells, 1.5 * THRESHOLDS.partCells);
  return mesh;
}

export class TriangleDivision implements Division<Mesh> {
  private readonly triangles: Int32Array[] = [];
  /** The place of each triangle in its part. */
  private readonly places: Int32Array;
  private readonly locals: Int32Array;
  /** The vertices on seams. They come first in the joined mesh. */
  private readonly seamVertices: Vertex[] = [];
  private readonly seamNumbers = new Map<Vertex, number>();

  constructor(
    private readonly whole: Mesh,
    private readonly labels: Float64Array,
    count: number,
    private readonly onJoin: () => void,
  ) {
    const mesh = whole;
    const { twins, origins } = mesh;
    const sizes = new Int32Array(count);
    this.places = new Int32Array(mesh.triangleSlots);
    this.locals = new Int32Array(mesh.vertexSlots).fill(NONE);
    for (let t = 0; t < mesh.triangleSlots; t++) if (mesh.hasTriangle(t)) this.places[t] = sizes[labels[t]]++;
    const lists = Array.from(sizes, (size) => new Int32Array(size));
    for (let t = 0; t < mesh.triangleSlots; t++) {
      if (!mesh.hasTriangle(t)) continue;
      lists[labels[t]][this.places[t]] = t;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (twins[h] === NONE || labels[triangleOf(twins[h])] === labels[t] || this.seamNumbers.has(origins[h]))
          continue;
        this.seamNumbers.set(origins[h], this.seamVertices.push(origins[h]) - 1);
      }
    }
    this.triangles = lists.filter((list) => list.length > 0);
  }

  get count(): number {
    return this.triangles.length;
  }

  part(index: number): Mesh {
    const { whole, labels, places, locals } = this;
    const triangles = this.triangles[index];
    const origins = new Int32Array(3 * triangles.length);
    const twins = new Int32Array(origins.length);
    const vertices: Vertex[] = [];
    const seams: number[] = [];
    for (let h = 0; h < origins.length; h++) {
      const t = triangles[triangleOf(h)];
      const v = whole.origins[3 * t + (h % 3)];
      const twin = whole.twins[3 * t + (h % 3)];
      if (locals[v] === NONE) locals[v] = vertices.push(v) - 1;
      origins[h] = locals[v];
      twins[h] =
        twin === NONE || labels[triangleOf(twin)] !== labels[t] ? NONE : 3 * places[triangleOf(twin)] + (twin % 3);
      if (twins[h] === NONE && twin !== NONE) seams.push(h);
    }
    for (const v of vertices) locals[v] = NONE;

    const mesh = meshLike(whole, vertices.length, triangles.length);
    mesh.vertexSlots = vertices.length;
    // Where a part touches itself in a vertex, it gets that vertex twice.
    for (const original of setTriangles(mesh, origins, twins).values()) vertices.push(vertices[original]);
    const picks = Int32Array.from(vertices);
    for (const [i, column] of vertexTables(whole).entries()) pickRows(column, picks, vertexTables(mesh)[i].values);
    for (const [i, column] of cellTables(whole).entries()) pickRows(column, triangles, cellTables(mesh)[i].values);
    const numbers = mesh.column(SEAM_NUMBER).values;
    for (const h of seams) {
      mesh.edgeFlags[h] |= mesh.isLine(h) ? SEAM : SEAM | LINE | BORROWED;
      for (const v of [mesh.origins[h], mesh.target(h)]) numbers[v] = 1 + (this.seamNumbers.get(vertices[v]) as number);
    }
    return mesh;
  }

  /** The parts do not fit if two have made the same edge, as they could across a fold. */
  join(parts: Mesh[]): number | undefined {
    const { seamVertices, whole } = this;
    // With a little room for the work along the seams.
    const [vertexRoom, room] = (['vertexSlots', 'triangleSlots'] as const).map((key) =>
      Math.ceil(1.03 * parts.reduce((sum, part) => sum + part[key], 0)),
    );
    const mesh = meshLike(whole, vertexRoom, room);
    const tables = vertexTables(mesh);
    const addVertices = (from: Mesh, picks: Int32Array) => {
      for (const [i, table] of vertexTables(from).entries()) pickRows(table, picks, tables[i].values, mesh.vertexSlots);
      mesh.vertexSlots += picks.length;
    };
    addVertices(whole, Int32Array.from(seamVertices));
    const betweenSeams = new Map<number, number>();
    const { origins, twins, outgoing, onBorder } = mesh;
    for (const part of parts) {
      const { vertexSlots, triangleSlots } = part;
      const seamNumbers = Mesh.revive(part).column(SEAM_NUMBER).values;
      const [numbers, inner] = [new Int32Array(vertexSlots), new Int32Array(vertexSlots)];
      let count = 0;
      for (let v = 0; v < vertexSlots; v++) {
        numbers[v] = seamNumbers[v] > 0 ? seamNumbers[v] - 1 : mesh.vertexSlots + count;
        if (seamNumbers[v] === 0) inner[count++] = v;
      }
      addVertices(part, inner.subarray(0, count));
      for (const [i, { values, width }] of cellTables(part).entries())
        (cellTables(mesh)[i].values as Int32Array).set(
          (values as Int32Array).subarray(0, width * triangleSlots),
          width * mesh.triangleSlots,
        );
      const base = 3 * mesh.triangleSlots;
      mesh.triangleSlots += triangleSlots;
      const [ownOrigins, ownTwins] = [part.origins, part.twins];
      for (let h = 0; h < 3 * triangleSlots; h++) {
        const a = numbers[ownOrigins[h]];
        origins[base + h] = a;
        outgoing[a] = base + h;
        twins[base + h] = ownTwins[h] === NONE ? NONE : base + ownTwins[h];
        if (ownTwins[h] === NONE && !(mesh.edgeFlags[base + h] & SEAM)) onBorder[a] = 1;
        if (a >= seamVertices.length || numbers[ownOrigins[next(h)]] >= seamVertices.length) continue;
        const key = a * seamVertices.length + numbers[ownOrigins[next(h)]];
        if (betweenSeams.has(key)) return undefined;
        betweenSeams.set(key, base + h);
      }
    }
    for (const h of betweenSeams.values()) {
      const flags = mesh.edgeFlags[h];
      if (!(flags & SEAM)) continue;
      twins[h] = betweenSeams.get(mesh.target(h) * seamVertices.length + origins[h]) as number;
      mesh.edgeFlags[h] = flags & ~(flags & BORROWED ? SEAM | LINE | BORROWED : SEAM);
    }
    whole.takeOver(mesh);
    this.onJoin();
    return seamVertices.length;
  }
}
