import { hypot } from '../../geometry/elementary.js';
import { type Attribute, copyValues, pinningMarks } from '../../mesh/attributes.js';
import { type Column, type ColumnKind, findColumn } from '../../mesh/columns.js';
import type { LineRules } from '../../mesh/triangle/guarded.js';
import {
  type HalfEdge,
  LINE,
  NONE,
  next,
  previous,
  SEAM,
  triangleOf,
  type Vertex,
} from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';

export interface FeatureOptions {
  /** How far a curved line may move when it is coarsened. Default 0: it keeps its shape. */
  lineTolerance?: number;
  /** Leave the vertices and edges of the border as they are. */
  freezeBoundary?: boolean;
}

/** The tag, while remeshing, of a border or region border that was no line. */
const UNTAGGED = -(2 ** 31);
/** A line that turns by more than 45° has a corner, whatever the tolerance. */
const CORNER_COSINE = Math.SQRT1_2;

const PINNED: ColumnKind<Uint8Array> = { name: 'pinned', width: 1, type: Uint8Array };

/** What remeshing must keep: constrained edges (lines), borders, region borders, and what is marked `corner` or `required`. */
export class Features implements LineRules {
  /** After `linesAt`: the first two line edges at the vertex, and the vertices at their far ends. */
  readonly sides = new Int32Array(2);
  readonly ends = new Int32Array(2);
  private readonly pinned: Column<Uint8Array>;
  private readonly required: Attribute | undefined;
  private readonly requiredCells: Attribute | undefined;
  /** How far each line edge already is from the line that was given. */
  private readonly strayed: Attribute | undefined;

  constructor(
    private readonly mesh: Mesh,
    private readonly resolution: number,
    private readonly options: FeatureOptions,
  ) {
    const { twins, regions } = mesh;
    this.required = mesh.edgeAttributes.find(({ name }) => name === 'required');
    this.requiredCells = mesh.cellAttributes.find(({ name }) => name === 'required');
    this.strayed = options.lineTolerance
      ? (mesh.edgeAttributes.find(({ name }) => name === 'strayed') ?? mesh.addAttribute('edge', 'strayed'))
      : undefined;
    // A part brings its pins along. Its marks say less, since splits have blended them into new vertices.
    const marks = findColumn(mesh.columns, PINNED) ? [] : this.marks();
    this.pinned = mesh.column(PINNED);
    for (const { values } of marks) for (let v = 0; v < mesh.vertexSlots; v++) if (values[v]) this.pin(v);
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      const isBorder = twins[h] === NONE || regions[triangleOf(h)] !== regions[triangleOf(twins[h])];
      if ((isBorder || this.isFrozen(h)) && !mesh.isLine(h)) mesh.markEdge(h, LINE, UNTAGGED);
      if (!this.isFrozen(h)) continue;
      this.pin(mesh.origins[h]);
      this.pin(mesh.target(h));
    }
  }

  /** Takes the working marks off the mesh, and the vertex marks off all that splitting handed them to. */
  release(): void {
    const { mesh } = this;
    for (let h = 0; h < 3 * mesh.triangleSlots; h++)
      if (mesh.origins[h] !== NONE && mesh.edgeTags[h] === UNTAGGED) mesh.markEdge(h, 0, 0);
    mesh.edgeAttributes = mesh.edgeAttributes.filter((attribute) => attribute !== this.strayed);
    for (const { values } of this.marks())
      for (let v = 0; v < mesh.vertexSlots; v++) if (!this.isPinned(v)) values[v] = 0;
    mesh.columns = mesh.columns.filter((column) => column !== this.pinned);
  }

  private marks(): Attribute[] {
    return pinningMarks(this.mesh.vertexAttributes);
  }

  pin(v: Vertex): void {
    this.pinned.values[v] = 1;
  }

  isFrozen(h: HalfEdge): boolean {
    if (this.mesh.edgeFlags[h] & SEAM) return true;
    const cells = this.requiredCells?.values;
    const twin = this.mesh.twins[h];
    if (cells && (cells[triangleOf(h)] || (twin !== NONE && cells[triangleOf(twin)]))) return true;
    return Boolean(this.required?.values[h] || (this.options.freezeBoundary && this.mesh.twins[h] === NONE));
  }

  isPinned(v: Vertex): boolean {
    return this.pinned.values[v] !== 0;
  }

  /** Counts the lines at `v`, and notes the first two. */
  linesAt(v: Vertex): number {
    const { mesh, sides, ends } = this;
    let count = 0;
    for (let first = mesh.firstAround(v), h = first; h !== NONE; h = mesh.nextAround(h, first)) {
      if (mesh.isLine(h) && count++ < 2) {
        sides[count - 1] = h;
        ends[count - 1] = mesh.target(h);
      }
      if (mesh.onBorder[v] && mesh.twins[previous(h)] === NONE && count++ < 2) {
        sides[count - 1] = previous(h);
        ends[count - 1] = mesh.apex(h);
      }
    }
    return count;
  }

  /** How far `v` is from the chord of the one line that passes it; Infinity at a corner, end, junction or change of tag. */
  bend(v: Vertex): number {
    const { mesh, sides, ends } = this;
    if (this.linesAt(v) !== 2 || mesh.edgeTags[sides[0]] !== mesh.edgeTags[sides[1]]) return Infinity;
    const { coords, dimension: n } = mesh;
    const [p, q] = [ends[0], ends[1]].map((end) =>
      [0, 1, 2].map((k) => (k < n ? coords[n * end + k] - coords[n * v + k] : 0)),
    );
    if (p[0] * q[0] + p[1] * q[1] + p[2] * q[2] > -CORNER_COSINE * hypot(...p) * hypot(...q)) return Infinity;
    const twiceArea = hypot(p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]);
    return twiceArea / hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
  }

  canSlide(v: Vertex): boolean {
    return this.bend(v) <= this.resolution;
  }

  /** Whether `v` may be merged into its neighbour across `h`. */
  canRemove(v: Vertex, h: HalfEdge): boolean {
    if (this.isPinned(v)) return false;
    if (!this.mesh.isLine(h)) return this.linesAt(v) === 0;
    const bend = this.bend(v);
    return bend <= this.resolution || bend + this.strayedAtSides() <= (this.options.lineTolerance ?? 0);
  }

  /** Whether collapsing an edge would lay two lines on each other. */
  joinsLines(h: HalfEdge): boolean {
    const { mesh } = this;
    const twin = mesh.twins[h];
    return (
      (mesh.isLine(next(h)) && mesh.isLine(previous(h))) ||
      (twin !== NONE && mesh.isLine(next(twin)) && mesh.isLine(previous(twin)))
    );
  }

  /** Before a line vertex goes: both its edges take the mean of their attributes, by length. */
  mergeSides(v: Vertex): void {
    const { mesh, sides, ends, strayed } = this;
    if (mesh.edgeAttributes.length === 0) return;
    const error = this.bend(v) + this.strayedAtSides();
    const { coords, dimension: n } = mesh;
    const [first, second] = [...ends].map((end) =>
      hypot(...coords.subarray(n * end, n * end + n).map((x, k) => x - coords[n * v + k])),
    );
    for (const { components, values, kind } of mesh.edgeAttributes) {
      for (let k = 0; k < components && kind !== 'label'; k++) {
        const at = sides[0] * components + k;
        values[at] += ((values[sides[1] * components + k] - values[at]) * second) / (first + second);
      }
    }
    if (strayed) strayed.values[sides[0]] = error;
    for (const h of [sides[1], mesh.twins[sides[0]], mesh.twins[sides[1]]])
      if (h !== NONE) copyValues(mesh.edgeAttributes, sides[0], h);
  }

  private strayedAtSides(): number {
    return this.strayed ? Math.max(this.strayed.values[this.sides[0]], this.strayed.values[this.sides[1]]) : 0;
  }
}
