// What adapting to an interface asks of a dimension, and the metric of the layer round it.

import { atan2, cos, cosh, pow, sin } from '../../geometry/elementary.js';
import { norm } from '../../geometry/plane.js';
import { crossProduct, normalise, point3At } from '../../geometry/space.js';
import { addSpectrum } from '../../linalg/tensor.js';
import { addOuter3 } from '../../linalg/tensor3.js';
import type { CellMesh, VolumeMesh } from '../../mesh/cell-mesh.js';
import { dropFields } from '../../mesh/fields.js';
import { Simplices } from '../../mesh/simplices.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { MetricFunction } from '../../metric/metric.js';
import { gapFunction } from '../gap.js';
import type { SideFigures } from '../labels.js';
import { sideFigures } from '../labels.js';
import { type InterfaceOptions, LevelSet, type PlaneFunction, type SpaceFunction } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import { triangleCopy } from '../triangles.js';
import { marchTetrahedra } from '../volume/contour.js';
import { VolumeInterface } from '../volume/interface.js';
import { dropVertexFields } from './fitted.js';

export interface Layer {
  /** The mesh to start from, without fields. */
  bare: CellMesh;
  /** On a circle or sphere, ε = `law` × its length / `resolutionOf(cells)` makes the middle cells about ε thick. A surface's length is the root of its area. */
  law: number;
  resolutionOf(cells: number): number;
  cellsFor(resolution: number): number;
  metric(thickness: number, largest: number): MetricFunction;
  /** With one, the metric is taken at the vertices only, which tetrahedra need: they cannot follow it as steeply. */
  gradation?: number;
  figuresOn(mesh: CellMesh): SideFigures;
  valuesOn(mesh: CellMesh): Float64Array;
}

/** The most that the size across the layer grows per unit of distance, before scaling to the budget. */
const STEEPEST = 3;

export function planeLayer(given: Mesh, options: InterfaceOptions): Layer {
  const levelSet = new LevelSet(given, options);
  const gap = gapFunction(given, levelSet);
  const bare = triangleCopy(given);
  dropVertexFields(bare);
  bare.cellAttributes = [];
  return {
    bare,
    law: 500,
    resolutionOf: (cells) => cells ** 2,
    cellsFor: Math.sqrt,
    metric: (thickness, largest) => planeMetric(gap, thickness, largest),
    figuresOn: (mesh: Mesh) =>
      sideFigures(subdivide(mesh, levelSet.polylines ? levelSet : new LevelSet(mesh, { levelSet: levelSet.at }))),
    valuesOn: (mesh: Mesh) => levelSet.valuesOn(mesh),
  };
}

export function volumeLayer(given: VolumeMesh, options: InterfaceOptions): Layer {
  const shape = new VolumeInterface(new Simplices(given), options);
  const gap = shape.gapFunction();
  const valuesOn = (mesh: CellMesh) => shape.valuesOn(new Simplices(mesh));
  return {
    bare: dropFields({ ...given }),
    law: 40,
    gradation: 2,
    resolutionOf: (cells) => cells,
    cellsFor: (resolution) => resolution,
    metric: (thickness, largest) => volumeMetric(gap, thickness, largest),
    figuresOn: (mesh) => marchTetrahedra(new Simplices(mesh), valuesOn(mesh)).figures,
    valuesOn,
  };
}

/**
 * The sizes that spread the interpolation error of ε tanh(d / ε) evenly, up to a factor. Its second derivative across
 * the layer fades as 1 / cosh²(d / ε), so the size grows as cosh, until that gets too steep for a mesh.
 */
function sizeAcross(d: number, thickness: number, largest: number): number {
  return Math.min(thickness * cosh(d / thickness), thickness + STEEPEST * Math.abs(d), largest);
}

/** Along the layer, a cell reaches as far as d stays linear to within the size across, which holds at corners as it does on arcs. */
function sizeAlong(changeAt: (reach: number) => number, across: number, largest: number): number {
  let along = across;
  while (along < largest) {
    const reach = 2 * along;
    const bend = Math.abs(changeAt(reach)) + Math.abs(changeAt(-reach));
    along = bend <= 2 * across ? reach : Math.max(along, reach * Math.sqrt((2 * across) / bend) || 0);
    if (along < reach) break;
  }
  return Math.min(along, largest);
}

function planeMetric(gap: PlaneFunction, thickness: number, largest: number): MetricFunction {
  return (x, y) => {
    const d = gap(x, y);
    const across = sizeAcross(d, thickness, largest);
    const step = across / 64;
    const [dx, dy] = [gap(x + step, y) - gap(x - step, y), gap(x, y + step) - gap(x, y - step)];
    const [tx, ty] = [-dy / norm(dx, dy), dx / norm(dx, dy)];
    if (!Number.isFinite(tx + ty)) return across || largest;
    const along = sizeAlong((reach) => gap(x + reach * tx, y + reach * ty) - d, across, largest);
    const tensor = new Float64Array(3);
    addSpectrum(tensor, 0, tx, ty, pow(along, -2), pow(across, -2));
    return tensor;
  };
}

function volumeMetric(gap: SpaceFunction, thickness: number, largest: number): MetricFunction {
  const axes = new Float64Array(9);
  return (x, y, z = 0) => {
    const d = gap(x, y, z);
    const across = sizeAcross(d, thickness, largest);
    const changeAt = (way: ArrayLike<number>, reach: number) =>
      gap(x + reach * way[0], y + reach * way[1], z + reach * way[2]) - d;
    const step = across / 64;
    axes.set([gap(x + step, y, z) - d, gap(x, y + step, z) - d, gap(x, y, z + step) - d]);
    if (!(normalise(axes) > 0) || across === largest) return across || largest;
    axes.set(crossProduct(axes, Math.abs(axes[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]), 3);
    normalise(axes, 1);
    const [u, v] = [point3At(axes, 1), crossProduct(axes, axes.subarray(3))];
    const way = (c: number, s: number) => u.map((own, k) => c * own + s * v[k]);
    // The principal directions, from second differences along two tangents and between them.
    const [uu, vv, between] = [u, v, way(Math.SQRT1_2, Math.SQRT1_2)].map(
      (one) => changeAt(one, 2 * across) + changeAt(one, -2 * across),
    );
    const turn = atan2(2 * between - uu - vv, uu - vv) / 2 || 0;
    const tensor = new Float64Array(6);
    addOuter3(tensor, 0, axes[0], axes[1], axes[2], 1 / (across * across));
    for (const tangent of [way(cos(turn), sin(turn)), way(-sin(turn), cos(turn))]) {
      addOuter3(
        tensor,
        0,
        tangent[0],
        tangent[1],
        tangent[2],
        1 / sizeAlong((reach) => changeAt(tangent, reach), across, largest) ** 2,
      );
    }
    return tensor;
  };
}
