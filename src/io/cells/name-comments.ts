// Names of tags and regions in formats that have no place for them: comments after the end, which other tools skip.
import type { MeshData } from '../../mesh/data.js';
import { decodeBytes, oneLine } from '../scan/text.js';
import type { Collector } from './collector.js';
import { elementGroups } from './elements.js';

/** What the labels of lines, faces and volume cells are called. */
const WORDS = ['tag', 'region', 'volume'];

/** Lines such as `# tag 3 is top`. */
export function nameComments(data: MeshData): string {
  return elementGroups(data)
    .flatMap(({ names }, d) => [...names].map(([label, name]) => `# ${WORDS[d]} ${label} is ${oneLine(name)}\n`))
    .join('');
}

/** Notes the names that such lines give in the last bytes of a file. */
export function readNameComments(rest: Uint8Array, found: Collector): void {
  const text = decodeBytes(rest.subarray(0, 1 << 26));
  for (const [, word, label, name] of text.matchAll(/^# (tag|region|volume) (-?\d+) is (.*)$/gm))
    found.namesOf(WORDS.indexOf(word) + 1)?.set(Number(label), name.trim());
}
