import { crossProduct, point3At } from '../../src/geometry/space.js';
import type { MeshData } from '../../src/mesh/data.js';
import type { SvgOptions } from '../../src/view/svg.js';
import { colouringsOf, INKS, type Paint, paintOf, solutionAmong } from './colours.js';
import { CutControls } from './cut-controls.js';
import { addStyle, count, element, labelled, short, toggle } from './dom.js';
import { Footer } from './footer.js';
import { Model } from './model.js';
import { histogramOf, legendOf, swatch, valuesAt } from './panels.js';
import { ScaleControls } from './scale-controls.js';
import { SeriesControls } from './series-controls.js';
import { Stage } from './stage.js';
import { lineStrokes, markStrokes, metricOf, metricStrokes, ring, traceStrokes } from './strokes.js';
import style from './viewer.css';

/** A scene whose frames are unpacked when they are shown. */
export interface Showing extends SvgOptions {
  title: string;
  times: number[];
  arePasses?: boolean;
  frame: (index: number) => MeshData;
}

const LAYERS = { wires: 'Wireframe', lines: 'Lines and creases', traces: 'Input traces', metric: 'Metric ellipses' };
type Layer = keyof typeof LAYERS;

/** Fills the page with a canvas and a side panel. */
export class Viewer {
  readonly panel = element('aside');
  readonly main = element('main');
  private readonly stage: Stage;
  private readonly footer: Footer;
  private readonly title = element('h2');
  private readonly summary = element('p', { className: 'note' });
  private readonly colourBy = element('select', { name: 'colour', onchange: () => this.recolour() });
  private readonly scale = new ScaleControls(() => this.repaint());
  private readonly cut = new CutControls(() => this.recut());
  private readonly series = new SeriesControls(() => this.showFrame(true));
  private readonly quality = element('h3');
  private readonly legend = element('div', { className: 'legend' });
  private readonly keys = element('div', { className: 'legend' });
  private readonly histogram = element('div');
  private readonly tip = element('dl', { className: 'tip', hidden: true });
  private readonly toggles = {} as Record<Layer, HTMLInputElement>;
  private showing: Showing | undefined;
  private model: Model | undefined;
  private paint: Paint | undefined;
  /** For each colouring that has been locked, its range in every frame. */
  private readonly ranges = new Map<string, Pick<Paint, 'range' | 'leastPositive'>[]>();
  private metric: Float64Array | undefined;
  /** The cells that "Go to the worst cell" has been to. */
  private readonly visited = new Set<number>();

  constructor() {
    addStyle(style);
    const canvas = element('canvas', { tabIndex: 0, ariaLabel: 'The mesh' });
    const switches = (Object.keys(LAYERS) as Layer[]).map((layer) => {
      const { box, label } = toggle(LAYERS[layer], layer !== 'metric', () => this.repaint());
      this.toggles[layer] = box;
      return label;
    });
    const worst = element('button', { type: 'button' }, 'Go to the worst cell');
    worst.onclick = () => {
      this.goToWorst();
      // The cell's values must not hide the button.
      worst.scrollIntoView({ block: 'center' });
    };
    this.panel.append(
      element('section', {}, this.title, this.summary),
      this.series.root,
      this.cut.root,
      element(
        'section',
        {},
        labelled('Colour by', this.colourBy),
        this.legend,
        this.scale.root,
        element('div', {}, ...switches),
        this.keys,
      ),
      element('section', {}, this.quality, this.histogram, worst),
      this.tip,
    );
    document.body.append(this.main, this.panel);
    this.main.append(element('div', { className: 'picture' }, canvas));
    this.stage = new Stage(canvas);
    this.footer = new Footer(this.stage, () => {
      const { showing, paint, colourBy } = this;
      return showing && paint && { title: showing.title, label: colourBy.selectedOptions[0].text, paint };
    });
    this.main.append(this.footer.root);
    this.stage.onView = () => this.strokeView();
    canvas.addEventListener('pointermove', (event) => this.hover(event.buttons ? undefined : event));
    canvas.addEventListener('pointerup', (event) => this.hover(event));
    canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.hover());
  }

  show(showing: Showing): void {
    this.showing = showing;
    this.title.textContent = showing.title;
    this.series.open(showing.times, showing.arePasses);
    this.ranges.clear();
    this.scale.clear();
    this.showFrame(false);
  }

  private showFrame(keepsView: boolean): void {
    const { showing, colourBy, cut } = this;
    if (!showing) return;
    const model = new Model(showing.frame(this.series.index));
    [this.model, this.metric] = [model, metricOf(model)];
    this.visited.clear();
    const { angles, data } = model;
    const least =
      angles.length > 0
        ? `, ${model.solid ? 'dihedral ' : ''}angles from ${short(
            angles.reduce((a, b) => Math.min(a, b)),
            3,
          )}°`
        : '';
    this.summary.textContent = `${count(angles.length)} cells${least}`;
    this.quality.textContent = `Cells by least ${model.solid ? 'dihedral ' : ''}angle`;
    if (!keepsView) cut.open(model);
    cut.list(model);
    model.cut(cut.cutOf(model));
    this.footer.open(model.points, model.isPlanar);
    this.histogram.replaceChildren(...histogramOf(model));
    const colourings = colouringsOf(model);
    const kept =
      colourings.find(({ key, label }) => (keepsView ? key === colourBy.value : label === showing.colourBy)) ??
      solutionAmong(colourings) ??
      colourings.find(({ key }) => key === 'face' && model.veil);
    colourBy.replaceChildren(
      ...colourings.map(({ key, label }) => element('option', { value: key, selected: key === kept?.key }, label)),
    );
    const has = {
      wires: true,
      lines: data.lineTags.length || model.solid?.inner.length,
      traces: showing.traces?.length,
      metric: this.metric,
    };
    for (const [layer, box] of Object.entries(this.toggles))
      (box.parentElement as HTMLElement).hidden = !has[layer as Layer];
    this.stage.show(model, keepsView);
    this.repaint();
    this.stage.stroke('chosen', [], 0);
    this.hover();
  }

  private recolour(): void {
    this.scale.clear();
    this.repaint();
  }

  private recut(): void {
    const { model } = this;
    if (!model) return;
    model.cut(this.cut.cutOf(model));
    this.stage.show(model, true);
    this.repaint();
  }

  private rangesOverSeries({ times, frame }: Showing) {
    const key = this.colourBy.value;
    const found =
      this.ranges.get(key) ??
      times.flatMap((_, index) => {
        const colouring = colouringsOf(new Model(frame(index))).find((one) => one.key === key);
        const { range, leastPositive = 0 } = (colouring && paintOf(colouring)) ?? {};
        return range ? { range, leastPositive } : [];
      });
    this.ranges.set(key, found);
    return found;
  }

  private repaint(): void {
    const { model, showing, stage, toggles } = this;
    if (!model || !showing) return;
    const overSeries = showing.times.length > 1 ? () => this.rangesOverSeries(showing) : undefined;
    const paint = this.scale.apply(paintOf(colouringsOf(model)[this.colourBy.selectedIndex]), overSeries);
    this.paint = paint;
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
    this.footer.update();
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
    const corners = model.ringsOf(cell);
    const rings = corners.map((own) => own.flatMap((v, k) => model.along(v, own[(k + 1) % own.length])));
    const [origin, ...others] = corners[0].map((v) => point3At(model.points, v));
    const [first, second] = others.map((point) => point.map((x, k) => x - origin[k]));
    this.stage.face(model.solid ? this.cut.expose(model, cell) : crossProduct(first, second));
    if (model.solid) this.recut();
    this.stage.lookAt(rings.flat(2), 6);
    this.stage.stroke(
      'chosen',
      rings.flatMap((points) => ring(points, INKS.chosen)),
      3,
      true,
    );
    const hit = model.hitOn(cell);
    this.tell(hit ? valuesAt(model, hit, this.stage.window.pixel) : []);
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
