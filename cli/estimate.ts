import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import type { EstimateOptions } from '../src/estimate/estimate.js';
import { metricField } from '../src/mesh/fields.js';
import { HIDDEN } from '../src/mesh/triangle/handles.js';
import { checkOutputs, saveMesh } from '../src/node/formats.js';
import { type CommonFlags, number, repeated, withCommonOptions, withEstimateOptions } from './options.js';
import { progressOf } from './progress.js';
import { followsText, printReport, short } from './report.js';

type Flags = CommonFlags & EstimateOptions & { field: string[] };

export function addEstimate(program: Command): void {
  const command = program
    .command('estimate')
    .description("estimate a field's error on each cell, and the metric that would spread it evenly")
    .argument('<mesh>', 'a planar mesh or tetrahedra, in any format')
    .requiredOption(
      '--field <file|name>',
      'a .sol file, or a field in the mesh file; may be repeated',
      repeated(String),
    )
    .option('--cells <n>', 'the cells that the metric should give (default: as many as now)', number)
    .option(
      '-o, --output <file>',
      '.vtu or .msh: errors and metric; .sol: the metric; .svg: the errors',
      repeated(String),
    );
  withCommonOptions(
    withEstimateOptions(command),
    'grid.mesh --field u.sol --cells 5000 -o metric.sol -o error.svg',
  ).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { estimate } = await import('../src/estimate/estimate.js');
  const { addAttributeLike } = await import('../src/mesh/cell-mesh.js');
  const { isSol, loadCellFields, solForms, solOf, withSolBeside } = await import('../src/node/fields.js');
  const output = withSolBeside(flags.output ?? []);
  checkOutputs(output, ['.sol', '.solb']);
  const clash = output.find((target) => flags.field.some((field) => resolve(field) === resolve(target)));
  if (clash) throw new InputError(`${clash}: the metric would replace the field; choose another output name`);
  const { mesh, fields } = await loadCellFields(path, flags.field);
  const { errors, metric, report } = estimate(mesh, fields, { ...flags, onProgress: progressOf(flags) });
  // Errors belong to triangles, so quads are written as their halves.
  if ('edgeFlags' in mesh) mesh.edgeFlags = mesh.edgeFlags.map((edge) => edge & ~HIDDEN);
  const tensors = metricField(mesh, metric);
  addAttributeLike(mesh, 'cell', { name: 'error', components: 1 }).values.set(errors);
  addAttributeLike(mesh, 'vertex', tensors).values.set(metric);
  await saveMesh(mesh, output, {
    picture: { colourBy: 'error' },
    others: solForms((form) => solOf(mesh, [tensors], form)),
    elsewhere: output.some(isSol) ? ['metric'] : [],
  });
  printReport({ ...flags, output }, report, [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ['follows', followsText(report)],
    ['error', `${short(report.error)} in ${report.norm}, by ${report.estimator}`],
    ['metric', `about ${report.predictedCells} cells, with an error of about ${short(report.predictedError)}`],
  ]);
}
