// Joins the triangles of faces into one mesh by the edges and vertices that they share, and notes what each stands for.
import { Evaluator } from '../../geometry/exact/evaluate.js';
import type { ExactCurve, ExactGeometry, ExactSurface } from '../../geometry/exact/shapes.js';
import {
  composed,
  isMirror,
  type Placement,
  placedCurve,
  placedPoint,
  placedSurface,
} from '../../geometry/exact/transform.js';
import { dotRows, normalise } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { placementKey, type Triangulation, type Use, useKey, usesOf } from './brep.js';

/** Two edges that meet at a greater turn than 1° have a corner there. */
const SMOOTH_COSINE = 0.99985;

/** The curve along a side of a triangle, from its lower node to its higher one. */
type Side = [curve: number, from: number, to: number];

export class Tessellation {
  readonly coords: number[] = [];
  readonly triangles: number[] = [];
  readonly regions: number[] = [];
  private readonly surfaces: (ExactSurface | undefined)[] = [];
  private readonly parameters: number[] = [];
  private readonly curves: ExactCurve[] = [];
  private readonly sides: Side[] = [];
  private readonly vertices = new Map<string, number>();
  private readonly edges = new Map<string, { curve: number; inner: number[] }>();
  /** Per vertex, the directions in which the edges leave it. Seams are none. */
  private readonly tangents = new Map<number, Float64Array[]>();
  private readonly evaluator = new Evaluator();

  /** Adds a face as the next region. */
  add(face: Use, mesh: Triangulation): void {
    const { surface, placement } = face.shape;
    this.surfaces.push(surface && placedSurface(composed(face.placement, placement as Placement), surface));
    const count = mesh.coords.length / 3;
    const vertexOf = new Int32Array(count + 1).fill(-1);
    const addNode = (node: number) =>
      this.coords.push(...placedPoint(face.placement, mesh.coords.subarray(3 * node - 3))) / 3 - 1;
    const sides = new Map<number, Side>();
    for (const edge of usesOf({ ...face, sense: '+' }, 'Ed')) {
      const lying = edge.shape.polygons.filter(({ triangulation }) => triangulation === mesh);
      const own = lying.length > 1 && placementKey(face.placement);
      const found = lying.find(({ placement }) => !own || placementKey(composed(edge.placement, placement)) === own);
      for (const { nodes, parameters } of found?.sides ?? []) {
        const { curve, chain } = this.addEdge(edge, parameters, (i) => addNode(nodes[i]), found?.sides.length === 2);
        for (let i = 0; i < nodes.length; i++) {
          vertexOf[nodes[i]] = chain[i];
          if (i === 0 || curve < 0) continue;
          sides.set(nodes[i - 1] * (count + 1) + nodes[i], [curve, parameters[i - 1], parameters[i]]);
          sides.set(nodes[i] * (count + 1) + nodes[i - 1], [curve, parameters[i], parameters[i - 1]]);
        }
      }
    }
    const isTurned = (face.sense === '-') !== isMirror(face.placement);
    for (let h = 0; h < mesh.triangles.length; h += 3) {
      const nodes = [0, isTurned ? 2 : 1, isTurned ? 1 : 2].map((k) => mesh.triangles[h + k]);
      for (const node of nodes) if (vertexOf[node] < 0) vertexOf[node] = addNode(node);
      const [a, b, c] = nodes.map((node) => vertexOf[node]);
      // As beside a pole.
      if (a === b || b === c || c === a) continue;
      this.triangles.push(a, b, c);
      this.regions.push(this.surfaces.length);
      for (const [k, node] of nodes.entries()) {
        this.parameters.push(mesh.parameters[2 * node - 2], mesh.parameters[2 * node - 1]);
        this.sides.push(sides.get(node * (count + 1) + nodes[(k + 1) % 3]) ?? [-1, 0, 0]);
      }
    }
  }

  /** 1 for each vertex where two edges meet at an angle. */
  corners(): Float64Array {
    const corners = new Float64Array(this.coords.length / 3);
    for (const [v, [first, second, third]] of this.tangents)
      corners[v] = Number(second !== undefined && !third && -dotRows(first, 1, second, 1) < SMOOTH_COSINE);
    return corners;
  }

  geometry(): ExactGeometry {
    const { surfaces, curves, sides } = this;
    return {
      surfaces,
      parameters: Float64Array.from(this.parameters),
      curves,
      sideCurves: Int32Array.from(sides, ([curve]) => curve),
      sideRanges: Float64Array.from(sides.flatMap(([, from, to]) => [from, to])),
    };
  }

  /** The vertices along an edge, which are made when it is first met. */
  private addEdge(edge: Use, parameters: Float64Array, addNode: (i: number) => number, isSeam: boolean) {
    const last = parameters.length - 1;
    const uses = usesOf({ ...edge, sense: '+' }, 'Ve');
    const ends = ['+', '-'].map((sense, end) => {
      const vertex = uses.find((use) => use.sense === sense);
      const key = vertex ? useKey(vertex) : `${sense}${useKey(edge)}`;
      if (!this.vertices.has(key)) this.vertices.set(key, addNode(end * last));
      return this.vertices.get(key) as number;
    });
    if (edge.shape.isDegenerate) return { curve: -1, chain: Array.from(parameters, () => ends[0]) };
    // Should two faces have divided an edge differently, their seam is left for the repair to sew.
    const key = `${useKey(edge)} ${last}`;
    let known = this.edges.get(key);
    if (!known) {
      const curve =
        edge.shape.curve && placedCurve(composed(edge.placement, edge.shape.placement as Placement), edge.shape.curve);
      known = {
        curve: curve ? this.curves.push(curve) - 1 : -1,
        inner: Array.from({ length: last - 1 }, (_, i) => addNode(i + 1)),
      };
      this.edges.set(key, known);
      for (let end = 0; end < 2 && curve && !isSeam; end++) {
        const frame = new Float64Array(6);
        this.evaluator.curve(curve, parameters[end * last], frame);
        normalise(frame, 1);
        addTo(
          this.tangents,
          ends[end],
          frame.map((x) => (end ? -x : x)),
        );
      }
    }
    return { curve: known.curve, chain: [ends[0], ...known.inner, ends[1]] };
  }
}
