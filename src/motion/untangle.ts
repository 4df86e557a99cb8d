import { InputError } from '../errors.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import type { CellMesh, ResultFor } from '../mesh/cell-mesh.js';
import { asCellMesh, censusOf } from '../mesh/cell-mesh.js';
import type { MeshInput } from '../mesh/input.js';
import { verticesOfFace } from '../mesh/sides.js';
import { Simplices } from '../mesh/simplices.js';
import { NONE } from '../mesh/triangle/handles.js';
import { readOptions } from '../options.js';
import {
  type Corners,
  compactCopy,
  cornersOf,
  inversionsOf,
  invertedCells,
  type Ratios,
  ratiosOf,
  vertexSizes,
} from './corners.js';
import { Distortion, easedSoftness } from './distortion.js';

/** What `untangle` has mended, and what is left. */
export interface UntangleReport extends Ratios {
  vertices: number;
  cells: number;
  /** Cells that were inverted, flat or concave before untangling, and that still are. */
  tangled: number;
  inverted: number;
  seconds: number;
  unmet: UnmetBound[];
}

/** A copy of a planar mesh or of tetrahedra. */
export function movableCopy(mesh: CellMesh): CellMesh {
  if ('volume' in mesh) return compactCopy(mesh);
  if (mesh.dimension !== 2)
    throw new InputError('the mesh must be planar or of tetrahedra; a surface can be morphed or deformed');
  if (mesh.triangleCount === 0) throw new InputError('the mesh has no cells');
  return compactCopy(mesh);
}

/** 1 for each vertex of a cell that is not on the border, on a line or tagged face, or between regions. */
export function innerVertices(mesh: CellMesh): Uint8Array {
  const view = new Simplices(mesh);
  const { vertices, regions, corners } = view;
  const inner = new Uint8Array(view.vertexCount);
  for (const v of vertices) inner[v] = 1;
  for (let h = 0; h < vertices.length; h++) {
    const other = view.neighbour(h);
    if (other === NONE || view.isTagged(h) || regions[Math.floor(h / corners)] !== regions[other])
      for (const v of verticesOfFace(view, h)) inner[v] = 0;
  }
  if ('volume' in mesh) for (const v of mesh.lines) inner[v] = 0;
  return inner;
}

/** The free vertices within some layers of cells about the given corner triangles. */
export function layersAround(
  seeds: number[],
  layers: number,
  { vertices, width = 3 }: Corners,
  free: Uint8Array,
): Uint8Array {
  let reached = new Uint8Array(free.length);
  for (const i of seeds) for (let k = width * i; k < width * (i + 1); k++) reached[vertices[k]] = 1;
  for (let layer = 0; layer < layers; layer++) {
    const wider = reached.slice();
    for (let h = 0; h < vertices.length; h++)
      for (let k = h - (h % width), end = k + width; reached[vertices[h]] && k < end; k++) wider[vertices[k]] = 1;
    reached = wider;
  }
  return reached.map((isNear, v) => isNear & free[v]);
}

/**
 * Moves free vertices until no cell is inverted, first near the tangles and then ever farther out. The softness δ falls
 * as the cells unfold, by the rule of Garanzha and others 2021. `sizes` come from `vertexSizes`.
 */
export function unfold(
  xy: Float64Array,
  corners: Corners,
  free: Uint8Array,
  sizes: Float64Array,
  job: JobOptions,
): void {
  const { width = 3 } = corners;
  const isMovable = (i: number) => corners.vertices.subarray(width * i, width * (i + 1)).some((v) => free[v]);
  const tangles = () => invertedCells(xy, corners).filter(isMovable);
  const seeds = tangles();
  if (seeds.length === 0) return;
  const start = xy.slice();
  for (let layers = 2, reach = 0; ; layers *= 4) {
    const active = layersAround(seeds, layers, corners, free);
    const count = active.reduce((sum, one) => sum + one, 0);
    if (count === reach) return;
    reach = count;
    xy.set(start);
    const distortion = new Distortion(xy, corners, active, sizes);
    distortion.sizeWeight = 0.1;
    distortion.softness = 0.25;
    for (let round = 0; round < 40 && distortion.softness > 1e-7; round++) {
      checkpoint(job, 'untangling', corners.vertices.length / width);
      const [before, after] = distortion.lower(200, 1e-5);
      if (tangles().length === 0) return;
      distortion.softness = easedSoftness(distortion.softness, distortion.leastSize, after / before);
    }
  }
}

/** The report of a mesh that had `tangled` inverted cells. */
export function reportUntangled(mesh: CellMesh, tangled: number, start: number): UntangleReport {
  const corners = cornersOf(mesh);
  return {
    vertices: censusOf(mesh).vertices,
    cells: (corners.vertices.length / (corners.width ?? 3) + 3 * corners.firstOfQuads) / 4,
    tangled,
    inverted: invertedCells(mesh.coords, corners).length,
    ...ratiosOf(mesh.coords, corners),
    seconds: (performance.now() - start) / 1000,
    unmet: inversionsOf(mesh.coords, corners),
  };
}

/** Repairs the inverted cells of a planar mesh or of tetrahedra by moving vertices near them. The border, lines and connectivity stay. */
export function untangle<Input extends MeshInput>(
  input: Input,
  chosen: JobOptions = {},
): { mesh: ResultFor<Input>; report: UntangleReport } {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<JobOptions>('untangle', chosen, {});
  const mesh = movableCopy(given);
  const corners = cornersOf(mesh);
  const tangled = invertedCells(mesh.coords, corners).length;
  unfold(mesh.coords, corners, innerVertices(mesh), vertexSizes(mesh.coords, corners), options);
  return { mesh: mesh as ResultFor<Input>, report: reportUntangled(mesh, tangled, start) };
}
