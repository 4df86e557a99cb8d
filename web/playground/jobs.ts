// The jobs of the playground. Nothing here knows the page, so Node can run the same.

import { InputError } from '../../src/errors.js';
import type { Estimator } from '../../src/estimate/index.js';
import type { FractureMethod, FractureReport, NetworkReport } from '../../src/fracture/index.js';
import { boundingBox, extent } from '../../src/geometry/plane.js';
import { type Box3, boundingBox3, diagonalOfBox } from '../../src/geometry/space.js';
import { type CadOptions, isCad, readCad } from '../../src/io/cad/cad.js';
import { extensionOf, readMesh } from '../../src/io/mesh-formats.js';
import { readNetwork } from '../../src/io/networks/read.js';
import type { ReadOptions } from '../../src/io/options.js';
import { parseNumber } from '../../src/io/scan/text.js';
import { readTraces } from '../../src/io/shape-formats.js';
import { readComplex } from '../../src/io/triangle/tetgen.js';
import type { JobOptions, UnmetBound } from '../../src/job.js';
import { type MeshData, toData } from '../../src/mesh/data.js';
import type { RemeshInput, RemeshOptions } from '../../src/surface/index.js';
import type { SvgOptions } from '../../src/view/svg.js';
import { count, short } from '../viewer/dom.js';

export interface Job {
  kind: 'fractures' | 'network' | 'surface' | 'solid' | 'implicit' | 'field';
  /** The form's entries by name. */
  settings: Record<string, string>;
  /** The main file first. */
  files: { name: string; bytes: Uint8Array }[];
}

export interface Outcome extends SvgOptions {
  title: string;
  mesh: MeshData;
  facts: [string, string][];
  report: { seconds: number; unmet: UnmetBound[] };
}

export type Context = JobOptions & Pick<CadOptions, 'kernel'> & Pick<ReadOptions, 'onWarning'>;

export function runJob(job: Job, context: Context): Promise<Outcome> {
  // One context serves all jobs, and few of them know the CAD kernel.
  return { fractures, network, surface, solid, implicit, field }[job.kind](job, { ...context, ignoreUnknown: true });
}

async function read<T>(
  { files }: Job,
  { onWarning }: Context,
  reader: (name: string, bytes: Uint8Array, options: ReadOptions) => Promise<T>,
): Promise<T> {
  const beside = (extension: string) => files.find(({ name }) => extensionOf(name) === extension)?.bytes;
  return reader(files[0].name, files[0].bytes, { beside, onWarning }).catch((error) => {
    throw error instanceof InputError ? new InputError(`${files[0].name}: ${error.message}`) : error;
  });
}

async function fractures(job: Job, context: Context): Promise<Outcome> {
  const { generateNetwork, meshFractures, overlayOf } = await import('../../src/fracture/index.js');
  const { settings, files } = job;
  const traces = files.length > 0 ? await read(job, context, readTraces) : generateNetwork({ count: 200 }).traces;
  const size = settings.size
    ? parseNumber(settings.size)
    : extent(boundingBox(traces.flatMap(({ points }) => points.flat()))) / 60;
  const { mesh, report } = meshFractures(traces, { ...context, size, method: settings.method as FractureMethod });
  const facts = networkFacts('traces', traces.length, size, report);
  return { title: files[0]?.name ?? 'Random network', mesh: toData(mesh), report, facts, ...overlayOf(traces, report) };
}

async function network(job: Job, context: Context): Promise<Outcome> {
  const { generateDiscs, meshNetwork } = await import('../../src/fracture/index.js');
  const { settings, files } = job;
  const { fractures, domain } =
    files.length > 0
      ? await read(job, context, readNetwork)
      : generateDiscs({ count: 12, radii: { min: 15, max: 35, exponent: 2 } });
  const size = settings.spacing
    ? parseNumber(settings.spacing)
    : diagonalOfBox(domain ?? boundingBox3(fractures.flatMap(({ corners }) => corners).flat())) / 20;
  const { maxCells, onProgress, onWarning } = context;
  const { mesh, report } = meshNetwork(fractures, { maxCells, onProgress, onWarning, size, domain });
  for (const warning of report.warnings) onWarning?.(warning);
  const facts = networkFacts('fractures', fractures.length, size, report);
  return { title: files[0]?.name ?? 'Random discs', mesh, report, facts };
}

function networkFacts(
  what: string,
  given: number,
  size: number,
  report: FractureReport | NetworkReport,
): Outcome['facts'] {
  return [
    [what, `${count(given)}, at size ${short(size, 3)}`],
    ['clusters', `${report.clusters.before} before, ${report.clusters.after} after`],
    ['connections', `${report.connections.made.length} made, ${report.connections.broken.length} broken`],
    ['moved', `${short(report.displacement.max, 3)} at most`],
  ];
}

function goalOf({ goal, amount, anisotropy }: Job['settings']): RemeshOptions {
  return {
    [goal]: goal === 'cells' ? parseNumber(amount) : `${parseNumber(amount)}%`,
    anisotropy: parseNumber(anisotropy),
  };
}

async function remeshed(title: string, input: RemeshInput, job: Job, context: Context): Promise<Outcome> {
  const { remesh } = await import('../../src/surface/index.js');
  const { mesh, report } = remesh(input, { ...context, ...goalOf(job.settings) });
  const facts: Outcome['facts'] = [
    ['distance', `${short(100 * report.distanceShare, 3)}% of the diagonal`],
    ['topology', `${report.closed ? 'closed' : 'open'}, Euler number ${report.euler}`],
    ['kept', `${report.features.patches} patches, ${report.features.curves} curves`],
  ];
  return { title, mesh: toData(mesh), report, facts };
}

async function surface(job: Job, context: Context): Promise<Outcome> {
  if (job.files.length === 0) throw new InputError('choose or drop a surface or a CAD file first');
  return remeshed(job.files[0].name, await readSurface(job, context, goalOf(job.settings)), job, context);
}

async function readSurface(job: Job, context: Context, goal: RemeshOptions): Promise<MeshData> {
  const { deflectionFor } = await import('../../src/surface/deflection.js');
  const options = { kernel: context.kernel, deflection: deflectionFor(goal) };
  return read<MeshData>(
    job,
    context,
    isCad(job.files[0].name) ? (name, bytes) => readCad(name, bytes, options) : readMesh,
  );
}

function implicitOf({ implicit, box }: Job['settings']): RemeshInput {
  return { implicit, box: box.split(',').map((word) => parseNumber(word.trim())) as Box3 };
}

function implicit(job: Job, context: Context): Promise<Outcome> {
  return remeshed('Implicit surface', implicitOf(job.settings), job, context);
}

/** Without a file, it fills the implicit surface. */
async function solid(job: Job, context: Context): Promise<Outcome> {
  const { fill } = await import('../../src/volume/fill.js');
  const { settings, files } = job;
  const [size, tolerance] = [settings.cellSize, settings.within].map((text) => `${parseNumber(text)}%` as const);
  const readSolid = () =>
    /\.(poly|smesh)$/i.test(files[0].name)
      ? read(job, context, async (name, bytes, options) => readComplex(name, bytes, options))
      : readSurface(job, context, { tolerance });
  const input = files.length > 0 ? await readSolid() : implicitOf(settings);
  const { mesh, report } = fill(input, { maxCells: context.maxCells, onProgress: context.onProgress, size, tolerance });
  for (const what of report.leftOut) context.onWarning?.(`Not in the result: ${what}`);
  const facts: Outcome['facts'] = [
    ['volume', short(report.volume, 4)],
    ['distance', `${short(100 * report.distanceShare, 3)}% of the diagonal`],
    ['holes closed', `${report.closed.holes}`],
  ];
  return { title: files[0]?.name ?? 'Implicit solid', mesh, report, facts };
}

async function field({ settings }: Job, context: Context): Promise<Outcome> {
  const { adaptiveLoop } = await import('../../src/loop/index.js');
  const { parseFormula } = await import('../../src/geometry/formula.js');
  const { triangulate } = await import('../../src/planar/index.js');
  const f = parseFormula(settings.field, ['x', 'y']);
  const square = triangulate(
    {
      polygons: [
        [
          [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ],
        ],
      ],
    },
    { size: 0.05 },
  ).mesh;
  const options = { ...context, cells: parseNumber(settings.cells), estimator: settings.estimator as Estimator };
  const { mesh, report } = await adaptiveLoop(
    square,
    ({ coords, vertexCount }) => Array.from({ length: vertexCount }, (_, v) => f(coords[2 * v], coords[2 * v + 1])),
    options,
  );
  return {
    title: 'Adapted square',
    mesh: toData(mesh),
    report,
    colourBy: 'u',
    facts: [
      ['error', `${short(report.error, 3)}, estimated`],
      ['passes', `${report.passes}`],
    ],
  };
}
