/**
 * What a field's numbers mean. A label names a thing, and has no values between. A tensor is symmetric, and lists its
 * lower triangle row by row: m11 m12 m22, then m13 m23 m33. A matrix lists all its rows.
 */
export type FieldKind = 'label' | 'scalar' | 'vector' | 'tensor' | 'matrix';

/** Named numbers on vertices, edges or cells: `components` values per element. A value that is missing is NaN. */
export interface Attribute {
  name: string;
  components: number;
  values: Float64Array;
  /** Default: see `kindOf`. */
  kind?: FieldKind;
  /** The names of a label's values. */
  names?: Map<number, string>;
}

/** The vertex label that holds the tag of each tagged point, such as a well, and 0 elsewhere. Such vertices stay. */
export const POINT = 'point';
/** The vertex label that holds the references of Medit, or the markers of Triangle. It keeps no vertex in its place. */
export const REFERENCE = 'reference';

/** Whether an attribute marks single elements, and is no field. */
export function isMark({ name, components, kind }: Attribute, on: 'vertex' | 'edge' | 'cell'): boolean {
  if (components !== 1) return false;
  if (name === 'required' || on !== 'vertex') return name === 'required' || (on === 'edge' && name === 'ridge');
  return name === 'corner' || (kind === 'label' && (name === POINT || name === REFERENCE));
}

/** The marks that keep a vertex in its place where they are not 0. */
export function pinningMarks(attributes: readonly Attribute[]): Attribute[] {
  return attributes.filter((mark) => isMark(mark, 'vertex') && mark.name !== REFERENCE);
}

/** The vertex mark of this name, if there is one. */
export function vertexMark(attributes: readonly Attribute[], name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name && isMark(attribute, 'vertex'));
}

/** The kind of a field. One that states none is a vector, a planar tensor or a matrix if it has that width, and else scalars. */
export function kindOf({ kind, components }: Attribute, dimension: number): FieldKind {
  if (kind) return kind;
  if (components === dimension) return 'vector';
  return components === 3 ? 'tensor' : components === 9 ? 'matrix' : 'scalar';
}

/** A field whose component k is component `order[k]` of the given one, or 0 if that is negative. */
export function withComponents(field: Attribute, order: number[]): Attribute {
  const { components, values } = field;
  const picked = new Float64Array((values.length / components) * order.length);
  for (let from = 0, to = 0; from < values.length; from += components)
    for (const k of order) picked[to++] = k < 0 ? 0 : values[from + k];
  return { ...field, components: order.length, values: picked };
}

export function copyValues(attributes: readonly Attribute[], from: number, to: number): void {
  for (let i = 0; i < attributes.length; i++) {
    const { components, values } = attributes[i];
    for (let k = 0; k < components; k++) values[to * components + k] = values[from * components + k];
  }
}

/** Sets vertex `to` to the blend of a, b and c with weights 1 − wb − wc, wb and wc. */
export function blendValues(
  attributes: readonly Attribute[],
  to: number,
  a: number,
  b: number,
  c: number,
  wb: number,
  wc: number,
): void {
  for (let i = 0; i < attributes.length; i++) {
    const attribute = attributes[i];
    const n = attribute.components;
    for (let k = 0; k < n; k++) attribute.values[to * n + k] = blend(attribute, k, a, b, c, wb, wc);
  }
}

/**
 * Component k of a vertex field between a, b and c. A label is that of the nearest of them, and a reference one that
 * they all share. A value is missing only if one with any weight is.
 */
export function blend(field: Attribute, k: number, a: number, b: number, c: number, wb: number, wc: number): number {
  const { components: n, values } = field;
  const wa = 1 - wb - wc;
  const p = values[a * n + k];
  const q = values[b * n + k];
  const r = values[c * n + k];
  if (field.kind !== 'label') {
    const value = p + wb * (q - p) + wc * (r - p);
    if (!Number.isNaN(value)) return value;
    return (wa > NO_WEIGHT ? wa * p : 0) + (wb > NO_WEIGHT ? wb * q : 0) + (wc > NO_WEIGHT ? wc * r : 0);
  }
  if (field.name === POINT) return 0;
  const nearest = wa >= wb && wa >= wc ? p : wb >= wc ? q : r;
  const isShared =
    (wa <= NO_WEIGHT || p === nearest) && (wb <= NO_WEIGHT || q === nearest) && (wc <= NO_WEIGHT || r === nearest);
  return isShared || field.name !== REFERENCE ? nearest : 0;
}

/** The same between any number of vertices, each with its weight. */
export function blendAmong(field: Attribute, k: number, vertices: Int32Array, weights: Float64Array): number {
  const order = [...vertices.keys()].sort((i, j) => weights[j] - weights[i]);
  const [a, b, c, d] = order.map((i) => vertices[i]);
  const wd = d === undefined ? 0 : weights[order[3]];
  const three = blend(field, k, a, b, c, weights[order[1]] / (1 - wd), weights[order[2]] / (1 - wd));
  if (wd <= NO_WEIGHT) return three;
  const last = field.values[d * field.components + k];
  return field.kind !== 'label' ? three + wd * (last - three) : field.name === REFERENCE && last !== three ? 0 : three;
}

const NO_WEIGHT = 1e-12;

/** New attributes whose element i is element `picks[i]` of the given ones. */
export function pickValues(attributes: readonly Attribute[], picks: ArrayLike<number>): Attribute[] {
  return attributes.map((field) => {
    const { components, values } = field;
    const picked = new Float64Array(picks.length * components);
    for (let i = 0; i < picks.length; i++) {
      for (let k = 0; k < components; k++) picked[i * components + k] = values[picks[i] * components + k];
    }
    return { ...field, values: picked };
  });
}
