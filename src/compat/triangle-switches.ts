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
  /** V */
  verbose?: boolean;
  /** v */
  voronoi?: boolean;
  /** g */
  off?: boolean;
  /** o2 */
  secondOrder?: boolean;
  /** j: leave out the vertices of no triangle. */
  jettison?: boolean;
  /** S: the most vertices to add. */
  steinerPoints?: number;
  /** s: split segments until they are Delaunay edges. */
  splitSegments?: boolean;
  /** B, P, N, E, I and O each leave something out. */
  noMarkers?: boolean;
  noPoly?: boolean;
  noNodes?: boolean;
  noCells?: boolean;
  noIteration?: boolean;
  noHoles?: boolean;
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
  V: 'verbose',
  v: 'voronoi',
  g: 'off',
  j: 'jettison',
  s: 'splitSegments',
  B: 'noMarkers',
  P: 'noPoly',
  N: 'noNodes',
  E: 'noCells',
  I: 'noIteration',
  O: 'noHoles',
} as const;

/** These choose among Triangle's algorithms or have it check itself, and do not change what is asked for. */
const WITHOUT_EFFECT = 'iFlXC';

/** Reads words such as `-pq30a0.1`. */
export function parseSwitches(words: string[]): TriangleSwitches {
  const switches: TriangleSwitches = { unsplit: 0 };
  for (const word of words) {
    if (word.startsWith('--')) throw new InputError(`the option ${shown(word)} is not known`);
    // An e after a number is the switch for edges, unless digits follow it.
    for (const [, letter, digits] of word.slice(1).matchAll(/(.)((?<=[qa])[\d.]+(?:[eE][+-]?\d+)?|(?<=[So])\d+)?/gs)) {
      const number = Number(digits);
      if (digits && Number.isNaN(number))
        throw new InputError(`the switch -${letter} has ${shown(digits)} for a number`);
      if (letter === 'q') switches.minAngle = digits ? number : 20;
      else if (letter === 'a' && digits) switches.maxArea = number;
      else if (letter === 'a') switches.localAreas = true;
      else if (letter === 'S') switches.steinerPoints = digits ? number : 0;
      else if (letter === 'o' && number === 2) switches.secondOrder = true;
      else if (letter === 'Y') switches.unsplit++;
      else if (letter in FLAGS) switches[FLAGS[letter as keyof typeof FLAGS]] = true;
      else if (!WITHOUT_EFFECT.includes(letter)) {
        const known = [...Object.keys(FLAGS), ...'qaYS', 'o2', ...WITHOUT_EFFECT].join(' ');
        throw new InputError(`the switch -${letter} is not supported; those that are: ${known}`);
      }
    }
  }
  return switches;
}
