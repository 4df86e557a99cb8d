// Smooth curves through the vertices of a mesh's lines. They have a continuous tangent, and are exact on circles.
import { atan2, cos, sin, tan } from '../../geometry/elementary.js';
import {
  boundingBox,
  DEGREE,
  distance,
  dotAt,
  norm,
  type Point,
  projection,
  resolution,
} from '../../geometry/plane.js';
import { orientAt } from '../../geometry/predicates.js';
import { vertexMark } from '../../mesh/attributes.js';
import type { Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { type LineChain, lineChains } from './chains.js';

export interface CurveOptions {
  /** The turn of a line, in degrees, from which it has a corner. Default 45. */
  cornerAngle?: number;
  freezeBoundary?: boolean;
}

/** The curve over one edge. It leaves the edge's start and meets its end at these angles, to the right if they are positive. */
interface Arc {
  chain: LineChain;
  length: number;
  start: number;
  end: number;
}

/** A turn of less is rounding. */
const STRAIGHT = 1e-7;
const STEEPEST = 60 * DEGREE;

export class Curves {
  /** The vertices at which the curves have a corner or an end. */
  readonly corners: Point[] = [];
  /** The farthest that a curve is from its edge. */
  readonly bulge: number;
  private readonly arcs: Arc[] = [];
  private readonly index: SegmentIndex;
  private readonly resolution: number;

  constructor(
    mesh: Mesh,
    private readonly options: CurveOptions,
  ) {
    const xy = mesh.coords.slice(0, 2 * mesh.vertexSlots);
    const marked = vertexMark(mesh.vertexAttributes, 'corner')?.values;
    const ends: Vertex[] = [];
    for (const chain of lineChains(mesh, options.freezeBoundary, (v) => Boolean(marked?.[v]))) {
      const { arcs, corners } = arcsOf(xy, chain, options.cornerAngle ?? 45);
      for (const [i, arc] of arcs.entries()) {
        this.arcs.push(arc);
        ends.push(chain.vertices[i], chain.vertices[i + 1]);
      }
      for (const v of corners) this.corners.push([xy[2 * v], xy[2 * v + 1]]);
    }
    this.index = new SegmentIndex(xy, ends);
    this.bulge = this.arcs.reduce(
      (most, arc) => Math.max(most, ...[0.25, 0.5, 0.75].map((s) => Math.abs(offsetOf(arc, s)))),
      0,
    );
    this.resolution = resolution(boundingBox(xy));
  }

  /** For each vertex on a line of a mesh of the same domain: the way to its curve, and that curve's edge and curvature. */
  placesOf(mesh: Mesh, reach: number) {
    const chains = lineChains(mesh, this.options.freezeBoundary);
    const places = chains.flatMap((chain) =>
      chain.isFrozen
        ? []
        : chain.vertices.flatMap((v, i) => this.placeOf(mesh.coords, chain, i, reach + 2 * this.bulge, v) ?? []),
    );
    return { chains, places };
  }

  private placeOf(
    coords: Float64Array,
    { vertices, tag, isBorder }: LineChain,
    i: number,
    reach: number,
    vertex: Vertex,
  ) {
    const { xy, ends } = this.index;
    const [x, y] = [coords[2 * vertex], coords[2 * vertex + 1]];
    const [before, after] = [vertices[i - 1] ?? vertex, vertices[i + 1] ?? vertex];
    let best: { gap: number; arc: Arc; shift: Point } | undefined;
    for (const edge of this.index.within(x, y, reach + this.resolution)) {
      const arc = this.arcs[edge];
      const [a, b] = [ends[2 * edge], ends[2 * edge + 1]];
      const [tx, ty] = [(xy[2 * b] - xy[2 * a]) / arc.length, (xy[2 * b + 1] - xy[2 * a + 1]) / arc.length];
      // The two sides of a slit or a sharp tip may be nearer to each other than to their curves.
      const isAlong =
        tx * (coords[2 * after] - coords[2 * before]) + ty * (coords[2 * after + 1] - coords[2 * before + 1]) > 0;
      if (arc.chain.tag !== tag || arc.chain.isBorder !== isBorder || (isBorder && !isAlong)) continue;
      const along = projection(xy, a, b, x, y);
      const s = Math.max(0, Math.min(1, along));
      const [own, wanted] = [(x - xy[2 * a]) * ty - (y - xy[2 * a + 1]) * tx, offsetOf(arc, s)];
      const [forward, right] = [(s - along) * arc.length, wanted - own];
      // Between an edge and its curve the gap is 0.
      const gap = norm(forward, Math.max(0, own - Math.max(0, wanted), Math.min(0, wanted) - own));
      if (!best || gap < best.gap) best = { gap, arc, shift: [forward * tx + right * ty, forward * ty - right * tx] };
    }
    if (!best) return undefined;
    const { length, start, end } = best.arc;
    const isOff =
      norm(...best.shift) > this.resolution &&
      this.index.within(x, y, this.resolution).every((edge) => !this.endsAt(edge, x, y));
    return {
      vertex,
      shift: isOff ? best.shift : undefined,
      length,
      curvature: (Math.abs(start) + Math.abs(end)) / length,
    };
  }

  private endsAt(edge: number, x: number, y: number): boolean {
    const { xy, ends } = this.index;
    return [ends[2 * edge], ends[2 * edge + 1]].some((v) => xy[2 * v] === x && xy[2 * v + 1] === y);
  }
}

/** A circular arc for the mean of the two angles, and a cubic for their difference. */
export function offsetOf({ length, start, end }: Omit<Arc, 'chain'>, s: number): number {
  if (start === 0 && end === 0) return 0;
  const [mean, skew] = [(start + end) / 2, (start - end) / 2];
  const circle = (2 * sin(mean)) / (Math.sqrt(1 - (sin(mean) * (2 * s - 1)) ** 2) + cos(mean));
  return length * s * (1 - s) * (circle + tan(skew) * (1 - 2 * s));
}

/**
 * Shares the turn at each vertex between its two edges, as the curvatures beyond them suggest. So a straight side stays
 * straight up to a fillet, and a slight corner between straight sides stays a corner.
 */
export function arcsOf(xy: Float64Array, chain: LineChain, cornerAngle: number): { arcs: Arc[]; corners: Vertex[] } {
  const { vertices, isClosed, isFrozen } = chain;
  const count = vertices.length - 1;
  const arcs = vertices
    .slice(1)
    .map((v, i): Arc => ({ chain, length: distance(xy, vertices[i], v), start: 0, end: 0 }));
  const wrap = (i: number) => (isClosed ? (i + count) % count : i);
  /** Undefined at a corner or an end. */
  const turns = vertices.map((v, i) => {
    if (!isClosed && (i === 0 || i === count)) return undefined;
    const [a, b] = [vertices[wrap(i - 1)], vertices[wrap(i + 1)]];
    const turn = atan2(orientAt(xy, a, v, b), -dotAt(xy, v, a, b));
    return Math.abs(turn) > cornerAngle * DEGREE - STRAIGHT ? undefined : Math.abs(turn) < STRAIGHT ? 0 : turn;
  });
  const curvatureAt = (i: number) => {
    const turn = turns[wrap(i)];
    if (turn === undefined) return undefined;
    return (2 * sin(turn)) / distance(xy, vertices[wrap(i - 1)], vertices[wrap(i + 1)]);
  };
  const corners: Vertex[] = [];
  for (let i = 0; i < count + (isClosed ? 0 : 1); i++) {
    const turn = turns[i];
    if (turn === 0 || (turn && isFrozen)) continue;
    const [behind, ahead] = [curvatureAt(i - 1), curvatureAt(i + 1)];
    const isKink = !behind && !ahead && (behind === 0 || ahead === 0);
    // A sharp turn is here only if the caller has said that it is no corner.
    if (turn === undefined || (isKink && Math.abs(turn) < 45 * DEGREE)) {
      corners.push(vertices[i]);
      continue;
    }
    const [first, second] = [arcs[wrap(i - 1)], arcs[i]];
    const angleOver = ({ length }: Arc, curvature = curvatureAt(i) as number) => {
      const sine = Math.max(-1, Math.min(1, (curvature * length) / 2));
      return atan2(sine, Math.sqrt(1 - sine * sine));
    };
    // The curvature beyond the shorter edge says more.
    const trust = 1 / (1 + ((first.length / second.length) ** 2) ** 2);
    const suggested = trust * angleOver(first, behind) + (1 - trust) * (turn - angleOver(second, ahead));
    const share = isKink ? 0.5 : behind === 0 ? 0 : ahead === 0 ? 1 : Math.max(0, Math.min(1, suggested / turn));
    const limited = (angle: number) => Math.max(-STEEPEST, Math.min(STEEPEST, angle));
    first.end = limited(share * turn);
    second.start = limited((1 - share) * turn);
  }
  for (const [i, arc] of arcs.entries()) {
    if (turns[i] === undefined) arc.start = arc.end;
    if (turns[i + 1] === undefined) arc.end = arc.start;
  }
  return { arcs, corners };
}
