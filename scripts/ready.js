// Lets `npm start` and `npm test` run on a fresh clone: installs what is missing, then builds.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });
if (['typescript', 'assemblyscript', 'vitest'].some((name) => !existsSync(`node_modules/${name}`))) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}
run('npm run --silent build');
