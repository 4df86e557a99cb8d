// Names of tags and regions in formats that have no place for them: comments after the end, which other tools skip.
import type { MeshData } from '../../mesh/data.js';
import { decodeBytes, oneLine } from '../scan/text.js';

type Names = Pick<MeshData, 'tagNames' | 'regionNames'>;

/** Lines such as `# tag 3 is top`. */
export function nameComments({ tagNames, regionNames }: Names): string {
  const lines = (kind: string, names: Map<number, string>) =>
    [...names].map(([label, name]) => `# ${kind} ${label} is ${oneLine(name)}\n`).join('');
  return lines('tag', tagNames) + lines('region', regionNames);
}

/** Notes the names that such lines give in the last bytes of a file. */
export function readNameComments(rest: Uint8Array, { tagNames, regionNames }: Names): void {
  const text = decodeBytes(rest.subarray(0, 1 << 26));
  for (const [, kind, label, name] of text.matchAll(/^# (tag|region) (-?\d+) is (.*)$/gm))
    (kind === 'tag' ? tagNames : regionNames).set(Number(label), name.trim());
}
