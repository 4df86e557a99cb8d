import { InputError } from '../errors.js';
import { parseNumber, shown } from '../io/scan/text.js';

const FILES = ['in', 'out', 'sol', 'met', 'f'] as const;
const NUMBERS = [
  'hmin',
  'hmax',
  'hsiz',
  'hgrad',
  'hgradreq',
  'hausd',
  'ar',
  'ls',
  'rmc',
  'nsd',
  'v',
  'm',
  '3dMedit',
  'octree',
] as const;
/** What the switches stand for whose number may be left out. */
const USUAL: Record<string, number> = { ls: 0, rmc: 1e-5, v: 1 };
const FLAGS = [
  'nr',
  'optim',
  'noinsert',
  'noswap',
  'nomove',
  'nosurf',
  'opnbdy',
  'A',
  'd',
  'nofem',
  'keep-ref',
] as const;

/** The switches of Mmg that are taken, under its names. */
export type MmgSwitches = Partial<
  Record<(typeof FILES)[number], string> &
    Record<(typeof NUMBERS)[number], number> &
    Record<(typeof FLAGS)[number], boolean>
>;

const among = <T extends string>(names: readonly T[], name: string): name is T => names.includes(name as T);

/** Reads Mmg's command line. Words with no switch are the input and then the output. */
export function parseMmgSwitches(words: string[]): MmgSwitches {
  const switches: MmgSwitches = {};
  const files: string[] = [];
  for (let at = 0; at < words.length; at++) {
    const [word, value = ''] = [words[at], words[at + 1]];
    const name = word.slice(1);
    const number = parseNumber(value);
    if (!word.startsWith('-')) files.push(word);
    else if (among(FLAGS, name)) switches[name] = true;
    else if (among(NUMBERS, name) && name in USUAL && Number.isNaN(number)) switches[name] = USUAL[name];
    else if (among(NUMBERS, name)) {
      if (!Number.isFinite(number)) throw new InputError(`the switch ${word} needs a number, not ${shown(value)}`);
      switches[name] = number;
      at++;
    } else if (among(FILES, name)) {
      if (/^(-|$)/.test(value)) throw new InputError(`the switch ${word} needs a file name`);
      switches[name] = words[++at];
    } else {
      const known = [...FILES, ...NUMBERS, ...FLAGS].map((one) => `-${one}`).join(' ');
      throw new InputError(`the switch ${shown(word).slice(1, -1)} is not supported; those that are: ${known}`);
    }
  }
  switches.in ??= files.shift();
  switches.out ??= files.shift();
  if (files.length > 0) throw new InputError(`${shown(files[0])} is one file too many: name a solution with -sol`);
  return switches;
}
