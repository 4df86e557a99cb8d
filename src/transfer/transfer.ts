import { InputError } from '../errors.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import { blendAmong } from '../mesh/attributes.js';
import type { ResultFor } from '../mesh/cell-mesh.js';
import { addAttributeLike, asCellMesh, censusOf, cloned } from '../mesh/cell-mesh.js';
import { diagonalOf } from '../mesh/data.js';
import { checkField, type Field, fieldsOf } from '../mesh/fields.js';
import type { MeshInput } from '../mesh/input.js';
import { Simplices } from '../mesh/simplices.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';
import { MassMatrix } from './mass.js';
import { forEachOverlap } from './overlaps.js';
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

/** Domains count as the same if they differ by less than this share of their measure. */
const SAME_DOMAIN = 1e-9;

const OPTIONS: OptionKinds<TransferOptions> = {
  conservative: 'other',
  bounded: 'other',
  fields: 'list',
};

/** A copy of `to` with the fields of `from`, which replace those of the same name. Both must be planar, or both of tetrahedra. */
export function transfer<Target extends MeshInput>(
  fromInput: MeshInput,
  toInput: Target,
  chosen: TransferOptions = {},
): { mesh: ResultFor<Target>; report: TransferReport } {
  const start = performance.now();
  const from = new Simplices(asCellMesh(fromInput, 'the source mesh'));
  const mesh = cloned(asCellMesh(toInput, 'the target mesh'));
  const to = new Simplices(mesh);
  if (from.dimension !== to.dimension) throw new InputError('one mesh is planar and the other has tetrahedra');
  const options = readOptions<TransferOptions>('transfer', chosen, OPTIONS);
  const { conservative = false, bounded = false, fields = fieldsOf(from.mesh) } = options;
  const [given, measures] = [from.measures, to.measures];
  for (const field of fields) checkField(from.mesh, field, true);
  const results = fields.map((field) => ({ on: field.on, ...addAttributeLike(mesh, field.on, field) }));
  const { seeds, outside } = interpolate(from, to, fields, results, options);

  const unmet: UnmetBound[] = [];
  if (conservative) {
    const setting = { from, to, mass: new MassMatrix(to), bounded };
    const lacksValues = ({ values }: Field) => values.some(Number.isNaN);
    for (const { name } of fields.filter((field) => field.kind !== 'label' && lacksValues(field))) {
      const message = `field "${name}" has missing values, and so no integral to keep: it was interpolated`;
      unmet.push({ bound: 'conservative', message, at: to.pointOf(0) });
    }
    const projections = fields.flatMap((field, i) =>
      Array.from({ length: field.kind === 'label' || lacksValues(field) ? 0 : field.components }, (_, k) =>
        field.on === 'cell'
          ? projectOnCells(field, results[i], k, measures)
          : projectOnVertices(field, results[i], k, setting),
      ),
    );
    const [unused, unfilled] = [given.slice(), measures.slice()];
    forEachOverlap(from, to, seeds, options, (overlap) => {
      unused[overlap.source] -= overlap.measure;
      unfilled[overlap.target] -= overlap.measure;
      for (const projection of projections) projection.add(overlap);
    });
    for (const projection of projections) projection.finish();
    unmet.push(...uncovered('source', from, unused), ...uncovered('target', to, unfilled));
  }
  for (const field of results) if (field.on === 'cell' && mesh instanceof Mesh) levelQuads(mesh, measures, field);

  const sums = fields.map((field, i) => ({
    name: field.name,
    on: field.on,
    before: integrals(from, field),
    after: integrals(to, results[i]),
  }));
  const cells = mesh instanceof Mesh ? measures.filter((_, t) => otherHalf(mesh, t) <= t).length : to.cellCount;
  const seconds = (performance.now() - start) / 1000;
  return {
    mesh: mesh as ResultFor<Target>,
    report: { vertices: censusOf(mesh).vertices, cells, fields: sums, outside, unmet, seconds },
  };
}

/** Fills `results`, and gives the source cell under the centre of each target cell. */
function interpolate(from: Simplices, mesh: Simplices, fields: readonly Field[], results: Field[], job: JobOptions) {
  const { coords, vertices, corners, dimension } = mesh;
  const locator = from.locator();
  const centre = new Float64Array(dimension);
  const seeds = new Int32Array(mesh.cellCount).fill(NONE);
  const done = new Uint8Array(mesh.vertexCount);
  const fill = (on: Field['on'], row: number, cell: number) => {
    for (let i = 0; i < fields.length; i++) {
      const { components: n, values } = fields[i];
      if (fields[i].on !== on) continue;
      for (let k = 0; k < n; k++) {
        let value = on === 'cell' ? values[cell * n + k] : locator.interpolate(values, n, k);
        if (on === 'vertex' && (fields[i].kind === 'label' || Number.isNaN(value)))
          value = blendAmong(
            fields[i],
            k,
            from.vertices.subarray(corners * cell, corners * (cell + 1)),
            locator.weights,
          );
        results[i].values[row * n + k] = value;
      }
    }
  };
  let [outside, visited] = [0, 0];
  const pending: number[] = [];
  const visit = (t: number, hint?: number) => {
    if (visited++ % 65536 === 0) checkpoint(job, 'interpolating', seeds.length, visited / seeds.length);
    for (let k = 0; k < dimension; k++) centre[k] = mesh.cornerMean(t, coords, dimension, k);
    seeds[t] = locator.find(centre, 0, hint);
    fill('cell', t, seeds[t]);
    pending.push(t);
  };
  // Going from neighbour to neighbour keeps the walks short, however the cells are numbered.
  for (let root = 0; root < seeds.length; root++) {
    if (seeds[root] === NONE) visit(root);
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
      for (let h = corners * t; h < corners * (t + 1); h++) {
        const other = mesh.neighbour(h);
        if (other !== NONE && seeds[other] === NONE) visit(other, seeds[t]);
        const v = vertices[h];
        if (done[v]) continue;
        done[v] = 1;
        // Coming from its own cell, a vertex on a slit gets the value of its own side.
        fill('vertex', v, locator.find(coords, v, seeds[t]));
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

function integrals(mesh: Simplices, { on, components: n, values }: Field): number[] {
  return Array.from({ length: n }, (_, k) =>
    mesh.measures.reduce(
      (sum, measure, t) =>
        sum + measure * ((on === 'cell' ? values[t * n + k] : mesh.cornerMean(t, values, n, k)) || 0),
      0,
    ),
  );
}

function uncovered(which: string, mesh: Simplices, left: Float64Array): UnmetBound[] {
  const share = left.reduce((sum, measure) => sum + measure) / mesh.measures.reduce((sum, measure) => sum + measure);
  if (share < SAME_DOMAIN) return [];
  const worst = left.reduce((best, area, t) => (area > left[best] ? t : best), 0);
  const message = `${Number((100 * share).toPrecision(3))}% of the ${which} is outside the other mesh, so integrals are not kept`;
  return [{ bound: 'conservative', message, at: mesh.pointOf(mesh.vertices[mesh.corners * worst]) }];
}
