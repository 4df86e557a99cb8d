// Writes the numbered lists that the files of Triangle and TetGen are made of.
import type { Attribute } from '../../mesh/attributes.js';
import type { FileMaker } from '../options.js';
import { type Column, counted, listed } from '../scan/columns.js';
import { Output } from '../scan/output.js';

/** A line with the count and the header, and then the rows. */
export type List = [count: number, header: string, columns: Column[]];

export const fieldColumns = (fields: Attribute[]) =>
  fields.map(({ components, values }) => listed('f64', values, components));

/** A file of lists, whose rows are numbered from `first`. */
export function listFile(first: number, lists: List[], comments = ''): FileMaker {
  return (sink) => {
    const out = new Output({ sink });
    for (const [count, header, columns] of lists) {
      out.line(`${count} ${header}`.trim());
      out.rows(count, [counted('i32', first), ...columns]);
    }
    out.text(comments);
    return out.bytes();
  };
}
