import jsep from 'jsep';
import { InputError } from '../errors.js';
import * as elementary from './elementary.js';

/** A compiled formula. Variables that are not passed are 0. */
export type Formula = (x: number, y: number, z?: number, t?: number) => number;

type Term = (variables: Float64Array) => number;

const VARIABLES = ['x', 'y', 'z', 't'];
const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);
/** The functions of formulas, by name. */
export const FUNCTIONS: Record<string, (a: number, b: number) => number> = {
  ...elementary,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  min: Math.min,
  max: Math.max,
};
const OPERATORS = ['+', '-', '*', '/', '**'];
const BINARY = ['atan2', 'pow'];
const FOLDING = ['min', 'max', 'hypot'];

/** A parsed formula: a number, the index of a variable, or an operator or function with one or two arguments. */
export type Expression = { value: number } | { variable: number } | { name: string; a: Expression; b?: Expression };

/** Compiles text such as `0.1 + x^2` without `eval`. `variables` lists those of x, y, z, t that it may use. */
export function parseFormula(text: string, variables: readonly string[] = VARIABLES): Formula {
  const term = compile(parseExpression(text, variables));
  const values = new Float64Array(4);
  return (x, y, z = 0, t = 0) => {
    values[0] = x;
    values[1] = y;
    values[2] = z;
    values[3] = t;
    return term(values);
  };
}

export function parseExpression(text: string, variables: readonly string[]): Expression {
  const fail = (cause: string): never => {
    throw new InputError(`formula "${text}": ${cause}`);
  };
  try {
    jsep(text);
    // jsep takes ^ for exclusive or, and forgets brackets, so it cannot tell (-x)^2 from -x^2. Its operator
    // table is global, so the text is changed instead: ^ becomes **, and a bare bracket becomes a call.
    return convert(jsep(text.replaceAll('^', '**').replace(/(?<![\w)]\s*)\(/g, 'group(')), variables, fail);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { description, index } = error as { description?: string; index: number };
    return fail(description ? `${description.trim()} at character ${index + 1}` : 'it is nested too deeply');
  }
}

function convert(tree: jsep.Expression, variables: readonly string[], fail: (cause: string) => never): Expression {
  const node = tree as jsep.CoreExpression;
  const child = (part: jsep.Expression) => convert(part, variables, fail);
  switch (node.type) {
    case 'Literal':
      return typeof node.value === 'number' ? { value: node.value } : fail(`${node.raw} is not a number`);
    case 'Identifier': {
      const value = CONSTANTS.get(node.name);
      if (value !== undefined) return { value };
      if (!variables.includes(node.name)) return fail(`unknown name "${node.name}": use ${variables.join(', ')} or pi`);
      return { variable: VARIABLES.indexOf(node.name) };
    }
    case 'UnaryExpression': {
      const a = child(node.argument);
      if (node.operator === '-') return { name: '*', a: { value: -1 }, b: a };
      return node.operator === '+' ? a : fail(`unknown operator "${node.operator}"`);
    }
    case 'BinaryExpression': {
      const left = node.left as jsep.CoreExpression;
      if (node.operator === '**' && left.type === 'UnaryExpression') {
        return child({ ...left, argument: { ...node, left: left.argument } });
      }
      if (!OPERATORS.includes(node.operator)) return fail(`unknown operator "${node.operator}"`);
      return { name: node.operator === '**' ? 'pow' : node.operator, a: child(left), b: child(node.right) };
    }
    case 'CallExpression':
      return call(String(node.callee.name), node.arguments.map(child), fail);
    default:
      return fail('it must be one expression, with an operator between its terms');
  }
}

function call(name: string, terms: Expression[], fail: (cause: string) => never): Expression {
  if (name === 'group') return terms.length === 1 ? terms[0] : fail('brackets must hold one expression');
  if (!Object.hasOwn(FUNCTIONS, name)) return fail(`unknown function "${name}"`);
  if (![...BINARY, ...FOLDING].includes(name))
    return terms.length === 1 ? { name, a: terms[0] } : fail(`${name} takes one argument`);
  if (terms.length < 2 || (terms.length > 2 && BINARY.includes(name))) return fail(`${name} takes two arguments`);
  return terms.reduce((a, b) => ({ name, a, b }));
}

function compile(node: Expression): Term {
  if ('value' in node) return () => node.value;
  if ('variable' in node) return (v) => v[node.variable];
  const a = compile(node.a);
  const apply = FUNCTIONS[node.name];
  if (!node.b) return (v) => apply(a(v), 0);
  const b = compile(node.b);
  const operations: Record<string, Term> = {
    '+': (v) => a(v) + b(v),
    '-': (v) => a(v) - b(v),
    '*': (v) => a(v) * b(v),
    '/': (v) => a(v) / b(v),
  };
  return operations[node.name] ?? ((v) => apply(a(v), b(v)));
}
