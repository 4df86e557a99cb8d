import { boundingBox3, diagonalOfBox } from '../../geometry/space.js';
import { footOnTriangle } from '../../geometry/triangle.js';
import { BoxTree } from '../../spatial/box-tree.js';
import { NONE } from '../triangle/handles.js';
import { FACE_CORNERS, faceCorner, type Tet } from './handles.js';

/** A weight above this counts as none: the point is on the face for all that rounding lets one tell. */
const ON_FACE = -1e-9;
const LONGEST_WALK = 4000;

/**
 * Finds points among compact tetrahedra, which must not change meanwhile. A search walks from a hint; only one that
 * meets the boundary falls back on a tree of boxes, built at the first need.
 */
export class TetLocator {
  /** The weights of the four corners of the cell last found. They are never negative and sum to 1. */
  readonly weights = new Float64Array(4);
  /** How far outside the mesh the last point was; 0 inside. */
  distance = 0;
  /** Points nearer than this to the mesh are outside it by rounding only. */
  readonly resolution: number;
  private last: Tet = 0;
  private builtTree: BoxTree | undefined;
  private readonly point = new Float64Array(3);
  private readonly foot = new Float64Array(3);
  private readonly box = new Float64Array(6);

  constructor(
    private readonly coords: Float64Array,
    private readonly corners: Int32Array,
    private readonly twins: Int32Array,
  ) {
    const box = boundingBox3(coords);
    this.resolution = Math.max(1e-11 * diagonalOfBox(box), 2 ** -46 * Math.max(...box.map(Math.abs)));
  }

  get tree(): BoxTree {
    this.builtTree ??= new BoxTree(this.coords, this.corners, 4);
    return this.builtTree;
  }

  /** The cell that holds row `row` of `points`, or else the nearest one. Sets `weights` and `distance`. */
  find(points: Float64Array, row: number, hint: Tet = this.last): Tet {
    const { point, weights, twins } = this;
    for (let k = 0; k < 3; k++) point[k] = points[3 * row + k];
    let t = hint;
    for (let steps = 0; steps < LONGEST_WALK; steps++) {
      this.weigh(t);
      let exit = NONE;
      let least = ON_FACE;
      for (let i = 0; i < 4; i++) {
        // Now and then the first open face is taken instead of the best, which breaks any circle.
        const k = (i + steps) & 3;
        if (!(weights[k] < least) || twins[4 * t + k] < 0) continue;
        exit = k;
        least = steps % 7 === 6 ? -Infinity : weights[k];
      }
      if (exit === NONE) break;
      t = twins[4 * t + exit] >> 2;
    }
    return this.holds(t) ? t : this.search(t);
  }

  /** Component `k` of a vertex field at the point last found. A constant comes back exactly. */
  interpolate(values: Float64Array, components = 1, k = 0): number {
    const { corners, weights, last } = this;
    let heaviest = 0;
    for (let i = 1; i < 4; i++) if (weights[i] > weights[heaviest]) heaviest = i;
    const base = values[corners[4 * last + heaviest] * components + k];
    let sum = 0;
    for (let i = 0; i < 4; i++)
      if (weights[i] > 0) sum += weights[i] * (values[corners[4 * last + i] * components + k] - base);
    return base + sum;
  }

  private readonly holds = (t: Tet): boolean => {
    const { weights } = this;
    this.weigh(t);
    if (!(Math.min(weights[0], weights[1], weights[2], weights[3]) >= ON_FACE)) return false;
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += weights[k] = Math.max(0, weights[k]);
    for (let k = 0; k < 4; k++) weights[k] /= sum;
    this.distance = 0;
    this.last = t;
    return true;
  };

  /** `near` is where the walk ended. */
  private search(near: Tet): Tet {
    if (this.tree.find(this.boxOf(0), this.holds) !== NONE) return this.last;
    this.distance = Infinity;
    this.snap(near, true);
    const limit = this.distance;
    for (let radius = limit / 64; radius <= limit && radius / 4 < this.distance; radius *= 4)
      this.tree.find(this.boxOf(radius), this.snap);
    this.snap(this.last, true, true);
    return this.last;
  }

  /** Takes the nearest point of a cell's boundary faces, or of all its faces, if that is the nearest so far. */
  private readonly snap = (t: Tet, looksAtAll = false, setsWeights = false): void => {
    const { coords, corners, foot, weights } = this;
    if (setsWeights) this.distance = Infinity;
    for (let h = 4 * t; h < 4 * t + 4; h++) {
      if (!looksAtAll && this.twins[h] >= 0) continue;
      footOnTriangle(
        coords,
        faceCorner(corners, h, 0),
        faceCorner(corners, h, 1),
        faceCorner(corners, h, 2),
        this.point,
        0,
        foot,
      );
      if (!(foot[0] < this.distance * this.distance)) continue;
      this.distance = Math.sqrt(foot[0]);
      this.last = t;
      const at = 3 * (h & 3);
      weights[h & 3] = 0;
      weights[FACE_CORNERS[at]] = Math.max(0, 1 - foot[1] - foot[2]);
      weights[FACE_CORNERS[at + 1]] = foot[1];
      weights[FACE_CORNERS[at + 2]] = foot[2];
    }
  };

  private boxOf(radius: number): Float64Array {
    for (let k = 0; k < 3; k++) {
      this.box[k] = this.point[k] - radius;
      this.box[3 + k] = this.point[k] + radius;
    }
    return this.box;
  }

  private weigh(t: Tet): void {
    const { coords, corners, point, weights } = this;
    const a = 3 * corners[4 * t];
    const b = 3 * corners[4 * t + 1];
    const c = 3 * corners[4 * t + 2];
    const d = 3 * corners[4 * t + 3];
    const ux = coords[b] - coords[a];
    const uy = coords[b + 1] - coords[a + 1];
    const uz = coords[b + 2] - coords[a + 2];
    const vx = coords[c] - coords[a];
    const vy = coords[c + 1] - coords[a + 1];
    const vz = coords[c + 2] - coords[a + 2];
    const wx = coords[d] - coords[a];
    const wy = coords[d + 1] - coords[a + 1];
    const wz = coords[d + 2] - coords[a + 2];
    const px = point[0] - coords[a];
    const py = point[1] - coords[a + 1];
    const pz = point[2] - coords[a + 2];
    const nx = vy * wz - vz * wy;
    const ny = vz * wx - vx * wz;
    const nz = vx * wy - vy * wx;
    const mx = uy * pz - uz * py;
    const my = uz * px - ux * pz;
    const mz = ux * py - uy * px;
    const inverse = 1 / (ux * nx + uy * ny + uz * nz);
    weights[1] = (px * nx + py * ny + pz * nz) * inverse;
    weights[2] = (wx * mx + wy * my + wz * mz) * inverse;
    weights[3] = -(vx * mx + vy * my + vz * mz) * inverse;
    weights[0] = 1 - weights[1] - weights[2] - weights[3];
  }
}
