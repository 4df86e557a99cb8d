import type { Command } from 'commander';
import { type CommonFlags, number, progressOf, withCommonOptions } from './options.js';
import { printReport } from './report.js';

export function addWork(program: Command): void {
  const command = program
    .command('work')
    .description('do the parts that "adapt --tasks" puts into a shared folder')
    .argument('<folder>', 'the folder; start one worker for each core, on any machine that sees it')
    .option('--idle <seconds>', 'give up after so long without a task (default: 600)', number);
  withCommonOptions(command, 'tasks').action(async (path: string, flags: CommonFlags & { idle?: number }) => {
    const { workOnTasks } = await import('../src/node/tasks/worker.js');
    const report = await workOnTasks(path, { idle: flags.idle, onProgress: progressOf(flags) });
    printReport(flags, report, [['tasks', String(report.tasks)]]);
    if (report.ended) return;
    console.error(`not met: ${path}: no task has come for too long, and no job has ended there`);
    process.exitCode = 1;
  });
}
