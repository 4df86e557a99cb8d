import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BoundaryMove, UntangleReport, WarpOptions } from '../src/deform/index.js';
import { InputError } from '../src/errors.js';
import type { UnmetBound } from '../src/job.js';
import type { CellMesh } from '../src/mesh/cell-mesh.js';
import { addAttributeLike, asCellMesh } from '../src/mesh/cell-mesh.js';
import type { MeshData } from '../src/mesh/data.js';
import { aboutFile, readWith } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadConnected, loadMesh, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

interface Move {
  tag?: string;
  formulas: string[];
}

type Flags = CommonFlags &
  Omit<WarpOptions, 'boundary'> & {
    move?: Move[];
    positions?: string;
    untangle?: boolean;
    follow?: string[];
    maxChange?: number;
    output: string[];
  };

function move(text: string): Move {
  const colon = text.lastIndexOf(':');
  const formulas = text.slice(colon + 1).split(';');
  if (formulas.length === 2 || formulas.length === 3)
    return { tag: colon < 0 ? undefined : text.slice(0, colon).trim(), formulas };
  throw new InvalidArgumentError("It must be a tag and a formula for each coordinate, such as '2:x+1;y'.");
}

export function addWarp(program: Command): void {
  const command = program
    .command('warp')
    .description('move the boundary of a mesh and let the inside follow, follow an error, or untangle')
    .argument('<mesh>', 'a planar mesh or tetrahedra')
    .requiredOption('-o, --output <file>', 'a mesh or .svg; may be repeated', repeated(String))
    .option(
      '--move <tag:X;Y[;Z]>',
      'the new place of the lines or faces with a tag, or without one of the whole border; may be repeated',
      repeated(move),
    )
    .addOption(
      new Option(
        '--positions <file>',
        'a mesh with the new positions, or a table of "x y" or "vertex x y", with z in space',
      ).conflicts('move'),
    )
    .addOption(new Option('--method <name>', 'default: anisotropic').choices(['laplace', 'anisotropic', 'elasticity']))
    .option('--band <distance>', 'move only the vertices this near to a moved one', number)
    .option('--keep-connectivity', 'flip no edge')
    .option('--no-smooth', 'leave out the smoothing')
    .option('--dt <time>', 'the time that the motion takes, for the field mesh_velocity (default: 1)', number)
    .addOption(
      new Option('--follow <file|name>', 'move the inner vertices toward the error of this field; may be repeated')
        .argParser(repeated(String))
        .conflicts(['move', 'positions', 'method', 'band', 'untangle']),
    )
    .option('--max-change <factor>', "with --follow: how far a cell's size may be asked to change (default: 3)", number)
    .addOption(
      new Option('--untangle', 'only repair inverted cells').conflicts(['move', 'positions', 'method', 'band', 'dt']),
    );
  withCommonOptions(command, "channel.msh --move '2:x+3;y' -o moved.vtu").action(run);
}

/** An invalid mesh is never written. */
export function refuseInverted(path: string, unmet: UnmetBound[], advice: string): void {
  const fault = unmet.find(({ bound }) => bound === 'inverted');
  if (fault) throw new InputError(`${path}: ${fault.message}, the first at (${fault.at.join(', ')}): ${advice}`);
}

async function movesOf(moves: Move[], dimension: number): Promise<BoundaryMove[]> {
  const { parseFormula } = await import('../src/geometry/formula.js');
  return moves.map(({ tag, formulas }) => {
    if (formulas.length !== dimension)
      throw new InputError(`--move needs ${dimension} formulas for this mesh, and has ${formulas.length}`);
    const parts = formulas.map((formula) => parseFormula(formula, [...'xyz'].slice(0, dimension)));
    return { tag: tag && /^-?\d+$/.test(tag) ? Number(tag) : tag, to: (x, y, z) => parts.map((part) => part(x, y, z)) };
  });
}

/** New positions for the vertices of a mesh file. */
async function loadPositions(path: string, { coords, dimension: d }: MeshData): Promise<Float64Array> {
  const { columnsOf, readRows } = await import('../src/io/tables/xyz.js');
  const extension = extensionOf(path);
  const axes = [...'xyz'].slice(0, d);
  if (!['.xyz', '.xy', '.txt', '.csv', '.dat'].includes(extension)) {
    const moved = await loadMesh(path);
    if (moved.dimension === d) return moved.coords;
    throw new InputError(`${path}: it must be ${d === 2 ? 'planar' : 'in space'}`);
  }
  return readWith(path, (bytes) => {
    const rows = readRows(bytes, [['vertex', ...axes], ['id', ...axes], ['x', 'y', 'z'], axes]);
    if (rows.columns === d || (rows.titles ? /^x/i.test(rows.titles[0]) : rows.columns === 3 && extension === '.xyz'))
      return columnsOf(rows, 0, d);
    if (rows.columns !== d + 1)
      throw new InputError(
        `each line needs "${axes.join(' ')}" or "vertex ${axes.join(' ')}", but there are ${rows.columns} columns`,
      );
    const positions = coords.slice();
    for (let i = 0; i < rows.values.length; i += d + 1) {
      const v = rows.values[i];
      if (!Number.isInteger(v) || v < 1 || d * v > coords.length)
        throw new InputError(`row ${i / (d + 1) + 1}: ${v} is not a vertex from 1 to ${coords.length / d}`);
      positions.set(rows.values.subarray(i + 1, i + d + 1), d * (v - 1));
    }
    return positions;
  });
}

/** Where a domain touches itself in a point, `mesh` has copies of the file's vertex. They go where it goes. */
async function positionsFor(mesh: CellMesh, data: MeshData, path: string): Promise<Float64Array> {
  const given = await loadPositions(path, data);
  const { coords } = data;
  if (given.length !== coords.length)
    throw new InputError(
      `${path}: it has ${given.length / data.dimension} positions, and the mesh has ${coords.length / data.dimension} vertices`,
    );
  if ('volume' in mesh) return given;
  const positions = new Float64Array(2 * mesh.vertexSlots);
  positions.set(given);
  for (let at = given.length; at < positions.length; at += 2) {
    const original = coords.findIndex(
      (x, i) => i % 2 === 0 && x === mesh.coords[at] && coords[i + 1] === mesh.coords[at + 1],
    );
    positions.set(given.subarray(original, original + 2), at);
  }
  return positions;
}

function rowsOf(report: UntangleReport): Row[] {
  return [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['untangled', `${report.tangled} cells`],
    ['shape', `inverse mean ratio ${short(report.ratioMean)} on average, ${short(report.ratioMax)} at worst`],
  ];
}

async function run(path: string, flags: Flags): Promise<void> {
  const { followError, untangle, warp } = await import('../src/deform/index.js');
  const { counterClockwise } = await import('../src/mesh/check.js');
  if (!flags.move && !flags.positions && !flags.untangle && !flags.follow)
    throw new InputError('give --move, --positions, --follow or --untangle');
  if (flags.maxChange !== undefined && !flags.follow) throw new InputError('--max-change goes with --follow');
  checkOutputs(flags.output);
  const job = { ...flags, onProgress: progressOf(flags) };
  const save = (mesh: CellMesh, velocity: Float64Array) => {
    addAttributeLike(mesh, 'vertex', { name: 'mesh_velocity', components: mesh.dimension }).values.set(velocity);
    return saveMesh(mesh, flags.output);
  };
  if (flags.follow) {
    const { mesh: given, fields } = await (await import('../src/node/fields.js')).loadCellFields(path, flags.follow);
    const { mesh, velocity, report } = aboutFile(path, () => followError(given, { ...job, fields }));
    await save(mesh, velocity);
    return printReport(flags, report, rowsOf(report).with(1, ['error', `${short(report.error)} before the move`]));
  }
  const loaded = await loadConnected(path, { keepsVolume: true });
  const data = loaded.volume ? loaded : counterClockwise(loaded);
  const given = aboutFile(path, () => asCellMesh(data));
  if (flags.untangle) {
    const { mesh, report } = aboutFile(path, () => untangle(given, job));
    refuseInverted(path, report.unmet, 'no valid places were found with this border and these lines');
    await saveMesh(mesh, flags.output);
    return printReport(flags, report, rowsOf(report));
  }
  const boundary = flags.positions
    ? await positionsFor(given, data, flags.positions)
    : await movesOf(flags.move ?? [], data.volume ? 3 : 2);
  const { mesh, velocity, report } = aboutFile(path, () => warp(given, { ...job, boundary }));
  refuseInverted(path, report.unmet, 'take the motion in several steps, allow flips, or widen the band');
  await save(mesh, velocity);
  printReport(flags, report, [...rowsOf(report), ['flips', `${report.flips}`]]);
}
