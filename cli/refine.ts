import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { RefineGridOptions } from '../src/grids/index.js';
import { indices } from '../src/lists.js';
import { pickValues } from '../src/mesh/attributes.js';
import type { MeshData } from '../src/mesh/data.js';
import { aboutFile, requireWritable } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadMesh, saveMesh } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, short } from './report.js';

type Texts = 'size' | 'metric' | 'levelSet' | 'fractions' | 'field' | 'normalSize' | 'band' | 'minSize';
const TABLES = ['constraints', 'faces', 'volumes'] as const;

type Flags = CommonFlags &
  Omit<RefineGridOptions, Texts> &
  Partial<Record<Texts | (typeof TABLES)[number], string>> & { grid?: number[]; box?: number[]; output: string[] };

export function addRefine(program: Command): void {
  const list = (text: string) => text.split(',').map(number);
  const command = program
    .command('refine')
    .description('refine and coarsen quads or hexahedra by direction, with hanging nodes')
    .argument('[mesh]', 'a conforming mesh of quads or hexahedra, or an output of this command')
    .requiredOption('-o, --output <file>', 'a mesh file or an .svg; may be repeated', repeated(String))
    .option('--grid <nx,ny[,nz]>', 'start from a Cartesian grid', list)
    .option('--box <low...,high...>', 'its corners (default: 0 to 1)', list)
    .option('--size <formula>', 'the longest cell, or its extents in x, y and z parted by ";"')
    .option('--metric <name|file>', 'a tensor field of the mesh, or a .sol')
    .option('--level-set <formula|name|file>', 'an interface: a formula, a vertex field, lines, or a CAD model')
    .option('--fractions <name|file>', 'a free surface: the share of the first fluid in each cell')
    .option('--normal-size <length>', 'the size at the interface, along its normal')
    .option('--band <distance>', 'how far from the level set that size holds (default: 0)')
    .option('--field <name|file>', 'a cell field, whose smoothed Hessian is followed')
    .option('--tolerance <error>', 'the error of interpolating that field along a cell', number)
    .option('--smoothing <n>', 'how often its gradient and Hessian are smoothed (default: 4)', number)
    .option('--isotropic', 'halve a cell in all directions at once')
    .option('--coarsen', 'merge cells that are finer than is asked (default); alone, go back to the first grid')
    .option('--no-coarsen', 'only split')
    .option('--levels <n>', 'the most halvings in one direction (default: 29)', number)
    .option('--min-size <length>', 'halve no cell to less than this')
    .option('--conservative', 'keep the integrals of vertex fields, too')
    .option('--constraints <file>', 'write the hanging vertices and their masters, as CSV')
    .option('--faces <file>', 'write the faces and the cells on each side, as CSV')
    .option('--volumes <file>', 'write the volumes and centroids of the cells, as CSV');
  withCommonOptions(command, "--grid 8,4 --level-set 'y-0.5-0.03*sin(2*pi*x)' --normal-size 0.004 -o wave.vtu").action(
    run,
  );
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  if ((path === undefined) === (flags.grid === undefined)) throw new InputError('give either a mesh or --grid');
  if (flags.box && !flags.grid) throw new InputError('--box goes with --grid');
  if (
    [flags.size, flags.metric, flags.levelSet, flags.fractions, flags.field, flags.coarsen].every(
      (one) => one === undefined,
    )
  )
    throw new InputError(
      'give --size, --metric, --level-set, --fractions or --field; or --coarsen or --no-coarsen alone',
    );
  checkOutputs(flags.output);
  const tables = TABLES.filter((name) => flags[name] !== undefined);
  const paths = [...flags.output, ...tables.map((name) => flags[name] as string)];
  paths.forEach(requireWritable);
  if (tables.some((name) => paths.filter((one) => one === flags[name]).length > 1))
    throw new InputError('each table needs a file of its own');
  const data = path === undefined ? await boxGrid(flags) : await loadMesh(path);
  const { attachSol } = await import('../src/node/fields.js');
  const fieldOf = (choice?: string) =>
    choice && /^\.solb?$/.test(extensionOf(choice)) ? attachSol(data, choice)[0] : choice;
  const options = {
    ...flags,
    size: flags.size?.split(';'),
    metric: fieldOf(flags.metric),
    fractions: fieldOf(flags.fractions),
    field: fieldOf(flags.field),
    levelSet: await levelSetOf(fieldOf(flags.levelSet)),
    onProgress: progressOf(flags),
  };
  const { gridFaces, refineGrid } = await import('../src/grids/hanging/refine.js');
  const { TREE_FIELDS } = await import('../src/mesh/hanging.js');
  const job = () => refineGrid(data, options);
  const { constraints, report, ...made } = path === undefined ? job() : aboutFile(path, job);
  const { writeConstraints, writeFaces, writeVolumes } = await import('../src/io/tables/grid-tables.js');
  const mesh = flags.faces || flags.volumes ? byRegion(made.mesh) : made.mesh;
  const alongside = new Map<string, Uint8Array>();
  if (flags.constraints) alongside.set(flags.constraints, writeConstraints(constraints));
  const faces = (flags.faces || flags.volumes) && gridFaces(mesh);
  if (faces && flags.faces) alongside.set(flags.faces, writeFaces(faces));
  if (faces && flags.volumes) alongside.set(flags.volumes, writeVolumes(faces));
  currentLedger()?.noteUsed(TREE_FIELDS);
  await saveMesh(mesh, flags.output, { alongside });
  printReport({ ...flags, output: paths }, report, [
    [
      'grid',
      `${report.vertices} vertices, ${report.hanging} of them hanging; ${report.cells} cells in ${report.roots} roots`,
    ],
    ['changes', `${report.refined} cells are finer than before, ${report.coarsened} coarser`],
    [
      'cells',
      `up to ${report.levels} levels; shortest ${short(report.shortest)}, aspect up to ${short(report.aspectMax)}`,
    ],
  ]);
}

/** Some formats list the cells region by region. In that order, the tables count as every output does. */
function byRegion(mesh: MeshData): MeshData {
  const { volume } = mesh;
  const { regions } = volume ?? mesh;
  const order = indices(regions.length).sort((a, b) => regions[a] - regions[b] || a - b);
  const picked = (list: Int32Array, width: number) =>
    list.map((_, i) => list[width * order[Math.floor(i / width)] + (i % width)]);
  const sorted = { regions: picked(regions, 1) };
  return volume
    ? {
        ...mesh,
        volume: {
          ...volume,
          ...sorted,
          hexahedra: picked(volume.hexahedra, 8),
          attributes: pickValues(volume.attributes, order),
        },
      }
    : { ...mesh, ...sorted, quads: picked(mesh.quads, 4), cellAttributes: pickValues(mesh.cellAttributes, order) };
}

async function boxGrid({ grid = [], box, maxCells }: Flags): Promise<MeshData> {
  const d = grid.length;
  const corners = box ?? [...grid.map(() => 0), ...grid.map(() => 1)];
  if ((d !== 2 && d !== 3) || corners.length !== 2 * d)
    throw new InputError('--grid takes two numbers and --box four, or three and six');
  if (d === 3 && !(corners[2] < corners[5])) throw new InputError(`the box ${corners} needs z0 < z1`);
  const [{ cartesianGrid }, { toData }] = await Promise.all([
    import('../src/levelset/grid.js'),
    import('../src/mesh/data.js'),
  ]);
  const [columns, rows, layers] = grid;
  const plan = cartesianGrid({
    columns,
    rows,
    box: [corners[0], corners[1], corners[d], corners[d + 1]],
    quads: true,
    maxCells,
  });
  if (d === 2) return toData(plan);
  const { extrude } = await import('../src/grids/layers/extrude.js');
  const { mesh } = extrude(plan, { horizons: [corners[5], corners[2]], layers, maxCells });
  return { ...mesh, volume: mesh.volume && { ...mesh.volume, attributes: [] } };
}

/** A file becomes a distance. Open lines have no sides, so theirs has no sign. */
async function levelSetOf(choice?: string): Promise<RefineGridOptions['levelSet']> {
  if (choice === undefined || !/^\.[a-z]{3,}$/i.test(extensionOf(choice))) return choice;
  const [{ isCad }, { loadDistance, loadPolylines }, { Polylines }, { joinLines }] = await Promise.all([
    import('../src/io/cad/cad.js'),
    import('./cut/inputs.js'),
    import('../src/levelset/polylines.js'),
    import('../src/geometry/rings.js'),
  ]);
  if (isCad(choice)) return loadDistance(choice);
  const given = await loadPolylines(choice);
  const lines = aboutFile(choice, () => new Polylines(given));
  return joinLines(given).open.length > 0 ? (x, y) => lines.distance(x, y) : (x, y) => lines.signedDistance(x, y);
}
