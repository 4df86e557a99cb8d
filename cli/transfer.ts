import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { plainOf } from '../src/mesh/cell-mesh.js';
import { checkOutputs, extensionOf, saveMesh } from '../src/node/formats.js';
import { offTheRecord } from '../src/node/ledger.js';
import { type CommonFlags, repeated, withCommonOptions } from './options.js';
import { progressOf } from './progress.js';
import { printReport, type Row, short } from './report.js';

type Flags = CommonFlags & { output: string[]; field?: string[]; conservative?: boolean; bounded?: boolean };

export function addTransfer(program: Command): void {
  const command = program
    .command('transfer')
    .description('carry the fields of one mesh over to another')
    .argument('<from>', 'the mesh that has the fields')
    .argument('<to>', 'the mesh that gets them')
    .option(
      '--field <file|name>',
      'a .sol file, or a field in <from>; may be repeated (default: all)',
      repeated(String),
    )
    .option('--conservative', 'project in L2, which keeps integrals (default: interpolate)')
    .option('--bounded', 'let the projection make no new extrema')
    .requiredOption('-o, --output <file>', '.msh, .vtu, .sol, or .mesh with a .sol beside it', repeated(String));
  withCommonOptions(command, 'old.vtu new.msh --conservative -o new.vtu').action(run);
}

async function run(fromPath: string, toPath: string, flags: Flags): Promise<void> {
  const { fieldsOf, transfer } = await import('../src/transfer/index.js');
  const { writeSol } = await import('../src/io/medit/sol.js');
  const { findSolBeside, isSol, loadCellFields, solForms, withSolBeside } = await import('../src/node/fields.js');
  const output = withSolBeside(flags.output);
  checkOutputs(output, ['.sol', '.solb']);
  const beside = /^\.meshb?$/.test(extensionOf(fromPath)) ? [findSolBeside(fromPath) ?? []].flat() : [];
  const chosen = flags.field ?? beside;
  const from = await offTheRecord(() => loadCellFields(fromPath, chosen, chosen));
  const fields = flags.field ? from.fields : fieldsOf(from.mesh);
  if (fields.length === 0) throw new InputError(`${fromPath}: it holds no fields; name a .sol file with --field`);
  const { mesh, report } = transfer(from.mesh, (await loadCellFields(toPath, [])).mesh, {
    ...flags,
    fields,
    onProgress: progressOf(flags),
  });
  const data = plainOf(mesh);
  const carried = ({ name }: { name: string }) => fields.some((field) => field.name === name);
  const others = solForms((form) =>
    writeSol(
      {
        vertexAttributes: data.vertexAttributes.filter(carried),
        cellAttributes: data.cellAttributes.filter(carried),
        volumeAttributes: data.volume?.attributes.filter(carried),
      },
      data.volume ? 3 : 2,
      form,
    ),
  );
  await saveMesh(data, output, {
    others,
    elsewhere: output.some(isSol) ? fields.map(({ name }) => name) : [],
  });
  const integrals = report.fields
    .filter((_, i) => fields[i].kind !== 'label')
    .map(
      ({ name, before, after }): Row => [
        'integral',
        `${name}: ${before.map(short).join(', ')} → ${after.map(short).join(', ')}`,
      ],
    );
  printReport({ ...flags, output }, report, [
    ['mesh', `${report.vertices} vertices, ${report.outside} of them outside the source; ${report.cells} cells`],
    ...integrals,
  ]);
}
