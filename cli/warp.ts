import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BoundaryMove, UntangleReport, WarpOptions } from '../src/deform/index.js';
import { InputError } from '../src/errors.js';
import type { UnmetBound } from '../src/job.js';
import { type MeshData, toMesh } from '../src/mesh/data.js';
import type { Mesh } from '../src/mesh/triangle/mesh.js';
import { aboutFile, readWith } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadConnected, loadMesh, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, progressOf, repeated, withCommonOptions } from './options.js';
import { printReport, type Row, short } from './report.js';

interface Move {
  tag?: string;
  formulas: string[];
}

type Flags = CommonFlags &
  Omit<WarpOptions, 'boundary'> & { move?: Move[]; positions?: string; untangle?: boolean; output: string[] };

function move(text: string): Move {
  const colon = text.lastIndexOf(':');
  const formulas = text.slice(colon + 1).split(';');
  if (formulas.length === 2) return { tag: colon < 0 ? undefined : text.slice(0, colon).trim(), formulas };
  throw new InvalidArgumentError("It must be a tag and two formulas, such as '2:x+1;y'.");
}

export function addWarp(program: Command): void {
  const command = program
    .command('warp')
    .description('move the boundary of a planar mesh and let the inside follow, or untangle a mesh')
    .argument('<mesh>', 'a planar mesh')
    .requiredOption('-o, --output <file>', 'a mesh or .svg; may be repeated', repeated(String))
    .option(
      '--move <tag:X;Y>',
      'the new place of the lines with a tag, or without one of the whole border; may be repeated',
      repeated(move),
    )
    .addOption(
      new Option('--positions <file>', 'a mesh with the new positions, or a table of "x y" or "vertex x y"').conflicts(
        'move',
      ),
    )
    .addOption(new Option('--method <name>', 'default: anisotropic').choices(['laplace', 'anisotropic', 'elasticity']))
    .option('--band <distance>', 'move only the vertices this near to a moved one', number)
    .option('--keep-connectivity', 'flip no edge')
    .option('--no-smooth', 'leave out the smoothing')
    .option('--dt <time>', 'the time that the motion takes, for the field mesh_velocity (default: 1)', number)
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

async function movesOf(moves: Move[]): Promise<BoundaryMove[]> {
  const { parseFormula } = await import('../src/geometry/formula.js');
  return moves.map(({ tag, formulas }) => {
    const [toX, toY] = formulas.map((formula) => parseFormula(formula, ['x', 'y']));
    return { tag: tag && /^-?\d+$/.test(tag) ? Number(tag) : tag, to: (x, y) => [toX(x, y), toY(x, y)] };
  });
}

/** New positions for the vertices of a mesh file. */
async function loadPositions(path: string, { coords }: MeshData): Promise<Float64Array> {
  const { columnsOf, readRows } = await import('../src/io/tables/xyz.js');
  const extension = extensionOf(path);
  if (!['.xyz', '.xy', '.txt', '.csv', '.dat'].includes(extension)) {
    const moved = await loadMesh(path);
    if (moved.dimension === 2) return moved.coords;
    throw new InputError(`${path}: it must be planar`);
  }
  return readWith(path, (bytes) => {
    const rows = readRows(bytes, [
      ['vertex', 'x', 'y'],
      ['id', 'x', 'y'],
      ['x', 'y', 'z'],
      ['x', 'y'],
    ]);
    if (rows.columns === 2 || (rows.titles ? /^x/i.test(rows.titles[0]) : rows.columns === 3 && extension === '.xyz'))
      return columnsOf(rows, 0, 2);
    if (rows.columns !== 3)
      throw new InputError(`each line needs "x y" or "vertex x y", but there are ${rows.columns} columns`);
    const positions = coords.slice();
    for (let i = 0; i < rows.values.length; i += 3) {
      const v = rows.values[i];
      if (!Number.isInteger(v) || v < 1 || 2 * v > coords.length) {
        throw new InputError(`row ${i / 3 + 1}: ${v} is not a vertex from 1 to ${coords.length / 2}`);
      }
      positions.set(rows.values.subarray(i + 1, i + 3), 2 * v - 2);
    }
    return positions;
  });
}

/** Where a domain touches itself in a point, `mesh` has copies of the file's vertex. They go where it goes. */
async function positionsFor(mesh: Mesh, data: MeshData, path: string): Promise<Float64Array> {
  const given = await loadPositions(path, data);
  const { coords } = data;
  if (given.length !== coords.length)
    throw new InputError(
      `${path}: it has ${given.length / 2} positions, and the mesh has ${coords.length / 2} vertices`,
    );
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
  const { untangle, warp } = await import('../src/deform/index.js');
  const { counterClockwise } = await import('../src/mesh/check.js');
  if (!flags.move && !flags.positions && !flags.untangle)
    throw new InputError('give --move, --positions or --untangle');
  checkOutputs(flags.output);
  const data = counterClockwise(await loadConnected(path));
  const given = aboutFile(path, () => toMesh(data));
  const job = { ...flags, onProgress: progressOf(flags) };
  if (flags.untangle) {
    const { mesh, report } = aboutFile(path, () => untangle(given, job));
    refuseInverted(path, report.unmet, 'no valid places were found with this border and these lines');
    await saveMesh(mesh, flags.output);
    return printReport(flags, report, rowsOf(report));
  }
  const boundary = flags.positions ? await positionsFor(given, data, flags.positions) : await movesOf(flags.move ?? []);
  const { mesh, velocity, report } = aboutFile(path, () => warp(given, { ...job, boundary }));
  refuseInverted(path, report.unmet, 'take the motion in several steps, allow flips, or widen the band');
  mesh.addAttribute('vertex', 'mesh_velocity', 2).values.set(velocity);
  await saveMesh(mesh, flags.output);
  printReport(flags, report, [...rowsOf(report), ['flips', `${report.flips}`]]);
}
