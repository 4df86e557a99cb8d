import { InputError } from '../../errors.js';
import { hollowCorners } from '../../geometry/quad.js';
import { type Attribute, POINT, pickValues, REFERENCE } from '../../mesh/attributes.js';
import { permuteRows } from '../../mesh/columns.js';
import { NodeTable } from '../../mesh/curved/node-table.js';
import { midNodesFrom } from '../../mesh/curved/nodes.js';
import { CURVED_SHAPES } from '../../mesh/curved/shapes.js';
import { flattened, type MeshData, withoutUnusedVertices } from '../../mesh/data.js';
import { fieldNamed, POLYGON_FIELD } from '../../mesh/polygon-cells.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import { mapShapes, SHAPE_NAMES } from '../../mesh/volume-cells.js';
import { leaveOut, type ReadOptions } from '../options.js';
import { doubles, integers } from '../scan/growing.js';
import type { Numbers } from '../scan/number-types.js';
import type { Scanner } from '../scan/scanner.js';
import { clipEars, MOST_CORNERS } from './ears.js';
import { dropPlainKind } from './kinds.js';
import type { NodeOrder } from './node-orders.js';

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
  crs: string | undefined;
  readonly pointNames = new Map<number, string>();
  readonly tagNames = new Map<number, string>();
  readonly regionNames = new Map<number, string>();
  readonly volumeNames = new Map<number, string>();
  readonly vertexAttributes: Attribute[] = [];
  /** Fields over all elements, in the order that they were added. */
  readonly fields: Attribute[] = [];
  /** The labels that the file gives its vertices. */
  references: Int32Array | undefined;
  /** Whether elements had more nodes than their corners. */
  isHighOrder = false;
  /** The number of elements so far. */
  count = 0;
  private readonly lists = Object.fromEntries(Object.keys(CORNERS).map((shape) => [shape, new ElementList()]));
  private readonly polygons: { corners: number[]; label: number; place: number }[] = [];

  /** The nodes of the second order, while they are wanted and all make sense. */
  private midNodes: NodeTable | undefined;

  constructor(private readonly options: ReadOptions = {}) {
    this.midNodes = options.curved ? new NodeTable() : undefined;
  }

  get wantsMidNodes(): boolean {
    return this.midNodes !== undefined;
  }

  /** Notes the further nodes of an element, which follow its corners in a format's order. */
  addMidNodes(shape: Shape, nodes: ArrayLike<number>, order: NodeOrder): void {
    if (shape === 'points') return;
    const { corners, edges } = CURVED_SHAPES[shape];
    const names = order[shape];
    if (nodes.length !== corners + edges.length && nodes.length !== names.length) this.midNodes = undefined;
    for (let k = corners; k < nodes.length && this.midNodes; k++)
      if (this.midNodes.claim(nodes, 0, names[k], nodes[k]) !== nodes[k]) this.midNodes = undefined;
  }

  get vertexCount(): number {
    return this.coords.length / this.dimension;
  }

  /** The names of the labels of elements of this dimension. */
  namesOf(dimension: number): Map<number, string> | undefined {
    return [this.pointNames, this.tagNames, this.regionNames, this.volumeNames][dimension];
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

  /** Makes room for `count` more elements, which saves growing step by step. */
  reserve(shape: Shape, count: number): void {
    const { vertices, labels } = this.lists[shape];
    vertices.reserve(count * CORNERS[shape]);
    labels.reserve(count);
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

  /** Adds a cell that the file calls a polygon. Unlike a quad, one of four corners may have a flat or reflex one. */
  addPolygon(corners: number[], source: Pick<Scanner, 'fail'>): void {
    if (corners.length === 4 && hollowCorners(this.coords.values, this.dimension, corners))
      this.polygons.push({ corners, label: 0, place: this.count++ });
    else this.addFace(corners, corners.length, 0, source);
  }

  /** The label of each element, by its place. */
  labels(): Int32Array {
    const byPlace = new Int32Array(this.count);
    for (const list of Object.values(this.lists)) {
      const labels = list.labels.values;
      list.forEach((row, place) => {
        byPlace[place] = labels[row];
      });
    }
    return byPlace;
  }

  /** Keeps the markers of vertices, unless each is 0 or only repeats the tag of a line or face at its vertex. */
  noteMarkers(markers: Int32Array): void {
    const left = markers.slice();
    const isSolid = SHAPE_NAMES.some((shape) => this.lists[shape].labels.length > 0);
    for (const shape of ['points', isSolid ? 'triangles' : 'lines'] as const) {
      const labels = this.lists[shape].labels.values;
      for (const [i, v] of this.verticesOf(shape).entries())
        if (left[v] === labels[Math.floor(i / CORNERS[shape])]) left[v] = 0;
    }
    if (left.some(Boolean)) this.references = markers;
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
    if (data.volume || data.regions.length > 0 || this.options.mayLackCells) {
      const flat = flattened(data, data.coords);
      for (const list of [
        flat.vertexAttributes,
        flat.lineAttributes,
        flat.cellAttributes,
        flat.volume?.attributes ?? [],
      ])
        for (const field of list) dropPlainKind(field, flat.dimension);
      return flat;
    }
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
    this.addMarks();
    const { lines, triangles, quads } = this.lists;
    const solids = SHAPE_NAMES.map((shape) => this.lists[shape]);
    const [lineAttributes, cellAttributes, attributes] = this.shareFields([[lines], [triangles, quads], solids]);
    if (this.options.numbersPolygons && this.polygons.length > 0 && !fieldNamed(cellAttributes, POLYGON_FIELD)) {
      const places = joined(triangles.places(), quads.places());
      const numbers = new Map([...new Set(places)].sort((a, b) => a - b).map((place, number) => [place, number]));
      cellAttributes.push({
        name: POLYGON_FIELD,
        components: 1,
        values: Float64Array.from(places, (place) => numbers.get(place) as number),
      });
    }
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
      ...(this.crs && { crs: this.crs }),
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
    const midNodes = this.isHighOrder && this.midNodes && midNodesFrom(data, this.midNodes);
    const kept = midNodes ? { ...data, midNodes } : this.isHighOrder ? withoutUnusedVertices(data) : data;
    if (this.isHighOrder && !midNodes) {
      const corners = kept.coords.length / kept.dimension;
      leaveOut(
        this.options,
        `the nodes of higher order: only the corners of cells are kept, ${corners} of ${this.vertexCount} nodes`,
      );
    }
    return this.options.boundary ? boundaryOf(kept) : kept;
  }

  /** Tagged point elements and references become labels of the vertices. */
  private addMarks(): void {
    const { vertices, labels } = this.lists.points;
    const tags = new Float64Array(labels.length > 0 ? this.vertexCount : 0);
    let kept = 0;
    for (const [i, v] of vertices.values.entries()) {
      if (tags[v] !== 0 || labels.values[i] === 0) continue;
      tags[v] = labels.values[i];
      kept++;
    }
    if (kept < labels.length)
      this.options.onLeftOut?.(`${labels.length - kept} point elements that have no tag of their own`);
    if (pickValues(this.fields, this.lists.points.places()).some(({ values }) => values.some(Boolean)))
      this.options.onLeftOut?.('the values of fields on point elements');
    const add = (name: string, values: Float64Array, more = {}) => {
      for (const field of this.vertexAttributes) if (field.name === name) field.name += '_field';
      this.vertexAttributes.push({ name, components: 1, values, kind: 'label', ...more });
    };
    if (kept > 0) add(POINT, tags, { names: this.pointNames });
    if (this.references?.some((label, v) => label !== 0 && label !== tags[v]))
      add(REFERENCE, new Float64Array(this.references));
  }

  /** The fields of each group of elements: those that have a value there. One that has none belongs to the cells. */
  private shareFields(groups: ElementList[][]): Attribute[][] {
    if (this.fields.length === 0) return groups.map(() => []);
    const places = groups.map((lists) => joined(...lists.map((list) => list.places())));
    const picked = places.map((picks) => pickValues(this.fields, picks));
    restoreMissing(picked[0], picked[1]);
    const isSet = picked.map((fields) => fields.map(({ values }) => values.some((value) => !Number.isNaN(value))));
    const cells = places[2].length > 0 ? 2 : 1;
    return picked.map((fields, d) =>
      fields.filter((_, i) => isSet[d][i] || (d === cells && !isSet.some((group) => group[i]))),
    );
  }
}

/** Version 0.1.0 wrote 0 for a missing value. Its fracture meshes are known by a `length_factor` of 0 on their cells. */
function restoreMissing(onLines: Attribute[], onCells: Attribute[]): void {
  if (onCells.find(({ name }) => name === 'length_factor')?.values[0] !== 0) return;
  for (const { values } of [...onLines, ...onCells]) if (!values.some(Boolean)) values.fill(Number.NaN);
  for (const { name, values } of onLines)
    if (/^(aperture|permeab)/i.test(name)) values.set(values.map((value) => value || Number.NaN));
}

function joined(...lists: Int32Array[]): Int32Array {
  const [first = lists[0], ...rest] = lists.filter(({ length }) => length > 0);
  if (rest.length === 0) return first;
  const all = integers();
  for (const list of [first, ...rest]) all.extend(list.length).set(list);
  return all.values;
}
