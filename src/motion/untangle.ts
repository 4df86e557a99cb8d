import { InputError } from '../errors.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../job.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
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

/** A copy of a planar mesh. */
export function planarCopy(mesh: Mesh): Mesh {
  if (mesh.dimension !== 2) throw new InputError('the mesh must be planar; a surface can be morphed or deformed');
  if (mesh.triangleCount === 0) throw new InputError('the mesh has no cells');
  return compactCopy(mesh);
}

/** 1 for each vertex of a cell that is not on the border, on a line or between regions. */
export function innerVertices(mesh: Mesh): Uint8Array {
  const inner = new Uint8Array(mesh.vertexSlots).map((_, v) => Number(mesh.outgoing[v] !== NONE));
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const twin = mesh.twins[h];
    const isPlain = twin !== NONE && !mesh.isLine(h) && mesh.regions[triangleOf(h)] === mesh.regions[triangleOf(twin)];
    if (!isPlain) inner[mesh.origins[h]] = 0;
  }
  return inner;
}

/** The free vertices within some layers of cells about the given corner triangles. */
export function layersAround(seeds: number[], layers: number, { vertices }: Corners, free: Uint8Array): Uint8Array {
  let reached = new Uint8Array(free.length);
  for (const i of seeds) for (let k = 3 * i; k < 3 * i + 3; k++) reached[vertices[k]] = 1;
  for (let layer = 0; layer < layers; layer++) {
    const wider = reached.slice();
    for (let i = 0; i < vertices.length; i += 3) {
      if (reached[vertices[i]] | reached[vertices[i + 1]] | reached[vertices[i + 2]]) {
        wider[vertices[i]] = wider[vertices[i + 1]] = wider[vertices[i + 2]] = 1;
      }
    }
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
  const isMovable = (i: number) => corners.vertices.subarray(3 * i, 3 * i + 3).some((v) => free[v]);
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
      checkpoint(job, 'untangling', corners.vertices.length / 3);
      const [before, after] = distortion.lower(200, 1e-5);
      if (tangles().length === 0) return;
      distortion.softness = easedSoftness(distortion.softness, distortion.leastSize, after / before);
    }
  }
}

/** The report of a mesh that had `tangled` inverted cells. */
export function reportUntangled(mesh: Mesh, tangled: number, start: number): UntangleReport {
  const corners = cornersOf(mesh);
  return {
    vertices: mesh.vertexCount,
    cells: (corners.vertices.length / 3 + 3 * corners.firstOfQuads) / 4,
    tangled,
    inverted: invertedCells(mesh.coords, corners).length,
    ...ratiosOf(mesh.coords, corners),
    seconds: (performance.now() - start) / 1000,
    unmet: inversionsOf(mesh.coords, corners),
  };
}

/** Repairs the inverted cells of a planar mesh by moving vertices near them. The border, lines and connectivity stay. */
export function untangle(input: MeshInput, chosen: JobOptions = {}): { mesh: Mesh; report: UntangleReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<JobOptions>('untangle', chosen, {});
  const mesh = planarCopy(given);
  const corners = cornersOf(mesh);
  const tangled = invertedCells(mesh.coords, corners).length;
  unfold(mesh.coords, corners, innerVertices(mesh), vertexSizes(mesh.coords, corners), options);
  return { mesh, report: reportUntangled(mesh, tangled, start) };
}
