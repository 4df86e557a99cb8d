import { InputError } from '../errors.js';
import { boundingBox3, diagonalOfBox } from '../geometry/space.js';
import { blend, isMark } from '../mesh/attributes.js';
import { splitQuads } from '../mesh/data.js';
import { asData, type MeshInput } from '../mesh/input.js';
import { connectTets } from '../mesh/tet/connect.js';
import { TetLocator } from '../mesh/tet/locator.js';
import { TriangleTree } from '../spatial/triangle-tree.js';
import type { SizeInSpace } from './sizes.js';

/** Sizes at the vertices of tetrahedra or of a surface. */
export interface SizeField {
  mesh: MeshInput;
  /** Default: the one called `size`, or else the only scalar. */
  field?: string;
}

/** Interpolates the field. Away from its mesh, the size is that of the nearest place, and grows by `slope`. */
export function sizeOfField({ mesh, field: name }: SizeField, slope: number): SizeInSpace {
  const data = asData(mesh, 3);
  const scalars = data.vertexAttributes.filter(
    (field) => field.components === 1 && field.kind !== 'label' && !isMark(field, 'vertex'),
  );
  const field =
    scalars.find((one) => one.name === (name ?? 'size')) ??
    (name === undefined && scalars.length === 1 ? scalars[0] : undefined);
  if (!field) {
    const known = scalars.map((one) => one.name).join(', ') || 'none';
    throw new InputError(`the size field's mesh has no scalar vertex field "${name ?? 'size'}"; it has ${known}`);
  }
  const bad = field.values.findIndex((value) => !(value > 0 && value < Infinity));
  if (bad >= 0)
    throw new InputError(
      `the size must be greater than 0, but "${field.name}" is ${field.values[bad]} at vertex ${bad + 1}`,
    );
  const { coords, volume } = data;
  const point = new Float64Array(3);
  if (volume) {
    if (volume.tetrahedra.length !== 4 * volume.regions.length)
      throw new InputError("the size field's cells must all be tetrahedra");
    const { corners, twins } = connectTets(volume, coords.length / 3);
    const locator = new TetLocator(coords, corners, twins);
    return (...place) => {
      point.set(place);
      locator.find(point, 0);
      return locator.interpolate(field.values) + slope * locator.distance;
    };
  }
  const corners = splitQuads(data);
  if (data.dimension !== 3 || corners.length === 0)
    throw new InputError("the size field's mesh must have tetrahedra, or triangles in space");
  const tree = new TriangleTree(coords, corners);
  const first = (1e-3 * diagonalOfBox(boundingBox3(coords))) ** 2 || 1;
  return (...place) => {
    point.set(place);
    let t = -1;
    for (let squared = first; t < 0 && squared < Infinity; squared *= 16) t = tree.nearest(point, 0, squared);
    const { foot } = tree;
    return (
      blend(field, 0, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2], foot[1], foot[2]) +
      slope * Math.sqrt(foot[0])
    );
  };
}
