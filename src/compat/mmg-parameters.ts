// Mmg's parameter files: sizes by reference, and the references that a level set gives to each material.
import { Scanner } from '../io/scan/scanner.js';
import { shown } from '../io/scan/text.js';

/** What a .mmg2d, .mmg3d or .mmgs file asks for. */
export interface MmgParameters {
  /** A bound that is not above 0 is left to the command line. */
  local: {
    on: 'vertex' | 'edge' | 'triangle' | 'tetrahedron';
    reference: number;
    hmin: number;
    hmax: number;
    hausd: number;
  }[];
  /** The references below and above the level, by the reference before. */
  materials: Map<number, [inside: number, outside: number]>;
}

export function readMmgParameters(bytes: Uint8Array): MmgParameters {
  const source: Scanner = Scanner.ofText(bytes);
  const found: MmgParameters = { local: [], materials: new Map() };
  while (source.peek() >= 0) {
    if (source.accept('parameters')) {
      for (let left = source.count('i32', 5); left > 0; left--) {
        const [reference, word] = [source.integer(), source.word()];
        const on = (['vertex', 'edge', 'triangle', 'tetrahedron'] as const).find((one) =>
          word.toLowerCase().startsWith(one.slice(0, 4)),
        );
        if (!on) source.fail(`expected Vertices, Edges, Triangles or Tetrahedra, found ${shown(word)}`);
        const [hmin, hmax, hausd] = [source.number(), source.number(), source.number()];
        if (hmax > 0 && hmin > hmax) source.fail(`the least size ${hmin} is above the largest, ${hmax}`);
        found.local.push({ on, reference, hmin, hmax, hausd });
      }
    } else if (source.accept('lsreferences')) {
      for (let left = source.count('i32', 2); left > 0; left--) {
        const reference = source.integer();
        found.materials.set(
          reference,
          source.accept('nosplit') ? [reference, reference] : [source.integer(), source.integer()],
        );
      }
    } else source.fail(`expected Parameters or LSReferences, found ${shown(source.word())}`);
  }
  return found;
}
