import { DEGREE } from '../../src/geometry/plane.js';
import { type Box3, boundingBox3, cosineAt, type Point3, point3At } from '../../src/geometry/space.js';
import { withAllNodes } from '../../src/mesh/curved/nodes.js';
import { flattened, type MeshData, splitQuads } from '../../src/mesh/data.js';
import { fieldNamed, POLYGON_FIELD, polygonCells } from '../../src/mesh/polygon-cells.js';
import { Bends, partsFor } from './bends.js';
import { type Hit, Sheet } from './sheet.js';
import { type Cut, type Faces, Solid } from './solid.js';

/** One mesh, with what the viewer works out from it. */
export class Model {
  readonly data: MeshData;
  /** Three per vertex, also in the plane. */
  readonly points: Float64Array;
  readonly box: Box3;
  readonly solid: Solid | undefined;
  /** The least angle of each cell, in degrees; in a volume, the least dihedral angle. */
  readonly angles: Float64Array;
  /** What is drawn, and what is drawn over it so that it shines through. A volume has neither until it is cut. */
  opaque: Sheet;
  veil: Sheet | undefined;
  /** If the cells are polygons: the corners of each, and the polygon of each triangle or quad. */
  private readonly rings: number[][] | undefined;
  private readonly polygons: Float64Array | undefined;
  /** If the cells are curved; each side is then drawn in so many parts. */
  private readonly bends: Bends | undefined;
  private readonly parts: number;

  constructor(given: MeshData) {
    this.data = flattened(given.midNodes ? withAllNodes(given) : given);
    const { coords, dimension, volume, cellAttributes } = this.data;
    this.points = dimension === 3 ? coords : new Float64Array(1.5 * coords.length);
    for (let i = 0; dimension === 2 && i < coords.length; i++) this.points[i + (i >> 1)] = coords[i];
    this.box = boundingBox3(this.points);
    this.solid = volume && new Solid(this.data, volume);
    this.rings = polygonCells(this.data)?.rings;
    this.polygons = this.rings && fieldNamed(cellAttributes, POLYGON_FIELD);
    const { points, rings } = this;
    this.angles =
      this.solid?.angles ??
      (rings
        ? Float64Array.from(rings, (ring) => leastAngle(points, ring, 0, ring.length))
        : leastAngles(this.data, points));
    this.bends = this.data.midNodes && new Bends(this.data, points);
    // About so many faces of a volume are seen at once.
    this.parts = partsFor(
      volume ? 6 * Math.cbrt(volume.regions.length) ** 2 + this.data.regions.length : splitQuads(this.data).length / 3,
    );
    this.opaque = this.sheetOf(this.data);
  }

  get isPlanar(): boolean {
    return this.data.dimension === 2;
  }

  /** Whether an angle can be above 60°. */
  get hasWideCells(): boolean {
    return this.data.quads.length > 0 || this.solid !== undefined || this.rings !== undefined;
  }

  /** The cell that a row of the cell fields, or of the volume's, belongs to. */
  cellOf(row: number): number {
    return this.polygons?.[row] ?? row;
  }

  cut(cut: Cut): void {
    if (!this.solid) return;
    const skin = this.sheetOf(this.solid.skin(cut));
    [this.opaque, this.veil] = cut.isSeeThrough ? [this.sheetOf(this.solid.sheets(cut)), skin] : [skin, undefined];
  }

  /** The rings of corners round a cell, or round each of its faces. */
  ringsOf(cell: number): number[][] {
    if (this.solid) return this.solid.ringsOf(cell);
    if (this.rings) return [this.rings[cell]];
    const { triangles, quads } = this.data;
    const quad = 4 * (cell - triangles.length / 3);
    const corners = quad < 0 ? triangles.subarray(3 * cell, 3 * cell + 3) : quads.subarray(quad, quad + 4);
    return [[...corners]];
  }

  /** The points along the edge from a to b, without b. */
  along(a: number, b: number): Point3[] {
    return this.bends?.along(a, b, this.parts) ?? [point3At(this.points, a)];
  }

  /** The middle of a triangle that shows a cell. */
  hitOn(cell: number): Hit | undefined {
    const sheet = this.veil ?? this.opaque;
    const triangle = sheet.diagonals.findIndex(
      (_, t) => this.cellOf(sheet.rowOf(this.solid ? 'solid' : 'cell', t)) === cell,
    );
    return triangle < 0 ? undefined : { sheet, triangle, weights: [1 / 3, 1 / 3, 1 / 3] };
  }

  pick(at: Point3, axes: Point3[]): Hit | undefined {
    return this.opaque.pick(at, axes) ?? this.veil?.pick(at, axes);
  }

  private sheetOf(faces: Faces): Sheet {
    return new Sheet(faces, this.points, { polygons: this.polygons, bends: this.bends, parts: this.parts });
  }
}

function leastAngles({ regions, triangles, quads }: MeshData, points: Float64Array): Float64Array {
  const angles = new Float64Array(regions.length);
  let cell = 0;
  for (const [list, n] of [
    [triangles, 3],
    [quads, 4],
  ] as const) {
    for (let at = 0; at < list.length; at += n) angles[cell++] = leastAngle(points, list, at, n);
  }
  return angles;
}

function leastAngle(points: Float64Array, list: ArrayLike<number>, at: number, n: number): number {
  let cosine = -1;
  for (let k = 0; k < n; k++)
    cosine = Math.max(cosine, cosineAt(points, list[at + k], list[at + ((k + 1) % n)], list[at + ((k + n - 1) % n)]));
  return Math.acos(cosine) / DEGREE;
}
