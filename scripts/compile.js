// Runs tsc. The types of the exact CAD kernel come with an optional package, and without it none can be checked.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const command = existsSync('node_modules/replicad-opencascadejs') ? 'tsc' : 'tsc --noCheck';
process.exitCode = spawnSync(command, { shell: true, stdio: 'inherit' }).status ?? 1;
