import { InputError, requireList } from '../../errors.js';
import { pointBetween } from '../../geometry/plane.js';
import { asCellMesh } from '../../mesh/cell-mesh.js';
import { toMesh } from '../../mesh/data.js';
import type { MeshInput } from '../../mesh/input.js';
import { Simplices } from '../../mesh/simplices.js';
import { centroidOf } from '../../mesh/triangle/centres.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type InterfaceOptions, LevelSet } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import { areaOf } from '../triangles.js';
import { volumeFractions } from '../volume/fractions.js';

/**
 * The fraction of each material in the median dual cell of each vertex, as `shapes.length + 1` numbers per vertex.
 * Material 0 is the background. Shape i is filled with material i + 1, and covers the earlier ones.
 */
export function materialFractions(input: MeshInput, shapes: readonly InterfaceOptions[]): Float64Array {
  const given = asCellMesh(input);
  requireList('shapes', shapes, 'a list, each { levelSet } or { polylines }');
  if (!(given instanceof Mesh)) return volumeFractions(new Simplices(given), shapes);
  const levelSets = shapes.map((shape) => new LevelSet(given, shape));
  let mesh = sixths(given);
  let materials = new Int32Array(mesh.triangleSlots);
  levelSets.forEach(({ at, polylines }, i) => {
    const { parents, sides, separates, ...divided } = subdivide(
      mesh,
      new LevelSet(mesh, polylines ? shapes[i] : { levelSet: at }),
      true,
    );
    if (!separates) throw new InputError(`the polylines of material ${i + 1} have no inside: close them`);
    const below = materials;
    materials = parents.map((parent, t) => (sides[t] < 0 ? i + 1 : below[parent]));
    mesh = divided.mesh;
  });
  const count = shapes.length + 1;
  const fractions = new Float64Array(count * given.vertexSlots);
  const areas = new Float64Array(given.vertexSlots);
  materials.forEach((material, t) => {
    fractions[count * mesh.regions[t] + material] += areaOf(mesh, t);
    areas[mesh.regions[t]] += areaOf(mesh, t);
  });
  return fractions.map((area, i) => {
    const whole = areas[Math.floor(i / count)];
    return whole > 0 ? area / whole : +(i % count === 0);
  });
}

/** Each triangle cut into six by its medians. The region of a sixth is the vertex whose dual cell holds it. */
function sixths(mesh: Mesh): Mesh {
  const { origins, twins, vertexSlots, triangleSlots } = mesh;
  const coords = [...mesh.coords.subarray(0, 2 * vertexSlots)];
  for (let t = 0; t < triangleSlots; t++) coords.push(...centroidOf(mesh, t));
  const [triangles, regions, middles]: number[][] = [[], [], []];
  for (let h = 0; h < 3 * triangleSlots; h++) {
    const [a, b, centre] = [origins[h], mesh.target(h), vertexSlots + triangleOf(h)];
    middles[h] =
      twins[h] === NONE || twins[h] > h ? coords.push(...pointBetween(coords, a, b, 0.5)) / 2 - 1 : middles[twins[h]];
    triangles.push(a, middles[h], centre, middles[h], b, centre);
    regions.push(a, b);
  }
  return toMesh({ coords, triangles, regions });
}
