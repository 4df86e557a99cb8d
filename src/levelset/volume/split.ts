import { DisjointSets } from '../../geometry/disjoint-sets.js';
import type { JobOptions } from '../../job.js';
import { indices } from '../../lists.js';
import { pickValues } from '../../mesh/attributes.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import { fieldsOf } from '../../mesh/fields.js';
import { Simplices } from '../../mesh/simplices.js';
import { transfer } from '../../transfer/transfer.js';
import { volumeOfCell } from '../../volume/compartments.js';
import { type Cut, type CutReport, layerAround } from '../cut/pieces.js';
import type { LabelOptions } from '../labels.js';
import type { InterfaceOptions } from '../level-set.js';
import type { VolumeFigures } from './contour.js';
import { divide, labelled } from './divide.js';
import { VolumeInterface } from './interface.js';

/** How an interface cuts tetrahedra. The pieces' `areas` are volumes, and `barycentric` has sixteen numbers for each. */
export interface VolumeCut extends Omit<Cut, 'mesh' | 'chains' | 'report'> {
  mesh: VolumeMesh;
  /** The triangles of the interface, each as 4 × the piece behind it + the corner of that which is across from it. */
  faces: Int32Array;
  report: CutReport & VolumeFigures;
}

export function cutVolume(
  given: VolumeMesh,
  options: InterfaceOptions & LabelOptions & JobOptions,
  start: number,
): VolumeCut {
  const view = new Simplices(given);
  const division = divide(view, new VolumeInterface(view, options), false, options);
  const tets = division.embedding.mesh;
  tets.sortCells();
  const { coords, corners, twins, cellSlots } = tets;
  const parents = Int32Array.from(division.parents.values.subarray(0, cellSlots));
  const sides = Int8Array.from(division.sides.values.subarray(0, cellSlots));
  const { mesh: bare, faces, figures } = labelled(division, options);

  const cellSides = new Int8Array(view.cellCount);
  for (let t = 0; t < cellSlots; t++) cellSides[parents[t]] = sides[t];
  const isOnInterface = new Uint8Array(4 * cellSlots);
  const sheets = new DisjointSets(tets.vertexSlots);
  for (const h of faces) {
    isOnInterface[h] = isOnInterface[twins[h]] = 1;
    if (parents[h >> 2] === parents[twins[h] >> 2]) cellSides[parents[h >> 2]] = 0;
    for (const j of [2, 3]) sheets.join(corners[h ^ 1], corners[h ^ j]);
  }
  const joined = new DisjointSets(cellSlots);
  const barycentric = new Float64Array(16 * cellSlots);
  const gradients = new Float64Array(12);
  for (let h = 0; h < 4 * cellSlots; h++) {
    const [parent, v] = [parents[h >> 2], corners[h]];
    if (twins[h] > h && !isOnInterface[h] && parents[twins[h] >> 2] === parent) joined.join(h >> 2, twins[h] >> 2);
    const corner = view.vertices.subarray(4 * parent, 4 * parent + 4).indexOf(v);
    if (corner >= 0) barycentric[4 * h + corner] = 1;
    else {
      view.weightGradients(parent, gradients);
      const origin = view.vertices[4 * parent];
      for (let i = 0; i < 4; i++) {
        let weight = +(i === 0);
        for (let k = 0; k < 3; k++) weight += gradients[3 * i + k] * (coords[3 * v + k] - coords[3 * origin + k]);
        barycentric[4 * h + i] = Math.max(0, weight);
      }
    }
  }
  const parts = new Int32Array(cellSlots);
  for (let t = 0, count = 0; t < cellSlots; t++) parts[t] = joined.find(t) === t ? count++ : parts[joined.find(t)];
  // Scaled to add up to the parent's however coarse the coordinates are, as on a map.
  const volumes = new Float64Array(cellSlots).map((_, t) => volumeOfCell(tets, t));
  const sums = new Float64Array(view.cellCount);
  for (let t = 0; t < cellSlots; t++) sums[parents[t]] += volumes[t];
  const areas = volumes.map((volume, t) => (volume / sums[parents[t]]) * view.measures[parents[t]]);

  const vertexFields = fieldsOf(given).filter(({ on }) => on === 'vertex');
  const mesh = vertexFields.length > 0 ? transfer(given, bare, { fields: vertexFields }).mesh : bare;
  mesh.volume.attributes = pickValues(given.volume.attributes, parents);
  const cutCells = indices(view.cellCount).filter((cell) => cellSides[cell] === 0);
  const chains = new Set(faces.map((h) => sheets.find(corners[h ^ 1]))).size;
  const counts = {
    vertices: view.vertexCount,
    cells: view.cellCount,
    cutCells: cutCells.length,
    pieces: cellSlots,
    chains,
  };
  return {
    mesh,
    pieces: { cells: parents, parents, sides, parts, areas, barycentric },
    cutCells,
    neighbours: layerAround(view, indices(view.cellCount), cellSides),
    cellSides,
    faces: Int32Array.from(faces),
    report: { ...counts, ...figures, seconds: (performance.now() - start) / 1000 },
  };
}
