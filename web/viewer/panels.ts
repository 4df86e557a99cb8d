// The parts of the page that only tell: legend, histogram and the values under the pointer.
import type { Attribute } from '../../src/mesh/attributes.js';
import { css, type Paint, RAMP, type Rgb, ticksOf } from './colours.js';
import { count, element, factList, short } from './dom.js';
import type { Model } from './model.js';
import type { Hit } from './sheet.js';

const MOST_CLASSES = 8;
const BIN = 5;

export function swatch(colour: Rgb, name: string): HTMLElement {
  const chip = element('i');
  chip.style.background = css(colour);
  return element('span', { className: 'swatch', title: name }, chip, name);
}

export function legendOf(paint: Paint): HTMLElement[] {
  const { classes } = paint;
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
    element('div', { className: 'ticks' }, ...ticksOf(paint).map((tick) => element('span', {}, short(tick)))),
  ];
}

/** Cells by least angle. A bin that is not empty is never too low to see. */
export function histogramOf({ angles, hasWideCells }: Model): HTMLElement[] {
  const top = hasWideCells ? 90 : 60;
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

export function valuesAt(model: Model, hit: Hit, pixel: number): HTMLElement[] {
  const { data } = model;
  const { sheet, triangle } = hit;
  const { volume } = data;
  const [cell, face] = [sheet.rowOf(volume ? 'solid' : 'cell', triangle), sheet.rowOf('cell', triangle)];
  const { regions, regionNames } = volume ?? data;
  const at =
    (place: number) =>
    ({ values, components: n }: Attribute) => [...values.subarray(n * place, n * place + n)];
  const row =
    (value: (field: Attribute) => number[]) =>
    (field: Attribute): [string, string] => [
      field.name,
      value(field)
        .map((x) => (Number.isNaN(x) ? 'missing' : (field.names?.get(x) ?? short(x, field.kind === 'label' ? 10 : 4))))
        .join(', '),
    ];
  const decimals = Math.max(0, Math.min(20, Math.ceil(-Math.log10(pixel))));
  return factList([
    ['cell', count(model.cellOf(cell) + 1)],
    [
      'at',
      sheet
        .valuesAt({ values: data.coords, components: data.dimension }, hit)
        .map((x) => x.toFixed(decimals))
        .join(', '),
    ],
    ['region', regionNames.get(regions[cell]) ?? String(regions[cell])],
    ...(volume && face >= 0
      ? [['face tag', data.regionNames.get(data.regions[face]) ?? String(data.regions[face])] as [string, string]]
      : []),
    [volume ? 'least dihedral' : 'least angle', `${short(model.angles[model.cellOf(cell)], 3)}°`],
    ...data.vertexAttributes.map(row((field) => sheet.valuesAt(field, hit))),
    ...(volume?.attributes ?? []).map(row(at(cell))),
    ...(face >= 0 ? data.cellAttributes : []).map(row(at(face))),
  ]);
}
