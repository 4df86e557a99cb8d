// npm run bench [-- TABLE...]: times each job beside its peers, and rewrites the tables of docs/performance.md.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { inFolder, makeInputs } from './inputs.js';
import * as peers from './peers/programs.js';
import { medianSeconds, writeTable } from './table.js';

const PAGE = 'docs/performance.md';
const count = (value) => value.toLocaleString('en');
const figure = (value) => String(Number(value.toPrecision(3)));
const memory = ({ megabytes }) => (megabytes ? Math.round(megabytes) : '–');

/** A contestant of bench/runner.js. */
async function inNode(name, settings = {}) {
  const child = fork('bench/runner.js', [name, JSON.stringify(settings)]);
  const ended = once(child, 'exit').then(([status]) =>
    Promise.reject(new Error(`${name} ended with status ${status}`)),
  );
  ended.catch(() => {});
  const answer = async () => (await Promise.race([once(child, 'message'), ended]))[0];
  await answer();
  return Object.assign(() => child.send('run') && answer(), { stop: () => child.kill() });
}

/** Contestants take turns, so that a busy machine slows all alike. Gives the median run of each, and its first. */
async function race(rounds, contestants) {
  const entries = [];
  for (const [name, make] of Object.entries(contestants)) entries.push({ name, run: await make(), runs: [] });
  for (let round = 0; round < rounds; round++) for (const { run, runs } of entries) if (run) runs.push(await run());
  return entries.map(({ name, run, runs }) => {
    run?.stop?.();
    return { name, first: runs[0]?.seconds, ...runs.sort((a, b) => a.seconds - b.seconds)[rounds >> 1] };
  });
}

/** Triangle makes a quarter more cells, and its WebAssembly heap holds no more than that. */
const WASM_SIZE = { cells: 8.1e4 };
const ISOTROPIC = { size: '0.4%', anisotropy: 0 };

const TABLES = {
  async peers() {
    const rows = [['Job', 'Program', 'Cells', 'Seconds', 'Our time over it', 'Peak MB', 'Quality']];
    for (const [job, rounds, contestants] of [
      [
        'Refinement',
        31,
        {
          Meshwright: () => inNode('refine', WASM_SIZE),
          'triangle-wasm': () => inNode('triangleWasm', WASM_SIZE),
        },
      ],
      [
        'Refinement, large',
        3,
        {
          Meshwright: () => inNode('refine', { cells: 1.05e6 }),
          'CGAL Mesh_2': () => peers.cgalRefine(1.05e6),
          Triangle: () => peers.triangle(1.05e6),
        },
      ],
      ['Fractures', 5, { Meshwright: () => inNode('fracture'), Gmsh: peers.gmsh }],
      ['Adaptation to `cross`', 3, { Meshwright: () => inNode('cross'), ffbamg: peers.bamg, mmg2d: peers.mmg2d }],
      [
        'Surface, isotropic',
        5,
        {
          Meshwright: () => inNode('remesh', ISOTROPIC),
          CGAL: () => peers.cgalRemesh(0.004),
          mmgs: () => peers.mmgs(0.004),
        },
      ],
      [
        'Surface, within 0.1%',
        3,
        { Meshwright: () => inNode('remesh', { tolerance: '0.1%' }), 'CGAL, as above': () => peers.cgalRemesh(0.004) },
      ],
    ]) {
      const [ours, ...others] = await race(rounds, contestants);
      rows.push([
        job,
        ours.name,
        count(ours.cells),
        `${figure(ours.seconds)} (first ${figure(ours.first)})`,
        '',
        memory(ours),
        ours.quality,
      ]);
      for (const peer of others) {
        const found = peer.cells && [
          count(peer.cells),
          figure(peer.seconds),
          `**${(ours.seconds / peer.seconds).toFixed(2)}**`,
          memory(peer),
          peer.quality,
        ];
        rows.push(['', peer.name, ...(found || ['missing', '', '', '', ''])]);
      }
    }
    return rows;
  },

  async threads() {
    const rows = [['Job', 'Cells', 'One thread, s', 'Two, s', 'Gain']];
    for (const [job, name, settings] of [
      ['Adaptation', 'adapt', { cells: 5.2e5 }],
      ['Surface, isotropic', 'remesh', { ...ISOTROPIC, size: '0.2%' }],
    ]) {
      const [one, two] = await race(
        5,
        [1, 2].map((threads) => () => inNode(name, { ...settings, threads })),
      );
      rows.push([
        job,
        count(one.cells),
        figure(one.seconds),
        figure(two.seconds),
        `**${(one.seconds / two.seconds).toFixed(2)}**`,
      ]);
    }
    return rows;
  },

  async growth() {
    const rows = [['Job', 'Cells', 'Seconds', 'Times the time', 'Peak MB', 'Times the memory']];
    for (const [job, name, rounds, ...sizes] of [
      ['Refinement', 'refine', 3, { cells: 1.05e6 }, { cells: 1.05e7 }],
      ['Fractures', 'fracture', 3, { squareKilometres: 5 }, { squareKilometres: 50 }],
      ['Adaptation', 'adapt', 3, { cells: 1.05e5 }, { cells: 1.05e6 }],
      ['Surface, isotropic', 'remesh', 3, ISOTROPIC, { ...ISOTROPIC, size: '0.1265%' }],
    ]) {
      const pair = await race(
        rounds,
        sizes.map((settings) => () => inNode(name, settings)),
      );
      const ratio = (key) => `**${(pair[1][key] / pair[0][key]).toFixed(1)}**`;
      const both = (show) => pair.map(show).join(' → ');
      rows.push([
        job,
        both(({ cells }) => count(cells)),
        both(({ seconds }) => figure(seconds)),
        ratio('seconds'),
        both(memory),
        ratio('megabytes'),
      ]);
    }
    return rows;
  },

  async start() {
    const lines = [
      'check meshes/square.mesh',
      'triangulate meshes/plate.poly --min-angle 25 -o OUT',
      'convert meshes/square.mesh -o OUT',
      'fracture meshes/network.csv --size 5 -o OUT',
    ];
    const node = (words) => () => {
      if (spawnSync(process.execPath, words).status !== 0) throw new Error(`${words.join(' ')} failed`);
    };
    const tasks = lines.map((line) => [
      line,
      node(['dist/cli/start.cjs', ...line.split(' ').map((word) => (word === 'OUT' ? inFolder('small.msh') : word))]),
    ]);
    const seconds = await medianSeconds({ bare: node(['-e', '0']), ...Object.fromEntries(tasks) }, 21);
    return [
      ['Command', 'ms more than `node -e 0`'],
      ...lines.map((line) => [
        `\`${line.replace('OUT', 'a.msh')}\``,
        Math.round(1000 * (seconds[line] - seconds.bare)),
      ]),
    ];
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES);
if (!wanted.every((name) => name in TABLES)) throw new Error(`the tables are ${Object.keys(TABLES).join(', ')}`);
await makeInputs();
for (const name of wanted) writeTable(PAGE, name, await TABLES[name]());
