import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { AdaptOptions } from '../src/adapt/index.js';
import { InputError } from '../src/errors.js';
import { metricField } from '../src/mesh/fields.js';
import type { FileContent } from '../src/node/files.js';
import { aboutFile } from '../src/node/files.js';
import { checkOutputs, extensionOf, saveMesh } from '../src/node/formats.js';
import { currentLedger } from '../src/node/ledger.js';
import type { TaskCounts } from '../src/node/tasks/coordinator.js';
import {
  gradation,
  number,
  progressOf,
  repeated,
  withCommonOptions,
  withEstimateOptions,
  withLineOptions,
} from './options.js';
import { inOrder, type OrderFlags, withOrderOption } from './order.js';
import { followsText, printReport, type Row, short } from './report.js';
import { trueSurface, type WallFlags, withWallOptions } from './surface-input.js';
import { commandPool } from './threads.js';

type Flags = OrderFlags &
  WallFlags &
  Omit<AdaptOptions, 'metric' | 'surface'> & { metric?: string; field?: string[]; carry?: string[]; output: string[] };

export function addAdapt(program: Command): void {
  const command = program
    .command('adapt')
    .description('adapt planar triangles, a surface or tetrahedra to a metric or to the error of a field')
    .argument('<mesh>', 'a mesh in any format')
    .requiredOption('-o, --output <file>', 'a mesh, .svg or .html; may be repeated', repeated(String))
    .addOption(
      new Option('--metric <file|name>', 'sizes or tensors: a .sol file, or a field in the mesh file').conflicts(
        'field',
      ),
    )
    .option('--field <file|name>', 'adapt to the error of this; may be repeated', repeated(String))
    .option('--carry <file>', 'a .sol whose fields are only transferred; may be repeated', repeated(String))
    .option('--cells <n>', 'the number of cells to make', number);
  withWallOptions(withLineOptions(withEstimateOptions(command)))
    .option(
      '--gradation <factor|off>',
      'the most growth of the size over an edge (default: 3 for a field, off for a metric)',
      gradation,
    )
    .option('--conservative', "keep the fields' integrals")
    .option('--no-insert', 'add and remove no vertex')
    .option('--no-flip', 'flip no edge')
    .option('--no-move', 'move no vertex')
    .option('--tasks <folder>', 'share the parts of a large mesh with processes of "meshwright work <folder>"');
  withCommonOptions(withOrderOption(command), 'grid.mesh --field u.sol --cells 10000 -o adapted.mesh').action(
    async (path: string, flags: Flags & { tasks?: string }) => {
      if (!flags.tasks) return run(path, flags);
      const pool = (await import('../src/node/tasks/coordinator.js')).folderPool(flags.tasks);
      await run(path, { ...flags, pool }, pool.counts).finally(() => pool.close());
    },
  );
}

async function run(path: string, flags: Flags, tasks?: TaskCounts): Promise<void> {
  const { adapt } = await import('../src/adapt/adapt.js');
  const { addAttributeLike, attributesOf, setAttributes } = await import('../src/mesh/cell-mesh.js');
  const { loadCellFields, solBeside, solOf } = await import('../src/node/fields.js');
  const { fieldsOf } = await import('../src/mesh/fields.js');
  const { output, field = [], carry = [] } = flags;
  checkOutputs(output);
  const medits = output.filter((target) => /^\.meshb?$/.test(extensionOf(target)));
  const clash = medits
    .map(solBeside)
    .find((target) => [...field, ...carry].some((input) => resolve(input) === resolve(target)));
  if (clash) throw new InputError(`${clash}: the metric would replace this field; choose another output name`);

  const chosen = flags.metric ? [flags.metric] : field;
  const { mesh: given, fields, names } = await loadCellFields(path, [...chosen, ...carry], carry);
  const wanted = fields.filter(({ name }) => names.slice(0, chosen.length).flat().includes(name));
  if (flags.metric && wanted.length !== 1)
    throw new InputError(`${flags.metric}: it holds ${wanted.length} fields, and a metric is one`);
  const isData = ({ name }: { name: string }) => name !== (flags.metric ? wanted[0].name : 'metric');
  if (flags.metric) currentLedger()?.noteUsed([wanted[0].name]);
  for (const on of ['vertex', 'cell'] as const) setAttributes(given, on, attributesOf(given)[on].list.filter(isData));
  const surface = await trueSurface(flags);
  const goal = flags.metric ? { metric: wanted[0] } : { metric: undefined, fields: wanted };
  const {
    mesh,
    metric,
    report: adapted,
  } = aboutFile(path, () =>
    adapt(given, {
      ...flags,
      ...goal,
      surface,
      pool: flags.pool ?? commandPool(),
      onProgress: progressOf(flags),
    }),
  );

  const carried = fieldsOf(mesh);
  const tensors = metricField(mesh, metric);
  const alongside = new Map<string, FileContent>();
  for (const target of medits.map(solBeside)) {
    const settings = { binary: extensionOf(target) === '.solb' };
    alongside.set(target, (sink) => solOf(mesh, [tensors], { ...settings, sink }));
    if (carried.length === 0) continue;
    alongside.set(target.replace(/\.solb?$/, '.fields$&'), (sink) => solOf(mesh, carried, { ...settings, sink }));
  }
  addAttributeLike(mesh, 'vertex', tensors).values.set(metric);
  const [curved, cornerAngle] = [flags.curved as boolean | undefined, flags.cornerAngle];
  const {
    mesh: result,
    report,
    rows,
  } = await inOrder({ mesh, report: adapted }, flags, () =>
    'volume' in given
      ? { surface, curved, creaseAngle: cornerAngle, tolerance: adapted.distance }
      : { outline: given, curved, cornerAngle },
  );
  await saveMesh(result, output, {
    alongside,
    elsewhere: ['metric', ...(medits.length > 0 ? carried.map(({ name }) => name) : [])],
  });
  printReport({ ...flags, output: [...output, ...alongside.keys()] }, Object.assign(report, { tasks }), [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells`],
    ...(report.follows ? [['follows', followsText(report)] as Row] : []),
    ...(report.straightened
      ? [
          [
            'straightened',
            `lines that were straight to the file's digits, by ${short(report.straightened)} at most`,
          ] as Row,
        ]
      : []),
    ...(report.distance === undefined ? [] : [['walls', `within ${short(report.distance)} of their surface`] as Row]),
    ['unit edges', `${short(100 * report.unitEdges)}%`],
    ['quality', `${short(report.qualityMean)} on average, ${short(report.qualityMin)} at least`],
    ...rows,
    ...(tasks
      ? [['tasks', `${tasks.shared} by workers, ${tasks.own} here; ${tasks.lost} lost and done again`] as Row]
      : []),
  ]);
}
