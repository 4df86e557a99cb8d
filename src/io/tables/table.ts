// Tables as people and spreadsheets save them.

import Papa from 'papaparse';
import { InputError } from '../../errors.js';
import { saysMissing } from '../../names.js';
import { isWkt, WKT_START } from '../gis/wkt.js';
import { decodeText, parseNumber, shown } from '../scan/text.js';
import { numberReader } from './numbers.js';

/** A row with its line number. */
export interface Row {
  line: number;
  cells: string[];
}

/** A spreadsheet's error, such as #DIV/0!, starts no comment. */
const COMMENT = /^\s*"?(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/|!|```)/;
const BLANKS = ' ';

/** Whether a row is a comment. */
export const isComment = ({ cells }: Row) => COMMENT.test(cells[0]);

/** Throws an InputError about a row. */
export function failAt({ line }: Row, cause: string): never {
  throw new InputError(`line ${line}: ${cause}`);
}

/** What to do with a workbook, which is no text. */
export const SAVE_AS_CSV =
  'it is a spreadsheet: open it, choose File, Save As, and save the sheet as "CSV UTF-8 (.csv)"';

/** The rows of a table that hold anything, and the reader of its numbers, which gives NaN for text. */
export interface Table {
  rows: Row[];
  toNumber: (cell: string) => number;
}

/** The number in a column of a row. If `mayLack`, a cell that is empty or says so gives NaN. */
export function numberAt(row: Row, place: number, { toNumber }: Pick<Table, 'toNumber'>, mayLack = false): number {
  const cell = row.cells[place] ?? '';
  const number = toNumber(cell);
  if (Number.isFinite(number) || (mayLack && saysMissing(cell))) return number;
  return failAt(row, `column ${place + 1} must be a finite number, but is ${shown(cell)}`);
}

/** Reads the table that traces, points, handles and properties all come in. */
export function splitRows(bytes: Uint8Array): Table {
  if (['80,75,3,4', '208,207,17,224'].includes(bytes.subarray(0, 4).join())) throw new InputError(SAVE_AS_CSV);
  const lines = decodeText(bytes)
    .replace(/[０-９．－＋，]/g, (letter) => letter.normalize('NFKC'))
    .split('\n')
    .map((line) => (COMMENT.test(line) ? line : quoteGeometry(withoutRemark(line))));
  const delimiter = delimiterOf(lines);
  const rows: Row[] = [];
  let line = 1;
  // A stray quote in a comment must not swallow the rows after it.
  for (const cells of split(
    lines.map((one) => (COMMENT.test(one) ? one.replaceAll('"', '') : one)),
    delimiter,
  )) {
    if (cells.some((cell) => cell.trim())) rows.push({ line, cells: cells.map((cell) => cell.trim()) });
    for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    line++;
  }
  return {
    rows,
    toNumber: numberReader(
      rows.filter((row) => !isComment(row)),
      delimiter,
    ),
  };
}

function withoutRemark(line: string): string {
  const at = line.search(/\d[ \t]+(#|\/\/|!)(?![\da-f]{6}\b|N\/A|[A-Z/0]+[!?])/i);
  return at < 0 || line.includes('"') || /^[^ ]*\t#/.test(line.slice(at)) ? line : line.slice(0, at + 1);
}

/** Puts quotes round well-known text that has none, since it holds commas and blanks. */
function quoteGeometry(line: string): string {
  const start = line.includes('(') || /empty/i.test(line) ? line.search(WKT_START) : -1;
  if (start < 0 || line.slice(0, start).split('"').length % 2 === 0) return line;
  let end = start + (WKT_START.exec(line) as RegExpExecArray)[0].length;
  for (let depth = +(line[end - 1] === '('); depth > 0 && end < line.length; end++)
    depth += +(line[end] === '(') - +(line[end] === ')');
  const before = line.slice(0, start).replace(/([,;|]) +$/, '$1');
  return `${before}"${line.slice(start, end)}"${line.slice(end)}`;
}

function split(lines: string[], delimiter: string): string[][] {
  if (delimiter !== BLANKS) return Papa.parse<string[]>(lines.join('\n'), { delimiter, newline: '\n' }).data;
  // A unit in brackets belongs to the title before it.
  return lines.map((line) =>
    (line.match(/"[^"]*"|\S+(?: [([][^\s)\]]*[)\]])?/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1')),
  );
}

/** The delimiter that makes the most numbers of the last rows: a title could mislead. */
function delimiterOf(lines: string[]): string {
  const sample = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line)).slice(-20);
  const scores = [';', '\t', '|', ',', BLANKS].map((delimiter) => {
    const cells = split(sample, delimiter)
      .flat()
      .map((cell) => cell.trim());
    const numbers = cells.filter(
      (cell) =>
        !Number.isNaN(
          parseNumber(cell.replace(/[,.](?=\d{3}[.,])|['’ \u00a0\u202f](?=\d{3}\b)/g, '').replace(',', '.')),
        ),
    ).length;
    const runTogether = cells.filter(
      (cell) => /^[-+\d.,e]+(\s+[-+\d.,e]+)+$/i.test(cell) && !/^-?\d{1,3}( \d{3})+([.,]\d+)?$/.test(cell),
    ).length;
    const values =
      numbers - runTogether + 1e9 * cells.filter((cell) => isWkt(cell) && /(\)|empty)$/i.test(cell)).length;
    // Blanks also cut up names such as "set 2", and a row "1,2" is two numbers sooner than one.
    return {
      delimiter,
      score: (delimiter === BLANKS ? 0.6 : 1) * values + 1e-3 * cells.length * +(delimiter !== BLANKS),
    };
  });
  return scores.reduce((best, next) => (next.score > best.score ? next : best)).delimiter;
}
