import { InputError } from '../errors.js';
import type { Attribute } from '../mesh/attributes.js';
import type { MeshData } from '../mesh/data.js';

const REGION_TINTS = ['#f6f3ec', '#dfeaf4', '#e3efdc', '#f7e4d8', '#e9e1f1', '#f6efc9', '#d9efec', '#f4dfe6'];
/** Blue through pale yellow to red, light enough for dark lines to show on it. */
const STOPS = [
  [69, 117, 180],
  [145, 191, 219],
  [250, 248, 205],
  [252, 160, 100],
  [215, 62, 48],
];
const STEPS = 32;

/** The colours of a field from low to high. */
export const RAMP = Array.from({ length: STEPS }, (_, step) => {
  const place = ((step + 0.5) / STEPS) * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(place));
  return `rgb(${from.map((channel, k) => Math.round(channel + (place % 1) * (to[k] - channel)))})`;
});

export interface Colouring {
  colourOf(cell: number, corners: Int32Array): string;
  /** The field's least and greatest finite value. */
  range?: [low: number, high: number];
}

/** One number per element: the value, or the length of a vector. */
function magnitudes({ components, values }: Attribute): Float64Array {
  if (components === 1) return values;
  const length = values.length / components;
  return Float64Array.from({ length }, (_, i) => Math.hypot(...values.subarray(i * components, (i + 1) * components)));
}

/** Colours cells by the attribute `name`, or else by region. */
export function colouring(data: MeshData, name?: string): Colouring {
  if (name === undefined) {
    const regions = [...new Set(data.regions)].sort((p, q) => p - q);
    const tints = new Map(regions.map((region, i) => [region, REGION_TINTS[i % REGION_TINTS.length]]));
    return { colourOf: (cell) => tints.get(data.regions[cell]) as string };
  }
  const fields = [...data.cellAttributes, ...data.vertexAttributes];
  const field = fields.find((candidate) => candidate.name === name);
  if (!field) {
    const known = fields.map((candidate) => candidate.name).join(', ') || 'none';
    throw new InputError(`there is no cell or vertex field "${name}" to colour by; the mesh has ${known}`);
  }
  const values = magnitudes(field);
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) throw new InputError(`field "${name}" has no finite value to colour by`);
  const [low, high] = [finite.reduce((p, q) => Math.min(p, q)), finite.reduce((p, q) => Math.max(p, q))];
  const onCells = data.cellAttributes.includes(field);
  return {
    range: [low, high],
    colourOf(cell, corners) {
      const value = onCells ? values[cell] : corners.reduce((sum, v) => sum + values[v], 0) / corners.length;
      if (!Number.isFinite(value)) return '#ccc';
      const share = high > low ? (value - low) / (high - low) : 0.5;
      return RAMP[Math.max(0, Math.min(STEPS - 1, Math.floor(share * STEPS)))];
    },
  };
}
