import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { InputError } from '../src/errors.js';
import { Ledger } from '../src/node/ledger.js';
import { endProgress } from './progress.js';

export const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['fracture', async () => (await import('./fracture.js')).addFracture],
  ['triangulate', async () => (await import('./triangulate.js')).addTriangulate],
  ['extrude', async () => (await import('./extrude.js')).addExtrude],
  ['refine', async () => (await import('./refine.js')).addRefine],
  ['tspline', async () => (await import('./tspline.js')).addTSpline],
  ['flow', async () => (await import('./flow.js')).addFlow],
  ['adapt', async () => (await import('./adapt.js')).addAdapt],
  ['work', async () => (await import('./work.js')).addWork],
  ['loop', async () => (await import('./loop.js')).addLoop],
  ['remesh', async () => (await import('./remesh.js')).addRemesh],
  ['fill', async () => (await import('./fill.js')).addFill],
  ['curve', async () => (await import('./curve.js')).addCurve],
  ['deform', async () => (await import('./deform.js')).addDeform],
  ['warp', async () => (await import('./warp.js')).addWarp],
  ['morph', async () => (await import('./morph.js')).addMorph],
  ['cut', async () => (await import('./cut/command.js')).addCut],
  ['estimate', async () => (await import('./estimate.js')).addEstimate],
  ['transfer', async () => (await import('./transfer.js')).addTransfer],
  ['generate', async () => (await import('./generate.js')).addGenerate],
  ['convert', async () => (await import('./convert.js')).addConvert],
  ['check', async () => (await import('./check.js')).addCheck],
  ['view', async () => (await import('./view.js')).addView],
  ['triangle', async () => (await import('./triangle.js')).addTriangle],
  ['tetgen', async () => (await import('./tetgen.js')).addTetGen],
  ['mmg2d', async () => (await import('./mmg.js')).mmgCommand('mmg2d')],
  ['mmg3d', async () => (await import('./mmg.js')).mmgCommand('mmg3d')],
  ['mmgs', async () => (await import('./mmg.js')).mmgCommand('mmgs')],
]);

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
/** A message with the middle of each overlong word or line cut out, since it may quote any argument or cell. */
function brief(message: string): string {
  const cut = (keep: number) => (text: string) => `${text.slice(0, keep)}…${text.slice(-keep)}`;
  return message.replace(/[^\s/]{120,}/g, cut(30)).replace(/.{800,}/g, cut(200));
}

/** Runs a command line, given without the program's name, and sets the exit code. */
export async function runCommand(words: string[]): Promise<void> {
  const program = new Command('meshwright')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(brief(message)) });
  try {
    // Only the command that is run is loaded, so that it starts fast.
    const chosen = COMMANDS.get(words[0]);
    for (const load of chosen ? [chosen] : COMMANDS.values()) (await load())(program);
    const ledger = new Ledger((message) => console.error(`warning: ${message}`));
    await ledger
      .run(() => program.parseAsync(words, { from: 'user' }))
      .finally(() => {
        endProgress();
        ledger.pool?.close();
      });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else if (error instanceof InputError) {
      console.error(`error: ${brief(error.message)}`);
      process.exitCode = 2;
    } else {
      console.error('meshwright met a fault of its own:', error);
      process.exitCode = 3;
    }
  }
}
