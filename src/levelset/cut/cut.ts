import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import type { ByInput } from '../../mesh/cell-mesh.js';
import { asCellMesh } from '../../mesh/cell-mesh.js';
import type { MeshInput } from '../../mesh/input.js';
import { Simplices } from '../../mesh/simplices.js';
import { planarCells } from '../../mesh/triangle/centres.js';
import { type HalfEdge, NONE, next, triangleOf } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { checkLabels, LABEL_OPTIONS, type LabelOptions, label, sideFigures } from '../labels.js';
import { INTERFACE_OPTIONS, type InterfaceOptions, LevelSet } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import type { Subdivision } from '../subdivision.js';
import { areaOf, barycentric } from '../triangles.js';
import type { VolumeCut } from '../volume/split.js';
import { cutVolume } from '../volume/split.js';
import { chainsOf } from './chains.js';
import type { Cut, Pieces } from './pieces.js';
import { layerAround } from './pieces.js';

/** The options of `cut`. */
export interface CutOptions extends InterfaceOptions, LabelOptions, JobOptions {}

const OPTIONS: OptionKinds<CutOptions> = {
  ...INTERFACE_OPTIONS,
  ...LABEL_OPTIONS,
};

/** Cuts a planar mesh of triangles and quads by polylines, tetrahedra by a surface, or either by a level set that is linear on each cell. */
export function cut<Input extends MeshInput>(
  input: Input,
  chosen: OrText<CutOptions, 'levelSet'>,
): ByInput<Input, Cut, VolumeCut> {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<CutOptions>('cut', chosen, OPTIONS);
  checkLabels(options);
  const result = given instanceof Mesh ? cutPlane(given, options, start) : cutVolume(given, options, start);
  return result as ByInput<Input, Cut, VolumeCut>;
}

function cutPlane(given: Mesh, options: CutOptions, start: number): Cut {
  const levelSet = new LevelSet(given, options);
  checkpoint(options, 'cutting', given.triangleCount);
  const divided = subdivide(given, levelSet);
  const { mesh, marks } = divided;
  refuseAboveLimit(mesh.triangleCount, options);
  const { count, ofTriangle } = planarCells(given, 'centroid');
  const pieces = piecesOf(given, divided, ofTriangle);

  const cellSides = new Int8Array(count);
  pieces.cells.forEach((cell, t) => {
    cellSides[cell] = pieces.sides[t];
  });
  marks.forEach((mark, h) => {
    const cell = pieces.cells[triangleOf(h)];
    if (mark > 0 && cell === pieces.cells[triangleOf(mesh.twins[h])]) cellSides[cell] = 0;
  });
  const cutCells = Int32Array.from(cellSides.keys()).filter((cell) => cellSides[cell] === 0);
  const chains = chainsOf(given, divided, levelSet);
  const counts = { vertices: given.vertexCount, cells: count, cutCells: cutCells.length, pieces: mesh.triangleCount };
  const report = { ...counts, chains: chains.length, ...sideFigures(divided), ...label(divided, options) };
  const neighbours = layerAround(new Simplices(given), ofTriangle, cellSides);
  const seconds = (performance.now() - start) / 1000;
  return { mesh, pieces, cutCells, neighbours, cellSides, chains, report: { ...report, seconds } };
}

function piecesOf(given: Mesh, { mesh, parents, hosts, sides, marks }: Subdivision, cellOf: Int32Array): Pieces {
  const { coords, origins, twins } = mesh;
  // Which sides of a parent a new vertex is on is known from the cutting, and not judged again from its coordinates.
  const onSides = new Map<number, number>();
  const keyOf = (h: HalfEdge) => origins[h] * given.triangleSlots + parents[triangleOf(h)];
  hosts.forEach((host, h) => {
    if (host === NONE) return;
    for (const end of [h, next(h)])
      if (origins[end] >= given.vertexSlots)
        onSides.set(keyOf(end), (onSides.get(keyOf(end)) ?? 0) | (1 << (host % 3)));
  });
  const cells = parents.map((parent) => cellOf[parent]);
  const weights = new Float64Array(3 * marks.length);
  const joined = new DisjointSets(parents.length);
  for (let h = 0; h < marks.length; h++) {
    const [t, v] = [triangleOf(h), origins[h]];
    let corner = 0;
    while (corner < 3 && given.origins[3 * parents[t] + corner] !== v) corner++;
    if (corner < 3) weights[3 * h + corner] = 1;
    else weights.set(barycentric(given, parents[t], coords[2 * v], coords[2 * v + 1], onSides.get(keyOf(h))), 3 * h);
    if (twins[h] !== NONE && marks[h] === 0 && cells[triangleOf(twins[h])] === cells[t])
      joined.join(t, triangleOf(twins[h]));
  }
  const parts = new Int32Array(parents.length);
  for (let t = 0, count = 0; t < parts.length; t++) parts[t] = joined.find(t) === t ? count++ : parts[joined.find(t)];
  // From the weights, the areas add up to the parent's however coarse the coordinates are, as on a map.
  const areas = new Float64Array(parents.length).map((_, t) => {
    const offset = (corner: number, k: number) => weights[9 * t + 3 * corner + k] - weights[9 * t + k];
    return areaOf(given, parents[t]) * (offset(1, 1) * offset(2, 2) - offset(1, 2) * offset(2, 1));
  });
  return { cells, parents, sides, parts, areas, barycentric: weights };
}
