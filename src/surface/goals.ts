// What `remesh` is asked for, as numbers and a size field.

import { InputError, requirePositive, requireRange } from '../errors.js';
import { parseFormula } from '../geometry/formula.js';
import { point3At, pointText } from '../geometry/space.js';
import type { Attribute } from '../mesh/attributes.js';
import { blend } from '../mesh/attributes.js';
import { absoluteLength, isVarying, type Length } from '../options.js';
import { DiscreteSurface } from './model/discrete.js';
import { addCurvature, GradedSizes, SizeSources, type SurfaceSizes } from './sizing/size-field.js';
import { periodicAxes, type Subject, type SubjectOptions } from './subject.js';

/** Give `cells`, or a size or `tolerance` or both. */
export interface RemeshOptions extends SubjectOptions {
  /** The largest two-sided Hausdorff distance from the surface. */
  tolerance?: Length;
  /** The length of an edge in 6D: one for all, or a formula or function of x, y and z. */
  size?: Length | ((x: number, y: number, z: number) => number);
  /** The name of a vertex field of the mesh that holds sizes. The least of all that are given counts. */
  sizeField?: string;
  /** Smaller sizes for some regions, by name or number. They grow away from there. */
  faceSizes?: Record<string, Length>;
  /** No size is less, whatever the curvature. Default: the tolerance, or a twentieth of the size. */
  minSize?: Length;
  cells?: number;
  /** The weight s of the normals. Default 1; 0 gives triangles that are even in space. */
  anisotropy?: number;
  /** The least angle in space, in degrees, up to 30. */
  minAngle?: number;
  /** Give every face and edge its cells, even one that is narrower than the tolerance. */
  keepFaces?: boolean;
}

export interface Goals {
  tolerance?: number;
  /** The largest size, and where it is less. */
  size?: number;
  sizes?: SurfaceSizes;
  /** Without those for the curvature. */
  askedSizes?: SurfaceSizes;
  minSize: number;
  /** The width below which features are meshed across; 0 for none. */
  narrowest: number;
  /** The logarithm of a metric, as a vertex field of the surface's mesh. */
  metric?: Attribute;
}

/** The rest of the tolerance is for the sag of the triangles that pass over a feature. */
const NARROWEST = 0.7;
/** An edge spans at most about 50° of a curve, or 30° where there is no tolerance to keep it round. */
const [MOST_TURN, ROUND_TURN] = [0.9, 0.52];

export function checkOptions(options: RemeshOptions): void {
  const { tolerance, size, sizeField, faceSizes, cells } = options;
  const hasSize = (size ?? sizeField) !== undefined;
  if ((cells !== undefined) === (hasSize || tolerance !== undefined))
    throw new InputError('give a tolerance, a size or both; or else a number of cells');
  if (faceSizes && !hasSize) throw new InputError('the sizes of faces need a size for the rest');
  const isConstant = typeof size !== 'function' && !(typeof size === 'string' && isVarying(size));
  const lengths = { tolerance, 'min-size': options.minSize, size: isConstant ? (size as Length) : undefined };
  for (const [name, length] of [...Object.entries(lengths), ...Object.entries(faceSizes ?? {})])
    if (length !== undefined)
      requirePositive(
        name,
        absoluteLength(length, () => 100, name),
      );
  requireRange('cells', cells, 1);
  requireRange('anisotropy', options.anisotropy, 0);
  requireRange('min-angle', options.minAngle, 0, 30);
  requireRange('crease-angle', options.creaseAngle, 0, 180);
  periodicAxes(options);
}

function fieldSizes({ surface }: Subject, name: string): SurfaceSizes {
  const finder = surface instanceof DiscreteSurface ? surface.finder : undefined;
  const field = finder?.mesh.vertexAttributes.find(
    (attribute) => attribute.name === name && attribute.components === 1,
  );
  if (!finder || !field) throw new InputError(`the surface has no scalar vertex field "${name}" to take sizes from`);
  let t = 0;
  return (points, i) => {
    t = finder.search(points, i, finder.walk(points, i, t, true));
    const { origins, foot } = finder;
    return blend(field, 0, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], foot[1], foot[2]);
  };
}

/** The sizes that vary, each checked where it is asked for. */
function varyingSizes(subject: Subject, { size, sizeField }: RemeshOptions): SurfaceSizes[] {
  const formula = typeof size === 'string' && isVarying(size) ? parseFormula(size, ['x', 'y', 'z']) : size;
  const fields: SurfaceSizes[] = sizeField === undefined ? [] : [fieldSizes(subject, sizeField)];
  if (typeof formula === 'function')
    fields.push((points, i) => formula(points[3 * i], points[3 * i + 1], points[3 * i + 2]));
  return fields.map((field) => (points, i) => {
    const value = field(points, i);
    if (value > 0 && value < Infinity) return value;
    throw new InputError(`the size at ${pointText(point3At(points, i))} is ${value}, but must be above 0`);
  });
}

function addFaceSizes(sources: SizeSources, { layout, diagonal }: Subject, faceSizes: Record<string, Length>): void {
  const { origins, regions, regionNames, triangleSlots } = layout.mesh;
  for (const [face, length] of Object.entries(faceSizes)) {
    const isMeant = layout.regions.map((region) => regionNames.get(region) === face || String(region) === face);
    if (!isMeant.includes(true)) {
      const known = [...new Set(layout.regions.map((region) => regionNames.get(region) ?? region))].slice(0, 8);
      throw new InputError(`the surface has no region "${face}"; among those that it has are ${known.join(', ')}`);
    }
    const size = absoluteLength(length, () => diagonal);
    for (let t = 0; t < triangleSlots; t++)
      if (isMeant[regions[t]]) sources.add(origins[3 * t], origins[3 * t + 1], origins[3 * t + 2], size);
  }
}

export function goalsOf(subject: Subject, options: RemeshOptions): Goals {
  const { layout, surface, diagonal, isCad } = subject;
  const { coords, vertexSlots } = layout.mesh;
  const lengthOf = (length?: Length) => (length === undefined ? undefined : absoluteLength(length, () => diagonal));
  const tolerance = lengthOf(options.tolerance);
  const asksForAll = options.minAngle && (options.size ?? options.sizeField) !== undefined;
  const narrowest = (isCad || asksForAll) && tolerance && !options.keepFaces ? NARROWEST * tolerance : 0;
  const asked = lengthOf(options.minSize) ?? 0;
  if ((options.size ?? options.sizeField) === undefined) return { tolerance, narrowest, minSize: asked };

  const varying = varyingSizes(subject, options);
  const isConstant = typeof options.size === 'number' || (typeof options.size === 'string' && !isVarying(options.size));
  const ceiling = isConstant ? (lengthOf(options.size as Length) as number) : Infinity;
  const given: SurfaceSizes = (points, i) =>
    varying.reduce((least, field) => Math.min(least, field(points, i)), ceiling);
  let size = Math.max(asked, isConstant ? ceiling : 0);
  for (let v = 0; !isConstant && v < vertexSlots; v++) size = Math.max(size, given(coords, v));

  const sources = new SizeSources(size);
  const fieldOf = (): SurfaceSizes | undefined => {
    if (varying.length + sources.sizes.length === 0) return undefined;
    const graded = new GradedSizes(coords, sources);
    return (points, i) => Math.max(asked, graded.at(points, i, given(points, i)));
  };
  addFaceSizes(sources, subject, options.faceSizes ?? {});
  const askedSizes = fieldOf();
  const weight = (options.anisotropy ?? 1) * subject.meanSide;
  // A 6D edge of length L stays within L² / (16 weight) of the surface, whatever the curvature.
  const longest = tolerance && weight > 0 ? 3 * Math.sqrt(weight * tolerance) : Infinity;
  if (weight === 0 && (tolerance || isCad) && surface instanceof DiscreteSurface)
    addCurvature(sources, layout, surface, {
      tolerance: tolerance ?? Infinity,
      turn: tolerance ? MOST_TURN : ROUND_TURN,
      minSize: asked || (tolerance ?? size / 20),
      narrowest,
    });
  const sizes = fieldOf();
  return {
    tolerance,
    size: Math.min(size, longest),
    sizes: sizes && ((points, i) => Math.min(sizes(points, i), longest)),
    askedSizes: askedSizes ?? (() => size),
    minSize: asked,
    narrowest,
  };
}
