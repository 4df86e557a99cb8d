import { InputError, requirePositive } from '../../errors.js';
import { parseFormula } from '../../geometry/formula.js';
import { boundingBox3, point3At, pointText } from '../../geometry/space.js';
import { checkpoint, type JobOptions } from '../../job.js';
import { POINT } from '../../mesh/attributes.js';
import type { MeshData } from '../../mesh/data.js';
import type { MeshInput } from '../../mesh/input.js';
import { wallOfName } from '../../mesh/sides.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { Balance, type CellContact, type TransientOptions, timeStepping, unmetBalance } from '../balance.js';
import { type ConnectionList, ROCK_OPTIONS } from '../grid.js';
import type { RockOptions } from '../properties.js';
import type { FlowReport } from '../solve-flow.js';
import { boxGrid } from './box.js';
import { type SpaceGrid, SpaceRock } from './rock.js';
import { twoPointGrid } from './two-point.js';

/** A number, or a formula or function of x, y and z. */
type Value = number | string | ((x: number, y: number, z: number) => number);

/** The boundary conditions and properties of `solveNetworkFlow`. */
export interface NetworkFlowOptions extends RockOptions, Pick<JobOptions, 'onProgress' | 'signal'> {
  /** By tag name or number, or left, right, front, back, bottom, top. A flux is an inflow per unit area. Other sides are closed. */
  sides?: Record<string, { pressure: Value } | { flux: Value }>;
  /** Default `box`, which is exact for linear pressures. `two-point` solves on the list that `networkConnections` gives. */
  scheme?: 'box' | 'two-point';
  /** The rate of each well of the mesh, by its name. A well has one pressure all along. */
  wells?: Record<string, number>;
  /** Default 1. */
  viscosity?: number;
  /** Default: steady flow. */
  transient?: TransientOptions;
}

/** What `solveNetworkFlow` returns. */
export interface NetworkFlowResult {
  /** With the field `pressure` on the cells, and `fracture_pressure` on the fracture triangles. */
  mesh: MeshData;
  /** Per tetrahedron, then per fracture triangle. NaN in a part that nothing feeds or drains. */
  pressure: Float64Array;
  report: Omit<FlowReport, 'scheme' | 'nonOrthogonality' | 'cut' | 'line'> & { scheme: 'box' | 'two-point' };
}

const OPTIONS: OptionKinds<NetworkFlowOptions> = {
  ...ROCK_OPTIONS,
  sides: 'object',
  scheme: 'other',
  wells: 'object',
  viscosity: 'number',
  transient: 'object',
};
/** An unknown is held at a pressure by a transmissibility of this many times all that it has. */
const HOLD = 1e10;

/** The two-point discretisation of tetrahedra with fractures, or of fracture triangles alone. Centres have x, y and z. */
export function networkConnections(input: MeshInput, chosen: RockOptions = {}): ConnectionList {
  const options = readOptions<RockOptions>('networkConnections', chosen, ROCK_OPTIONS);
  const { matrixCells, volumes, centres, fractureIds, pairs, transmissibilities } = twoPointGrid(
    new SpaceRock(input, options),
  );
  return { matrixCells, volumes, centres, fractureIds, pairs, transmissibilities };
}

/** Single-phase Darcy flow in tetrahedra whose inner tagged faces are fractures, or in triangles in space alone. */
export function solveNetworkFlow(input: MeshInput, chosen: NetworkFlowOptions): NetworkFlowResult {
  const options = readOptions<NetworkFlowOptions>('solveNetworkFlow', chosen, OPTIONS);
  const { viscosity = 1, transient, scheme = 'box' } = options;
  requirePositive('viscosity', viscosity);
  if (scheme !== 'box' && scheme !== 'two-point')
    throw new InputError(`in space, scheme must be box or two-point, got ${scheme}`);
  const rock = new SpaceRock(input, options);
  const grid = (scheme === 'box' ? boxGrid : twoPointGrid)(rock);
  const connections = grid.transmissibilities.length;
  const [inflow, stiffness] = [new Float64Array(grid.volumes.length), new Float64Array(grid.volumes.length)];
  for (const [slot, unknown] of grid.pairs.entries())
    stiffness[unknown] += Math.abs(grid.transmissibilities[slot >> 1]);

  const contacts: CellContact[] = [];
  const held = new Map<number, number>();
  const sides = Object.entries(options.sides ?? {}).map(([name, condition]) => {
    const isFixed = 'pressure' in condition;
    const given = isFixed ? condition.pressure : condition.flux;
    const value = typeof given === 'string' ? parseFormula(given, ['x', 'y', 'z']) : given;
    const { faces, edges } = rock.findSide(name);
    const [own, fed]: [CellContact[], number[]] = [[], []];
    for (const { unknown, transmissibility, area, at } of [
      ...faces.flatMap(grid.onFace),
      ...edges.flatMap((edge) => grid.onEdge(...edge)),
    ]) {
      const found = typeof value === 'function' ? value(...at) : value;
      if (!Number.isFinite(found)) throw new InputError(`side "${name}" has the value ${found} at ${pointText(at)}`);
      if (!isFixed) {
        inflow[unknown] += found * viscosity * area;
        fed.push(found * viscosity * area);
      } else if (transmissibility < Infinity) own.push({ volume: unknown, transmissibility, pressure: found });
      else if (!held.has(unknown)) {
        held.set(unknown, found);
        own.push({ volume: unknown, transmissibility: HOLD * stiffness[unknown], pressure: found });
      }
    }
    for (const contact of own) contacts.push(contact);
    const outflow = () =>
      own.reduce((sum, contact) => sum + balance.outflow(contact), 0) - fed.reduce((sum, rate) => sum + rate, 0);
    return { name, isFixed, given, outflow };
  });
  if (!transient && contacts.length === 0) throw new InputError('steady flow needs a pressure on at least one side');
  const wells = Object.entries(options.wells ?? {}).map(([name, rate]) => {
    if (!Number.isFinite(rate)) throw new InputError(`the well "${name}" has the rate ${rate}`);
    const [first, ...others] = unknownsOfWell(rock, grid, name, scheme).sort((p, q) => stiffness[q] - stiffness[p]);
    inflow[first] += rate * viscosity;
    for (const other of others) {
      grid.pairs.push(first, other);
      grid.transmissibilities.push(Math.sqrt(HOLD) * stiffness[other]);
    }
    return [name, first] as const;
  });

  const { steps, until, initial, storage } = timeStepping(
    grid.volumes,
    (i) => grid.inFractures[i],
    transient,
    viscosity,
  );
  checkpoint(options, 'factoring', rock.cellCount);
  const onShare = (share: number) => checkpoint(options, 'solving', rock.cellCount, share);
  const balance: Balance = new Balance(
    grid,
    contacts,
    inflow,
    storage,
    initial ?? contacts[0].pressure,
    transient ? undefined : onShare,
  );
  for (const [unknown, value] of transient ? [] : held) balance.pressure[unknown] = value;
  const sideFluxes = () => Object.fromEntries(sides.map(({ name, outflow }) => [name, outflow() / viscosity]));
  const history = Array.from({ length: steps }, (_, step) => {
    checkpoint(options, 'solving', rock.cellCount, step / steps);
    balance.step();
    return { time: (until * (step + 1)) / steps, sideFluxes: sideFluxes() };
  });

  const pressure = new Float64Array(rock.cellCount + rock.pieces.length).map((_, volume) => {
    const unknowns = grid.unknownsOf(volume);
    return balance.isSealed(unknowns[0])
      ? Number.NaN
      : unknowns.reduce((sum, unknown) => sum + balance.pressure[unknown], 0) / unknowns.length;
  });
  const known = pressure.filter((value) => !Number.isNaN(value));
  const { properties } = rock;
  if (known.length < pressure.length)
    properties.warnings.push(
      `${pressure.length - known.length} cells are joined to no side and no well, and have no pressure`,
    );
  const report: NetworkFlowResult['report'] = {
    scheme,
    vertices: rock.data.coords.length / 3,
    cells: rock.cellCount,
    fractureCells: rock.pieces.length,
    connections,
    unknowns: grid.volumes.length,
    properties,
    sideFluxes: sideFluxes(),
    throughFlow: balance.throughFlow / viscosity,
    imbalance: balance.worstImbalance,
    minPressure: known.reduce((least, value) => Math.min(least, value), Infinity),
    maxPressure: known.reduce((most, value) => Math.max(most, value), -Infinity),
    unmet: unmetBalance(balance, (unknown) => point3At(grid.centres, unknown)),
  };
  if (wells.length > 0)
    report.wellPressures = Object.fromEntries(wells.map(([name, unknown]) => [name, balance.pressure[unknown]]));
  if (transient) report.history = history;
  const open = sides.filter(({ isFixed, given }) => isFixed || given !== 0);
  const [first, second] = open.map(({ name, isFixed, given }) => ({
    wall: wallOfName(name),
    value: isFixed && typeof given === 'number' ? given : Number.NaN,
  }));
  if (
    !transient &&
    wells.length === 0 &&
    open.length === 2 &&
    Math.min(first.wall, second.wall) >= 0 &&
    Math.abs(first.wall - second.wall) === 3 &&
    Math.abs(first.value - second.value) > 0
  ) {
    const box = boundingBox3(rock.data.coords);
    const [along, ...across] = [0, 1, 2].map((k) => (first.wall + k) % 3).map((axis) => box[3 + axis] - box[axis]);
    if (across[0] * across[1] > 0)
      report.effectivePermeability =
        (balance.throughFlow * along) / (across[0] * across[1] * Math.abs(first.value - second.value));
  }
  return { mesh: withPressure(rock, pressure), pressure, report };
}

function unknownsOfWell({ data }: SpaceRock, grid: SpaceGrid, name: string, scheme: string): number[] {
  if (scheme !== 'box') throw new InputError('wells in space go with the scheme box');
  const points = data.vertexAttributes.find((field) => field.name === POINT);
  const vertices = [
    ...data.lines.filter((_, end) => data.tagNames.get(data.lineTags[end >> 1]) === name),
    ...[...(points?.values.keys() ?? [])].filter((v) => points?.names?.get(points.values[v]) === name),
  ];
  const places = new Set(vertices.map((v) => String(point3At(data.coords, v))));
  const unknowns = [...grid.volumes.keys()].filter((unknown) => places.has(String(point3At(grid.centres, unknown))));
  if (unknowns.length === 0) throw new InputError(`the mesh has no well "${name}"`);
  return unknowns;
}

function withPressure({ data, cellCount, pieces }: SpaceRock, pressure: Float64Array): MeshData {
  const withField = (fields: MeshData['cellAttributes'], name: string, values: Float64Array) => [
    ...fields.filter((field) => field.name !== name),
    { name, components: 1, values },
  ];
  const onFaces = new Float64Array(data.regions.length).fill(Number.NaN);
  for (const [i, { edge }] of pieces.entries()) onFaces[edge] = pressure[cellCount + i];
  const { volume } = data;
  if (!volume) return { ...data, cellAttributes: withField(data.cellAttributes, 'pressure', onFaces) };
  return {
    ...data,
    cellAttributes:
      pieces.length > 0 ? withField(data.cellAttributes, 'fracture_pressure', onFaces) : data.cellAttributes,
    volume: { ...volume, attributes: withField(volume.attributes, 'pressure', pressure.slice(0, cellCount)) },
  };
}
