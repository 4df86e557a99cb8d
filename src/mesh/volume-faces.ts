import { VOLUME_SHAPES, type VolumeBlock, type VolumeShape, volumeBlocks } from './volume-cells.js';

/** The twin of a face that only one cell has. */
export const OUTER = -1;
/** The twin of a side that a cell lacks, or that has collapsed to a line. */
export const NO_FACE = -2;

/** The corner opposite each side of a tetrahedron in plain lists, whose sides come in another order. */
export const CORNER_OF_SIDE = Uint8Array.from(VOLUME_SHAPES.tetrahedra.faces, ([a, b, c]) => 6 - a - b - c);

/** Pairs the faces of volume cells of any shape. Side `k` of cell `c` is face `c * stride + k`. */
export class CellFaces {
  readonly stride: number;
  /** The same face as the cell beyond it has it. Where more than two cells share a face, each names another. */
  readonly twins: Int32Array;
  private readonly blocks: VolumeBlock[];
  /** The cells, if they are all tetrahedra. */
  private readonly tetrahedra: Int32Array | undefined;
  /** The faces by their least vertex. */
  private readonly starts: Int32Array;
  private readonly order: Int32Array;
  /** The three least vertices of the face that was last looked at. */
  private readonly key = new Int32Array(3);

  constructor(cells: Record<VolumeShape, Int32Array>, vertexCount: number) {
    this.blocks = volumeBlocks(cells);
    this.tetrahedra = this.blocks.every(({ width }) => width === 4) ? cells.tetrahedra : undefined;
    this.stride = Math.max(4, ...this.blocks.map(({ faces }) => faces.length));
    this.twins = new Int32Array(this.stride * this.blocks.reduce((sum, { count }) => sum + count, 0));
    const { twins, key } = this;
    const starts = new Int32Array(vertexCount + 2);
    for (let face = 0; face < twins.length; face++) {
      twins[face] = this.setKey(face) ? key[0] : NO_FACE;
      if (twins[face] >= 0) starts[key[0] + 2]++;
    }
    for (let v = 2; v < starts.length; v++) starts[v] += starts[v - 1];
    this.order = new Int32Array(starts[vertexCount + 1]);
    for (let face = 0; face < twins.length; face++) if (twins[face] >= 0) this.order[starts[twins[face] + 1]++] = face;
    this.starts = starts;
    this.pair(vertexCount);
  }

  cellOf(face: number): number {
    return Math.floor(face / this.stride);
  }

  blockOf(cell: number): VolumeBlock {
    const { blocks } = this;
    let b = blocks.length - 1;
    while (cell < blocks[b].first) b--;
    return blocks[b];
  }

  /** The different corners of a face, counter-clockwise from outside its cell. */
  cornersOf(face: number): number[] {
    const cell = this.cellOf(face);
    const { vertices, width, faces, first } = this.blockOf(cell);
    const corners = faces[face % this.stride].map((k) => vertices[(cell - first) * width + k]);
    return corners.filter((v, k) => corners.indexOf(v) === k);
  }

  /** The face with these corners, or −1. Of an inner face, that of the cell which it looks out of. */
  find(corners: ArrayLike<number>): number {
    const { key, starts, order, twins } = this;
    if (!this.sortKey(corners[0], corners[1], corners[2], corners[3] ?? corners[2])) return -1;
    const [a, b, c] = key;
    for (let i = starts[a]; i < starts[a + 1]; i++) {
      const face = order[i];
      this.setKey(face);
      if (key[1] !== b || key[2] !== c) continue;
      return twins[face] < 0 || this.runsAlong(face, corners[0], corners[1]) ? face : twins[face];
    }
    return -1;
  }

  /** Whether a face runs from its least vertex to the lesser of that one's neighbours. Twins differ in this, unless they overlap. */
  senseOf(face: number): boolean {
    const cell = this.cellOf(face);
    const { vertices, width, faces, first } = this.blockOf(cell);
    const corners = faces[face % this.stride];
    const [at, n] = [(cell - first) * width, corners.length];
    let least = 0;
    for (let k = 1; k < n; k++) if (vertices[at + corners[k]] < vertices[at + corners[least]]) least = k;
    return vertices[at + corners[(least + 1) % n]] < vertices[at + corners[(least + n - 1) % n]];
  }

  /** Whether `b` follows `a` among the corners of a face. */
  runsAlong(face: number, a: number, b: number): boolean {
    const corners = this.cornersOf(face);
    return corners[(corners.indexOf(a) + 1) % corners.length] === b;
  }

  /** The faces that only one cell has, in the order of their least vertices. */
  outer(): number[] {
    const found: [face: number, a: number, b: number, c: number][] = [];
    const { twins, key } = this;
    for (let face = 0; face < twins.length; face++)
      if (twins[face] === OUTER && this.setKey(face)) found.push([face, key[0], key[1], key[2]]);
    return found.sort((f, g) => f[1] - g[1] || f[2] - g[2] || f[3] - g[3]).map(([face]) => face);
  }

  /** Among the faces of each least vertex, those with the same second vertex are chained, and then compared. */
  private pair(vertexCount: number): void {
    const { starts, order, twins, key } = this;
    let most = 0;
    for (let v = 0; v < vertexCount; v++) most = Math.max(most, starts[v + 1] - starts[v]);
    const [earlier, thirds] = [new Int32Array(most), new Int32Array(most)];
    const latest = new Int32Array(vertexCount).fill(-1);
    for (let v = 0; v < vertexCount; v++) {
      const start = starts[v];
      for (let i = start; i < starts[v + 1]; i++) {
        const face = order[i];
        this.setKey(face);
        let other = latest[key[1]];
        while (other >= start && thirds[other - start] !== key[2]) other = earlier[other - start];
        twins[face] = other >= start ? order[other] : OUTER;
        if (other >= start) twins[order[other]] = face;
        else {
          earlier[i - start] = latest[key[1]];
          thirds[i - start] = key[2];
          latest[key[1]] = i;
        }
      }
    }
  }

  private setKey(face: number): boolean {
    const { tetrahedra, key } = this;
    if (!tetrahedra) return this.setKeyOfAny(face);
    const h = (face & ~3) + CORNER_OF_SIDE[face & 3];
    const a = tetrahedra[h ^ 1];
    const b = tetrahedra[h ^ 2];
    const c = tetrahedra[h ^ 3];
    // The sign bit of a difference picks the lesser, where a branch would be guessed wrong half the time.
    const lower = b + ((a - b) & ((a - b) >> 31));
    const upper = a + b - lower;
    const least = c + ((lower - c) & ((lower - c) >> 31));
    const greatest = upper - ((upper - c) & ((upper - c) >> 31));
    key[0] = least;
    key[1] = a ^ b ^ c ^ least ^ greatest;
    key[2] = greatest;
    return a !== b && b !== c && c !== a;
  }

  private setKeyOfAny(face: number): boolean {
    const cell = (face / this.stride) | 0;
    const { vertices, width, faces, first } = this.blockOf(cell);
    const side = face - cell * this.stride;
    if (side >= faces.length) return false;
    const corners = faces[side];
    const at = (cell - first) * width;
    const last = vertices[at + corners[corners.length - 1]];
    return this.sortKey(vertices[at + corners[0]], vertices[at + corners[1]], vertices[at + corners[2]], last);
  }

  /** False if there are fewer than three different vertices. */
  private sortKey(a: number, b: number, c: number, d: number): boolean {
    const { key } = this;
    const lowAb = Math.min(a, b);
    const highAb = Math.max(a, b);
    const lowCd = Math.min(c, d);
    const highCd = Math.max(c, d);
    const second = Math.min(Math.max(lowAb, lowCd), Math.min(highAb, highCd));
    const third = Math.max(Math.max(lowAb, lowCd), Math.min(highAb, highCd));
    key[0] = Math.min(lowAb, lowCd);
    key[1] = second > key[0] ? second : third;
    key[2] = second > key[0] && third > second ? third : Math.max(highAb, highCd);
    return key[0] < key[1] && key[1] < key[2];
  }
}

/** The face of a cell that each triangle and then each quad is, or −1. */
export function facesOfTags(faces: CellFaces, { triangles, quads }: Record<'triangles' | 'quads', Int32Array>) {
  const first = triangles.length / 3;
  return Int32Array.from({ length: first + quads.length / 4 }, (_, i) =>
    faces.find(i < first ? triangles.subarray(3 * i, 3 * i + 3) : quads.subarray(4 * (i - first), 4 * (i - first + 1))),
  );
}
