// Lets `npm start` and `npm test` work on a fresh clone: installs if need be, then compiles.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const installed = ['typescript', 'vitest'].every((name) => existsSync(`node_modules/${name}`));
try {
  // Installing runs `prepare`, which compiles.
  execSync(installed ? 'npm run --silent build' : 'npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
} catch (error) {
  process.exitCode = error.status ?? 1;
}
