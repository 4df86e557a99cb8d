// What a mesh can be coloured by. Both scales can be told apart with each common colour blindness.
import { type Attribute, isMark } from '../../src/mesh/attributes.js';
import { POLYGON_FIELD } from '../../src/mesh/polygon-cells.js';
import type { Model } from './model.js';
import type { Place } from './sheet.js';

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
  missing: rgb('#b8b8b8'),
  wire: rgb('#0b121a'),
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
  on: Place;
  values: () => ArrayLike<number>;
  /** For labels rather than amounts: the name of each. */
  nameOf?: (value: number) => string;
  /** For the first colouring of each field: how likely it is to be the solution. */
  rank?: number;
}

export type Range = [low: number, high: number];

/** A colouring worked out for a model: either a range, or classes by value. */
export interface Paint {
  on: Colouring['on'];
  values: ArrayLike<number>;
  range: Range;
  /** The least value above 0, where a logarithmic scale starts. */
  leastPositive: number;
  isLogarithmic?: boolean;
  classes?: Map<number, { name: string; colour: Rgb }>;
}

/** Fields that say how a mesh was made, and those that are most often what was solved for. */
const BOOKKEEPING = new RegExp(`(^|:)metric$|^(part|parent|sample|side|generator_[xy]|${POLYGON_FIELD})$`);
const SOLUTIONS = /^(u|p|pressure|solution|temperature|displacement|error)$/i;
/** A label of more values is shown on the ramp. */
const MOST_LABELS = 64;

export function colouringsOf(model: Model): Colouring[] {
  const { data, angles } = model;
  const { volume } = data;
  const ofField =
    (on: Place) =>
    (field: Attribute): Colouring[] => {
      const { name, components: n, values, kind, names } = field;
      const where = on === 'line' ? ' (lines)' : on === 'cell' && volume ? ' (faces)' : '';
      const column = (part: string, value: (row: number) => number): Colouring => ({
        key: `${on} ${name}${part}`,
        label: `${name}${part}${where}`,
        on,
        values: () => new Float64Array(values.length / n).map((_, row) => value(row)),
      });
      const isResult =
        !where && kind !== 'label' && !isMark(field, on === 'vertex' ? on : 'cell') && !BOOKKEEPING.test(name);
      const rank = isResult ? 1 + +SOLUTIONS.test(name) : undefined;
      const nameOf = kind === 'label' ? (value: number) => names?.get(value) ?? `${value}` : undefined;
      if (n === 1) return [{ ...column('', (row) => values[row]), rank, nameOf }];
      const parts = Array.from({ length: n }, (_, k) => column(` [${k + 1}]`, (row) => values[n * row + k]));
      return [
        { ...column(' magnitude', (row) => Math.hypot(...values.subarray(n * row, n * row + n))), rank },
        ...parts,
      ];
    };
  const ofLabels = (
    key: string,
    label: string,
    on: Place,
    values: Int32Array,
    names: Map<number, string>,
  ): Colouring[] =>
    values.length > 0 || key === 'region'
      ? [
          {
            key,
            label,
            on,
            values: () => values,
            nameOf: (value) => names.get(value) ?? `${key === 'region' ? key : 'tag'} ${value}`,
          },
        ]
      : [];
  const { regions, regionNames } = volume ?? data;
  const cells = volume ? 'solid' : 'cell';
  return [
    ...ofLabels('region', 'Region', cells, regions, regionNames),
    ...(volume ? ofLabels('face', 'Face tag', 'cell', data.regions, data.regionNames) : []),
    ...ofLabels('tag', 'Line tag', 'line', data.lineTags, data.tagNames),
    {
      key: 'quality',
      label: volume ? 'Least dihedral angle' : 'Least angle',
      on: cells,
      values: () => Float64Array.from(regions, (_, row) => angles[model.cellOf(row)]),
    },
    ...data.vertexAttributes.flatMap(ofField('vertex')),
    ...(volume?.attributes ?? []).flatMap(ofField('solid')),
    ...data.cellAttributes.flatMap(ofField('cell')),
    ...data.lineAttributes.flatMap(ofField('line')),
  ];
}

/** The field that a result is about. A solution is added last. */
export function solutionAmong(colourings: Colouring[]): Colouring | undefined {
  return colourings.findLast(({ rank }) => rank === 2) ?? colourings.findLast(({ rank }) => rank === 1);
}

export function paintOf({ key, on, values: make, nameOf }: Colouring): Paint {
  const values = make();
  const range: Range = [Infinity, -Infinity];
  let leastPositive = Infinity;
  const labels = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    range[0] = Math.min(range[0], values[i]);
    range[1] = Math.max(range[1], values[i]);
    if (values[i] > 0) leastPositive = Math.min(leastPositive, values[i]);
    if (nameOf && values[i] !== values[i - 1]) labels.add(values[i]);
  }
  if (range[0] > range[1]) range.fill(0);
  if (!nameOf || (key.includes(' ') && labels.size > MOST_LABELS)) return { on, values, range, leastPositive };
  // Cells are paler than lines, so that lines and wires stand out on them.
  const shade = (colour: Rgb) =>
    on === 'line' ? colour : labels.size === 1 && key !== 'face' ? INKS.plain : colour.map((x) => 0.55 + 0.45 * x);
  const sorted = [...labels].sort((a, b) => a - b);
  return {
    on,
    values,
    range,
    leastPositive,
    classes: new Map(
      sorted.map((label, i) => [label, { name: nameOf(label), colour: shade(CLASSES[i % CLASSES.length]) }]),
    ),
  };
}

/** The place of a value in the range, from 0 to 1. NaN if it is missing, or has no logarithm. */
export function shareOf({ values, range: [low, high], isLogarithmic }: Paint, row: number): number {
  const value = values[row];
  if (!(isLogarithmic ? value > 0 : Number.isFinite(value))) return Number.NaN;
  if (!(high > low)) return 0.5;
  return isLogarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** The ends and the middle of a ramp. */
export function ticksOf({ range: [low, high], isLogarithmic }: Paint): number[] {
  return [low, isLogarithmic ? Math.sqrt(low) * Math.sqrt(high) : (low + high) / 2, high];
}
