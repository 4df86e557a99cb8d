// Stands in for a user's solver: node fake-solver.js MESH SOLUTION [FAULT]. The fault strikes in the third pass.
import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';

const [mesh, solution, fault] = process.argv.slice(2);
const words = readFileSync(mesh, 'utf8').split('Vertices')[1].trim().split(/\s+/).map(Number);
const values = Array.from({ length: words[0] }, (_, v) => Math.tanh(9 * (words[1 + 3 * v] - words[2 + 3 * v] ** 2)));
const strikes = mesh.includes('pass-0003') && fault;
console.log('assembling\nlast words');
if (strikes === 'fail') process.exit(7);
if (strikes === 'nan') values[3] = Number.NaN;
if (strikes === 'short') values.pop();
if (strikes === 'hang') {
  const child = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60000)'], { stdio: 'ignore' });
  writeFileSync('pids', `${process.pid} ${child.pid}`);
} else if (strikes !== 'silent')
  writeFileSync(
    solution,
    `MeshVersionFormatted 2\nDimension 2\nSolAtVertices\n${values.length}\n1 1\n${values.join('\n')}\nEnd\n`,
  );
