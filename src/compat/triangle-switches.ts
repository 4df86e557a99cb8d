import { InputError } from '../errors.js';
import { shown } from '../io/scan/text.js';

/** The switches of Triangle that are taken. */
export interface TriangleSwitches {
  /** p: read segments, holes and regions from a .poly file. */
  poly?: boolean;
  /** r: refine the mesh in the .node and .ele files. */
  refine?: boolean;
  /** q, in degrees. */
  minAngle?: number;
  /** a with a number. */
  maxArea?: number;
  /** a alone: take areas from the regions, or with r from the .area file. */
  localAreas?: boolean;
  /** A */
  regionAttributes?: boolean;
  /** c */
  hull?: boolean;
  /** D */
  conform?: boolean;
  /** How often Y was given: once keeps the border whole, and twice all segments. */
  unsplit: number;
  /** e */
  edges?: boolean;
  /** n */
  neighbours?: boolean;
  /** z */
  fromZero?: boolean;
  /** Q */
  quiet?: boolean;
}

const FLAGS = {
  p: 'poly',
  r: 'refine',
  A: 'regionAttributes',
  c: 'hull',
  D: 'conform',
  e: 'edges',
  n: 'neighbours',
  z: 'fromZero',
  Q: 'quiet',
} as const;

/** Reads words such as `-pq30a0.1`. */
export function parseSwitches(words: string[]): TriangleSwitches {
  const switches: TriangleSwitches = { unsplit: 0 };
  for (const word of words) {
    if (word.startsWith('--')) throw new InputError(`the option ${shown(word)} is not known`);
    // An e after a number is the switch for edges, unless digits follow it.
    for (const [, letter, digits] of word.slice(1).matchAll(/(.)((?<=[qa])[\d.]+(?:[eE][+-]?\d+)?)?/gs)) {
      const number = Number(digits);
      if (digits && Number.isNaN(number))
        throw new InputError(`the switch -${letter} has ${shown(digits)} for a number`);
      if (letter === 'q') switches.minAngle = digits ? number : 20;
      else if (letter === 'a' && digits) switches.maxArea = number;
      else if (letter === 'a') switches.localAreas = true;
      else if (letter === 'Y') switches.unsplit++;
      else if (letter in FLAGS) switches[FLAGS[letter as keyof typeof FLAGS]] = true;
      else throw new InputError(`the switch -${letter} is not supported; those that are: p r q a A c D Y e n z Q`);
    }
  }
  return switches;
}
