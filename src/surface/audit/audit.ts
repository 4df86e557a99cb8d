// Checks a result against its reference: distance, folds and self-intersections.

import { boundingBox3, diagonalOfBox, dotRows, type Point3, squaredDistanceAt } from '../../geometry/space.js';
import { passThrough, selfIntersections } from '../../mesh/crossings.js';
import { cornerMean } from '../../mesh/fields.js';
import { NONE, type Triangle, triangleOf } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type Pool, type PoolJob, runBatch } from '../../pool.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { Finder } from '../model/finder.js';
import { extremeSide, FOLD_COSINE } from '../sides.js';
import type { Embedding } from '../sizing/embedding.js';
import { type HausdorffDistance, hausdorffDistance } from './distance.js';
import type { ExactDistance } from './exact-distance.js';

/** A triangle of the result that must not stay. */
export interface Fault {
  kind: 'tolerance' | 'folds' | 'self-intersections';
  triangle: Triangle;
  at: Point3;
}

export interface SurfaceAudit {
  /** Two-sided. */
  distance: number;
  at: Point3;
  /** All of them, also those that the reference has. */
  folds: number;
  selfIntersections: number;
  faults: Fault[];
}

/** A crease of the reference that turns by 135° is a knife edge already, and a finer mesh of it may pass 150°. */
const KNIFE_COSINE = -Math.SQRT1_2;

function foldsOf({ mesh, normals, origins }: Finder, cosine: number): Triangle[] {
  const pairs: Triangle[] = [];
  for (let h = 0; h < origins.length; h++) {
    const other = triangleOf(mesh.twins[h]);
    if (mesh.twins[h] > h && dotRows(normals, triangleOf(h), normals, other) < cosine) pairs.push(triangleOf(h), other);
  }
  return pairs;
}

/** Of both meshes together. On fewer, another thread takes longer to compile its half than to do it. */
const LEAST_CELLS_TO_SHARE = 250_000;

function centreOf(mesh: Mesh, t: Triangle): Point3 {
  return [0, 1, 2].map((k) => cornerMean(mesh, t, mesh.coords, 3, k)) as Point3;
}

/** Asks another thread for the distance from the reference to a result, and for its crossings. */
export interface AuditTask {
  kind: 'audit';
  mesh: Mesh;
  floor: number;
  tolerance: number;
}

/** Half of an audit: a distance, and for the half that has the result's tree, its crossing triangles. */
export interface AuditHalf extends HausdorffDistance {
  crossings?: Triangle[];
}

export function auditResult(
  reference: Finder,
  { mesh, floor, tolerance }: AuditTask,
  result = new Finder(Mesh.revive(mesh)),
): AuditHalf {
  const crossings = selfIntersections(result.coords, result.origins, result);
  return { ...hausdorffDistance(reference, result, floor, tolerance), crossings };
}

export function auditJob({ mesh }: { mesh: Mesh }) {
  const reference = new Finder(Mesh.revive(mesh));
  return (task: AuditTask) => auditResult(reference, task);
}

export class Auditor {
  private job: PoolJob = 'audit';
  private context: object | undefined;
  private readonly floor: number;
  private readonly inherited = new Map<Fault['kind'], TriangleTree | undefined>();

  /**
   * Unless it `inherits`, the reference only stands for the surface. It then excuses no fold, and only those crossings that
   * are deeper than `deviation` explains. With `exact`, the distance is taken from the exact faces.
   */
  constructor(
    private readonly reference: Finder | undefined,
    private readonly tolerance = Infinity,
    private readonly inherits = true,
    private readonly exact?: { distance: ExactDistance; deviation: number },
  ) {
    this.floor = reference ? Math.min(1e-6 * diagonalOfBox(boundingBox3(reference.coords)), tolerance / 100) : 0;
    this.context = reference && { mesh: reference.mesh };
  }

  /** Has the threads use the surface that they hold for remeshing, whose mesh must be the reference. */
  share(portable: object): void {
    this.job = 'surface';
    this.context = portable;
  }

  /** Lets a pool's threads get ready for the audit of a mesh like this one. */
  prepare(mesh: Mesh, pool?: Pool): void {
    if (this.context && !this.exact && this.isShared(mesh)) pool?.prepare(this.job, this.context);
  }

  private isShared(mesh: Mesh): boolean {
    return mesh.triangleCount + (this.reference?.mesh.triangleCount ?? 0) > LEAST_CELLS_TO_SHARE;
  }

  /** The mesh must be compact. Without a reference the distance is 0. */
  audit(mesh: Mesh, pool?: Pool, from?: { embedding: Embedding; originals: Int32Array }): SurfaceAudit {
    const { reference, tolerance, floor } = this;
    const result = new Finder(mesh);
    const faults: Fault[] = [];
    const counts = { folds: 0, selfIntersections: 0 };
    const inspect = (crossings?: Triangle[]) => {
      counts.folds = this.findNew('folds', result, faults);
      counts.selfIntersections = this.findNew('self-intersections', result, faults, crossings);
    };
    if (!reference) {
      inspect();
      return { distance: 0, at: centreOf(mesh, 0), ...counts, faults };
    }
    if (this.exact && from) {
      inspect();
      const { distance, at, excesses } = this.exact.distance.measure(result, from.embedding, from.originals);
      for (const { source, at } of excesses) faults.push({ kind: 'tolerance', triangle: source, at });
      return { distance, at, ...counts, faults };
    }
    // A pool does its first task on this thread.
    const [out, back] = runBatch<AuditTask | undefined, AuditHalf>(
      {
        job: this.job,
        context: this.isShared(mesh) ? this.context : undefined,
        count: 2,
        task: (index) => (index === 0 ? undefined : { kind: 'audit', mesh, floor, tolerance }),
        run: (task) =>
          task ? auditResult(reference, task, result) : hausdorffDistance(result, reference, floor, tolerance),
      },
      pool,
      () => {},
    );
    inspect(back.crossings);
    for (const { target, at } of back.excesses) faults.push({ kind: 'tolerance', triangle: target, at });
    for (const { source, at } of out.excesses) faults.push({ kind: 'tolerance', triangle: source, at });
    const { distance, at } = out.distance > back.distance ? out : back;
    return { distance, at, ...counts, faults };
  }

  /** Adds those of a kind that the reference does not have to `faults`, and returns the count of all. */
  private findNew(kind: Fault['kind'], result: Finder, faults: Fault[], pairs = this.pairsOf(kind, result)): number {
    for (let i = 0; i < pairs.length; i += 2) {
      const isCrease = (h: number) => result.mesh.isLine(h) && triangleOf(result.mesh.twins[h]) === pairs[i + 1];
      // With no reference to inherit from, the creases are exact, and so is a knife edge among them.
      if (kind === 'folds' && !this.inherits && [0, 1, 2].some((k) => isCrease(3 * pairs[i] + k))) continue;
      const both = pairs.slice(i, i + 2).map((triangle) => ({ kind, triangle, at: centreOf(result.mesh, triangle) }));
      if (!both.some((fault) => this.isInherited(fault, result.mesh))) faults.push(...both);
    }
    return pairs.length / 2;
  }

  private pairsOf(kind: Fault['kind'], finder: Finder): Triangle[] {
    if (kind === 'folds') return foldsOf(finder, finder === this.reference ? KNIFE_COSINE : FOLD_COSINE);
    const { coords, origins, normals } = finder;
    const pairs = selfIntersections(coords, origins, finder);
    const depth = finder === this.reference ? this.exact?.deviation : undefined;
    return depth ? pairs.filter((s, i) => passThrough(coords, origins, normals, s, pairs[i ^ 1], 2 * depth)) : pairs;
  }

  /** Whether the reference has the same kind of fault within a side's length. */
  private isInherited({ kind, triangle, at }: Fault, mesh: Mesh): boolean {
    const { reference, inherited } = this;
    if (!reference || !(this.inherits || (this.exact && kind === 'self-intersections'))) return false;
    if (!inherited.has(kind)) {
      const corners = this.pairsOf(kind, reference).flatMap((t) => [...reference.origins.subarray(3 * t, 3 * t + 3)]);
      // Sheets that the repair has split apart touch already.
      const joints = reference.mesh.vertexAttributes.find(({ name }) => name === 'required')?.values;
      for (let h = 0; joints && this.inherits && kind === 'self-intersections' && h < reference.origins.length; h++) {
        const [a, b] = [reference.origins[h], reference.mesh.target(h)];
        if (joints[a]) corners.push(a, a, joints[b] ? b : a);
      }
      inherited.set(
        kind,
        corners.length > 0 ? new TriangleTree(reference.coords, Int32Array.from(corners)) : undefined,
      );
    }
    const side = extremeSide(mesh, triangle);
    const reach = squaredDistanceAt(mesh.coords, mesh.origins[side], mesh.target(side));
    return (inherited.get(kind)?.nearest(Float64Array.from(at), 0, reach) ?? NONE) !== NONE;
  }
}
