import { InputError, requireRange } from '../../errors.js';
import { hypot } from '../../geometry/elementary.js';
import {
  type Box3,
  copyRow,
  diagonalOfBox,
  dotRows,
  normalise,
  type Point3,
  point3At,
  squaredDistanceAt,
} from '../../geometry/space.js';
import type { JobOptions } from '../../job.js';
import { solveThree } from '../../linalg/dense.js';
import { type HalfEdge, LINE, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { repairSurface } from '../repair/repair.js';
import { collapseShortEdges } from '../repair/tidy.js';
import { contour } from './contour.js';
import { layoutOf, type PatchLayout } from './layout.js';
import { type Branch, FormulaFunction, type LevelFunction, sampledFunction } from './level-function.js';
import { refuseSingularity } from './singularity.js';
import type { PatchSide, Surface } from './surface.js';

/** The zeros of a function in a box. The surface faces toward positive values. */
export interface ImplicitInput {
  /** A formula in x, y and z, whose min, max and abs give creases, or a smooth function. */
  implicit: string | ((x: number, y: number, z: number) => number);
  box: Box3;
  /** Cells of the sampling grid along the longest side of the box. Default 48. What is smaller than one may be missed. */
  resolution?: number;
}

/** What holds a point: the function on a branch, switches at zero, and walls, by their place in the box. */
interface Constraints {
  branch: Branch;
  switches: number[];
  walls: number[];
}

const WALL_NAMES = ['x-min', 'y-min', 'z-min', 'x-max', 'y-max', 'z-max'];
const MOST_STEPS = 40;

/** An implicit surface with a first mesh of it. Hints and places on curves are not needed, and are 0. */
export class ImplicitSurface implements Surface {
  readonly layout: PatchLayout;
  readonly leastRadius: number;
  private readonly f: LevelFunction;
  private readonly box: Box3;
  private readonly diagonal: number;
  private readonly cell: number;
  private readonly patches: Constraints[];
  private readonly curves: (Constraints & { patches: number[] })[];
  private readonly gradient = new Float64Array(3);
  /** The gradients of up to three constraints, made orthonormal. */
  private readonly basis = new Float64Array(9);
  private readonly move = new Float64Array(3);

  constructor({ implicit, box, resolution = 48 }: ImplicitInput, options: JobOptions) {
    if (box?.length !== 6 || ![0, 1, 2].every((k) => box[k] < box[k + 3] && Number.isFinite(box[k + 3] - box[k])))
      throw new InputError('the box must be x0,y0,z0,x1,y1,z1 with each low end below its high end');
    requireRange('resolution', resolution, 4, 400);
    this.box = box;
    this.diagonal = diagonalOfBox(box);
    this.leastRadius = 5e-4 * this.diagonal;
    this.cell = this.diagonal / resolution;
    this.f =
      typeof implicit === 'string' ? new FormulaFunction(implicit) : sampledFunction(implicit, 1e-6 * this.diagonal);
    const { data, branches } = contour(this.f, box, resolution, options);
    const { mesh } = repairSurface(data, { weld: 0 });
    this.refuseSingularities(mesh, branches);
    this.tagWalls(mesh);
    // Tiny edges would turn over when the creases are moved to their exact place.
    collapseShortEdges(mesh, 0.2 * this.cell);
    const tips = this.findTips(mesh, branches);
    this.layout = layoutOf(mesh, 180, tips);

    const { regions, curves, corners } = this.layout;
    this.patches = regions.map((region) => ({ branch: branches[region], switches: [], walls: [] }));
    this.curves = curves.map(({ edges: [h], tag }) => {
      const patches = [h, mesh.twins[h]].filter((side) => side !== NONE).map((side) => mesh.regions[triangleOf(side)]);
      const [first, second = first] = patches.map((patch) => this.patches[patch].branch);
      const differing = first.findLastIndex((side, k) => side * second[k] < 0);
      return {
        patches,
        branch: first.map((side, k) => side || second[k]),
        switches: differing < 0 ? [] : [differing],
        walls: tag ? [tag - 1] : [],
      };
    });
    const atCorners = new Map<Vertex, Constraints>();
    curves.forEach(({ vertices }, curve) => {
      const { branch, switches, walls } = this.curves[curve];
      for (const v of vertices) {
        const held = atCorners.get(v) ?? { branch, switches: [], walls: [] };
        if (!corners[v]) this.settleVertex(v, this.curves[curve]);
        else
          atCorners.set(v, {
            branch: held.branch.map((side, k) => side || branch[k]),
            switches: [...new Set([...held.switches, ...switches])],
            walls: [...new Set([...held.walls, ...walls])],
          });
      }
    });
    for (const [v, constraints] of atCorners) this.settleVertex(v, constraints);
    // The patches tell the branches apart; to the user they are one region.
    regions.fill(1);
  }

  project(patch: number, point: Float64Array, normal: Float64Array): number {
    const slack = 1e-9 * this.diagonal;
    if (!this.solve(point, this.patches[patch])) return NONE;
    for (let k = 0; k < 3; k++) if (point[k] < this.box[k] - slack || point[k] > this.box[k + 3] + slack) return NONE;
    copyRow(this.basis, 0, normal, 0);
    return 0;
  }

  projectOnCurve(curve: number, point: Float64Array): number {
    return this.solve(point, this.curves[curve]) ? 0 : Number.NaN;
  }

  sidesOnCurve(curve: number, _: number, point: Float64Array): PatchSide[] {
    return this.curves[curve].patches.map((patch) => ({
      patch,
      normal: this.normalOn(this.patches[patch].branch, point, 0),
      hint: 0,
    }));
  }

  normalAtCorner(h: HalfEdge, normal: Float64Array): void {
    const { mesh } = this.layout;
    const { move } = this;
    const [v, p, q] = [mesh.origins[h], mesh.target(h), mesh.apex(h)];
    // A step into the triangle, since a tip has no normal of its own.
    for (let k = 0; k < 3; k++)
      move[k] =
        mesh.coords[3 * v + k] + 1e-4 * (mesh.coords[3 * p + k] + mesh.coords[3 * q + k] - 2 * mesh.coords[3 * v + k]);
    this.f.evaluate(move, 0, normal, this.patches[mesh.regions[triangleOf(h)]].branch);
    normalise(normal);
  }

  private normalOn(branch: Branch, points: Float64Array, i: number): Float64Array {
    const normal = new Float64Array(3);
    this.f.evaluate(points, i, normal, branch);
    normalise(normal);
    return normal;
  }

  /** Newton's method by least moves, shortened when it does not come nearer. */
  private solve(point: Float64Array, { branch, switches, walls }: Constraints): boolean {
    const { gradient, basis, move, f } = this;
    const precision = 1e-12 * this.diagonal + 1e-15 * (Math.abs(point[0]) + Math.abs(point[1]) + Math.abs(point[2]));
    for (let step = 0, last = Infinity, reach = this.cell; step < MOST_STEPS; step++) {
      for (const wall of walls) point[wall % 3] = this.box[wall];
      move.fill(0);
      let rank = 0;
      for (let i = -1; i < switches.length && rank + walls.length < 3; i++) {
        const value = f.evaluate(point, 0, gradient, branch, i < 0 ? -1 : switches[i]);
        const lacking = -value - dotRows(gradient, 0, move, 0);
        const whole = Math.sqrt(dotRows(gradient, 0, gradient, 0));
        for (const wall of walls) gradient[wall % 3] = 0;
        for (let j = 0; j < rank; j++) {
          const along = dotRows(gradient, 0, basis, j);
          for (let k = 0; k < 3; k++) gradient[k] -= along * basis[3 * j + k];
        }
        const rest = normalise(gradient);
        if (!(rest > 1e-7 * whole)) {
          if (i < 0) return false;
          continue;
        }
        for (let k = 0; k < 3; k++) move[k] += (lacking / rest) * gradient[k];
        copyRow(gradient, 0, basis, rank++);
      }
      const length = Math.sqrt(dotRows(move, 0, move, 0));
      if (length <= precision) return true;
      if (length > 0.9 * last) reach = Math.min(reach, last) * 0.7;
      for (let k = 0; k < 3; k++) point[k] += move[k] * Math.min(1, reach / length);
      last = length;
    }
    return false;
  }

  private settleVertex(v: Vertex, constraints: Constraints): void {
    const { coords } = this.layout.mesh;
    const both = Float64Array.of(...point3At(coords, v), ...point3At(coords, v));
    if (this.solve(both, constraints) && squaredDistanceAt(both, 0, 1) < this.cell ** 2) copyRow(both, 0, coords, v);
  }

  private tagWalls(mesh: Mesh): void {
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      if (mesh.twins[h] !== NONE) continue;
      const wall = this.box.findIndex((at, i) =>
        [mesh.origins[h], mesh.target(h)].every(
          (v) => Math.abs(mesh.coords[3 * v + (i % 3)] - at) <= 1e-12 * this.diagonal,
        ),
      );
      if (wall < 0) continue;
      mesh.markEdge(h, LINE, wall + 1);
      mesh.tagNames.set(wall + 1, WALL_NAMES[wall]);
    }
  }

  /** The search for a vanishing gradient starts from the weakest of the vertices where it is weaker than all round. */
  private refuseSingularities(mesh: Mesh, branches: Branch[]): void {
    const strengths = new Float64Array(mesh.vertexSlots).map((_, v) => {
      this.f.evaluate(mesh.coords, v, this.gradient, branches[mesh.regions[triangleOf(mesh.outgoing[v])]]);
      return normalise(this.gradient);
    });
    const isLeast = new Uint8Array(strengths.length).fill(1);
    for (let h = 0; h < 3 * mesh.triangleSlots; h++)
      if (strengths[mesh.target(h)] < strengths[mesh.origins[h]]) isLeast[mesh.origins[h]] = 0;
    const weakest = [...strengths.keys()].filter((v) => isLeast[v]).sort((a, b) => strengths[a] - strengths[b]);
    refuseSingularity(
      this.f,
      this.box,
      weakest.slice(0, 24).map((v) => point3At(mesh.coords, v)),
    );
  }

  /** Moves a vertex to the tip of each cone, which is where tangent planes meet however near to it they are taken. */
  private findTips(mesh: Mesh, branches: Branch[]): Vertex[] {
    const { coords, origins, regions } = mesh;
    const tips: Vertex[] = [];
    const normals = Array.from({ length: mesh.vertexSlots }, (_, v) =>
      this.normalOn(branches[regions[triangleOf(mesh.outgoing[v])]], coords, v),
    );
    for (let t = 0; t < mesh.triangleSlots; t++) {
      if (
        [0, 1, 2].every(
          (k) => dotRows(normals[origins[3 * t + k]], 0, normals[origins[3 * t + ((k + 1) % 3)]], 0) > 0.9,
        )
      )
        continue;
      const corners = [...origins.subarray(3 * t, 3 * t + 3)];
      const tip = this.tipNear(
        corners.map((v) => point3At(coords, v)),
        branches[regions[t]],
      );
      const away = (v: Vertex) => hypot(...point3At(coords, v).map((x, k) => x - (tip as Point3)[k]));
      if (!tip || tips.some((v) => away(v) < this.cell)) continue;
      let nearest = corners[0];
      for (let v = 0; v < mesh.vertexSlots; v++) if (away(v) < away(nearest)) nearest = v;
      if (mesh.onBorder[nearest]) continue;
      coords.set(tip, 3 * nearest);
      tips.push(nearest);
    }
    return tips;
  }

  private tipNear(corners: Point3[], branch: Branch): Point3 | undefined {
    const points = corners.map((corner) => Float64Array.from(corner));
    let tip = corners[0];
    for (let step = 0, reach = 4 * this.cell; step < 8; step++, reach /= 5) {
      const normals = points.map((point) => this.normalOn(branch, point, 0));
      const last = tip;
      tip = solveThree(
        normals,
        normals.map((normal, i) => dotRows(normal, 0, points[i], 0)),
      );
      const isSharp = [0, 1, 2].some((i) => dotRows(normals[i], 0, normals[(i + 1) % 3], 0) < 0.95);
      if (!isSharp || !(hypot(...tip.map((x, k) => x - last[k])) < reach)) return undefined;
      for (const point of points) {
        for (let k = 0; k < 3; k++) point[k] = tip[k] + 0.2 * (point[k] - tip[k]);
        if (!this.solve(point, { branch, switches: [], walls: [] })) return undefined;
      }
    }
    return tip.every((x, k) => x > this.box[k] && x < this.box[k + 3]) &&
      this.f.branchAt(points[0], 0).join() === branch.join()
      ? tip
      : undefined;
  }
}
