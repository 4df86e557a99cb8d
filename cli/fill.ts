import type { Command } from 'commander';
import { InputError } from '../src/errors.js';
import { pointText } from '../src/geometry/space.js';
import { isCad } from '../src/io/cad/cad.js';
import type { MeshData } from '../src/mesh/plain.js';
import { aboutFile, requireWritable } from '../src/node/files.js';
import { checkOutputs, extensionOf, loadComplex, loadSurface, saveMesh } from '../src/node/formats.js';
import { currentLedger, offTheRecord } from '../src/node/ledger.js';
import type { AreaChange, FillInput, FillOptions, FillReport } from '../src/volume/index.js';
import { number, progressOf, repeated, wallList, withCommonOptions } from './options.js';
import { inOrder, type OrderFlags, withOrderOption } from './order.js';
import { printReport, type Row, short, tetRows } from './report.js';
import { chosenSurface, length, repairsText, type SurfaceFlags, withSurfaceOptions } from './surface-input.js';
import { commandPool } from './threads.js';

type Flags = OrderFlags &
  SurfaceFlags &
  Omit<FillOptions, 'sizeField'> & { output: string[]; sizeField?: string; field?: string; dual?: string };

export function addFill(program: Command): void {
  const command = program
    .command('fill')
    .description('fill a solid with tetrahedra')
    .argument('[surface]', "a surface mesh, a STEP, IGES or BREP file, or TetGen's .poly or .smesh")
    .requiredOption('-o, --output <file>', 'the mesh to write; may be repeated', repeated(String))
    .option('--size <length|percent%|formula>', 'the size of the cells, in x, y and z if it varies (default: 5%)')
    .option('--size-field <mesh>', 'take the sizes from the vertices of these tetrahedra or this surface')
    .option('--field <name>', 'the field that holds them (default: size, or the only scalar)')
    .option('--cells <n>', 'the number of tetrahedra to make', number)
    .option('--max-volume <volume>', 'the most volume of a tetrahedron', number)
    .option('--min-size <length|percent%>', 'the least size at small features', length)
    .option('--gradation <factor>', 'the most growth of the size from an edge to the next (default: 1.5)', number)
    .option('--tolerance <distance|percent%>', 'the most distance from the surface; 0 is exact (default: 0.1%)', length)
    .option('--keep-surface', 'keep the given triangles')
    .option('--min-dihedral <degrees>', 'exit 1 unless all dihedral angles are at least this, up to 35', number)
    .option('--well-centred', 'optimise for cells that hold their circumcentres')
    .option('--dual <file.csv>', 'write the faces of the orthogonal dual, and add its weights and volumes to the mesh')
    .option('--layers <n>', 'grow this many layers of prisms on the walls', number)
    .option('--first <height|percent%>', 'the height of the first layer', length)
    .option('--growth <factor>', 'the ratio of each layer to the one before (default: 1.2)', number)
    .option('--walls <tag,...>', 'the tags or names of the faces that get layers (default: all)', wallList)
    .option('--split-layers', 'cut the prisms into tetrahedra');
  withCommonOptions(withOrderOption(withSurfaceOptions(command)), 'part.step --size 2% -o part.msh').action(run);
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  const { checkFillOptions, fill } = await import('../src/volume/fill.js');
  const surface = chosenSurface(path, flags);
  if (flags.field !== undefined && flags.sizeField === undefined) throw new InputError('--field needs --size-field');
  if (flags.dual !== undefined && (extensionOf(flags.dual) !== '.csv' || flags.layers || flags.order === 2))
    throw new InputError('--dual writes a .csv file, for a mesh of the first order without layers');
  checkOutputs(flags.output);
  if (flags.dual) requireWritable(flags.dual);
  const sizeField =
    flags.sizeField === undefined ? undefined : { mesh: await loadSizes(flags.sizeField), field: flags.field };
  const options = checkFillOptions({ ...flags, sizeField, pool: commandPool(), onProgress: progressOf(flags) });
  const input = typeof surface === 'string' ? await loadSolid(surface, flags) : surface;
  const filled = path === undefined ? fill(input, options) : aboutFile(path, () => fill(input, options));
  const { creaseAngle, weld, keepSurface, tolerance } = flags;
  const { mesh, report, rows } = await inOrder(filled, flags, () =>
    'facets' in input || keepSurface || tolerance === 0
      ? { curved: false }
      : { surface: input, creaseAngle, weld, tolerance: filled.report.distance },
  );
  const dual = flags.dual === undefined ? undefined : await addDual(filled.mesh, flags.dual);
  await saveMesh(mesh, flags.output, { alongside: dual?.files });
  // The ledger has seen for itself what a mesh file held.
  if (path !== undefined && !('format' in input))
    for (const what of report.leftOut) currentLedger()?.note(path, 'not in the result', what);
  const dualRows: Row[] = dual
    ? [['dual', `${short(100 * dual.centred)}% of the cells hold their weighted centre`]]
    : [];
  printReport(flags, { ...report, ...(dual && { weightedCentred: dual.centred }) }, [
    ...rowsOf(report),
    ...dualRows,
    ...rows,
  ]);
}

async function loadSolid(path: string, flags: Flags): Promise<FillInput> {
  if (['.poly', '.smesh'].includes(extensionOf(path))) return loadComplex(path);
  if (!isCad(path)) return loadSurface(path);
  const { DEFAULT_TOLERANCE } = await import('../src/volume/solid/solid.js');
  const { tolerance = DEFAULT_TOLERANCE, unit } = flags;
  if (flags.keepSurface || tolerance === 0 || tolerance === '0%')
    throw new InputError(`${path}: a CAD model has no triangles to keep: give a tolerance above 0`);
  const { deflectionFor } = await import('../src/surface/deflection.js');
  return (await import('../src/node/cad.js')).loadCad(path, { deflection: deflectionFor({ tolerance }), unit });
}

async function loadSizes(path: string): Promise<MeshData> {
  const { loadWithFields } = await import('../src/node/fields.js');
  return offTheRecord(() => loadWithFields(path, {}));
}

async function addDual(mesh: MeshData, path: string) {
  const { dualOfTets } = await import('../src/volume/dual.js');
  const { TextWriter } = await import('../src/io/scan/text.js');
  const { weights, volumes, centres, edges, lengths, areas, centred } = dualOfTets(mesh);
  mesh.vertexAttributes.push(
    { name: 'weight', components: 1, values: weights },
    { name: 'dual_volume', components: 1, values: volumes },
  );
  mesh.volume?.attributes.push({ name: 'dual_vertex', components: 3, values: centres });
  const out = new TextWriter();
  out.line('from,to,length,area');
  for (const [edge, area] of areas.entries())
    out.line(`${edges[2 * edge]},${edges[2 * edge + 1]},${lengths[edge]},${area}`);
  return { centred, files: new Map([[path, out.bytes()]]) };
}

function rowsOf(report: FillReport): Row[] {
  const { regions, layers, closed, merged, dropped } = report;
  const change = (label: string, { area, at }: AreaChange, what: string): Row[] =>
    area > 0 ? [[label, `an area of ${short(area)} ${what}${at ? `, as at ${pointText(at)}` : ''}`]] : [];
  const thinnest = layers?.thinnestAt ? `, thinnest at ${pointText(layers.thinnestAt)}` : '';
  return [
    ['mesh', `${report.vertices} vertices, ${report.cells} cells, ${report.faces} tagged faces`],
    ['volume', `${short(report.volume)} in ${regions.length} region${regions.length > 1 ? 's' : ''}`],
    ...tetRows(report),
    ['distance', `${short(report.distance)}, ${short(100 * report.distanceShare)}% of the diagonal`],
    ...(layers
      ? [
          [
            'layers',
            `${layers.cells} cells on ${layers.wallVertices} vertices; ${layers.thinned} thinned, ${layers.stopped} stopped${thinnest}`,
          ] as Row,
        ]
      : []),
    ['repaired', repairsText(report.repair)],
    ...change('closed', closed, `over ${closed.holes} holes and any cracks`),
    ...change('merged', merged, 'that ran inside the solid or lay on other faces'),
    ...change('dropped', dropped, 'that enclosed nothing'),
  ];
}
