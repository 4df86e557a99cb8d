// The first mesh: the Delaunay tetrahedra of a skin's vertices and the inner points within a far frame, made to conform.
import { boundingBox3, copyRow, diagonalOfBox } from '../geometry/space.js';
import { checkpoint, type JobOptions } from '../job.js';
import { REQUIRED, type TetMesh } from '../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { TetEditor } from '../remesh/tet/editor.js';
import { Improver } from '../remesh/tet/improve.js';
import type { Walls } from '../remesh/tet/space.js';
import { Conformer } from './conform.js';
import { delaunayWithLattice } from './core.js';
import { delaunayMesh } from './delaunay.js';
import type { Lattice } from './lattice.js';
import { SizeSpace } from './sizes.js';
import type { Skin } from './skin/skin.js';

/** Triangles as three vertices each of a table of points, with their patches. */
export interface Faces {
  coords: Float64Array;
  corners: Int32Array;
  patches: Int32Array;
}

export interface Scaffold {
  mesh: TetMesh;
  space: SizeSpace;
  /** The eight corners of the frame. */
  frame: Vertex[];
  /** The Steiner points on the skin. */
  added: Vertex[];
  /** How many of the skin's triangles could not be made faces. */
  missing: number;
}

/** A cell this flat is swapped away before the cutting, since a rounded point on one of its edges could invert it. */
const FLAT = 1e-5;
/** Round 0 takes what is there and round 1 cuts. Each further round snaps from this much farther, 16 times in all. */
const [MOST_ROUNDS, WIDER] = [4, 4];

export function facesOfSkin(skin: Skin): Faces {
  const triangles = skin.triangles();
  const corners = new Int32Array(3 * triangles.length);
  for (let h = 0; h < corners.length; h++) corners[h] = skin.corners[3 * triangles[(h / 3) | 0] + (h % 3)];
  return { coords: skin.coords, corners, patches: Int32Array.from(triangles, (t) => skin.patches[t]) };
}

/** The points of the lattice get the size `edge`. */
export function scaffoldOf(
  skin: Skin,
  faces: Faces,
  lattice: Lattice | undefined,
  edge: number,
  snap: number,
  walls: Walls,
  job: JobOptions,
): Scaffold {
  const inner = lattice?.points ?? [];
  const used: Vertex[] = [];
  for (let v = 0; v < skin.vertexSlots; v++) if (skin.isUsed(v)) used.push(v);
  const points = new Float64Array(3 * used.length + inner.length + 24);
  for (let i = 0; i < used.length; i++) copyRow(skin.coords, used[i], points, i);
  points.set(inner, 3 * used.length);
  const box = boundingBox3(points.subarray(0, 3 * used.length));
  const margin = diagonalOfBox(box) / 2;
  // Uneven margins keep the frame's corners off each other's spheres.
  for (let i = 0; i < 24; i++) {
    const isHigh = (((i / 3) | 0) >> (i % 3)) & 1;
    points[points.length - 24 + i] =
      box[(i % 3) + 3 * isHigh] + (isHigh ? margin : -margin) * (1 + ((7 * i) % 11) / 50);
  }
  const { mesh, vertexOf } = lattice
    ? delaunayWithLattice(points, lattice, used.length, job)
    : delaunayMesh(points, job);
  const space = new SizeSpace(mesh);
  space.sizes.values.fill(edge);
  const places = new Int32Array(skin.vertexSlots).fill(NONE);
  used.forEach((v, i) => {
    places[v] = vertexOf[i];
    space.sizes.values[places[v]] = skin.sizes[v];
    mesh.pins[places[v]] = Math.max(mesh.pins[places[v]], skin.pins[v]);
  });
  const frame = [...vertexOf.subarray(-8)];
  for (const v of frame) mesh.pins[v] = REQUIRED;

  const conformer = new Conformer(mesh, snap);
  const improver = new Improver(new TetEditor(mesh, space, walls));
  const { ball } = improver.editor;
  const cornerOf = (t: number, k: number) => places[faces.corners[3 * t + k]];
  let waiting: number[] = [];
  const found = new Int32Array(faces.patches.length).fill(NONE);
  mesh.expectWalks(found.length);
  for (let t = 0; t < found.length; t++) {
    const [a, b, c] = [cornerOf(t, 0), cornerOf(t, 1), cornerOf(t, 2)];
    if (a === b || b === c || c === a) continue;
    found[t] = ball.gather(a).faceWith(b, c);
    if (found[t] === NONE) waiting.push(t);
  }
  for (let t = 0; t < found.length; t++)
    if (found[t] !== NONE) mesh.markFace(found[t], mesh.patches[found[t]] || faces.patches[t]);
  let lines = skin.lines.renumbered(places).list();
  for (let round = 0; round < MOST_ROUNDS && waiting.length + lines.length > 0; round++) {
    checkpoint(job, 'recovering the boundary', mesh.cellCount);
    if (round > 1) conformer.snap *= WIDER;
    lines = lines.filter(([a, b, tag]) => {
      const chain = round > 0 || ball.gather(a).cellWith(b) !== NONE ? conformer.trace(a, b) : undefined;
      for (let i = 1; chain && i < chain.length; i++) mesh.lines.add(chain[i - 1], chain[i], tag);
      return !chain;
    });
    if (round > 0)
      waiting = waiting.filter(
        (t) => !conformer.insert(cornerOf(t, 0), cornerOf(t, 1), cornerOf(t, 2), faces.patches[t]),
      );
    improver.focusOn(
      new Set([
        ...waiting.flatMap((t) => [0, 1, 2].map((k) => cornerOf(t, k))),
        ...lines.flatMap((line) => line.slice(0, 2)),
      ]),
    );
    for (
      let pass = 0;
      pass < 3 && waiting.length + lines.length > 0 && improver.swapBelow(round === 0 ? FLAT : 100 * FLAT) > 0;
      pass++
    );
  }
  return { mesh, space, frame, added: conformer.added, missing: waiting.length + lines.length };
}
