// The tetrahedra that fractures are cut into: of their size near them, and growing away from them.

import { InputError } from '../../errors.js';
import type { ConvexPolygon } from '../../geometry/polygon3.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { type Box3, boundingBox3, type Point3 } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import { indices } from '../../lists.js';
import type { VolumeMesh } from '../../mesh/cell-mesh.js';
import { TriangleTree } from '../../spatial/triangle-tree.js';
import { fill } from '../../volume/fill.js';
import { INNER_EDGE } from '../../volume/sizes.js';
import { type FillInput, solidOf } from '../../volume/solid/solid.js';
import { meshBox } from './box.js';

/** The size grows by this per unit of distance, from half a size away. */
const SLOPE = 0.6;
/** The cells of a thin box are no longer than this many times its thickness. */
const THIN = 2.5;

export function boxOfDomain(domain: Box3 | FillInput | undefined, fractures: readonly SpaceFracture[]): Box3 {
  if (domain !== undefined && !Array.isArray(domain)) {
    const { mesh } = solidOf(domain, { ignoreUnknown: true }).layout;
    return boundingBox3(mesh.coords.subarray(0, 3 * mesh.vertexSlots));
  }
  const box = domain ?? boundingBox3(fractures.flatMap(({ corners }) => corners.flat()));
  const sides = [0, 1, 2].map((k) => box[3 + k] - box[k]);
  if (box.length === 6 && sides.every((side) => side > 1e-9 * Math.max(...sides) && side < Infinity)) return box;
  throw new InputError(
    domain
      ? `the domain ${domain} must be x0, y0, z0, x1, y1, z1, each end above its start`
      : 'the fractures span no volume: give a domain',
  );
}

export function backgroundOf(
  domain: Box3 | FillInput | undefined,
  box: Box3,
  pieces: ConvexPolygon[],
  wells: [Point3, Point3][][],
  options: JobOptions & { size: number; maxSize: number },
): { mesh: VolumeMesh; unmet: UnmetBound[] } {
  const { size, maxSize, onProgress, signal, maxCells } = options;
  checkpoint(options, 'filling', 0);
  refuseAboveLimit((5 * pieces.reduce((sum, { area }) => sum + area, 0)) / (size * size), options);
  let tree: TriangleTree | undefined;
  const sizeNear = (point: Float64Array, radius: number) => {
    if (!tree) {
      const fans = pieces.flatMap(({ corners }) =>
        corners.slice(2).flatMap((corner, i) => [corners[0], corners[i + 1], corner]),
      );
      const points = [...fans, ...wells.flat().flatMap(([from, to]) => [from, to, to])];
      tree = new TriangleTree(Float64Array.from(points.flat()), indices(points.length));
    }
    const near = radius + size / 2;
    tree.nearest(point, 0, (near + (maxSize - size) / SLOPE) ** 2);
    return Math.min(maxSize, size + SLOPE * Math.max(0, Math.sqrt(tree.foot[0]) - near));
  };
  if (domain !== undefined && !Array.isArray(domain)) {
    const graded = (...place: Point3) => sizeNear(Float64Array.from(place), 0);
    const { mesh, report } = fill(domain, { size: maxSize > size ? graded : size, onProgress, signal, maxCells });
    return { mesh, unmet: report.unmet };
  }
  const thickness = Math.min(...[0, 1, 2].map((k) => box[3 + k] - box[k]));
  const edgeOf = (wanted: number) => Math.min(INNER_EDGE * wanted, THIN * thickness);
  return {
    mesh: meshBox(box, [edgeOf(size), edgeOf(maxSize)], (point, radius) => edgeOf(sizeNear(point, radius)), options),
    unmet: [],
  };
}
