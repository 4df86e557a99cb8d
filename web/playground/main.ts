import { extensionOf, isMeshName } from '../../src/io/mesh-formats.js';
import { networkDimension } from '../../src/io/networks/read.js';
import { isDrawing } from '../../src/io/shape-formats.js';
import { addStyle, count, element, factList, short } from '../viewer/dom.js';
import { openViewer, type Viewer } from '../viewer/viewer.js';
import { DOWNLOADS, download } from './download.js';
import type { Job, Outcome } from './jobs.js';
import style from './playground.css';
import type { Reply } from './worker.js';

const AMOUNTS: Record<string, string> = { tolerance: '0.2', size: '3', cells: '4000' };
/** The files that go with a shapefile, or with TetGen's facets. */
const COMPANIONS = ['.dbf', '.shx', '.prj', '.cpg', '.node'];

const HINTS: Record<string, string> = {
  fractures: 'CSV, GeoJSON, shapefile, SVG, DXF',
  network: 'CSV, .fab, dfnWorks, GOCAD, STL, OBJ',
};

const find = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;

/** Many files could serve several jobs. The one that is `chosen` then gets them. */
function kindFor({ name, bytes }: Job['files'][0], chosen: string): Job['kind'] {
  const extension = extensionOf(name);
  const isInSpace = () => {
    try {
      const dimension = networkDimension(name, bytes);
      return chosen === 'network' ? dimension !== 2 : dimension === 3 && (isDrawing(name) || !isMeshName(name));
    } catch {
      // The job names what is wrong with the file.
      return chosen === 'network';
    }
  };
  if (isInSpace()) return 'network';
  if (extension === '.smesh' || (chosen === 'solid' && !isDrawing(name))) return 'solid';
  return isDrawing(name) || extension === '.poly' ? 'fractures' : 'surface';
}

class Playground {
  private readonly form = find<HTMLFormElement>('job');
  private readonly kind = find<HTMLSelectElement>('kind');
  private readonly files: Partial<Record<Job['kind'], Job['files']>> = {};
  private worker: Worker | undefined;
  private outcome: Outcome | undefined;

  constructor(private readonly viewer: Viewer) {
    addStyle(style);
    viewer.panel.prepend(this.form);
    viewer.panel.children[1].append(find('result'));
    viewer.main.append(find('status'));
    const [picker, format, goal] = [
      find<HTMLInputElement>('file'),
      find<HTMLSelectElement>('format'),
      find<HTMLSelectElement>('goal'),
    ];
    format.append(...Object.keys(DOWNLOADS).map((label) => element('option', {}, label)));
    find('download').onclick = () =>
      this.outcome && download(this.outcome, format.value).catch((error) => this.say(error.message));
    find('cancel').onclick = () => this.stop();
    goal.onchange = () => Object.assign(find('amount'), { value: AMOUNTS[goal.value] });
    picker.onchange = () => this.take([...(picker.files ?? [])]).then(() => Object.assign(picker, { value: '' }));
    this.kind.onchange = () => (this.kind.value === 'surface' && !this.files.surface ? this.arrange() : this.run());
    this.form.onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    document.ondragover = (event) => event.preventDefault();
    document.ondrop = (event) => {
      event.preventDefault();
      this.take([...(event.dataTransfer?.files ?? [])]);
    };
    this.run();
  }

  /** Shows the parts of the form that the job has, and returns its files. */
  private arrange(): Job['files'] {
    const files = this.files[this.kind.value as Job['kind']] ?? [];
    for (const part of this.form.querySelectorAll<HTMLElement>('[data-for]'))
      part.hidden = !part.dataset.for?.includes(this.kind.value);
    const hint = HINTS[this.kind.value] ?? 'STL, OBJ, PLY, STEP, IGES…';
    find('file-name').textContent = files[0]?.name ?? hint;
    return files;
  }

  private async take(dropped: File[]): Promise<void> {
    if (dropped.length === 0) return;
    const rank = ({ name }: File) => +COMPANIONS.includes(extensionOf(name));
    const sorted = dropped.sort((a, b) => rank(a) - rank(b));
    let files: Job['files'];
    try {
      files = await Promise.all(
        sorted.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
      );
    } catch {
      this.say(`${sorted[0].name}: it cannot be read; is it a folder?`);
      return;
    }
    const kind = kindFor(files[0], this.kind.value);
    this.files[kind] = files;
    this.kind.value = kind;
    // A size that suited the last network may be absurd for this one.
    for (const id of ['size', 'spacing']) find<HTMLInputElement>(id).value = '';
    this.run();
  }

  private run(): void {
    this.stop();
    this.say('');
    const settings = Object.fromEntries(
      [...new FormData(this.form)].map(([name, value]) => [name, String(value).trim()]),
    );
    const job: Job = { kind: this.kind.value as Job['kind'], settings, files: this.arrange() };
    const worker = new Worker('worker.js', { type: 'module' });
    this.worker = worker;
    find('status').hidden = false;
    find('stage').textContent = 'Starting';
    worker.onerror = () => this.hear({ error: 'the job could not be run, or ran out of memory' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.worker === worker && this.hear(data);
    worker.postMessage(job);
  }

  private hear(reply: Reply): void {
    if ('progress' in reply) {
      const { stage, cells, share } = reply.progress;
      find('stage').textContent = `${stage}: ${count(cells)} cells`;
      if (share === undefined) find('share').removeAttribute('value');
      else find('share').setAttribute('value', String(share));
    } else if ('warning' in reply) this.say(reply.warning, true);
    else {
      this.stop();
      if ('error' in reply) this.say(reply.error);
      else this.present(reply.outcome);
    }
  }

  private present(outcome: Outcome): void {
    this.outcome = outcome;
    this.viewer.show({ ...outcome, times: [0], frame: () => outcome.mesh });
    find('facts').replaceChildren(...factList([...outcome.facts, ['time', `${short(outcome.report.seconds, 2)} s`]]));
    find('result').hidden = false;
    for (const { message } of outcome.report.unmet) this.say(`Not met: ${message}`, true);
  }

  /** The algorithms do not yield, so the only way to cancel one is to end its worker. */
  private stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
    find('status').hidden = true;
  }

  private say(text: string, adds = false): void {
    const message = find('message');
    message.textContent = adds && message.textContent ? `${message.textContent}\n${text}` : text;
    message.hidden = !message.textContent;
    if (text) message.scrollIntoView({ block: 'nearest' });
  }
}

const viewer = openViewer();
if (viewer) new Playground(viewer);
