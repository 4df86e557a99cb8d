// GOCAD's TSurf. Each surface of the file is one fault.
import { InputError } from '../../errors.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import type { Point3 } from '../../geometry/space.js';
import type { ReadOptions } from '../options.js';
import { decodeText } from '../scan/text.js';
import { type SpaceNetwork, wordLines } from './network.js';

/** Depths, which a file may declare by ZPOSITIVE, become heights. */
export function readTSurf(bytes: Uint8Array, { onLeftOut, onWarning }: ReadOptions = {}): SpaceNetwork {
  const fractures: (SpaceFracture & { triangles: number[] })[] = [];
  let [fault, places, up] = [undefined as (typeof fractures)[number] | undefined, new Map<number, number>(), 1];
  let isEnded = true;
  for (const row of wordLines(decodeText(bytes))) {
    const [key, second = ''] = row.words;
    const placeOf = (k: number) => {
      if (places.has(row.number(k))) return places.get(row.number(k)) as number;
      throw new InputError(`line ${row.line}: there is no vertex ${row.number(k)}`);
    };
    if (key === 'GOCAD') {
      [fault, places, up, isEnded] = [
        /^tsurf$/i.test(second) ? { corners: [], triangles: [] } : undefined,
        new Map(),
        1,
        false,
      ];
      if (fault) fractures.push(fault);
      else (onLeftOut ?? onWarning)?.(`objects of the kind ${second}`);
    } else if (key === 'END') isEnded = true;
    else if (!fault) continue;
    else if (/^(HDR\s+)?name\s*:/.test(row.text)) fault.id ??= row.text.replace(/^.*?:\s*/, '') || undefined;
    else if (key === 'ZPOSITIVE') up = /^depth$/i.test(second) ? -1 : 1;
    else if (key === 'PROPERTIES') (onLeftOut ?? onWarning)?.(`the vertex properties ${row.words.slice(1).join(', ')}`);
    else if (key === 'VRTX' || key === 'PVRTX') {
      const [x, y, z] = row.point(2);
      places.set(row.number(1), fault.corners.push([x, y, up * z + 0] as Point3) - 1);
    } else if (key === 'ATOM' || key === 'PATOM') places.set(row.number(1), placeOf(2));
    else if (key === 'TRGL') fault.triangles.push(placeOf(1), placeOf(2), placeOf(3));
  }
  if (!fractures.some(({ triangles }) => triangles.length > 0))
    throw new InputError('it holds no triangles of a GOCAD TSurf');
  if (!isEnded) throw new InputError('the file ends before the END of its last surface');
  return { fractures };
}
