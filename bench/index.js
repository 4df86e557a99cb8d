// npm run bench [-- TABLE...]: times whole commands beside the peers', and rewrites the tables of docs/performance.md.
// With JOB=NAME,… it only prints, and only of those jobs.
import { readFileSync } from 'node:fs';
import { loadMesh } from '../dist/src/node/index.js';
import { inFolder, makeInputs, QUIET } from './inputs.js';
import { JOBS, LARGE } from './jobs.js';
import { cold, MESHWRIGHT, race, timeScript, warm } from './processes.js';
import { medianSeconds, PERFORMANCE, writeTable } from './table.js';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const chosen = (all) =>
  Object.entries(all).flatMap(([name, job]) => (process.env.JOB?.split(',').includes(name) === false ? [] : [job]));
const count = (value) => value.toLocaleString('en');
const figure = (value) => value.toPrecision(3);
const ratio = (ours, theirs) => (ours / theirs).toFixed(2);
const show = (name, rows, page = PERFORMANCE) => (process.env.JOB ? console.table(rows) : writeTable(page, name, rows));

const judgeBy = (judge) => async (name) => {
  const mesh = await loadMesh(inFolder(name), QUIET);
  return { cells: (mesh.volume ?? mesh).regions.length, quality: await judge?.(mesh) };
};

async function warmSeconds(script) {
  const execute = warm();
  await timeScript(script, execute);
  return (await timeScript(script, execute).finally(execute.stop)).seconds;
}

const TABLES = {
  async peers() {
    const idle = cold([process.execPath, '-e', '0']).megabytes;
    const ratios = [['Job', 'Peer', 'Time', 'Time, warm', 'Memory']];
    const runs = [['Job', 'Program', 'Cells', 'Seconds', 'Peak MB', 'Measure', 'Value']];
    for (const job of chosen(JOBS).map((make) => make())) {
      if (!job) continue;
      const peers = Object.entries(await job.peers());
      const present = [['Meshwright', job.ours], ...peers.filter(([, script]) => script)];
      const results = await race(
        present.map(([, script]) => script),
        ROUNDS,
        judgeBy(job.judge),
      );
      const [own, warmed] = [results[0], await warmSeconds(job.ours)];
      for (const [i, { cells, seconds, megabytes, quality }] of results.entries()) {
        const [name] = present[i];
        runs.push([
          i ? '' : job.title,
          name,
          count(cells),
          figure(seconds),
          Math.round(megabytes),
          i ? '' : job.measure,
          quality && figure(quality),
        ]);
        if (i > 0)
          ratios.push([
            job.title,
            name,
            `**${ratio(own.seconds, seconds)}**`,
            ratio(warmed, seconds),
            ratio(own.megabytes - idle, megabytes),
          ]);
      }
      for (const [name, script] of peers) if (!script) ratios.push([job.title, `${name} is missing`, '', '', '']);
    }
    show('peers', ratios);
    show('runs', runs);
    // The README has the first peer of each job.
    const firsts = ratios.filter(([job], i) => job !== ratios[i - 1]?.[0]).slice(1);
    show(
      'headline',
      [['Whole command', 'Beside', 'Our time over its'], ...firsts.map((row) => row.slice(0, 3))],
      'README.md',
    );
  },

  async threads() {
    const rows = [['Job', 'Cells', 'One thread, s', 'Two, s', 'Two over one']];
    for (const [title, line] of chosen(LARGE)) {
      const scripts = [1, 2].map((threads) => async (run) => {
        const output = `${threads}.meshb`;
        await run(MESHWRIGHT, line.split(' '), line.startsWith('mmg') ? '-out' : '-o', output, '--threads', threads);
        return output;
      });
      const [one, two] = await race(scripts, /^(mmg3d|fracture)/.test(line) ? 1 : ROUNDS, judgeBy());
      if (!readFileSync(inFolder('1.meshb')).equals(readFileSync(inFolder('2.meshb'))))
        throw new Error(`${line} depends on the threads`);
      rows.push([
        title,
        count(one.cells),
        figure(one.seconds),
        figure(two.seconds),
        `**${ratio(two.seconds, one.seconds)}**`,
      ]);
    }
    show('threads', rows);
  },

  async growth() {
    const rows = [['Job', 'Cells', 'Times the cells', 'Seconds', 'Times the time', 'Peak MB', 'Times the memory']];
    for (const make of chosen(JOBS).filter((job) => job())) {
      const [small, large] = await race([make().ours, make(10).ours], 1, judgeBy());
      const times = (key) => (large[key] / small[key]).toFixed(1);
      rows.push([
        make().title,
        count(large.cells),
        times('cells'),
        figure(large.seconds),
        `**${times('seconds')}**`,
        Math.round(large.megabytes),
        `**${times('megabytes')}**`,
      ]);
    }
    show('growth', rows);
  },

  async start() {
    const lines = [
      'check meshes/square.mesh',
      'triangulate meshes/plate.poly --min-angle 25 -o a.msh',
      'convert meshes/square.mesh -o a.msh',
      'fracture meshes/network.csv --size 5 -o a.msh',
    ];
    const tasks = lines.map((line) => [
      line,
      () => cold([...MESHWRIGHT, ...line.replace('meshes', '../../meshes').split(' ')]),
    ]);
    const seconds = await medianSeconds(
      { bare: () => cold([process.execPath, '-e', '0']), ...Object.fromEntries(tasks) },
      21,
    );
    show('start', [
      ['Command', 'ms more than `node -e 0`'],
      ...lines.map((line) => [`\`${line}\``, Math.round(1000 * (seconds[line] - seconds.bare))]),
    ]);
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES);
if (!wanted.every((name) => name in TABLES)) throw new Error(`the tables are ${Object.keys(TABLES).join(', ')}`);
await makeInputs();
for (const name of wanted) await TABLES[name]();
