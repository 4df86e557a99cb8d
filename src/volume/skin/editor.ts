// The guarded edits of a skin. They obey the same features and walls as those of the tetrahedra.
import { copyRow, dotRows, normalise, squaredDistanceAt } from '../../geometry/space.js';
import { Fan } from '../../mesh/tet/stars.js';
import { NONE, type Triangle, type Vertex } from '../../mesh/triangle/handles.js';
import { keepsTopology, mayMerge, mayMove, maySlideTo } from '../../remesh/tet/features.js';
import type { Walls } from '../../remesh/tet/space.js';
import type { Skin } from './skin.js';

const MEAN_RATIO = 2 * Math.sqrt(3);
/** A collapse or a move may lower the worst quality, but not below these. */
const [FAIR_COLLAPSE, FAIR_MOVE] = [0.3, 0.6];
/** A vertex does not move by less than this share of its size. */
const LEAST_MOVE = 0.05;

export class SkinEditor {
  readonly fan = new Fan();
  private readonly otherFan = new Fan();
  private readonly point = new Float64Array(3);
  /** The mean normal of the triangles being edited, against which a turned one has a negative quality. */
  private readonly normal = new Float64Array(3);
  private readonly cross = new Float64Array(4);

  constructor(
    readonly skin: Skin,
    private readonly walls: Walls,
  ) {}

  /** The length of an edge over the size wanted. */
  length(a: Vertex, b: Vertex): number {
    const { coords, sizes } = this.skin;
    return (2 * Math.sqrt(squaredDistanceAt(coords, a, b))) / (sizes[a] + sizes[b]);
  }

  /** The mean ratio of a triangle. */
  qualityOf(t: Triangle): number {
    const { cross } = this;
    const { coords, corners } = this.skin;
    this.measure(coords, corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]);
    return (MEAN_RATIO * Math.sqrt(cross[0] ** 2 + cross[1] ** 2 + cross[2] ** 2)) / cross[3];
  }

  /** The new vertex goes onto the walls, unless that would turn a triangle over. */
  split(a: Vertex, b: Vertex, share: number): Vertex {
    const { skin, point } = this;
    for (let k = 0; k < 3; k++)
      point[k] = skin.coords[3 * a + k] + share * (skin.coords[3 * b + k] - skin.coords[3 * a + k]);
    const v = skin.addVertex(point[0], point[1], point[2]);
    skin.sizes[v] = skin.sizes[a] + share * (skin.sizes[b] - skin.sizes[a]);
    skin.split(a, b, v);
    skin.gather(v, this.fan);
    const reach = Math.sqrt(squaredDistanceAt(skin.coords, a, b));
    this.walls.project(point, this.fan, skin.lines.at(v), reach);
    let squared = 0;
    for (let k = 0; k < 3; k++) squared += (point[k] - skin.coords[3 * v + k]) ** 2;
    if (squared > (1e-3 * this.walls.tolerance) ** 2) this.moveIf(v, 0.5, 0);
    return v;
  }

  /** If `isLoose`, a feature below the tolerance may be merged. */
  collapse(gone: Vertex, kept: Vertex, longest: number, isLoose: boolean): boolean {
    const { skin, point, walls } = this;
    const lines = skin.lines.at(gone);
    const squared = squaredDistanceAt(skin.coords, gone, kept);
    if (!maySlideTo(skin.pins[gone], lines, kept) && !(isLoose && mayMerge(skin.pins[gone], squared, walls.tolerance)))
      return false;
    const fan = skin.gather(gone, this.fan);
    for (let i = 0; i < 2 * fan.count; i++) {
      const length = this.length(kept, fan.ends[i]);
      if (length > longest && length > this.length(gone, fan.ends[i])) return false;
    }
    copyRow(skin.coords, kept, point, 0);
    const isGood =
      this.staysFair(gone, kept, 1, FAIR_COLLAPSE) &&
      keepsTopology(gone, fan, kept, skin.gather(kept, this.otherFan)) &&
      walls.admitsMove(skin.coords, gone, fan, lines, point, kept);
    if (isGood) skin.collapse(gone, kept);
    return isGood;
  }

  /** Flips the edge that leaves `a` in triangle `s` if that raises the worse quality, or evens out the valences. */
  flip(s: Triangle, a: Vertex, evensOut: boolean): boolean {
    const { skin, normal } = this;
    const { coords, around } = skin;
    const b = skin.after(s, a);
    let t = NONE;
    for (let i = 0; i < around[a].length; i++) if (skin.before(around[a][i], a) === b) t = around[a][i];
    if (t === NONE) return false;
    const c = skin.before(s, a);
    const d = skin.after(t, a);
    const excess = evensOut ? this.excess(a) + this.excess(b) - this.excess(c) - this.excess(d) : 0;
    if (evensOut ? excess <= 2 : 0.6 * squaredDistanceAt(coords, c, d) > squaredDistanceAt(coords, a, b)) return false;
    normal[0] = normal[1] = normal[2] = 0;
    this.addNormal(a, b, c);
    this.addNormal(b, a, d);
    normalise(normal);
    const before = Math.min(this.quality(coords, a, b, c), this.quality(coords, b, a, d));
    const after = Math.min(this.quality(coords, a, d, c), this.quality(coords, b, c, d));
    const isGood =
      after > (evensOut ? 0.5 : before + 1e-3 * Math.abs(before) + 1e-14) &&
      c !== d &&
      skin.patches[s] === skin.patches[t] &&
      skin.lines.tagOf(a, b) === NONE &&
      !skin.hasEdge(c, d) &&
      this.walls.admitsSwap(coords, a, b, c, d, skin.patches[s]);
    if (isGood) skin.flip(s, t, a, b);
    return isGood;
  }

  /** Moves a vertex toward the centre of its triangles, weighted by area over size, or of its two lines. */
  smooth(v: Vertex): boolean {
    const { skin, point, normal, cross } = this;
    const { coords, sizes } = skin;
    const lines = skin.lines.at(v);
    if (!mayMove(skin.pins[v], lines)) return false;
    const { ends, count } = skin.gather(v, this.fan);
    point[0] = point[1] = point[2] = normal[0] = normal[1] = normal[2] = 0;
    if (lines.length > 0) {
      const [first, second] = [this.length(v, lines[0]), this.length(v, lines[2])];
      const toward = first > second ? lines[0] : lines[2];
      for (let k = 0; k < 3; k++)
        point[k] =
          ((coords[3 * toward + k] - coords[3 * v + k]) * Math.abs(first - second)) / (2 * Math.max(first, second));
    } else {
      let total = 0;
      for (let i = 0; i < count; i++) {
        const a = ends[2 * i];
        const b = ends[2 * i + 1];
        this.addNormal(v, a, b);
        const weight = Math.sqrt(cross[0] ** 2 + cross[1] ** 2 + cross[2] ** 2) / (sizes[v] + sizes[a] + sizes[b]) ** 2;
        total += weight;
        for (let k = 0; k < 3; k++)
          point[k] += weight * (coords[3 * a + k] + coords[3 * b + k] - 2 * coords[3 * v + k]);
      }
      normalise(normal);
      const height = dotRows(point, 0, normal, 0);
      for (let k = 0; k < 3; k++) point[k] = (point[k] - height * normal[k]) / (2 * total);
    }
    const reach = Math.sqrt(squaredDistanceAt(coords, v, ends[0]));
    if (!(dotRows(point, 0, point, 0) > (LEAST_MOVE * Math.min(reach, sizes[v])) ** 2)) return false;
    for (let k = 0; k < 3; k++) point[k] += coords[3 * v + k];
    this.walls.project(point, this.fan, lines, reach);
    return this.moveIf(v, 1, FAIR_MOVE);
  }

  /** How many more triangles than six a vertex inside a patch has. */
  private excess(v: Vertex): number {
    return this.skin.lines.at(v).length > 0 ? 0 : this.skin.around[v].length - 6;
  }

  private moveIf(v: Vertex, share: number, fair: number): boolean {
    const { skin, point } = this;
    const isGood =
      this.staysFair(v, NONE, share, fair || 1) &&
      this.walls.admitsMove(skin.coords, v, this.fan, skin.lines.at(v), point, NONE);
    if (isGood) copyRow(point, 0, skin.coords, v);
    return isGood;
  }

  /** Whether the gathered fan, with its centre at `point`, is no worse than `fair` or than a share of its present worst. */
  private staysFair(v: Vertex, onto: Vertex, share: number, fair: number): boolean {
    const { normal, point } = this;
    const { coords } = this.skin;
    const { ends, patches, count } = this.fan;
    let before = Infinity;
    let after = Infinity;
    for (let i = 0, last = 0; i < count; last = patches[i++]) {
      if (patches[i] !== last) {
        normal[0] = normal[1] = normal[2] = 0;
        for (let j = 0; j < count; j++) if (patches[j] === patches[i]) this.addNormal(v, ends[2 * j], ends[2 * j + 1]);
        normalise(normal);
      }
      const a = ends[2 * i];
      const b = ends[2 * i + 1];
      before = Math.min(before, this.quality(coords, v, a, b));
      if (a !== onto && b !== onto) after = Math.min(after, this.quality(point, 0, a, b));
    }
    return after > Math.min(fair, before > 0 ? share * before : before);
  }

  private addNormal(a: Vertex, b: Vertex, c: Vertex): void {
    this.measure(this.skin.coords, a, b, c);
    for (let k = 0; k < 3; k++) this.normal[k] += this.cross[k];
  }

  /** The mean ratio as seen along `normal` of the triangle between a row of `table` and two vertices. */
  private quality(table: Float64Array, row: number, b: Vertex, c: Vertex): number {
    this.measure(table, row, b, c);
    return (MEAN_RATIO * dotRows(this.cross, 0, this.normal, 0)) / this.cross[3];
  }

  /** Sets `cross` to twice the vector area, and the sum of the squared sides. */
  private measure(table: Float64Array, row: number, b: Vertex, c: Vertex): void {
    const { cross } = this;
    const { coords } = this.skin;
    const ux = coords[3 * b] - table[3 * row];
    const uy = coords[3 * b + 1] - table[3 * row + 1];
    const uz = coords[3 * b + 2] - table[3 * row + 2];
    const vx = coords[3 * c] - table[3 * row];
    const vy = coords[3 * c + 1] - table[3 * row + 1];
    const vz = coords[3 * c + 2] - table[3 * row + 2];
    cross[0] = uy * vz - uz * vy;
    cross[1] = uz * vx - ux * vz;
    cross[2] = ux * vy - uy * vx;
    cross[3] = 2 * (ux * (ux - vx) + uy * (uy - vy) + uz * (uz - vz) + vx * vx + vy * vy + vz * vz);
  }
}
