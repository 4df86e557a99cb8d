// What a warp does differently on tetrahedra: its boundary is faces, and its flips are swaps.

import { InputError } from '../errors.js';
import { orient3 } from '../geometry/predicates3.js';
import { point3At, pointText } from '../geometry/space.js';
import { indices } from '../lists.js';
import { pickValues } from '../mesh/attributes.js';
import type { VolumeMesh } from '../mesh/cell-mesh.js';
import { selfIntersections } from '../mesh/crossings.js';
import { boundaryFaces } from '../mesh/sides.js';
import { Simplices } from '../mesh/simplices.js';
import { faceCorner } from '../mesh/tet/handles.js';
import { TetMesh } from '../mesh/tet/mesh.js';
import { NONE } from '../mesh/triangle/handles.js';
import { TetEditor } from '../remesh/tet/editor.js';
import { Improver } from '../remesh/tet/improve.js';
import type { Walls } from '../remesh/tet/space.js';
import { SizeSpace } from '../volume/sizes.js';
import type { BoundaryMove } from './boundary.js';

/** The new place of each vertex, and those that are held there. Throws if the boundary would pass through itself. */
export function movedWalls(
  view: Simplices,
  boundary: ArrayLike<number> | readonly BoundaryMove[],
): { targets: Float64Array; held: number[] } {
  const { coords, triangles, regions, regionNames } = view.mesh as VolumeMesh;
  const targets = coords.slice();
  const outer = Int32Array.from(
    boundaryFaces(view).flatMap((h) => [0, 1, 2].map((k) => faceCorner(view.vertices, h, k))),
  );
  const placed = new Set<number>();
  const tolerance = 1e-12 * view.extent().reach;
  const place = (vertices: Iterable<number>, to: (v: number) => ArrayLike<number>) => {
    for (const v of new Set(vertices)) {
      const point = Array.from(to(v));
      const name = `the vertex at ${pointText(view.pointOf(v))}`;
      if (point.length !== 3 || !point.every(Number.isFinite))
        throw new InputError(`${name} is sent to (${point.join(', ')})`);
      if (placed.has(v) && point.some((x, k) => Math.abs(x - targets[3 * v + k]) > tolerance))
        throw new InputError(`${name} is sent both to ${pointText(point3At(targets, v))} and to ${pointText(point)}`);
      targets.set(point, 3 * v);
      placed.add(v);
    }
  };
  const cornersWhere = (isChosen: (tag: number) => boolean) =>
    triangles.filter((_, h) => isChosen(regions[Math.floor(h / 3)]));
  if (typeof boundary[0] === 'number') {
    const positions = boundary as ArrayLike<number>;
    if (positions.length !== coords.length)
      throw new InputError(`there are ${positions.length / 3} new positions for ${view.vertexCount} vertices`);
    const isOuter = new Set(outer);
    const isMoved = (v: number) => !isOuter.has(v) && [0, 1, 2].some((k) => positions[3 * v + k] !== coords[3 * v + k]);
    const moved = new Set(regions.filter((_, row) => triangles.subarray(3 * row, 3 * row + 3).some(isMoved)));
    place([...outer, ...cornersWhere((tag) => moved.has(tag))], (v) => point3At(positions, v));
  } else {
    for (const { tag, to } of boundary as readonly BoundaryMove[]) {
      const corners = tag === undefined ? outer : cornersWhere((own) => own === tag || regionNames.get(own) === tag);
      const known = [...new Set(regions)]
        .slice(0, 20)
        .map((one) => (regionNames.has(one) ? `${one} (${regionNames.get(one)})` : one));
      if (corners.length === 0)
        throw new InputError(
          `no face has the tag ${tag}; ${known.length > 0 ? `there are ${known.join(', ')}` : 'the mesh has no tags'}`,
        );
      place(corners, (v) => to(...point3At(coords, v)));
    }
  }
  const crossings = selfIntersections(targets, outer);
  // The lips of a crack touch from the start.
  if (crossings.length > 0 && crossings.length > selfIntersections(coords, outer).length)
    throw new InputError(
      `the new boundary crosses itself near ${pointText(point3At(targets, outer[3 * crossings[0]]))}`,
    );
  let enclosed = 0;
  for (let h = 0; h < outer.length; h += 3)
    enclosed += orient3(targets, outer[0], outer[h], outer[h + 1], outer[h + 2]);
  if (!(enclosed > 0)) throw new InputError('the new boundary is turned inside out');
  return { targets, held: [...outer, ...placed] };
}

const FROZEN: Walls = {
  tolerance: 0,
  isFlat: () => false,
  project() {},
  admitsMove: () => false,
  admitsSwap: () => false,
};
/** The sine of a dihedral angle of 27°. */
const SWAP_BELOW = 0.45;

/** Swaps at the poor cells in the band of a valid mesh, and counts that. Cell fields stay with a cell that was there. */
export function swapCells(mesh: VolumeMesh, inBand: Uint8Array): number {
  const view = new Simplices(mesh);
  const { twins, rows } = view.faces;
  const tets = TetMesh.of(mesh.coords, view.vertices, twins, view.regions);
  for (let h = 0; h < twins.length; h++)
    if (twins[h] === NONE || rows[h] !== NONE || view.regions[h >> 2] !== view.regions[twins[h] >> 2])
      tets.patches[h] = 1;
  for (let i = 0; i < mesh.lines.length; i += 2) tets.lines.add(mesh.lines[i], mesh.lines[i + 1], 0);
  const parents = tets.addAttribute('cell', 'parent');
  parents.values.set(indices(view.cellCount));
  const space = new SizeSpace(tets);
  space.sizes.values.fill(1);
  const improver = new Improver(new TetEditor(tets, space, FROZEN));
  improver.focusOn([]);
  for (let v = 0; v < inBand.length; v++) if (inBand[v]) improver.editor.touch(v);
  for (let round = 0; round < 8 && improver.swapBelow(SWAP_BELOW) > 0; round++);
  const { flips } = improver.editor.edits;
  if (flips === 0) return 0;
  tets.sortCells();
  const { corners, regions, cellSlots } = tets;
  const attributes = pickValues(mesh.volume.attributes, parents.values.subarray(0, cellSlots));
  mesh.volume = {
    ...mesh.volume,
    tetrahedra: corners.slice(0, 4 * cellSlots),
    regions: regions.slice(0, cellSlots),
    attributes,
  };
  return flips;
}
