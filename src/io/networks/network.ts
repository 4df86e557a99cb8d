import { InputError } from '../../errors.js';
import { polygonFault } from '../../geometry/polygon3.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import type { Box3, Point3 } from '../../geometry/space.js';
import { parseNumber, shown } from '../scan/text.js';

/** A fracture network in space, as a file holds it. */
export interface SpaceNetwork {
  fractures: SpaceFracture[];
  domain?: Box3;
}

export function pointsOfList(numbers: readonly number[]): Point3[] {
  return Array.from({ length: numbers.length / 3 }, (_, i) => numbers.slice(3 * i, 3 * i + 3) as Point3);
}

/** The corners, if they make a flat and simple polygon. */
export function polygonAt(line: number, corners: Point3[]): Point3[] {
  const fault = polygonFault(corners);
  if (fault) throw new InputError(`line ${line}: the polygon cannot be a fracture, as ${fault}`);
  return corners;
}

/** The lines of a text that hold anything, as their words, and a reader of those as numbers. */
export function wordLines(text: string): WordLine[] {
  return text.split('\n').flatMap((row, i) => {
    const words = row.trim().split(/\s+/);
    const number = (place: number) => {
      const value = parseNumber(words[place] ?? '');
      if (Number.isFinite(value)) return value;
      throw new InputError(
        `line ${i + 1}: ${place < words.length ? `${shown(words[place])} is not a finite number` : `it ends after ${words.length} words`}`,
      );
    };
    return words[0]
      ? {
          line: i + 1,
          text: row.trim(),
          words,
          number,
          point: (place: number): Point3 => [number(place), number(place + 1), number(place + 2)],
        }
      : [];
  });
}

export interface WordLine {
  line: number;
  text: string;
  words: string[];
  number(place: number): number;
  point(place: number): Point3;
}
