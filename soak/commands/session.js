// Runs command lines in a fresh folder, and judges what they print and write.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'node:util';
import { runCommand } from '../../dist/cli/program.js';
import { check } from '../../dist/src/index.js';
import { loadMesh } from '../../dist/src/node/index.js';
import { Excused, must, mustBeFinite, mustBeNear } from '../invariants.js';
import { writeInput } from './files.js';

const BIN = fileURLToPath(new URL('../../dist/cli/start.cjs', import.meta.url));

/** The exit code of a command, and what it has printed. */
async function captured(words) {
  const printed = { log: '', error: '' };
  const { log, error, warn } = console;
  const into =
    (stream) =>
    (...parts) => {
      printed[stream] += `${format(...parts)}\n`;
    };
  Object.assign(console, { log: into('log'), error: into('error'), warn: into('error') });
  try {
    await runCommand(words);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    Object.assign(console, { log, error, warn });
    process.exitCode = 0;
  }
}

async function measured(path) {
  const data = await loadMesh(path, { curved: true, onWarning() {} });
  const fields = [...data.vertexAttributes, ...data.cellAttributes, ...(data.volume?.attributes ?? [])];
  const { faults, cells, area, volume = area } = check(data);
  return { faults, cells, volume, fields };
}

async function mustBeSound(
  path,
  report,
  { counts = true, finite, keeps, volume, slack = 1e-6, mayCross, mayBranch, mayFold },
) {
  const found = await measured(path);
  const isExcused = (fault) =>
    (mayBranch && fault.startsWith('edges where cells overlap')) ||
    (mayFold && report.unmet?.length) ||
    ((mayCross || report.unmet?.length) && fault.startsWith('self-intersections'));
  const faults = found.faults.filter((fault) => !isExcused(fault));
  must(faults.length === 0, `${path} is invalid`, ...faults);
  if (counts) mustBeNear(found.cells, report.cells, 0, `the cells of ${path} and of the report`);
  for (const name of finite ?? []) {
    const field = found.fields.find((one) => one.name === name);
    must(field, `${path} lacks the field ${name}`);
    mustBeFinite(field.values, name);
  }
  const wanted = keeps ? (await measured(keeps)).volume : volume;
  if (wanted && found.faults.length === 0) mustBeNear(found.volume / wanted, 1, slack, `the area or volume of ${path}`);
}

async function runStep({ words, may, meshes, beside, ...wanted }) {
  const before = readdirSync('.');
  const other = beside && once(spawn(process.execPath, [BIN, ...beside], { stdio: 'ignore' }), 'exit');
  const { status, log, error } = await captured([...words, '--json', '--threads', '1', '--max-cells', '200000']);
  if (other) mustBeNear((await other)[0] ?? Number.NaN, 0, 0, `the exit code of ${beside[0]}`);
  must(status < 3, `${words[0]} crashed`, error);
  if (status === 2) {
    const [message] = /^error: .*/m.exec(error) ?? [];
    must(may && new RegExp(may).test(message), `${words[0]} refused valid input`, error.trim());
    must(words[0] === 'loop' || String(readdirSync('.')) === String(before), 'a refusal left files');
    throw new Excused(message);
  }
  const report = JSON.parse(log);
  mustBeFinite([report.seconds], 'seconds');
  mustBeNear(status, +(report.unmet?.length > 0), 0, `the exit code of ${words[0]}`);
  must(!readdirSync('.').some((name) => name.endsWith('.tmp')), 'a temporary file is left');
  const outputs = words.filter((_, i) => words[i - 1] === '-o');
  for (const path of outputs) must(readdirSync('.').includes(path), `${path} was not written`);
  for (const path of meshes ?? outputs.filter((path) => !/\.(svg|html|json|csv|sol|pvd|gpkg|disv)$/.test(path)))
    await mustBeSound(path, report, wanted);
  return report;
}

/**
 * A kind of job whose `draw` gives recipes for `files`, and `steps`. A step has the `words` of a command, and perhaps:
 * - `may`: the pattern of the refusals that it deserves;
 * - `meshes`: the meshes that it writes, if they are not those after `-o`;
 * - `keeps`, a file, or `volume`: the area or volume of each, within the share `slack`;
 * - `finite`: fields that each has;
 * - `counts: false`, where the report counts other cells than a file read back has;
 * - `mayCross` or `mayBranch` where the input does, and `mayFold` where an unmet bound may be the validity itself;
 * - `beside`: the words of a command that runs meanwhile in another process, and must exit with 0.
 */
export const session = (draw) => ({
  draw,
  async run({ files = {}, steps }, { keep, folder: parent }) {
    const [home, folder] = [process.cwd(), mkdtempSync(join(parent, 'job-'))];
    process.chdir(folder);
    try {
      for (const [name, recipe] of Object.entries(files)) await writeInput(name, recipe);
      const unmet = [];
      for (const step of steps) unmet.push(...((await runStep(step)).unmet ?? []));
      return { unmet };
    } finally {
      process.chdir(home);
      if (!keep) rmSync(folder, { recursive: true });
    }
  },
});

/** The words of a command: text is split at blanks, a value is one word, and a list gives its own words. */
export const words = (texts, ...values) =>
  texts.flatMap((text, i) => [...text.split(/\s+/).filter(Boolean), ...[values[i] ?? []].flat(9).map(String)]);

/** The words of an option in some of the jobs. */
export const sometimes = (r, option, share = 0.3) => (r.chance(share) ? option : []);
