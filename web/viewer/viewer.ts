import { crossProduct } from '../../src/geometry/space.js';
import type { MeshData } from '../../src/mesh/data.js';
import type { SvgOptions } from '../../src/view/svg.js';
import { colouringsOf, INKS, paintOf } from './colours.js';
import { addStyle, count, element, labelled, short } from './dom.js';
import { Model } from './model.js';
import { histogramOf, legendOf, swatch, valuesAt } from './panels.js';
import { Stage } from './stage.js';
import { lineStrokes, markStrokes, metricOf, metricStrokes, ring, traceStrokes } from './strokes.js';
import style from './viewer.css';

/** A scene whose frames are unpacked when they are shown. */
export interface Showing extends SvgOptions {
  title: string;
  times: number[];
  frame: (index: number) => MeshData;
}

const LAYERS = { wires: 'Wireframe', lines: 'Lines and creases', traces: 'Input traces', metric: 'Metric ellipses' };
type Layer = keyof typeof LAYERS;

/** Fills the page with a canvas and a side panel. */
export class Viewer {
  readonly panel = element('aside');
  readonly main = element('main');
  private readonly stage: Stage;
  private readonly title = element('h2');
  private readonly summary = element('p', { className: 'note' });
  private readonly colourBy = element('select', { name: 'colour', onchange: () => this.repaint() });
  private readonly legend = element('div', { className: 'legend' });
  private readonly keys = element('div', { className: 'legend' });
  private readonly histogram = element('div');
  private readonly tip = element('dl', { className: 'tip', hidden: true });
  private readonly slider = element('input', {
    type: 'range',
    ariaLabel: 'Frame',
    oninput: () => this.showFrame(true),
  });
  private readonly time = element('output');
  private readonly series = element('div', { className: 'series', hidden: true }, this.slider, this.time);
  private readonly toggles = {} as Record<Layer, HTMLInputElement>;
  private showing: Showing | undefined;
  private model: Model | undefined;
  private metric: Float64Array | undefined;
  /** The cells that "Go to the worst cell" has been to. */
  private readonly visited = new Set<number>();

  constructor() {
    addStyle(style);
    const canvas = element('canvas', { tabIndex: 0, ariaLabel: 'The mesh' });
    const switches = (Object.keys(LAYERS) as Layer[]).map((layer) => {
      this.toggles[layer] = element('input', {
        type: 'checkbox',
        checked: layer !== 'metric',
        onchange: () => this.repaint(),
      });
      return element('label', { className: 'toggle' }, this.toggles[layer], LAYERS[layer]);
    });
    const worst = element('button', { type: 'button', onclick: () => this.goToWorst() }, 'Go to the worst cell');
    this.panel.append(
      element('section', {}, this.title, this.summary),
      element(
        'section',
        {},
        labelled('Colour by', this.colourBy),
        this.legend,
        element('div', {}, ...switches),
        this.keys,
      ),
      element('section', {}, element('h3', {}, 'Cells by least angle'), this.histogram, worst),
    );
    this.main.append(
      canvas,
      element('button', { type: 'button', className: 'reset', onclick: () => this.stage.reset() }, 'Reset view'),
      this.series,
      this.tip,
    );
    document.body.append(this.main, this.panel);
    this.stage = new Stage(canvas);
    this.stage.onView = () => this.strokeView();
    canvas.addEventListener('pointermove', (event) => this.hover(event.buttons ? undefined : event));
    canvas.addEventListener('pointerup', (event) => this.hover(event));
    canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.hover());
  }

  show(showing: Showing): void {
    this.showing = showing;
    this.title.textContent = showing.title;
    this.series.hidden = showing.times.length < 2;
    Object.assign(this.slider, { max: showing.times.length - 1, value: showing.times.length - 1 });
    this.showFrame(false);
  }

  private showFrame(keepsView: boolean): void {
    const { showing, slider, colourBy } = this;
    if (!showing) return;
    const model = new Model(showing.frame(slider.valueAsNumber));
    [this.model, this.metric] = [model, metricOf(model)];
    this.visited.clear();
    const { angles, data } = model;
    const least =
      angles.length > 0
        ? `, angles from ${short(
            angles.reduce((a, b) => Math.min(a, b)),
            3,
          )}°`
        : '';
    this.summary.textContent = `${count(angles.length)} cells${least}`;
    this.time.textContent = `t = ${short(showing.times[slider.valueAsNumber])}`;
    this.histogram.replaceChildren(...histogramOf(model));
    const colourings = colouringsOf(model);
    const kept = colourings.find(({ key, label }) => (keepsView ? key === colourBy.value : label === showing.colourBy));
    colourBy.replaceChildren(
      ...colourings.map(({ key, label }) => element('option', { value: key, selected: key === kept?.key }, label)),
    );
    const has = { wires: true, lines: data.lineTags.length, traces: showing.traces?.length, metric: this.metric };
    for (const [layer, toggle] of Object.entries(this.toggles))
      (toggle.parentElement as HTMLElement).hidden = !has[layer as Layer];
    this.stage.show(model, keepsView);
    this.repaint();
    this.stage.stroke('chosen', [], 0);
    this.hover();
  }

  private repaint(): void {
    const { model, showing, stage, toggles } = this;
    if (!model || !showing) return;
    const paint = paintOf(colouringsOf(model)[this.colourBy.selectedIndex]);
    this.legend.replaceChildren(...legendOf(paint));
    // Under the lines, a trace shows only where meshing has left it.
    stage.stroke('traces', toggles.traces.checked ? traceStrokes(showing) : [], 1.6);
    stage.paint(paint, toggles.wires.checked);
    stage.stroke(
      'lines',
      toggles.lines.checked || paint.on === 'line' ? lineStrokes(model, paint) : [],
      paint.on === 'line' ? 3 : 2,
    );
    const kinds = new Set(showing.marks?.map(({ kind }) => kind));
    const keys = [
      swatch(INKS.fracture, 'meshed fracture'),
      swatch(INKS.trace, 'input trace'),
      ...[...kinds].map((kind) => swatch(INKS[kind], `connection ${kind}`)),
    ];
    this.keys.replaceChildren(...(toggles.traces.checked && showing.traces?.length ? keys : []));
    this.strokeView();
  }

  /** The strokes that depend on the zoom. */
  private strokeView(): void {
    const { model, showing, stage, toggles, metric } = this;
    if (!model || !showing) return;
    stage.stroke('metric', metric && toggles.metric.checked ? metricStrokes(model, metric, stage.window) : [], 1.2);
    stage.stroke('marks', toggles.traces.checked ? markStrokes(showing, stage.window) : [], 2.5);
  }

  /** Each press goes on to the next worst. */
  private goToWorst(): void {
    const { model, visited } = this;
    if (!model?.angles.length) return;
    if (visited.size === model.angles.length) visited.clear();
    const cell = model.angles.reduce(
      (best, angle, i) => ((best < 0 || angle < model.angles[best]) && !visited.has(i) ? i : best),
      -1,
    );
    visited.add(cell);
    const corners = model.cornersOf(cell);
    const [first, second] = [1, 2].map((i) => corners[i].map((x, k) => x - corners[0][k]));
    this.stage.face(crossProduct(first, second));
    this.stage.lookAt(corners.flat(), 6);
    this.stage.stroke('chosen', ring(corners, INKS.chosen), 3, true);
    const triangles = model.data.triangles.length / 3;
    this.tell(
      valuesAt(
        model,
        { triangle: cell + Math.max(0, cell - triangles), weights: [1 / 3, 1 / 3, 1 / 3] },
        this.stage.window.pixel,
      ),
    );
  }

  private hover(event?: PointerEvent): void {
    const hit = event && this.stage.pick(event.offsetX, event.offsetY);
    this.tell(hit && this.model ? valuesAt(this.model, hit, this.stage.window.pixel) : []);
  }

  private tell(facts: HTMLElement[]): void {
    this.tip.hidden = facts.length === 0;
    this.tip.replaceChildren(...facts);
  }
}

/** Makes the viewer, or says in the page why it cannot be. */
export function openViewer(): Viewer | undefined {
  try {
    return new Viewer();
  } catch (error) {
    document.body.replaceChildren(
      element('p', { className: 'error', role: 'alert' }, `The viewer needs WebGL 2: ${(error as Error).message}`),
    );
    return undefined;
  }
}
