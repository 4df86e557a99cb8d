import { InputError } from '../../errors.js';
import { resized } from '../../lists.js';
import { type Attribute, pickValues } from '../../mesh/attributes.js';
import { flattened, type MeshData, withoutUnusedVertices } from '../../mesh/data.js';
import { permuteRows } from '../../mesh/triangle/reorder.js';
import type { ReadOptions } from '../options.js';
import { doubles, integers } from '../scan/growing.js';
import type { Numbers } from '../scan/number-types.js';
import type { Scanner } from '../scan/scanner.js';
import { clipEars, MOST_CORNERS } from './ears.js';
import { outerFaces, type Volume } from './volumes.js';

/** The corners of each kind of element. */
export const CORNERS = {
  points: 1,
  lines: 2,
  triangles: 3,
  quads: 4,
  tetrahedra: 4,
  pyramids: 5,
  prisms: 6,
  hexahedra: 8,
};

/** A kind of element. */
export type Shape = keyof typeof CORNERS;

const VOLUMES: Volume[] = ['tetrahedra', 'pyramids', 'prisms', 'hexahedra'];

/** The elements of one shape. */
class ElementList {
  readonly vertices = integers();
  readonly labels = integers();
  /** Where the elements stand among all: pairs of a first place and a count. */
  runs: number[] = [];

  addPlaces(first: number, count: number): void {
    const { runs } = this;
    const last = runs.length - 2;
    if (last >= 0 && runs[last] + runs[last + 1] === first) runs[last + 1] += count;
    else runs.push(first, count);
  }

  /** Calls `visit` with the row and the place of each element. */
  forEach(visit: (row: number, place: number) => void): void {
    const { runs } = this;
    for (let run = 0, row = 0; run < runs.length; run += 2)
      for (let place = runs[run], end = place + runs[run + 1]; place < end; place++) visit(row++, place);
  }

  places(): Int32Array {
    const places = new Int32Array(this.labels.length);
    this.forEach((row, place) => {
      places[row] = place;
    });
    return places;
  }

  /** Makes row i what row `picks[i]` was. */
  permute(picks: Int32Array, corners: number): void {
    const places = this.places();
    permuteRows(this.vertices.values, corners, picks);
    permuteRows(this.labels.values, 1, picks);
    this.runs = [];
    for (const row of picks) this.addPlaces(places[row], 1);
  }
}

/** Gathers a file's elements in any order, and sorts them into `MeshData`. The reader checks the indices. */
export class Collector {
  /** `dimension` numbers per vertex. */
  readonly coords = doubles();
  dimension: 2 | 3 = 3;
  readonly tagNames = new Map<number, string>();
  readonly regionNames = new Map<number, string>();
  readonly vertexAttributes: Attribute[] = [];
  /** Fields over all elements, in the order that they were added. */
  readonly fields: Attribute[] = [];
  /** Whether elements had more nodes than their corners. */
  isHighOrder = false;
  /** The number of elements so far. */
  count = 0;
  private readonly lists = Object.fromEntries(Object.keys(CORNERS).map((shape) => [shape, new ElementList()]));
  private readonly polygons: { corners: number[]; label: number; place: number }[] = [];

  constructor(private readonly options: ReadOptions = {}) {}

  get vertexCount(): number {
    return this.coords.length / this.dimension;
  }

  /** Adds an element whose corners are the first of `vertices`. Parts of one element share its `place`. */
  add(shape: Shape, vertices: ArrayLike<number>, label: number, place = this.count++): void {
    const list = this.lists[shape];
    for (let k = 0, corners = CORNERS[shape]; k < corners; k++) list.vertices.push(vertices[k]);
    list.labels.push(label);
    list.addPlaces(place, 1);
  }

  /** Adds `count` elements, and gives their labels, and their corners unless `given`, for the caller to fill in at once. */
  addBlock(shape: Shape, count: number, given?: Int32Array): { vertices: Int32Array; labels: Int32Array } {
    const list = this.lists[shape];
    list.addPlaces(this.count, count);
    this.count += count;
    if (given) list.vertices.append(given);
    return { vertices: given ?? list.vertices.extend(count * CORNERS[shape]), labels: list.labels.extend(count) };
  }

  /** Adds a face of the first `size` of `corners`. One of more than four will be cut into triangles. */
  addFace(corners: number[], size: number, label: number, source: Pick<Scanner, 'fail'>): void {
    if (size === 3) this.add('triangles', corners, label);
    else if (size === 4) this.add('quads', corners, label);
    else if (size > MOST_CORNERS) source.fail(`a face has ${size} corners, and ${MOST_CORNERS} is the most`);
    else if (size > 4) this.polygons.push({ corners: corners.slice(0, size), label, place: this.count++ });
    else if (size > 0) this.add(size === 2 ? 'lines' : 'points', corners, label);
    else this.count++;
  }

  /** Gives each element the label at its place. */
  relabel(byPlace: Numbers): void {
    for (const list of Object.values(this.lists)) {
      const labels = list.labels.values;
      for (let run = 0, row = 0; run < list.runs.length; row += list.runs[run + 1], run += 2)
        labels.set(byPlace.subarray(list.runs[run], list.runs[run] + list.runs[run + 1]), row);
    }
    for (const polygon of this.polygons) polygon.label = byPlace[polygon.place];
  }

  /** Reorders the elements. `runs` gives, as they stand, their new places from 1: pairs of a first place and a count. */
  restoreOrder(runs: ArrayLike<number>): void {
    const numbers = new Int32Array(this.count);
    for (let run = 0, place = 0; run < runs.length; run += 2)
      for (let i = 0; i < runs[run + 1] && place < this.count; i++) numbers[place++] = runs[run] + i;
    for (const [shape, list] of Object.entries(this.lists)) {
      const rows = new Int32Array(this.count).fill(-1);
      list.forEach((row, place) => {
        rows[numbers[place] - 1] = row;
      });
      const picks = rows.filter((row) => row >= 0);
      if (picks.length === list.labels.length) list.permute(picks, CORNERS[shape as Shape]);
    }
  }

  /** The mesh, planar if z is 0 throughout. It must have cells. */
  finish(): MeshData {
    const data = this.finishRaw();
    if (data.regions.length > 0) return flattened(data, data.coords);
    throw new InputError(
      `the file holds ${this.vertexCount} vertices and ${data.lineTags.length} lines, but no triangles or quads`,
    );
  }

  /** The mesh in the file's own dimension, even if it is only points. */
  finishRaw(): MeshData {
    if (this.vertexCount === 0) throw new InputError('the file holds no vertices');
    for (const { corners, label, place } of this.polygons) {
      const triangles = clipEars(this.coords.values, corners);
      for (let h = 0; h < triangles.length; h += 3) this.add('triangles', triangles.slice(h, h + 3), label, place);
    }
    if (this.lists.points.labels.length > 0)
      this.options.onLeftOut?.(`${this.lists.points.labels.length} point elements`);
    const hasVolumes = this.replaceVolumes();
    const { lines, triangles, quads } = this.lists;
    const hasFields = this.fields.length > 0;
    const onLines = hasFields ? pickValues(this.fields, lines.places()) : [];
    const onCells = hasFields ? pickValues(this.fields, joined(triangles.places(), quads.places())) : [];
    const isSet = ({ values }: Attribute) => values.some((value) => value !== 0);
    const data: MeshData = {
      dimension: this.dimension,
      coords: this.coords.values,
      lines: lines.vertices.values,
      lineTags: lines.labels.values,
      triangles: triangles.vertices.values,
      quads: quads.vertices.values,
      regions: joined(triangles.labels.values, quads.labels.values),
      tagNames: this.tagNames,
      regionNames: this.regionNames,
      vertexAttributes: this.vertexAttributes,
      lineAttributes: onLines.filter(isSet),
      cellAttributes: onCells.filter((field, i) => isSet(field) || !isSet(onLines[i])),
    };
    if (!this.isHighOrder && !hasVolumes) return data;
    const kept = withoutUnusedVertices(data);
    if (this.isHighOrder) {
      const corners = kept.coords.length / kept.dimension;
      this.options.onWarning?.(
        `its cells are of higher order, and only their corners are kept: ${corners} of ${this.vertexCount} nodes`,
      );
    }
    return kept;
  }

  /** Puts the outer faces of any volume cells in place of the file's faces, whose labels they take. */
  private replaceVolumes(): boolean {
    const { lists } = this;
    const volumes = VOLUMES.filter((shape) => lists[shape].labels.length > 0);
    if (volumes.length === 0) return false;
    if (!this.options.boundary || this.dimension === 2) {
      const held = volumes.map((shape) => `${shape}: ${lists[shape].labels.length}`).join(', ');
      throw new InputError(
        `it holds volume cells (${held}) on ${this.vertexCount} vertices; "convert --boundary" gives their boundary surface`,
      );
    }
    const key = (corners: ArrayLike<number>) => Int32Array.from(corners).sort().join();
    const labelOf = new Map<string, number>();
    for (const shape of ['triangles', 'quads'] as const) {
      const { vertices, labels } = lists[shape];
      const n = CORNERS[shape];
      for (const [i, label] of labels.values.entries())
        labelOf.set(key(vertices.values.subarray(i * n, i * n + n)), label);
      lists[shape] = new ElementList();
    }
    const blocks = volumes.map((shape) => ({ shape, vertices: lists[shape].vertices.values }));
    const places = Object.fromEntries(volumes.map((shape) => [shape, lists[shape].places()]));
    for (const { corners, shape, cell } of outerFaces(this.coords.values, blocks)) {
      const label = labelOf.size > 0 ? (labelOf.get(key(corners)) ?? 0) : lists[shape].labels.values[cell];
      this.add(corners.length === 3 ? 'triangles' : 'quads', corners, label, places[shape][cell]);
    }
    return true;
  }
}

function joined(first: Int32Array, second: Int32Array): Int32Array {
  if (second.length === 0) return first;
  const both = resized(first, first.length + second.length);
  both.set(second, first.length);
  return both;
}
