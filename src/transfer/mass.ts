import { conjugateGradients } from '../linalg/conjugate-gradients.js';
import { dotProduct } from '../linalg/dense.js';
import type { Simplices } from '../mesh/simplices.js';

/** The scaled mass matrix has its eigenvalues in [1/5, 1] on any mesh, so each step gains a factor of 2.6. */
const MOST_STEPS = 48;
/** How many rings of neighbours may take an excess, before the whole mesh shares it. */
const LOCAL_PASSES = 20;

/** The mass matrix of linear elements on a mesh. */
export class MassMatrix {
  /** Its row sums: each vertex's share of the cells about it. */
  private readonly lumped: Float64Array;

  constructor(private readonly mesh: Simplices) {
    this.lumped = this.times(new Float64Array(mesh.vertexCount).fill(1));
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
    const { lumped, mesh } = this;
    const { vertices, measures, corners } = mesh;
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
      for (let t = 0; t < measures.length; t++) {
        const share = (measures[t] / corners) * mesh.cornerMean(t, excess, 1, 0);
        for (let h = corners * t; h < corners * (t + 1); h++) values[vertices[h]] += share / lumped[vertices[h]];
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
    const { vertices, measures, corners } = this.mesh;
    const product = new Float64Array(values.length);
    for (let t = 0; t < measures.length; t++) {
      const weight = measures[t] / (corners * (corners + 1));
      let sum = 0;
      for (let h = corners * t; h < corners * (t + 1); h++) sum += values[vertices[h]];
      for (let h = corners * t; h < corners * (t + 1); h++)
        product[vertices[h]] += weight * (sum + values[vertices[h]]);
    }
    return product;
  }
}
