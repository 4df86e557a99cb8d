// The frames of a series: a slider, and a button that plays them.
import { element, short } from './dom.js';

const FRAME_MS = 200;

export class SeriesControls {
  readonly root = element('section', { className: 'series', hidden: true });
  private readonly slider: HTMLInputElement;
  private readonly play = element(
    'button',
    { type: 'button', onclick: () => (this.timer ? this.pause() : this.start()) },
    'Play',
  );
  private readonly time = element('output');
  private labels: string[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onChange: () => void) {
    const oninput = () => {
      this.pause();
      this.go(this.index);
    };
    this.slider = element('input', { type: 'range', ariaLabel: 'Frame', oninput });
    this.root.append(this.play, this.slider, this.time);
  }

  get index(): number {
    return this.slider.valueAsNumber;
  }

  /** Starts at the last frame. */
  open(times: number[], arePasses = false): void {
    this.pause();
    this.labels = times.map((time) => (arePasses ? `pass ${time}` : `t = ${short(time)}`));
    this.root.hidden = times.length < 2;
    Object.assign(this.slider, { max: times.length - 1, value: times.length - 1 });
    this.time.textContent = this.labels[this.index];
  }

  private go(index: number): void {
    this.slider.valueAsNumber = index;
    this.time.textContent = this.labels[index];
    this.onChange();
  }

  private start(): void {
    const step = (index: number) => {
      this.go(index);
      if (index === this.labels.length - 1) this.pause();
      else this.timer = setTimeout(() => step(index + 1), FRAME_MS);
    };
    this.play.textContent = 'Pause';
    step((this.index + 1) % this.labels.length);
  }

  private pause(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.play.textContent = 'Play';
  }
}
