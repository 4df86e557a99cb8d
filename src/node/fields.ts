import { basename, extname } from 'node:path';
import { InputError } from '../errors.js';
import { readSolFile, writeSol } from '../io/medit/sol.js';
import { type MeshFormat, withExtension } from '../io/mesh-formats.js';
import type { ReadOptions, WriteOptions } from '../io/options.js';
import { someOf } from '../io/scan/text.js';
import { isMark } from '../mesh/attributes.js';
import type { CellMesh } from '../mesh/cell-mesh.js';
import { asCellMesh } from '../mesh/cell-mesh.js';
import type { MeshData } from '../mesh/data.js';
import { cellAreas, checkField, type Field, fieldsOf } from '../mesh/fields.js';
import { asMesh } from '../mesh/input.js';
import { planar } from '../mesh/orient.js';
import { viewOf } from '../mesh/surface-simplices.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import { aboutFile, pageWith } from './files.js';
import { extensionOf, findBeside, loadMesh } from './formats.js';

/** Like `loadFields`, for tetrahedra too. */
export async function loadCellFields(
  path: string,
  choices: readonly string[],
  /** The choices that may have missing values, since they are only carried along. */
  carried: readonly string[] = [],
): Promise<{ mesh: CellMesh; fields: Field[]; names: string[][]; format: MeshFormat }> {
  const loaded = await loadMesh(path);
  const data = loaded.volume ? loaded : planar(loaded);
  const own = [
    ...data.vertexAttributes.filter((field) => !isMark(field, 'vertex')),
    ...(data.volume?.attributes ?? data.cellAttributes),
  ].map(({ name }) => name);
  const byChoice = choices.map((choice) => {
    if (own.includes(choice)) return [choice];
    if (isSol(choice)) return attachSol(data, choice, carried.includes(choice));
    const known =
      own.length > 0 ? `its fields are ${own.length > 12 ? someOf(own, 12) : own.join(', ')}` : 'it holds no fields';
    throw new InputError(`${path}: "${choice}" is neither a .sol file nor a field of this mesh; ${known}`);
  });
  const names = byChoice.flat();
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new InputError(`two of the chosen fields are called "${twice}"`);
  return aboutFile(path, () => {
    const mesh = asCellMesh(data);
    void viewOf(mesh).measures;
    const fields = fieldsOf(mesh).filter(({ name }) => names.includes(name));
    const loose = byChoice.filter((_, i) => carried.includes(choices[i])).flat();
    for (const field of fields) checkField(mesh, field, loose.includes(field.name));
    return { mesh, fields, names: byChoice, format: data.format };
  });
}

/**
 * Reads a planar mesh and the chosen fields, each the name of one in the mesh's file or the path of a .sol.
 * The fields of a .sol are named after the file, and become attributes of the mesh. `names` lists those of each choice.
 */
export async function loadFields(
  path: string,
  choices: readonly string[],
  /** The choices that may have missing values, since they are only carried along. */
  carried: readonly string[] = [],
): Promise<{ mesh: Mesh; fields: Field[]; names: string[][]; format: MeshFormat }> {
  const loaded = await loadCellFields(path, choices, carried);
  const mesh = aboutFile(path, () => asMesh(loaded.mesh));
  aboutFile(path, () => cellAreas(mesh));
  return { ...loaded, mesh };
}

/** A .sol of fields on a mesh of either dimension. */
export function solOf(mesh: CellMesh, fields: readonly Field[], options?: WriteOptions): Uint8Array {
  const [vertexAttributes, cells] = ['vertex', 'cell'].map((place) => fields.filter(({ on }) => on === place));
  return 'volume' in mesh
    ? writeSol({ vertexAttributes, volumeAttributes: cells }, 3, options)
    : writeSol({ vertexAttributes, cellAttributes: cells }, mesh.dimension, options);
}

/** Whether a path names a Medit .sol or .solb. */
export function isSol(path: string): boolean {
  return ['.sol', '.solb'].includes(extensionOf(path));
}

/** Adds the fields of a .sol to the mesh, and gives their names. If one does not fit, none is added. */
export function attachSol(data: MeshData, path: string, mayLackValues = true): string[] {
  return pageWith(path, (bytes) => {
    const { solution } = readSolFile(bytes, basename(path, extname(path)), mayLackValues);
    const { volume } = data;
    const lists = [
      [solution.vertexAttributes, data.vertexAttributes, data.coords.length / data.dimension, 'vertices'],
      [solution.cellAttributes, data.cellAttributes, data.regions.length, volume ? 'faces' : 'cells'],
      [solution.lineAttributes, data.lineAttributes, data.lineTags.length, 'lines'],
      [solution.volumeAttributes, volume?.attributes ?? [], volume?.regions.length ?? 0, 'volume cells'],
    ] as const;
    const fields = lists.flatMap(([given = [], list, rows, kind]) =>
      given.map((field) => {
        const found = field.values.length / field.components;
        if (found !== rows) throw new InputError(`it has values for ${found} ${kind}, but the mesh has ${rows}`);
        return { list, field };
      }),
    );
    for (const { list, field } of fields)
      list.splice(0, list.length, ...list.filter(({ name }) => name !== field.name), field);
    return fields.map(({ field }) => field.name);
  });
}

/** The path of the .sol that Medit tools look for beside a mesh: a .solb beside a .meshb. */
export function solBeside(path: string): string {
  return withExtension(path, extensionOf(path) === '.meshb' ? '.solb' : '.sol');
}

/** The paths, and a .sol beside each Medit mesh, since that cannot hold fields. An old .solb would hide it, so is replaced too. */
export function withSolBeside(paths: readonly string[]): string[] {
  const beside = (path: string) => [withExtension(path, '.sol'), findSolBeside(path) ?? []].flat();
  return [...new Set(paths.flatMap((path) => (/^\.meshb?$/.test(extensionOf(path)) ? [path, ...beside(path)] : path)))];
}

/** The `others` of `saveMesh` for both forms of a .sol. */
export function solForms(write: (options: WriteOptions) => Uint8Array): Record<string, () => Uint8Array> {
  return { '.sol': () => write({}), '.solb': () => write({ binary: true }) };
}

/** Reads a mesh with the fields of the named .sol files; by default, of the one beside a Medit mesh, if that fits. */
export async function loadWithFields(path: string, options: ReadOptions & { fields?: string[] }) {
  const loaded = await loadMesh(path, { ...options, boundary: false });
  for (const sol of options.fields ?? []) attachSol(loaded, sol);
  const beside = !options.fields && loaded.format === 'medit' && findSolBeside(path);
  try {
    if (beside) attachSol(loaded, beside);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    options.onLeftOut?.(`the fields beside it (${error.message})`);
  }
  return {
    ...(options.boundary ? boundaryOf(loaded) : loaded),
    fieldFiles: beside ? [beside] : (options.fields ?? []),
  };
}

/** The solution file beside a Medit mesh, if there is one. */
export function findSolBeside(path: string): string | undefined {
  return findBeside(path, extensionOf(solBeside(path))) ?? findBeside(path, '.sol');
}
