import { copyRow } from '../geometry/space.js';
import { resized } from '../lists.js';
import { taggedFaces } from '../mesh/tet/faces.js';
import { faceCorner } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { NONE, type Vertex } from '../mesh/triangle/handles.js';
import { mapShapes, VOLUME_SHAPES, type VolumeCells } from '../mesh/volume-cells.js';
import type { LayerCells } from './layers/columns.js';

/** The parts of a result while they still have patches and curves for labels. Layers add to them. */
export class Pieces {
  /** Triangles, or quads at the side of a layer. */
  readonly faces: { corners: Vertex[]; patch: number; isOuter: boolean }[];
  lines: [a: Vertex, b: Vertex, curve: number][];
  private places: Float64Array;
  private vertices: number;
  private readonly added = new Map<number, LayerCells>();

  /** The mesh must be compact. */
  constructor(private readonly mesh: TetMesh) {
    const { corners, twins, patches } = mesh;
    this.places = mesh.coords;
    this.vertices = mesh.vertexSlots;
    this.lines = mesh.lines.list();
    this.faces = taggedFaces(mesh).map((h) => ({
      corners: [faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2)],
      patch: patches[h],
      isOuter: twins[h] === NONE,
    }));
  }

  get coords(): Float64Array {
    return this.places.subarray(0, 3 * this.vertices);
  }

  get cellCount(): number {
    let count = this.mesh.cellSlots;
    for (const { tetrahedra, pyramids, prisms } of this.added.values())
      count += tetrahedra.length / 4 + pyramids.length / 5 + prisms.length / 6;
    return count;
  }

  addVertex(point: Float64Array): Vertex {
    if (this.places.length === 3 * this.vertices) this.places = resized(this.places, 6 * this.vertices);
    copyRow(point, 0, this.places, this.vertices);
    return this.vertices++;
  }

  /** The lists to add the cells of a region to. */
  cellsIn(region: number): LayerCells {
    const cells = this.added.get(region) ?? { tetrahedra: [], pyramids: [], prisms: [] };
    this.added.set(region, cells);
    return cells;
  }

  /** The mesh's own tetrahedra come first. */
  cells(): Omit<VolumeCells, 'regionNames' | 'attributes'> {
    const { mesh } = this;
    const isAlone = this.added.size === 0;
    const regions = isAlone
      ? mesh.regions.subarray(0, mesh.cellSlots)
      : resized(mesh.regions.subarray(0, mesh.cellSlots), this.cellCount);
    let filled = mesh.cellSlots;
    const lists = mapShapes((shape) => {
      const own = mesh.corners.subarray(0, shape === 'tetrahedra' ? 4 * mesh.cellSlots : 0);
      if (isAlone || shape === 'hexahedra') return own;
      const list = resized(
        own,
        [...this.added.values()].reduce((sum, cells) => sum + cells[shape].length, own.length),
      );
      let end = own.length;
      for (const [region, cells] of this.added) {
        list.set(cells[shape], end);
        end += cells[shape].length;
        regions.fill(region, filled, filled + cells[shape].length / VOLUME_SHAPES[shape].corners);
        filled += cells[shape].length / VOLUME_SHAPES[shape].corners;
      }
      return list;
    });
    return { ...lists, regions };
  }
}
