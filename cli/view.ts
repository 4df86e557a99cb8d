import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { isCad } from '../src/io/cad/cad.js';
import { opening } from '../src/io/scan/text.js';
import { readPvd } from '../src/io/vtk/pvd-read.js';
import { cellCount } from '../src/mesh/data.js';
import { loadCad } from '../src/node/cad.js';
import { loadWithFields } from '../src/node/fields.js';
import { readWith, requireWritable, writeFiles } from '../src/node/files.js';
import { extensionOf, loadMesh, loadTraces } from '../src/node/formats.js';
import { pageOf } from '../src/node/page.js';
import type { Scene } from '../src/view/page.js';
import { type CommonFlags, repeated, withCommonOptions } from './options.js';
import { printReport } from './report.js';

type Flags = Omit<CommonFlags, 'output'> & { output?: string; field?: string[]; traces?: string; colourBy?: string };

/** A browser holds the whole page in memory, so a longer series is thinned to about this many cells. */
const MOST_SERIES_CELLS = 4_000_000;

export function addView(program: Command): void {
  const command = program
    .command('view')
    .description('show a mesh or a .pvd series in a web page that works offline')
    .argument('<mesh>', 'a mesh in any format, a CAD file or a .pvd series')
    .option('-o, --output <page.html>', 'write the page here, instead of opening a temporary one')
    .option(
      '--field <file>',
      'a .sol whose fields are added; may be repeated (default: the one beside a .mesh)',
      repeated(String),
    )
    .option('--traces <file>', 'fracture traces to draw over the mesh')
    .option('--colour-by <name>', 'the field to show first');
  withCommonOptions(command, 'grid.msh -o grid.html').action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  if (flags.output !== undefined && !/^\.html?$/.test(extensionOf(flags.output)))
    throw new InputError(`${flags.output}: the extension must be .html`);
  if (flags.output) requireWritable(flags.output);
  const frames = await framesOf(path, flags);
  const traces = flags.traces ? (await loadTraces(flags.traces)).map(({ points }) => points) : undefined;
  const start = performance.now();
  const page = flags.output ?? join(mkdtempSync(join(tmpdir(), 'meshwright-')), 'view.html');
  await writeFiles(
    new Map([
      [
        page,
        pageOf({ title: basename(path), frames, traces, colourBy: flags.colourBy, arePasses: isSteadyLoop(path) }),
      ],
    ]),
  );
  const { mesh } = frames[frames.length - 1];
  const report = {
    vertices: mesh.coords.length / mesh.dimension,
    cells: cellCount(mesh),
    frames: frames.length,
    page,
    seconds: (performance.now() - start) / 1000,
  };
  printReport({ ...flags, output: [page] }, report, [['mesh', `${report.vertices} vertices, ${report.cells} cells`]]);
  if (!flags.output) openInBrowser(page);
}

async function framesOf(path: string, { field }: Flags): Promise<Scene['frames']> {
  if (isCad(path)) return [{ time: 0, mesh: await loadCad(path, { deflection: { share: 1e-3 } }) }];
  if (extensionOf(path) !== '.pvd') {
    const { fieldFiles: _, ...mesh } = await loadWithFields(path, {
      fields: field,
      numbersPolygons: true,
      curved: !field,
    });
    return [{ time: 0, mesh }];
  }
  const listed = readWith(path, readPvd);
  const load = async (i: number) => ({
    time: listed[i].time,
    mesh: await loadMesh(resolve(dirname(path), listed[i].file), { numbersPolygons: true, curved: true }),
  });
  const last = await load(listed.length - 1);
  const count = Math.min(listed.length, Math.max(2, Math.floor(MOST_SERIES_CELLS / cellCount(last.mesh))));
  if (count < listed.length) console.error(`warning: ${path}: the page shows ${count} of its ${listed.length} frames`);
  const frames = [];
  for (let i = 0; i < count - 1; i++) frames.push(await load(Math.round((i * (listed.length - 1)) / (count - 1))));
  return [...frames, last];
}

function isSteadyLoop(path: string): boolean {
  const state = join(dirname(path), 'loop.json');
  return basename(path) === 'series.pvd' && existsSync(state) && readWith(state, opening).includes('"kind":"steady"');
}

function openInBrowser(page: string): void {
  const usual: Record<string, string> = { darwin: 'open', win32: 'explorer' };
  const opener = spawn(process.env.BROWSER || (usual[process.platform] ?? 'xdg-open'), [page], {
    detached: true,
    stdio: 'ignore',
  });
  opener.on('error', () => console.error(`warning: no browser could be started; open ${page} yourself`)).unref();
}
