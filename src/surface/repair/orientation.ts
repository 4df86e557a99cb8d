import { dotRows, normalAt } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { faceNormals } from '../../mesh/crossings.js';
import { pairHalfEdges } from '../../mesh/triangle/connect.js';
import { type HalfEdge, NONE, next, triangleOf } from '../../mesh/triangle/handles.js';
import { edgeKey } from './sew.js';

/** Turns faces in place and pairs their sides, using up `paired`. `loose` lists the sides on edges that had to be split. */
export function orientFaces(
  coords: Float64Array,
  origins: Int32Array,
  vertices: number,
  paired = pairHalfEdges(origins, vertices),
) {
  const keyOf = (h: HalfEdge) => edgeKey(origins[h], origins[next(h)], vertices);
  const troubled = ({ twins, clashes }: typeof paired) => {
    const keys = new Set(clashes.map(keyOf));
    const edges = new Map<number, HalfEdge[]>();
    for (let h = 0; h < origins.length && keys.size > 0; h++) {
      if (!keys.has(keyOf(h))) continue;
      addTo(edges, keyOf(h), h);
      twins[h] = NONE;
    }
    return { twins, edges: [...edges.values()] };
  };
  const before = troubled(paired);
  if (before.edges.length === 0) return { twins: before.twins, turnedFaces: 0, splitEdges: 0, loose: [] };
  for (const [g, h, third] of before.edges) if (third === undefined) [before.twins[g], before.twins[h]] = [h, g];

  const sheets = new Int32Array(origins.length / 3).fill(NONE);
  const turns = new Uint8Array(sheets.length);
  const normal = new Float64Array(3);
  for (let root = 0; root < sheets.length; root++) {
    if (sheets[root] !== NONE) continue;
    sheets[root] = root;
    const members = [root];
    let [volume, turned, border] = [0, 0, 0];
    for (const t of members) {
      const area = normalAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], normal);
      volume +=
        (turns[t] ? -area : area) *
        (dotRows(normal, 0, coords, origins[3 * t]) - dotRows(normal, 0, coords, origins[3 * root]));
      turned += turns[t];
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const twin = before.twins[h];
        if (twin === NONE) border++;
        if (twin === NONE || sheets[triangleOf(twin)] !== NONE) continue;
        sheets[triangleOf(twin)] = root;
        turns[triangleOf(twin)] = turns[t] ^ +(origins[h] === origins[twin]);
        members.push(triangleOf(twin));
      }
    }
    // A mixed sheet that is all but closed faces outward, and any other follows its majority.
    const isReversed = turned > 0 && border < 0.01 * members.length + 1 ? volume < 0 : 2 * turned > members.length;
    if (isReversed) for (const t of members) turns[t] ^= 1;
  }
  for (let t = 0; t < turns.length; t++) if (turns[t]) origins.subarray(3 * t, 3 * t + 3).reverse();

  const { twins, edges } = troubled(pairHalfEdges(origins, vertices));
  const normals = faceNormals(coords, origins);
  for (const sides of edges) {
    // Of the faces at such an edge, those of one sheet stay joined, the smoothest pair first.
    const pairs = sides.flatMap((g) =>
      sides
        .filter((h) => origins[g] < origins[h] && sheets[triangleOf(g)] === sheets[triangleOf(h)])
        .map((h) => [g, h, dotRows(normals, triangleOf(g), normals, triangleOf(h))]),
    );
    for (const [g, h] of pairs.sort((p, q) => q[2] - p[2]))
      if (twins[g] === NONE && twins[h] === NONE) [twins[g], twins[h]] = [h, g];
  }
  return {
    twins,
    turnedFaces: turns.reduce((sum, turn) => sum + turn, 0),
    splitEdges: edges.length,
    loose: edges.flat(),
  };
}
