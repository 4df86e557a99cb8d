// FracMan's .fab, in its text form. Its Scale is for drawing, and changes no coordinate.

import { InputError } from '../../errors.js';
import type { Attributes, SpaceFracture } from '../../geometry/shapes.js';
import { addTo } from '../../lists.js';
import type { ReadOptions } from '../options.js';
import { decodeText } from '../scan/text.js';
import { polygonAt, type SpaceNetwork, type WordLine, wordLines } from './network.js';

export function readFab(bytes: Uint8Array, { onLeftOut, onWarning }: ReadOptions = {}): SpaceNetwork {
  const sections = new Map<string, WordLine[]>();
  let open: string | undefined;
  for (const row of wordLines(decodeText(bytes)).filter(({ text }) => !text.startsWith('#'))) {
    const [key, name] = row.words.map((word) => word.toUpperCase());
    if (key === 'BEGIN') open = name;
    else if (key === 'END') open = undefined;
    else if (open) addTo(sections, open, row);
  }
  const format = new Map(
    sections.get('FORMAT')?.map(({ text }) => text.toLowerCase().split(/\s*=\s*/) as [string, string]),
  );
  if ((format.get('format') ?? 'ascii') !== 'ascii')
    throw new InputError('it is a binary .fab: export it from FracMan as ASCII');
  if (open) throw new InputError(`the file ends within its section ${open}`);
  const names = sections.get('PROPERTIES')?.map(({ text, words }) => /"(.*)"/.exec(text)?.[1] ?? words[0]) ?? [];
  const propertiesOf = (row: WordLine, first: number) => row.words.slice(first).map((_, k) => row.number(first + k));
  const named = (values: number[]): Attributes =>
    Object.fromEntries(values.map((value, k) => [names[k] ?? `property_${k + 1}`, value]));
  const fractures: SpaceFracture[] = [];
  const each = (section: string, read: (head: WordLine, take: (count: number) => WordLine[]) => void) => {
    const rows = sections.get(section) ?? [];
    for (let at = 0; at < rows.length; ) {
      const head = rows[at++];
      read(head, (count) => {
        if (!(Number.isInteger(count) && count >= 0 && at + count <= rows.length))
          throw new InputError(`line ${head.line}: the section ends within this fracture`);
        at += count;
        return rows.slice(at - count, at);
      });
    }
  };
  each('FRACTURE', (head, take) => {
    const corners = take(head.number(1)).map((row) => row.point(1));
    const [normal] = take(1);
    if (normal.number(0) !== 0)
      throw new InputError(
        `line ${normal.line}: the normal, which starts with 0, must follow the ${corners.length} corners`,
      );
    fractures.push({
      id: head.number(0),
      corners: polygonAt(head.line, corners),
      attributes: { set: head.number(2), ...named(propertiesOf(head, 3)) },
    });
  });
  each('TESSFRACTURE', (head, take) => {
    const nodes = take(head.number(1));
    const places = new Map(nodes.map((row, i) => [row.number(0), i]));
    const faces = take(head.number(2));
    const triangles = faces.flatMap((row) =>
      [1, 2, 3].map((k) => {
        if (places.has(row.number(k))) return places.get(row.number(k)) as number;
        throw new InputError(`line ${row.line}: the fracture has no node ${row.number(k)}`);
      }),
    );
    const lists = faces.map((row) => propertiesOf(row, 5));
    const means = (lists[0] ?? []).map(
      (first, k) => first + lists.reduce((sum, list) => sum + list[k] - first, 0) / lists.length,
    );
    if (lists.some((list) => String(list) !== String(lists[0])))
      (onLeftOut ?? onWarning)?.('the properties of single triangles: each tessellated fracture has their mean');
    fractures.push({
      id: head.number(0),
      corners: nodes.map((row) => row.point(1)),
      triangles,
      attributes: { set: head.number(3), ...named(means) },
    });
  });
  if (sections.has('ROCKBLOCK')) (onLeftOut ?? onWarning)?.('the rock blocks');
  if (fractures.length === 0) throw new InputError('it holds no fractures');
  return { fractures };
}
