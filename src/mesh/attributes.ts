/** Named numbers on vertices, edges or cells: `components` values per element. */
export interface Attribute {
  name: string;
  components: number;
  values: Float64Array;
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
  return attributes.map(({ name, components, values }) => {
    const picked = new Float64Array(picks.length * components);
    for (let i = 0; i < picks.length; i++) {
      for (let k = 0; k < components; k++) picked[i * components + k] = values[picks[i] * components + k];
    }
    return { name, components, values: picked };
  });
}
