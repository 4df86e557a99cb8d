// Chooses the edges to collapse, the cheapest first.
import FlatQueue from 'flatqueue';
import { type HalfEdge, NONE, previous, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { Editor } from './editor.js';
import { Quadrics } from './quadrics.js';

// The quadrics' root mean square distance, in tolerances. Below the first, nearly every collapse succeeds, so their order
// and place matter little. Above the second, hardly any does.
const [EASY, HOPELESS] = [0.5, 1.2];
/** A pass of thinning tries this fraction of the edges, and there is another if it removes that fraction of the cells. */
const [THINNED_SHARE, LEAST_THINNING] = [0.3, 0.05];
/** A mesh with fewer cells is not worth thinning. */
const LEAST_TO_THIN = 8000;
const SAMPLES = 1000;

/** One half of each edge with an end that is 1 in `zone`. */
export function edgesIn(mesh: Mesh, zone: Uint8Array): HalfEdge[] {
  const found: HalfEdge[] = [];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++)
    if (mesh.isFirstHalf(h) && zone[mesh.origins[h]] | zone[mesh.target(h)]) found.push(h);
  return found;
}

export class Collapser {
  private readonly mesh: Mesh;
  private readonly quadrics: Quadrics;

  /** No triangle is made with a score below `floor`, unless it replaces a worse one. */
  constructor(
    private readonly editor: Editor,
    private readonly floor: number,
    private readonly tolerance: number,
    /** 1 for the vertices whose edges may go. */
    private readonly zone: Uint8Array,
  ) {
    this.mesh = editor.mesh;
    this.quadrics = new Quadrics(this.mesh);
  }

  /** Takes the easy collapses of a dense mesh in passes, with no queue. Each keeps an end where it is, and so changes few cells. */
  thin(): void {
    const { mesh } = this;
    const isTouched = new Uint8Array(mesh.vertexSlots);
    for (let before = Infinity; mesh.triangleCount < (1 - LEAST_THINNING) * before; isTouched.fill(0)) {
      before = mesh.triangleCount;
      if (before < LEAST_TO_THIN) return;
      const limit = this.costOfShare(THINNED_SHARE);
      for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isFirstHalf(h)) this.thinAt(h, limit, isTouched);
    }
  }

  /** With `searches`, other places are tried after a near miss. */
  collapseAll(searches: boolean): void {
    const { mesh } = this;
    const queue = new FlatQueue<HalfEdge>();
    const costs = new Float64Array(3 * mesh.triangleSlots);
    for (const h of edgesIn(mesh, this.zone)) this.offer(h, queue, costs);
    while (queue.length > 0) this.takeNext(queue, costs, searches);
  }

  private thinAt(h: HalfEdge, limit: number, isTouched: Uint8Array): void {
    const { mesh, quadrics, editor } = this;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    if (isTouched[a] | isTouched[b] || !this.weigh(h)) return;
    if (quadrics.cost > limit || quadrics.isAbove(EASY * this.tolerance)) return;
    const end = Math.round(quadrics.fraction);
    const kept = editor.collapse(h, end, this.floor);
    if (kept === NONE) return;
    quadrics.merge(kept, a + b - kept);
    isTouched[kept] = 1;
  }

  /** The cost that a share of the edges are below, from a sample. */
  private costOfShare(share: number): number {
    const { mesh } = this;
    const costs: number[] = [];
    const step = Math.ceil(mesh.triangleCount / SAMPLES);
    for (let t = 0; t < mesh.triangleSlots; t += step)
      if (mesh.hasTriangle(t) && this.weigh(3 * t + (costs.length % 3))) costs.push(this.quadrics.cost);
    return Float64Array.from(costs).sort()[Math.floor(share * costs.length)] ?? 0;
  }

  /** Has the quadrics find the cost and place of a collapse. False if neither end may go. */
  private weigh(h: HalfEdge): boolean {
    const { mesh } = this;
    const { embedding } = this.editor;
    const low = embedding.isFree(mesh.target(h), h) ? 0 : 1;
    const high = embedding.isFree(mesh.origins[h], h) ? 1 : 0;
    if (low <= high) this.quadrics.weigh(mesh.origins[h], mesh.target(h), low, high);
    return low <= high;
  }

  private offer(h: HalfEdge, queue: FlatQueue<HalfEdge>, costs: Float64Array): void {
    const { mesh, quadrics } = this;
    const { embedding, byAngle } = this.editor;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    costs[h] = Number.NaN;
    if (mesh.twins[h] !== NONE) costs[mesh.twins[h]] = Number.NaN;
    if (!this.weigh(h)) return;
    // Beside a line the planes say too little, and so they do among the small cells that raising angles leaves.
    const isTelling = !byAngle && embedding.isSmooth(a) && embedding.isSmooth(b);
    if (isTelling && quadrics.isAbove(HOPELESS * this.tolerance)) return;
    costs[h] = quadrics.cost;
    queue.push(h, costs[h]);
  }

  private takeNext(queue: FlatQueue<HalfEdge>, costs: Float64Array, searches: boolean): void {
    const { mesh } = this;
    const cost = queue.peekValue();
    const h = queue.pop() as HalfEdge;
    if (mesh.origins[h] === NONE || costs[h] !== cost || !this.weigh(h)) return;
    costs[h] = Number.NaN;
    const kept = this.collapse(h, searches);
    if (kept === NONE) return;
    this.zone[kept] = 1;
    for (let first = mesh.firstAround(kept), g = first; g !== NONE; g = mesh.nextAround(g, first)) {
      this.offer(g, queue, costs);
      if (mesh.twins[previous(g)] === NONE) this.offer(previous(g), queue, costs);
    }
  }

  /** Tries the place that the quadrics have found, and then the middle and the ends. */
  private collapse(h: HalfEdge, searches: boolean): Vertex {
    const { mesh, editor, quadrics } = this;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const fraction = quadrics.fraction < 0.05 ? 0 : quadrics.fraction > 0.95 ? 1 : quadrics.fraction;
    let kept = editor.collapse(h, fraction, this.floor, searches);
    const mayPass = kept === NONE && !editor.isHopeless;
    const least = mayPass ? Math.min(this.floor, editor.worstAround(a), editor.worstAround(b)) : this.floor;
    if (least < this.floor) kept = editor.collapse(h, fraction, least, searches);
    if (kept === NONE && (fraction === 0 || fraction === 1)) kept = editor.collapse(h, 0.5, least, searches);
    for (let end = 0; end < 2 && kept === NONE && !editor.isHopeless; end++)
      if (fraction !== end) kept = editor.collapse(h, end, least);
    if (kept !== NONE) quadrics.merge(kept, a + b - kept);
    return kept;
  }
}
