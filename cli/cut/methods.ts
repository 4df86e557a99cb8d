// The methods of `cut`: each calls the library and says what to write and to print.

import { InputError } from '../../src/errors.js';
import { parseFormula } from '../../src/geometry/formula.js';
import * as levelset from '../../src/levelset/index.js';
import { withComponents } from '../../src/mesh/attributes.js';
import type { CellMesh } from '../../src/mesh/cell-mesh.js';
import { addAttributeLike, attributesOf } from '../../src/mesh/cell-mesh.js';
import { fieldsOf } from '../../src/mesh/fields.js';
import { Simplices } from '../../src/mesh/simplices.js';
import type { Mesh } from '../../src/mesh/triangle/mesh.js';
import { progressOf } from '../options.js';
import { qualityRows, type Row, short, tetRows } from '../report.js';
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

const measureOf = (mesh: CellMesh) => ('volume' in mesh ? 'volume' : 'area');

function planar({ mesh }: Inputs, { method }: CutFlags): Mesh {
  if ('volume' in mesh) throw new InputError(`--method ${method} takes a planar mesh, not tetrahedra`);
  return mesh;
}

function addColumn(mesh: CellMesh, on: 'vertex' | 'cell', name: string): Float64Array {
  return addAttributeLike(mesh, on, { name, components: 1 }).values;
}

function sideRows(figures: levelset.SideFigures & Partial<levelset.Labels>): Row[] {
  const { interfaceEdges, interfaceLength, areaInside, areaOutside, tag, regions } = figures;
  const [parts, measure] = 'volumeInside' in figures ? ['faces of area', 'volume'] : ['edges of length', 'area'];
  const tagged = tag === undefined || interfaceEdges === 0 ? '' : `, tagged from ${tag}`;
  const rows: Row[] = [['interface', `${interfaceEdges} ${parts} ${short(interfaceLength)}${tagged}`]];
  if (regions?.length === 0) return rows;
  const where = (side: 'inside' | 'outside') =>
    regions ? ` in region ${[...new Set(regions.map((row) => row[side]))].join(', ')}` : '';
  return [
    ...rows,
    ['inside', `${measure} ${short(areaInside)}${where('inside')}`],
    ['outside', `${measure} ${short(areaOutside)}${where('outside')}`],
  ];
}

function fitted({ mesh, curved, report }: levelset.Fitted<unknown>, more: Row[]): Outcome {
  const rows = [...qualityRows(report), ...sideRows(report), ...more];
  if (report.minJacobian) rows.push(['Jacobians', `at least ${short(report.minJacobian)} of the straight cell's`]);
  return { mesh, cells: curved, report, rows };
}

function withValues<Result extends { mesh: CellMesh; values: Float64Array }>(result: Result): Result {
  addColumn(result.mesh, 'vertex', LEVEL_SET).set(result.values);
  return result;
}

function cutRows({ report }: Pick<levelset.Cut, 'report'>): Row[] {
  return [
    sizeRow(report),
    ['cut', `${report.cutCells} cells, by ${report.chains} ${'volumeInside' in report ? 'sheets' : 'chains'}`],
    ...sideRows(report),
  ];
}

const conform: Method = (inputs, flags) => {
  if ('volume' in inputs.mesh) {
    const { mesh, report } = levelset.conform(inputs.mesh, optionsOf(inputs, flags));
    return { mesh, report, rows: [sizeRow(report), ...tetRows(report), ...sideRows(report)] };
  }
  const result = levelset.conform(inputs.mesh, optionsOf(inputs, flags));
  const { length } = result.report.sharpCorners;
  return fitted(result, length > 0 ? [['sharp', `${length} corners between lines allow no better angle`]] : []);
};

const align: Method = (inputs, flags) => {
  const result = withValues(levelset.align(planar(inputs, flags), optionsOf(inputs, flags)));
  const { movedVertices, largestMove } = result.report;
  return {
    ...fitted(result, [['moved', `${movedVertices} vertices, by ${short(largestMove)} at most`]]),
    fields: [LEVEL_SET],
  };
};

const split: Method = (inputs, flags) => {
  const result = levelset.cut(inputs.mesh, optionsOf(inputs, flags));
  const { mesh, ...lists } = result;
  addColumn(mesh, 'cell', 'parent').set(lists.pieces.cells);
  addColumn(mesh, 'cell', 'side').set(lists.pieces.sides);
  const rule = (on: levelset.QuadratureOptions['on']) =>
    levelset.quadrature(result, { on, order: flags.quadrature, cutOnly: true });
  const quadrature = { inside: rule('inside'), outside: rule('outside'), interface: rule('interface') };
  const [pieces, { vertices: parents }] = [new Simplices(mesh), new Simplices(inputs.mesh)];
  const details = () => ({
    ...lists,
    report: undefined,
    coords: pieces.coords,
    ...(pieces.dimension === 2
      ? { triangles: pieces.vertices, parentTriangles: parents }
      : { tetrahedra: pieces.vertices, parentTetrahedra: parents }),
    quadrature,
  });
  return {
    mesh,
    details,
    report: lists.report,
    rows: [
      ...cutRows(result),
      ['pieces', `${lists.report.pieces} ${pieces.dimension === 2 ? 'triangles' : 'tetrahedra'}`],
    ],
  };
};

const polygons: Method = (inputs, flags) => {
  const start = performance.now();
  const result = levelset.cut(planar(inputs, flags), optionsOf(inputs, flags));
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
    rows.push([
      'inside',
      `${measureOf(mesh)} ${short(report.areaInside)}, changed by ${short(report.areaChange ?? 0)}`,
    ]);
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
    const { mesh, report } = levelset.dual(planar(inputs, flags), { kind, onProgress: progressOf(flags) });
    return { cells: mesh, report, rows: [sizeRow(report), ['area', short(report.area)]] };
  };

const track: Method = ({ mesh: given, shapes }, flags) => {
  if (flags.until === undefined) throw new InputError('--method track needs --until');
  const fractions = shapes.length > 0 ? levelset.materialFractions(given, shapes) : storedFractions(given);
  const options = {
    ...flags,
    ...flowOf(flags, 'volume' in given ? 3 : 2),
    until: flags.until,
    fractions,
    onProgress: progressOf(flags),
  };
  const { mesh, report, fractions: moved } = levelset.track(given, options);
  const { materials } = report;
  const material = addColumn(mesh, 'cell', 'material');
  const view = new Simplices(mesh);
  for (let t = 0; t < view.cellCount; t++) {
    const shares = materials.map((_, i) => view.cornerMean(t, moved, materials.length, i));
    material[t] = shares.indexOf(Math.max(...shares));
  }
  const rows = materials.map(
    ({ before, after, outflow }, i): Row => [
      `material ${i}`,
      `${measureOf(mesh)} ${short(before)}, changed by ${short(after - before)}; ${short(outflow)} left through the border`,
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
  const stored = storedVelocity(planar(inputs, flags), flags.velocity);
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
function storedFractions(mesh: CellMesh): Float64Array {
  const { list: vertexAttributes, rows: vertexSlots } = attributesOf(mesh).vertex;
  const columns: Float64Array[] = [];
  const following = () => vertexAttributes.find(({ name }) => name === `fraction_${columns.length}`);
  for (let field = following(); field; field = following()) columns.push(field.values);
  const n = columns.length;
  if (n < 2)
    throw new InputError('give a --level-set for each material, or a mesh with the fields fraction_0, fraction_1 …');
  return new Float64Array(n * vertexSlots).map((_, at) => columns[at % n][Math.floor(at / n)]);
}

function flowOf({ velocity, stream }: CutFlags, dimension = 2) {
  const texts = velocity?.split(';') ?? [];
  if (velocity !== undefined && texts.length !== dimension)
    throw new InputError(
      `--velocity "${velocity}" must be ${dimension === 2 ? 'two' : 'three'} formulas with ; between`,
    );
  const parse = (text: string) => parseFormula(text, dimension === 2 ? ['x', 'y', 't'] : ['x', 'y', 'z', 't']);
  const [parts, psi] = [texts.map(parse), stream === undefined ? undefined : parse(stream)];
  return {
    velocity:
      velocity === undefined
        ? undefined
        : (x: number, y: number, t: number, z = 0) => parts.map((part) => part(x, y, z, t)),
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
