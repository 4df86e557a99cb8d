import { lookUp, placesWithout } from '../../lists.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { reorder } from '../../mesh/triangle/reorder.js';
import { mortonOrder, spatialOrder } from '../../spatial/spatial-order.js';
import type { DivisibleKernels, Division } from '../in-parts.js';
import type { EdgeVisitor, Fit, Range, VertexVisitor } from '../kernels.js';
import type { CellTable } from '../partition.js';
import { THRESHOLDS } from '../thresholds.js';
import type { TriangleEdits } from './edits.js';
import { fitAround, fitOf } from './fit.js';
import { TriangleDivision } from './parts.js';
import type { Space } from './space.js';

/** A triangle mesh as the schedule sees it. Nothing else may edit the mesh while this is in use. */
export class TriangleKernels implements DivisibleKernels<Mesh> {
  readonly thresholds = THRESHOLDS;
  private readonly mesh: Mesh;
  private readonly space: Space;

  constructor(private readonly edits: TriangleEdits) {
    this.mesh = edits.mesh;
    this.space = edits.space;
    edits.resetCache();
  }

  get cellCount(): number {
    return this.mesh.triangleCount;
  }

  get vertexCount(): number {
    return this.mesh.vertexCount;
  }

  get vertexSlots(): number {
    return this.mesh.vertexSlots;
  }

  get cells(): CellTable {
    const { coords, dimension, origins, triangleSlots } = this.mesh;
    return { coords, dimension, vertices: origins, corners: 3, slots: triangleSlots };
  }

  hasVertex(v: Vertex): boolean {
    return this.mesh.outgoing[v] !== NONE;
  }

  visitNeighbours(v: Vertex, visit: VertexVisitor): void {
    const { mesh } = this;
    let last = NONE;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; last = h, h = mesh.nextAround(h, first))
      visit(mesh.target(h));
    if (mesh.onBorder[v]) visit(mesh.apex(last));
  }

  visitEdges(v: Vertex, visit: EdgeVisitor, fine: Range): void {
    const { mesh, space } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      const w = mesh.target(h);
      if ((w > v || mesh.twins[h] === NONE) && !space.isSurelyIn?.(v, w, fine)) visit(v, w, space.length(v, w));
    }
  }

  deficitIn(from: Vertex, to: Vertex): number {
    const { mesh, space } = this;
    const { cellMeasure, cellsPerVertex } = THRESHOLDS;
    let deficit = 0;
    for (let v = from; v < to; v++) {
      for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first))
        if (v < mesh.target(h) && v < mesh.apex(h))
          deficit += (space.area(v, mesh.target(h), mesh.apex(h)) / cellMeasure - 1) / cellsPerVertex;
    }
    return deficit;
  }

  measureOf(t: number): number {
    const { origins } = this.mesh;
    return this.space.area(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]);
  }

  split(a: Vertex, b: Vertex): Vertex {
    const h = this.mesh.findEdge(a, b);
    return h === NONE ? NONE : this.edits.split(h);
  }

  crowds(a: Vertex, b: Vertex): boolean {
    return this.edits.crowds(this.mesh.findEdge(a, b));
  }

  collapse(a: Vertex, b: Vertex, longest: number): Vertex {
    const h = this.mesh.findEdge(a, b);
    return h === NONE ? NONE : this.edits.collapse(h, longest);
  }

  flipAt(v: Vertex, evenOut: boolean, visit: VertexVisitor): boolean {
    const { mesh } = this;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      if (mesh.target(h) < v || (!evenOut && this.edits.isBeyondFlips(h))) continue;
      const diagonal = this.edits.flip(h, evenOut);
      if (diagonal === NONE) continue;
      visit(mesh.origins[diagonal]);
      visit(mesh.target(diagonal));
      visit(mesh.apex(diagonal));
      visit(mesh.apex(mesh.twins[diagonal]));
      return true;
    }
    return false;
  }

  smooth(v: Vertex): Vertex {
    return this.edits.smooth(v);
  }

  lift(v: Vertex): Vertex {
    return this.edits.lift(v);
  }

  fit(onMiss?: VertexVisitor): Fit {
    return fitOf(this.mesh, this.space, onMiss);
  }

  fitAround(suspects: Int32Array, onMiss: VertexVisitor): Omit<Fit, 'qualityMean'> {
    return fitAround(this.mesh, this.space, suspects, onMiss);
  }

  sortInSpace(): void {
    const { coords, dimension, vertexSlots, outgoing } = this.mesh;
    const places = coords.subarray(0, dimension * vertexSlots);
    const all = dimension === 2 ? spatialOrder(places) : mortonOrder(places).order;
    reorder(this.mesh, lookUp(all, placesWithout(lookUp(outgoing, all), NONE)));
    this.edits.resetCache();
  }

  divide(given: Int32Array, count: number): Division<Mesh> {
    const { mesh, space, edits } = this;
    // As an attribute, the labels follow the splits.
    const labels = mesh.addAttribute('cell', 'label of the part');
    labels.values.set(given);
    const isSeam = (h: HalfEdge) => labels.values[triangleOf(h)] !== labels.values[triangleOf(mesh.twins[h])];
    const pending: Vertex[] = [];
    for (let h = 0; h < 3 * mesh.triangleSlots; h++)
      if (mesh.twins[h] > h && mesh.origins[h] !== NONE && isSeam(h)) pending.push(mesh.origins[h], mesh.target(h));
    while (pending.length > 0) {
      const [a, b] = pending.splice(-2);
      const v = space.length(a, b) > THRESHOLDS.longest ? this.split(a, b) : NONE;
      if (v !== NONE) pending.push(a, v, v, b);
    }
    mesh.cellAttributes = mesh.cellAttributes.filter((attribute) => attribute !== labels);
    return new TriangleDivision(mesh, labels.values, count, () => edits.resetCache());
  }

  asPart(): Mesh {
    this.mesh.compact();
    this.mesh.trim();
    return this.mesh;
  }
}
