// Compiles programs in strict TypeScript in a folder where the package is installed: node compile.js FOLDER
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const own = (path) => fileURLToPath(new URL(path, import.meta.url));
export const RELEASE = JSON.parse(readFileSync(own('0.1.0.json'), 'utf8'));

/** A module that compiles only if every released type, member and choice is still there. */
function releasedTypes() {
  const union = (words) => `'${words.replaceAll(' ', "' | '")}'`;
  const holds = (table, wrap) =>
    Object.entries(table).map(([key, words]) => {
      const [from, name] = key.split(' ');
      return `  Among<${union(words)}, ${wrap(`import('${from}').${name}`)}>,`;
    });
  return [
    ...Object.entries(RELEASE.types).map(
      ([from, names], i) =>
        `export type { ${names.split(' ').map((name) => `${name} as ${name}${i}`)} } from '${from}';`,
    ),
    'type Among<Some extends All, All> = Some;',
    'export type Kept = [',
    ...holds(RELEASE.members, (type) => `keyof ${type}`),
    ...holds(RELEASE.choices, (type) => type),
    '];',
  ].join('\n');
}

/** Writes each source by its name, and its JavaScript beside it. Gives what the compiler has to say. */
export function compile(folder, sources) {
  for (const [name, text] of Object.entries(sources)) writeFileSync(join(folder, name), text);
  const options = { strict: true, module: 'nodenext', target: 'es2022', types: ['node'] };
  const compilerOptions = { ...options, typeRoots: [own('../../node_modules/@types')] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: Object.keys(sources) }));
  const tsc = own('../../node_modules/typescript/bin/tsc');
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' });
  return status === 0 ? '' : `tsc failed\n${stdout}${stderr}`;
}

export const consumerSources = () => ({
  'consumer.mts': readFileSync(own('consumer.mts'), 'utf8'),
  'released.mts': releasedTypes(),
});

if (process.argv[1] === own('compile.js')) {
  const complaints = compile(process.argv[2], consumerSources());
  if (complaints) throw new Error(complaints);
}
