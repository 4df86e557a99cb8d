// A surface under a metric of space, in place of the 6D one.
import { exp } from '../../geometry/elementary.js';
import { logarithmicMean } from '../../geometry/means.js';
import { copyRow } from '../../geometry/space.js';
import { squaredLength3 } from '../../linalg/tensor3.js';
import { tensorsIn } from '../../linalg/tensors.js';
import { type Attribute, blend } from '../../mesh/attributes.js';
import { type Column, type ColumnKind, findColumn } from '../../mesh/columns.js';
import { NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { DiscreteSurface } from '../model/discrete.js';
import { Embedding, type Span } from './embedding.js';
import type { SurfaceSizes } from './size-field.js';

const TENSORS: ColumnKind<Float64Array> = { name: 'metric tensor', width: 6, type: Float64Array };

export class MetricEmbedding extends Embedding {
  private readonly tensors: Column<Float64Array>;
  private readonly algebra = tensorsIn(3);
  private readonly savedTensor = new Float64Array(6);
  private readonly place = new Float64Array(3);
  private isSampled: boolean;

  /** `logs` is a vertex field of the surface's mesh: the logarithm of the metric. No length is above the sizes that are set. */
  constructor(
    mesh: Mesh,
    override readonly surface: DiscreteSurface,
    private readonly logs: Attribute,
  ) {
    super(mesh, surface, 0);
    this.isSampled = findColumn(mesh.columns, TENSORS) !== undefined;
    this.tensors = mesh.column(TENSORS);
  }

  override onPart(part: Mesh): Embedding {
    return new MetricEmbedding(part, this.surface, this.logs);
  }

  override setSizes(sizes: SurfaceSizes | undefined, size: number): void {
    [this.sizes, this.size] = [sizes, size];
    for (let v = 0; !this.isSampled && v < this.mesh.vertexSlots; v++)
      if (this.mesh.outgoing[v] !== NONE) this.sample(v);
    this.isSampled = true;
  }

  override length(a: Vertex, b: Vertex): number {
    return logarithmicMean(Math.sqrt(this.squared(a, a, b)), Math.sqrt(this.squared(b, a, b)));
  }

  override area(a: Vertex, b: Vertex, c: Vertex): number {
    return this.twiceAreaOfSides(this.span(a, b, c)) / 2;
  }

  override span(a: Vertex, b: Vertex, c: Vertex): Span {
    const spanned = super.span(a, b, c);
    spanned.ab = (this.squared(a, a, b) + this.squared(b, a, b) + this.squared(c, a, b)) / 3;
    spanned.bc = (this.squared(a, b, c) + this.squared(b, b, c) + this.squared(c, b, c)) / 3;
    spanned.ca = (this.squared(a, c, a) + this.squared(b, c, a) + this.squared(c, c, a)) / 3;
    return spanned;
  }

  override project(v: Vertex, near: Vertex): void {
    super.project(v, near);
    if (!this.isLost) this.sample(v);
  }

  override save(v: Vertex): void {
    super.save(v);
    this.savedTensor.set(this.tensors.values.subarray(6 * v, 6 * v + 6));
  }

  override restore(v: Vertex): void {
    super.restore(v);
    this.tensors.values.set(this.savedTensor, 6 * v);
  }

  protected override twiceAreaIn6D(spanned: Span): number {
    return this.twiceAreaOfSides(spanned);
  }

  /** Of edge ab, under the tensor at `v`. */
  private squared(v: Vertex, a: Vertex, b: Vertex): number {
    const { coords } = this.mesh;
    return squaredLength3(
      this.tensors.values,
      v,
      coords[3 * b] - coords[3 * a],
      coords[3 * b + 1] - coords[3 * a + 1],
      coords[3 * b + 2] - coords[3 * a + 2],
    );
  }

  private sample(v: Vertex): void {
    const { mesh, surface, place } = this;
    const patch = mesh.regions[triangleOf(mesh.outgoing[v])];
    copyRow(mesh.coords, v, place, 0);
    const t = surface.locate(patch, place, this.hintIn(v, patch));
    const { origins, foot } = surface.finder;
    const { values } = this.tensors;
    for (let k = 0; k < 6; k++)
      values[6 * v + k] = blend(this.logs, k, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], foot[1], foot[2]);
    const least = 1 / (this.sizes?.(mesh.coords, v) ?? this.size) ** 2;
    this.algebra.mapEigenvalues(values, v, (logarithm) => Math.max(least, exp(logarithm)));
  }
}
