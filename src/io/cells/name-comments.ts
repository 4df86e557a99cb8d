// Names of tags and regions in formats that have no place for them: comments after the end, which other tools skip.
import type { MeshData } from '../../mesh/data.js';
import { decodeMixed, oneLine } from '../scan/text.js';
import type { Collector } from './collector.js';
import { elementGroups, pointElements } from './elements.js';

/** What the labels of lines, faces and volume cells are called. */
const WORDS = ['tag', 'region', 'volume'];

/** Lines such as `# tag 3 is top`, and `# point 4 at 17 is well` for vertex 17, counted from 1. */
export function nameComments(data: MeshData): string {
  const { block, names: pointNames } = pointElements(data);
  const points = Array.from(block.labels, (tag, i) => {
    const name = pointNames.has(tag) ? ` is ${oneLine(pointNames.get(tag) as string)}` : '';
    return `# point ${tag} at ${block.vertices[i] + 1}${name}\n`;
  });
  return elementGroups(data)
    .flatMap(({ names }, d) => [...names].map(([label, name]) => `# ${WORDS[d]} ${label} is ${oneLine(name)}\n`))
    .concat(points, data.crs ? `# coordinate system ${oneLine(data.crs)}\n` : [])
    .join('');
}

/** Notes the names that such lines give in the last bytes of a file. */
export function readNameComments(rest: Uint8Array, found: Collector): void {
  const text = decodeMixed(rest.subarray(0, 1 << 26)).replace(/^#\s\w+\s-?\d+\s(at\s\d+\s)?(is\s)?/gm, (head) =>
    head.replaceAll('\u00a0', ' '),
  );
  found.crs ??= /^# coordinate system (.*)$/m.exec(text)?.[1].trim();
  for (const [, word, label, name] of text.matchAll(/^# (tag|region|volume) (-?\d+) is (.*)$/gm))
    found.namesOf(WORDS.indexOf(word) + 1)?.set(Number(label), name.trim());
  for (const [, tag, vertex, name] of text.matchAll(/^# point (-?\d+) at ([1-9]\d*)(?: is (.*))?\s*$/gm)) {
    if (Number(vertex) <= found.vertexCount) found.add('points', [Number(vertex) - 1], Number(tag));
    if (name !== undefined) found.pointNames.set(Number(tag), name.trim());
  }
}
