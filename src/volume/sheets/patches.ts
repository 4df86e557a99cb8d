import { FIRST_WIRE } from '../skin/of-solid.js';

/** The tags of lines: those of the domain, from the first of these wells, and from the second the rims and crossings of sheets. */
export const FIRST_WELL = FIRST_WIRE + 2 ** 28;
export const FIRST_SEAM = FIRST_WIRE + 2 ** 29;

/** Numbers each combination of sheets, with or without a wall of the domain, that a face lies in. */
export class Patches {
  /** Per patch: the wall, or 0, and the sheets in rising order. The first patches are the walls alone. */
  readonly walls: number[];
  readonly sheets: (readonly number[])[];
  private readonly known = new Map<string, number>();
  private readonly seams = new Map<string, number>();

  constructor(readonly wallCount: number) {
    this.walls = Array.from({ length: wallCount + 1 }, (_, wall) => wall);
    this.sheets = this.walls.map(() => []);
  }

  /** A copy that can go its own way, also of what a structured clone has made plain data. */
  static copyOf(other: Patches): Patches {
    return Object.assign(new Patches(0), structuredClone(other));
  }

  /** Takes in what a copy has added. Gives the number here of each of its patches, and of each seam from the first. */
  absorb(copy: Patches): { patches: number[]; seams: number[] } {
    const patches = copy.walls.map((wall, patch) => this.of(wall, copy.sheets[patch]));
    const seams = Array.from(copy.seams.keys(), (key) => this.seamOf(key.split(',').map((patch) => patches[+patch])));
    return { patches, seams };
  }

  with(patch: number, sheets: readonly number[]): number {
    const all = [...new Set([...this.sheets[patch], ...sheets])].sort((a, b) => a - b);
    return this.of(this.walls[patch], all);
  }

  without(patch: number, sheet: number): number {
    const rest = this.sheets[patch].filter((other) => other !== sheet);
    return this.of(this.walls[patch], rest);
  }

  has(patch: number, sheet: number): boolean {
    return this.sheets[patch].includes(sheet);
  }

  /** The tag of the lines at which faces of these patches meet. */
  seamOf(patches: number[]): number {
    const key = String(patches.sort((a, b) => a - b));
    if (!this.seams.has(key)) this.seams.set(key, FIRST_SEAM + this.seams.size);
    return this.seams.get(key) as number;
  }

  private of(wall: number, sheets: readonly number[]): number {
    if (sheets.length === 0) return wall;
    const key = `${wall} ${sheets}`;
    if (!this.known.has(key)) {
      this.known.set(key, this.walls.push(wall) - 1);
      this.sheets.push(sheets);
    }
    return this.known.get(key) as number;
  }
}
