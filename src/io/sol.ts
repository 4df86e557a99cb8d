import { InputError } from '../errors.js';
import type { Attribute } from '../mesh/attributes.js';
import { decodeText, parseNumber, row, TextWriter, Words } from './text.js';

/** The fields of a Medit .sol: scalars, vectors, and symmetric tensors in the order m11 m12 m22. */
export interface Solution {
  vertexAttributes: Attribute[];
  cellAttributes: Attribute[];
}

const BLOCKS = [
  { keyword: 'SolAtVertices', list: 'vertexAttributes', element: 'vertex' },
  { keyword: 'SolAtTriangles', list: 'cellAttributes', element: 'cell' },
] as const;

/** The components of field types 1, 2 and 3. */
const widths = (dimension: number) => [1, dimension, (dimension * (dimension + 1)) / 2];

/** Reads an ASCII Medit .sol. The format has no names: a lone field is called `name`, several `name_1`, `name_2`… */
export function readSol(bytes: Uint8Array, name = 'field'): Solution {
  const words = new Words(decodeText(bytes));
  if (words.word() !== 'MeshVersionFormatted') words.fail('an ASCII Medit solution starts with MeshVersionFormatted');
  const solution: Solution = { vertexAttributes: [], cellAttributes: [] };
  let dimension = 0;
  let afterBlock = false;
  for (let word = words.next(); word !== undefined && word !== 'End'; word = words.next()) {
    if (afterBlock && !Number.isNaN(parseNumber(word))) words.fail('there are more values than the count says');
    const block = BLOCKS.find(({ keyword }) => keyword === word);
    afterBlock = block !== undefined;
    if (word === 'Dimension') dimension = words.number();
    if (!block) continue;
    if (dimension !== 2 && dimension !== 3) words.fail(`Dimension 2 or 3 must come before ${word}`);
    solution[block.list].push(...readBlock(words, dimension, block.element));
  }
  const fields = [...solution.vertexAttributes, ...solution.cellAttributes];
  if (fields.length === 0) throw new InputError('there is no field under SolAtVertices or SolAtTriangles');
  for (const [i, field] of fields.entries()) field.name = fields.length > 1 ? `${name}_${i + 1}` : name;
  return solution;
}

function readBlock(words: Words, dimension: number, element: string): Attribute[] {
  const rows = words.count();
  const columns = words.numbers(words.count()).map((type) => ({
    components: widths(dimension)[type - 1] ?? words.fail(`a field's type must be 1, 2 or 3, not ${type}`),
    values: [] as number[],
  }));
  for (let i = 1; i <= rows; i++) {
    for (const { components, values } of columns) {
      for (let k = 0; k < components; k++) {
        const word = words.next() ?? 'End';
        const value = parseNumber(word);
        if (word === 'End') words.fail(`the values end at ${element} ${i} of ${rows}`);
        if (!Number.isFinite(value)) words.fail(`${element} ${i} has "${word.slice(0, 40)}", not a finite number`);
        values.push(value);
      }
    }
  }
  return columns.map(({ components, values }) => ({ name: '', components, values: Float64Array.from(values) }));
}

/** Writes an ASCII Medit .sol. A field that is no scalar, vector or tensor goes as that many scalars. */
export function writeSol(solution: Partial<Solution>, dimension: 2 | 3 = 2): Uint8Array {
  const out = new TextWriter();
  out.line(`MeshVersionFormatted 2\n\nDimension ${dimension}`);
  for (const { keyword, list } of BLOCKS) {
    const fields = solution[list] ?? [];
    if (fields.length === 0) continue;
    const rows = fields[0].values.length / fields[0].components;
    const misfit = fields.find(({ components, values }) => values.length !== rows * components);
    if (misfit) throw new InputError(`fields "${fields[0].name}" and "${misfit.name}" differ in length`);
    const types = fields.flatMap(
      ({ components }) => widths(dimension).indexOf(components) + 1 || Array(components).fill(1),
    );
    out.line(`\n${keyword}\n${rows}\n${types.length} ${types.join(' ')}\n`);
    for (let i = 0; i < rows; i++)
      out.line(fields.map(({ components, values }) => row(values, components, i)).join(' '));
  }
  out.line('\nEnd');
  return out.bytes();
}
