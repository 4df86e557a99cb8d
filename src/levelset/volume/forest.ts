// Longest-edge bisection (Rivara, 1991). The edge that halves a cell depends on that cell alone, so it conforms on any base mesh.

import { InputError } from '../../errors.js';
import { type Point3, point3At, pointText, squaredDistanceAt } from '../../geometry/space.js';
import { indices } from '../../lists.js';
import type { Attribute } from '../../mesh/attributes.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import type { Simplices } from '../../mesh/simplices.js';
import { planEdgeSplit, vertexBetween } from '../../mesh/tet/edits.js';
import { EDGE_CORNERS, hasCorner, type Tet } from '../../mesh/tet/handles.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { centreOfCell } from '../../volume/compartments.js';
import { Embedding } from '../../volume/sheets/embedding.js';
import type { Forest } from '../fit/forest.js';

export class TetForest implements Forest {
  readonly vertexParents: Vertex[];
  private readonly embedding: Embedding;
  private readonly roots: Attribute;
  private readonly paths: Attribute;

  constructor(view: Simplices) {
    this.embedding = new Embedding(view);
    [this.roots, this.paths] = ['root', 'path'].map((name) => this.embedding.mesh.addAttribute('cell', name));
    this.roots.values.set(indices(view.cellCount));
    this.paths.values.fill(1);
    this.vertexParents = Array.from({ length: 2 * view.vertexCount }, (_, i) => i >> 1);
  }

  get cellSlots(): number {
    return this.embedding.mesh.cellSlots;
  }

  pathOf(t: Tet): number {
    return this.embedding.mesh.hasCell(t) ? this.paths.values[t] : 0;
  }

  cornersOf(t: Tet): Vertex[] {
    return Array.from(this.embedding.mesh.corners.subarray(4 * t, 4 * t + 4));
  }

  pointOf(v: Vertex): Point3 {
    return point3At(this.embedding.mesh.coords, v);
  }

  sphereOf(t: Tet): { centre: Point3; radius: number } {
    const centre = centreOfCell(this.embedding.mesh, t);
    const reach = (v: Vertex) => this.pointOf(v).reduce((sum, x, k) => sum + (x - centre[k]) ** 2, 0);
    return { centre, radius: Math.sqrt(Math.max(...this.cornersOf(t).map(reach))) };
  }

  halve(first: Tet): void {
    const { mesh, editor } = this.embedding;
    const { ball, shell, edit } = editor;
    for (const waiting = [this.longestEdge(first)]; waiting.length > 0; ) {
      const [a, b] = waiting[waiting.length - 1];
      const t = ball.gather(a).cellWith(b);
      if (t === NONE) {
        waiting.pop();
        continue;
      }
      const { cells, count } = shell.gather(t, a, b);
      const longer = Array.from(cells.subarray(0, count), (cell) => this.longestEdge(cell)).find(
        ([p, q]) => p !== a || q !== b,
      );
      if (longer) {
        waiting.push(longer);
        continue;
      }
      const v = vertexBetween(mesh, a, b);
      planEdgeSplit(edit, shell, v);
      if (!edit.isValid() || cells.subarray(0, count).some((cell) => this.paths.values[cell] >= 2 ** 30))
        throw new InputError(`the cells at ${pointText(this.pointOf(v))} cannot be halved so often: use fewer levels`);
      edit.commit();
      mesh.lines.split(a, b, v);
      this.vertexParents.push(a, b);
      for (const cell of edit.made)
        this.paths.values[cell] = 2 * this.paths.values[cell] + +hasCorner(mesh.corners, cell, b);
    }
  }

  finish(): { mesh: VolumeMesh; roots: Int32Array; paths: Int32Array } {
    const { mesh } = this.embedding;
    mesh.sortCells();
    const [roots, paths] = [this.roots, this.paths].map(({ values }) =>
      Int32Array.from(values.subarray(0, mesh.cellSlots)),
    );
    return { mesh: this.embedding.toData(), roots, paths };
  }

  /** The ends come, and ties are broken, in the order of the coordinates: numbers differ between two meshes of one base. */
  private longestEdge(t: Tet): [Vertex, Vertex] {
    const { coords, corners } = this.embedding.mesh;
    const compare = (v: Vertex, w: Vertex) =>
      coords[3 * v] - coords[3 * w] || coords[3 * v + 1] - coords[3 * w + 1] || coords[3 * v + 2] - coords[3 * w + 2];
    let [a, b, most] = [NONE, NONE, 0];
    for (let e = 0; e < 24; e += 4) {
      let [p, q] = [corners[4 * t + EDGE_CORNERS[e]], corners[4 * t + EDGE_CORNERS[e + 1]]];
      if (compare(p, q) > 0) [p, q] = [q, p];
      const squared = squaredDistanceAt(coords, p, q);
      if ((squared - most || compare(p, a) || compare(q, b)) > 0) [a, b, most] = [p, q, squared];
    }
    return [a, b];
  }
}
