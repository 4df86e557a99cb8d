// Tetrahedra taken apart along frozen seams, and put together again.
import { addTo, countingOrder, indices } from '../../lists.js';
import { pickValues } from '../../mesh/attributes.js';
import { EDGE_CORNERS, type HalfFace } from '../../mesh/tet/handles.js';
import { REQUIRED, TetMesh } from '../../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Division } from '../in-parts.js';

/** The patch of a face between parts that has no other. */
export const SEAM = 2 ** 30;

/** In each part, the vertices of its seams come first, and stay there since they are required. */
export class TetDivision implements Division<TetMesh> {
  private readonly cells: Int32Array[] = [];
  private readonly placeInPart: Int32Array;
  /** The seam vertices, and the place of each vertex among them, or NONE. */
  private readonly seam: Vertex[] = [];
  private readonly placeOnSeam: Int32Array;
  /** Per part, the places on the seam of its first vertices. */
  private readonly seamsOf: Int32Array[] = [];

  /** `labels` has a part for each cell of the mesh, which must have no gaps. */
  constructor(
    private readonly mesh: TetMesh,
    private readonly labels: Int32Array,
    count: number,
    private readonly onJoin?: () => void,
  ) {
    const { corners, vertexSlots } = mesh;
    const order = countingOrder(labels, count);
    this.placeInPart = new Int32Array(order.length);
    for (let from = 0, to = 0; from < order.length; from = to) {
      for (; to < order.length && labels[order[to]] === labels[order[from]]; to++)
        this.placeInPart[order[to]] = to - from;
      this.cells.push(order.subarray(from, to));
    }
    this.placeOnSeam = new Int32Array(vertexSlots).fill(NONE);
    for (let h = 0; h < 4 * labels.length; h++) {
      const v = corners[h];
      if (labels[h >> 2] !== labels[mesh.cellAt[v]] && this.placeOnSeam[v] === NONE)
        this.placeOnSeam[v] = this.seam.push(v) - 1;
    }
  }

  get count(): number {
    return this.cells.length;
  }

  part(index: number): TetMesh {
    const { mesh, labels, placeInPart } = this;
    const { coords, corners, twins, patches } = mesh;
    const cells = this.cells[index];
    const places = new Int32Array(mesh.vertexSlots).fill(NONE);
    const [shared, own]: Vertex[][] = [[], []];
    for (const t of cells)
      for (let h = 4 * t; h < 4 * t + 4; h++)
        if (places[corners[h]] === NONE)
          places[corners[h]] = (this.placeOnSeam[corners[h]] === NONE ? own : shared).push(corners[h]);
    const vertices = shared.concat(own);
    this.seamsOf[index] = Int32Array.from(shared, (v) => this.placeOnSeam[v]);

    const part = new TetMesh();
    part.vertexAttributes = pickValues(mesh.vertexAttributes, vertices);
    part.reserve(vertices.length, cells.length);
    for (const v of vertices) {
      places[v] = part.addVertex(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
      part.pins[places[v]] = places[v] < shared.length ? REQUIRED : mesh.pins[v];
    }
    const isOnLine = new Uint8Array(mesh.vertexSlots);
    for (const v of mesh.lines.byVertex.keys()) isOnLine[v] = 1;
    part.cellSlots = cells.length;
    for (let i = 0; i < cells.length; i++) {
      const t = cells[i];
      part.regions[i] = mesh.regions[t];
      for (let k = 0; k < 4; k++) {
        const twin = twins[4 * t + k];
        const isSeam = twin !== NONE && labels[twin >> 2] !== labels[t];
        part.corners[4 * i + k] = places[corners[4 * t + k]];
        part.cellAt[part.corners[4 * i + k]] = i;
        part.twins[4 * i + k] = twin === NONE || isSeam ? NONE : 4 * placeInPart[twin >> 2] + (twin & 3);
        part.patches[4 * i + k] = patches[4 * t + k] || (isSeam ? SEAM : 0);
      }
      for (let e = 0; e < 24; e += 4) {
        const a = corners[4 * t + EDGE_CORNERS[e]];
        const b = corners[4 * t + EDGE_CORNERS[e + 1]];
        const tag = isOnLine[a] && isOnLine[b] ? mesh.lines.tagOf(a, b) : NONE;
        if (tag !== NONE) part.lines.add(places[a], places[b], tag);
      }
    }
    return part;
  }

  /** How many of the first vertices of a part that was made lie on its seams. */
  seamVerticesOf(index: number): number {
    return this.seamsOf[index].length;
  }

  join(plain: TetMesh[]): number | undefined {
    const { mesh, seam } = this;
    const parts = plain.map(TetMesh.revive);
    const whole = new TetMesh();
    whole.vertexAttributes = pickValues(mesh.vertexAttributes, seam);
    const total = (count: (part: TetMesh) => number) =>
      Math.ceil(1.05 * parts.reduce((sum, part) => sum + count(part), 0));
    whole.reserve(
      total((part) => part.vertexSlots),
      total((part) => part.cellSlots),
    );
    for (const v of seam)
      whole.pins[whole.addVertex(mesh.coords[3 * v], mesh.coords[3 * v + 1], mesh.coords[3 * v + 2])] = mesh.pins[v];
    const open = new Map<number, HalfFace[]>();
    parts.forEach((part, index) => {
      const shared = this.seamsOf[index];
      const offset = whole.vertexSlots - shared.length;
      const places = indices(part.vertexSlots).map((v) => (v < shared.length ? shared[v] : offset + v));
      for (let v = shared.length; v < part.vertexSlots; v++)
        whole.pins[whole.addVertex(part.coords[3 * v], part.coords[3 * v + 1], part.coords[3 * v + 2])] = part.pins[v];
      part.vertexAttributes.forEach(({ components: n, values }, i) => {
        whole.vertexAttributes[i].values.set(
          values.subarray(n * shared.length, n * part.vertexSlots),
          n * (offset + shared.length),
        );
      });
      const first = 4 * whole.cellSlots;
      whole.regions.set(part.regions.subarray(0, part.cellSlots), whole.cellSlots);
      whole.cellSlots += part.cellSlots;
      for (let h = 0; h < 4 * part.cellSlots; h++) {
        whole.corners[first + h] = places[part.corners[h]];
        whole.cellAt[places[part.corners[h]]] = (first + h) >> 2;
        whole.twins[first + h] = part.twins[h] === NONE ? NONE : first + part.twins[h];
        whole.patches[first + h] = part.patches[h];
      }
      for (let h = first; h < 4 * whole.cellSlots; h++)
        if (whole.twins[h] === NONE) linkSeam(whole, h, seam.length, open);
      for (const [a, b, tag] of part.lines.list()) whole.lines.add(places[a], places[b], tag);
    });
    if (whole.patches.includes(SEAM)) return undefined;
    mesh.takeOver(whole);
    this.onJoin?.();
    return seam.length;
  }
}

/** Joins an open face between seam vertices to its other half, or lets it wait for that. */
function linkSeam(
  { corners, twins, patches }: TetMesh,
  h: HalfFace,
  seamVertices: number,
  open: Map<number, HalfFace[]>,
): void {
  const [a, b, c] = [corners[h ^ 1], corners[h ^ 2], corners[h ^ 3]];
  if (Math.max(a, b, c) >= seamVertices) return;
  const key = Math.min(a, b, c) * seamVertices + Math.max(a, b, c);
  const twin = open.get(key)?.find((g) => corners[g ^ 1] + corners[g ^ 2] + corners[g ^ 3] === a + b + c);
  if (twin === undefined) {
    addTo(open, key, h);
    return;
  }
  twins[h] = twin;
  twins[twin] = h;
  if (patches[h] === SEAM) patches[h] = patches[twin] = 0;
}
