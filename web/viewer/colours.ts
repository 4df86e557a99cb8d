// What a mesh can be coloured by. Both scales can be told apart with each common colour blindness.
import type { Attribute } from '../../src/mesh/attributes.js';
import type { Model } from './model.js';

export type Rgb = number[];

const rgb = (hex: string): Rgb => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16) / 255);
/** Stops of viridis (van der Walt and Smith, CC0). */
export const RAMP = [
  '#440154',
  '#472d7b',
  '#3b528b',
  '#2c728e',
  '#21918c',
  '#28ae80',
  '#5ec962',
  '#addc30',
  '#fde725',
].map(rgb);
/** The palette of Okabe and Ito. */
const CLASSES = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#f0e442', '#555555'].map(rgb);
export const INKS = {
  plain: rgb('#e3eef9'),
  line: rgb('#1c2b3a'),
  fracture: CLASSES[5],
  trace: CLASSES[0],
  made: CLASSES[2],
  broken: CLASSES[3],
  chosen: rgb('#ff1f5b'),
};

export function rampColour(share: number): Rgb {
  const at = Math.max(0, Math.min(1, share || 0)) * (RAMP.length - 1);
  const low = Math.min(Math.floor(at), RAMP.length - 2);
  return RAMP[low].map((x, k) => x + (at - low) * (RAMP[low + 1][k] - x));
}

export const css = (colour: Rgb): string => `rgb(${colour.map((x) => Math.round(255 * x)).join()})`;

export interface Colouring {
  key: string;
  label: string;
  on: 'vertex' | 'cell' | 'line';
  values: () => ArrayLike<number>;
  /** For labels rather than amounts: the name of each. */
  nameOf?: (value: number) => string;
}

/** A colouring worked out for a model: either a range, or classes by value. */
export interface Paint {
  on: Colouring['on'];
  values: ArrayLike<number>;
  range: [number, number];
  classes?: Map<number, { name: string; colour: Rgb }>;
}

export function colouringsOf({ data, angles }: Model): Colouring[] {
  const ofField =
    (on: Colouring['on']) =>
    ({ name, components: n, values }: Attribute): Colouring[] => {
      const column = (part: string, value: (row: number) => number): Colouring => ({
        key: `${on} ${name}${part}`,
        label: `${name}${part}${on === 'line' ? ' (lines)' : ''}`,
        on,
        values: () => new Float64Array(values.length / n).map((_, row) => value(row)),
      });
      if (n === 1) return [column('', (row) => values[row])];
      const parts = Array.from({ length: n }, (_, k) => column(` [${k + 1}]`, (row) => values[n * row + k]));
      return [column(' magnitude', (row) => Math.hypot(...values.subarray(n * row, n * row + n))), ...parts];
    };
  const tags: Colouring = {
    key: 'tag',
    label: 'Line tag',
    on: 'line',
    values: () => data.lineTags,
    nameOf: (tag) => data.tagNames.get(tag) ?? `tag ${tag}`,
  };
  return [
    {
      key: 'region',
      label: 'Region',
      on: 'cell',
      values: () => data.regions,
      nameOf: (region) => data.regionNames.get(region) ?? `region ${region}`,
    },
    ...(data.lineTags.length > 0 ? [tags] : []),
    { key: 'quality', label: 'Least angle', on: 'cell', values: () => angles },
    ...data.vertexAttributes.flatMap(ofField('vertex')),
    ...data.cellAttributes.flatMap(ofField('cell')),
    ...data.lineAttributes.flatMap(ofField('line')),
  ];
}

export function paintOf({ on, values: make, nameOf }: Colouring): Paint {
  const values = make();
  const range: [number, number] = [Infinity, -Infinity];
  const labels = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    range[0] = Math.min(range[0], values[i]);
    range[1] = Math.max(range[1], values[i]);
    if (nameOf && values[i] !== values[i - 1]) labels.add(values[i]);
  }
  if (!nameOf) return { on, values, range };
  // Cells are paler than lines, so that lines and wires stand out on them.
  const shade = (colour: Rgb) =>
    on === 'line' ? colour : labels.size === 1 ? INKS.plain : colour.map((x) => 0.55 + 0.45 * x);
  const sorted = [...labels].sort((a, b) => a - b);
  return {
    on,
    values,
    range,
    classes: new Map(
      sorted.map((label, i) => [label, { name: nameOf(label), colour: shade(CLASSES[i % CLASSES.length]) }]),
    ),
  };
}

export function shareOf({ values, range: [low, high] }: Paint, row: number): number {
  return high > low ? (values[row] - low) / (high - low) : 0.5;
}
