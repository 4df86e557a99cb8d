import jsep from 'jsep';
import { InputError } from '../errors.js';

/** A compiled formula. Variables that are not passed are 0. */
export type Formula = (x: number, y: number, z?: number, t?: number) => number;

type Term = (variables: Float64Array) => number;

const VARIABLES = ['x', 'y', 'z', 't'];
const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);
const UNARY = 'sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt cbrt abs sign floor ceil'.split(' ');
const BINARY = ['atan2', 'pow'];
const FOLDING = ['min', 'max', 'hypot'];

/** Compiles text such as `0.1 + x^2` without `eval`. `variables` lists those of x, y, z, t that it may use. */
export function parseFormula(text: string, variables: readonly string[] = VARIABLES): Formula {
  const fail = (cause: string): never => {
    throw new InputError(`formula "${text}": ${cause}`);
  };
  let term: Term;
  try {
    jsep(text);
    // jsep takes ^ for exclusive or, and forgets brackets, so it cannot tell (-x)^2 from -x^2. Its operator
    // table is global, so the text is changed instead: ^ becomes **, and a bare bracket becomes a call.
    term = compile(jsep(text.replaceAll('^', '**').replace(/(?<![\w)]\s*)\(/g, 'group(')), variables, fail);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { description, index } = error as { description?: string; index: number };
    return fail(description ? `${description.trim()} at character ${index + 1}` : 'it is nested too deeply');
  }
  const values = new Float64Array(4);
  return (x, y, z = 0, t = 0) => {
    values[0] = x;
    values[1] = y;
    values[2] = z;
    values[3] = t;
    return term(values);
  };
}

function compile(tree: jsep.Expression, variables: readonly string[], fail: (cause: string) => never): Term {
  const node = tree as jsep.CoreExpression;
  const child = (part: jsep.Expression) => compile(part, variables, fail);
  switch (node.type) {
    case 'Literal': {
      const { value } = node;
      return typeof value === 'number' ? () => value : fail(`${node.raw} is not a number`);
    }
    case 'Identifier': {
      const constant = CONSTANTS.get(node.name);
      if (constant !== undefined) return () => constant;
      if (!variables.includes(node.name)) return fail(`unknown name "${node.name}": use ${variables.join(', ')} or pi`);
      const slot = VARIABLES.indexOf(node.name);
      return (v) => v[slot];
    }
    case 'UnaryExpression': {
      const a = child(node.argument);
      if (node.operator === '-') return (v) => -a(v);
      return node.operator === '+' ? a : fail(`unknown operator "${node.operator}"`);
    }
    case 'BinaryExpression': {
      const left = node.left as jsep.CoreExpression;
      if (node.operator === '**' && left.type === 'UnaryExpression') {
        return child({ ...left, argument: { ...node, left: left.argument } });
      }
      return operation(node.operator, child(left), child(node.right)) ?? fail(`unknown operator "${node.operator}"`);
    }
    case 'CallExpression':
      return call(String(node.callee.name), node.arguments.map(child), fail);
    default:
      return fail('it must be one expression, with an operator between its terms');
  }
}

function operation(operator: string, a: Term, b: Term): Term | undefined {
  const terms: Record<string, Term> = {
    '+': (v) => a(v) + b(v),
    '-': (v) => a(v) - b(v),
    '*': (v) => a(v) * b(v),
    '/': (v) => a(v) / b(v),
    '**': (v) => a(v) ** b(v),
  };
  return terms[operator];
}

function call(name: string, terms: Term[], fail: (cause: string) => never): Term {
  if (name === 'group') return terms.length === 1 ? terms[0] : fail('brackets must hold one expression');
  if (![...UNARY, ...BINARY, ...FOLDING].includes(name)) return fail(`unknown function "${name}"`);
  const apply = Math[name as 'max'];
  if (UNARY.includes(name)) return terms.length === 1 ? (v) => apply(terms[0](v)) : fail(`${name} takes one argument`);
  if (terms.length < 2 || (terms.length > 2 && BINARY.includes(name))) return fail(`${name} takes two arguments`);
  return terms.reduce((a, b) => (v) => apply(a(v), b(v)));
}
