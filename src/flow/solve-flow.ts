import { InputError, requirePositive } from '../errors.js';
import { boundingBox, type Point, pointAt, pointBetween } from '../geometry/plane.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import type { MeshInput } from '../mesh/input.js';
import { type HalfEdge, NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { nonOrthogonality } from '../mesh/triangle/orthogonality.js';
import { BOX_SIDES } from '../mesh/triangle/sides.js';
import { type OptionKinds, readOptions } from '../options.js';
import type { TransientOptions } from './balance.js';
import { Balance, type CellContact, timeStepping, unmetBalance } from './balance.js';
import type { CutGridReport, FlowScheme } from './cut/cells.js';
import { borderUnknown, buildGrid, faceLength, type Grid, ROCK_OPTIONS } from './grid.js';
import type { PermeabilityTensor } from './permeability.js';
import { type PressureSample, type SampleLine, sampleLine } from './probe.js';
import { type PropertyReport, propertyReport, type RockOptions } from './properties.js';
import { discretise, SCHEME_OPTIONS, type SchemeOptions } from './scheme.js';
import { findSides, type Side, type SideCondition, type VaryingCondition } from './sides.js';
import { densityOf, type PlaneValue, sourceRates } from './sources.js';
import { completeWell, wellPressure } from './wells.js';

/** The boundary conditions and properties of `solveFlow`. */
export interface FlowOptions extends RockOptions, SchemeOptions, Pick<JobOptions, 'onProgress' | 'signal'> {
  /** By tag name, tag number, or left, right, bottom, top. Other sides are closed. */
  sides?: Record<string, SideCondition>;
  /** Wells. A positive rate injects. */
  sources?: { at: Point; rate: number }[];
  /** A rate per unit area: a number, or a formula or function of x and y. */
  sourceDensity?: number | string | PlaneValue;
  /** The rate of each well of the mesh, by its name. */
  wells?: Record<string, number>;
  /** With this, the pressure reported for a well is that in its bore. */
  wellRadius?: number;
  /** Default 1. */
  viscosity?: number;
  /** Default: steady flow. */
  transient?: TransientOptions;
  line?: SampleLine;
}

/** `FlowOptions` in which the sides' values may vary, and the permeability may be a tensor. */
export type FlowProblem = Omit<FlowOptions, 'sides' | 'permeability'> & {
  sides?: Record<string, VaryingCondition>;
  permeability?: number | PermeabilityTensor;
};

/** The fluxes and balances of a flow. */
export interface FlowReport {
  scheme: FlowScheme;
  vertices: number;
  cells: number;
  fractureCells: number;
  connections: number;
  unknowns: number;
  /** With `traces`. */
  cut?: CutGridReport;
  properties: PropertyReport;
  /** The rate out of the domain through each side, at the last time. */
  sideFluxes: Record<string, number>;
  throughFlow: number;
  /** The worst control volume's imbalance over the through-flow. */
  imbalance: number;
  /** For steady flow driven only by different pressures on two opposite sides. */
  effectivePermeability?: number;
  minPressure: number;
  maxPressure: number;
  nonOrthogonality: { mean: number; max: number };
  /** At each well that was given a rate. */
  wellPressures?: Record<string, number>;
  line?: PressureSample[];
  /** Of transient flow, after each step. */
  history?: { time: number; sideFluxes: Record<string, number> }[];
  unmet: UnmetBound[];
}

/** What `solveFlow` returns. */
export interface FlowResult {
  /** A copy, cut along any `traces`, with the field `pressure` on the cells and `fracture_pressure` on the fracture edges. */
  mesh: Mesh;
  /** Per control volume, in the order of `connectionList`: the cells, then the fracture edges. */
  pressure: Float64Array;
  report: FlowReport;
}

const OPTIONS: OptionKinds<FlowProblem> = {
  ...ROCK_OPTIONS,
  ...SCHEME_OPTIONS,
  sourceDensity: 'other',
  sides: 'object',
  sources: 'list',
  wells: 'object',
  wellRadius: 'number',
  viscosity: 'number',
  transient: 'object',
  line: 'object',
};

/** Less than this share of the range is not worth a warning. */
const OVERSHOOT = 0.02;

/** Single-phase Darcy flow, with the mesh's inner lines and any `traces` as fractures. */
export function solveFlow(input: MeshInput, chosen: FlowProblem): FlowResult {
  const options = readOptions<FlowProblem>('solveFlow', chosen, OPTIONS);
  const { viscosity = 1, transient, sources = [], sourceDensity, line } = options;
  requirePositive('viscosity', viscosity);
  const { scheme, mesh, cells, cut, connectMatrix, warnings } = discretise(input, options);
  const sides = findSides(mesh, options.sides ?? {});
  const fixed = new Map<number, Side>();
  for (const side of sides.filter(({ isFixed }) => isFixed)) {
    for (const h of side.faces) fixed.set(mesh.origins[h], side).set(mesh.target(h), side);
  }
  const fixedAt = (v: number) => (fixed.get(v) as Side).valueAt(pointAt(mesh.coords, v));
  const grid = buildGrid(mesh, cells, options, fixed, connectMatrix);
  if (!transient && fixed.size === 0) throw new InputError('steady flow needs a pressure on at least one side');
  const inflow = sourceRates(grid, sources, densityOf(sourceDensity)).map((rate) => rate * viscosity);
  const wells = Object.entries(options.wells ?? {}).map(([name, rate]) => {
    if (!Number.isFinite(rate)) throw new InputError(`the well "${name}" has the rate ${rate}`);
    const completion = completeWell(grid, name);
    for (const [volume, share] of completion.shares) inflow[volume] += share * rate * viscosity;
    return [
      name,
      () => wellPressure(grid, completion, balance.pressure, rate * viscosity, options.wellRadius),
    ] as const;
  });

  const contacts: CellContact[] = [];
  const borderOutflow = new Map<HalfEdge, () => number>();
  const sideOutflows = sides.map((side) => {
    const touch = (volume: number, transmissibility: number, pressure: number) => {
      const contact = { volume, transmissibility, pressure };
      contacts.push(contact);
      return () => balance.outflow(contact);
    };
    const feed = (volume: number, rate: number) => {
      inflow[volume] += rate;
      return () => -rate;
    };
    const outflows = side.faces.map((h) => {
      const value = side.valueAt(pointBetween(mesh.coords, mesh.origins[h], mesh.target(h), 0.5));
      const outflow = side.isFixed
        ? touch(borderUnknown(grid, h), grid.faceTransmissibility[h], value)
        : feed(borderUnknown(grid, h), value * viscosity * faceLength(mesh, h));
      borderOutflow.set(h, outflow);
      return outflow;
    });
    for (const [v, branches] of grid.outlets) {
      if (fixed.get(v) !== side) continue;
      for (const { volume, half } of branches) outflows.push(touch(volume, half, fixedAt(v)));
    }
    return outflows;
  });
  const sideFluxes = () =>
    Object.fromEntries(
      sides.map(({ name }, i) => [name, sideOutflows[i].reduce((sum, outflow) => sum + outflow(), 0) / viscosity]),
    );

  const { steps, until, initial, storage } = timeStepping(
    grid.volumes,
    (i) => (i < grid.matrixCells ? 0 : grid.volumes[i]),
    transient,
    viscosity,
  );
  const controlVolumes = cells.count + grid.pieces.length;
  checkpoint(options, 'factoring', grid.matrixCells);
  const balance: Balance = new Balance(grid, contacts, inflow, storage, initial ?? contacts[0].pressure, (share) =>
    checkpoint(options, 'factoring', grid.matrixCells, share),
  );
  for (const { volume, pressure } of contacts) if (volume >= controlVolumes) balance.pressure[volume] = pressure;
  const history = Array.from({ length: steps }, (_, step) => {
    checkpoint(options, 'solving', grid.matrixCells, step / steps);
    balance.step();
    return { time: (until * (step + 1)) / steps, sideFluxes: sideFluxes() };
  });

  const pressure = balance.pressure.subarray(0, controlVolumes);
  const report: FlowReport = {
    scheme,
    vertices: mesh.vertexCount,
    cells: grid.matrixCells,
    fractureCells: grid.pieces.length,
    connections: grid.transmissibilities.length,
    properties: propertyReport(mesh, grid.pieces, options),
    sideFluxes: sideFluxes(),
    throughFlow: balance.throughFlow / viscosity,
    imbalance: balance.worstImbalance,
    minPressure: pressure.reduce((least, value) => Math.min(least, value)),
    maxPressure: pressure.reduce((most, value) => Math.max(most, value)),
    nonOrthogonality: nonOrthogonality(mesh, cut || scheme !== 'two-point' ? cells : undefined),
    unknowns: grid.volumes.length,
    ...(cut && { cut }),
    unmet: unmetBalance(balance, (volume) => pointAt(grid.centres, volume)),
  };
  report.properties.warnings.push(...warnings);
  if (wells.length > 0) report.wellPressures = Object.fromEntries(wells.map(([name, read]) => [name, read()]));
  if (transient) report.history = history;
  else if (sources.length + wells.length === 0 && sourceDensity === undefined) {
    Object.assign(report, effectivePermeability(mesh, sides, balance.throughFlow));
    report.properties.warnings.push(...overshoot(report, sides, contacts));
  }
  if (line) {
    report.line = sampleLine(grid, line, {
      pressure,
      drop: (i, j) => balance.drop(i, j),
      borderOutflow: (h) => borderOutflow.get(h)?.() ?? 0,
      fixedAt,
    });
  }
  return { mesh: withPressure(grid, pressure), pressure, report };
}

/** Driven only by fixed pressures, the flow has none outside their range. Only the two-point scheme promises that. */
function overshoot({ minPressure, maxPressure }: FlowReport, sides: Side[], contacts: CellContact[]): string[] {
  const low = contacts.reduce((least, { pressure }) => Math.min(least, pressure), Infinity);
  const high = contacts.reduce((most, { pressure }) => Math.max(most, pressure), -Infinity);
  const share = Math.max(low - minPressure, maxPressure - high) / (high - low);
  if (sides.some(({ isFixed, uniform }) => !isFixed && uniform !== 0) || low === high || share < OVERSHOOT) return [];
  return [`the pressure leaves the range of the sides by ${Math.round(100 * share)}% of it: use a finer grid`];
}

/** The permeability of a uniform block, as large as the bounding box, that would carry the same flow. */
function effectivePermeability(mesh: Mesh, sides: Side[], flow: number): Pick<FlowReport, 'effectivePermeability'> {
  const open = sides.filter(({ isFixed, uniform }) => isFixed || uniform !== 0);
  const walls = open.map(({ name }) => BOX_SIDES.indexOf(name));
  const [first, second] = open.map(({ isFixed, uniform = Number.NaN }) => (isFixed ? uniform : Number.NaN));
  const drop = Math.abs(first - second);
  if (open.length !== 2 || walls.includes(-1) || Math.abs(walls[0] - walls[1]) !== 2 || !(drop > 0)) return {};
  const [x0, y0, x1, y1] = boundingBox(mesh.coords.subarray(0, 2 * mesh.vertexSlots));
  const lengthOverWidth = walls[0] % 2 === 0 ? (x1 - x0) / (y1 - y0) : (y1 - y0) / (x1 - x0);
  return { effectivePermeability: (flow * lengthOverWidth) / drop };
}

function withPressure({ mesh: given, cells, pieces }: Grid, pressure: Float64Array): Mesh {
  const mesh = given.clone();
  const onCells = mesh.addAttribute('cell', 'pressure').values;
  cells.ofTriangle.forEach((cell, t) => {
    if (cell !== NONE) onCells[t] = pressure[cell];
  });
  if (pieces.length === 0) return mesh;
  const onEdges = mesh.addAttribute('edge', 'fracture_pressure').values;
  pieces.forEach(({ edge }, i) => {
    onEdges[edge] = onEdges[mesh.twins[edge]] = pressure[cells.count + i];
  });
  return mesh;
}
