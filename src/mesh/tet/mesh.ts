import { countingOrder, indices, inverseOf, lookUp, resized } from '../../lists.js';
import { mortonOrder } from '../../spatial/spatial-order.js';
import { type Attribute, copyValues, pickValues } from '../attributes.js';
import { permuteRows } from '../columns.js';
import { NONE, type Vertex } from '../triangle/handles.js';
import { BallCache } from './ball-cache.js';
import type { HalfFace, Tet } from './handles.js';
import { Lines } from './lines.js';

/** Values of `pins`. A corner stays unless it is part of a feature below the tolerance; a required vertex always stays. */
export const [CORNER, REQUIRED] = [1, 2];

/** Finding all balls at once costs as much as walking round this share of the vertices. */
const WALKS_PER_FILL = 0.12;

/**
 * Tetrahedra of positive volume, as half-faces in flat arrays. Walls, contacts and fractures are tagged faces.
 * Arrays are replaced when they grow: read them from the mesh again after adding an element.
 */
export class TetMesh {
  coords = new Float64Array(0);
  /** One tetrahedron at each vertex; NONE for a vertex in none. */
  cellAt = new Int32Array(0);
  pins = new Uint8Array(0);
  /** Four vertices per tetrahedron; the first is NONE in a removed one. */
  corners = new Int32Array(0);
  twins = new Int32Array(0);
  /** Per half-face, equal on both halves: 0 for a plain face, or else the patch that it lies in, from 1. */
  patches = new Int32Array(0);
  regions = new Int32Array(0);
  lines = new Lines();
  /** Columns that follow every edit. */
  vertexAttributes: Attribute[] = [];
  cellAttributes: Attribute[] = [];

  /** One past the highest handle in use. Equal to the counts after `compact`. */
  vertexSlots = 0;
  cellSlots = 0;
  /** @internal Scratch for walks: a cell or vertex is marked if it holds the latest `newMark()`. */
  cellMarks = new Int32Array(0);
  /** @internal */
  vertexMarks = new Int32Array(0);
  /** @internal Edits must keep it true: `releaseCell` forgets the balls that a cell was in. */
  balls = new BallCache();
  private mark = 0;
  private freeVertices: Vertex[] = [];
  /** Removed cells are chained through their second corner. */
  private firstFree: Tet = NONE;
  private freeCount = 0;

  /** Copies compact cells and their twins. */
  static of(coords: Float64Array, corners: Int32Array, twins: Int32Array, regions: Int32Array): TetMesh {
    const mesh = new TetMesh();
    [mesh.vertexSlots, mesh.cellSlots] = [coords.length / 3, regions.length];
    mesh.reserve(Math.ceil(1.1 * mesh.vertexSlots), Math.ceil(1.1 * mesh.cellSlots));
    mesh.coords.set(coords);
    mesh.corners.set(corners);
    mesh.twins.set(twins);
    mesh.regions.set(regions);
    mesh.cellAt.fill(NONE);
    for (let h = 0; h < corners.length; h++) mesh.cellAt[corners[h]] = h >> 2;
    return mesh;
  }

  /** The mesh that a structured clone, such as a message from a worker, has made plain data of. */
  static revive(plain: TetMesh): TetMesh {
    return Object.assign(new TetMesh(), plain, { lines: new Lines(plain.lines.byVertex), balls: new BallCache() });
  }

  get vertexCount(): number {
    return this.vertexSlots - this.freeVertices.length;
  }

  get cellCount(): number {
    return this.cellSlots - this.freeCount;
  }

  hasCell(t: Tet): boolean {
    return this.corners[4 * t] !== NONE;
  }

  /** Sets the patch of both halves of a face. */
  markFace(h: HalfFace, patch: number): void {
    this.forgetBalls(h >> 2);
    this.patches[h] = patch;
    if (this.twins[h] !== NONE) this.patches[this.twins[h]] = patch;
  }

  /** Adds a zero-filled column. */
  addAttribute(on: 'vertex' | 'cell', name: string, components = 1): Attribute {
    const slots = (on === 'vertex' ? this.cellAt : this.regions).length;
    const attribute = { name, components, values: new Float64Array(slots * components) };
    this[`${on}Attributes`].push(attribute);
    return attribute;
  }

  /** Adds a vertex that is in no cell yet. */
  addVertex(x: number, y: number, z: number): Vertex {
    if (this.vertexSlots === this.cellAt.length) this.reserve(Math.ceil(1.3 * this.vertexSlots) + 64, 0);
    const v = this.freeVertices.pop() ?? this.vertexSlots++;
    this.coords[3 * v] = x;
    this.coords[3 * v + 1] = y;
    this.coords[3 * v + 2] = z;
    this.cellAt[v] = NONE;
    this.pins[v] = 0;
    return v;
  }

  /** Makes room, so that growing to these counts copies nothing. */
  reserve(vertices: number, cells: number): void {
    if (vertices > this.cellAt.length) {
      this.coords = resized(this.coords, 3 * vertices);
      this.cellAt = resized(this.cellAt, vertices);
      this.pins = resized(this.pins, vertices);
      this.vertexMarks = resized(this.vertexMarks, vertices);
      for (const column of this.vertexAttributes) column.values = resized(column.values, vertices * column.components);
    }
    if (cells > this.regions.length) {
      this.corners = resized(this.corners, 4 * cells);
      this.twins = resized(this.twins, 4 * cells);
      this.patches = resized(this.patches, 4 * cells);
      this.regions = resized(this.regions, cells);
      this.cellMarks = resized(this.cellMarks, cells);
      for (const column of this.cellAttributes) column.values = resized(column.values, cells * column.components);
    }
  }

  /** Removes the chosen cells. Their neighbours get boundary faces, and vertices that are left alone are in no cell. */
  removeCells(isChosen: (t: Tet) => boolean): void {
    const { corners, twins, cellAt } = this;
    cellAt.fill(NONE);
    for (let t = 0; t < this.cellSlots; t++) {
      if (!this.hasCell(t)) continue;
      const goes = isChosen(t);
      for (let h = 4 * t; h < 4 * t + 4; h++) {
        if (!goes) cellAt[corners[h]] = t;
        else if (twins[h] !== NONE) twins[twins[h]] = NONE;
      }
      if (goes) this.releaseCell(t);
    }
  }

  /** Compacts, and renumbers along a space-filling curve. Required vertices at the front stay there. */
  sortInSpace(): void {
    this.compact();
    const { corners, vertexSlots, pins } = this;
    let kept = 0;
    while (kept < vertexSlots && pins[kept] === REQUIRED) kept++;
    const order = indices(vertexSlots);
    order.set(
      mortonOrder(this.coords.subarray(3 * kept, 3 * vertexSlots)).order.map((v) => kept + v),
      kept,
    );
    const places = inverseOf(order);
    for (const { values, components } of [{ values: this.coords, components: 3 }, ...this.vertexAttributes])
      permuteRows(values, components, order);
    for (const column of [pins, this.cellAt]) permuteRows(column, 1, order);
    for (let h = 0; h < 4 * this.cellSlots; h++) corners[h] = places[corners[h]];
    this.lines = this.lines.renumbered(places);
    this.sortCells();
  }

  /** Renumbers the cells by their first vertex, without gaps. Vertices that are in order in space bring the cells into it. */
  sortCells(): void {
    const { corners, regions, cellSlots, vertexSlots, cellAt } = this;
    this.balls.clear();
    const keys = new Int32Array(cellSlots);
    for (let t = 0; t < cellSlots; t++)
      keys[t] =
        corners[4 * t] === NONE
          ? vertexSlots
          : Math.min(corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3]);
    const order = countingOrder(keys, vertexSlots + 1).subarray(0, this.cellCount);
    const places = keys;
    for (let t = 0; t < order.length; t++) places[order[t]] = t;
    // One spare table serves all three, so that a large mesh is never held twice.
    let spare = new Int32Array(corners.length);
    for (const key of ['corners', 'twins', 'patches'] as const) {
      const old = this[key];
      pickCells(old, order, spare);
      [this[key], spare] = [spare, old];
    }
    regions.set(lookUp(regions, order));
    for (const [i, { values }] of pickValues(this.cellAttributes, order).entries())
      this.cellAttributes[i].values.set(values);
    const moved = this.twins;
    for (let h = 0; h < 4 * order.length; h++)
      if (moved[h] !== NONE) moved[h] = 4 * places[moved[h] >> 2] + (moved[h] & 3);
    for (let v = 0; v < vertexSlots; v++) if (cellAt[v] !== NONE) cellAt[v] = places[cellAt[v]];
    [this.cellSlots, this.firstFree, this.freeCount] = [order.length, NONE, 0];
  }

  /** Drops removed cells and unused vertices. Both keep their order; returns the new handle of each vertex, or NONE. */
  compact(): Int32Array {
    const { corners, twins, patches, regions, coords, cellAt, pins } = this;
    this.balls.clear();
    const renumbered = new Int32Array(this.vertexSlots).fill(NONE);
    let vertices = 0;
    for (let v = 0; v < this.vertexSlots; v++) {
      if (cellAt[v] === NONE) continue;
      for (let k = 0; k < 3; k++) coords[3 * vertices + k] = coords[3 * v + k];
      pins[vertices] = pins[v];
      copyValues(this.vertexAttributes, v, vertices);
      renumbered[v] = vertices++;
    }
    let cells = 0;
    for (let t = 0; t < this.cellSlots; t++) {
      if (corners[4 * t] === NONE) continue;
      for (let k = 0; k < 4; k++) {
        const h = 4 * cells + k;
        corners[h] = renumbered[corners[4 * t + k]];
        cellAt[corners[h]] = cells;
        patches[h] = patches[4 * t + k];
        twins[h] = twins[4 * t + k];
        if (twins[h] !== NONE) twins[twins[h]] = h;
      }
      regions[cells] = regions[t];
      if (this.cellAttributes.length > 0) copyValues(this.cellAttributes, t, cells);
      cells++;
    }
    this.lines = this.lines.renumbered(renumbered);
    [this.vertexSlots, this.cellSlots] = [vertices, cells];
    [this.freeVertices, this.firstFree, this.freeCount] = [[], NONE, 0];
    return renumbered;
  }

  /** @internal Becomes another mesh with the same columns, whose objects here stay in use. */
  takeOver(other: TetMesh): void {
    const { vertexAttributes } = this;
    for (const [i, column] of vertexAttributes.entries()) column.values = other.vertexAttributes[i].values;
    Object.assign(this, other, { vertexAttributes, mark: Math.max(this.mark, other.mark) });
  }

  /** Before so many walks round vertices: finds all balls at once, if that is quicker. */
  expectWalks(count: number): void {
    const { balls, vertexCount } = this;
    if (count * (1 - balls.known / vertexCount) > WALKS_PER_FILL * vertexCount)
      balls.fill(this.corners, this.patches, this.cellSlots, this.vertexSlots);
  }

  /** @internal Before a cell's corners or patches change. */
  forgetBalls(t: Tet): void {
    if (this.balls.known > 0) for (let h = 4 * t; h < 4 * t + 4; h++) this.balls.forget(this.corners[h]);
  }

  /** @internal A mark that nothing holds yet; the one after it is free too. */
  newMark(): number {
    if (this.mark > 2 ** 30 - 4) {
      this.cellMarks.fill(0);
      this.vertexMarks.fill(0);
      this.mark = 0;
    }
    this.mark += 2;
    return this.mark;
  }

  /** @internal Makes sure that `count` cells can be allocated without the arrays being replaced. */
  makeRoom(count: number): void {
    if (this.cellSlots + count > this.regions.length) this.reserve(0, Math.ceil(1.3 * this.cellSlots) + count + 64);
  }

  /** @internal After `makeRoom`: a slot with the region and columns of `parent`, whose faces the caller must set. */
  allocateCell(parent: Tet): Tet {
    let t = this.firstFree;
    if (t === NONE) t = this.cellSlots++;
    else {
      this.firstFree = this.corners[4 * t + 1];
      this.freeCount--;
    }
    this.regions[t] = this.regions[parent];
    if (this.cellAttributes.length > 0) copyValues(this.cellAttributes, parent, t);
    return t;
  }

  /** @internal */
  releaseCell(t: Tet): void {
    this.forgetBalls(t);
    this.corners[4 * t] = NONE;
    this.corners[4 * t + 1] = this.firstFree;
    this.firstFree = t;
    this.freeCount++;
  }

  /** @internal */
  releaseVertex(v: Vertex): void {
    this.cellAt[v] = NONE;
    this.freeVertices.push(v);
  }
}

/** `pickRows` for the tables of four numbers to a cell, which are the bulk of a mesh. */
function pickCells(table: Int32Array, order: Int32Array, to: Int32Array): void {
  for (let t = 0; t < order.length; t++) {
    const h = 4 * order[t];
    to[4 * t] = table[h];
    to[4 * t + 1] = table[h + 1];
    to[4 * t + 2] = table[h + 2];
    to[4 * t + 3] = table[h + 3];
  }
}
