import type { Command } from 'commander';
import { loadMesh } from '../src/node/formats.js';
import { type CommonFlags, withCommonOptions } from './options.js';
import { printReport, qualityRows, type Row } from './report.js';

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('print the validity and quality of a mesh')
    .argument('<mesh>', 'a mesh in any format');
  withCommonOptions(command, 'grid.msh').action(async (path: string, flags: CommonFlags) => {
    const { check } = await import('../src/mesh/check.js');
    const data = await loadMesh(path);
    const start = performance.now();
    const report = { ...check(data), seconds: (performance.now() - start) / 1000 };
    const bars = report.angleHistogram.map((count, bin): Row => {
      const range = bin < 5 ? `${10 * bin}–${10 * bin + 10}°` : '50° up';
      return [
        bin ? '' : 'least angle',
        `${range.padEnd(7)}${String(count).padStart(9)} ${'█'.repeat(Math.ceil((40 * count) / report.cells))}`,
      ];
    });
    const faults = report.faults.map((fault): Row => ['fault', fault]);
    printReport(flags, report, [['valid', report.valid ? 'yes' : 'no'], ...faults, ...qualityRows(report), ...bars]);
    if (!report.valid) process.exitCode = 1;
  });
}
