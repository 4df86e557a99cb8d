// What is shown of a volume: the clip plane, and the regions and tags that are hidden.
import type { Point3 } from '../../src/geometry/space.js';
import { addTo } from '../../src/lists.js';
import { FRACTURE_GROUP } from '../../src/mesh/data.js';
import { count, element, labelled, toggle } from './dom.js';
import type { Model } from './model.js';
import type { Cut } from './solid.js';

/** By the side that is taken away. The first faces the eye in the opening view. */
const DIRECTIONS: Record<string, Point3> = {
  'low y': [0, -1, 0],
  'high y': [0, 1, 0],
  'low x': [-1, 0, 0],
  'high x': [1, 0, 0],
  'high z': [0, 0, 1],
  'low z': [0, 0, -1],
};
const MOST_SWITCHES = 200;

export class CutControls {
  readonly root = element('section', { hidden: true });
  private readonly side: HTMLSelectElement;
  private readonly slider: HTMLInputElement;
  private readonly seeThrough: HTMLInputElement;
  private readonly lists = element('div');
  private readonly hiddenRegions = new Set<number>();
  private readonly hiddenTags = new Set<number>();
  private isDue = false;

  constructor(private readonly onChange: () => void) {
    const options = Object.keys(DIRECTIONS).map((name) => element('option', {}, name));
    this.side = element('select', { onchange: onChange }, ...options);
    this.slider = element('input', {
      type: 'range',
      min: '0',
      max: '1',
      step: 'any',
      oninput: () => this.changeSoon(),
    });
    const { box, label } = toggle('See through to inner faces', false, onChange);
    this.seeThrough = box;
    this.root.append(
      element('div', { className: 'pair' }, labelled('Take away', this.side), labelled('Clip plane', this.slider)),
      label,
      this.lists,
    );
  }

  /** A network opens whole and see-through, and any other volume cut in half. */
  open(model: Model): void {
    const { solid, data } = model;
    const isNetwork = solid?.inner.some((row) =>
      data.regionNames.get(data.regions[row])?.startsWith(FRACTURE_GROUP.slice(0, -1)),
    );
    this.seeThrough.checked = Boolean(isNetwork);
    this.slider.value = isNetwork ? '1' : '0.5';
    this.side.selectedIndex = 0;
    this.hiddenRegions.clear();
    this.hiddenTags.clear();
  }

  list({ data, solid }: Model): void {
    this.root.hidden = !solid;
    if (!solid || !data.volume) return;
    (this.seeThrough.parentElement as HTMLElement).hidden = solid.inner.length === 0;
    this.lists.replaceChildren(
      ...this.switches('Regions', 'region', data.volume.regions, data.volume.regionNames, this.hiddenRegions),
      ...this.switches('Face tags', 'tag', data.regions, data.regionNames, this.hiddenTags),
    );
  }

  cutOf(model: Model): Cut {
    const [low, high] = this.span(model);
    const { hiddenRegions, hiddenTags, direction } = this;
    // A hair more, so that a cell that has set the plane stays.
    const reach = low + (high - low) * (this.slider.valueAsNumber + 1e-9);
    return { direction, reach, hiddenRegions, hiddenTags, isSeeThrough: this.seeThrough.checked };
  }

  /** Moves the plane so that it lays a cell bare, and gives the direction to see that from. */
  expose(model: Model, cell: number): Point3 {
    const [low, high] = this.span(model);
    this.slider.value = `${((model.solid?.depthOf(cell, this.direction) ?? high) - low) / (high - low)}`;
    this.seeThrough.checked = false;
    this.hiddenRegions.delete(model.data.volume?.regions[cell] ?? 0);
    this.hiddenTags.clear();
    this.list(model);
    return this.direction;
  }

  private get direction(): Point3 {
    return DIRECTIONS[this.side.value];
  }

  private span({ box }: Model): number[] {
    const { direction } = this;
    return [0, 3].map((end) => direction.reduce((sum, x, k) => sum + x * box[end + k], 0)).sort((a, b) => a - b);
  }

  /** A slider tells of more places than a large mesh can be cut at. */
  private changeSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.onChange();
    });
  }

  /** Labels that share a name share a switch. */
  private switches(
    title: string,
    word: string,
    labels: Int32Array,
    names: Map<number, string>,
    hidden: Set<number>,
  ): HTMLElement[] {
    const byName = new Map<string, number[]>();
    for (const label of [...new Set(labels)].sort((a, b) => a - b))
      addTo(byName, names.get(label) ?? `${word} ${label}`, label);
    const rows = [...byName].slice(0, MOST_SWITCHES).map(([name, group]) => {
      const { box, label } = toggle(name, !hidden.has(group[0]), () => {
        for (const one of group) hidden[box.checked ? 'delete' : 'add'](one);
        this.onChange();
      });
      return label;
    });
    const more =
      byName.size > rows.length
        ? [element('span', { className: 'note' }, `and ${count(byName.size - rows.length)} more`)]
        : [];
    const summary = element('summary', {}, `${title} (${count(byName.size)})`);
    return rows.length > 0
      ? [
          element(
            'details',
            { open: rows.length <= 3 },
            summary,
            element('div', { className: 'switches' }, ...rows, ...more),
          ),
        ]
      : [];
  }
}
