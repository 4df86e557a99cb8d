// Runs a user's program without a shell, and leaves nothing of it running.
import { spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../errors.js';

/** Splits at blanks outside quotes. A backslash escapes only a quote or a blank, so Windows paths pass as typed. */
export function splitCommand(command: string): string[] {
  const word = /(?:'[^']*'|"(?:\\"|[^"])*"|\\["'\s]|[^\s"'])+/g;
  if (command.replace(word, '').trim() !== '') throw new InputError('the command has a quote that is not closed');
  const words = command.match(word) ?? [];
  const operator = words.find((text) => /^(\|\|?|&&?|;|<|\d?>>?(&\d)?)$/.test(text));
  if (operator)
    throw new InputError(`the command does not go through a shell, so "${operator}" cannot work: put it in a script`);
  return words.map((text) =>
    text.replace(
      /'([^']*)'|"((?:\\"|[^"])*)"|\\(["'\s])/g,
      (_, single, double, escaped) => single ?? escaped ?? double.replaceAll('\\"', '"'),
    ),
  );
}

/** Kills the process group that it last heard of once its input closes, which happens however this process dies. */
const WATCHDOG = `let heard = '';
process.stdin.on('data', (text) => { heard += text; }).on('close', () => {
  const pid = Number(heard.trim().split('\\n').pop());
  if (pid) process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
});`;

/** Runs a program with its output in the file `log`. Returns why it failed, or nothing. `timeout` is in seconds. */
export async function runCommand(
  [program, ...parts]: string[],
  log: string,
  timeout?: number,
): Promise<string | undefined> {
  const output = openSync(log, 'w');
  const watchdog = spawn(process.execPath, ['-e', WATCHDOG], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  watchdog.stdin.on('error', () => {});
  const child = spawn(program, parts, { detached: process.platform !== 'win32', stdio: ['ignore', output, output] });
  closeSync(output);
  watchdog.stdin.write(`${child.pid ?? 0}\n`);
  const killGroup = () => {
    try {
      if (child.pid) process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // The whole group has ended by itself.
    }
  };
  let timer: NodeJS.Timeout | undefined;
  let timedOut = false;
  try {
    return await new Promise((resolve) => {
      if (timeout !== undefined) {
        const expire = () => {
          timedOut = true;
          killGroup();
        };
        timer = setTimeout(expire, Math.min(1000 * timeout, 2 ** 31 - 1));
      }
      child.on('error', ({ code, message }: NodeJS.ErrnoException) =>
        resolve(`could not be started: ${code === 'ENOENT' ? `there is no program "${program}"` : message}`),
      );
      child.on('exit', (status, signal) => {
        if (timedOut) resolve(`timed out after ${timeout} s`);
        else resolve(status === 0 ? undefined : signal ? `was killed by ${signal}` : `exited with status ${status}`);
      });
    });
  } finally {
    clearTimeout(timer);
    killGroup();
    watchdog.kill('SIGKILL');
  }
}

/** The last lines of a log, without control characters. */
export function lastLines(log: string, count = 10): string[] {
  const file = openSync(log, 'r');
  const buffer = Buffer.alloc(4096);
  const length = readSync(file, buffer, 0, buffer.length, Math.max(0, fstatSync(file).size - buffer.length));
  closeSync(file);
  const lines = buffer.toString('utf8', 0, length).split(/[\r\n]+/);
  return lines
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trimEnd())
    .filter(Boolean)
    .slice(-count);
}
