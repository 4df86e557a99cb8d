/**
 * What a field's numbers mean. A label names a thing, and has no values between. A tensor is symmetric, and lists its
 * lower triangle row by row: m11 m12 m22, then m13 m23 m33. A matrix lists all its rows.
 */
export type FieldKind = 'label' | 'scalar' | 'vector' | 'tensor' | 'matrix';

/** Named numbers on vertices, edges or cells: `components` values per element. */
export interface Attribute {
  name: string;
  components: number;
  values: Float64Array;
  kind?: FieldKind;
}

export function copyValues(attributes: readonly Attribute[], from: number, to: number): void {
  for (let i = 0; i < attributes.length; i++) {
    const { components, values } = attributes[i];
    for (let k = 0; k < components; k++) values[to * components + k] = values[from * components + k];
  }
}

/** Sets element `to` to the blend of a, b and c with weights 1 − wb − wc, wb and wc. */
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
    const { components: n, values } = attributes[i];
    for (let k = 0; k < n; k++) {
      const base = values[a * n + k];
      values[to * n + k] = base + wb * (values[b * n + k] - base) + wc * (values[c * n + k] - base);
    }
  }
}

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
