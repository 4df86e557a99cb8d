// Closes seams whose two sides have different vertices, as between the faces of an IGES file.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { squaredDistanceAt } from '../../geometry/space.js';
import { addTo, indices } from '../../lists.js';
import { type HalfEdge, NONE, next, previous, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import type { Pairing } from './pairing.js';

export interface Soup {
  coords: Float64Array;
  origins: Int32Array;
  /** Per vertex. */
  parts: Float64Array;
  pairing: Pairing;
  regionOf: (triangle: number) => number;
}

export const edgeKey = (a: Vertex, b: Vertex, vertices: number) => Math.min(a, b) * vertices + Math.max(a, b);

/** For each border vertex, the nearest border edge within `within`, or within `across` if that is of another region. */
function nearestBorders({ coords, origins, parts, pairing, regionOf }: Soup, within: number, across: number) {
  const { twins, clashes } = pairing.of(origins);
  const keyOf = (h: HalfEdge) => edgeKey(origins[h], origins[next(h)], parts.length);
  const shared = new Set(clashes.map(keyOf));
  const border: HalfEdge[] = [];
  for (let h = twins.indexOf(NONE); h >= 0; h = twins.indexOf(NONE, h + 1))
    if (origins[h] !== origins[next(h)] && !shared.has(keyOf(h))) border.push(h);
  if (border.length === 0) return [];
  const edgesAt = new Map<Vertex, HalfEdge[]>();
  for (const h of border) for (const v of [origins[h], origins[next(h)]]) addTo(edgesAt, v, h);
  const shortestAt = (v: Vertex) =>
    Math.min(...(edgesAt.get(v) ?? []).map((h) => squaredDistanceAt(coords, origins[h], origins[next(h)])));
  const tree = new TriangleTree(
    coords,
    Int32Array.from(border.flatMap((h) => [origins[h], origins[next(h)], origins[next(h)]])),
  );
  return [...edgesAt].flatMap(([v, own]) => {
    const isApart = (h: HalfEdge) =>
      parts[origins[h]] === parts[v] && ![h, next(h), previous(h)].some((g) => origins[g] === v);
    const isForeign = (h: HalfEdge) => own.some((g) => regionOf(triangleOf(g)) !== regionOf(triangleOf(h)));
    let found = tree.nearest(coords, v, within ** 2, (i) => isApart(border[i]));
    if (found === NONE) found = tree.nearest(coords, v, across ** 2, (i) => isApart(border[i]) && isForeign(border[i]));
    if (found === NONE) return [];
    const [h, fraction] = [border[found], tree.foot[1] + tree.foot[2]];
    const end = origins[fraction < 0.5 ? h : next(h)];
    const reach = Math.min(Math.max(within, across) ** 2, 0.1 * shortestAt(v), 0.1 * shortestAt(end));
    return [{ v, h, fraction, twin: squaredDistanceAt(coords, v, end) <= reach ? end : NONE }];
  });
}

/**
 * Merges border vertices that face each other, and puts the others into the edge that they face.
 * Returns the triangles, the given one that each is part of, and what each vertex became.
 */
export function sew(soup: Soup, within: number, across: number) {
  const sets = new DisjointSets(soup.parts.length);
  const first = sewOnce(soup, sets, within, across);
  if (first.sewn === 0) return { ...first, sets };
  // Near a corner, a vertex may have gone into the wrong one of two seams, which leaves a sliver open.
  const second = sewOnce(
    { ...soup, origins: first.origins, regionOf: (t) => soup.regionOf(first.sources[t]) },
    sets,
    within,
    across,
  );
  return {
    origins: second.origins,
    sources: second.sources.map((t) => first.sources[t]),
    sewn: first.sewn + second.sewn,
    sets,
  };
}

function sewOnce(soup: Soup, sets: DisjointSets, within: number, across: number) {
  let { origins } = soup;
  let found = nearestBorders(soup, within, across);
  // A corner of several faces takes several rounds.
  for (let round = 0; round < 6 && found.some(({ twin }) => twin !== NONE); round++) {
    for (const { v, twin } of found) if (twin !== NONE) sets.join(v, twin);
    origins = origins.map((v) => sets.find(v));
    found = nearestBorders({ ...soup, origins }, within, across);
  }
  const guests = new Map<HalfEdge, Vertex[]>();
  const inner = found.filter(({ fraction }) => fraction > 0 && fraction < 1).sort((p, q) => p.fraction - q.fraction);
  for (const { v, h } of inner) addTo(guests, h, v);
  if (guests.size === 0) return { origins, sources: indices(origins.length / 3), sewn: 0 };
  const all = Array.from(origins);
  const sources = Array.from({ length: origins.length / 3 }, (_, t) => t);
  for (const t of new Set([...guests.keys()].map(triangleOf))) {
    // Each piece is a triangle with the guests of its three sides; one guest at a time cuts it in two.
    const pieces = [
      { corners: [...origins.subarray(3 * t, 3 * t + 3)], sides: [0, 1, 2].map((k) => guests.get(3 * t + k) ?? []) },
    ];
    let slot = t;
    for (const { corners, sides } of pieces) {
      const k = sides.findIndex((side) => side.length > 0);
      if (k < 0) {
        for (let i = 0; i < 3; i++) all[3 * slot + i] = corners[i];
        sources[slot] = t;
        slot = sources.length;
        continue;
      }
      const [a, b, c] = [0, 1, 2].map((i) => corners[(k + i) % 3]);
      const middle = sides[k].length >> 1;
      pieces.push({ corners: [a, sides[k][middle], c], sides: [sides[k].slice(0, middle), [], sides[(k + 2) % 3]] });
      pieces.push({ corners: [sides[k][middle], b, c], sides: [sides[k].slice(middle + 1), sides[(k + 1) % 3], []] });
    }
  }
  return { origins: new Int32Array(all), sources: new Int32Array(sources), sewn: inner.length };
}
