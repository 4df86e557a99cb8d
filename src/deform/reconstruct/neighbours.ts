import kd from 'kd-tree-javascript';

interface Entry {
  x: number;
  y: number;
  z: number;
  index: number;
}

/** Nearest neighbours among some points of a flat x, y, z array. */
export class Neighbours {
  private readonly tree;

  constructor(
    private readonly xyz: Float64Array,
    members: Iterable<number>,
  ) {
    const gap = (a: Entry, b: Entry) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
    const entries = Array.from(members, (index) => this.entry(index));
    this.tree = new kd.kdTree(entries, gap, ['x', 'y', 'z']);
  }

  /** The `count` members nearest to point `p`, the nearest first. A member finds itself. */
  nearest(p: number, count: number): number[] {
    return this.tree
      .nearest(this.entry(p), count)
      .sort((a, b) => a[1] - b[1])
      .map(([{ index }]) => index);
  }

  /** The axes are tilted: in a flat sheet, a tree on the given ones would waste every third level. */
  private entry(index: number): Entry {
    const [x, y, z] = [this.xyz[3 * index], this.xyz[3 * index + 1], this.xyz[3 * index + 2]];
    return { x: (2 * x + 2 * y - z) / 3, y: (2 * y + 2 * z - x) / 3, z: (2 * z + 2 * x - y) / 3, index };
  }
}
