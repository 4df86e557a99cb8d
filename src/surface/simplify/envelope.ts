// Keeps a changing mesh near a reference mesh. Where two meshes lie over each other, their gap is largest at a vertex
// of one or where two edges cross. So each reference vertex is kept on a list of the triangle that covers it, and
// each new edge is followed across the reference.
import { copyRow } from '../../geometry/space.js';
import { footOnTriangle, INSIDE } from '../../geometry/triangle.js';
import { resized } from '../../lists.js';
import { LINE, NONE, type Triangle, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { DiscreteSurface } from '../model/discrete.js';
import type { Embedding } from '../sizing/embedding.js';
import type { Plan } from './plan.js';

/** The cell attribute that holds the start of each list while a mesh is taken apart or put together. */
const HEADS = 'first reference vertex';

/** Unless it is packed, the embedding's mesh must be the reference still when this is made, and must not be renumbered. */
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
  private readonly start = new Float64Array(3);
  private readonly point = new Float64Array(3);

  constructor(
    private readonly embedding: Embedding,
    private readonly surface: DiscreteSurface,
    readonly tolerance: number,
  ) {
    const { mesh } = embedding;
    this.heads = new Int32Array(mesh.triangleSlots).fill(NONE);
    this.nexts = new Int32Array(surface.finder.mesh.vertexSlots);
    if (headsOf(mesh)) return;
    for (let v = 0; v < mesh.vertexSlots; v++) this.attach(v, triangleOf(mesh.outgoing[v]));
  }

  /** Puts the lists on the mesh, whose triangles then take them along into parts and back. */
  pack(): void {
    const { mesh } = this.embedding;
    mesh.addAttribute('cell', HEADS).values.fill(NONE).set(this.heads.subarray(0, mesh.triangleSlots));
  }

  /** The links of the lists of a packed mesh, as pairs of a reference vertex and the next. */
  linksOf(part: Mesh): Int32Array {
    const heads = headsOf(part) as Float64Array;
    const links: Vertex[] = [];
    for (let t = 0; t < part.triangleSlots; t++)
      for (let v = heads[t] | 0; v !== NONE; v = this.nexts[v]) links.push(v, this.nexts[v]);
    return Int32Array.from(links);
  }

  /** Takes the lists off the mesh again, with the links that have changed since. */
  unpack(changed: Int32Array[]): void {
    const { mesh } = this.embedding;
    this.heads = new Int32Array((headsOf(mesh) as Float64Array).subarray(0, mesh.triangleSlots));
    mesh.cellAttributes = mesh.cellAttributes.filter(({ name }) => name !== HEADS);
    for (const links of changed) for (let i = 0; i < links.length; i += 2) this.nexts[links[i]] = links[i + 1];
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

  /**
   * The largest gap between the planned triangles and the reference; Infinity as soon as it passes `bound`.
   * A gap below `least` counts as that, which saves finding it.
   */
  error(plan: Plan, bound: number, least: number): number {
    const { held, squares } = this;
    const reference = this.surface.finder.coords;
    squares[0] = least * least;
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
    return squares[0] > least * least ? Math.sqrt(squares[0]) : least;
  }

  /** Whether the planned triangles are no farther from the reference than this. */
  isWithin(plan: Plan, bound: number): boolean {
    return this.error(plan, bound, bound) < Infinity;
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

  /** Goes along an edge, and measures at each wall of the reference. False if too far. */
  private follow(a: Vertex, b: Vertex, patch: number): boolean {
    const { start, embedding } = this;
    const { coords } = embedding.mesh;
    const from = embedding.isSmooth(a) ? a : b;
    if (embedding.isSmooth(from)) {
      copyRow(coords, from, start, 0);
      return this.followTo(a + b - from, embedding.hintIn(from, patch));
    }
    // On a line it is not known which triangle an edge sets out over, so it is followed from its middle.
    for (let k = 0; k < 3; k++) start[k] = (coords[3 * a + k] + coords[3 * b + k]) / 2;
    const t = this.surface.locate(patch, start, embedding.hintIn(b, patch));
    return this.note(start) && this.followTo(a, t) && this.followTo(b, t);
  }

  /** From `start`, which is over triangle `t`, to a vertex. */
  private followTo(end: Vertex, t: Triangle): boolean {
    const { start, point, squares } = this;
    const { finder } = this.surface;
    const { walls, origins, coords: reference } = finder;
    const { twins, edgeFlags } = finder.mesh;
    const { coords } = this.embedding.mesh;
    const mx = start[0];
    const my = start[1];
    const mz = start[2];
    const x = coords[3 * end] - mx;
    const y = coords[3 * end + 1] - my;
    const z = coords[3 * end + 2] - mz;
    const least = 1e-9 * (Math.abs(x) + Math.abs(y) + Math.abs(z));
    for (let reached = 0, stalls = 0, entry = NONE; ; ) {
      let fraction = 1 - 1e-7;
      let exit = NONE;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (h === entry) continue;
        const wx = walls[3 * h];
        const wy = walls[3 * h + 1];
        const wz = walls[3 * h + 2];
        const rate = wx * x + wy * y + wz * z;
        if (rate <= least || edgeFlags[h] & LINE) continue;
        const at = 3 * origins[h];
        const depth = wx * (reference[at] - mx) + wy * (reference[at + 1] - my) + wz * (reference[at + 2] - mz);
        if (depth >= fraction * rate) continue;
        fraction = depth / rate;
        exit = h;
      }
      if (exit !== NONE) entry = twins[exit];
      if (fraction > reached) {
        reached = fraction;
        stalls = 0;
        point[0] = mx + fraction * x;
        point[1] = my + fraction * y;
        point[2] = mz + fraction * z;
        // Under a ridge, the edge is farther from the point than the faces beside it are.
        if (exit === NONE) finder.measure(t, point, 0);
        else measureToSegment(reference, origins[exit], origins[entry], point, finder.foot);
        if (finder.foot[0] > squares[0] && !this.note(point)) return false;
      } else if (++stalls > 200) return false;
      if (exit === NONE) return true;
      t = triangleOf(entry);
    }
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

const headsOf = (mesh: Mesh) => mesh.cellAttributes.find(({ name }) => name === HEADS)?.values;

/** Sets `out[0]` to the squared distance. */
function measureToSegment(coords: Float64Array, a: Vertex, b: Vertex, point: Float64Array, out: Float64Array): void {
  const ax = coords[3 * a];
  const ay = coords[3 * a + 1];
  const az = coords[3 * a + 2];
  const ux = coords[3 * b] - ax;
  const uy = coords[3 * b + 1] - ay;
  const uz = coords[3 * b + 2] - az;
  const x = point[0] - ax;
  const y = point[1] - ay;
  const z = point[2] - az;
  const along = x * ux + y * uy + z * uz;
  const length = ux * ux + uy * uy + uz * uz;
  const t = along <= 0 ? 0 : along >= length ? 1 : along / length;
  out[0] = (x - t * ux) * (x - t * ux) + (y - t * uy) * (y - t * uy) + (z - t * uz) * (z - t * uz);
}
