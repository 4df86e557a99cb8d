import { InputError } from '../../errors.js';
import { type Attribute, pickValues } from '../../mesh/attributes.js';
import { permuteRows } from '../../mesh/columns.js';
import { flattened, type MeshData, withoutUnusedVertices } from '../../mesh/data.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import { mapShapes, SHAPE_NAMES } from '../../mesh/volume-cells.js';
import type { ReadOptions } from '../options.js';
import { doubles, integers } from '../scan/growing.js';
import type { Numbers } from '../scan/number-types.js';
import type { Scanner } from '../scan/scanner.js';
import { clipEars, MOST_CORNERS } from './ears.js';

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
  readonly volumeNames = new Map<number, string>();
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

  /** The names of the labels of elements of this dimension. */
  namesOf(dimension: number): Map<number, string> | undefined {
    return [undefined, this.tagNames, this.regionNames, this.volumeNames][dimension];
  }

  /** The corners of the elements of one shape so far. */
  verticesOf(shape: Shape): Int32Array {
    return this.lists[shape].vertices.values;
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
    if (data.volume || data.regions.length > 0) return flattened(data, data.coords);
    throw new InputError(
      `the file holds ${this.vertexCount} vertices and ${data.lineTags.length} lines, but no triangles or quads, and no volume cells`,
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
    const { lines, triangles, quads } = this.lists;
    const solids = SHAPE_NAMES.map((shape) => this.lists[shape]);
    const [lineAttributes, cellAttributes, attributes] = this.shareFields([[lines], [triangles, quads], solids]);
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
      lineAttributes,
      cellAttributes,
    };
    const regions = joined(...solids.map(({ labels }) => labels.values));
    if (regions.length > 0) {
      if (this.dimension === 2) throw new InputError('it holds volume cells, but its vertices have two coordinates');
      data.volume = {
        ...mapShapes((shape) => this.verticesOf(shape)),
        regions,
        regionNames: this.volumeNames,
        attributes,
      };
    }
    const kept = this.isHighOrder ? withoutUnusedVertices(data) : data;
    if (this.isHighOrder) {
      const corners = kept.coords.length / kept.dimension;
      this.options.onWarning?.(
        `its cells are of higher order, and only their corners are kept: ${corners} of ${this.vertexCount} nodes`,
      );
    }
    return this.options.boundary ? boundaryOf(kept) : kept;
  }

  /** The fields of each group of elements: those that have a value there. One that has none belongs to the cells. */
  private shareFields(groups: ElementList[][]): Attribute[][] {
    if (this.fields.length === 0) return groups.map(() => []);
    const places = groups.map((lists) => joined(...lists.map((list) => list.places())));
    const picked = places.map((picks) => pickValues(this.fields, picks));
    const isSet = picked.map((fields) => fields.map(({ values }) => values.some((value) => value !== 0)));
    const cells = places[2].length > 0 ? 2 : 1;
    return picked.map((fields, d) =>
      fields.filter((_, i) => isSet[d][i] || (d === cells && !isSet.some((group) => group[i]))),
    );
  }
}

function joined(...lists: Int32Array[]): Int32Array {
  const [first = lists[0], ...rest] = lists.filter(({ length }) => length > 0);
  if (rest.length === 0) return first;
  const all = integers();
  for (const list of [first, ...rest]) all.extend(list.length).set(list);
  return all.values;
}
