import type { Command } from 'commander';
import { check } from '../src/mesh/check.js';
import { loadMesh } from '../src/node/load.js';
import { outputOption, type SharedOptions } from './options.js';
import { run } from './run.js';
import { brief, qualityLines } from './summary.js';

const LONGEST_BAR = 40;

export function define(command: Command): void {
  command
    .argument('<mesh>', 'a .msh, .mesh or .vtu file')
    .option('--color-by <field>', 'colour an .svg output by this cell or vertex field')
    .addOption(outputOption({ required: false }))
    .action((path: string, options: SharedOptions & { colorBy?: string }) =>
      run(options, async ({ warn }) => {
        const mesh = await loadMesh(path, warn);
        const start = performance.now();
        const report = { ...check(mesh), seconds: (performance.now() - start) / 1000 };
        const summary = [
          `${report.valid ? 'valid' : 'not valid'}${report.clockwise ? ', with all cells clockwise' : ''}`,
          ...report.faults.map((fault) => `  ${fault}`),
          ...qualityLines(report),
          `area ${brief(report.area, 10)}`,
          'cells by least angle:',
          ...histogram(report.angleHistogram),
        ];
        return { mesh, picture: { colorBy: options.colorBy }, report, summary };
      }),
    );
}

function histogram(counts: number[]): string[] {
  const most = Math.max(...counts);
  return counts.map((count, bin) => {
    const range = bin + 1 < counts.length ? `${10 * bin}-${10 * bin + 10}°` : `≥ ${10 * bin}°`;
    const bar = '#'.repeat(Math.ceil((LONGEST_BAR * count) / most));
    return `${range.padStart(8)} ${String(count).padStart(String(most).length)} ${bar}`.trimEnd();
  });
}
