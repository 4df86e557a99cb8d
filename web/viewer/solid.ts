// A volume mesh, and the faces that are seen once some of its cells are taken away.
import { DEGREE } from '../../src/geometry/plane.js';
import type { Point3 } from '../../src/geometry/space.js';
import type { MeshData } from '../../src/mesh/data.js';
import { type VolumeBlock, type VolumeCells, volumeBlocks } from '../../src/mesh/volume-cells.js';
import { CellFaces, facesOfTags, NO_FACE } from '../../src/mesh/volume-faces.js';

/** Which cells and faces are shown. */
export interface Cut {
  /** Cells stay whose centre is at most `reach` along `direction`. */
  direction: Point3;
  reach: number;
  hiddenRegions: ReadonlySet<number>;
  hiddenTags: ReadonlySet<number>;
  /** Show the tagged faces inside, through the cells. */
  isSeeThrough: boolean;
}

/** Faces to draw: the triangles, and then the quads. */
export interface Faces {
  triangles: Int32Array;
  quads: Int32Array;
  /** In a volume, for each face: its cell, and its place among the tagged faces or −1. */
  cells?: Int32Array;
  tagged?: Int32Array;
}

export class Solid {
  /** The least dihedral angle of each cell, in degrees. */
  readonly angles: Float64Array;
  /** The places of the tagged faces that lie between two cells. */
  readonly inner: number[];
  private readonly centres: Float64Array;
  private readonly faces: CellFaces;
  private readonly faceOfTagged: Int32Array;
  private readonly taggedOfFace = new Map<number, number>();

  constructor(
    private readonly data: MeshData,
    private readonly volume: VolumeCells,
  ) {
    this.faces = new CellFaces(volume, data.coords.length / 3);
    this.angles = new Float64Array(volume.regions.length);
    this.centres = new Float64Array(3 * volume.regions.length);
    for (const block of volumeBlocks(volume)) this.measure(block);
    const { twins } = this.faces;
    this.faceOfTagged = facesOfTags(this.faces, data);
    for (const [row, face] of this.faceOfTagged.entries())
      if (face >= 0) this.taggedOfFace.set(face, row).set(twins[face], row);
    this.inner = [...this.faceOfTagged.keys()].filter((row) => twins[this.faceOfTagged[row]] >= 0);
  }

  /** How far along a direction the centre of a cell is. */
  depthOf(cell: number, [x, y, z]: Point3): number {
    const { centres } = this;
    return centres[3 * cell] * x + centres[3 * cell + 1] * y + centres[3 * cell + 2] * z;
  }

  /** The rings of corners round the faces of a cell. */
  ringsOf(cell: number): number[][] {
    const { faces } = this;
    return faces.blockOf(cell).faces.map((_, side) => faces.cornersOf(cell * faces.stride + side));
  }

  /** The faces between the cells that stay and all else. */
  skin({ direction, reach, hiddenRegions, hiddenTags }: Cut): Faces {
    const { twins, stride } = this.faces;
    const { regions } = this.volume;
    const stays = new Uint8Array(regions.length);
    for (let cell = 0; cell < stays.length; cell++)
      stays[cell] = +(
        this.depthOf(cell, direction) <= reach && !(hiddenRegions.size > 0 && hiddenRegions.has(regions[cell]))
      );
    const found: number[] = [];
    for (let cell = 0; cell < stays.length; cell++) {
      for (let face = cell * stride; stays[cell] && face < (cell + 1) * stride; face++) {
        const twin = twins[face];
        if (twin === NO_FACE || (twin >= 0 && stays[(twin / stride) | 0])) continue;
        if (!hiddenTags.has(this.data.regions[this.taggedOfFace.get(face) ?? -1])) found.push(face);
      }
    }
    return this.listed(found);
  }

  /** The tagged faces between cells, which no plane clips. A contact has the colours of one of its regions throughout. */
  sheets({ hiddenTags }: Cut): Faces {
    const { twins, stride } = this.faces;
    const regionOf = (face: number) => this.volume.regions[Math.floor(face / stride)];
    const sideOf = (face: number) => (regionOf(twins[face]) > regionOf(face) ? twins[face] : face);
    return this.listed(
      this.inner.filter((row) => !hiddenTags.has(this.data.regions[row])).map((row) => sideOf(this.faceOfTagged[row])),
    );
  }

  private listed(found: number[]): Faces {
    const [triangles, quads, ofTriangles, ofQuads]: number[][] = [[], [], [], []];
    for (const face of found) {
      const corners = this.faces.cornersOf(face);
      (corners.length === 3 ? triangles : quads).push(...corners);
      (corners.length === 3 ? ofTriangles : ofQuads).push(face);
    }
    const all = Int32Array.from(ofTriangles.concat(ofQuads));
    return {
      triangles: Int32Array.from(triangles),
      quads: Int32Array.from(quads),
      cells: all.map((face) => this.faces.cellOf(face)),
      tagged: all.map((face) => this.taggedOfFace.get(face) ?? -1),
    };
  }

  private measure({ vertices, width, faces, first, count }: VolumeBlock): void {
    const xyz = this.data.coords;
    const pairs = faces.flatMap((face, i) =>
      faces.flatMap((other, j) => (j < i && face.filter((k) => other.includes(k)).length === 2 ? [i, j] : [])),
    );
    const normals = new Float64Array(3 * faces.length);
    for (let row = 0; row < count; row++) {
      const at = row * width;
      for (let i = 0; i < width; i++)
        for (let k = 0; k < 3; k++) this.centres[3 * (first + row) + k] += xyz[3 * vertices[at + i] + k] / width;
      for (let side = 0; side < faces.length; side++) {
        // The cross product of the diagonals, or of a triangle's sides.
        const face = faces[side];
        const a = 3 * vertices[at + face[0]];
        const b = 3 * vertices[at + face[1]];
        const c = 3 * vertices[at + face[2]];
        const d = 3 * vertices[at + face[face.length - 1]];
        let square = 0;
        for (let i = 0, j = 1, k = 2; i < 3; j = k, k = i++) {
          normals[3 * side + i] =
            (xyz[c + j] - xyz[a + j]) * (xyz[d + k] - xyz[b + k]) -
            (xyz[c + k] - xyz[a + k]) * (xyz[d + j] - xyz[b + j]);
          square += normals[3 * side + i] ** 2;
        }
        for (let i = 0; i < 3; i++) normals[3 * side + i] /= Math.sqrt(square);
      }
      let least = 1;
      for (let p = 0; p < pairs.length; p += 2) {
        const i = 3 * pairs[p];
        const j = 3 * pairs[p + 1];
        least = Math.min(
          least,
          normals[i] * normals[j] + normals[i + 1] * normals[j + 1] + normals[i + 2] * normals[j + 2],
        );
      }
      this.angles[first + row] = Math.acos(Math.min(1, -least)) / DEGREE || 0;
    }
  }
}
