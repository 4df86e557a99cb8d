import { InputError } from '../errors.js';
import { norm, type Point, pointAt } from '../geometry/plane.js';
import { cellAreas } from '../mesh/fields.js';
import { NONE } from '../mesh/triangle/handles.js';
import { Locator } from '../mesh/triangle/locator.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { OptionKinds } from '../options.js';
import type { RemeshInput } from '../surface/subject.js';
import { Polylines } from './polylines.js';

/** A function of place. */
export type PlaneFunction = (x: number, y: number) => number;

/** The same in space. On a planar mesh, z is 0. */
export type SpaceFunction = (x: number, y: number, z: number) => number;

/** An interface, given in one of three ways. */
export interface InterfaceOptions {
  /** A function, or its values at the vertices. It is negative inside; zero counts as outside. */
  levelSet?: SpaceFunction | ArrayLike<number>;
  /** They may be open, cross and overlap. One that ends at its first point is closed. */
  polylines?: readonly (readonly Point[])[];
  /** For tetrahedra: a surface, closed or open, in any form that `remesh` takes. Inside is behind its faces. */
  surface?: RemeshInput;
}

export const INTERFACE_OPTIONS: OptionKinds<InterfaceOptions> = {
  levelSet: 'formula',
  polylines: 'list',
  surface: 'object',
};

/** An interface on a mesh, as a function whatever way it was given. */
export class LevelSet {
  readonly at: PlaneFunction;
  readonly polylines?: Polylines;
  /** True if only the values at the vertices are known, and the function is linear between them. */
  readonly isSampled: boolean = false;
  private known?: Float64Array;

  /** Throws unless the mesh is planar and valid, and the interface is finite and not zero everywhere. */
  constructor(
    private readonly mesh: Mesh,
    { levelSet, polylines, surface }: InterfaceOptions,
  ) {
    cellAreas(mesh);
    if (surface !== undefined)
      throw new InputError('a surface cuts tetrahedra: give a planar mesh a level set or polylines');
    if (polylines !== undefined && levelSet === undefined) {
      const lines = new Polylines(polylines);
      this.polylines = lines;
      this.at = (x, y) => lines.signedDistance(x, y);
      return;
    }
    if (polylines !== undefined || levelSet === undefined) throw new InputError('give either a level set or polylines');
    if (typeof levelSet === 'function') this.at = (x, y) => levelSet(x, y, 0);
    else {
      if (levelSet.length !== mesh.vertexSlots)
        throw new InputError(
          `the level set has ${levelSet.length} values, but the mesh has ${mesh.vertexSlots} vertices`,
        );
      const values = Float64Array.from(levelSet);
      const locator = new Locator(mesh);
      this.known = values;
      this.isSampled = true;
      this.at = (x, y) => {
        locator.locate(x, y);
        return locator.interpolate(values);
      };
    }
    requireUsable(
      this.values,
      (v) => mesh.outgoing[v] !== NONE,
      (v) => `(${pointAt(mesh.coords, v).join(', ')})`,
    );
  }

  /** At the vertices. */
  get values(): Float64Array {
    this.known ??= this.valuesOn(this.mesh);
    return this.known;
  }

  valuesOn({ coords, vertexSlots }: Mesh): Float64Array {
    return new Float64Array(vertexSlots).map((_, v) => this.at(coords[2 * v], coords[2 * v + 1]));
  }

  /** By central differences over `step`. */
  gradient(x: number, y: number, step: number): Point {
    const { at } = this;
    return [(at(x + step, y) - at(x - step, y)) / (2 * step), (at(x, y + step) - at(x, y - step)) / (2 * step)];
  }

  /** The fraction of the way from (x, y) to (x + dx, y + dy) at which the function is zero; NaN if the ends agree in sign. */
  root(x: number, y: number, dx: number, dy: number): number {
    return rootOf((fraction) => this.at(x + fraction * dx, y + fraction * dy));
  }

  /** A zero on the line through (x, y) along ±(dx, dy), no further than that, and among the nearest. */
  zeroAlong(x: number, y: number, dx: number, dy: number): Point | undefined {
    for (const reach of [1 / 16, -1 / 16, 1 / 4, -1 / 4, 1, -1]) {
      const fraction = reach * this.root(x, y, reach * dx, reach * dy);
      if (!Number.isNaN(fraction)) return [x + fraction * dx, y + fraction * dy];
    }
    return undefined;
  }

  /** The zero that lies along the gradient from (x, y), within `reach`. */
  project(x: number, y: number, reach: number): Point | undefined {
    const [dx, dy] = this.gradient(x, y, reach / 64);
    const scale = reach / norm(dx, dy);
    return Number.isFinite(scale) ? this.zeroAlong(x, y, scale * dx, scale * dy) : undefined;
  }
}

/** A zero of a function on [0, 1]; NaN if the ends agree in sign. */
export function rootOf(at: (fraction: number) => number): number {
  let [low, high, atLow, atHigh] = [0, 1, at(0), at(1)];
  if (atLow === 0 || atHigh === 0) return atLow === 0 ? 0 : 1;
  if (Math.sign(atLow) !== -Math.sign(atHigh)) return Number.NaN;
  // False position, with every third step a halving so that a kink or a jump cannot stall it.
  for (let step = 1; high - low > 1e-15; step++) {
    const fraction = step % 3 ? low + ((high - low) * atLow) / (atLow - atHigh) : (low + high) / 2;
    const value = at(fraction);
    if (!(Math.abs(value) > 1e-15 * (Math.abs(atLow - atHigh) / (high - low)))) return fraction;
    if (value < 0 === atLow < 0) [low, atLow] = [fraction, value];
    else [high, atHigh] = [fraction, value];
  }
  return low;
}

export function requireUsable(
  values: Float64Array,
  isUsed: (v: number) => boolean,
  placeOf: (v: number) => string,
): void {
  const bad = values.findIndex((value, v) => !Number.isFinite(value) && isUsed(v));
  if (bad >= 0) throw new InputError(`the level set is ${values[bad]} at vertex ${bad + 1} ${placeOf(bad)}`);
  if (values.every((value, v) => value === 0 || !isUsed(v)))
    throw new InputError('the level set is zero at every vertex, so it has no sides and no interface');
}

/** Whether two values lie strictly on opposite sides. Their product could underflow. */
export function differInSign(a: number, b: number): boolean {
  return (a < 0 && b > 0) || (a > 0 && b < 0);
}
