// Keeps a changing mesh near a reference mesh. Where two meshes lie over each other, their gap is largest at a vertex
// of one or where two edges cross. So each reference vertex is kept on a list of the triangle that covers it, and
// each new edge is followed across the reference.
import { copyRow, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle, INSIDE } from '../../geometry/triangle.js';
import { resized } from '../../lists.js';
import { NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { DiscreteSurface } from '../model/discrete.js';
import type { Embedding } from '../sizing/embedding.js';
import type { Plan } from './plan.js';

/** The embedding's mesh must be the reference still when this is made, and must not be renumbered. */
export class Envelope {
  /** After `error`: where it is largest. */
  readonly worstAt = new Float64Array(3);
  private heads: Int32Array;
  private readonly nexts: Int32Array;
  private readonly held: Vertex[] = [];
  private heldCount = 0;
  /** The squares of the largest error so far and of the bound. */
  private readonly squares = new Float64Array(2);
  private readonly foot = new Float64Array(3);
  private readonly middle = new Float64Array(3);
  private readonly point = new Float64Array(3);

  constructor(
    private readonly embedding: Embedding,
    private readonly surface: DiscreteSurface,
    readonly tolerance: number,
  ) {
    const { mesh } = embedding;
    this.heads = new Int32Array(mesh.triangleSlots).fill(NONE);
    this.nexts = new Int32Array(mesh.vertexSlots);
    for (let v = 0; v < mesh.vertexSlots; v++) this.attach(v, triangleOf(mesh.outgoing[v]));
  }

  /** Takes up the reference vertices of the triangles that an edit would replace. */
  hold({ replaced, replacedCount }: Plan): void {
    const { heads, nexts, held } = this;
    let count = 0;
    for (let i = 0; i < replacedCount; i++) {
      if (replaced[i] < heads.length) for (let v = heads[replaced[i]]; v !== NONE; v = nexts[v]) held[count++] = v;
    }
    this.heldCount = count;
  }

  /** The largest gap between the planned triangles and the reference; Infinity as soon as it passes `bound`. */
  error(plan: Plan, bound: number): number {
    const { held, squares } = this;
    const reference = this.surface.finder.coords;
    squares[0] = 0;
    squares[1] = bound * bound;
    for (let i = 0, last = 0; i < this.heldCount; i++) {
      const v = held[i];
      last = this.nearestPlanned(plan, v, last, true);
      if (this.foot[0] <= squares[0]) continue;
      squares[0] = this.foot[0];
      copyRow(reference, v, this.worstAt, 0);
      // The next trial of this edit most likely fails at the same vertex.
      held[i] = held[0];
      held[0] = v;
      if (squares[0] > squares[1]) return Infinity;
    }
    const { edges } = plan;
    for (let i = 0; i < plan.edgeCount; i++)
      if (!this.follow(edges[3 * i], edges[3 * i + 1], edges[3 * i + 2])) return Infinity;
    return Math.sqrt(squares[0]);
  }

  /** Empties the lists of the triangles that are about to be replaced. */
  release({ replaced, replacedCount }: Plan): void {
    for (let i = 0; i < replacedCount; i++) if (replaced[i] < this.heads.length) this.heads[replaced[i]] = NONE;
  }

  /** Hands the held vertices to the triangles of a plan that describes the mesh as it is now. */
  distribute(plan: Plan): void {
    for (let i = 0, last = 0; i < this.heldCount; i++) {
      last = this.nearestPlanned(plan, this.held[i], last, false);
      this.attach(this.held[i], plan.replaced[last]);
    }
  }

  private attach(v: Vertex, t: Triangle): void {
    const { length } = this.heads;
    if (t >= length) this.heads = resized(this.heads, 2 * t).fill(NONE, length);
    this.nexts[v] = this.heads[t];
    this.heads[t] = v;
  }

  /** The planned triangle nearest to a reference vertex, or with `mayStop` any within the error so far. Sets `foot[0]`. */
  private nearestPlanned({ corners, triangleCount }: Plan, v: Vertex, start: number, mayStop: boolean): number {
    const { foot, squares } = this;
    const { coords } = this.embedding.mesh;
    const reference = this.surface.finder.coords;
    let best = start;
    let least = Infinity;
    for (let tries = 0, i = start; tries < triangleCount; tries++, i = i + 1 === triangleCount ? 0 : i + 1) {
      const place = footOnTriangle(coords, corners[3 * i], corners[3 * i + 1], corners[3 * i + 2], reference, v, foot);
      if (foot[0] >= least) continue;
      least = foot[0];
      best = i;
      if ((mayStop && least <= squares[0]) || (place === INSIDE && least <= squares[1])) break;
    }
    foot[0] = least;
    return best;
  }

  /** Goes from the middle of an edge to both ends, and measures at each wall of the reference. False if too far. */
  private follow(a: Vertex, b: Vertex, patch: number): boolean {
    const { middle, point, embedding } = this;
    const { finder } = this.surface;
    const { walls, origins, mesh } = finder;
    const { coords } = embedding.mesh;
    for (let k = 0; k < 3; k++) middle[k] = (coords[3 * a + k] + coords[3 * b + k]) / 2;
    const start = this.surface.locate(patch, middle, embedding.hintIn(embedding.isSmooth(a) ? a : b, patch));
    if (!this.note(middle)) return false;
    for (let side = 0; side < 2; side++) {
      const end = 3 * (side ? b : a);
      const x = coords[end] - middle[0];
      const y = coords[end + 1] - middle[1];
      const z = coords[end + 2] - middle[2];
      for (let t = start, reached = 0, stalls = 0; ; ) {
        let fraction = 1 - 1e-7;
        let exit = NONE;
        for (let h = 3 * t; h < 3 * t + 3; h++) {
          const rate = walls[3 * h] * x + walls[3 * h + 1] * y + walls[3 * h + 2] * z;
          if (rate <= 1e-9 * (Math.abs(x) + Math.abs(y) + Math.abs(z)) || mesh.isLine(h)) continue;
          const at = 3 * origins[h];
          const depth =
            walls[3 * h] * (finder.coords[at] - middle[0]) +
            walls[3 * h + 1] * (finder.coords[at + 1] - middle[1]) +
            walls[3 * h + 2] * (finder.coords[at + 2] - middle[2]);
          if (depth >= fraction * rate) continue;
          fraction = depth / rate;
          exit = h;
        }
        if (fraction > reached) {
          reached = fraction;
          stalls = 0;
          point[0] = middle[0] + fraction * x;
          point[1] = middle[1] + fraction * y;
          point[2] = middle[2] + fraction * z;
          finder.measure(t, point, 0);
          // Under a ridge, that is farther from the point than the faces beside it are.
          if (exit !== NONE)
            finder.foot[0] = Math.max(
              finder.foot[0],
              squaredFromLine(finder.coords, origins[exit], mesh.target(exit), point),
            );
          if (!this.note(point)) return false;
        } else if (++stalls > 200) return false;
        if (exit === NONE) break;
        t = triangleOf(mesh.twins[exit]);
      }
    }
    return true;
  }

  private note(point: Float64Array): boolean {
    const { squares } = this;
    const { foot } = this.surface.finder;
    if (foot[0] > squares[0]) {
      squares[0] = foot[0];
      copyRow(point, 0, this.worstAt, 0);
    }
    return squares[0] <= squares[1];
  }
}

function squaredFromLine(coords: Float64Array, a: Vertex, b: Vertex, point: Float64Array): number {
  let along = 0;
  let squared = 0;
  for (let k = 0; k < 3; k++) {
    const offset = point[k] - coords[3 * a + k];
    along += offset * (coords[3 * b + k] - coords[3 * a + k]);
    squared += offset * offset;
  }
  return squared - (along * along) / squaredDistanceAt(coords, a, b);
}
