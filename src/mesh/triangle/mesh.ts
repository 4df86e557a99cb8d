import { indices, placesWithout, resized } from '../../lists.js';
import { type Attribute, copyValues } from '../attributes.js';
import {
  type Column,
  type ColumnKind,
  type ColumnValues,
  clearRow,
  copyColumns,
  ensureColumn,
  pickRows,
  resizeColumns,
} from '../columns.js';
import { type HalfEdge, LINE, NONE, next, previous, type Triangle, type Vertex } from './handles.js';

/**
 * A manifold triangle mesh in the plane or in space, as half-edges in flat arrays.
 * Arrays are replaced when they grow: read them from the mesh again after adding an element.
 */
export class Mesh {
  /** `dimension` numbers per vertex. */
  coords = new Float64Array(0);
  /** One half-edge leaving each vertex; NONE for a vertex in no triangle. */
  outgoing = new Int32Array(0);
  /** 1 for a vertex on the border. */
  onBorder = new Uint8Array(0);
  /** The vertex that each half-edge leaves; NONE in a removed triangle. */
  origins = new Int32Array(0);
  twins = new Int32Array(0);
  /** Per half-edge, equal on both halves of an edge, as are `edgeFlags` and `edgeAttributes`. */
  edgeTags = new Int32Array(0);
  edgeFlags = new Uint8Array(0);
  regions = new Int32Array(0);

  vertexAttributes: Attribute[] = [];
  edgeAttributes: Attribute[] = [];
  cellAttributes: Attribute[] = [];
  /** @internal An algorithm's working data per vertex. It takes them off before it hands the mesh back. */
  columns: Column[] = [];
  /** Names of edge tags. Tags that share a name form one group. */
  tagNames = new Map<number, string>();
  regionNames = new Map<number, string>();
  /** The coordinate system, as `EPSG:32633` or well-known text. Every mesh has the key, so that V8 sees one shape of object. */
  crs?: string = undefined;

  /** One past the highest handle in use. Equal to the counts after `compact`. */
  vertexSlots = 0;
  triangleSlots = 0;
  private freeVertices: Vertex[] = [];
  private freeTriangles: Triangle[] = [];

  constructor(readonly dimension: 2 | 3 = 2) {}

  /** The mesh that a structured clone, such as a message from a worker, has made plain data of. */
  static revive(plain: Mesh): Mesh {
    return Object.assign(new Mesh(plain.dimension), plain);
  }

  get vertexCount(): number {
    return this.vertexSlots - this.freeVertices.length;
  }

  get triangleCount(): number {
    return this.triangleSlots - this.freeTriangles.length;
  }

  hasTriangle(t: Triangle): boolean {
    return this.origins[3 * t] !== NONE;
  }

  /** The vertex that `h` points to. */
  target(h: HalfEdge): Vertex {
    return this.origins[next(h)];
  }

  /** The corner of `h`'s triangle that `h` does not touch. */
  apex(h: HalfEdge): Vertex {
    return this.origins[previous(h)];
  }

  isLine(h: HalfEdge): boolean {
    return (this.edgeFlags[h] & LINE) !== 0;
  }

  /** True for exactly one half of each edge, so that a loop over half-edges meets every edge once. */
  isFirstHalf(h: HalfEdge): boolean {
    return this.origins[h] !== NONE && this.twins[h] < h;
  }

  /** Where a turn about `v` starts: on the border, the half-edge that runs along it. */
  firstAround(v: Vertex): HalfEdge {
    let h = this.outgoing[v];
    if (this.onBorder[v]) while (this.twins[h] !== NONE) h = next(this.twins[h]);
    return h;
  }

  /** The next half-edge counter-clockwise about `h`'s origin; NONE at the border or back at `first`. */
  nextAround(h: HalfEdge, first: HalfEdge): HalfEdge {
    const following = this.twins[previous(h)];
    return following === first ? NONE : following;
  }

  /** A half of the edge between a and b, or NONE. It leaves a, unless a border edge has only the other half. */
  findEdge(a: Vertex, b: Vertex): HalfEdge {
    for (let first = this.firstAround(a), h = first; h !== NONE; h = this.nextAround(h, first)) {
      if (this.target(h) === b) return h;
      if (this.apex(h) === b && this.twins[previous(h)] === NONE) return previous(h);
    }
    return NONE;
  }

  /** Sets the flags and tag of both halves of an edge. */
  markEdge(h: HalfEdge, flags: number, tag: number): void {
    this.edgeFlags[h] = flags;
    this.edgeTags[h] = tag;
    const twin = this.twins[h];
    if (twin === NONE) return;
    this.edgeFlags[twin] = flags;
    this.edgeTags[twin] = tag;
  }

  /** Adds a zero-filled attribute, which then follows every edit. */
  addAttribute(on: 'vertex' | 'edge' | 'cell', name: string, components = 1): Attribute {
    const slots = { vertex: this.outgoing, edge: this.origins, cell: this.regions }[on].length;
    const attribute = { name, components, values: new Float64Array(slots * components) };
    this[`${on}Attributes`] = [...this[`${on}Attributes`].filter((other) => other.name !== name), attribute];
    return attribute;
  }

  /** @internal The column of a kind, which is added if the mesh has none. */
  column<Values extends ColumnValues>(kind: ColumnKind<Values>): Column<Values> {
    return ensureColumn(this.columns, kind, this.outgoing.length);
  }

  /** Like `addAttribute`, with the name, width and kind of another. */
  addAttributeLike(on: 'vertex' | 'edge' | 'cell', { name, components, kind, names }: Attribute): Attribute {
    return Object.assign(this.addAttribute(on, name, components), kind && { kind }, names && { names });
  }

  /** Adds a vertex that is in no triangle yet. */
  addVertex(x: number, y: number, z = 0): Vertex {
    if (this.vertexSlots === this.outgoing.length) this.reserve(Math.ceil(1.5 * this.vertexSlots) + 16, 0);
    const v = this.freeVertices.pop() ?? this.vertexSlots++;
    const at = v * this.dimension;
    this.coords[at] = x;
    this.coords[at + 1] = y;
    if (this.dimension === 3) this.coords[at + 2] = z;
    this.outgoing[v] = NONE;
    this.onBorder[v] = 0;
    clearRow(this.columns, v);
    return v;
  }

  /** Makes room, so that growing to these counts copies nothing. */
  reserve(vertices: number, triangles: number): void {
    if (vertices > this.outgoing.length) this.resizeVertices(vertices);
    if (triangles > this.regions.length) this.resizeTriangles(triangles);
  }

  clone(): Mesh {
    const copy = Mesh.revive(this);
    for (const key of ['vertexAttributes', 'edgeAttributes', 'cellAttributes'] as const) {
      copy[key] = this[key].map((attribute) => ({ ...attribute }));
    }
    copy.columns = copyColumns(this.columns);
    copy.tagNames = new Map(this.tagNames);
    copy.regionNames = new Map(this.regionNames);
    copy.freeVertices = [...this.freeVertices];
    copy.freeTriangles = [...this.freeTriangles];
    copy.trim();
    return copy;
  }

  /** @internal Replaces the arrays by ones with no room to spare. */
  trim(): void {
    this.resizeVertices(this.vertexSlots);
    this.resizeTriangles(this.triangleSlots);
  }

  /** Drops removed triangles and unused vertices. Vertices keep their order; returns the new handle of each, or NONE. */
  compact(): Int32Array {
    const { origins, twins, outgoing, coords, dimension } = this;
    if (this.freeTriangles.length === 0 && !outgoing.subarray(0, this.vertexSlots).includes(NONE))
      return this.keepCompact();
    const renumbered = new Int32Array(this.vertexSlots).fill(NONE);
    const kept = this.columns.length > 0 && placesWithout(outgoing, NONE, this.vertexSlots);
    if (kept) for (const column of this.columns) pickRows(column, kept, column.values);
    let vertices = 0;
    for (let v = 0; v < this.vertexSlots; v++) {
      if (outgoing[v] === NONE) continue;
      for (let k = 0; k < dimension; k++) coords[vertices * dimension + k] = coords[v * dimension + k];
      this.onBorder[vertices] = this.onBorder[v];
      copyValues(this.vertexAttributes, v, vertices);
      renumbered[v] = vertices++;
    }
    // The last triangles fill the gaps, so that few move.
    const triangles = this.triangleCount;
    let last = this.triangleSlots;
    for (const gap of this.freeTriangles) {
      if (gap >= triangles) continue;
      do last--;
      while (!this.hasTriangle(last));
      for (let k = 0; k < 3; k++) {
        origins[3 * gap + k] = origins[3 * last + k];
        this.link(3 * gap + k, twins[3 * last + k]);
        this.copyEdgeData(3 * last + k, 3 * gap + k);
      }
      this.copyCellData(last, gap);
    }
    for (let h = 0; h < 3 * triangles; h++) {
      origins[h] = renumbered[origins[h]];
      outgoing[origins[h]] = h;
    }
    this.vertexSlots = vertices;
    this.triangleSlots = triangles;
    this.freeVertices = [];
    this.freeTriangles = [];
    return renumbered;
  }

  /** Leaves a mesh without gaps as `compact` would. */
  private keepCompact(): Int32Array {
    const { origins, outgoing } = this;
    for (let h = 0; h < 3 * this.triangleSlots; h++) outgoing[origins[h]] = h;
    return indices(this.vertexSlots);
  }

  // The rest is for the edits in this folder, which restore the invariants themselves.

  /** @internal Becomes another mesh with the same attributes and columns, whose objects here stay in use. */
  takeOver(other: Mesh): void {
    const { vertexAttributes, edgeAttributes, cellAttributes, columns, tagNames, regionNames } = this;
    for (const key of ['vertexAttributes', 'edgeAttributes', 'cellAttributes'] as const)
      for (const [i, attribute] of this[key].entries()) attribute.values = other[key][i].values;
    for (const [i, column] of columns.entries()) column.values = other.columns[i].values;
    Object.assign(this, other, { vertexAttributes, edgeAttributes, cellAttributes, columns, tagNames, regionNames });
  }

  /** @internal A triangle slot whose contents the caller must set. */
  allocateTriangle(): Triangle {
    if (this.triangleSlots === this.regions.length) this.reserve(0, Math.ceil(1.5 * this.triangleSlots) + 16);
    return this.freeTriangles.pop() ?? this.triangleSlots++;
  }

  /** @internal */
  releaseTriangle(t: Triangle): void {
    this.origins[3 * t] = this.origins[3 * t + 1] = this.origins[3 * t + 2] = NONE;
    this.freeTriangles.push(t);
  }

  /** @internal */
  releaseVertex(v: Vertex): void {
    this.outgoing[v] = NONE;
    this.onBorder[v] = 0;
    this.freeVertices.push(v);
  }

  /** @internal Takes back a vertex that an edit has just removed, with its place and values, as one in no triangle. */
  reclaimVertex(v: Vertex): void {
    this.freeVertices.splice(this.freeVertices.lastIndexOf(v), 1);
  }

  /** @internal Makes `h` and `twin`, which may be NONE, the halves of one edge. */
  link(h: HalfEdge, twin: HalfEdge): void {
    this.twins[h] = twin;
    if (twin !== NONE) this.twins[twin] = h;
  }

  /** @internal Links the halves of a new edge that has no tag. */
  linkPlain(h: HalfEdge, twin: HalfEdge): void {
    this.link(h, twin);
    this.markEdge(h, 0, 0);
    for (let i = 0; i < this.edgeAttributes.length; i++) {
      const { components: n, values } = this.edgeAttributes[i];
      values.fill(0, h * n, h * n + n).fill(0, twin * n, twin * n + n);
    }
  }

  /** @internal */
  copyEdgeData(from: HalfEdge, to: HalfEdge): void {
    this.edgeFlags[to] = this.edgeFlags[from];
    this.edgeTags[to] = this.edgeTags[from];
    if (this.edgeAttributes.length > 0) copyValues(this.edgeAttributes, from, to);
  }

  /** @internal */
  copyCellData(from: Triangle, to: Triangle): void {
    this.regions[to] = this.regions[from];
    if (this.cellAttributes.length > 0) copyValues(this.cellAttributes, from, to);
  }

  private resizeVertices(capacity: number): void {
    this.coords = resized(this.coords, capacity * this.dimension);
    this.outgoing = resized(this.outgoing, capacity);
    this.onBorder = resized(this.onBorder, capacity);
    resizeAttributes(this.vertexAttributes, capacity);
    resizeColumns(this.columns, capacity);
  }

  private resizeTriangles(capacity: number): void {
    this.origins = resized(this.origins, 3 * capacity);
    this.twins = resized(this.twins, 3 * capacity);
    this.edgeTags = resized(this.edgeTags, 3 * capacity);
    this.edgeFlags = resized(this.edgeFlags, 3 * capacity);
    this.regions = resized(this.regions, capacity);
    resizeAttributes(this.edgeAttributes, 3 * capacity);
    resizeAttributes(this.cellAttributes, capacity);
  }
}

function resizeAttributes(attributes: Attribute[], capacity: number): void {
  for (const attribute of attributes) attribute.values = resized(attribute.values, capacity * attribute.components);
}
