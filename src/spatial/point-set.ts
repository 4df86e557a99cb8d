import { norm } from '../geometry/plane.js';

/** A growing set of points that finds the nearest one within a fixed radius. */
export class PointSet {
  readonly xy: number[] = [];
  private readonly firstInCell = new Map<number, number>();
  private readonly nextInCell: number[] = [];
  private readonly cellSize: number;

  constructor(readonly radius: number) {
    this.cellSize = 4 * radius;
  }

  get count(): number {
    return this.nextInCell.length;
  }

  add(x: number, y: number): number {
    const key = cellKey(Math.floor(x / this.cellSize), Math.floor(y / this.cellSize));
    const point = this.count;
    this.nextInCell.push(this.firstInCell.get(key) ?? -1);
    this.firstInCell.set(key, point);
    this.xy.push(x, y);
    return point;
  }

  /** The nearest point within the radius, or −1. */
  find(x: number, y: number): number {
    const { radius, cellSize, xy } = this;
    let found = -1;
    let best = radius;
    for (let i = Math.floor((x - radius) / cellSize); i * cellSize <= x + radius; i++) {
      for (let j = Math.floor((y - radius) / cellSize); j * cellSize <= y + radius; j++) {
        for (let p = this.firstInCell.get(cellKey(i, j)) ?? -1; p >= 0; p = this.nextInCell[p]) {
          const gap = norm(xy[2 * p] - x, xy[2 * p + 1] - y);
          if (gap <= best) {
            best = gap;
            found = p;
          }
        }
      }
    }
    return found;
  }

  /** The nearest point within the radius, added if there is none. */
  weld(x: number, y: number): number {
    const found = this.find(x, y);
    return found >= 0 ? found : this.add(x, y);
  }
}

/** Two cells may share a key; that only lengthens a search. Thirty bits keep the key a small integer. */
function cellKey(i: number, j: number): number {
  return (Math.imul(i | 0, 73856093) + Math.imul(j | 0, 19349663)) >> 2;
}
