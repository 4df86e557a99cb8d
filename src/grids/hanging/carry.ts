// Fields from one grid to another with the same roots. Cells overlap in boxes of a root, so no intersection is computed.
import { type Attribute, isMark, POINT } from '../../mesh/attributes.js';
import { type Constraints, gather, hang } from './constraints.js';
import { type Grid, isRootCorner } from './grid.js';

/** The old elements that a new one takes its values from. */
export interface Shares {
  sources: number[];
  weights: number[];
}

/** Weighted means. A label takes the value that has the most weight. */
export function blendRows(fields: readonly Attribute[], rows: number, sharesOf: (row: number) => Shares): Attribute[] {
  const blended = fields.map((field) => ({ ...field, values: new Float64Array(rows * field.components) }));
  for (let row = 0; row < rows && fields.length > 0; row++) {
    const shares = sharesOf(row);
    fields.forEach((field, f) => {
      const pick = field.kind === 'label' || isMark(field, 'edge') ? commonest : mean;
      for (let k = 0; k < field.components; k++) blended[f].values[row * field.components + k] = pick(field, k, shares);
    });
  }
  return blended;
}

/** Taken from the differences, so that equal values come back bit for bit. */
function mean({ components, values }: Attribute, k: number, { sources, weights }: Shares): number {
  const first = values[sources[0] * components + k];
  let [sum, total] = [0, 0];
  for (let i = 0; i < sources.length; i++) {
    const value = values[sources[i] * components + k];
    if (value !== first) sum += weights[i] * (Number.isFinite(first) ? value - first : value);
    total += weights[i];
  }
  return first + sum / total;
}

function commonest({ components, values }: Attribute, k: number, { sources, weights }: Shares): number {
  let best = values[sources[0] * components + k];
  if (sources.length === 1) return best;
  const totals = new Map<number, number>();
  sources.forEach((source, i) => {
    const value = values[source * components + k];
    totals.set(value, (totals.get(value) ?? 0) + weights[i]);
    if ((totals.get(value) as number) > (totals.get(best) as number)) best = value;
  });
  return best;
}

/** Visits the cells of `from` that overlap a cell of `to`, each with the box that they share. */
export function overlaps(from: Grid, to: Grid) {
  const [extent, shared] = [new Int32Array(6), new Int32Array(6)];
  return (cell: number, visit: (source: number, root: number, shared: Int32Array) => void): void => {
    const root = to.forest.rootOf(to.leaves[cell]);
    from.forest.overlapping(root, to.forest.extentOf(to.leaves[cell], extent), (leaf) => {
      for (let j = 0; j < 3; j++) {
        shared[j] = Math.max(extent[j], from.forest.low(leaf, j));
        shared[j + 3] = Math.min(extent[j + 3], from.forest.high(leaf, j));
      }
      visit(from.cellOf[leaf], root, shared);
    });
  };
}

/** Means by volume, which keep every integral and make no new extreme. */
export function carryCellFields(fields: readonly Attribute[], from: Grid, to: Grid): Attribute[] {
  const under = overlaps(from, to);
  return blendRows(fields, to.leaves.length, (cell) => {
    const shares: Shares = { sources: [], weights: [1] };
    under(cell, (source) => shares.sources.push(source));
    if (shares.sources.length === 1) return shares;
    shares.weights = [];
    under(cell, (_, root, shared) => shares.weights.push(from.integrate(root, shared)));
    return shares;
  });
}

/** Interpolates, and makes hanging vertices obey their constraints. A vertex that both grids have keeps its place. */
export function carryVertexFields(
  fields: readonly Attribute[],
  from: Grid,
  to: Grid,
  constraints: Constraints,
  conservative = false,
) {
  const { forest, corners, dimension, width } = to;
  const places = new Int32Array(to.vertexCount).fill(-1);
  for (let i = 0; i < corners.length; i++) if (places[corners[i]] < 0) places[corners[i]] = i;
  const at = new Int32Array(3);
  const locate = (v: number) => {
    const leaf = to.leaves[places[v] >> dimension];
    forest.cornerOf(leaf, places[v] % width, at);
    return forest.rootOf(leaf);
  };
  const isUsed = new Uint8Array(from.vertexCount);
  for (const v of from.corners) isUsed[v] = 1;
  let unused = -1;
  const olds = places.map((place, v) => {
    if (place >= 0) return from.vertexAt(locate(v), at);
    unused = isUsed.indexOf(0, unused + 1);
    return unused;
  });
  for (let v = 0; v < olds.length; v++)
    for (let j = 0; j < dimension && olds[v] >= 0; j++)
      to.coords[dimension * v + j] = from.coords[dimension * olds[v] + j];

  const sharesOf = (v: number): Shares => {
    if (olds[v] >= 0) return { sources: [olds[v]], weights: [1] };
    const cell = from.cellOf[from.forest.leafAt(locate(v), at)];
    const shares: Shares = { sources: [], weights: [] };
    for (let k = 0; k < width; k++) {
      const weight = from.weightIn(cell, at, k);
      if (weight === 0) continue;
      shares.sources.push(from.corners[cell * width + k]);
      shares.weights.push(weight);
    }
    return shares;
  };
  const carried = blendRows(fields, olds.length, sharesOf);
  carried.forEach((field, f) => {
    if (isMark(field, 'vertex')) {
      // A new vertex is no tagged point or corner, and has a reference only if those round it share one.
      const isSingle = field.name === POINT || field.name === 'corner';
      for (let v = 0; v < olds.length; v++)
        if (olds[v] < 0 && (isSingle || sharesOf(v).sources.some((old) => fields[f].values[old] !== field.values[v])))
          field.values[v] = 0;
    } else if (field.kind !== 'label') {
      hang(constraints, field.values, field.components);
      if (conservative) restoreIntegral(fields[f], from, field, to, constraints);
    }
  });
  return carried;
}

/** Hands what each cell has lost to the free vertices of that cell, through the lumped mass matrix. */
function restoreIntegral(old: Attribute, from: Grid, field: Attribute, to: Grid, constraints: Constraints): void {
  const { components: n, values } = field;
  const { corners, width } = to;
  const [masses, losses] = [new Float64Array(to.vertexCount), new Float64Array(values.length)];
  const [own, lost, under] = [new Float64Array(width), new Float64Array(n), overlaps(from, to)];
  for (let cell = 0; cell < to.leaves.length; cell++) {
    own.fill(0);
    lost.fill(0);
    let volume = 0;
    under(cell, (source, root, shared) => {
      volume += to.integrate(root, shared, (at, weight) => {
        for (let c = 0; c < width; c++) own[c] += weight * to.weightIn(cell, at, c);
        for (let k = 0; k < n; k++)
          lost[k] += weight * (from.valueIn(source, at, old.values, n, k) - to.valueIn(cell, at, values, n, k)) || 0;
      });
    });
    for (let c = 0; c < width; c++) {
      const v = corners[cell * width + c];
      masses[v] += own[c];
      for (let k = 0; k < n; k++) losses[v * n + k] += (lost[k] * own[c]) / volume;
    }
  }
  gather(constraints, masses, 1);
  gather(constraints, losses, n);
  for (let i = 0; i < values.length; i++) if (losses[i] !== 0) values[i] += losses[i] / masses[Math.floor(i / n)];
  hang(constraints, values, n);
}

/** The roots that hold a tagged point at a vertex that merging could remove. */
export function rootsWithPoints(marks: readonly Attribute[], { forest, leaves, corners, dimension, width }: Grid) {
  const at = new Int32Array(3);
  const found: number[] = [];
  for (const { values } of marks) {
    for (let i = 0; i < corners.length; i++) {
      const leaf = leaves[i >> dimension];
      if (values[corners[i]] && !isRootCorner(forest.cornerOf(leaf, i % width, at))) found.push(forest.rootOf(leaf));
    }
  }
  return found;
}
