// Gives linked curves the same vertices. Those that match are pinned, so later edits can only add to them.
import { type Point3, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { addTo } from '../../lists.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { tryMove } from '../../mesh/triangle/guarded.js';
import { NONE, type Vertex } from '../../mesh/triangle/handles.js';
import type { Editor } from '../simplify/editor.js';
import { INVERTED } from '../sizing/embedding.js';
import type { LinkedCurves } from './links.js';

/** The vertices along a curve, in order. A closed one repeats its first. */
interface Chain {
  vertices: Vertex[];
  shift: Point3;
}

/** The chains of each group, all running the same way. */
function chainsOf({ mesh, embedding }: Editor, links: LinkedCurves[]): Chain[][] {
  const along = new Map(links.flat().map(({ curve }) => [curve, new Map<Vertex, Vertex[]>()]));
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const neighbours = mesh.isLine(h) && mesh.isFirstHalf(h) && along.get(mesh.edgeTags[h]);
    if (!neighbours) continue;
    addTo(neighbours, mesh.origins[h], mesh.target(h));
    addTo(neighbours, mesh.target(h), mesh.origins[h]);
  }
  return links.map((group) => {
    const chains = group.map(({ curve, shift }) => {
      const neighbours = along.get(curve) as Map<Vertex, Vertex[]>;
      const vertices = [[...neighbours.keys()].find((v) => embedding.isCorner(v)) as Vertex];
      do vertices.push(neighbours.get(vertices.at(-1) as Vertex)?.find((v) => v !== vertices.at(-2)) as Vertex);
      while (!embedding.isCorner(vertices.at(-1) as Vertex));
      return { vertices, shift };
    });
    // The area that a chain sweeps tells which way a closed one runs.
    const course = ({ vertices }: Chain) => {
      const points = vertices.map((v) => point3At(mesh.coords, v).map((x, k) => x - mesh.coords[3 * vertices[0] + k]));
      if (vertices[0] !== vertices.at(-1) && points[points.length - 1].some(Boolean)) return points[points.length - 1];
      const sweep = (i: number, j: number) =>
        points.slice(1).reduce((sum, q, n) => sum + points[n][i] * q[j] - points[n][j] * q[i], 0);
      return [sweep(1, 2), sweep(2, 0), sweep(0, 1)];
    };
    const first = course(chains[0]);
    for (const chain of chains)
      if (course(chain).reduce((sum, x, k) => sum + x * first[k], 0) < 0) chain.vertices.reverse();
    return chains;
  });
}

/** Gives `to` a pinned vertex for each of `from`, by moving a loose one or by a split. Returns how many it lacked. */
function copyVertices(editor: Editor, from: Chain, to: Chain): number {
  const { mesh, embedding } = editor;
  const { features } = embedding;
  const [point, foot, step] = [0, 1, 2].map(() => new Float64Array(3));
  const { vertices } = to;
  const stepFrom = (v: Vertex) => {
    for (let k = 0; k < 3; k++) step[k] = point[k] - mesh.coords[3 * v + k];
    return step[0] ** 2 + step[1] ** 2 + step[2] ** 2;
  };
  let [lacking, reached] = [0, 0];
  for (const [i, source] of from.vertices.entries()) {
    for (let k = 0; k < 3; k++) point[k] = mesh.coords[3 * source + k] + (to.shift[k] - from.shift[k]);
    features.pin(source);
    if (i === 0 || i === from.vertices.length - 1) {
      mesh.coords.set(point, 3 * vertices[i && vertices.length - 1]);
      continue;
    }
    let [nearest, least, fraction] = [reached, Infinity, 0];
    for (let j = reached; j + 1 < vertices.length && least > 0; j++) {
      footOnTriangle(mesh.coords, vertices[j], vertices[j + 1], vertices[j + 1], point, 0, foot);
      if (foot[0] < least) [nearest, least, fraction] = [j, foot[0], foot[1] + foot[2]];
      // The matches of two vertices in a row have no matched vertex between them.
      if (j > reached + 1 && features.isPinned(vertices[j]) && foot[0] > 100 * least) break;
    }
    const [a, b] = [vertices[nearest], vertices[nearest + 1]];
    reached = nearest + Math.round(fraction);
    let v = vertices[reached];
    if (stepFrom(v) > 1e-16 * squaredDistanceAt(mesh.coords, a, b)) {
      lacking++;
      const floor = Math.max(INVERTED, 0.4 * editor.worstAround(v));
      if (features.isPinned(v) || !tryMove(embedding, v, step, [1], () => editor.worstAround(v) >= floor)) {
        const h = mesh.findEdge(a, b);
        v = splitEdge(mesh, h, mesh.origins[h] === a ? fraction : 1 - fraction);
        embedding.project(v, a);
        reached = nearest + 1;
        vertices.splice(reached, 0, v);
      }
    }
    mesh.coords.set(point, 3 * v);
    editor.noteEdit(v);
    features.pin(v);
  }
  return lacking;
}

/** Removes the vertices of a chain that match none, where it can. */
function dropLoose(editor: Editor, chain: Chain): void {
  const { mesh } = editor;
  const { vertices } = chain;
  for (let i = vertices.length - 2; i > 0; i--) {
    const v = vertices[i];
    const ends = [vertices[i - 1], vertices[i + 1]].sort(
      (p, q) => squaredDistanceAt(mesh.coords, v, p) - squaredDistanceAt(mesh.coords, v, q),
    );
    const merges = (kept: Vertex) => {
      const h = mesh.findEdge(v, kept);
      return editor.collapse(h, Number(mesh.origins[h] === v), 100 * INVERTED) !== NONE;
    };
    if (ends.some(merges)) vertices.splice(i, 1);
  }
}

/**
 * Each group takes the vertices of its finest curve. If `isFirst`, the others give theirs up, and else all are kept, since
 * they were added for a reason. Returns how many vertices were moved or added.
 */
export function conformCurves(editor: Editor, links: LinkedCurves[], isFirst = false): number {
  let changes = 0;
  for (const chains of links.length > 0 ? chainsOf(editor, links) : []) {
    const [master, ...copies] = chains.sort((p, q) => q.vertices.length - p.vertices.length);
    for (const copy of copies) {
      changes += copyVertices(editor, master, copy);
      if (isFirst) dropLoose(editor, copy);
      changes += copyVertices(editor, copy, master);
    }
    for (const copy of copies) changes += copyVertices(editor, master, copy);
  }
  return changes;
}
