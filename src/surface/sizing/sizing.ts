// Remeshing to one 6D edge length, with the engine of planar adaptation.

import { log, pow } from '../../geometry/elementary.js';
import { UNIT_AREA } from '../../geometry/plane.js';
import { dotRows, squaredDistanceAt } from '../../geometry/space.js';
import { refuseAboveLimit } from '../../job.js';
import { splitEdge } from '../../mesh/triangle/edits.js';
import { type HalfEdge, NONE, triangleOf, type Vertex } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { type PartTask, remeshInParts, remeshPart } from '../../remesh/in-parts.js';
import type { Edits, EngineOptions } from '../../remesh/kernels.js';
import { THRESHOLDS } from '../../remesh/thresholds.js';
import { TriangleEdits } from '../../remesh/triangle/edits.js';
import { TriangleKernels } from '../../remesh/triangle/kernels.js';
import { revivePart } from '../../remesh/triangle/parts.js';
import { DiscreteSurface } from '../model/discrete.js';
import type { ImplicitInput } from '../model/implicit.js';
import type { PatchLayout } from '../model/layout.js';
import type { Surface } from '../model/surface.js';
import { Embedding, INVERTED } from './embedding.js';
import { removeInversions } from './unfold.js';

/** A split that is not needed makes no triangle of a lower quality than this. */
const POOREST = 0.3;
/** Among triangles of one size, a move by a lesser fraction of that gains too little to be tried. */
const LEAST_STEP = 0.02;

/** The edits that must put their vertex on the surface before they can judge it. */
class SurfaceEdits extends TriangleEdits {
  private readonly isFaceted: boolean;

  constructor(private readonly embedding: Embedding) {
    super(embedding.mesh, embedding, embedding.features);
    this.isFaceted = embedding.surface instanceof DiscreteSurface && embedding.weight > 0;
  }

  override split(h: HalfEdge): Vertex {
    const { mesh, embedding } = this;
    if (mesh.isLine(h) && this.features.isFrozen(h)) return NONE;
    const a = mesh.origins[h];
    const b = mesh.target(h);
    const c = mesh.apex(h);
    const d = mesh.twins[h] === NONE ? NONE : mesh.apex(mesh.twins[h]);
    const length = embedding.length(a, b);
    const least = this.isFaceted ? Math.min(POOREST, this.worseOfPair(h)) : 0;
    const v = splitEdge(mesh, h);
    embedding.project(v, a);
    // A midpoint that lands on an end would be split off again and again.
    let isUseful = !embedding.isLost && Math.min(embedding.length(a, v), embedding.length(v, b)) > 0.02 * length;
    // So would one that falls back on its own sheet from an edge between two, which leaves that edge as long as it was.
    const longer = Math.max(squaredDistanceAt(mesh.coords, a, v), squaredDistanceAt(mesh.coords, v, b));
    isUseful &&= longer < 0.7 * squaredDistanceAt(mesh.coords, a, b);
    this.gather(v);
    if (isUseful && this.measureStar(v) > 0 && this.worst < INVERTED / 2) {
      isUseful =
        embedding.inversionAround(v) <
        0.9 * (embedding.inversion(c, a, b) + (d === NONE ? 0 : embedding.inversion(d, b, a)));
    } else if (this.worst < least) isUseful &&= !this.isNeedless(a, v, b);
    return isUseful ? this.keep(v) : this.undoSplit(v, a);
  }

  /**
   * Whether only the normals make edge ab long, while its middle `v` was within twice the gap of a unit edge from the surface.
   * The normals of a mesh can wind along a straight line, where splits would heap up flat triangles.
   */
  private isNeedless(a: Vertex, v: Vertex, b: Vertex): boolean {
    const { coords } = this.mesh;
    const { size, weight } = this.embedding;
    const squared = squaredDistanceAt(coords, a, b);
    const squaredSag = (squaredDistanceAt(coords, a, v) + squaredDistanceAt(coords, v, b)) / 2 - squared / 4;
    return squared < size ** 2 && squaredSag < (size ** 2 / (8 * weight)) ** 2;
  }

  private worseOfPair(h: HalfEdge): number {
    const { mesh } = this;
    const qualityAt = (g: HalfEdge) =>
      g === NONE ? 1 : this.qualityOf(triangleOf(g), mesh.origins[g], mesh.target(g), mesh.apex(g));
    return Math.min(qualityAt(h), qualityAt(mesh.twins[h]));
  }

  /** Among inverted triangles the worst says little, so the inverted area must shrink. */
  protected override qualityWithout(lost: Vertex, kept: Vertex, longest: number): number {
    const quality = super.qualityWithout(lost, kept, longest);
    if (quality === 0 || quality >= INVERTED) return quality;
    return this.embedding.inversionAround(lost, kept) <= this.embedding.inversionAround(lost) ? quality : 0;
  }

  override smooth(v: Vertex): Vertex {
    const { embedding, features, step } = this;
    if (features.isPinned(v) || !(embedding.isSmooth(v) || features.canSlide(v))) return NONE;
    embedding.stepToCentre(v, step);
    const isEven = embedding.weight === 0 && !embedding.sizeField && embedding.isSmooth(v);
    if (isEven && dotRows(step, 0, step, 0) < (LEAST_STEP * embedding.size) ** 2) return NONE;
    this.gather(v);
    return this.followStep(embedding, v) ? this.keep(v) : NONE;
  }
}

/** A surface as plain data, from which another thread can make it again. */
export type Portable = PatchLayout | ImplicitInput;

export interface SizingOptions extends EngineOptions {
  portable?: Portable;
}

export type SizingTask = PartTask<Mesh, { size: number; weight: number; maxCells?: number }>;

export function partRunner(surface: Surface, whole?: Embedding) {
  return (task: SizingTask) => {
    const part = revivePart(task.part);
    const embedding = whole?.onPart(part) ?? new Embedding(part, surface, task.settings.weight);
    embedding.setSizes(whole?.sizeField, task.settings.size);
    return remeshPart(new TriangleKernels(new SurfaceEdits(embedding)), task);
  };
}

/** The 6D area, in units of the size squared. */
export function unitAreaOf(embedding: Embedding): number {
  const { origins, triangleSlots } = embedding.mesh;
  let area = 0;
  for (let h = 0; h < 3 * triangleSlots; h += 3)
    if (origins[h] !== NONE) area += embedding.area(origins[h], origins[h + 1], origins[h + 2]);
  return area;
}

/** An isotropic mesh of a mesh is so quickly made that, below this many cells, a thread would cost more than it saves. */
const LEAST_ISOTROPIC_IN_PARTS = 200_000;

/** Kernels that never find their mesh large enough for parts. */
class UndividedKernels extends TriangleKernels {
  override readonly thresholds = { ...THRESHOLDS, partCells: Infinity };
}

/** The weight of the normals grows by this factor from stage to stage. */
const STAGE = 2.5;

/**
 * Splits alone would cut a fillet as finely along as across, and collapses would take long to undo that. So on a mesh
 * that is not `aligned` yet, the weight of the normals is raised in stages.
 */
export function remeshToSize(embedding: Embedding, size: number, options: SizingOptions, aligned = false): void {
  embedding.size = size;
  const cells = unitAreaOf(embedding) / UNIT_AREA;
  refuseAboveLimit(cells, options);
  const isQuick = embedding.weight === 0 && !embedding.sizeField && embedding.surface instanceof DiscreteSurface;
  const isWhole = isQuick && cells < LEAST_ISOTROPIC_IN_PARTS;
  if (options.portable && !isWhole && cells > 2 * THRESHOLDS.partCells)
    options.pool?.prepare('surface', options.portable);
  const { weight } = embedding;
  const stages = aligned ? 0 : Math.max(0, Math.floor(log(weight / (2 * size)) / log(STAGE)));
  for (let stage = stages; stage >= 0; stage--) {
    embedding.weight = weight / pow(STAGE, stage);
    removeInversions(embedding);
    const settings = { size, weight: embedding.weight, maxCells: options.maxCells };
    const work = {
      job: 'surface',
      context: options.portable,
      settings,
      run: partRunner(embedding.surface, embedding),
    } as const;
    const kernels = new (isWhole ? UndividedKernels : TriangleKernels)(new SurfaceEdits(embedding));
    const { edits } = remeshInParts(kernels, options, work, stage > 0);
    for (const kind of Object.keys(edits) as (keyof Edits)[]) embedding.edits[kind] += edits[kind];
  }
  removeInversions(embedding);
}
