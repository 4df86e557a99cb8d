import { conjugateGradients } from '../linalg/conjugate-gradients.js';
import { dotProduct } from '../linalg/dense.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The scaled mass matrix has its eigenvalues in [1/2, 2] on any mesh, so each step gains a factor of 3. */
const MOST_STEPS = 40;
/** How many rings of neighbours may take an excess, before the whole mesh shares it. */
const LOCAL_PASSES = 20;

/** The mass matrix of linear elements on a mesh. */
export class MassMatrix {
  /** Its row sums: a third of the area about each vertex. */
  private readonly lumped: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly areas: Float64Array,
  ) {
    this.lumped = this.times(new Float64Array(mesh.vertexSlots).fill(1));
  }

  /** Solves by conjugate gradients, with the row sums as preconditioner. */
  solve(load: Float64Array): Float64Array {
    return conjugateGradients((values) => this.times(values), load, {
      steps: MOST_STEPS,
      reduction: 1e-32,
      precondition: (residual) => residual.map((value, v) => value && value / this.lumped[v]),
    });
  }

  /** Brings `values` within the bounds and keeps their integral, by handing what is cut off to the neighbours. */
  limit(values: Float64Array, low: Float64Array, high: Float64Array): void {
    const { lumped, areas } = this;
    const { origins } = this.mesh;
    const clamped = (v: number) => Math.max(low[v], Math.min(high[v], values[v]));
    const excess = new Float64Array(values.length);
    const cutOff = () => {
      for (let v = 0; v < values.length; v++) {
        excess[v] = values[v] - clamped(v);
        values[v] = clamped(v);
      }
    };
    cutOff();
    for (let pass = 0; pass < LOCAL_PASSES; pass++) {
      for (let t = 0; t < areas.length; t++) {
        const share =
          (areas[t] / 9) * (excess[origins[3 * t]] + excess[origins[3 * t + 1]] + excess[origins[3 * t + 2]]);
        for (let h = 3 * t; h < 3 * t + 3; h++) values[origins[h]] += share / lumped[origins[h]];
      }
      cutOff();
    }
    const rest = dotProduct(excess, lumped);
    const room = values.map((value, v) => (rest > 0 ? high[v] : low[v]) - value);
    const share = Math.min(1, Math.abs(rest / dotProduct(room, lumped)) || 0);
    for (let v = 0; v < values.length; v++) values[v] += share * room[v];
    cutOff();
  }

  private times(values: Float64Array): Float64Array {
    const { origins } = this.mesh;
    const product = new Float64Array(values.length);
    for (let t = 0; t < this.areas.length; t++) {
      const sum = values[origins[3 * t]] + values[origins[3 * t + 1]] + values[origins[3 * t + 2]];
      for (let h = 3 * t; h < 3 * t + 3; h++) product[origins[h]] += (this.areas[t] / 12) * (sum + values[origins[h]]);
    }
    return product;
  }
}
