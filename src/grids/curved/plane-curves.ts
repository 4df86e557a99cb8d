// The true curves of a planar mesh, as short pieces, and the step that puts the nodes of its lines on them.

import { lineChains } from '../../adapt/lines/chains.js';
import { arcsOf, offsetOf } from '../../adapt/lines/curves.js';
import { asin, atan2, sin } from '../../geometry/elementary.js';
import { DEGREE, distance, dotAt, norm, type Point, pointAt, pointBetween } from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { addTo } from '../../lists.js';
import { vertexMark } from '../../mesh/attributes.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { type Carrier, FIXED, type Nodes } from './nodes.js';
import type { Edge } from './walls.js';

/** A polygon that turns by more at a vertex is not taken for a circle. A dodecagon is, and an octagon is not. */
const ROUNDEST_TURN = 31 * DEGREE;
const STRAIGHT = 1e-7;
/** Curvatures are equal if they agree to the first share; or to the second, where the sides are equal too. */
const [EXACTLY, ROUGHLY] = [1e-6, 0.02];
const SAMPLES = 7;
/** Points that are within so many resolutions are one. */
const ROUNDINGS = 64;

/** Short pieces of curves, each as points at equal steps of its parameter. */
export type Pieces = readonly (readonly Point[])[];

type Bend = Parameters<typeof offsetOf>[0];

/** A piece for each edge of a mesh's lines: of smooth curves through their vertices, or else only of arcs of circles. */
export function piecesOfLines(mesh: Mesh, isSmooth: boolean, cornerAngle = 45): Point[][] {
  const { coords } = mesh;
  const marked = vertexMark(mesh.vertexAttributes, 'corner')?.values;
  return lineChains(mesh, false, (v) => Boolean(marked?.[v])).flatMap((chain) => {
    const { vertices, arcs } = isSmooth
      ? { ...chain, ...arcsOf(coords, chain, cornerAngle) }
      : circularArcs(coords, chain.vertices, chain.isClosed);
    return arcs.map((arc, i): Point[] => {
      const [[x, y], end] = [pointAt(coords, vertices[i]), pointAt(coords, vertices[i + 1])];
      const [dx, dy] = [end[0] - x, end[1] - y];
      const inner = Array.from({ length: arc.start || arc.end ? SAMPLES - 2 : 0 }, (_, k): Point => {
        const s = (k + 1) / (SAMPLES - 1);
        const right = offsetOf(arc, s) / arc.length;
        return [x + s * dx + right * dy, y + s * dy - right * dx];
      });
      return [[x, y], ...inner, end];
    });
  });
}

/** The vertices at which a chain turns, and the bend of each side between them. Five in a row on one circle make an arc. */
function circularArcs(xy: Float64Array, all: number[], isClosed: boolean): { vertices: number[]; arcs: Bend[] } {
  const turnIn = (list: number[], i: number) => {
    if (!isClosed && (i <= 0 || i >= list.length - 1)) return { turn: Math.PI, curvature: Number.NaN, sides: 0 };
    const [a, v, b] = [-1, 0, 1].map((step) => list[isClosed ? (i + step + list.length) % list.length : i + step]);
    const turn = atan2(orientAt(xy, a, v, b), -dotAt(xy, v, a, b));
    return { turn, curvature: (2 * sin(turn)) / distance(xy, a, b), sides: distance(xy, a, v) / distance(xy, v, b) };
  };
  const ring = isClosed ? all.slice(1) : all;
  const kept = ring.filter((_, i) => Math.abs(turnIn(ring, i).turn) > STRAIGHT);
  const vertices = isClosed ? [...kept, ...kept.slice(0, 1)] : kept;
  const arcs = vertices.slice(1).map((v, i) => ({ length: distance(xy, vertices[i], v), start: 0, end: 0 }));
  for (let i = 0; i < kept.length; i++) {
    const three = [-1, 0, 1].map((step) => turnIn(kept, i + step));
    const { curvature } = three[1];
    const slack = three.every(({ sides }) => Math.abs(sides - 1) < ROUGHLY) ? ROUGHLY : EXACTLY;
    if (!three.every((one) => Math.abs(one.turn) < ROUNDEST_TURN && Math.abs(one.curvature / curvature - 1) < slack))
      continue;
    for (let side = i - 2; side < i + 2; side++) {
      const arc = arcs[(side + arcs.length) % arcs.length];
      arc.start = arc.end = asin((curvature * arc.length) / 2);
    }
  }
  return { vertices, arcs };
}

/** The chords of some pieces, to search among. */
function chordsOf(pieces: Pieces): TriangleTree {
  return new TriangleTree(
    Float64Array.from(pieces.flatMap((piece) => [...piece[0], 0, ...(piece.at(-1) as Point), 0])),
    new Int32Array(3 * pieces.length).map((_, i) => 2 * Math.floor(i / 3) + Math.min(i % 3, 1)),
  );
}

/** The curves, and a straight piece for each edge of a mesh's lines that is no chord of theirs. */
export function withStraightPieces(curves: Pieces, mesh: Mesh, resolution: number): Pieces {
  const chords = chordsOf(curves);
  // With a middle point a side counts as a curve, so that a simplified line is brought back onto it.
  const sides = lineChains(mesh).flatMap(({ vertices }) =>
    vertices.slice(1).map((v, i) => [0, 0.5, 1].map((share) => pointBetween(mesh.coords, vertices[i], v, share))),
  );
  const isChord = ([, middle]: Point[]) =>
    chords.nearest(Float64Array.of(...middle, 0), 0, (ROUNDINGS * resolution) ** 2) >= 0;
  return [...curves, ...sides.filter((side) => !isChord(side))];
}

/** An edge follows the piece whose chord is nearest to it. */
export function followPieces(nodes: Nodes, edges: Edge[], pieces: Pieces): void {
  const { origins, holds } = nodes;
  const tree = chordsOf(pieces);
  const curveAt = (a: number, b: number, share: number) => {
    const [dx, dy] = [0, 1].map((k) => origins[3 * b + k] - origins[3 * a + k]);
    const point = Float64Array.of(origins[3 * a] + share * dx, origins[3 * a + 1] + share * dy, 0);
    const runsAlong = (i: number) => {
      const [ex, ey] = [0, 1].map((k) => (pieces[i].at(-1) as Point)[k] - pieces[i][0][k]);
      return Math.abs(ex * dx + ey * dy) > 0.3 * norm(ex, ey) * norm(dx, dy);
    };
    const piece = pieces[tree.nearest(point, 0, dx * dx + dy * dy, runsAlong)];
    return piece?.length > 2 ? piece : undefined;
  };
  const ends = new Map<number, { piece?: readonly Point[]; other: number }[]>();
  for (const {
    nodes: [a, b],
  } of edges) {
    addTo(ends, a, { piece: curveAt(a, b, 1e-3), other: b });
    addTo(ends, b, { piece: curveAt(b, a, 1e-3), other: a });
  }
  for (const [v, met] of ends) {
    const curves = new Set(met.flatMap(({ piece }) => (piece ? [piece] : [])));
    // Where a straight line meets a curve, the vertex moves along that line.
    const straight = met.find(({ piece }) => !piece);
    const line = straight ? [[v, straight.other].map((w): Point => [origins[3 * w], origins[3 * w + 1]])] : [];
    const isEnd = [...curves].some((piece) =>
      [piece[0], piece[piece.length - 1]].some(
        ([x, y]) => norm(x - origins[3 * v], y - origins[3 * v + 1]) <= ROUNDINGS * nodes.resolution,
      ),
    );
    if (curves.size > 0 && !isEnd && holds[v] !== FIXED)
      nodes.put(v, [...curves, ...line].map(carrierOf), nodes.lengthOf(v, met[0].other));
    holds[v] = FIXED;
  }
  for (const { nodes: edge } of edges) {
    const [a, b, middle] = edge;
    const piece = curveAt(a, b, 0.5);
    nodes.centre(edge);
    if (piece) nodes.put(middle, [carrierOf(piece)], nodes.lengthOf(a, b));
    holds[middle] = FIXED;
  }
}

/** Moves a point across the chord of a piece, onto the polynomial through the piece's points. */
function carrierOf(piece: readonly Point[]): Carrier {
  const [x, y] = piece[0];
  const last = piece.length - 1;
  const [dx, dy] = [piece[last][0] - x, piece[last][1] - y];
  const along = (px: number, py: number) => ((px - x) * dx + (py - y) * dy) / (dx * dx + dy * dy);
  const [ahead, aside] = [
    piece.map(([px, py]) => along(px, py)),
    piece.map(([px, py]) => ((py - y) * dx - (px - x) * dy) / (dx * dx + dy * dy)),
  ];
  const valueAt = (values: number[], t: number) =>
    values.reduce(
      (sum, value, i) => sum + values.reduce((term, _, j) => (i === j ? term : (term * (t - j)) / (i - j)), value),
      0,
    );
  return (point) => {
    const wanted = along(point[0], point[1]);
    let [low, high] = [-0.5, last + 0.5];
    if (wanted >= 0 && wanted <= 1) [low, high] = [0, last];
    for (let step = 0; step < 48 && last > 1; step++) {
      const t = (low + high) / 2;
      if (valueAt(ahead, t) < wanted) low = t;
      else high = t;
    }
    const [s, left] = last > 1 ? [valueAt(ahead, low), valueAt(aside, low)] : [wanted, 0];
    point[0] = x + s * dx - left * dy;
    point[1] = y + s * dy + left * dx;
    return true;
  };
}
