// Finds the place for a vertex that gives its cells the least summed distortion, by Newton's method. A cell's
// distortion is the inverse of its volume-length ratio (Parthasarathy et al., 1994), which is convex in one corner.
import { dotRows, point3At } from '../../geometry/space.js';
import { VOLUME_LENGTH } from '../../geometry/tetrahedron.js';
import { resized } from '../../lists.js';
import type { Fan } from '../../mesh/tet/stars.js';
import type { Vertex } from '../../mesh/triangle/handles.js';

/** Per face: the normal and offset that give the cell's volume, and the sum and constant that give its squared edges. */
const ROW = 8;
/** How much stiffer a forbidden direction is than the others. */
const STIFFNESS = 1e7;
/** A cell below this volume-length ratio may be inverted for all that rounding lets one tell. */
const FLAT = 1e-10;

/** Works about the vertex's present place, in coordinates that `frame` has made isotropic. */
export class Placer {
  /** As `TetSpace.frame` writes it. */
  readonly frame = Float64Array.of(1, 0, 0, 1, 0, 1);
  /** The place found, in the mesh's coordinates. */
  readonly point = new Float64Array(3);
  /** After a measure: the sum of the distortions, each to the power, and the least volume-length ratio. */
  energy = 0.5;
  worst = 0.5;
  /** A distortion is squared this many times, so that more squarings care more for the worst cell. */
  squarings = 0;
  private rows = new Float64Array(64 * ROW);
  private count = 0;
  /** Per spring: its far end, and the factor that gives its squared length in the space. */
  private springs = new Float64Array(4 * 32);
  private springCount = 0;
  private stiffness = 0.5;
  private xyz: Float64Array = new Float64Array(0);
  private centre: Vertex = 0;
  private readonly arms = new Float64Array(9);
  private readonly at = new Float64Array(3);
  private readonly step = new Float64Array(3);
  /** The projector onto the directions that the vertex must not take, as xx, xy, xz, yy, yz, zz. */
  private readonly held = new Float64Array(6);

  begin(xyz: Float64Array, v: Vertex): void {
    this.xyz = xyz;
    this.centre = v;
    this.count = this.springCount = 0;
    for (let k = 0; k < 6; k++) this.held[k] = 0;
    for (let k = 0; k < 3; k++) this.at[k] = 0;
  }

  /** Adds the cell over a face that runs counter-clockwise as seen from outside. */
  addFace(a: Vertex, b: Vertex, c: Vertex): void {
    if (ROW * this.count === this.rows.length) this.rows = resized(this.rows, 2 * this.rows.length);
    const { xyz, frame, rows } = this;
    const o = 3 * this.centre;
    const x = xyz[3 * a];
    const y = xyz[3 * a + 1];
    const z = xyz[3 * a + 2];
    const xx = frame[0];
    const xy = frame[1];
    const xz = frame[2];
    const yy = frame[3];
    const yz = frame[4];
    const zz = frame[5];
    let dy = y - xyz[o + 1];
    let dz = z - xyz[o + 2];
    const ax = xx * (x - xyz[o]) + xy * dy + xz * dz;
    const ay = yy * dy + yz * dz;
    const az = zz * dz;
    dy = xyz[3 * b + 1] - xyz[o + 1];
    dz = xyz[3 * b + 2] - xyz[o + 2];
    const ux = xx * (xyz[3 * b] - xyz[o]) + xy * dy + xz * dz - ax;
    const uy = yy * dy + yz * dz - ay;
    const uz = zz * dz - az;
    dy = xyz[3 * c + 1] - xyz[o + 1];
    dz = xyz[3 * c + 2] - xyz[o + 2];
    const vx = xx * (xyz[3 * c] - xyz[o]) + xy * dy + xz * dz - ax;
    const vy = yy * dy + yz * dz - ay;
    const vz = zz * dz - az;
    const nx = VOLUME_LENGTH * (uy * vz - uz * vy);
    const ny = VOLUME_LENGTH * (uz * vx - ux * vz);
    const nz = VOLUME_LENGTH * (ux * vy - uy * vx);
    const sx = 3 * ax + ux + vx;
    const sy = 3 * ay + uy + vy;
    const sz = 3 * az + uz + vz;
    const sides = 2 * (ux * (ux - vx) + uy * (uy - vy) + uz * (uz - vz) + vx * vx + vy * vy + vz * vz);
    const i = ROW * this.count++;
    rows[i] = nx;
    rows[i + 1] = ny;
    rows[i + 2] = nz;
    rows[i + 3] = nx * ax + ny * ay + nz * az;
    rows[i + 4] = sx;
    rows[i + 5] = sy;
    rows[i + 6] = sz;
    rows[i + 7] = (4 * sides + sx * sx + sy * sy + sz * sz) / 3;
  }

  /** Adds the edge to `w`, which has this length as seen from there, with an energy of l⁶ + l⁻⁶ − 2: slight between 1/√2 and √2, and steep beyond. */
  addSpring(w: Vertex, farLength: number, stiffness: number): void {
    if (4 * this.springCount === this.springs.length) this.springs = resized(this.springs, 2 * this.springs.length);
    const { arms, springs } = this;
    const i = 4 * this.springCount++;
    this.loadArm(this.xyz, w, 0);
    for (let k = 0; k < 3; k++) springs[i + k] = arms[k];
    // The squared length is near the product of those seen from both ends.
    springs[i + 3] = farLength / Math.sqrt(dotRows(arms, 0, arms, 0));
    this.stiffness = stiffness;
  }

  /** Keeps the vertex in the mean plane of a fan. */
  holdToPlane({ ends, count }: Fan): void {
    const { arms, step } = this;
    step[0] = step[1] = step[2] = 0;
    for (let i = 0; i < count; i++) {
      this.loadArm(this.xyz, ends[2 * i], 0);
      this.loadArm(this.xyz, ends[2 * i + 1], 3);
      const x = arms[1] * arms[5] - arms[2] * arms[4];
      const y = arms[2] * arms[3] - arms[0] * arms[5];
      const z = arms[0] * arms[4] - arms[1] * arms[3];
      const sign = x * step[0] + y * step[1] + z * step[2] < 0 ? -1 : 1;
      step[0] += sign * x;
      step[1] += sign * y;
      step[2] += sign * z;
    }
    this.hold(0, 1);
  }

  /** Keeps the vertex on a line along ab. */
  holdToLine(a: Vertex, b: Vertex): void {
    this.loadArm(this.xyz, a, 0);
    this.loadArm(this.xyz, b, 3);
    for (let k = 0; k < 3; k++) this.step[k] = this.arms[k] - this.arms[3 + k];
    this.hold(1, -1);
  }

  /** Takes the forbidden directions out of a row of vectors. */
  readonly free = (table: Float64Array, row: number): void => {
    const [xx, xy, xz, yy, yz, zz] = this.held;
    const [x, y, z] = point3At(table, row);
    table[3 * row] -= xx * x + xy * y + xz * z;
    table[3 * row + 1] -= xy * x + yy * y + yz * z;
    table[3 * row + 2] -= xz * x + yz * y + zz * z;
  };

  /** Sets `energy` and `worst` for the present place. The energy is infinite if a cell is flat or inverted. */
  measure(): void {
    const { rows, at, squarings } = this;
    const x = at[0];
    const y = at[1];
    const z = at[2];
    const own = 3 * (x * x + y * y + z * z);
    let energy = 0;
    let most = 0;
    for (let i = 0; i < ROW * this.count; i += ROW) {
      const volume = rows[i + 3] - rows[i] * x - rows[i + 1] * y - rows[i + 2] * z;
      const squares = rows[i + 7] + own - 2 * (rows[i + 4] * x + rows[i + 5] * y + rows[i + 6] * z);
      let distortion = volume > 0 ? (squares * Math.sqrt(squares)) / volume : Infinity;
      if (distortion > most) most = distortion;
      for (let k = 0; k < squarings; k++) distortion *= distortion;
      energy += distortion;
    }
    const { springs } = this;
    for (let i = 0; i < 4 * this.springCount; i += 4) {
      const squared = springs[i + 3] * ((x - springs[i]) ** 2 + (y - springs[i + 1]) ** 2 + (z - springs[i + 2]) ** 2);
      const sixth = squared * squared * squared;
      energy += this.stiffness * (sixth + 1 / sixth - 2);
    }
    this.worst = 1 / most;
    this.energy = most * FLAT < 1 ? energy : Infinity;
  }

  /** The same for `point`, which the caller may have changed. */
  measurePoint(): void {
    this.loadArm(this.point, 0, 0);
    for (let k = 0; k < 3; k++) this.at[k] = this.arms[k];
    this.measure();
  }

  /** After `measure`: takes up to so many steps, and sets `point`. */
  descend(steps: number): void {
    const { at, step, frame, point, xyz, centre } = this;
    for (let n = 0; n < steps && this.findStep(); n++) {
      const before = this.energy;
      // Newton's steps fall short on a high power.
      let share = 1 + this.squarings / 3;
      for (let k = 0; k < 3; k++) at[k] += share * step[k];
      this.measure();
      for (let tries = 0; tries < 5 && !(this.energy < before); tries++) {
        const back = tries < 4 ? share / 2 : share;
        for (let k = 0; k < 3; k++) at[k] -= back * step[k];
        share -= back;
        this.measure();
      }
      if (!(this.energy < 0.98 * before)) break;
    }
    const z = at[2] / frame[5];
    const y = (at[1] - frame[4] * z) / frame[3];
    point[0] = xyz[3 * centre] + (at[0] - frame[1] * y - frame[2] * z) / frame[0];
    point[1] = xyz[3 * centre + 1] + y;
    point[2] = xyz[3 * centre + 2] + z;
  }

  private loadArm(table: Float64Array, row: number, to: number): void {
    const { xyz, frame, arms } = this;
    const x = table[3 * row] - xyz[3 * this.centre];
    const y = table[3 * row + 1] - xyz[3 * this.centre + 1];
    const z = table[3 * row + 2] - xyz[3 * this.centre + 2];
    arms[to] = frame[0] * x + frame[1] * y + frame[2] * z;
    arms[to + 1] = frame[3] * y + frame[4] * z;
    arms[to + 2] = frame[5] * z;
  }

  /** Sets `held` to a multiple of the identity plus one of the projector onto `step`. */
  private hold(identity: number, along: number): void {
    const { held, step } = this;
    const scale = along / (step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
    for (let i = 0, k = 0; i < 3; i++)
      for (let j = i; j < 3; j++) held[k++] = (i === j ? identity : 0) + scale * step[i] * step[j];
  }

  private findStep(): boolean {
    const { rows, at, step, held, squarings } = this;
    const power = 1 << squarings;
    const x = at[0];
    const y = at[1];
    const z = at[2];
    const own = 3 * (x * x + y * y + z * z);
    let gx = 0;
    let gy = 0;
    let gz = 0;
    let xx = 0;
    let xy = 0;
    let xz = 0;
    let yy = 0;
    let yz = 0;
    let zz = 0;
    for (let i = 0; i < ROW * this.count; i += ROW) {
      const squares = rows[i + 7] + own - 2 * (rows[i + 4] * x + rows[i + 5] * y + rows[i + 6] * z);
      const cube = squares * Math.sqrt(squares);
      const perVolume = 1 / Math.max(rows[i + 3] - rows[i] * x - rows[i + 1] * y - rows[i + 2] * z, FLAT * cube);
      const perSquares = 3 / squares;
      let weight = cube * perVolume;
      for (let k = 0; k < squarings; k++) weight *= weight;
      // The gradient of the distortion's logarithm is s + n, from the edges and from the volume.
      const sx = (3 * x - rows[i + 4]) * perSquares;
      const sy = (3 * y - rows[i + 5]) * perSquares;
      const sz = (3 * z - rows[i + 6]) * perSquares;
      const nx = rows[i] * perVolume;
      const ny = rows[i + 1] * perVolume;
      const nz = rows[i + 2] * perVolume;
      const dx = sx + nx;
      const dy = sy + ny;
      const dz = sz + nz;
      gx += weight * dx;
      gy += weight * dy;
      gz += weight * dz;
      xx += weight * (power * dx * dx + nx * nx - (2 / 3) * sx * sx + 3 * perSquares);
      yy += weight * (power * dy * dy + ny * ny - (2 / 3) * sy * sy + 3 * perSquares);
      zz += weight * (power * dz * dz + nz * nz - (2 / 3) * sz * sz + 3 * perSquares);
      xy += weight * (power * dx * dy + nx * ny - (2 / 3) * sx * sy);
      xz += weight * (power * dx * dz + nx * nz - (2 / 3) * sx * sz);
      yz += weight * (power * dy * dz + ny * nz - (2 / 3) * sy * sz);
    }
    const { springs } = this;
    for (let i = 0; i < 4 * this.springCount; i += 4) {
      const dx = x - springs[i];
      const dy = y - springs[i + 1];
      const dz = z - springs[i + 2];
      const inverse = 1 / (dx * dx + dy * dy + dz * dz);
      const squared = springs[i + 3] / inverse;
      const sixth = squared * squared * squared;
      const pull = ((6 * this.stiffness) / power) * (sixth - 1 / sixth) * inverse;
      const along = ((6 * this.stiffness) / power) * (5 * sixth + 7 / sixth) * inverse * inverse;
      gx += pull * dx;
      gy += pull * dy;
      gz += pull * dz;
      xx += along * dx * dx;
      yy += along * dy * dy;
      zz += along * dz * dz;
      xy += along * dx * dy;
      xz += along * dx * dz;
      yz += along * dy * dz;
    }
    const scale = 1 / (xx + yy + zz);
    xx = xx * scale + STIFFNESS * held[0];
    xy = xy * scale + STIFFNESS * held[1];
    xz = xz * scale + STIFFNESS * held[2];
    yy = yy * scale + STIFFNESS * held[3];
    yz = yz * scale + STIFFNESS * held[4];
    zz = zz * scale + STIFFNESS * held[5];
    // Elimination, since cofactors would lose the free directions beside the stiff ones.
    const p = xy / xx;
    const q = xz / xx;
    const middle = yy - p * xy;
    const r = (yz - p * xz) / middle;
    const second = gy - p * gx;
    step[2] = (-scale * (gz - q * gx - r * second)) / (zz - q * xz - r * r * middle);
    step[1] = (-scale * second) / middle - r * step[2];
    step[0] = (-scale * gx) / xx - p * step[1] - q * step[2];
    return Number.isFinite(step[0]);
  }
}
