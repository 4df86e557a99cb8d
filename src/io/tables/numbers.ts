// Which sign a table uses for decimals, and which for thousands.
import { InputError } from '../../errors.js';
import { parseNumber, shown } from '../scan/text.js';

type Sign = '.' | ',';
interface Line {
  line: number;
  cells: string[];
}

const OTHER = { '.': ',', ',': '.' } as const;
/** A number with this sign between its thousands, and perhaps decimals after the other. */
const GROUPED = { ',': /^[+\-−]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, '.': /^[+\-−]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
/** Blanks and apostrophes can only part thousands. */
const SPACED = /^[+\-−]?[1-9]\d{0,2}([ '’\u00a0\u2009\u202f]\d{3})+([.,]\d*)?$/;
/** With either sign, this is one and a bit, or a thousand and more. */
const EITHER = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;

function numberWith(decimal: Sign, cell: string): number {
  const plain = decimal === '.' ? parseNumber(cell) : Number.NaN;
  if (!Number.isNaN(plain)) return plain;
  const digits = GROUPED[OTHER[decimal]].test(cell)
    ? cell.replaceAll(OTHER[decimal], '')
    : SPACED.test(cell)
      ? cell.replace(/[^\d.,+\-−]/g, '')
      : cell;
  return digits.includes(OTHER[decimal]) ? Number.NaN : parseNumber(digits.replace(',', '.'));
}

/** Gives the reader of a table's numbers, which gives NaN for text. Throws if `1,010` could be read in both ways. */
export function numberReader(rows: Line[], delimiter: string): (cell: string) => number {
  const decimal = decimalSignOf(rows, delimiter);
  return (cell) => numberWith(decimal, cell);
}

function decimalSignOf(rows: Line[], delimiter: string): Sign {
  const open: { line: number; place: number; cell: string }[] = [];
  let hasDecimalComma = false;
  for (const { line, cells } of rows) {
    for (const [place, cell] of cells.entries()) {
      if (!/[.,]/.test(cell)) continue;
      if (EITHER.test(cell)) open.push({ line, place, cell });
      else if (!Number.isNaN(numberWith('.', cell))) return '.';
      else hasDecimalComma ||= !Number.isNaN(numberWith(',', cell));
    }
  }
  if (hasDecimalComma) return ',';
  if (open.length === 0) return '.';
  const sign = open[0].cell.includes(',') ? ',' : '.';
  const places = new Set(open.map(({ place }) => place));
  const bare = rows.flatMap(({ cells }) =>
    cells.filter((cell, place) => places.has(place) && /^[+\-−]?\d+$/.test(cell)),
  );
  const isMixed = open.some(({ cell }) => !cell.includes(sign));
  // A sign that is at home with the delimiter is the decimal one, as is one that other thousands lack.
  const isUsual = sign === (delimiter === ';' ? ',' : '.');
  if (!isMixed && (isUsual || bare.some((cell) => Math.abs(Number(cell)) >= 1000))) return sign;
  // Decimals keep a last 0 only in a fixed format, in which the other numbers would have decimals too.
  if (!isMixed && bare.length > 0 && open.some(({ cell }) => cell.endsWith('0'))) return OTHER[sign];
  if (!isMixed && bare.length === 0 && delimiter !== ',') return sign;
  const [{ line, cell }] = open;
  throw new InputError(
    `line ${line}: ${shown(cell)} could be ${cell.replace(sign, '')} or ${Number(cell.replace(',', '.'))}: save the table with decimal points and no thousands separators, and commas between columns`,
  );
}
