// The methods of `cut`: each calls the library and says what to write and to print.
import { InputError } from '../../src/errors.js';
import { parseFormula } from '../../src/geometry/formula.js';
import * as levelset from '../../src/levelset/index.js';
import { withComponents } from '../../src/mesh/attributes.js';
import { cornerMean, fieldsOf } from '../../src/mesh/fields.js';
import type { Mesh } from '../../src/mesh/triangle/mesh.js';
import { progressOf } from '../options.js';
import { qualityRows, type Row, short } from '../report.js';
import type { CutFlags } from './flags.js';
import type { Inputs } from './inputs.js';
import type { Outcome } from './outputs.js';

type Method = (inputs: Inputs, flags: CutFlags) => Outcome;

const LEVEL_SET = 'level_set';

function optionsOf({ shapes }: Inputs, { levelSet: _texts, previous: _path, ...flags }: CutFlags) {
  return { ...flags, ...shapes[0], onProgress: progressOf(flags) };
}

function sizeRow({ vertices, cells }: { vertices: number; cells: number }): Row {
  return ['mesh', `${vertices} vertices, ${cells} cells`];
}

function sideRows(figures: levelset.SideFigures & Partial<levelset.Labels>): Row[] {
  const { interfaceEdges, interfaceLength, areaInside, areaOutside, tag, regions } = figures;
  const tagged = tag === undefined || interfaceEdges === 0 ? '' : `, tagged from ${tag}`;
  const rows: Row[] = [['interface', `${interfaceEdges} edges of length ${short(interfaceLength)}${tagged}`]];
  if (regions?.length === 0) return rows;
  const where = (side: 'inside' | 'outside') =>
    regions ? ` in region ${[...new Set(regions.map((row) => row[side]))].join(', ')}` : '';
  return [
    ...rows,
    ['inside', `area ${short(areaInside)}${where('inside')}`],
    ['outside', `area ${short(areaOutside)}${where('outside')}`],
  ];
}

function fitted({ mesh, curved, report }: levelset.Fitted<unknown>, more: Row[]): Outcome {
  const rows = [...qualityRows(report), ...sideRows(report), ...more];
  if (report.minJacobian) rows.push(['Jacobians', `at least ${short(report.minJacobian)} of the straight cell's`]);
  return { mesh, cells: curved, report, rows };
}

function withValues<Result extends { mesh: Mesh; values: Float64Array }>(result: Result): Result {
  result.mesh.addAttribute('vertex', LEVEL_SET).values.set(result.values);
  return result;
}

function cutRows({ report }: levelset.Cut): Row[] {
  return [sizeRow(report), ['cut', `${report.cutCells} cells, by ${report.chains} chains`], ...sideRows(report)];
}

const conform: Method = (inputs, flags) => {
  const result = levelset.conform(inputs.mesh, optionsOf(inputs, flags));
  const { length } = result.report.sharpCorners;
  return fitted(result, length > 0 ? [['sharp', `${length} corners between lines allow no better angle`]] : []);
};

const align: Method = (inputs, flags) => {
  const result = withValues(levelset.align(inputs.mesh, optionsOf(inputs, flags)));
  const { movedVertices, largestMove } = result.report;
  return {
    ...fitted(result, [['moved', `${movedVertices} vertices, by ${short(largestMove)} at most`]]),
    fields: [LEVEL_SET],
  };
};

const split: Method = (inputs, flags) => {
  const result = levelset.cut(inputs.mesh, optionsOf(inputs, flags));
  const { mesh, ...lists } = result;
  mesh.addAttribute('cell', 'parent').values.set(lists.pieces.cells);
  mesh.addAttribute('cell', 'side').values.set(lists.pieces.sides);
  const rule = (on: levelset.QuadratureOptions['on']) =>
    levelset.quadrature(result, { on, order: flags.quadrature, cutOnly: true });
  const quadrature = { inside: rule('inside'), outside: rule('outside'), interface: rule('interface') };
  const details = () => ({
    ...lists,
    report: undefined,
    coords: mesh.coords.subarray(0, 2 * mesh.vertexSlots),
    triangles: mesh.origins.subarray(0, 3 * mesh.triangleSlots),
    parentTriangles: inputs.mesh.origins.subarray(0, 3 * inputs.mesh.triangleSlots),
    quadrature,
  });
  return {
    mesh,
    details,
    report: lists.report,
    rows: [...cutRows(result), ['pieces', `${lists.report.pieces} triangles`]],
  };
};

const polygons: Method = (inputs, flags) => {
  const start = performance.now();
  const result = levelset.cut(inputs.mesh, optionsOf(inputs, flags));
  const cells = levelset.cutPolygons(result);
  const counts = { vertices: cells.coords.length / 2, cells: cells.areas.length };
  const smallestArea = cells.areas.reduce((least, area) => Math.min(least, area));
  const report = { ...result.report, ...counts, smallestArea, seconds: (performance.now() - start) / 1000 };
  return { cells, report, rows: [...cutRows({ ...result, report }), ['smallest', `area ${short(smallestArea)}`]] };
};

const distance: Method = (inputs, flags) => {
  const { mesh, report } = levelset.signedDistance(inputs.mesh, optionsOf(inputs, flags));
  const rows: Row[] = [sizeRow(report), ['distance', `${short(report.min)} to ${short(report.max)}`]];
  if (report.areaInside)
    rows.push(['inside', `area ${short(report.areaInside)}, changed by ${short(report.areaChange ?? 0)}`]);
  return { mesh, fields: [flags.name ?? 'distance'], report, rows };
};

const adapt: Method = (inputs, flags) => {
  if (flags.cells === undefined) throw new InputError('--method adapt needs --cells');
  const { mesh, report } = withValues(
    levelset.adaptToInterface(inputs.mesh, { ...optionsOf(inputs, flags), cells: flags.cells }),
  );
  const rows: Row[] = [sizeRow(report), ['thickness', short(report.thickness)], ...sideRows(report)];
  return { mesh, fields: [LEVEL_SET], report, rows };
};

const bisect: Method = (inputs, flags) => {
  const { mesh, report } = levelset.bisect(inputs.mesh, { ...optionsOf(inputs, flags), previous: inputs.previous });
  return {
    mesh,
    report,
    rows: [sizeRow(report), ['changed', `${report.refined} cells divided, ${report.coarsened} merged`]],
  };
};

const dual =
  (kind: levelset.DualOptions['kind']): Method =>
  (inputs, flags) => {
    const { mesh, report } = levelset.dual(inputs.mesh, { kind, onProgress: progressOf(flags) });
    return { cells: mesh, report, rows: [sizeRow(report), ['area', short(report.area)]] };
  };

const track: Method = ({ mesh: given, shapes }, flags) => {
  if (flags.until === undefined) throw new InputError('--method track needs --until');
  const fractions = shapes.length > 0 ? levelset.materialFractions(given, shapes) : storedFractions(given);
  const options = { ...flags, ...flowOf(flags), until: flags.until, fractions, onProgress: progressOf(flags) };
  const { mesh, report, fractions: moved } = levelset.track(given, options);
  const { materials } = report;
  const material = mesh.addAttribute('cell', 'material').values;
  for (let t = 0; t < mesh.triangleSlots; t++) {
    const shares = materials.map((_, i) => cornerMean(mesh, t, moved, materials.length, i));
    material[t] = shares.indexOf(Math.max(...shares));
  }
  const rows = materials.map(
    ({ before, after, outflow }, i): Row => [
      `material ${i}`,
      `area ${short(before)}, changed by ${short(after - before)}; ${short(outflow)} left through the border`,
    ],
  );
  const fields = materials.map((_, i) => `fraction_${i}`);
  return {
    mesh,
    fields,
    picture: { colourBy: 'material' },
    report,
    rows: [sizeRow(report), ['steps', `${report.steps}`], ...rows],
  };
};

const particles: Method = (inputs, flags) => {
  if (flags.until === undefined) throw new InputError('--method particles needs --until');
  const stored = storedVelocity(inputs.mesh, flags.velocity);
  const flow = stored ? { velocity: stored, stream: flowOf({ ...flags, velocity: undefined }).stream } : flowOf(flags);
  const { mesh, report } = levelset.trackLevelSet(inputs.mesh, {
    ...optionsOf(inputs, flags),
    ...flow,
    until: flags.until,
  });
  const rows: Row[] = [
    sizeRow(report),
    ['steps', `${report.steps}`],
    ['inside', `area ${short(report.areaBefore)}, changed by ${short(100 * report.areaChange)}%`],
    ['particles', `${report.particles}, of which ${report.escaped} are on the wrong side`],
  ];
  return { mesh, fields: [LEVEL_SET], picture: { colourBy: 'inside' }, report, rows };
};

/** The x and y of the vertex field of that name, if there is one. */
function storedVelocity(mesh: Mesh, name?: string): Float64Array | undefined {
  const field = fieldsOf(mesh).find((other) => other.name === name);
  if (!field) return undefined;
  if (field.on === 'vertex' && [2, 3].includes(field.components)) return withComponents(field, [0, 1]).values;
  throw new InputError(`--velocity ${name}: the field must have a vector at each vertex`);
}

/** The fractions that an earlier run left in the mesh. */
function storedFractions({ vertexAttributes, vertexSlots }: Mesh): Float64Array {
  const columns: Float64Array[] = [];
  const following = () => vertexAttributes.find(({ name }) => name === `fraction_${columns.length}`);
  for (let field = following(); field; field = following()) columns.push(field.values);
  const n = columns.length;
  if (n < 2)
    throw new InputError('give a --level-set for each material, or a mesh with the fields fraction_0, fraction_1 …');
  return new Float64Array(n * vertexSlots).map((_, at) => columns[at % n][Math.floor(at / n)]);
}

function flowOf({ velocity, stream }: CutFlags) {
  const texts = velocity?.split(';') ?? [];
  if (velocity !== undefined && texts.length !== 2)
    throw new InputError(`--velocity "${velocity}" must be two formulas with ; between`);
  const [vx, vy, psi] = [texts[0], texts[1], stream].map((text) =>
    text === undefined ? undefined : parseFormula(text, ['x', 'y', 't']),
  );
  return {
    velocity: vx && vy && ((x: number, y: number, t: number) => [vx(x, y, 0, t), vy(x, y, 0, t)] as const),
    stream: psi && ((x: number, y: number, t: number) => psi(x, y, 0, t)),
    steady: !/\bt\b/.test(velocity ?? stream ?? ''),
  };
}

/** By the name that --method takes. */
export const methods: Record<CutFlags['method'], Method> = {
  conform,
  align,
  split,
  polygons,
  distance,
  adapt,
  bisect,
  median: dual('median'),
  voronoi: dual('voronoi'),
  track,
  particles,
};
