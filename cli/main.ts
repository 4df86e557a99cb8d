import { runCommand } from './program.js';

// A reader that has seen enough, as `head` has, closes the pipe. The files are written all the same.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

runCommand(process.argv.slice(2));
