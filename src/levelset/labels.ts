import { InputError } from '../errors.js';
import { LINE, NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { OptionKinds } from '../options.js';
import type { Subdivision } from './subdivision.js';
import { areaOf, lengthOf } from './triangles.js';

/** How the sides and the interface are tagged. */
export interface LabelOptions {
  /** The regions of all cells inside and outside. Default: 1 and 2, then 3 and 4 for a second given region, and so on. */
  regions?: readonly [inside: number, outside: number];
  /** The tag of the whole interface. Default: the next free one, and one more for each further polyline. */
  tag?: number;
  /** The name of those tags. Default `interface`. */
  name?: string;
}

/** The size of an interface and of its sides. */
export interface SideFigures {
  areaInside: number;
  areaOutside: number;
  interfaceLength: number;
  interfaceEdges: number;
  /** Why there is no interface, if there is none. */
  note?: string;
}

/** The tags that were given out. */
export interface Labels {
  /** For each region of the given mesh, those of its two sides. Empty if polylines do not divide the mesh in two. */
  regions: { from: number; inside: number; outside: number }[];
  /** The tag of a level set or of the first polyline. */
  tag: number;
  /** Edges of the interface that were tagged lines already, and keep their tag. */
  sharedEdges: number;
}

/** The start of a report's `note`. */
export const NO_INTERFACE = 'the interface does not pass through the mesh';

type Divided = Omit<Subdivision, 'parents' | 'hosts'>;

/** Measures the sides, and the half-edges with a positive mark. */
export function sideFigures({ mesh, sides, marks }: Omit<Divided, 'separates'>): SideFigures {
  const figures: SideFigures = { areaInside: 0, areaOutside: 0, interfaceLength: 0, interfaceEdges: 0 };
  sides.forEach((side, t) => {
    figures[side < 0 ? 'areaInside' : 'areaOutside'] += areaOf(mesh, t);
  });
  marks.forEach((mark, h) => {
    if (mark <= 0) return;
    figures.interfaceLength += lengthOf(mesh, h);
    figures.interfaceEdges++;
  });
  return withNote(figures);
}

/** Says why there is no interface, if there is none. */
export function withNote(figures: SideFigures): SideFigures {
  if (figures.interfaceEdges > 0) return figures;
  const where =
    figures.areaInside === 0 ? ': all of it is outside' : figures.areaOutside === 0 ? ': all of it is inside' : '';
  return { ...figures, note: NO_INTERFACE + where };
}

/** The marks of a `Subdivision` for the edges that lie between two sides. */
export function marksBetween({ twins, triangleSlots }: Mesh, sides: Int8Array): Int32Array {
  return new Int32Array(3 * triangleSlots).map((_, h) =>
    twins[h] === NONE ? 0 : (sides[triangleOf(twins[h])] - sides[triangleOf(h)]) / 2,
  );
}

export const LABEL_OPTIONS: OptionKinds<LabelOptions> = {
  regions: 'list',
  tag: 'number',
  name: 'other',
};

/** Throws unless the tag and the regions can be stored. */
export function checkLabels({ regions, tag }: LabelOptions): void {
  const isLabel = (value: number) => Number.isInteger(value) && Math.abs(value) < 2 ** 30;
  if (tag !== undefined && !isLabel(tag)) throw new InputError(`tag must be a whole number below 2^30, got ${tag}`);
  if (regions && !(regions.length === 2 && regions.every(isLabel) && regions[0] !== regions[1]))
    throw new InputError(`regions must be two different whole numbers below 2^30, got ${regions}`);
}

/** Tags the interface, and the sides if it has two. */
export function label({ mesh, sides, marks, separates }: Divided, options: LabelOptions): Labels {
  const { name = 'interface' } = options;
  const used = mesh.edgeTags.subarray(0, marks.length).reduce((most, tag) => Math.max(most, tag), 0);
  const first = options.tag ?? 1 + [...mesh.tagNames.keys()].reduce((most, tag) => Math.max(most, tag), used);
  let sharedEdges = 0;
  marks.forEach((mark, h) => {
    if (mark <= 0) return;
    if (mesh.isLine(h) && mesh.edgeTags[h] !== 0) sharedEdges++;
    else {
      const tag = options.tag ?? first + mark - 1;
      mesh.markEdge(h, LINE, tag);
      mesh.tagNames.set(tag, name);
    }
  });
  return { regions: separates ? labelSides(mesh, sides, options) : [], tag: first, sharedEdges };
}

/** Gives each side of each region a number and a name. */
export function labelSides(
  mesh: { regions: Int32Array; regionNames: Map<number, string> },
  sides: Int8Array | Float64Array,
  options: LabelOptions,
): Labels['regions'] {
  const given = [...new Set(mesh.regions.subarray(0, sides.length))].sort((a, b) => a - b);
  const names = mesh.regionNames;
  mesh.regionNames = new Map();
  const table = given.map((from, i) => {
    const [inside, outside] = options.regions ?? [2 * i + 1, 2 * i + 2];
    const prefix = given.length > 1 && !options.regions ? `${names.get(from) ?? `region_${from}`}_` : '';
    mesh.regionNames.set(inside, `${prefix}inside`).set(outside, `${prefix}outside`);
    return { from, inside, outside };
  });
  const rows = new Map(table.map((row) => [row.from, row]));
  sides.forEach((side, t) => {
    mesh.regions[t] = rows.get(mesh.regions[t])?.[side < 0 ? 'inside' : 'outside'] ?? 0;
  });
  return table;
}
