import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { FUNCTIONS, parseFormula } from '../src/geometry/formula.ts';
import { scratch } from './cli/run.js';
import { compile } from './promise/compile.js';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true }).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

/** The exports of a module that have no doc comment, following `export … from`. `names` picks some. */
function undocumented(path, names) {
  const text = read(path);
  const isWanted = (name) => names?.includes(name) ?? true;
  const own = [...text.matchAll(/(\*\/\n)?^export (?:async )?(?:function|class|interface|type|const) (\w+)/gm)];
  const passed = [...text.matchAll(/^export (?:type )?(?:\*|\{([^}]*)\}) from '(.*)\.js'/gm)].flatMap(
    ([, list, from]) =>
      undocumented(
        join(dirname(path), `${from}.ts`),
        list?.split(',').map(
          (entry) =>
            entry
              .replace(/^\s*type /, '')
              .trim()
              .split(' ')[0],
        ) ?? names,
      ),
  );
  return [
    ...own.filter(([, comment, name]) => isWanted(name) && !comment).map(([, , name]) => `${path} ${name}`),
    ...passed,
  ];
}

test('every export of the package has a doc comment', () => {
  const entries = Object.keys(JSON.parse(read('package.json')).exports).map((part) => join('src', part, 'index.ts'));
  expect([...new Set(entries.flatMap((entry) => undocumented(entry)))]).toEqual([]);
});

test('the help of every command has an example', () => {
  const { run } = scratch();
  const commands = [...read('cli/program.ts').matchAll(/^ {2}\['(\w+)',/gm)].map(([, name]) => name);
  expect(commands.length).toBeGreaterThan(15);
  for (const name of commands)
    expect(run(`${name} --help`).stdout).toMatch(new RegExp(`Examples?:\\s+meshwright ${name} `));
});

test('every link in the manual leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the index lists every page and every command, and each task page starts with what to type', () => {
  const index = read('docs/README.md');
  const pages = PAGES.filter((page) => /^docs\/(tutorials\/)?(?!README|architecture)[^/]*$/.test(page));
  expect(pages.filter((page) => !index.includes(`](${page.slice('docs/'.length)}`))).toEqual([]);
  const commands = [...read('cli/program.ts').matchAll(/^ {2}\['(\w+)',/gm)].map(([, name]) => name);
  expect(
    commands.filter(
      (name) => !index.includes(`\`${name}`) && !read('docs/switching.md').includes(`meshwright ${name} `),
    ),
  ).toEqual([]);
  const tasks = [...index.slice(index.indexOf('## Make'), index.indexOf('## Look up')).matchAll(/\]\(([^)#]*)\)/g)];
  expect(tasks.length).toBeGreaterThan(15);
  expect(
    tasks.map(([, page]) => page).filter((page) => !read(`docs/${page}`).split('\n', 12).includes('```sh')),
  ).toEqual([]);
});

test('every row of a table in the manual is as wide as its header', () => {
  const widthOf = (row) => row.replaceAll('\\|', '').split('|').length;
  const ragged = PAGES.flatMap((page) =>
    [...read(page).matchAll(/(?:^\|.*\n)+/gm)].flatMap(([table]) => {
      const [header, ...rows] = table.trim().split('\n');
      return rows.filter((row) => widthOf(row) !== widthOf(header)).map((row) => `${page} ${row}`);
    }),
  );
  expect(ragged).toEqual([]);
});

test("the user's pages need nothing outside the project, and the machine is named once beside the figures", () => {
  const pagesWith = (text) => PAGES.flatMap((page) => read(page).split(text).slice(1).fill(page));
  expect(pagesWith('../shared').filter((page) => !page.startsWith('docs/contributing/'))).toEqual([]);
  expect(pagesWith('Measured on').filter((page) => !page.startsWith('docs/contributing/'))).toEqual([
    'docs/accuracy.md',
    'docs/performance.md',
  ]);
});

test('the reference of formulas agrees with the parser', () => {
  const page = read('docs/formulas.md');
  const named = (kind) =>
    [...page.match(new RegExp(`^\\| ${kind} +\\|.*`, 'm'))[0].matchAll(/`(.*?)`/g)].map(([, name]) => name);
  const parses = (text) => {
    try {
      return Boolean(parseFormula(text));
    } catch {
      return false;
    }
  };
  const taking = (...forms) =>
    Object.keys(FUNCTIONS)
      .filter((name) => ['(x)', '(x,y)', '(x,y,z)'].every((form) => parses(name + form) === forms.includes(form)))
      .sort();
  const listed = ['one argument', 'two', 'two or more'].map((count) => named(`Functions of ${count}`).sort());
  expect(listed).toEqual([taking('(x)'), taking('(x,y)'), taking('(x,y)', '(x,y,z)')]);
  expect(listed.flat()).toHaveLength(Object.keys(FUNCTIONS).length);
  const uses = [...named('Variables'), ...named('Constants'), ...named('Operators').map((operator) => `x${operator}y`)];
  expect(uses.filter((text) => !parses(text))).toEqual([]);
  const examples = [...page.matchAll(/^\| `(.*)` +\| (-?[\d.]+) +\|/gm)];
  expect(examples.length).toBeGreaterThan(5);
  for (const [, text, value] of examples) expect(parseFormula(text)(0, 0), text).toBeCloseTo(Number(value), 12);
});

test('every sample of the library compiles in strict TypeScript', () => {
  const { folder, path } = scratch();
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('.'), path('node_modules/meshwright'));
  const samples = PAGES.flatMap((page) =>
    [...read(page).matchAll(/^```js\n(.*?)^```/gms)].map(([, code], i) => [
      `${page.replace(/\W/g, '-')}-${i + 1}.mts`,
      code,
    ]),
  );
  expect(samples.length).toBeGreaterThan(10);
  expect(compile(folder, Object.fromEntries(samples))).toBe('');
});
