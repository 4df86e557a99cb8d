// Refuses an import that points up the layers, and any circle of files or of folders. Imports of types count too.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { fileURLToPath } from 'node:url';

/** From the bottom up. A folder of src that is not named is an algorithm, and a file of src itself is `base`. */
const LAYERS = [
  ['base'],
  ['geometry', 'linalg', 'spatial'],
  ['mesh', 'options'],
  ['algorithm'],
  ['io', 'view'],
  ['compat', 'index'],
  ['node'],
  ['cli'],
];

/** Further pairs of an importer and what it must not import. */
const BARRED = [
  [/^src\/(planar|surface|remesh|metric)\//, /^src\/volume\//],
  [/^src\/(planar|surface|volume|remesh|metric)\//, /^src\/(fracture|grids)\//],
  [/^src\/mesh\/triangle\//, /^src\/mesh\/tet\//],
  [/^src\/mesh\/tet\//, /^src\/mesh\/triangle\/(?!handles)/],
  [/^src\/remesh\/triangle\//, /^src\/(remesh|mesh)\/tet\//],
  [/^src\/remesh\/tet\//, /^src\/(remesh|mesh)\/triangle\/(?!handles)/],
  [/^src\/fracture\/network\//, /^src\/fracture\/space\//],
];

function folderOf(file) {
  const [root, name, inner] = file.split('/');
  return root === 'cli' ? 'cli' : inner ? name : (/^(index|options)\.ts$/.exec(name)?.[1] ?? 'base');
}

const ALGORITHMS = LAYERS.findIndex((layer) => layer.includes('algorithm'));
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file))) + 1 || ALGORITHMS + 1;
const isAlgorithm = (file) => layerOf(file) === ALGORITHMS + 1;

function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (node, path) => {
    if (path.includes(node)) circles.push(`a circle: ${[...path.slice(path.indexOf(node)), node].join(' → ')}`);
    else if (!done.has(node)) {
      for (const following of graph.get(node) ?? []) visit(following, [...path, node]);
      done.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

/** One sentence for each fault. `sources` maps the path of each file to its text. */
export function importFaults(sources) {
  const [faults, files, folders] = [[], new Map(), new Map()];
  for (const [file, text] of sources) {
    files.set(file, new Set());
    for (const [, name] of text.matchAll(/(?:\bfrom |\bimport\(|^import )'([^']+)'/gm)) {
      if (name.startsWith('node:') && !/^(cli|src\/node)\//.test(file)) faults.push(`${file} must not import ${name}`);
      if (!name.startsWith('.')) continue;
      const target = join(dirname(file), name).replace(/\.js$/, '.ts');
      const [from, to] = [folderOf(file), folderOf(target)];
      files.get(file).add(target);
      if (
        layerOf(target) > layerOf(file) ||
        (['io', 'view'].includes(from) && isAlgorithm(target)) ||
        BARRED.some(([importer, barred]) => importer.test(file) && barred.test(target))
      )
        faults.push(`${file} must not import ${target}`);
      // An index may gather a released import path from several folders.
      else if (from !== to && isAlgorithm(file) && !file.endsWith('/index.ts'))
        folders.set(from, (folders.get(from) ?? new Set()).add(to));
    }
  }
  return [...faults, ...circlesIn(files), ...circlesIn(folders)];
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const paths = ['src', 'cli'].flatMap((root) =>
    readdirSync(root, { recursive: true }).map((name) => join(root, name.replaceAll('\\', '/'))),
  );
  const sources = paths.filter((path) => path.endsWith('.ts')).map((path) => [path, readFileSync(path, 'utf8')]);
  const faults = importFaults(new Map(sources));
  for (const fault of faults) console.error(fault);
  process.exitCode = Number(faults.length > 0);
}
