import type { Command } from 'commander';
import { SHAPE_NAMES } from '../src/mesh/volume-cells.js';
import type { ConvertOptions } from '../src/node/convert.js';
import { type CommonFlags, repeated, withCommonOptions } from './options.js';
import { withOrderOption } from './order.js';
import { printReport, type Row } from './report.js';

type Flags = CommonFlags & ConvertOptions & { field?: string[]; output: string[] };

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('write a mesh and its fields in other formats')
    .argument(
      '<mesh>',
      '.msh, .mesh, .meshb, .vtu, .vtk, .node, .ele, .inp, .su2, .stl, .obj, .off or .ply; or a .sol or .solb',
    )
    .requiredOption(
      '-o, --output <file>',
      'any of those, or .geojson, .gpkg, .svg or .html; may be repeated',
      repeated(String),
    )
    .option(
      '--field <file>',
      'a .sol whose fields are added; may be repeated (default: the one beside a .mesh)',
      repeated(String),
    )
    .option(
      '--for <simulator>',
      'porepy (.msh), modflow (.disv), ogs (.vtu) or darts (.msh): with its tags and further files',
    )
    .option('--compress', 'write a binary .vtu compressed by zlib')
    .option('--appended', 'write a binary .vtu with raw data after the XML')
    .option('--boundary', 'take the boundary surface of a volume mesh')
    .option('--renumber', 'order the vertices by reverse Cuthill–McKee, for a narrow band');
  withCommonOptions(
    withOrderOption(command, '1 keeps only the corners of curved cells'),
    'grid.msh --renumber -o grid.vtu -o grid.inp',
  ).action(async (path: string, flags: Flags) => {
    const { convert } = await import('../src/node/convert.js');
    const { oneLine } = await import('../src/io/scan/text.js');
    const report = await convert(path, flags.output, { ...flags, fields: flags.field });
    const { format, vertices, triangles, quads, lines, fields, bandwidth } = report;
    for (const { file, what } of report.lost)
      console.error(`warning: ${file}: ${file === path ? 'left out' : 'the format cannot hold'}: ${what}`);
    const solids = SHAPE_NAMES.map((shape) => (report[shape] ? `${report[shape]} ${shape}, ` : '')).join('');
    const rows: Row[] = [
      ['read', `${format}: ${vertices} vertices, ${solids}${triangles} triangles, ${quads} quads, ${lines} lines`],
      ['fields', oneLine(fields.join(', ')) || 'none'],
    ];
    if (bandwidth) rows.push(['bandwidth', `${bandwidth.before} before, ${bandwidth.after} after`]);
    printReport({ ...flags, output: report.written }, report, rows);
  });
}
