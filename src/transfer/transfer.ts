import { pointAt } from '../geometry/plane.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import { blend } from '../mesh/attributes.js';
import { diagonalOf } from '../mesh/data.js';
import { cellAreas, checkField, cornerMean, type Field, fieldsOf } from '../mesh/fields.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import { Locator } from '../mesh/triangle/locator.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';
import { MassMatrix } from './mass.js';
import { forEachPiece } from './overlaps.js';
import { projectOnCells, projectOnVertices } from './project.js';

/** Which fields `transfer` carries, and how. */
export interface TransferOptions extends JobOptions {
  /** Project in L2, which keeps each field's integral. Default: interpolate. */
  conservative?: boolean;
  /** Keep a projected vertex field within the source's values nearby. Other transfers make no extrema anyway. */
  bounded?: boolean;
  /** Default: all vertex and cell fields of the source. */
  fields?: readonly Field[];
}

/** What a transfer has done to the integrals. */
export interface TransferReport {
  vertices: number;
  cells: number;
  /** The integral of each component over the source and over the target, where it has values. */
  fields: { name: string; on: Field['on']; before: number[]; after: number[] }[];
  /** Target vertices outside the source, which took the nearest value. */
  outside: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** Domains count as the same if they differ by less than this share of their area. */
const SAME_DOMAIN = 1e-9;

const OPTIONS: OptionKinds<TransferOptions> = {
  conservative: 'other',
  bounded: 'other',
  fields: 'list',
};

/** A copy of `to` with the fields of `from`, which replace those of the same name. Both must be planar. */
export function transfer(
  fromInput: MeshInput,
  toInput: MeshInput,
  chosen: TransferOptions = {},
): { mesh: Mesh; report: TransferReport } {
  const start = performance.now();
  const from = asMesh(fromInput, 'the source mesh');
  const to = asMesh(toInput, 'the target mesh');
  const options = readOptions<TransferOptions>('transfer', chosen, OPTIONS);
  const { conservative = false, bounded = false, fields = fieldsOf(from) } = options;
  const source = { mesh: from, areas: cellAreas(from), locator: new Locator(from) };
  for (const field of fields) checkField(from, field, true);
  const mesh = to.clone();
  const areas = cellAreas(mesh);
  const results = fields.map((field) => ({ on: field.on, ...mesh.addAttributeLike(field.on, field) }));
  checkpoint(options, 'interpolating', areas.length);
  const { seeds, outside } = interpolate(source, mesh, fields, results);

  const unmet: UnmetBound[] = [];
  if (conservative) {
    checkpoint(options, 'projecting', areas.length);
    const setting = { from, to: mesh, mass: new MassMatrix(mesh, areas), bounded };
    const lacksValues = ({ values }: Field) => values.some(Number.isNaN);
    for (const { name } of fields.filter((field) => field.kind !== 'label' && lacksValues(field))) {
      const message = `field "${name}" has missing values, and so no integral to keep: it was interpolated`;
      unmet.push({ bound: 'conservative', message, at: pointAt(mesh.coords, 0) });
    }
    const projections = fields.flatMap((field, i) =>
      Array.from({ length: field.kind === 'label' || lacksValues(field) ? 0 : field.components }, (_, k) =>
        field.on === 'cell'
          ? projectOnCells(field, results[i], k, areas)
          : projectOnVertices(field, results[i], k, setting),
      ),
    );
    const [unused, unfilled] = [source.areas.slice(), areas.slice()];
    forEachPiece(source, { mesh, areas }, seeds, (t, s, area, corners) => {
      unused[s] -= area;
      unfilled[t] -= area;
      for (const projection of projections) projection.add(t, s, area, corners);
    });
    for (const projection of projections) projection.finish();
    unmet.push(...uncovered('source', from, source.areas, unused), ...uncovered('target', mesh, areas, unfilled));
  }
  for (const field of results) if (field.on === 'cell') levelQuads(mesh, areas, field);

  const sums = fields.map((field, i) => ({
    name: field.name,
    on: field.on,
    before: integrals(from, source.areas, field),
    after: integrals(mesh, areas, results[i]),
  }));
  const cells = areas.filter((_, t) => otherHalf(mesh, t) <= t).length;
  const seconds = (performance.now() - start) / 1000;
  return { mesh, report: { vertices: mesh.vertexCount, cells, fields: sums, outside, unmet, seconds } };
}

/** Fills `results`, and gives the source triangle under the centre of each target triangle. */
function interpolate(
  { locator, mesh: from }: { locator: Locator; mesh: Mesh },
  mesh: Mesh,
  fields: readonly Field[],
  results: Field[],
) {
  const { coords, origins, twins } = mesh;
  const seeds = new Int32Array(mesh.triangleSlots).fill(NONE);
  const done = new Uint8Array(mesh.vertexSlots);
  const fill = (on: Field['on'], row: number, cell: number) => {
    for (let i = 0; i < fields.length; i++) {
      const { components: n, values } = fields[i];
      if (fields[i].on !== on) continue;
      for (let k = 0; k < n; k++) {
        let value = on === 'cell' ? values[cell * n + k] : locator.interpolate(values, n, k);
        if (on === 'vertex' && (fields[i].kind === 'label' || Number.isNaN(value))) {
          const [a, b, c] = from.origins.subarray(3 * cell, 3 * cell + 3);
          value = blend(fields[i], k, a, b, c, locator.weights[1], locator.weights[2]);
        }
        results[i].values[row * n + k] = value;
      }
    }
  };
  let outside = 0;
  const pending: number[] = [];
  const visit = (t: number, hint?: number) => {
    seeds[t] = locator.locate(cornerMean(mesh, t, coords, 2, 0), cornerMean(mesh, t, coords, 2, 1), hint);
    fill('cell', t, seeds[t]);
    pending.push(t);
  };
  // Going from neighbour to neighbour keeps the walks short, however the cells are numbered.
  for (let root = 0; root < seeds.length; root++) {
    if (seeds[root] === NONE) visit(root);
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (twins[h] !== NONE && seeds[triangleOf(twins[h])] === NONE) visit(triangleOf(twins[h]), seeds[t]);
        const v = origins[h];
        if (done[v]) continue;
        done[v] = 1;
        // Coming from its own cell, a vertex on a slit gets the value of its own side.
        fill('vertex', v, locator.locate(coords[2 * v], coords[2 * v + 1], seeds[t]));
        if (locator.distance > locator.resolution) outside++;
      }
    }
  }
  return { seeds, outside };
}

/** The triangle that makes a quad with `t`, or NONE. */
function otherHalf(mesh: Mesh, t: number): number {
  const diagonal = diagonalOf(mesh, t);
  return diagonal === NONE ? NONE : triangleOf(mesh.twins[diagonal]);
}

/** Gives both halves of each quad their mean, or the label of the first. */
function levelQuads(mesh: Mesh, areas: Float64Array, { components: n, values, kind }: Field): void {
  for (let t = 0; t < areas.length; t++) {
    const other = otherHalf(mesh, t);
    for (let k = 0; k < n && other > t; k++) {
      if (kind !== 'label')
        values[t * n + k] += ((values[other * n + k] - values[t * n + k]) * areas[other]) / (areas[t] + areas[other]);
      values[other * n + k] = values[t * n + k];
    }
  }
}

function integrals(mesh: Mesh, areas: Float64Array, { on, components: n, values }: Field): number[] {
  return Array.from({ length: n }, (_, k) =>
    areas.reduce(
      (sum, area, t) => sum + area * ((on === 'cell' ? values[t * n + k] : cornerMean(mesh, t, values, n, k)) || 0),
      0,
    ),
  );
}

function uncovered(which: string, mesh: Mesh, areas: Float64Array, left: Float64Array): UnmetBound[] {
  const share = left.reduce((sum, area) => sum + area) / areas.reduce((sum, area) => sum + area);
  if (share < SAME_DOMAIN) return [];
  const worst = left.reduce((best, area, t) => (area > left[best] ? t : best), 0);
  const message = `${Number((100 * share).toPrecision(3))}% of the ${which} is outside the other mesh, so integrals are not kept`;
  return [{ bound: 'conservative', message, at: pointAt(mesh.coords, mesh.origins[3 * worst]) }];
}
