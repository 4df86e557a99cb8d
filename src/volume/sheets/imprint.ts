// Makes convex polygons part of a mesh: its cells are cut by the polygon's plane, and the faces in that by its sides.
// Only edges are split, so it does not matter how the polygons cross, touch or overlap.

import { ConvexPolygon, clipRing, meanPoint } from '../../geometry/polygon3.js';
import { copyRow, type Point3, point3At } from '../../geometry/space.js';
import { walkTo } from '../../mesh/tet/cavity.js';
import { EDGE_CORNERS, FACE_CORNERS, faceCorner, type HalfFace, type Tet } from '../../mesh/tet/handles.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { TetEditor } from '../../remesh/tet/editor.js';
import { BoxTree } from '../../spatial/box-tree.js';
import { Cutter, isFeature, type Zeros } from './cutter.js';
import type { Patches } from './patches.js';

/** The sheet of the polygon in hand, until it has been cut to its shape. */
const PENDING = -1;

export interface ImprintOptions {
  /** The distance within which a vertex is on a plane. */
  snap: number;
  /** Whether vertices may move. */
  warps: boolean;
  /** If the domain is convex and holds all polygons: a point well inside it. */
  centre?: Point3;
}

export class Imprinter {
  private readonly cutter: Cutter;
  private readonly section = new Float64Array(3 * 6);
  /** The cells as they were given. No vertex is removed, so their corners lead to what is there now. */
  private readonly given?: { coords: Float64Array; corners: Int32Array; tree: BoxTree };
  private lastVertex: Vertex;

  /** The mesh must be compact. */
  constructor(
    private readonly editor: TetEditor,
    private readonly patches: Patches,
    private readonly options: ImprintOptions,
  ) {
    const { mesh } = editor;
    this.cutter = new Cutter(editor, options.snap);
    this.lastVertex = mesh.corners[0];
    if (options.centre) return;
    const [coords, corners] = [mesh.coords.slice(0, 3 * mesh.vertexSlots), mesh.corners.slice(0, 4 * mesh.cellSlots)];
    this.given = { coords, corners, tree: new BoxTree(coords, corners, 4) };
  }

  /** Adds `sheet` to the patches of the faces that make up the part of the polygon within the mesh. */
  insert(polygon: ConvexPolygon, sheet: number): void {
    const { mesh } = this.editor;
    const faces = this.pendingFaces(this.cutOut(polygon));
    this.retag(faces, (patch) => this.patches.with(this.patches.without(patch, PENDING), [sheet]));
    if (faces.length > 0) this.lastVertex = mesh.corners[faces[0] ^ 1];
  }

  /** The edges that make up the polygon's first side, two vertices each. No face is tagged. */
  trace(polygon: ConvexPolygon): Vertex[] {
    const faces = this.pendingFaces(this.cutOut(polygon));
    const { coords, corners } = this.editor.mesh;
    const isOnSide = (v: Vertex) => Math.abs(polygon.heightOver(1, coords, v)) <= 2 * this.options.snap;
    this.retag(faces, (patch) => this.patches.without(patch, PENDING));
    return faces.flatMap((h) => {
      const ends = [0, 1, 2].map((k) => faceCorner(corners, h, k)).filter(isOnSide);
      return ends.length === 2 ? ends : [];
    });
  }

  /** Tags the faces of the polygon as pending, and returns vertices among which all of theirs are. */
  private cutOut(polygon: ConvexPolygon): Vertex[] {
    const { cutter, editor, options } = this;
    cutter.begin(this.zerosOf(polygon, 0));
    let cells = this.cellsMeeting(polygon);
    if (options.warps && cutter.warp(cutter.crossedEdges(cells)))
      cells = this.spread(polygon, cells, editor.mesh.newMark(), []);
    const inPlane = new Set<Vertex>();
    for (const t of cells)
      for (let h = 4 * t; h < 4 * t + 4; h++)
        if (cutter.valueAt(editor.mesh.corners[h]) === 0) inPlane.add(editor.mesh.corners[h]);
    cutter.split(cutter.crossedEdges(cells));
    const vertices = [...new Set([...inPlane, ...cutter.placed])];
    this.tagInPlane(polygon, vertices);
    for (let plane = 1; plane <= polygon.corners.length; plane++) this.trim(polygon, plane, vertices);
    return vertices;
  }

  private zerosOf(polygon: ConvexPolygon, plane: number): Zeros {
    const { mesh } = this.editor;
    const { snap } = this.options;
    return {
      valueAt(v) {
        const height = polygon.heightOver(plane, mesh.coords, v);
        return Math.abs(height) > snap ? height : 0;
      },
    };
  }

  private cellsMeeting(polygon: ConvexPolygon): Tet[] {
    const { given, editor, options } = this;
    const { mesh } = editor;
    const mark = mesh.newMark();
    const cells: Tet[] = [];
    /** `inner` is a point that the walk's goal is nudged toward, to keep it off the boundary. */
    const spreadFrom = (v: Vertex, goal: Point3, inner: Point3) => {
      mesh.reserve(mesh.vertexSlots + 1, 0);
      const way = inner.map((x, k) => x - goal[k]);
      const nudge = Math.min(1, options.snap / (4 * Math.max(...way.map(Math.abs))));
      for (let k = 0; k < 3; k++) mesh.coords[3 * mesh.vertexSlots + k] = goal[k] + nudge * way[k];
      const t = walkTo(mesh, mesh.cellAt[v], mesh.vertexSlots, NONE, true);
      if (t !== NONE) this.spread(polygon, [t], mark, cells);
      return t !== NONE;
    };
    if (options.centre) spreadFrom(this.lastVertex, meanPoint(polygon.corners), options.centre);
    const box = polygon.box.map((x, k) => x + (k < 3 ? -options.snap : options.snap));
    given?.tree.find(box, (t) => {
      const corners = Array.from(given.corners.subarray(4 * t, 4 * t + 4));
      if (corners.some((v) => mesh.vertexMarks[v] === mark)) return;
      const heights = corners.map((v) => polygon.heightOver(0, given.coords, v));
      if (Math.min(...heights) > options.snap || Math.max(...heights) < -options.snap) return;
      const points = corners.map((v) => point3At(given.coords, v));
      const part = partWithin(polygon, points, options.snap);
      if (part.length > 0) corners.some((v) => spreadFrom(v, meanPoint(part), meanPoint(points)));
    });
    return cells;
  }

  /** Adds to `cells` those that meet the polygon and are joined to a seed by others that do. Marks them and their corners. */
  private spread(polygon: ConvexPolygon, seeds: readonly Tet[], mark: number, cells: Tet[]): Tet[] {
    const { twins, corners, cellMarks, vertexMarks } = this.editor.mesh;
    const visit = (t: Tet) => {
      if (t === NONE || cellMarks[t] === mark) return;
      cellMarks[t] = mark;
      if (this.meets(polygon, t)) cells.push(t);
    };
    let i = cells.length;
    for (const t of seeds) visit(t);
    for (; i < cells.length; i++) {
      for (let h = 4 * cells[i]; h < 4 * cells[i] + 4; h++) {
        vertexMarks[corners[h]] = mark;
        visit(twins[h] >> 2);
      }
    }
    return cells;
  }

  /** True also for a few cells beyond a corner, which costs only some needless cuts. */
  private meets(polygon: ConvexPolygon, t: Tet): boolean {
    const { cutter, section } = this;
    const { coords, corners } = this.editor.mesh;
    let count = 0;
    for (let h = 4 * t; h < 4 * t + 4; h++)
      if (cutter.valueAt(corners[h]) === 0) copyRow(coords, corners[h], section, count++);
    for (let e = 0; e < 24; e += 4) {
      const a = corners[4 * t + EDGE_CORNERS[e]];
      const b = corners[4 * t + EDGE_CORNERS[e + 1]];
      const here = cutter.valueAt(a);
      const there = cutter.valueAt(b);
      if (!(here * there < 0)) continue;
      for (let k = 0; k < 3; k++)
        section[3 * count + k] = coords[3 * a + k] + (here / (here - there)) * (coords[3 * b + k] - coords[3 * a + k]);
      count++;
    }
    return count > 0 && !this.isApart(polygon, count, this.options.snap);
  }

  /** Whether the first rows of `section` are all more than `slack` beyond one side of the polygon or of its box. */
  private isApart(polygon: ConvexPolygon, count: number, slack: number): boolean {
    const { section } = this;
    const { box } = polygon;
    const { snap } = this.options;
    for (let k = 0; k < 3; k++) {
      let [below, above] = [0, 0];
      for (let i = 0; i < count; i++) {
        if (section[3 * i + k] < box[k] - 2 * snap) below++;
        if (section[3 * i + k] > box[3 + k] + 2 * snap) above++;
      }
      if (below === count || above === count) return true;
    }
    for (let plane = 1; plane <= polygon.corners.length; plane++) {
      let i = 0;
      while (i < count && polygon.heightOver(plane, section, i) > slack) i++;
      if (i === count) return true;
    }
    return false;
  }

  private tagInPlane(polygon: ConvexPolygon, vertices: Vertex[]): void {
    const { cutter, section, editor } = this;
    const { coords, corners, twins } = editor.mesh;
    // Only the faces under a cell that is above, so that a flat cell in the plane does not make two layers.
    const faces = this.facesAt(vertices, (h) => {
      const apex = cutter.valueAt(corners[h]);
      if (!(apex > 0 || (apex < 0 && twins[h] === NONE))) return false;
      for (let j = 1; j < 4; j++) {
        if (cutter.valueAt(corners[h ^ j]) !== 0) return false;
        copyRow(coords, corners[h ^ j], section, j - 1);
      }
      return !this.isApart(polygon, 3, -this.options.snap);
    });
    this.retag(faces, (patch) => this.patches.with(patch, [PENDING]));
  }

  /** Cuts the pending faces by a side's plane, and drops those beyond it. */
  private trim(polygon: ConvexPolygon, plane: number, vertices: Vertex[]): void {
    const { cutter, editor, patches, options } = this;
    const { mesh, ball } = editor;
    const settled = (patch: number) => (patches.has(patch, PENDING) ? patches.without(patch, PENDING) : patch);
    const pending = (patch: number) => +patches.has(patch, PENDING);
    cutter.begin({
      ...this.zerosOf(polygon, plane),
      // The ragged rim beyond the side is about to go.
      isKept: (fan, v, w) =>
        isFeature(fan, w, settled) || (isFeature(fan, w, pending) && (cutter.valueAt(v) < 0 || cutter.valueAt(w) < 0)),
    });
    const beyond: Vertex[] = [];
    const edges: Vertex[] = [];
    for (const v of vertices) {
      if (!(cutter.valueAt(v) > 0)) continue;
      const { ends, patches: tags, count } = ball.gather(v).fan;
      const near = new Set<Vertex>();
      for (let i = 0; i < 2 * count; i++) if (pending(tags[i >> 1])) near.add(ends[i]);
      if (near.size > 0) beyond.push(v);
      for (const w of near) if (cutter.valueAt(w) < 0) edges.push(v, w);
    }
    if (options.warps) cutter.warp(edges);
    const slots = new Set(vertices);
    cutter.split(edges);
    vertices.push(...cutter.placed.filter((v) => !slots.has(v)));
    const isBeyond = (h: HalfFace) =>
      pending(mesh.patches[h]) > 0 && [1, 2, 3].every((j) => cutter.valueAt(mesh.corners[h ^ j]) >= 0);
    this.retag(this.facesAt(beyond, isBeyond), settled);
  }

  private pendingFaces(vertices: Vertex[]): HalfFace[] {
    const { patches, twins } = this.editor.mesh;
    return this.facesAt(vertices, (h) => patches[h] !== 0 && twins[h] < h && this.patches.has(patches[h], PENDING));
  }

  /** The half-faces at these vertices that pass a test, each once. */
  private facesAt(vertices: readonly Vertex[], passes: (h: HalfFace) => boolean): HalfFace[] {
    const found = new Set<HalfFace>();
    for (const v of vertices) {
      const { faces, count } = this.editor.ball.gather(v);
      for (let i = 0; i < count; i++) for (let j = 1; j < 4; j++) if (passes(faces[i] ^ j)) found.add(faces[i] ^ j);
    }
    return [...found];
  }

  private retag(faces: readonly HalfFace[], change: (patch: number) => number): void {
    const { mesh } = this.editor;
    const changed = new Map<number, number>();
    for (const h of faces) {
      const patch = mesh.patches[h];
      if (!changed.has(patch)) changed.set(patch, change(patch));
      mesh.markFace(h, changed.get(patch) as number);
    }
  }
}

/** The part of a polygon in a tetrahedron of positive volume. */
function partWithin(polygon: ConvexPolygon, corners: Point3[], snap: number): readonly Point3[] {
  let ring = polygon.corners;
  for (let face = 0; face < 4 && ring.length > 0; face++) {
    const side = new ConvexPolygon([0, 1, 2].map((k) => corners[FACE_CORNERS[3 * face + k]]));
    ring = clipRing(ring, (point) => side.heightOver(0, point), snap / 2);
  }
  return ring;
}
