// The range of the colours: set by hand, the same in all frames, or logarithmic.
import { parseNumber } from '../../src/io/scan/text.js';
import type { Paint, Range } from './colours.js';
import { element, labelled, short, toggle } from './dom.js';

export class ScaleControls {
  readonly root = element('div', { className: 'scale' });
  private readonly ends: HTMLInputElement[];
  private readonly logarithmic: HTMLInputElement;
  private readonly locked: HTMLInputElement;

  constructor(onChange: () => void) {
    this.ends = [0, 1].map(() => element('input', { inputMode: 'decimal', onchange: onChange }));
    const [logarithmic, locked] = ['Logarithmic', 'Same range in all frames'].map((text) =>
      toggle(text, false, onChange),
    );
    [this.logarithmic, this.locked] = [logarithmic.box, locked.box];
    this.root.append(
      element('div', { className: 'pair' }, labelled('Lowest', this.ends[0]), labelled('Highest', this.ends[1])),
      logarithmic.label,
      locked.label,
    );
  }

  /** Forgets the ends that were typed, as for another field. */
  clear(): void {
    for (const end of this.ends) end.value = '';
  }

  /** The paint on the scale that is asked for. `overSeries` gives its paint in every frame, if there are several. */
  apply(paint: Paint, overSeries?: () => Pick<Paint, 'range' | 'leastPositive'>[]): Paint {
    this.root.hidden = paint.classes !== undefined;
    (this.locked.parentElement as HTMLElement).hidden = !overSeries;
    if (paint.classes) return paint;
    const all = (this.locked.checked && overSeries?.()) || [paint];
    const high = Math.max(...all.map(({ range }) => range[1]));
    const isLogarithmic = this.logarithmic.checked && high > 0;
    const own = [Math.min(...all.map(({ range, leastPositive }) => (isLogarithmic ? leastPositive : range[0]))), high];
    const range = this.ends.map((end, k) => {
      const typed = parseNumber(end.value.trim().replace(',', '.'));
      const isGood = Number.isFinite(typed) && (typed > 0 || !isLogarithmic);
      end.placeholder = short(own[k]);
      end.ariaInvalid = `${end.value !== '' && !isGood}`;
      return isGood ? typed : own[k];
    }) as Range;
    return { ...paint, range, isLogarithmic };
  }
}
