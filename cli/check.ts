import type { Command } from 'commander';
import { cellCount } from '../src/mesh/data.js';
import { loadMesh } from '../src/node/formats.js';
import { type CommonFlags, withCommonOptions } from './options.js';
import { jacobianRow } from './order.js';
import { progressOf } from './progress.js';
import { angleRows, printReport, qualityRows, type Row, short, tetRows } from './report.js';

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('print the validity and quality of a mesh')
    .argument('<mesh>', 'a mesh in any format');
  withCommonOptions(command, 'grid.msh').action(async (path: string, flags: CommonFlags) => {
    const { check } = await import('../src/mesh/check.js');
    const data = await loadMesh(path, { curved: true });
    progressOf(flags)?.({ stage: 'checking', cells: cellCount(data) });
    const start = performance.now();
    const report = { ...check(data), seconds: (performance.now() - start) / 1000 };
    const { tetrahedra } = report;
    const bars = angleRows({ angleHistogram: tetrahedra?.dihedralHistogram ?? report.angleHistogram });
    const faults = report.faults.map((fault): Row => ['fault', fault]);
    const rows: Row[] =
      report.volume === undefined
        ? qualityRows(report)
        : [
            ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
            ['volume', short(report.volume)],
            ...(tetrahedra ? tetRows(tetrahedra) : []),
          ];
    printReport(flags, report, [
      ['valid', report.valid ? 'yes' : 'no'],
      ...faults,
      ...rows,
      ...(report.curved ? [jacobianRow(report.curved)] : []),
      ...(report.volume === undefined || tetrahedra ? bars : []),
    ]);
    if (!report.valid) process.exitCode = 1;
  });
}
