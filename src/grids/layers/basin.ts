// The Lagrangian grid of Formaggia et al., "Global sensitivity analysis through polynomial chaos expansion of a
// basin-scale geochemical compaction model" (2013), section 3.1.
import { InputError, requirePositive } from '../../errors.js';
import { pointAt } from '../../geometry/plane.js';
import { checkpoint, refuseAboveLimit } from '../../job.js';
import { cellVolumes } from '../../mesh/cell-volumes.js';
import type { MeshData } from '../../mesh/data.js';
import type { MeshInput } from '../../mesh/input.js';
import { fieldNamed } from '../../mesh/polygon-cells.js';
import type { VolumeCells } from '../../mesh/volume-cells.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { compactedThickness, physicalThickness, type Stretch, stretchOf } from './column.js';
import {
  EXTRUDE_OPTIONS,
  type ExtrudeOptions,
  type ExtrudeReport,
  levelsOf,
  reportOn,
  requireLayers,
  type Strata,
  strataOf,
} from './extrude.js';
import { stack, withFields } from './stack.js';

/** The first layers of a basin, as for `extrude`, and how it compacts and fills. */
export interface BasinOptions extends ExtrudeOptions {
  /** At a compacted depth: the thickness of inert solid above. Athy's law at hydrostatic pressure is exponential in it. */
  porosity: (x: number, y: number, depth: number, t: number) => number;
  /** The reactive part of the first layers' solid, as a share of the solid at time 0, by the height that it had then. */
  reactive?: (x: number, y: number, z: number, t: number) => number;
  /** The thickness of fresh sediment that falls per unit of time. */
  sedimentation?: (x: number, y: number, t: number) => number;
  /** Fresh sediment is only a load until it is this thick somewhere. Default: as the thickest of the first layers. */
  layerThickness?: number;
}

/** A basin at one time. */
export interface BasinReport extends ExtrudeReport {
  time: number;
  /** The volume of inert solid in each layer, from the top down. */
  solids: number[];
  /** The greatest thickness of fresh sediment that is no layer yet. */
  load: number;
}

const OPTIONS: OptionKinds<BasinOptions> = {
  ...EXTRUDE_OPTIONS,
  porosity: 'formula',
  reactive: 'formula',
  sedimentation: 'function',
  layerThickness: 'length',
};

interface Layer {
  /** Per vertex of the plan: the thickness of inert solid, the height of the middle at time 0, and the reactive share then. */
  solid: Float64Array;
  origin?: Float64Array;
  initial?: Float64Array;
}

/** Layers that keep their solid while they compact under a fixed sea floor, the top horizon. */
export class Basin {
  time = 0;
  private readonly options: BasinOptions;
  private readonly first: Strata;
  private readonly floor: Float64Array;
  private readonly layerThickness: number;
  private layers: Layer[];
  /** Inert solid that has fallen and is no layer yet. */
  private fresh: Float64Array;
  private heights: Float64Array[];
  private velocities: Float64Array[];
  private seconds: number;

  constructor(plan: MeshInput, chosen: BasinOptions) {
    const options = readOptions<BasinOptions>('Basin', chosen, OPTIONS);
    if (!options.porosity) throw new InputError('a basin needs a porosity');
    this.options = options;
    const start = performance.now();
    requirePositive('layer-thickness', options.layerThickness);
    this.first = strataOf(plan, options);
    const { heights } = this.first;
    [this.heights, this.floor] = [heights, heights[0]];
    this.fresh = this.floor.map(() => 0);
    this.velocities = heights.map(() => this.fresh.slice());
    const depths = this.fresh.slice();
    let thickest = 0;
    this.layers = heights.slice(1).map((bottom, l) => {
      const origin = bottom.map((z, v) => (z + heights[l][v]) / 2);
      const initial = origin.map((z, v) =>
        this.share('the reactive share', v, options.reactive?.(...this.placeOf(v), z, 0) ?? 0),
      );
      const layer = { solid: this.fresh.slice(), origin, initial };
      for (let v = 0; v < depths.length; v++) {
        thickest = Math.max(thickest, heights[l][v] - bottom[v]);
        layer.solid[v] = compactedThickness(this.stretchIn(layer, v, 0), depths[v], heights[l][v] - bottom[v]);
        depths[v] += layer.solid[v];
      }
      return layer;
    });
    this.layerThickness = options.layerThickness ?? thickest;
    this.seconds = (performance.now() - start) / 1000;
  }

  /** Lets sediment fall and the layers compact for this long. */
  advance(step: number): void {
    const start = performance.now();
    requirePositive('the time step', step);
    const { sedimentation, porosity } = this.options;
    const end = this.time + step;
    checkpoint(this.options, 'compacting', this.layers.length * this.first.plan.regions.length);
    let fresh = this.fresh.map((solid, v) => {
      const [x, y] = this.placeOf(v);
      const solidRate = (t: number) => {
        const rate = sedimentation?.(x, y, t) ?? 0;
        if (rate >= 0 && rate < Infinity) return rate * (1 - this.share('the porosity', v, porosity(x, y, 0, t)));
        throw new InputError(`the sedimentation rate must be 0 or more, but is ${rate} at (${x}, ${y})`);
      };
      // The same quadrature serves in time.
      return solid + physicalThickness(solidRate, this.time, step);
    });
    const load = fresh.reduce(
      (most, solid, v) => Math.max(most, physicalThickness(this.stretchIn({ solid: fresh }, v, end), 0, solid)),
      0,
    );
    const added = Math.floor(load / this.layerThickness + 1e-9);
    requireLayers(this.layers.length + added);
    refuseAboveLimit(
      (this.layers.length + added) * this.first.plan.regions.length * (this.options.tets ? 3 : 1),
      this.options,
    );
    const solid = fresh.map((own) => (added > 0 && own > 1e-9 * load ? own / added : 0));
    const layers = [...Array.from({ length: added }, () => ({ solid })), ...this.layers];
    fresh = fresh.map((own, v) => (solid[v] > 0 ? 0 : own));
    const heights = this.heightsOf(layers, fresh, end);
    // A new level was where its solid was, or at the sea floor if that had not yet fallen.
    const before = (level: number, v: number) => {
      if (level >= added) return this.heights[level - added][v];
      const depth = Math.max(0, this.fresh[v] - (added - level) * solid[v]);
      return solid[v] > 0
        ? this.floor[v] - physicalThickness(this.stretchIn({ solid }, v, this.time), 0, depth)
        : this.heights[0][v];
    };
    this.velocities = heights.map((list, level) => list.map((z, v) => (z - before(level, v)) / step));
    [this.layers, this.fresh, this.heights, this.time] = [layers, fresh, heights, end];
    this.seconds += (performance.now() - start) / 1000;
  }

  /**
   * The grid as it is now, with the vertex fields `velocity` and `compacted_depth`, and the cell fields `solid` and
   * `porosity`. If `isCompacted`, its vertices are where they would be with no pores and no reactive part.
   */
  snapshot(isCompacted = false): { mesh: MeshData; report: BasinReport } {
    const start = performance.now();
    const { first, layers, heights, floor, velocities, time } = this;
    const added = layers.length - first.unitOf.length;
    const names = first.unitNames ?? [...new Set(first.unitOf)].map((unit) => `unit_${unit + 1}`);
    const strata =
      added === 0
        ? { ...first, heights }
        : {
            ...first,
            heights,
            unitOf: [...Array(added).fill(0), ...first.unitOf.map((unit) => unit + 1)],
            unitNames: ['sediment', ...names],
          };
    const depthsBy = (factor: (layer: Layer, v: number) => number) => {
      const depths = [this.fresh];
      for (const [l, layer] of layers.entries())
        depths.push(depths[l].map((depth, v) => depth + factor(layer, v) * layer.solid[v]));
      return depths;
    };
    const [inert, grains] = [
      depthsBy(() => 1),
      depthsBy((layer, v) => stretchOf(0, this.reactiveIn(layer, v, time), layer.initial?.[v])),
    ];
    const fields = [
      { name: 'velocity', components: 3, of: (level: number, v: number) => [0, 0, velocities[level][v]] },
      { name: 'compacted_depth', components: 1, of: (level: number, v: number) => [inert[level][v]] },
      { name: '', components: 2, of: (level: number, v: number) => [floor[v], grains[level][v]] },
    ];
    const mesh = stack(first.plan, { ...levelsOf(strata), fields }, this.options.tets);
    const [{ values: depths }, { values: extra }] = [mesh.vertexAttributes.at(-2), mesh.vertexAttributes.pop()] as {
      values: Float64Array;
    }[];
    const cells = mesh.volume as VolumeCells;
    const withHeights = (z: (v: number) => number) => mesh.coords.map((x, i) => (i % 3 === 2 ? z((i - 2) / 3) : x));
    const [volumes, solids, filled] = [
      mesh.coords,
      withHeights((v) => -depths[v]),
      withHeights((v) => -extra[2 * v + 1]),
    ].map((xyz) => cellVolumes(xyz, cells));
    const layerOf = fieldNamed(cells.attributes, 'layer') as Float64Array;
    const totals = layers.map(() => 0);
    for (const [cell, solid] of solids.entries()) totals[layerOf[cell] - 1] += solid;
    cells.attributes = withFields(cells.attributes, [
      { name: 'solid', components: 1, values: solids },
      { name: 'porosity', components: 1, values: volumes.map((volume, cell) => 1 - filled[cell] / volume) },
    ]);
    if (isCompacted) mesh.coords = withHeights((v) => extra[2 * v] - depths[v]);
    const load = floor.reduce((most, z, v) => Math.max(most, z - heights[0][v]), 0);
    return {
      mesh,
      report: {
        ...reportOn(mesh, strata),
        time,
        solids: totals,
        load,
        seconds: this.seconds + (performance.now() - start) / 1000,
      },
    };
  }

  private heightsOf(layers: Layer[], fresh: Float64Array, t: number): Float64Array[] {
    const [heights, depths] = [[this.floor], fresh.map(() => 0)];
    for (const layer of [{ solid: fresh }, ...layers]) {
      heights.push(
        heights[heights.length - 1].map(
          (z, v) => z - physicalThickness(this.stretchIn(layer, v, t), depths[v], layer.solid[v]),
        ),
      );
      for (let v = 0; v < depths.length; v++) depths[v] += layer.solid[v];
    }
    return heights.slice(1);
  }

  private stretchIn(layer: Layer, v: number, t: number): Stretch {
    const [[x, y], reactive] = [this.placeOf(v), this.reactiveIn(layer, v, t)];
    return (depth) =>
      stretchOf(this.share('the porosity', v, this.options.porosity(x, y, depth, t)), reactive, layer.initial?.[v]);
  }

  private reactiveIn({ origin }: Layer, v: number, t: number): number {
    return origin
      ? this.share('the reactive share', v, this.options.reactive?.(...this.placeOf(v), origin[v], t) ?? 0)
      : 0;
  }

  private placeOf(v: number) {
    return pointAt(this.first.plan.coords, v);
  }

  private share(what: string, v: number, value: number): number {
    if (value >= 0 && value < 1) return value;
    throw new InputError(`${what} must be from 0 to below 1, but is ${value} under (${this.placeOf(v).join(', ')})`);
  }
}
