import { InputError, requirePositive, requireRange } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import type { UnmetBound } from '../job.js';
import { factor, SingularError } from '../linalg/factor.js';
import { networkSolver } from '../linalg/iterative.js';
import type { ConnectionList, Grid } from './grid.js';

/** Slightly compressible flow from a uniform pressure. */
export interface TransientOptions {
  until: number;
  /** Equal backward Euler steps. Default 100. */
  steps?: number;
  /** Default 0. */
  initial?: number;
  /** Of the matrix. Default 1. */
  porosity?: number;
  /** Default 1. */
  fracturePorosity?: number;
  /** Of fluid and rock together. Default 1. */
  compressibility?: number;
}

/** A connection from a control volume to a fixed pressure. */
export interface CellContact {
  volume: number;
  transmissibility: number;
  pressure: number;
}

/** A cell's balance that is open by more than this share of the through-flow is a missed bound. */
const WORST_IMBALANCE = 1e-6;
const MAX_CORRECTIONS = 6;
const CLOSED = 1e-14;
const NEARLY_CLOSED = 1e-10;
/** A through-flow below this share of the first excess is none: a wall has stopped it. */
const STOPPED = 1e-22;

/**
 * The pressure, and the mass balances that it must close. Rates here are multiplied by the viscosity.
 * Along a good conductor neighbouring pressures differ by less than their rounding, so each is a sum of two numbers.
 */
export class Balance {
  readonly pressure: Float64Array;
  /** The worst control volume's imbalance over the through-flow, in any step so far. */
  worstImbalance = 0;
  worstVolume = 0;
  /** Half of all that enters, leaves, is stored or is released, in the last step. */
  throughFlow = 0;
  /** Whether a control volume is in a part that nothing feeds or drains. */
  readonly isSealed: (volume: number) => boolean = () => false;
  private readonly remainder: Float64Array;
  private readonly solve: (rightSide: Float64Array) => Float64Array;

  /** `storage` is what a control volume takes up per unit rise of pressure in a step: 0 for steady flow. */
  constructor(
    private readonly grid: ConnectionList & Pick<Grid, 'order'>,
    private readonly contacts: CellContact[],
    private readonly inflow: Float64Array,
    private readonly storage: Float64Array,
    initial: number,
    /** Told how far the factoring is, or in space each solve. */
    onShare?: (share: number) => void,
  ) {
    this.pressure = storage.map(() => initial);
    this.remainder = new Float64Array(storage.length);
    const rowSums = storage.slice();
    for (const { volume, transmissibility } of contacts) rowSums[volume] += transmissibility;
    const isInSpace = grid.centres.length > 2 * storage.length;
    if (isInSpace || grid.transmissibilities.includes(0)) this.isSealed = holdSealedParts(grid, rowSums, inflow);
    try {
      const { pairs, transmissibilities: weights, centres: positions, order } = grid;
      this.solve = isInSpace
        ? networkSolver({ pairs, weights, rowSums, positions }, onShare)
        : factor({ pairs, weights, rowSums, positions, order }, onShare);
    } catch (error) {
      if (!(error instanceof SingularError)) throw error;
      const place = grid.centres.subarray(2 * error.unknown, 2 * error.unknown + 2).join(', ');
      const doubt = grid.transmissibilities.some((value) => value < 0) ? ', or has cells too thin for this scheme' : '';
      throw new InputError(`the part of the mesh near (${place}) touches no side with a fixed pressure${doubt}`);
    }
  }

  /** The pressure of control volume i less that of j. */
  drop(i: number, j: number): number {
    return this.pressure[i] - this.pressure[j] + (this.remainder[i] - this.remainder[j]);
  }

  outflow({ volume, transmissibility, pressure }: CellContact): number {
    return transmissibility * (this.pressure[volume] - pressure + this.remainder[volume]);
  }

  /** One backward Euler step, corrected until the balances close. */
  step(): void {
    const { pressure, remainder } = this;
    const before = [pressure.slice(), remainder.slice()];
    for (let corrections = 0, first = 0, last = Infinity; ; corrections++) {
      const excess = this.excess(before);
      const worst = excess.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      first ||= worst;
      if (!Number.isFinite(worst)) throw new InputError('the pressure overflows: check the units of the properties');
      const isAtRounding = worst <= NEARLY_CLOSED * this.throughFlow && worst > last / 2;
      if (worst <= CLOSED * this.throughFlow || isAtRounding || corrections === MAX_CORRECTIONS) {
        if (this.throughFlow > STOPPED * first && worst / this.throughFlow > this.worstImbalance) {
          this.worstImbalance = worst / this.throughFlow;
          this.worstVolume = excess.findIndex((value) => Math.abs(value) === worst);
        }
        return;
      }
      last = worst;
      this.solve(excess).forEach((change, i) => {
        // Knuth's two-sum: the remainder keeps what rounding drops.
        const addend = remainder[i] + change;
        const sum = pressure[i] + addend;
        const taken = sum - pressure[i];
        remainder[i] = pressure[i] - (sum - taken) + (addend - taken);
        pressure[i] = sum;
      });
    }
  }

  /** What enters each control volume and is not stored. */
  private excess([oldPressure, oldRemainder]: Float64Array[]): Float64Array {
    const { pairs, transmissibilities } = this.grid;
    let exchanged = 0;
    const excess = this.inflow.map((rate, i) => {
      const stored = this.storage[i] * (this.pressure[i] - oldPressure[i] + (this.remainder[i] - oldRemainder[i]));
      exchanged += Math.abs(rate) + Math.abs(stored);
      return rate - stored;
    });
    for (const contact of this.contacts) {
      const rate = this.outflow(contact);
      excess[contact.volume] -= rate;
      exchanged += Math.abs(rate);
    }
    for (let k = 0; k < transmissibilities.length; k++) {
      const rate = transmissibilities[k] * this.drop(pairs[2 * k], pairs[2 * k + 1]);
      excess[pairs[2 * k]] -= rate;
      excess[pairs[2 * k + 1]] += rate;
    }
    this.throughFlow = exchanged / 2;
    return excess;
  }
}

/** A part that impermeable rock seals off has no pressure of its own, and keeps the one that it starts with. */
function holdSealedParts(
  { pairs, transmissibilities }: ConnectionList,
  rowSums: Float64Array,
  inflow: Float64Array,
): (volume: number) => boolean {
  const parts = new DisjointSets(rowSums.length);
  for (const [k, value] of transmissibilities.entries()) if (value !== 0) parts.join(pairs[2 * k], pairs[2 * k + 1]);
  const isLive = new Uint8Array(rowSums.length);
  for (let i = 0; i < rowSums.length; i++) if (rowSums[i] > 0 || inflow[i] !== 0) isLive[parts.find(i)] = 1;
  for (let i = 0; i < rowSums.length; i++) if (parts.find(i) === i && !isLive[i]) rowSums[i] = 1;
  return (volume) => !isLive[parts.find(volume)];
}

export function unmetBalance(
  { worstImbalance, worstVolume }: Balance,
  placeOf: (volume: number) => UnmetBound['at'],
): UnmetBound[] {
  if (worstImbalance <= WORST_IMBALANCE) return [];
  const message = `a mass balance is open by ${worstImbalance.toPrecision(2)} of the through-flow: rounding has spoilt the solution`;
  return [{ bound: 'imbalance', message, at: placeOf(worstVolume) }];
}

/** Steady flow is one step without storage. */
export function timeStepping(
  volumes: Float64Array,
  inFractures: (i: number) => number,
  transient: TransientOptions | undefined,
  viscosity: number,
) {
  if (!transient) return { steps: 1, until: Infinity, storage: new Float64Array(volumes.length) };
  const { until, steps = 100, initial = 0, porosity = 1, fracturePorosity = 1, compressibility = 1 } = transient;
  requirePositive('until', until ?? Number.NaN);
  requirePositive('compressibility', compressibility);
  for (const [name, value] of Object.entries({ porosity, 'fracture porosity': fracturePorosity })) {
    requirePositive(name, value);
    requireRange(name, value, 0, 1);
  }
  requireRange('steps', steps, 1, 1e6);
  if (!Number.isInteger(steps)) throw new InputError(`steps must be a whole number, got ${steps}`);
  if (!Number.isFinite(initial)) throw new InputError(`the initial pressure must be finite, got ${initial}`);
  const scale = (viscosity * compressibility * steps) / until;
  const storage = volumes.map(
    (volume, i) => scale * (volume - inFractures(i)) * porosity + scale * inFractures(i) * fracturePorosity,
  );
  return { steps, until, initial, storage };
}
