// Runs commands in one process that stays alive, so that V8 has compiled their loops. It runs one for each message.
import { runCommand } from '../dist/cli/program.js';

process.on('message', async (words) => {
  const start = performance.now();
  await runCommand(words);
  process.send({ seconds: (performance.now() - start) / 1000, status: process.exitCode ?? 0 });
});
