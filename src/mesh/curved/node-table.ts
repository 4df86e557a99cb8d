/** Finds the node amid some vertices: the two ends of an edge, the ring of a quad, or the corners of a hexahedron. */
export class NodeTable {
  /** Open addressing, with two numbers of the key and the node in each slot. */
  private slots = new Int32Array(3 << 10).fill(-1);
  private count = 0;
  private first = 0;
  private second = 0;

  /** The node amid the vertices `list[at + name[k]]`, or −1. */
  find(list: ArrayLike<number>, at: number, name: number[]): number {
    this.setKey(list, at, name);
    return this.slots[this.slotOf(this.first, this.second) + 2];
  }

  /** The same, but if there is none yet, `node` becomes it. */
  claim(list: ArrayLike<number>, at: number, name: number[], node: number): number {
    this.setKey(list, at, name);
    const { slots } = this;
    const slot = this.slotOf(this.first, this.second);
    if (slots[slot] >= 0) return slots[slot + 2];
    slots[slot] = this.first;
    slots[slot + 1] = this.second;
    slots[slot + 2] = node;
    if (5 * ++this.count > slots.length) this.grow();
    return node;
  }

  /** A centre is known by its diagonal from the least vertex. */
  private setKey(list: ArrayLike<number>, at: number, name: number[]): void {
    let least = 0;
    for (let k = 1; k < name.length; k++) if (list[at + name[k]] < list[at + name[least]]) least = k;
    const across = list[at + name[least ^ (name.length === 8 ? 6 : name.length >> 1)]];
    this.first = list[at + name[least]];
    this.second = name.length === 2 ? across : ~across;
  }

  private slotOf(first: number, second: number): number {
    const { slots } = this;
    const mask = slots.length / 3 - 1;
    const mixed = Math.imul(Math.imul(first, 0x85ebca6b) + second, 0x9e3779b1);
    let i = (mixed ^ (mixed >>> 15)) & mask;
    while (slots[3 * i] >= 0 && (slots[3 * i] !== first || slots[3 * i + 1] !== second)) i = (i + 1) & mask;
    return 3 * i;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length).fill(-1);
    for (let from = 0; from < old.length; from += 3) {
      if (old[from] < 0) continue;
      const to = this.slotOf(old[from], old[from + 1]);
      for (let k = 0; k < 3; k++) this.slots[to + k] = old[from + k];
    }
  }
}
