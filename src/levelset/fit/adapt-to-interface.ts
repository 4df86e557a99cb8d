// After Coupez, Silva and Hachem, "Implicit boundary and adaptive anisotropic meshing".

import { adapt } from '../../adapt/adapt.js';
import { InputError, requirePositive, requireRange } from '../../errors.js';
import { type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import type { CellMesh, ResultFor } from '../../mesh/cell-mesh.js';
import { asCellMesh, censusOf } from '../../mesh/cell-mesh.js';
import { fieldsOf } from '../../mesh/fields.js';
import { diagonalOfMesh, type MeshInput } from '../../mesh/input.js';
import { Simplices } from '../../mesh/simplices.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { transfer } from '../../transfer/transfer.js';
import type { SideFigures } from '../labels.js';
import { INTERFACE_OPTIONS, type InterfaceOptions } from '../level-set.js';
import { planeLayer, volumeLayer } from './layer.js';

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
const THINNEST = 1e-6;
/** As a fraction of the extent. The differences that give the layer's direction are rounding below this. */
const THINNEST_GIVEN = 1e-10;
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
export function adaptToInterface<Input extends MeshInput>(
  input: Input,
  chosen: OrText<InterfaceAdaptOptions, 'levelSet' | 'thickness'>,
): { mesh: ResultFor<Input>; values: Float64Array; report: InterfaceAdaptReport } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<InterfaceAdaptOptions>('adaptToInterface', chosen, OPTIONS, diagonalOfMesh(given));
  const { cells, onProgress, signal, maxCells } = options;
  if (cells === undefined) throw new InputError('adapting to an interface needs a number of cells');
  requireRange('cells', cells, 1);
  requirePositive('thickness', options.thickness);
  refuseAboveLimit(cells, options);
  const layer = given instanceof Mesh ? planeLayer(given, options) : volumeLayer(given, options);
  let mesh: CellMesh = layer.bare;
  const { side } = new Simplices(given).extent();
  requireRange('thickness', options.thickness, THINNEST_GIVEN * side);
  let unmet: UnmetBound[] = [];
  let [thickness, passes] = [side / 8, 0];
  for (let left = PASSES_AT_THICKNESS; left > 0; passes++) {
    const size = layer.figuresOn(mesh).interfaceLength;
    const length = (given instanceof Mesh ? size : Math.sqrt(size)) || side;
    const goal = options.thickness ?? length * Math.max(layer.law / layer.resolutionOf(cells), THINNEST);
    thickness = Math.max(goal, thickness / NARROWING);
    if (thickness === goal) left--;
    const metric = layer.metric(thickness, side / 4);
    // On the way there, a pass needs only the cells that its own thickness calls for.
    const budget = thickness === goal ? cells : Math.min(cells, 2 * layer.cellsFor((layer.law * length) / thickness));
    const adapted = adapt(mesh, {
      metric,
      gradation: layer.gradation,
      cells: Math.ceil(budget),
      onProgress,
      signal,
      maxCells,
    });
    mesh = adapted.mesh;
    unmet = adapted.report.unmet;
  }
  const figures = layer.figuresOn(mesh);
  if (fieldsOf(given).length > 0) mesh = transfer(given, mesh, options).mesh;
  const report = { ...censusOf(mesh), ...figures, thickness, passes, unmet };
  return {
    mesh: mesh as ResultFor<Input>,
    values: layer.valuesOn(mesh),
    report: { ...report, seconds: (performance.now() - start) / 1000 },
  };
}
