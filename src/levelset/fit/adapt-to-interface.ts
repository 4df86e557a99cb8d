// After Coupez, Silva and Hachem, "Implicit boundary and adaptive anisotropic meshing".

import { adapt } from '../../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../../errors.js';
import { cosh, pow } from '../../geometry/elementary.js';
import { boundingBox, extent, norm } from '../../geometry/plane.js';
import { type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import { addSpectrum } from '../../linalg/tensor.js';
import { fieldsOf } from '../../mesh/fields.js';
import { asMesh, diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import type { MetricFunction } from '../../metric/metric.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { transfer } from '../../transfer/transfer.js';
import { gapFunction } from '../gap.js';
import { type SideFigures, sideFigures } from '../labels.js';
import { INTERFACE_OPTIONS, type InterfaceOptions, LevelSet, type PlaneFunction } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import { triangleCopy } from '../triangles.js';
import { dropVertexFields } from './fitted.js';

/** The options of `adaptToInterface`. */
export interface InterfaceAdaptOptions extends InterfaceOptions, JobOptions {
  /** The cell budget, which is met within 5%. */
  cells: number;
  /** ε of the filter ε tanh(d / ε). Default: about the thinnest layer that the budget resolves. */
  thickness?: number;
  /** Carry the fields over so that their integrals are kept. Default: interpolate. */
  conservative?: boolean;
}

/** Its areas and lengths are those of the interface as the new mesh cuts it. */
export interface InterfaceAdaptReport extends SideFigures {
  vertices: number;
  cells: number;
  thickness: number;
  passes: number;
  unmet: UnmetBound[];
  seconds: number;
}

/** The filter narrows by this factor at each pass, so that the mesh of the last one still sees it. */
const NARROWING = 4;
const PASSES_AT_THICKNESS = 3;
/** On a circle, ε = this × length / cells² makes the middle cells about ε thick. */
const THICKNESS_LAW = 500;
const THINNEST = 1e-6;
/** As a fraction of the extent. The differences that give the layer's direction are rounding below this. */
const THINNEST_GIVEN = 1e-10;
/** The most that the size across the layer grows per unit of distance, before scaling to the budget. */
const STEEPEST = 3;

const OPTIONS: OptionKinds<InterfaceAdaptOptions> = {
  ...INTERFACE_OPTIONS,
  cells: 'number',
  thickness: 'length',
  conservative: 'other',
};

/**
 * Spends a budget of stretched cells on a thin layer round an interface, which the mesh does not follow.
 * `values` is the level set, or the signed distance from polylines, on the new mesh.
 */
export function adaptToInterface(
  input: MeshInput,
  chosen: OrText<InterfaceAdaptOptions, 'levelSet' | 'thickness'>,
): { mesh: Mesh; values: Float64Array; report: InterfaceAdaptReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<InterfaceAdaptOptions>('adaptToInterface', chosen, OPTIONS, diagonalOfMesh(given));
  const { cells, onProgress, signal, maxCells } = options;
  if (cells === undefined) throw new InputError('adapting to an interface needs a number of cells');
  requireRange('cells', cells, 1);
  requirePositive('thickness', options.thickness);
  refuseAboveLimit(cells, options);
  const levelSet = new LevelSet(given, options);
  const gap = gapFunction(given, levelSet);
  const figuresOn = (mesh: Mesh) =>
    sideFigures(subdivide(mesh, levelSet.polylines ? levelSet : new LevelSet(mesh, { levelSet: levelSet.at })));
  let mesh = triangleCopy(given);
  dropVertexFields(mesh);
  mesh.cellAttributes = [];
  const side = extent(boundingBox(mesh.coords));
  requireRange('thickness', options.thickness, THINNEST_GIVEN * side);
  let unmet: UnmetBound[] = [];
  let [thickness, passes] = [side / 8, 0];
  for (let left = PASSES_AT_THICKNESS; left > 0; passes++) {
    const length = figuresOn(mesh).interfaceLength || side;
    const goal = options.thickness ?? length * Math.max(THICKNESS_LAW / cells ** 2, THINNEST);
    thickness = Math.max(goal, thickness / NARROWING);
    if (thickness === goal) left--;
    const metric = layerMetric(gap, thickness, side / 4);
    // On the way there, a pass needs only the cells that its own thickness calls for.
    const budget = thickness === goal ? cells : Math.min(cells, 2 * Math.sqrt((THICKNESS_LAW * length) / thickness));
    const adapted = adapt(mesh, { metric, cells: Math.ceil(budget), onProgress, signal, maxCells });
    mesh = adapted.mesh;
    unmet = adapted.report.unmet;
  }
  const figures = figuresOn(mesh);
  if (fieldsOf(given).length > 0) mesh = transfer(given, mesh, options).mesh;
  const report = { vertices: mesh.vertexCount, cells: mesh.triangleCount, ...figures, thickness, passes, unmet };
  return { mesh, values: levelSet.valuesOn(mesh), report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

/**
 * The sizes that spread the interpolation error of ε tanh(d / ε) evenly, up to a factor. Its second derivative across
 * the layer fades as 1 / cosh²(d / ε), so the size grows as cosh, until that gets too steep for a mesh. Along the layer,
 * a cell reaches as far as d stays linear to within that size, which holds at corners as it does on arcs.
 */
function layerMetric(gap: PlaneFunction, thickness: number, largest: number): MetricFunction {
  return (x, y) => {
    const d = gap(x, y);
    const across = Math.min(thickness * cosh(d / thickness), thickness + STEEPEST * Math.abs(d), largest);
    const step = across / 64;
    const [dx, dy] = [gap(x + step, y) - gap(x - step, y), gap(x, y + step) - gap(x, y - step)];
    const [tx, ty] = [-dy / norm(dx, dy), dx / norm(dx, dy)];
    if (!Number.isFinite(tx + ty)) return across || largest;
    let along = across;
    while (along < largest) {
      const reach = 2 * along;
      const bend =
        Math.abs(gap(x + reach * tx, y + reach * ty) - d) + Math.abs(gap(x - reach * tx, y - reach * ty) - d);
      along = bend <= 2 * across ? reach : Math.max(along, reach * Math.sqrt((2 * across) / bend) || 0);
      if (along < reach) break;
    }
    const tensor = new Float64Array(3);
    addSpectrum(tensor, 0, tx, ty, pow(Math.min(along, largest), -2), pow(across, -2));
    return tensor;
  };
}
