import { InputError } from '../errors.js';
import { shown } from '../io/scan/text.js';

/** The switches of TetGen that are taken. */
export interface TetGenSwitches {
  /** p: mesh the facets of a .poly, .smesh or surface file. */
  complex?: boolean;
  /** r: refine the mesh in the .node, .ele and .face files. */
  refine?: boolean;
  /** q: the largest ratio of a circumradius to the shortest edge, and after a slash the least dihedral angle. */
  maxRatio?: number;
  minDihedral?: number;
  /** a with a number. */
  maxVolume?: number;
  /** a alone: take volumes from the regions, or with r from the .vol file. */
  localVolumes?: boolean;
  /** A */
  regionAttributes?: boolean;
  /** m: take edge lengths from a .mtr file. */
  sizes?: boolean;
  /** i: add the points of the .a.node file. */
  insert?: boolean;
  /** Y */
  keepSurface?: boolean;
  /** d: only look for facets that cross. */
  diagnose?: boolean;
  /** f, e */
  allFaces?: boolean;
  allEdges?: boolean;
  /** How often n was given: once lists the neighbours of cells, and twice the cells at faces and edges too. */
  neighbours: number;
  /** o2 */
  secondOrder?: boolean;
  /** z */
  fromZero?: boolean;
  /** g, k */
  medit?: boolean;
  vtk?: boolean;
  /** J: keep the vertices of no cell. */
  keepUnused?: boolean;
  /** Q, V */
  quiet?: boolean;
  verbose?: boolean;
  /** B, N, E, F and I each leave something out. */
  noMarkers?: boolean;
  noNodes?: boolean;
  noCells?: boolean;
  noFaces?: boolean;
  noIteration?: boolean;
}

const FLAGS = {
  p: 'complex',
  r: 'refine',
  A: 'regionAttributes',
  m: 'sizes',
  i: 'insert',
  Y: 'keepSurface',
  d: 'diagnose',
  f: 'allFaces',
  e: 'allEdges',
  z: 'fromZero',
  g: 'medit',
  k: 'vtk',
  J: 'keepUnused',
  Q: 'quiet',
  V: 'verbose',
  B: 'noMarkers',
  N: 'noNodes',
  E: 'noCells',
  F: 'noFaces',
  I: 'noIteration',
} as const;

/** These tune TetGen's algorithms or have it check itself, and do not change what is asked for. */
const WITHOUT_EFFECT = 'OTXMCblx';
const DEFAULT_RATIO = 2;

/** Reads words such as `-pq1.4/15a0.1`. */
export function parseTetGenSwitches(words: string[]): TetGenSwitches {
  const switches: TetGenSwitches = { neighbours: 0 };
  for (const word of words) {
    if (word.startsWith('--')) throw new InputError(`the option ${shown(word)} is not known`);
    // An e after a number is the switch for edges, unless digits follow it.
    for (const [, letter, digits] of word.slice(1).matchAll(/(.)((?:[\d./,]|(?<=\d\.?)[eE][+-]?\d)*)/gs)) {
      const numbers = digits.split(/[/,]/).map((part) => (part ? Number(part) : undefined));
      const [first, second] = numbers;
      if (numbers.some(Number.isNaN)) throw new InputError(`the switch -${letter} has ${shown(digits)} for a number`);
      if (letter === 'q') Object.assign(switches, { maxRatio: first ?? DEFAULT_RATIO, minDihedral: second });
      else if (letter === 'a' && digits) switches.maxVolume = first;
      else if (letter === 'a') switches.localVolumes = true;
      else if (letter === 'o' && first === 2) switches.secondOrder = true;
      else if (letter === 'n') switches.neighbours++;
      else if (letter in FLAGS && !digits) switches[FLAGS[letter as keyof typeof FLAGS]] = true;
      else if (!WITHOUT_EFFECT.includes(letter)) {
        const known = [...Object.keys(FLAGS), ...'qan', 'o2', ...WITHOUT_EFFECT].join(' ');
        throw new InputError(`the switch -${letter}${digits} is not supported; those that are: ${known}`);
      }
    }
  }
  return switches;
}

/** Whether vertices are to be added for the sake of shapes or sizes. */
export function isRefining({ maxRatio, maxVolume, localVolumes, sizes }: TetGenSwitches): boolean {
  return maxRatio !== undefined || maxVolume !== undefined || Boolean(localVolumes || sizes);
}
