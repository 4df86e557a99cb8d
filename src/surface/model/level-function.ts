// The function whose zeros are an implicit surface, with its gradient.
import { atan2, cos, cosh, log, pow, sin, sinh } from '../../geometry/elementary.js';
import { type Expression, FUNCTIONS, parseExpression } from '../../geometry/formula.js';

/** For each switch, the sign to take its own function to have; 0 for whichever it has at the point. */
export type Branch = Int8Array;

/** A switch is a min, max or abs. Its own function is the first argument less the second, and is zero at a crease. */
export interface LevelFunction {
  readonly switches: number;
  /** The value at row i, of the whole or of switch `part`. With `gradient`, that is set too. */
  evaluate(points: ArrayLike<number>, i: number, gradient?: Float64Array, branch?: Branch, part?: number): number;
  /** The branch at row i, given the sides that are `known`, with 0 for switches that have no say there. */
  branchAt(points: ArrayLike<number>, i: number, known?: Branch): Branch;
}

/** A plain function, with central differences over `step`. */
export function sampledFunction(f: (x: number, y: number, z: number) => number, step: number): LevelFunction {
  return {
    switches: 0,
    evaluate(points, i, gradient) {
      const [x, y, z] = [points[3 * i], points[3 * i + 1], points[3 * i + 2]];
      if (gradient) {
        gradient[0] = (f(x + step, y, z) - f(x - step, y, z)) / (2 * step);
        gradient[1] = (f(x, y + step, z) - f(x, y - step, z)) / (2 * step);
        gradient[2] = (f(x, y, z + step) - f(x, y, z - step)) / (2 * step);
      }
      return f(x, y, z);
    },
    branchAt: () => new Int8Array(0),
  };
}

/** The derivative of each function of one argument, from that argument and the value. */
const SLOPES: Record<string, (x: number, value: number) => number> = {
  sin: cos,
  cos: (x) => -sin(x),
  tan: (_, value) => 1 + value * value,
  asin: (x) => 1 / Math.sqrt(1 - x * x),
  acos: (x) => -1 / Math.sqrt(1 - x * x),
  atan: (x) => 1 / (1 + x * x),
  sinh: cosh,
  cosh: sinh,
  tanh: (_, value) => 1 - value * value,
  exp: (_, value) => value,
  log: (x) => 1 / x,
  log10: (x) => Math.LOG10E / x,
  sqrt: (_, value) => 0.5 / value,
  cbrt: (_, value) => 1 / (3 * value * value),
};

const KINDS = ['+', '-', '*', '/', 'pow', 'atan2', 'hypot', 'min', 'max', 'unary'] as const;

interface Step {
  kind: (typeof KINDS)[number];
  /** Slots of the arguments and of the result. */
  a: number;
  b: number;
  to: number;
  apply: (typeof FUNCTIONS)[string];
  slope: (x: number, value: number) => number;
  /** Its number among the switches, or −1. */
  switch: number;
}

/** A formula as a list of steps, differentiated exactly by running through them backward. */
export class FormulaFunction implements LevelFunction {
  readonly switches: number;
  private readonly steps: Step[] = [];
  /** The step of each switch. */
  private readonly switchSteps: number[] = [];
  private readonly result: number;
  /** Slots 0 to 2 are x, y and z. */
  private readonly values: Float64Array;
  private readonly influences: Float64Array;
  /** Per step, the derivatives by its two arguments. */
  private readonly slopes: Float64Array;

  constructor(text: string) {
    const values = [0, 0, 0];
    const known = new Map<string, number>();
    const slotFor = (key: string, make: () => number) => known.get(key) ?? (known.set(key, make()).get(key) as number);
    const add = (node: Expression): number => {
      if ('variable' in node) return node.variable;
      if ('value' in node) return slotFor(`${node.value}`, () => values.push(node.value) - 1);
      if (node.name === 'abs') return add({ name: 'max', a: node.a, b: { name: '*', a: { value: -1 }, b: node.a } });
      if (node.name === 'pow' && node.b && 'value' in node.b && node.b.value === 2)
        return add({ name: '*', a: node.a, b: node.a });
      const a = add(node.a);
      const b = node.b ? add(node.b) : a;
      return slotFor(`${node.name} ${a} ${b}`, () => {
        const kind = KINDS.find((name) => name === node.name) ?? 'unary';
        const number = kind === 'min' || kind === 'max' ? this.switchSteps.push(this.steps.length) - 1 : -1;
        const [apply, slope] = [FUNCTIONS[node.name], SLOPES[node.name] ?? (() => 0)];
        this.steps.push({ kind, a, b, to: values.length, apply, slope, switch: number });
        return values.push(0) - 1;
      });
    };
    this.result = add(parseExpression(text, ['x', 'y', 'z']));
    this.switches = this.switchSteps.length;
    this.values = Float64Array.from(values);
    this.influences = new Float64Array(values.length);
    this.slopes = new Float64Array(2 * this.steps.length);
  }

  evaluate(points: ArrayLike<number>, i: number, gradient?: Float64Array, branch?: Branch, part = -1): number {
    const { steps, values, influences, slopes } = this;
    const count = part < 0 ? steps.length : this.switchSteps[part];
    for (let k = 0; k < 3; k++) values[k] = points[3 * i + k];
    for (let n = 0; n < count; n++) this.perform(n, gradient !== undefined, branch);
    const first = part < 0 ? this.result : steps[count].a;
    if (gradient) {
      influences.fill(0);
      influences[first] = 1;
      if (part >= 0) influences[steps[count].b] -= 1;
      for (let n = count - 1; n >= 0; n--) {
        const { a, b, to } = steps[n];
        // A branch that is not taken may have no derivative.
        if (influences[to] === 0) continue;
        influences[a] += influences[to] * slopes[2 * n];
        influences[b] += influences[to] * slopes[2 * n + 1];
      }
      for (let k = 0; k < 3; k++) gradient[k] = influences[k];
    }
    return part < 0 ? values[first] : values[first] - values[steps[count].b];
  }

  branchAt(points: ArrayLike<number>, i: number, known?: Branch): Branch {
    const branch = new Int8Array(this.switches);
    this.evaluate(points, i, undefined, known);
    const hasSay = this.influences.fill(0);
    hasSay[this.result] = 1;
    for (let n = this.steps.length - 1; n >= 0; n--) {
      const step = this.steps[n];
      if (!hasSay[step.to]) continue;
      const side = step.switch < 0 ? 0 : this.slopes[2 * n] - this.slopes[2 * n + 1];
      if (side !== 0) branch[step.switch] = step.kind === 'max' ? side : -side;
      if (side >= 0) hasSay[step.a] = 1;
      if (side <= 0) hasSay[step.b] = 1;
    }
    return branch;
  }

  private perform(n: number, withSlopes: boolean, branch: Branch | undefined): void {
    const { values } = this;
    const step = this.steps[n];
    const a = values[step.a];
    const b = values[step.b];
    let value: number;
    let byA = 1;
    let byB = 0;
    switch (step.kind) {
      case '+':
        value = a + b;
        byB = 1;
        break;
      case '-':
        value = a - b;
        byB = -1;
        break;
      case '*':
        value = a * b;
        byA = b;
        byB = a;
        break;
      case '/':
        value = a / b;
        byA = 1 / b;
        byB = -value / b;
        break;
      case 'pow':
        value = pow(a, b);
        if (withSlopes) byA = b * pow(a, b - 1);
        if (withSlopes && a > 0) byB = value * log(a);
        break;
      case 'atan2':
        value = atan2(a, b);
        byA = b / (a * a + b * b);
        byB = -a / (a * a + b * b);
        break;
      case 'hypot':
        value = Math.sqrt(a * a + b * b);
        byA = value > 0 ? a / value : 0;
        byB = value > 0 ? b / value : 0;
        break;
      case 'unary':
        value = step.apply(a, b);
        if (withSlopes) byA = step.slope(a, value);
        break;
      default: {
        const gap = branch?.[step.switch] || a - b;
        const isFirst = Number.isNaN(a) || (step.kind === 'max' ? gap >= 0 : gap <= 0);
        value = isFirst ? a : b;
        byA = +isFirst;
        byB = 1 - byA;
      }
    }
    values[step.to] = value;
    this.slopes[2 * n] = byA;
    this.slopes[2 * n + 1] = byB;
  }
}
