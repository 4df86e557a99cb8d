import { basename, extname } from 'node:path';
import { InputError } from '../errors.js';
import { readSol } from '../io/sol.js';
import type { Attribute } from '../mesh/attributes.js';
import { type MeshData, toMesh } from '../mesh/data.js';
import type { Mesh } from '../mesh/mesh.js';
import { cellAreas, checkField, type Field, fieldsOf } from '../transfer/fields.js';
import { aboutFile, readWith } from './files.js';
import { extensionOf, loadMesh } from './formats.js';

/**
 * Reads a planar mesh and the chosen fields, each the name of one in the mesh's file or the path of a .sol.
 * The fields of a .sol are named after the file, and become attributes of the mesh. `names` lists those of each choice.
 */
export async function loadFields(
  path: string,
  choices: readonly string[],
): Promise<{ mesh: Mesh; fields: Field[]; names: string[][] }> {
  const data = await loadMesh(path);
  const own = [...data.vertexAttributes, ...data.cellAttributes].map(({ name }) => name);
  const byChoice = choices.map((choice) => {
    if (own.includes(choice)) return [choice];
    if (extensionOf(choice) === '.sol') return attachSol(data, choice);
    const known = own.length > 0 ? `its fields are ${own.join(', ')}` : 'it holds no fields';
    throw new InputError(`${path}: "${choice}" is neither an ASCII .sol file nor a field of this mesh; ${known}`);
  });
  const names = byChoice.flat();
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new InputError(`two of the chosen fields are called "${twice}"`);
  return aboutFile(path, () => {
    const mesh = toMesh(data);
    cellAreas(mesh);
    const fields = fieldsOf(mesh).filter(({ name }) => names.includes(name));
    for (const field of fields) checkField(mesh, field);
    return { mesh, fields, names: byChoice };
  });
}

function attachSol(data: MeshData, path: string): string[] {
  return readWith(path, (bytes) => {
    const solution = readSol(bytes, basename(path, extname(path)));
    const attach = (list: keyof typeof solution, rows: number, kind: string) =>
      solution[list].map((field: Attribute) => {
        const found = field.values.length / field.components;
        if (found !== rows) throw new InputError(`it has values for ${found} ${kind}, but the mesh has ${rows}`);
        data[list] = [...data[list].filter(({ name }) => name !== field.name), field];
        return field.name;
      });
    return [
      ...attach('vertexAttributes', data.coords.length / data.dimension, 'vertices'),
      ...attach('cellAttributes', data.regions.length, 'cells'),
    ];
  });
}

/** The path of the .sol that Medit tools look for beside a mesh. */
export function solBeside(path: string): string {
  return `${path.slice(0, path.length - extname(path).length)}.sol`;
}

/** The paths, and a .sol beside each .mesh, since a .mesh cannot hold fields. */
export function withSolBeside(paths: readonly string[]): string[] {
  return [...new Set(paths.flatMap((path) => (extensionOf(path) === '.mesh' ? [path, solBeside(path)] : path)))];
}
