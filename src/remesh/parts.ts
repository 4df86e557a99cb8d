// Takes a mesh apart into meshes of their own, whose seams are frozen, and puts those together again.
import { setTriangles } from '../mesh/triangle/connect.js';
import { LINE, NONE, next, SEAM, triangleOf, type Vertex } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { pickRows, type Rows } from '../mesh/triangle/reorder.js';
import { FIRST_SEAM_PIN } from './triangle/features.js';

/** It is plain data, so that it can go to another thread. */
export interface Part {
  mesh: Mesh;
  /** The pins of `Features`, then the tables of the space. */
  tables: Rows[];
}

/** With SEAM: the edge is a line only while it is the border of a part. */
const BORROWED = 8;

const vertexColumns = (mesh: Mesh): Rows[] => [
  { table: mesh.coords, width: mesh.dimension },
  ...mesh.vertexAttributes.map(({ values, components }) => ({ table: values, width: components })),
];

const cellColumns = (mesh: Mesh): Rows[] => [
  { table: mesh.edgeTags, width: 3 },
  { table: mesh.edgeFlags, width: 3 },
  { table: mesh.regions, width: 1 },
  ...mesh.edgeAttributes.map(({ values, components }) => ({ table: values, width: 3 * components })),
  ...mesh.cellAttributes.map(({ values, components }) => ({ table: values, width: components })),
];

/** An empty mesh with the same attributes, and room. */
function meshLike(model: Mesh, vertices: number, triangles: number): Mesh {
  const mesh = new Mesh(model.dimension);
  for (const on of ['vertex', 'edge', 'cell'] as const)
    for (const { name, components } of model[`${on}Attributes`]) mesh.addAttribute(on, name, components);
  mesh.reserve(vertices, triangles);
  return mesh;
}

export class Division {
  private readonly triangles: Int32Array[] = [];
  /** The place of each triangle in its part. */
  private readonly places: Int32Array;
  private readonly locals: Int32Array;
  /** The vertices on seams. They come first in the joined mesh. */
  readonly seamVertices: Vertex[] = [];
  private readonly seamNumbers = new Map<Vertex, number>();

  constructor(
    private readonly whole: Part,
    private readonly labels: Float64Array,
    count: number,
  ) {
    const { mesh } = whole;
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

  part(index: number): Part {
    const { labels, places, locals } = this;
    const whole = this.whole.mesh;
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
    for (const [i, column] of vertexColumns(whole).entries()) pickRows(column, picks, vertexColumns(mesh)[i].table);
    for (const [i, column] of cellColumns(whole).entries()) pickRows(column, triangles, cellColumns(mesh)[i].table);
    const tables = this.whole.tables.map((rows) => {
      const table = blankLike(rows, picks.length);
      pickRows(rows, picks, table);
      return { table, width: rows.width };
    });
    for (const h of seams) {
      mesh.edgeFlags[h] |= mesh.isLine(h) ? SEAM : SEAM | LINE | BORROWED;
      for (const v of [mesh.origins[h], mesh.target(h)])
        tables[0].table[v] = FIRST_SEAM_PIN + (this.seamNumbers.get(vertices[v]) as number);
    }
    return { mesh, tables };
  }

  /** Joins compact parts. Gives nothing if two have made the same edge, as they could across a fold. */
  join(parts: Part[]): Part | undefined {
    const { seamVertices, whole } = this;
    const [vertexRoom, room] = (['vertexSlots', 'triangleSlots'] as const).map((key) =>
      Math.ceil(1.03 * parts.reduce((sum, part) => sum + part.mesh[key], 0)),
    );
    const mesh = meshLike(whole.mesh, vertexRoom, room);
    const tables = whole.tables.map((rows) => ({ table: blankLike(rows, vertexRoom), width: rows.width }));
    const columns = [...vertexColumns(mesh), ...tables];
    const addVertices = (from: Part, picks: Int32Array) => {
      for (const [i, column] of [...vertexColumns(from.mesh), ...from.tables].entries())
        pickRows(column, picks, columns[i].table, mesh.vertexSlots);
      mesh.vertexSlots += picks.length;
    };
    addVertices(whole, Int32Array.from(seamVertices));
    const betweenSeams = new Map<number, number>();
    const { origins, twins, outgoing, onBorder } = mesh;
    for (const part of parts) {
      const { vertexSlots, triangleSlots } = part.mesh;
      const pins = part.tables[0].table as Int32Array;
      const [numbers, inner] = [new Int32Array(vertexSlots), new Int32Array(vertexSlots)];
      let count = 0;
      for (let v = 0; v < vertexSlots; v++) {
        numbers[v] = pins[v] >= FIRST_SEAM_PIN ? pins[v] - FIRST_SEAM_PIN : mesh.vertexSlots + count;
        if (pins[v] < FIRST_SEAM_PIN) inner[count++] = v;
      }
      addVertices(part, inner.subarray(0, count));
      for (const [i, { table, width }] of cellColumns(part.mesh).entries())
        (cellColumns(mesh)[i].table as Int32Array).set(
          (table as Int32Array).subarray(0, width * triangleSlots),
          width * mesh.triangleSlots,
        );
      const base = 3 * mesh.triangleSlots;
      mesh.triangleSlots += triangleSlots;
      const [ownOrigins, ownTwins] = [part.mesh.origins, part.mesh.twins];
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
    return { mesh, tables };
  }
}

function blankLike({ table, width }: Rows, rows: number): Rows['table'] {
  return Array.isArray(table)
    ? new Array(rows).fill(undefined)
    : new (table.constructor as Int32ArrayConstructor)(width * rows);
}
