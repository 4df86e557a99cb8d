import { InputError } from '../../errors.js';
import { normalAt, pointText } from '../../geometry/space.js';
import { countingOrder, indices } from '../../lists.js';
import type { Simplices } from '../../mesh/simplices.js';
import { EDGE_CORNERS, faceCorner } from '../../mesh/tet/handles.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { TRIANGLE_RULES } from '../cut/quadrature.js';
import { DualFlow, type VelocityOptions } from './dual-flow.js';

/**
 * The fluxes through the faces of a tetrahedron give a constant velocity in it, as in Raviart and Thomas's element. Between
 * two of its corners, that carries a twelfth of the difference of the fluxes across from them.
 */
export class TetFlow extends DualFlow {
  readonly ends: Int32Array;
  readonly fluxes: Float64Array;
  readonly beside: DualFlow['beside'];
  /** Six per cell. */
  private readonly faceOfEdge: Int32Array;
  private readonly outward: Float64Array;
  private readonly velocity: Required<VelocityOptions>['velocity'];

  constructor(
    private readonly view: Simplices,
    { velocity, stream }: VelocityOptions,
  ) {
    super(view);
    if (stream || !velocity)
      throw new InputError('tetrahedra need a velocity: a stream function goes with a planar mesh');
    this.velocity = velocity;
    const { vertices, measures, rings, cellCount } = view;
    const ends: number[] = [];
    const faceAt = new Int32Array(rings.entries.length);
    for (let v = 0; v < view.vertexCount; v++)
      for (let i = rings.starts[v]; i < rings.starts[v + 1]; i++)
        if (rings.entries[i] > v) faceAt[i] = ends.push(v, rings.entries[i]) / 2 - 1;
    const cornerOf = (edge: number, k: number) => vertices[4 * Math.floor(edge / 6) + EDGE_CORNERS[4 * (edge % 6) + k]];
    this.faceOfEdge = indices(6 * cellCount).map((edge) => {
      const [a, b] = [cornerOf(edge, 0), cornerOf(edge, 1)];
      return faceAt[rings.entries.indexOf(Math.max(a, b), rings.starts[Math.min(a, b)])];
    });
    this.ends = Int32Array.from(ends);
    this.fluxes = new Float64Array(ends.length / 2);
    this.outward = new Float64Array(4 * cellCount);
    const [starts, volumes] = [new Int32Array(this.fluxes.length + 1), this.fluxes.slice()];
    const [entries, weights] = [new Int32Array(12 * cellCount), new Float64Array(12 * cellCount)];
    for (const [edge, face] of this.faceOfEdge.entries()) volumes[face] += measures[Math.floor(edge / 6)];
    countingOrder(this.faceOfEdge, volumes.length).forEach((edge, i) => {
      const face = this.faceOfEdge[edge];
      starts[face + 1] = 2 * i + 2;
      entries.set([cornerOf(edge, 2), cornerOf(edge, 3)], 2 * i);
      weights.fill(measures[Math.floor(edge / 6)] / (2 * volumes[face]), 2 * i, 2 * i + 2);
    });
    this.beside = { starts, entries, weights };
  }

  protected findFluxes(time: number): void {
    const { outward, fluxes, faceOfEdge, view } = this;
    const { coords: p, vertices } = view;
    const { twins } = view.faces;
    const normal = new Float64Array(3);
    for (let h = 0; h < twins.length; h++) {
      if (twins[h] > h) continue;
      const [a, b, c] = [faceCorner(vertices, h, 0), faceCorner(vertices, h, 1), faceCorner(vertices, h, 2)];
      const area = normalAt(p, a, b, c, normal) / 2;
      let flux = 0;
      for (const [, wb, wc, weight] of TRIANGLE_RULES[3]) {
        const at = (k: number) =>
          p[3 * a + k] + wb * (p[3 * b + k] - p[3 * a + k]) + wc * (p[3 * c + k] - p[3 * a + k]);
        const v = this.velocity(at(0), at(1), time, at(2));
        if (v?.length !== 3) throw new InputError(`the velocity must give [vx, vy, vz], got ${v}`);
        flux += area * weight * (v[0] * normal[0] + v[1] * normal[1] + v[2] * normal[2]);
      }
      if (!Number.isFinite(flux))
        throw new InputError(`the flow is not finite near ${pointText(view.pointOf(a))} at time ${time}`);
      outward[h] = flux;
      if (twins[h] !== NONE) outward[twins[h]] = -flux;
      else for (const v of [a, b, c]) this.addBorder(v, flux / 3);
    }
    fluxes.fill(0);
    for (let edge = 0; edge < faceOfEdge.length; edge++) {
      const from = 4 * Math.floor(edge / 6) + EDGE_CORNERS[4 * (edge % 6)];
      const to = 4 * Math.floor(edge / 6) + EDGE_CORNERS[4 * (edge % 6) + 1];
      fluxes[faceOfEdge[edge]] += (outward[from] - outward[to]) / (vertices[from] < vertices[to] ? 12 : -12);
    }
  }
}
