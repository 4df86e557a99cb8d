// The parts of the page that only tell: legend, histogram and the values under the pointer.
import type { Attribute } from '../../src/mesh/attributes.js';
import { css, type Paint, RAMP, type Rgb } from './colours.js';
import { count, element, factList, short } from './dom.js';
import type { Hit, Model } from './model.js';

const MOST_CLASSES = 8;
const BIN = 5;

export function swatch(colour: Rgb, name: string): HTMLElement {
  const chip = element('i');
  chip.style.background = css(colour);
  return element('span', { className: 'swatch', title: name }, chip, name);
}

export function legendOf({ classes, range }: Paint): HTMLElement[] {
  if (classes) {
    const shown = [...classes.values()].slice(0, MOST_CLASSES).map(({ colour, name }) => swatch(colour, name));
    return classes.size > MOST_CLASSES
      ? [...shown, element('span', { className: 'note' }, `and ${count(classes.size - MOST_CLASSES)} more`)]
      : shown;
  }
  const bar = element('div', { className: 'ramp' });
  bar.style.background = `linear-gradient(to right, ${RAMP.map(css).join()})`;
  return [
    bar,
    element(
      'div',
      { className: 'ticks' },
      ...[range[0], (range[0] + range[1]) / 2, range[1]].map((tick) => element('span', {}, short(tick))),
    ),
  ];
}

/** Cells by least angle. A bin that is not empty is never too low to see. */
export function histogramOf({ angles, data }: Model): HTMLElement[] {
  const top = data.quads.length > 0 ? 90 : 60;
  const bins = new Array<number>(top / BIN).fill(0);
  for (const angle of angles) bins[Math.min(bins.length - 1, Math.floor(angle / BIN))]++;
  const bars = bins.map((cells, bin) => {
    const bar = element('i', { title: `${BIN * bin}° to ${BIN * (bin + 1)}°: ${count(cells)} cells` });
    bar.style.height = cells > 0 ? `max(2px, ${(100 * cells) / Math.max(...bins)}%)` : '0';
    return bar;
  });
  return [
    element('div', { className: 'bars' }, ...bars),
    element('div', { className: 'ticks' }, ...[0, top / 2, top].map((tick) => element('span', {}, `${tick}°`))),
  ];
}

export function valuesAt(model: Model, { triangle, weights }: Hit, pixel: number): HTMLElement[] {
  const { data, origins } = model;
  const cell = model.cellOf(triangle);
  const blend = (values: Float64Array, n: number) =>
    Array.from({ length: n }, (_, k) =>
      weights.reduce((sum, weight, i) => sum + weight * values[n * origins[3 * triangle + i] + k], 0),
    );
  const row =
    (value: (field: Attribute) => number[]) =>
    (field: Attribute): [string, string] => [
      field.name,
      value(field)
        .map((x) => short(x))
        .join(', '),
    ];
  const decimals = Math.max(0, Math.min(20, Math.ceil(-Math.log10(pixel))));
  return factList([
    ['cell', count(cell + 1)],
    [
      'at',
      blend(data.coords, data.dimension)
        .map((x) => x.toFixed(decimals))
        .join(', '),
    ],
    ['region', data.regionNames.get(data.regions[cell]) ?? String(data.regions[cell])],
    ['least angle', `${short(model.angles[cell], 3)}°`],
    ...data.vertexAttributes.map(row(({ values, components }) => blend(values, components))),
    ...data.cellAttributes.map(row(({ values, components: n }) => [...values.subarray(n * cell, n * cell + n)])),
  ]);
}
