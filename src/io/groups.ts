// Regions in formats that have named groups and no numbers.
import type { MeshData } from '../mesh/data.js';
import { distinctLabels } from './elements.js';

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
    const names = [...this.places.keys()];
    const given = names.map((name) => (name === '' ? 0 : Number(/^region_(-?\d{1,9})$/.exec(name)?.[1])));
    const taken = new Set(given);
    let free = 0;
    const numbers = given.map((number, i) => {
      if (!Number.isNaN(number)) return number;
      do free++;
      while (taken.has(free));
      regionNames.set(free, names[i]);
      return free;
    });
    for (let i = 0; i < regions.length; i++) regions[i] = numbers[regions[i]];
  }
}
