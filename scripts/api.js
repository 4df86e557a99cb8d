// Writes the API reference in docs/api from the compiler's declarations. With --check, fails if it is not current.
// TypeDoc and API Extractor need the JavaScript compiler's interface, which TypeScript 7 does not have.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const FOLDER = 'docs/api';
const out = mkdtempSync(join(tmpdir(), 'meshwright-api-'));
process.on('exit', () => rmSync(out, { recursive: true }));
const tsc = ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly', '--outDir', out];
if (spawnSync(process.execPath, tsc, { stdio: 'inherit' }).status !== 0) process.exit(1);

const modules = new Map();

/** A declaration file: what it declares, and where each name that it imports or passes on comes from. */
function moduleAt(path) {
  if (modules.has(path)) return modules.get(path);
  const module = { own: new Map(), links: new Map(), stars: [], exported: [] };
  modules.set(path, module);
  // The compiler indents all but the first and last line of a statement.
  for (const text of readFileSync(path, 'utf8').split(/(?<!\*\/)\n(?=\/\*\*|[a-z])/)) {
    const code = text.replace(/^(\/\*\*.*?\*\/\n)+/s, '');
    const [, verb, list, from] = /^(import|export) (?:type )?(?:\*|\{(.*)\}) from '(\..*)\.js'/.exec(code) ?? [];
    const target = from && join(dirname(path), `${from}.d.ts`);
    if (from && list === undefined) module.stars.push(target);
    for (const entry of list?.match(/[^,\s][^,]*/g) ?? []) {
      const [name, alias = name] = entry
        .replace(/^\s*type /, '')
        .trim()
        .split(' as ');
      module.links.set(alias, [target, name]);
      if (verb === 'export') module.exported.push(alias);
    }
    const [, isExported, kind, name] =
      /^(export )?(?:declare )?(?:abstract )?(function|class|interface|type|const) (\w+)/.exec(code) ?? [];
    if (!name) continue;
    if (!module.own.has(name)) module.own.set(name, { name, kind, path, texts: [] });
    module.own.get(name).texts.push(text.trim());
    if (isExported) module.exported.push(name);
  }
  return module;
}

function resolve(path, name) {
  const { own, links, stars } = moduleAt(path);
  if (links.has(name)) return resolve(...links.get(name));
  return own.get(name) ?? stars.map((star) => resolve(star, name)).find(Boolean);
}

const exportsOf = (path) => [...new Set([...moduleAt(path).exported, ...moduleAt(path).stars.flatMap(exportsOf)])];

const codeOf = ({ texts }) =>
  texts
    .join('\n')
    .replace(/^(export )?(declare )?/gm, '')
    .replace(/(^ *\/\*\*((?!\*\/).)*\*\/\n)?^ *(private|protected) [^\n]*\n/gms, '')
    .replace(/^ +/gm, (indent) => indent.slice(indent.length >> 1));

const usedBy = (declaration) =>
  (
    codeOf(declaration)
      .replace(/\/\*\*.*?\*\//gs, '')
      .match(/\b[A-Z]\w+/g) ?? []
  ).flatMap((name) => resolve(declaration.path, name) ?? []);

const entries = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .map(([subpath, { types }]) => {
    const path = join(out, types.replace('./dist/', ''));
    const all = exportsOf(path)
      .sort()
      .map((name) => resolve(path, name));
    return { title: subpath.replace('.', 'meshwright'), file: `${subpath.slice(2) || 'common'}.md`, all };
  })
  // What the root passes on from another path is listed there.
  .sort((a, b) => Number(a.title === 'meshwright') - Number(b.title === 'meshwright'));

const homes = new Map();
for (const entry of entries) for (const item of entry.all) if (!homes.has(item)) homes.set(item, entry);
for (const [item, entry] of homes) for (const used of usedBy(item)) if (!homes.has(used)) homes.set(used, entry);

const NOTE = '<!-- Made by `npm run api` from the declarations. Edit the source, not this page. -->';
const isValue = ({ kind }) => kind !== 'interface' && kind !== 'type';
const link = (item) => `[\`${item.name}\`](${homes.get(item).file}#${item.name.toLowerCase()})`;

function pageOf(entry) {
  const items = [...homes.keys()].filter((item) => homes.get(item) === entry);
  const sections = [
    ['Functions, classes and constants', items.filter((item) => entry.all.includes(item) && isValue(item))],
    ['Types', items.filter((item) => entry.all.includes(item) && !isValue(item))],
    ['Named by the above, but not exported', items.filter((item) => !entry.all.includes(item))],
  ].flatMap(([title, members]) => [
    ...(members.length > 0 ? [`## ${title}`] : []),
    ...members.map((item) => {
      const others = [...new Set(usedBy(item))].filter((used) => used !== item).map(link);
      return `### ${item.name}\n\n\`\`\`ts\n${codeOf(item)}\n\`\`\`${others.length > 0 ? `\n\nSee ${others.join(', ')}.` : ''}`;
    }),
  ]);
  return `${[NOTE, `# ${entry.title}`, ...sections].join('\n\n')}\n`;
}

const rows = entries.map((entry) => {
  const values = entry.all.filter((item) => isValue(item) && homes.get(item) === entry);
  return `| [\`${entry.title}\`](${entry.file}) | ${values.map(link).join(', ')} |`;
});
const index = `${NOTE}\n\n# API reference\n
[Using the library](../library.md) shows how these fit together. \`meshwright\` itself exports all that does not read,
write or draw, so the shorter paths only keep a bundle small.\n\n| Import | Holds |\n| --- | --- |\n${rows.join('\n')}\n`;
const pages = new Map([['README.md', index], ...entries.map((entry) => [entry.file, pageOf(entry)])]);

const stored = existsSync(FOLDER) ? readdirSync(FOLDER) : [];
const stale = [...new Set([...stored, ...pages.keys()])].filter(
  (file) => !stored.includes(file) || readFileSync(join(FOLDER, file), 'utf8') !== pages.get(file),
);
if (process.argv.includes('--check') && stale.length > 0) {
  console.error(`${FOLDER} is not current (${stale.join(', ')}): run npm run api`);
  process.exit(1);
}
mkdirSync(FOLDER, { recursive: true });
for (const file of stale) {
  if (pages.has(file)) writeFileSync(join(FOLDER, file), pages.get(file));
  else rmSync(join(FOLDER, file));
}
