import { orientAt } from '../geometry/predicates.js';
import { NEIGHBOUR } from './cad-mesh.js';
import { checkVolume, INVERTED } from './check-volume.js';
import { PART, selfIntersections } from './crossings.js';
import { type CurvedFigures, measureCurved } from './curved/measure.js';
import { straightened } from './curved/nodes.js';
import { cellOfSplit, type MeshData, splitQuads } from './data.js';
import { asCurvedData, type MeshInput } from './input.js';
import { planar } from './orient.js';
import { measure, type Quality } from './quality.js';
import type { TetQuality } from './tet/quality.js';
import { measureTets } from './tet/quality.js';
import { pairHalfEdges } from './triangle/connect.js';
import { next, triangleOf } from './triangle/handles.js';
import { turnsLeft } from './triangle/validate.js';
import { boundaryOf } from './volume-boundary.js';

/** Validity and quality of a mesh as a file holds it. */
export interface CheckReport extends Quality {
  valid: boolean;
  /** One sentence per kind of fault, with its count and first place. Cells and lines count from 1. */
  faults: string[];
  /** Whether every cell of a planar mesh runs clockwise, which is no fault. */
  clockwise: boolean;
  /** Of a volume mesh, whose other figures but the counts are those of its boundary. */
  volume?: number;
  tetrahedra?: TetQuality;
  /** Of a mesh of the second order, whose other figures are those of its corners. */
  curved?: CurvedFigures;
}

/** `data` with its cells counter-clockwise, if it is planar and they all run the other way. */
export function counterClockwise(data: MeshData): MeshData {
  if (data.dimension === 3) return data;
  const origins = splitQuads(data);
  for (let h = 0; h < origins.length; h += 3) {
    if (orientAt(data.coords, origins[h], origins[h + 1], origins[h + 2]) >= 0) return data;
  }
  const reversed = (cells: Int32Array, n: number) => cells.map((_, i) => cells[i + n - 1 - 2 * (i % n)]);
  return { ...data, triangles: reversed(data.triangles, 3), quads: reversed(data.quads, 4) };
}

/** Looks for inverted cells, edges of more than two cells, self-intersections of a surface, and lines that are no edge. */
export function check(input: MeshInput): CheckReport {
  const given = asCurvedData(input);
  if (!given.midNodes) return checkStraight(given);
  const report = checkStraight(straightened(given));
  const { figures, invalid } = measureCurved(report.clockwise ? planar(given) : given);
  // A thin cell may be valid only as it is curved.
  const faults = report.faults.filter((fault) => !fault.startsWith(INVERTED));
  if (invalid.length > 0)
    faults.unshift(
      `curved cells whose Jacobian is not positive throughout: ${invalid.length}, the first at cell ${invalid[0] + 1}`,
    );
  return { ...report, valid: faults.length === 0, faults, curved: figures };
}

function checkStraight(given: MeshData): CheckReport {
  const data = counterClockwise(given);
  const { coords, triangles, quads, lines } = data;
  const vertices = coords.length / data.dimension;
  const faults: string[] = [];
  const note = (found: number[], what: string, kind: string) => {
    if (found.length > 0) faults.push(`${what}: ${found.length}, the first at ${kind} ${found[0] + 1}`);
  };

  if (data.volume) {
    const volume = checkVolume(data, data.volume, note);
    const { tetrahedra, regions } = data.volume;
    const shapes = tetrahedra.length > 0 ? measureTets(coords, tetrahedra) : undefined;
    const figures = { ...measure(boundaryOf(data)), vertices, cells: regions.length, volume, tetrahedra: shapes };
    return { valid: faults.length === 0, faults, clockwise: false, ...figures };
  }

  const inverted: number[] = [];
  let cell = 0;
  for (const [cells, width] of [
    [triangles, 3],
    [quads, 4],
  ] as const) {
    for (let i = 0; i < cells.length; i += width, cell++) {
      const corners = cells.subarray(i, i + width);
      if (!(data.dimension === 2 ? turnsLeft(coords, corners) : new Set(corners).size === width)) inverted.push(cell);
    }
  }
  note(inverted, INVERTED, 'cell');

  const origins = splitQuads(data);
  const clashing = clashesOf(data, origins).map((h) => cellOfSplit(data, triangleOf(h)));
  note(clashing, 'edges where cells overlap or are turned against each other', 'cell');

  if (data.dimension === 3) {
    const cells = Float64Array.from({ length: origins.length / 3 }, (_, t) => cellOfSplit(data, t));
    const pairs = selfIntersections(coords, origins);
    note(
      pairs.flatMap((t, i) => (i % 2 ? [] : cells[Math.min(t, pairs[i + 1])])).sort((a, b) => a - b),
      'self-intersections',
      'cell',
    );
  }

  const key = (a: number, b: number) => Math.min(a, b) * vertices + Math.max(a, b);
  const lineKeys = Array.from(data.lineTags, (_, line) => key(lines[2 * line], lines[2 * line + 1]));
  const unseen = new Set(lineKeys);
  for (let h = 0; h < origins.length && unseen.size > 0; h++) unseen.delete(key(origins[h], origins[next(h)]));
  note(
    lineKeys.flatMap((edge, line) => (unseen.has(edge) ? [line] : [])),
    'lines that are no edge of a cell',
    'line',
  );

  return { valid: faults.length === 0, faults, clockwise: data !== given, ...measure(data) };
}

/** Where faces name the solid on each side, any number may meet in an edge, so long as each solid's own faces fit. */
function clashesOf(data: MeshData, origins: Int32Array): number[] {
  const vertices = data.coords.length / data.dimension;
  const { clashes } = pairHalfEdges(origins, vertices);
  const sides = [PART, NEIGHBOUR].map((label) => data.cellAttributes.find(({ name }) => name === label)?.values);
  if (clashes.length === 0 || !sides[0] || !sides[1]) return clashes;
  const keyOf = (h: number) =>
    Math.min(origins[h], origins[next(h)]) * vertices + Math.max(origins[h], origins[next(h)]);
  const balances = new Map(clashes.map((h) => [keyOf(h), new Map<number, number>()]));
  for (let h = 0; h < origins.length; h++) {
    const balance = balances.get(keyOf(h));
    for (let side = 0; balance && side < 2; side++) {
      const part = sides[side]?.[cellOfSplit(data, triangleOf(h))];
      if (part)
        balance.set(part, (balance.get(part) ?? 0) + (side ? -1 : 1) * Math.sign(origins[h] - origins[next(h)]));
    }
  }
  return clashes.filter((h) => [...(balances.get(keyOf(h))?.values() ?? [])].some(Boolean));
}
