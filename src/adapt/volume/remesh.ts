// One run of the engine on tetrahedra, within the walls of the given mesh or the smooth surface through them.

import { log } from '../../geometry/elementary.js';
import { dotRows, type Point3, point3At } from '../../geometry/space.js';
import type { UnmetBound } from '../../job.js';
import { checkpoint, warn } from '../../job.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import { Simplices } from '../../mesh/simplices.js';
import { NONE } from '../../mesh/triangle/handles.js';
import { coarsener, DEFAULT_FROZEN_GRADATION } from '../../metric/long-edges.js';
import { TetMetricSpace, type TetSampler, tetLogSampler } from '../../metric/tet-space.js';
import { remeshInParts } from '../../remesh/in-parts.js';
import type { EngineOptions } from '../../remesh/kernels.js';
import { TetKernels } from '../../remesh/tet/kernels.js';
import { Finder } from '../../surface/model/finder.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import { type RemeshInput, subjectOf } from '../../surface/subject.js';
import { auditWalls } from '../../volume/audit.js';
import { GivenWalls, roundingOf } from '../../volume/given-walls.js';
import { splitNear } from '../../volume/polish.js';
import { blendCorners, Reference } from '../../volume/reference.js';
import { DEFAULT_CREASE_ANGLE, NO_TURN } from '../../volume/solid/solid.js';
import { ReferenceWalls } from '../../volume/walls.js';
import { coarsenedInSpace, longFrozenEdges } from './frozen.js';
import { volumePartRunner } from './job.js';
import { SLIGHT, smoothed, type ToSurface } from './smooth-walls.js';

export interface VolumeOptions extends EngineOptions {
  lineTolerance?: number;
  freezeBoundary?: boolean;
  frozenGradation?: number | 'off';
  cornerAngle?: number;
  /** False keeps the walls' polyhedron. A mesh of the same domain gives the surface in place of this one. */
  curved: boolean | VolumeMesh;
  surface?: RemeshInput;
}

/** The walls' margin must leave room for faces that are as far as the given ones. */
const ROOM = 1.12;
const MOST_AUDITS = 12;
/** The most gradation away from a frozen edge. */
const STEEPEST = 3;
const WORTH_A_WARNING = 2;
/** In degrees. The smooth surface over a sharper edge, as of a cube, is so far from it that walls which go there fold. */
const SHARPEST_SMOOTH = 80;

export class VolumeRemesher {
  private readonly given: GivenWalls;
  private readonly reference: Reference;
  private readonly levels: number;
  private readonly tolerance: number;
  private readonly flatness: number;
  /** A place where the walls keep a crease that the corner angle would have rounded. */
  private readonly tooSharp: Point3 | undefined;
  private hasWarned = false;

  constructor(
    private readonly view: Simplices,
    private readonly options: VolumeOptions,
  ) {
    const { curved, lineTolerance, surface } = options;
    const { side } = view.extent();
    const isExact = curved === false && !lineTolerance;
    const least = Math.max(isExact ? 0 : SLIGHT * side, roundingOf(view));
    const angle = isExact ? NO_TURN : (options.cornerAngle ?? DEFAULT_CREASE_ANGLE);
    this.flatness = Math.min(least, lineTolerance || Infinity) / 64;
    this.given = new GivenWalls(view, angle);
    if (curved && !surface && angle > SHARPEST_SMOOTH) {
      const creased = new GivenWalls(view, SHARPEST_SMOOTH);
      this.tooSharp = addedCrease(this.given.layout, creased.layout);
      if (this.tooSharp) this.given = creased;
    }
    // The walls of another mesh say how far they are from their surface, and so how far these may be.
    const source =
      typeof curved === 'object' ? new VolumeRemesher(new Simplices(curved), { ...options, curved: true }) : undefined;
    const truth = surface
      ? subjectOf(surface, { tolerance: lineTolerance || `${100 * 20 * SLIGHT}%`, ignoreUnknown: true }).layout
      : undefined;
    const toSurface = source
      ? source.levels > 0 && snapper(source.reference.finder)
      : truth && snapper(new Finder(truth.mesh, truth.normals));
    const { layout, levels } =
      curved && toSurface !== false
        ? smoothed(this.given.layout, least, toSurface)
        : { layout: this.given.layout, levels: 0 };
    this.levels = levels;
    const now = () =>
      auditWalls(this.given.toTetMesh(), new Reference(layout, side, this.flatness), least * 50, [], Infinity).distance;
    this.tolerance = lineTolerance || source?.tolerance || Math.max(least, levels > 0 ? ROOM * now() : 0);
    this.reference = new Reference(layout, this.tolerance, this.flatness);
  }

  /** The metric is interpolated between the vertices, unless `exact` gives it. `tensors` are used up. */
  remesh(tensors: Float64Array, exact?: TetSampler) {
    const { view, options, reference, tolerance, flatness } = this;
    const { insert, flip, move, maxCells, frozenGradation = DEFAULT_FROZEN_GRADATION } = options;
    const logs = tensors.slice();
    for (let v = 0; !exact && v < view.vertexCount; v++) view.tensors.mapEigenvalues(logs, v, log);
    const background = { coords: view.coords, corners: view.vertices, twins: view.faces.twins, logs };
    const mesh = this.given.toTetMesh(options.freezeBoundary);
    // Tetrahedra cannot do without a gradation there, so `off` is a steep one.
    const long = longFrozenEdges(
      mesh,
      tensors,
      frozenGradation === 'off' ? STEEPEST : Math.min(STEEPEST, frozenGradation),
    );
    const sampler = coarsenedInSpace(exact ?? tetLogSampler(background), long);
    const coarsen = long && coarsener(long);
    let most = 1;
    for (let v = 0; coarsen && v < view.vertexCount; v++)
      most = Math.max(most, coarsen(tensors, v, ...point3At(view.coords, v)));
    if (most > WORTH_A_WARNING && !this.hasWarned) {
      warn(options, `near frozen edges, sizes are up to ${most.toPrecision(2)} times those asked for`);
      this.hasWarned = true;
    }
    const space = new TetMetricSpace(mesh, tensors, sampler);
    const walls = new ReferenceWalls(reference, tolerance);
    walls.trustsSlightMoves = false;
    reference.forget();
    const kernels = new TetKernels(mesh, space, walls, () => reference.forget());
    const { improver } = kernels;
    Object.assign(improver.allows, { insert: insert !== false, flip: flip !== false, move: move !== false });

    const isCurved = this.levels > 0 || reference.isFlat.includes(0);
    const holdToTolerance = () => {
      for (let round = 0, last = { strays: 0, distance: 0 }; isCurved; round++) {
        const audit = auditWalls(mesh, reference, tolerance);
        if (audit.strays.length === 0 || round === MOST_AUDITS || insert === false || options.freezeBoundary)
          return audit;
        // Where the cells bar new vertices from the surface, splitting only multiplies the faces that miss it.
        const { distance, strays } = audit;
        if (round > 3 && strays.length > Math.max(100, 1.3 * last.strays) && distance > 0.9 * last.distance)
          return audit;
        last = { strays: strays.length, distance };
        checkpoint(options, 'following the walls', mesh.cellCount, round / MOST_AUDITS);
        walls.watch(audit.strays.map(({ at }) => at));
        improver.focusOn([]);
        for (const stray of audit.strays) splitNear(improver, stray);
        improver.swapBelow(0.4);
        improver.relax();
      }
      return undefined;
    };
    if (options.lineTolerance) holdToTolerance();
    walls.forgetWatched();
    const context = exact ? undefined : { background, long, layout: reference.layout, tolerance, flatness };
    const work = {
      job: 'volume',
      context,
      settings: { insert, flip, move, maxCells },
      run: volumePartRunner(sampler, reference, tolerance),
    } as const;
    const { fit: unchanged, edits } = remeshInParts(kernels, options, work);
    if (!unchanged) kernels.removeSlivers();
    const audit = holdToTolerance();
    const unmet: UnmetBound[] = [];
    if (audit && audit.distance > tolerance)
      unmet.push({
        bound: 'line-tolerance',
        message: `a wall is ${audit.distance.toPrecision(4)} from its surface, above ${tolerance.toPrecision(4)}`,
        at: audit.at,
      });
    if (this.tooSharp) {
      const message = `an edge of the walls turns by more than ${SHARPEST_SMOOTH}°, and stays a crease: the mesh is too coarse to tell a smooth surface there`;
      unmet.push({ bound: 'corner-angle', message, at: this.tooSharp });
    }
    const crossing = this.levels > 0 ? audit?.crossing() : undefined;
    // Walls that crossed already, as the two lips of a crack may, are not for this job to mend.
    if (crossing && !auditWalls(this.given.toTetMesh(), reference, tolerance).crossing())
      unmet.push({ bound: 'curved', message: 'two curved walls pass through each other', at: crossing });
    if (unchanged && !audit && !mesh.cellAt.subarray(0, view.vertexCount).includes(NONE))
      return { mesh: this.given.unchanged(), metric: tensors, figures: { ...unchanged, edits }, unmet };
    const fit = kernels.fit();
    mesh.compact();
    const metric = space.tensors.values.slice(0, 6 * mesh.vertexSlots);
    return {
      mesh: this.given.toData(mesh, reference, this.levels, tolerance),
      metric,
      figures: { ...fit, edits, distance: audit?.distance },
      unmet,
    };
  }
}

/** A place on a curve of `creased` that is on none of `layout`. Both are of the same faces. */
function addedCrease(layout: PatchLayout, creased: PatchLayout): Point3 | undefined {
  const { mesh } = creased;
  const h = creased.curves.flatMap(({ edges }) => edges).find((edge) => !layout.mesh.isLine(edge));
  return h === undefined ? undefined : point3At(mesh.coords, mesh.origins[h]);
}

/** A point in a face goes to the nearest place that faces the same way, so that it cannot jump round a crease. */
function snapper({ tree, coords, origins, normals }: Finder): ToSurface {
  return (point, reach, normal) => {
    const accepts = normal && ((t: number) => Math.abs(dotRows(normals, t, normal, 0)) > Math.SQRT1_2);
    let t = NONE;
    for (let radius = reach / 16; t === NONE && radius <= reach; radius *= 4)
      t = tree.nearest(point, 0, radius * radius, accepts);
    if (t !== NONE) blendCorners(coords, origins, t, tree.foot, point);
  };
}
