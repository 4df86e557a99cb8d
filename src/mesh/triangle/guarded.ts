// Flip, collapse and move, each made only if the topology allows it and the caller's guard judges it a gain.
import { canCollapse, canFlip, collapseEdge, flipEdge } from './edits.js';
import { type HalfEdge, NONE, type Vertex } from './handles.js';
import type { Mesh } from './mesh.js';

/** Whether triangles adc and bcd should replace abc and bad. `h` runs from a to b. */
export type FlipGuard = (a: Vertex, b: Vertex, c: Vertex, d: Vertex, h: HalfEdge) => boolean;

/** Gives the new edge, from c to d, or NONE. */
export function tryFlip(mesh: Mesh, h: HalfEdge, guard: FlipGuard): HalfEdge {
  const twin = mesh.twins[h];
  if (twin === NONE || mesh.isLine(h)) return NONE;
  const isGain = guard(mesh.origins[h], mesh.origins[twin], mesh.apex(h), mesh.apex(twin), h);
  return isGain && canFlip(mesh, h) ? flipEdge(mesh, h) : NONE;
}

/** The end of the edge from a to b that should outlive a collapse, or NONE for no collapse. */
export type CollapseGuard = (a: Vertex, b: Vertex, h: HalfEdge) => Vertex;

/** What a collapse owes to the constrained edges. */
export interface LineRules {
  /** Whether the collapse would lay two lines on each other. */
  joinsLines(h: HalfEdge): boolean;
  /** Called before a vertex inside a line goes. */
  mergeSides(lost: Vertex): void;
}

/** Gives the vertex that is left, or NONE. */
export function tryCollapse(mesh: Mesh, h: HalfEdge, guard: CollapseGuard, lines?: LineRules): Vertex {
  if (lines?.joinsLines(h)) return NONE;
  const a = mesh.origins[h];
  const b = mesh.target(h);
  const kept = guard(a, b, h);
  if (kept === NONE || !canCollapse(mesh, h)) return NONE;
  if (mesh.isLine(h)) lines?.mergeSides(a + b - kept);
  collapseEdge(mesh, h, kept);
  return kept;
}

/** Moves one vertex at a time, and can take the move back. */
export interface Mover {
  save(v: Vertex): void;
  /** Puts `v` at or near its saved place plus `factor` times `step`. False if there is no such place. */
  moveBy(v: Vertex, step: ArrayLike<number>, factor: number): boolean;
  restore(v: Vertex): void;
}

/** A backtracking line search: `v` stays at the first multiple of `step` that the guard accepts, or else goes back. */
export function tryMove(
  mover: Mover,
  v: Vertex,
  step: ArrayLike<number>,
  factors: readonly number[],
  guard: (v: Vertex) => boolean,
): boolean {
  mover.save(v);
  for (let i = 0; i < factors.length; i++) if (mover.moveBy(v, step, factors[i]) && guard(v)) return true;
  mover.restore(v);
  return false;
}

/** Moves a vertex in a straight line, with no projection. */
export class StraightMover implements Mover {
  protected readonly home = new Float64Array(3);

  constructor(protected readonly mesh: Mesh) {}

  save(v: Vertex): void {
    const { coords, dimension: n } = this.mesh;
    for (let k = 0; k < n; k++) this.home[k] = coords[n * v + k];
  }

  moveBy(v: Vertex, step: ArrayLike<number>, factor: number): boolean {
    const { coords, dimension: n } = this.mesh;
    for (let k = 0; k < n; k++) coords[n * v + k] = this.home[k] + factor * step[k];
    return true;
  }

  restore(v: Vertex): void {
    const { coords, dimension: n } = this.mesh;
    for (let k = 0; k < n; k++) coords[n * v + k] = this.home[k];
  }
}
