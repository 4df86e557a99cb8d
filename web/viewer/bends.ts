// Curved cells are drawn as many flat triangles, and their edges as many segments.
import { type Point3, point3At } from '../../src/geometry/space.js';
import { Element } from '../../src/mesh/curved/element.js';
import type { NodeTable } from '../../src/mesh/curved/node-table.js';
import { nodeTableOf } from '../../src/mesh/curved/nodes.js';
import { CURVED_SHAPES } from '../../src/mesh/curved/shapes.js';
import type { MeshData } from '../../src/mesh/data.js';
import type { Faces } from './solid.js';

/** Each side is cut into 2 to 12 parts, as many as keep the triangles below this count. */
const MOST_TRIANGLES = 600_000;

/** The triangles that stand for curved faces. Each face has points of its own. */
export interface Facets {
  origins: Int32Array;
  diagonals: Uint8Array;
  /** The triangles for each triangle of a face, or half of a quad. */
  parts: number;
  /** Takes the values of a vertex field to the points. A label is that of the nearest node. */
  sample: (values: ArrayLike<number>, components: number, isLabel: boolean) => Float64Array;
  /** The same for one point. */
  valuesAt: (point: number, values: ArrayLike<number>, components: number, isLabel: boolean) => Float64Array;
}

export class Bends {
  private readonly table: NodeTable;

  /** `data` has all its nodes. */
  constructor(
    data: MeshData,
    private readonly points: Float64Array,
  ) {
    this.table = nodeTableOf(data);
  }

  /** The points of an edge from a on, without b. */
  along(a: number, b: number, parts: number): Point3[] {
    const [p, q, middle] = [a, b, this.table.find([a, b], 0, [0, 1])].map((node) => point3At(this.points, node));
    return Array.from({ length: parts }, (_, i) => {
      const s = i / parts;
      return p.map((x, k) => x + s * (2 * s - 1) * (q[k] - x) + 4 * s * (1 - s) * (middle[k] - x)) as Point3;
    });
  }

  facets({ triangles, quads }: Faces, n: number): Facets {
    const [origins, diagonals]: number[][] = [[], []];
    let count = 0;
    const groups = (['triangles', 'quads'] as const).map((shape) => {
      const { corners, mids } = CURVED_SHAPES[shape];
      const list = shape === 'quads' ? quads : triangles;
      const pattern = patternOf(shape, n);
      const [first, nodes] = [count, [] as number[]];
      for (let at = 0; at < list.length; at += corners, count += pattern.weights.length) {
        nodes.push(...list.subarray(at, at + corners), ...mids.map((name) => this.table.find(list, at, name)));
        for (const point of pattern.origins) origins.push(count + point);
        diagonals.push(...pattern.diagonals);
      }
      return {
        first,
        nodes,
        weights: pattern.weights,
        nearest: pattern.weights.map((row) => row.indexOf(Math.max(...row))),
      };
    });
    const write = (
      point: number,
      values: ArrayLike<number>,
      n: number,
      isLabel: boolean,
      out: Float64Array,
      to: number,
    ) => {
      const { nodes, weights, nearest, first } = groups[+(point >= groups[1].first)];
      const place = (point - first) % weights.length;
      const row = weights[place];
      const at = ((point - first - place) / weights.length) * row.length;
      for (let k = 0; k < n; k++) {
        const base = values[n * nodes[at + nearest[place]] + k];
        let sum = 0;
        for (let i = 0; i < row.length && !isLabel; i++) sum += row[i] * (values[n * nodes[at + i] + k] - base);
        out[to + k] = base + sum;
      }
      return out;
    };
    const valuesAt: Facets['valuesAt'] = (point, values, n, isLabel) =>
      write(point, values, n, isLabel, new Float64Array(n), 0);
    const sample: Facets['sample'] = (values, n, isLabel) => {
      const found = new Float64Array(count * n);
      for (let point = 0; point < count; point++) write(point, values, n, isLabel, found, n * point);
      return found;
    };
    return { origins: Int32Array.from(origins), diagonals: Uint8Array.from(diagonals), parts: n * n, sample, valuesAt };
  }
}

/** Into how many parts the sides of so many triangles are cut. */
export function partsFor(triangles: number): number {
  return Math.max(2, Math.min(12, Math.floor(Math.sqrt(MOST_TRIANGLES / triangles))));
}

/** A lattice on the reference face. Only the sides on the face's own outline are drawn. */
function patternOf(shape: 'triangles' | 'quads', n: number) {
  const isInside = ([i, j]: number[]) => shape === 'quads' || i + j <= n;
  const lattice = Array.from({ length: (n + 1) ** 2 }, (_, at) => [at % (n + 1), Math.floor(at / (n + 1))]).filter(
    isInside,
  );
  const levels = ([i, j]: number[]) => (shape === 'quads' ? [i, j, n - i, n - j] : [i, j, n - i - j]);
  const small = lattice
    .flatMap(([i, j]) =>
      i < n && j < n
        ? [
            [
              [i, j],
              [i + 1, j],
              [i, j + 1],
            ],
            [
              [i + 1, j],
              [i + 1, j + 1],
              [i, j + 1],
            ],
          ]
        : [],
    )
    .filter((corners) => corners.every(isInside));
  const isRim = (p: number[], q: number[]) => levels(p).some((level, k) => level === 0 && levels(q)[k] === 0);
  const numbers = new Map(lattice.map((point, i) => [String(point), i]));
  return {
    weights: lattice.map(([i, j]) => Element.of(shape).weightsAt([i / n, j / n])),
    origins: small.flat().map((point) => numbers.get(String(point)) as number),
    diagonals: small.map(([a, b, c]) => +!isRim(b, c) + 2 * +!isRim(c, a) + 4 * +!isRim(a, b)),
  };
}
