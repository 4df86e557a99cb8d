// What is done about the faults that an audit finds.
import type { Point3 } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { Finder } from '../model/finder.js';
import { extremeSide, squaredSide } from '../sides.js';
import type { Editor } from '../simplify/editor.js';
import type { Fault } from './audit.js';

/** Refines at each fault, and gives the new vertices. `audited` is a compact copy of the editor's mesh, whose vertex i is `originals[i]` there. */
export function mendFaults(editor: Editor, audited: Mesh, originals: Int32Array, faults: Fault[]): Vertex[] {
  const { mesh } = editor;
  const added: Vertex[] = [];
  for (const { kind, triangle, at } of faults) {
    const [a, b, c] = [0, 1, 2].map((k) => originals[audited.origins[3 * triangle + k]]);
    const h = mesh.outgoing[a] === NONE ? NONE : mesh.findEdge(a, b);
    // An earlier repair may have replaced the triangle.
    if (h === NONE || mesh.origins[h] !== a || mesh.apex(h) !== c) continue;
    const t = triangleOf(h);
    const sides = [3 * t, 3 * t + 1, 3 * t + 2];
    if (
      kind === 'folds' &&
      (sides.some((side) => editor.flipForShape(side) !== NONE) || [a, b, c].some((v) => editor.moveForShape(v, true)))
    )
      continue;
    let v: Vertex = kind === 'tolerance' ? editor.split(sideNearest(mesh, sides, at), true, at) : NONE;
    const again = mesh.findEdge(a, b);
    if (v === NONE) v = editor.split(extremeSide(mesh, triangleOf(again)), true);
    if (v === NONE) continue;
    editor.flipAround(v);
    added.push(v);
  }
  return added;
}

function sideNearest(mesh: Mesh, sides: number[], at: Point3): number {
  const foot = new Float64Array(3);
  const distances = sides.map((h) => {
    footOnTriangle(mesh.coords, mesh.origins[h], mesh.target(h), mesh.target(h), Float64Array.from(at), 0, foot);
    return foot[0];
  });
  return sides[distances.indexOf(Math.min(...distances))];
}

/** Marks the corners of the reference's triangles within `reach` times a side's length of each fault, for another try. */
export function markNear(
  { tree, origins }: Finder,
  marks: Uint8Array,
  audited: Mesh,
  faults: Fault[],
  reach: number,
): void {
  for (const { triangle, at } of faults) {
    const squared = reach ** 2 * squaredSide(audited, extremeSide(audited, triangle));
    // A search that accepts nothing visits every triangle whose box is near enough.
    tree.nearest(Float64Array.from(at), 0, squared, (t) => {
      for (let h = 3 * t; h < 3 * t + 3; h++) marks[origins[h]] = 1;
      return false;
    });
  }
}
