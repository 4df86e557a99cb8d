// Regions in formats that have named groups and no numbers.
import { addTo } from '../../lists.js';
import type { MeshData } from '../../mesh/data.js';
import { distinctLabels, runsByLabel } from './elements.js';

/** The group name of each region: its own, or `region_7` for region 7. A lone region 0 needs none. */
export function groupNames({ regions, regionNames: names }: MeshData): Map<number, string> {
  const labels = distinctLabels(regions);
  if (labels.length === 1 && labels[0] === 0 && !names.has(0)) return new Map();
  return new Map(labels.map((label) => [label, names.get(label) ?? `region_${label}`]));
}

/** Collects the groups of a file as they come. */
export class Groups {
  private readonly places = new Map<string, number>();

  /** The label for the cells of a group, until `number` is called. */
  labelOf(name: string): number {
    if (!this.places.has(name)) this.places.set(name, this.places.size);
    return this.places.get(name) as number;
  }

  /** Sets the regions and their names: 7 for `region_7`, 0 for no name, and else the least number free from 1. */
  number({ regions, regionNames }: MeshData): void {
    const sets = [...this.places.keys()].map((name) => ({ name }));
    const labels = new SetLabels(sets, 'region', regionNames);
    const numbers = sets.map(({ name }) => labels.of(name));
    for (let i = 0; i < regions.length; i++) regions[i] = numbers[regions[i]];
  }
}

/** The label of each named set: 7 for `prefix_7`, 0 for no name, and else the least free from 1, which goes into `names`. */
export class SetLabels {
  private readonly labels = new Map<string, number>();

  constructor(sets: { name: string }[], prefix: string, names?: Map<number, string>) {
    const numbered = new RegExp(`^${prefix}_([-_]?\\d{1,9})$`);
    const given = sets.map(({ name }) => (name === '' ? 0 : Number(numbered.exec(name)?.[1].replace('_', '-'))));
    const taken = new Set(given);
    let free = 1;
    for (const [i, { name }] of sets.entries()) {
      if (this.labels.has(name)) continue;
      while (taken.has(free)) free++;
      if (Number.isNaN(given[i])) names?.set(free, name);
      this.labels.set(name, Number.isNaN(given[i]) ? free++ : given[i]);
    }
  }

  of(name: string): number {
    return this.labels.get(name) ?? 0;
  }
}

/**
 * The rows of each set in a solver's file: one set per name, and `prefix_7` for label 7 that has none. Names are made
 * of letters, digits and _, which any solver takes, and are kept apart from those in `taken`.
 */
export function solverSets(labels: Int32Array, names: Map<number, string>, prefix: string, taken = new Set<string>()) {
  const byName = new Map<string, [number, number][][]>();
  for (const [label, runs] of runsByLabel(labels)) addTo(byName, names.get(label) ?? `${prefix}_${label}`, runs);
  return [...byName].map(([given, lists]) => {
    const stem = solverName(given, prefix);
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}_${copy}`;
    taken.add(name.toLowerCase());
    return {
      name,
      rows: lists.flat().flatMap(([start, end]) => Array.from({ length: end - start }, (_, i) => start + i)),
    };
  });
}

/** A name as solvers take it. */
export function solverName(given: string, prefix: string): string {
  const plain = given.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W/g, '_').slice(0, 64);
  return /^[a-z]/i.test(plain) ? plain : `${prefix}_${plain}`;
}
