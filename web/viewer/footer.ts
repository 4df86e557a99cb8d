// The strip under the picture: axes, a scale bar, the standard views, and saving the picture.
import type { Point3 } from '../../src/geometry/space.js';
import { css, type Paint, RAMP, ticksOf } from './colours.js';
import { element, short } from './dom.js';
import type { Stage } from './stage.js';

const [WIDTH, HEIGHT] = [250, 56];
const AXES = Object.entries({ x: '#c8411b', y: '#00795a', z: '#0065a0' });
/** Where the eye is. Straight from above, it would not know which way is up. */
const VIEWS: Record<string, Point3> = { Top: [0, -1e-5, 1], Front: [0, -1, 0], Side: [1, 0, 0] };

export class Footer {
  readonly root = element('footer');
  private readonly gauge = element('canvas', { className: 'gauge', role: 'img' });
  private readonly views: HTMLElement[];
  private points: Float64Array = new Float64Array(0);
  private isPlanar = true;

  constructor(
    private readonly stage: Stage,
    /** What a saved picture is called, and what its colours mean. */
    private readonly caption: () => { title: string; label: string; paint: Paint } | undefined,
  ) {
    const button = (text: string, onclick: () => void) => element('button', { type: 'button', onclick }, text);
    this.views = Object.entries(VIEWS).map(([name, direction]) =>
      button(name, () => {
        stage.face(direction);
        stage.lookAt(this.points, 1.15);
      }),
    );
    this.root.append(
      this.gauge,
      ...this.views,
      button('Reset view', () => stage.reset()),
      button('Save image', () => this.save()),
    );
  }

  open(points: Float64Array, isPlanar: boolean): void {
    [this.points, this.isPlanar] = [points, isPlanar];
    for (const view of this.views) view.hidden = isPlanar;
  }

  update(): void {
    const pen = penOf(
      Object.assign(this.gauge, { width: WIDTH * devicePixelRatio, height: HEIGHT * devicePixelRatio }),
    );
    this.gauge.ariaLabel = `Axes, and a scale bar of ${this.drawGauge(pen)}`;
  }

  /** Gives the length of the scale bar. */
  private drawGauge(pen: CanvasRenderingContext2D): string {
    const [right, up] = this.stage.axes;
    for (const [k, [name, colour]] of AXES.slice(0, this.isPlanar ? 2 : 3).entries()) {
      const [x, y] = [30, 31];
      pen.strokeStyle = pen.fillStyle = colour;
      pen.stroke(new Path2D(`M${x} ${y}l${16 * right[k]} ${-16 * up[k]}`));
      if (Math.hypot(right[k], up[k]) > 0.2) pen.fillText(name, x + 23 * right[k], y - 23 * up[k]);
    }
    const { pixel } = this.stage.window;
    const power = 10 ** Math.floor(Math.log10(160 * pixel));
    const length = power * ([5, 2].find((digit) => digit * power <= 160 * pixel) ?? 1);
    pen.strokeStyle = pen.fillStyle = '#1c2b3a';
    pen.stroke(new Path2D(`M76 34v5h${length / pixel}v-5`));
    pen.fillText(short(length), 76 + length / pixel / 2, 26);
    return short(length);
  }

  private save(): void {
    const caption = this.caption();
    if (!caption) return;
    const picture = this.stage.snapshot();
    const [width, height] = [picture.clientWidth, picture.clientHeight];
    const sheet = element('canvas', {
      width: Math.max(width, 2 * WIDTH) * devicePixelRatio,
      height: (height + HEIGHT) * devicePixelRatio,
    });
    const pen = penOf(sheet);
    pen.fillStyle = '#fff';
    pen.fillRect(0, 0, sheet.width, sheet.height);
    pen.drawImage(picture, 0, 0, width, height);
    pen.translate(0, height);
    this.drawGauge(pen);
    pen.translate(WIDTH + 20, 0);
    drawLegend(pen, caption.label, caption.paint);
    sheet.toBlob((blob) => {
      if (!blob) return;
      const href = URL.createObjectURL(blob);
      element('a', { href, download: `${caption.title.replace(/\.\w+$/, '')}.png` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }
}

function penOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, {
    font: '12px system-ui, sans-serif',
    textAlign: 'center',
    textBaseline: 'middle',
    lineWidth: 1.5,
  });
}

function drawLegend(pen: CanvasRenderingContext2D, label: string, paint: Paint): void {
  const text = (words: string, x: number, y: number, textAlign: CanvasTextAlign = 'left') =>
    Object.assign(pen, { fillStyle: '#1c2b3a', textAlign }).fillText(words, x, y);
  text(label, 0, 10);
  let x = 0;
  for (const { name, colour } of paint.classes?.values() ?? []) {
    Object.assign(pen, { fillStyle: css(colour) }).fillRect(x, 24, 12, 12);
    text(name, x + 16, 30);
    x += 28 + pen.measureText(name).width;
  }
  if (paint.classes) return;
  const ramp = pen.createLinearGradient(0, 0, 200, 0);
  for (const [i, colour] of RAMP.entries()) ramp.addColorStop(i / (RAMP.length - 1), css(colour));
  Object.assign(pen, { fillStyle: ramp }).fillRect(0, 20, 200, 12);
  for (const [i, tick] of ticksOf(paint).entries())
    text(short(tick), 100 * i, 43, (['left', 'center', 'right'] as const)[i]);
}
