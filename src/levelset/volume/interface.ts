import { InputError } from '../../errors.js';
import { cbrt, hypot } from '../../geometry/elementary.js';
import { ConvexPolygon } from '../../geometry/polygon3.js';
import { normalise, point3At, pointText, squaredDistanceAt } from '../../geometry/space.js';
import type { Simplices } from '../../mesh/simplices.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { PatchLayout } from '../../surface/model/layout.js';
import { signedDistanceFrom } from '../../surface/signed-distance.js';
import { subjectOf } from '../../surface/subject.js';
import type { Sheet } from '../../volume/sheets/sheet.js';
import { type InterfaceOptions, requireUsable, type SpaceFunction } from '../level-set.js';
import { distanceTo, marchTetrahedra } from './contour.js';

/** A closed surface with more triangles than this, and edges below half those of the cells, is cut by as its signed distance. */
const MANY = 2000;

/** An interface in tetrahedra, as a function whatever way it was given. It is also the sheet of that function's zeros. */
export class VolumeInterface implements Sheet {
  readonly isConvex = false;
  readonly at: SpaceFunction;
  /** True if only the values at the vertices are known, and the function is linear between them. */
  readonly isSampled: boolean = false;
  /** For a surface: whether it is closed, and its triangles if cells are to follow those exactly. */
  readonly surface?: { isClosed: boolean; layout?: PatchLayout };
  private known?: Float64Array;
  private readonly slope = new Float64Array(3);

  constructor(
    private readonly view: Simplices,
    { levelSet, surface, polylines }: InterfaceOptions,
  ) {
    const meanEdge = cbrt(view.measures.reduce((sum, volume) => sum + volume) / (view.cellCount * view.unitMeasure));
    if (polylines !== undefined)
      throw new InputError('polylines cut a planar mesh: give tetrahedra a level set or a surface');
    if ((levelSet === undefined) === (surface === undefined))
      throw new InputError('give either a level set or a surface');
    if (surface !== undefined) {
      const { layout, isCad } = subjectOf(surface, { tolerance: '0.1%', ignoreUnknown: true });
      const { coords, origins, twins, triangleSlots } = layout.mesh;
      const isClosed = !twins.subarray(0, 3 * triangleSlots).includes(NONE);
      let lengths = 0;
      for (let h = 0; h < 3 * triangleSlots; h++)
        lengths += Math.sqrt(squaredDistanceAt(coords, origins[h], layout.mesh.target(h)));
      const isFine = isCad || (triangleSlots > MANY && lengths / (3 * triangleSlots) < meanEdge / 2);
      this.surface = { isClosed, layout: isClosed && isFine ? undefined : layout };
      this.at = signedDistanceFrom(surface);
      return;
    }
    if (typeof levelSet === 'function') this.at = levelSet;
    else {
      const values = Float64Array.from(levelSet ?? []);
      if (values.length !== view.vertexCount)
        throw new InputError(
          `the level set has ${values.length} values, but the mesh has ${view.vertexCount} vertices`,
        );
      const [locator, point] = [view.locator(), new Float64Array(3)];
      [this.known, this.isSampled] = [values, true];
      this.at = (...place) => {
        point.set(place);
        locator.find(point, 0);
        return locator.interpolate(values);
      };
    }
    const { starts } = view.rings;
    requireUsable(
      this.values,
      (v) => starts[v + 1] > starts[v],
      (v) => pointText(view.pointOf(v)),
    );
  }

  /** At the vertices. */
  get values(): Float64Array {
    this.known ??= this.valuesOn(this.view);
    return this.known;
  }

  valuesOn({ coords, vertexCount }: Simplices): Float64Array {
    return new Float64Array(vertexCount).map((_, v) => this.at(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]));
  }

  /** By Newton's method. A point at which the function has no slope or no value is infinitely far. */
  nearest(point: Float64Array, reach: number, foot: Float64Array): number {
    const { slope } = this;
    foot.set(point);
    for (let step = 0, length = reach; step < 6 && length > 1e-3 * reach; step++) {
      const away = this.valueOverSlope(foot[0], foot[1], foot[2], 1e-3 * reach);
      if (!Number.isFinite(away)) {
        foot.set(point);
        return Infinity;
      }
      for (let k = 0; k < 3; k++) foot[k] -= away * slope[k];
      length = Math.abs(away);
    }
    return hypot(foot[0] - point[0], foot[1] - point[1], foot[2] - point[2]);
  }

  /** The distance of any point from the interface, signed unless an open surface leaves the sign with jumps. */
  gapFunction(): SpaceFunction {
    const { at, view, surface } = this;
    const { side } = view.extent();
    if (surface) return surface.isClosed ? at : (x, y, z) => Math.abs(at(x, y, z));
    if (this.isSampled) {
      const contour = marchTetrahedra(view, this.values);
      const distance = contour.triangles.length > 0 ? distanceTo(contour, side / 64) : () => 2 * side;
      return (x, y, z) => Math.sign(at(x, y, z)) * distance(Float64Array.of(x, y, z));
    }
    return (x, y, z) => {
      const away = this.valueOverSlope(x, y, z, 1e-6 * side);
      return Number.isNaN(away) ? at(x, y, z) : Math.max(-2 * side, Math.min(2 * side, away));
    };
  }

  /** Leaves the unit gradient in `slope`. */
  private valueOverSlope(x: number, y: number, z: number, step: number): number {
    const { at, slope } = this;
    const value = at(x, y, z);
    slope[0] = at(x + step, y, z) - value;
    slope[1] = at(x, y + step, z) - value;
    slope[2] = at(x, y, z + step) - value;
    const rise = normalise(slope);
    return value && (value * step) / rise;
  }
}

/** The triangles of each patch. */
export function piecesByPatch({ mesh, regions }: PatchLayout): ConvexPolygon[][] {
  const pieces = regions.map((): ConvexPolygon[] => []);
  for (let t = 0; t < mesh.triangleSlots; t++)
    pieces[mesh.regions[t]].push(
      new ConvexPolygon([0, 1, 2].map((k) => point3At(mesh.coords, mesh.origins[3 * t + k]))),
    );
  return pieces;
}
