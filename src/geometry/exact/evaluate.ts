// Points and first derivatives of curves and swept surfaces. Results are rows of three in `out`.
import { cos, exp, sin } from '../elementary.js';
import { crossProduct, normalise } from '../space.js';
import type { Basis, ExactCurve, SweptSurface } from './shapes.js';

/** The highest degree that OpenCascade allows. */
const MOST_DEGREE = 25;

/** The B-splines that are not zero at a parameter, and their slopes, by the recursion of Cox and de Boor. */
export class BasisValues {
  values = new Float64Array(MOST_DEGREE + 1);
  slopes = new Float64Array(MOST_DEGREE + 1);

  /** Gives the pole of the first. */
  at({ degree, knots, period }: Basis, parameter: number): number {
    if (degree >= this.values.length) [this.values, this.slopes] = [0, 1].map(() => new Float64Array(degree + 1));
    const { values, slopes } = this;
    const t = period > 0 ? parameter - period * Math.floor((parameter - knots[degree]) / period) : parameter;
    let span = degree;
    for (let last = knots.length - degree - 2; span < last; ) {
      const middle = (span + last + 1) >> 1;
      if (knots[middle] <= t) span = middle;
      else last = middle - 1;
    }
    while (span > degree && knots[span] === knots[span + 1]) span--;
    values[0] = 1;
    for (let order = 1; order <= degree; order++) {
      let carried = 0;
      let slope = 0;
      for (let i = 0; i < order; i++) {
        const low = knots[span - order + 1 + i];
        const high = knots[span + 1 + i];
        const scaled = values[i] / (high - low);
        values[i] = carried + scaled * (high - t);
        slopes[i] = slope - order * scaled;
        carried = scaled * (t - low);
        slope = order * scaled;
      }
      values[order] = carried;
      slopes[order] = slope;
    }
    return span - degree;
  }
}

/** Holds the room that evaluating needs, so that it allocates nothing. */
export class Evaluator {
  private readonly alongU = new BasisValues();
  private readonly alongV = new BasisValues();
  /** A homogeneous point, and its derivatives. */
  private readonly sums = new Float64Array(12);

  /** Sets the point and the derivative. */
  curve(curve: ExactCurve, t: number, out: Float64Array): void {
    if (curve.kind === 'spline') this.splineCurve(curve.basis, curve.poles, t, out);
    else if (curve.kind === 'offset') this.offsetCurve(curve, t, out);
    else {
      let a = t;
      let b = 0;
      let da = 1;
      let db = 0;
      if (curve.kind === 'ellipse') {
        a = db = cos(t);
        b = sin(t);
        da = -b;
      } else if (curve.kind === 'hyperbola') {
        a = db = (exp(t) + exp(-t)) / 2;
        b = da = (exp(t) - exp(-t)) / 2;
      } else if (curve.kind === 'parabola') {
        a = t * t;
        da = 2 * t;
        b = t;
        db = 1;
      }
      for (let k = 0; k < 3; k++) {
        out[k] = curve.origin[k] + a * curve.x[k] + b * curve.y[k];
        out[3 + k] = da * curve.x[k] + db * curve.y[k];
      }
    }
  }

  /** Sets the point, and the derivatives by u and by v. */
  surface(surface: SweptSurface, u: number, v: number, out: Float64Array): void {
    if (surface.kind === 'spline') this.splineSurface(surface, u, v, out);
    else if (surface.kind === 'extrusion') {
      this.curve(surface.curve, u, out);
      for (let k = 0; k < 3; k++) {
        out[k] += v * surface.direction[k];
        out[6 + k] = surface.direction[k];
      }
    } else {
      const { origin, axis } = surface;
      this.curve(surface.curve, v, out);
      const [cosine, sine] = [cos(u), sin(u)];
      for (let k = 0; k < 3; k++) {
        out[k] -= origin[k];
        out[6 + k] = out[3 + k];
      }
      // By Rodrigues's formula, first the point and then the tangent of the profile.
      for (let at = 0; at <= 6; at += 6) {
        const x = out[at];
        const y = out[at + 1];
        const z = out[at + 2];
        const along = (axis[0] * x + axis[1] * y + axis[2] * z) * (1 - cosine);
        out[at] = x * cosine + (axis[1] * z - axis[2] * y) * sine + axis[0] * along;
        out[at + 1] = y * cosine + (axis[2] * x - axis[0] * z) * sine + axis[1] * along;
        out[at + 2] = z * cosine + (axis[0] * y - axis[1] * x) * sine + axis[2] * along;
      }
      for (let k = 0; k < 3; k++)
        out[3 + k] = axis[(k + 1) % 3] * out[(k + 2) % 3] - axis[(k + 2) % 3] * out[(k + 1) % 3];
      for (let k = 0; k < 3; k++) out[k] += origin[k];
    }
  }

  private splineCurve(basis: Basis, poles: Float64Array, t: number, out: Float64Array): void {
    const { sums, alongU } = this;
    const first = alongU.at(basis, t);
    for (let k = 0; k < 8; k++) sums[k] = 0;
    for (let i = 0; i <= basis.degree; i++) {
      const at = 4 * ((first + i) % basis.poles);
      for (let k = 0; k < 4; k++) {
        sums[k] += alongU.values[i] * poles[at + k];
        sums[4 + k] += alongU.slopes[i] * poles[at + k];
      }
    }
    this.divide(1, out);
  }

  private splineSurface(surface: SweptSurface & { kind: 'spline' }, u: number, v: number, out: Float64Array): void {
    const { sums, alongU, alongV } = this;
    const { poles } = surface;
    const firstU = alongU.at(surface.u, u);
    const firstV = alongV.at(surface.v, v);
    const columns = surface.v.poles;
    for (let k = 0; k < 12; k++) sums[k] = 0;
    for (let i = 0; i <= surface.u.degree; i++) {
      const row = ((firstU + i) % surface.u.poles) * columns;
      for (let k = 0; k < 4; k++) {
        let value = 0;
        let slope = 0;
        for (let j = 0, column = firstV; j <= surface.v.degree; j++, column++) {
          const pole = poles[4 * (row + (column < columns ? column : column % columns)) + k];
          value += alongV.values[j] * pole;
          slope += alongV.slopes[j] * pole;
        }
        sums[k] += alongU.values[i] * value;
        sums[4 + k] += alongU.slopes[i] * value;
        sums[8 + k] += alongU.values[i] * slope;
      }
    }
    this.divide(2, out);
  }

  /** From homogeneous to plain coordinates, by the quotient rule. */
  private divide(derivatives: number, out: Float64Array): void {
    const { sums } = this;
    for (let k = 0; k < 3; k++) {
      out[k] = sums[k] / sums[3];
      for (let d = 1; d <= derivatives; d++) out[3 * d + k] = (sums[4 * d + k] - out[k] * sums[4 * d + 3]) / sums[3];
    }
  }

  /** The derivative is that of the base curve, which has the same direction. */
  private offsetCurve({ curve, direction, distance }: ExactCurve & { kind: 'offset' }, t: number, out: Float64Array) {
    this.curve(curve, t, out);
    const side = Float64Array.from(crossProduct(out.subarray(3, 6), direction));
    normalise(side);
    for (let k = 0; k < 3; k++) out[k] += distance * side[k];
  }
}
