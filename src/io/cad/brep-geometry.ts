// The records of curves and surfaces in OpenCascade's BREP text.
import { InputError } from '../../errors.js';
import { cos, sin } from '../../geometry/elementary.js';
import type { Basis, ExactCurve, ExactSurface } from '../../geometry/exact/shapes.js';
import { crossProduct, type Point3 } from '../../geometry/space.js';

/** The words of one section. */
export class Words {
  private readonly words: string[];
  private at = 0;

  constructor(text: string) {
    this.words = text.trim().split(/\s+/);
  }

  word(): string {
    if (this.at === this.words.length) throw new InputError("the CAD kernel's description of it ends early");
    return this.words[this.at++];
  }

  number(): number {
    return Number(this.word());
  }

  numbers(count: number): Float64Array {
    const numbers = new Float64Array(count);
    for (let i = 0; i < count; i++) numbers[i] = this.number();
    return numbers;
  }

  point(): Point3 {
    return [this.number(), this.number(), this.number()];
  }

  /** A count, and then that many records. */
  list<Item>(read: (words: Words) => Item): Item[] {
    return Array.from({ length: this.number() }, () => read(this));
  }
}

const scaled = (vector: Point3, factor: number) => vector.map((x) => factor * x) as Point3;

function readPoles(words: Words, count: number, isRational: number): Float64Array {
  const poles = new Float64Array(4 * count);
  for (let i = 0; i < count; i++) {
    const [point, weight] = [words.point(), isRational ? words.number() : 1];
    poles.set([...scaled(point, weight), weight], 4 * i);
  }
  return poles;
}

function bezierBasis(degree: number): Basis {
  return { degree, knots: new Float64Array(2 * degree + 2).fill(1, degree + 1), poles: degree + 1, period: 0 };
}

function readBasis(words: Words, isPeriodic: number, degree: number, poles: number, distinct: number): Basis {
  const pairs = Array.from({ length: distinct }, () => [words.number(), words.number()]);
  const listed = pairs.flatMap(([knot, count]) => new Array<number>(count).fill(knot));
  if (!isPeriodic) return { degree, knots: Float64Array.from(listed), poles, period: 0 };
  const period = listed[listed.length - 1] - listed[0];
  const lead = degree + 1 - pairs[0][1];
  const knots = new Float64Array(listed.length + 2 * lead).map((_, i) => {
    const turns = Math.floor((i - lead) / poles);
    return listed[i - lead - turns * poles] + turns * period;
  });
  return { degree, knots, poles, period };
}

export function readCurve(words: Words): ExactCurve {
  const type = words.number();
  if (type === 1) return { kind: 'line', origin: words.point(), x: words.point(), y: [0, 0, 0] };
  if (type <= 5) {
    const [origin, , x, y, first] = [words.point(), words.point(), words.point(), words.point(), words.number()];
    if (type === 4) return { kind: 'parabola', origin, x: scaled(x, 1 / (4 * first)), y };
    const second = type === 2 ? first : words.number();
    return { kind: type === 5 ? 'hyperbola' : 'ellipse', origin, x: scaled(x, first), y: scaled(y, second) };
  }
  if (type === 6) {
    const [isRational, degree] = words.numbers(2);
    return { kind: 'spline', basis: bezierBasis(degree), poles: readPoles(words, degree + 1, isRational) };
  }
  if (type === 7) {
    const [isRational, isPeriodic, degree, count, knots] = words.numbers(5);
    const poles = readPoles(words, count, isRational);
    return { kind: 'spline', basis: readBasis(words, isPeriodic, degree, count, knots), poles };
  }
  if (type === 9)
    return { kind: 'offset', distance: words.number(), direction: words.point(), curve: readCurve(words) };
  // A trimmed curve. Its edge has the range.
  words.numbers(2);
  return readCurve(words);
}

/** `offset` is a distance along the normal. */
export function readSurface(words: Words, offset = 0): ExactSurface {
  const type = words.number();
  if (type <= 5) {
    const [origin, axis, x, y] = [words.point(), words.point(), words.point(), words.point()];
    // The normal of a left-handed frame points the other way.
    const shift = offset * Math.sign(crossProduct(x, y).reduce((sum, part, k) => sum + part * axis[k], 0));
    if (type === 1) return { kind: 'plane', origin: origin.map((at, k) => at + shift * axis[k]) as Point3, axis };
    const radius = words.number();
    if (type === 4) return { kind: 'torus', origin, axis, major: 0, minor: Math.abs(radius + shift) };
    if (type === 5) return { kind: 'torus', origin, axis, major: radius, minor: Math.abs(words.number() + shift) };
    const angle = type === 3 ? words.number() : 0;
    return { kind: 'cone', origin, axis, radius: radius + shift / cos(angle), sine: sin(angle), cosine: cos(angle) };
  }
  if (type === 6) return { kind: 'extrusion', direction: words.point(), curve: readCurve(words), offset };
  if (type === 7)
    return { kind: 'revolution', origin: words.point(), axis: words.point(), curve: readCurve(words), offset };
  if (type === 8) {
    const [rationalU, rationalV, degreeU, degreeV] = words.numbers(4);
    const poles = readPoles(words, (degreeU + 1) * (degreeV + 1), rationalU || rationalV);
    return { kind: 'spline', u: bezierBasis(degreeU), v: bezierBasis(degreeV), poles, offset };
  }
  if (type === 9) {
    const [rationalU, rationalV, periodicU, periodicV, degreeU, degreeV, rows, columns, knotsU, knotsV] =
      words.numbers(10);
    const poles = readPoles(words, rows * columns, rationalU || rationalV);
    const u = readBasis(words, periodicU, degreeU, rows, knotsU);
    return { kind: 'spline', u, v: readBasis(words, periodicV, degreeV, columns, knotsV), poles, offset };
  }
  if (type === 11) return readSurface(words, offset + words.number());
  // A trimmed surface. Its face has the bounds.
  words.numbers(4);
  return readSurface(words, offset);
}
