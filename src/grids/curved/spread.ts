// Bends the inside of a mesh along with its walls. Without that, a wall would bulge through any cells thinner than its bulge.

import { dotRows } from '../../geometry/space.js';
import { Element } from '../../mesh/curved/element.js';
import { nodesOf, shapesIn } from '../../mesh/curved/nodes.js';
import { CURVED_SHAPES, placesOfNodes } from '../../mesh/curved/shapes.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import type { Facet, Nodes } from './nodes.js';

/** A shift fades out over so many times its length, which squeezes no cell by more than a quarter. */
const REACH = 6;
/** The triangles that stand for a facet in a search. */
const PIECES = {
  lines: [[0, 1, 1]],
  triangles: [[0, 1, 2]],
  quads: [
    [0, 1, 2],
    [0, 2, 3],
  ],
};

/**
 * Each node that is held so follows the corners and edges that it lies amid. On top of that it takes what the nearest
 * point of the facets has moved beyond theirs, less and less with its distance. So a stack of thin cells bends as one.
 */
export function spread(nodes: Nodes, facets: Facet[], hold: number): void {
  const { points, origins, holds, data } = nodes;
  const longest = facets.reduce((most, facet) => Math.max(most, ...facet.nodes.map((node) => nodes.shiftOf(node))), 0);
  if (longest === 0) return;
  const pieces = facets.flatMap((facet) => PIECES[facet.shape].map((corners) => ({ facet, corners })));
  const tree = new TriangleTree(
    origins,
    Int32Array.from(pieces.flatMap(({ facet, corners }) => corners.map((k) => facet.nodes[k]))),
  );
  /** Per node: the shift of the nearest point of the facets; NaN if that is out of reach. */
  const shifts = points.map((x, i) => x - origins[i]);
  /** Sets a node's row of `shifts`, and gives its squared distance. */
  const lookUp = (node: number) => {
    const found = tree.nearest(origins, node, (REACH * longest) ** 2);
    shifts.fill(found < 0 ? Number.NaN : 0, 3 * node, 3 * node + 3);
    if (found < 0) return Infinity;
    const { facet, corners } = pieces[found];
    const [squared, second, third] = tree.foot;
    const [a, b, c] = corners.map((k) => CURVED_SHAPES[facet.shape].places[k]);
    const weights = Element.of(facet.shape).weightsAt(a.map((x, k) => x + second * (b[k] - x) + third * (c[k] - x)));
    for (const [i, source] of facet.nodes.entries())
      for (let k = 0; k < 3; k++)
        shifts[3 * node + k] += weights[i] * (points[3 * source + k] - origins[3 * source + k]);
    return squared;
  };
  const surplus = new Float64Array(3);

  const isDone = holds.map((other) => +(other !== hold));
  const blocks = shapesIn(data, true).map((shape) => nodesOf(data, shape));
  for (const size of [1, 2, 4, 8]) {
    for (const { shape, nodes: list, width } of blocks) {
      for (const { place, parents, weights } of parentsIn(shape, size)) {
        for (let at = 0; at < list.length; at += width) {
          const node = list[at + place];
          if (isDone[node]) continue;
          isDone[node] = 1;
          const squared = lookUp(node);
          for (let k = 0; k < 3; k++) {
            const own = shifts[3 * node + k];
            surplus[k] = own;
            for (let i = 0; i < parents.length; i++) {
              const from = 3 * list[at + parents[i]] + k;
              points[3 * node + k] += weights[i] * (points[from] - origins[from]);
              surplus[k] -= weights[i] * (Number.isNaN(shifts[from]) ? own : shifts[from]);
            }
          }
          const far = Math.sqrt(squared / dotRows(surplus, 0, surplus, 0)) / REACH;
          for (let k = 0; k < 3 && far < 1; k++) points[3 * node + k] += (1 - far * far * (3 - 2 * far)) * surplus[k];
        }
      }
    }
  }
}

/** The nodes of a shape that lie amid so many corners, each with the nodes and weights that would give it its place. */
function parentsIn(shape: keyof typeof CURVED_SHAPES, size: number) {
  const { places, mids, edges } = CURVED_SHAPES[shape];
  return [...places.map((_, k) => [k]), ...mids].flatMap((name, place) => {
    if (name.length !== size) return [];
    if (size <= 2) return { place, parents: size === 2 ? name : [], weights: [0.5, 0.5] };
    const rim = placesOfNodes(
      shape,
      edges.filter((edge) => edge.every((k) => name.includes(k))),
    );
    return { place, parents: [...name, ...rim], weights: [...name.map(() => -1 / 4), ...rim.map(() => 2 / size)] };
  });
}
