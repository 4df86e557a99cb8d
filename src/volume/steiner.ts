// Takes the Steiner points that the boundary's recovery has added off the boundary again.
import { copyRow, dotRows, normalAt, squaredDistanceAt } from '../geometry/space.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import type { Ball } from '../mesh/tet/stars.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import type { TetEditor } from '../remesh/tet/editor.js';
import { keepsTopology, maySlideTo } from '../remesh/tet/features.js';
import type { Improver } from '../remesh/tet/improve.js';

/** A removal may leave cells as poor as this, which sliver removal then mends. */
const POOR = 0.05;
const MOST_ROUNDS = 40;

/** By collapses. If it `insists`, a point that is left is pushed into the solid, under new cells that restore the faces. */
export function removeSteinerPoints({ collapser, editor }: Improver, added: Vertex[], insists: boolean): void {
  const { mesh, ball } = editor;
  let left = added.toReversed();
  const remove = (goes: (v: Vertex) => boolean) => {
    const before = left.length;
    left = left.filter((v) => mesh.cellAt[v] !== NONE && !goes(v));
    return left.length < before;
  };
  const collapses = (enough: number) => (v: Vertex) => collapser.remove(v, Infinity, enough) !== NONE;
  const sinks = (v: Vertex) =>
    ball.gather(v).fan.count === 0 ||
    (isOnOuterFacesOnly(mesh, ball) &&
      [...new Set(ball.fan.ends.subarray(0, 2 * ball.fan.count))].some((kept) => sink(editor, v, kept)));
  for (let round = 0; round < MOST_ROUNDS && left.length > 0; round++)
    if (!(remove(collapses(POOR)) || (insists && (remove(collapses(1e-4)) || remove(sinks))))) return;
}

function isOnOuterFacesOnly({ patches, twins }: TetMesh, { faces, count }: Ball): boolean {
  for (let i = 0; i < 3 * count; i++) {
    const h = faces[(i / 3) | 0] ^ (1 + (i % 3));
    if (patches[h] !== 0 && twins[h] !== NONE) return false;
  }
  return true;
}

/** Gives the boundary the triangles that collapsing `v` into `kept` would, and keeps `v` as their apex just inside. */
function sink(editor: TetEditor, v: Vertex, kept: Vertex): boolean {
  const { mesh, edit, walls } = editor;
  const { coords, corners, lines } = mesh;
  const { faces, count, fan } = editor.ball.gather(v);
  const [home, target, normal, outward] = [0, 1, 2, 3].map(() => new Float64Array(3));
  copyRow(coords, kept, target, 0);
  const isPossible =
    maySlideTo(mesh.pins[v], lines.at(v), kept) &&
    keepsTopology(v, fan, kept, editor.otherBall.gather(kept).fan) &&
    walls.admitsMove(coords, v, fan, lines.at(v), target, kept);
  if (!isPossible) return false;
  for (let i = 0; i < count; i++) {
    const t = faces[i] >> 2;
    edit.remove(t);
    edit.add(corners[4 * t], corners[4 * t + 1], corners[4 * t + 2], corners[4 * t + 3], t);
  }
  let depth = Infinity;
  for (let i = 0; i < fan.count; i++) {
    const [a, b] = fan.ends.subarray(2 * i, 2 * i + 2);
    normalAt(coords, v, a, b, normal);
    if (fan.patches.indexOf(fan.patches[i]) === i) for (let k = 0; k < 3; k++) outward[k] += normal[k];
    depth = Math.min(depth, Math.sqrt(squaredDistanceAt(coords, v, a)));
    edit.tag(v, a, b, 0);
    if (a === kept || b === kept) continue;
    edit.add(a, kept, b, v, faces[0] >> 2);
    edit.tag(kept, a, b, fan.patches[i]);
  }
  copyRow(coords, v, home, 0);
  const scale = depth / Math.sqrt(dotRows(outward, 0, outward, 0));
  for (let share = 0.3; share > 1e-9; share /= 4) {
    for (let k = 0; k < 3; k++) coords[3 * v + k] = home[k] - share * scale * outward[k];
    if (!edit.isValid()) continue;
    editor.commit();
    lines.merge(v, kept);
    return true;
  }
  copyRow(home, 0, coords, v);
  edit.cancel();
  return false;
}
