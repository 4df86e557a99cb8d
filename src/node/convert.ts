import { basename, extname, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { losses } from '../io/losses.js';
import { needsSpace, readSolFile, solShapes, writeSol } from '../io/medit/sol.js';
import { type MeshFormat, outputFormat, type WriteMeshOptions, writeMesh } from '../io/mesh-formats.js';
import type { ReadOptions } from '../io/options.js';
import { oneLine } from '../io/scan/text.js';
import type { JobOptions } from '../job.js';
import { type Attribute, isMark, kindOf, withComponents } from '../mesh/attributes.js';
import { cellCount, type MeshData } from '../mesh/data.js';
import { planar, upright } from '../mesh/orient.js';
import { bandwidth, renumber } from '../mesh/renumber.js';
import { mapShapes, VOLUME_SHAPES, type VolumeShape } from '../mesh/volume-cells.js';
import type { Simulator } from './export.js';
import { isSol, loadWithFields, solBeside } from './fields.js';
import { readWith, writeFiles } from './files.js';
import { checkForm, checkOutputs, extensionOf, PICTURES, saveMesh } from './formats.js';
import { offTheRecord } from './ledger.js';

/** Options of `convert`. */
export interface ConvertOptions
  extends WriteMeshOptions,
    Pick<ReadOptions, 'boundary' | 'onWarning'>,
    Pick<JobOptions, 'maxCells'> {
  /** Paths of .sol files whose fields are added. Default: the one beside a Medit mesh, if it fits. */
  fields?: string[];
  /** 1 keeps only the corners of curved cells. With 2, the mesh must be curved. */
  order?: number;
  /** Order the vertices by reverse Cuthill–McKee. */
  renumber?: boolean;
  /** Write each output with the names, numbers and further files that this simulator wants. */
  for?: Simulator;
}

/** What `convert` read and wrote. A volume has the count of each shape, and its triangles and quads are no cells. */
export interface ConvertReport extends Partial<Record<VolumeShape, number>> {
  format: MeshFormat | 'sol';
  vertices: number;
  cells: number;
  triangles: number;
  quads: number;
  lines: number;
  fields: string[];
  /** Before and after renumbering. */
  bandwidth?: { before: number; after: number };
  /** What was left out on reading the input, or cannot be held by an output. */
  lost: { file: string; what: string }[];
  written: string[];
  /** Of renumbering, the only work besides reading and writing. */
  seconds: number;
}

const SOL = ['.sol', '.solb'];

/** Writes a mesh file again in other formats. The fields of a Medit mesh go in a .sol beside it. */
export async function convert(path: string, outputs: string[], options: ConvertOptions = {}): Promise<ConvertReport> {
  if (options.for) return convertFor(options.for, path, outputs, options);
  checkOutputs(outputs, SOL);
  const meshes = outputs.filter((output) => !isSol(output) && !PICTURES.includes(extensionOf(output)));
  checkForm(outputs, options);
  if (isSol(path)) return convertSol(path, outputs);
  const lost: ConvertReport['lost'] = [];
  // The fields of a .sol belong to the corners.
  const curved =
    options.order !== 1 &&
    !outputs.some((file) => isSol(file) || (meshes.includes(file) && outputFormat(file, options.format) === 'medit')) &&
    !options.fields;
  const loaded = await loadWithFields(path, {
    ...options,
    curved,
    onLeftOut: (what) => lost.push({ file: path, what }),
  });
  if (options.order === 2 && !loaded.midNodes)
    throw new InputError(`${path}: there are no curved cells to keep; "curve" makes them`);
  if (cellCount(loaded) > (options.maxCells ?? Infinity))
    throw new InputError(`${path}: it has ${cellCount(loaded)} cells, more than max-cells allows`);

  const start = performance.now();
  const oriented = loaded.dimension === 2 ? planar(loaded) : upright(loaded);
  const ordered = options.renumber ? renumber(oriented) : oriented;
  const seconds = (performance.now() - start) / 1000;
  const isForMedit = outputs.some(isSol) || meshes.some((file) => outputFormat(file, options.format) === 'medit');
  const data = isForMedit ? withRoomForFields(ordered, loaded.format === 'medit') : ordered;

  const [vertexAttributes, cellAttributes, lineAttributes, volumeAttributes] = [
    data.vertexAttributes,
    data.cellAttributes,
    data.lineAttributes,
    data.volume?.attributes ?? [],
  ].map((list, i) => list.filter((field) => !isMark(field, i === 0 ? 'vertex' : i === 2 ? 'edge' : 'cell')));
  const fields = [...vertexAttributes, ...cellAttributes, ...lineAttributes, ...volumeAttributes].map(
    ({ name }) => name,
  );
  const sols = new Set(outputs.filter(isSol));
  if (sols.size > 0 && fields.length === 0) throw new InputError(`${path}: it holds no fields to write to a .sol file`);
  for (const file of meshes) {
    const format = outputFormat(file, options.format);
    if (format !== 'medit') for (const what of losses(format, ordered, options)) lost.push({ file, what });
    else if (fields.length > 0) {
      const sol = solBeside(file);
      if (resolve(file) !== resolve(path) && loaded.fieldFiles.some((input) => resolve(input) === resolve(sol)))
        throw new InputError(`${sol}: the fields of ${file} would replace this input; choose another output name`);
      sols.add(sol);
    }
  }
  const alongside = new Map<string, Uint8Array>();
  for (const file of sols) {
    const settings = { binary: extensionOf(file) === '.solb', ...solShapes(data) };
    alongside.set(
      file,
      writeSol({ vertexAttributes, cellAttributes, lineAttributes, volumeAttributes }, data.dimension, settings),
    );
    lost.push({ file, what: `field names (in their order: ${fields.map(oneLine).join(', ')})` });
  }
  const targets = outputs.filter((output) => !isSol(output));
  const inSpace = targets.filter(
    (file) => data !== ordered && meshes.includes(file) && outputFormat(file, options.format) === 'medit',
  );
  for (const target of inSpace)
    for (const [file, bytes] of await writeMesh(target, data, options)) alongside.set(file, bytes);
  const rest = targets.filter((file) => !inSpace.includes(file));
  const written = await offTheRecord(() => saveMesh(ordered, rest, { ...options, alongside }));
  const widths = options.renumber ? { before: bandwidth(loaded), after: bandwidth(data) } : undefined;
  return { format: loaded.format, ...countsOf(data), fields, bandwidth: widths, lost, written, seconds };
}

async function convertFor(
  simulator: Simulator,
  path: string,
  outputs: string[],
  options: ConvertOptions,
): Promise<ConvertReport> {
  if (
    outputs.length !== 1 ||
    options.format ||
    options.binary ||
    options.compress ||
    options.appended ||
    options.boundary
  )
    throw new InputError(`--for ${simulator} takes one output, and chooses its form itself`);
  const lost: ConvertReport['lost'] = [];
  const loaded = await loadWithFields(path, { ...options, onLeftOut: (what) => lost.push({ file: path, what }) });
  const start = performance.now();
  const data = options.renumber ? renumber(loaded) : loaded;
  const result = await (await import('./export.js')).exportFor(simulator, data, outputs[0]);
  for (const note of result.notes) (options.onWarning ?? ((text) => console.warn(`warning: ${text}`)))(note);
  lost.push(...result.lost.map((what) => ({ file: outputs[0], what })));
  const fields = [
    ...data.vertexAttributes.filter((field) => !isMark(field, 'vertex')),
    ...data.cellAttributes,
    ...data.lineAttributes,
    ...(data.volume?.attributes ?? []),
  ].map(({ name }) => name);
  return {
    format: loaded.format,
    ...countsOf(data),
    fields,
    lost,
    written: result.written,
    seconds: (performance.now() - start) / 1000,
  };
}

/**
 * A planar mesh as one in space, if a field needs that in a .sol, which must have the dimension of its mesh. Fields that
 * came from such a .sol stay in space even if they are flat.
 */
function withRoomForFields(data: MeshData, isFromSol: boolean): MeshData {
  const { dimension, coords, vertexAttributes, cellAttributes, lineAttributes } = data;
  const isSpatial = (field: Attribute) =>
    needsSpace(field) || (isFromSol && (field.components > 4 || (field.components === 3 && field.kind === 'vector')));
  if (dimension === 3 || ![...vertexAttributes, ...cellAttributes, ...lineAttributes].some(isSpatial)) return data;
  const stated = (fields: Attribute[]) =>
    fields.map((field) => (field.components > 4 ? field : { ...field, kind: kindOf(field, 2) }));
  return {
    ...data,
    dimension: 3,
    coords: withComponents({ name: '', components: 2, values: coords }, [0, 1, -1]).values,
    vertexAttributes: stated(vertexAttributes),
    cellAttributes: stated(cellAttributes),
    lineAttributes: stated(lineAttributes),
  };
}

function countsOf({ coords, dimension, triangles, quads, regions, lineTags, volume }: MeshData) {
  return {
    vertices: coords.length / dimension,
    cells: (volume?.regions ?? regions).length,
    ...(volume && mapShapes((shape) => volume[shape].length / VOLUME_SHAPES[shape].corners)),
    triangles: triangles.length / 3,
    quads: quads.length / 4,
    lines: lineTags.length,
  };
}

async function convertSol(path: string, outputs: string[]): Promise<ConvertReport> {
  const { solution, dimension, shapes } = readWith(path, (bytes) =>
    readSolFile(bytes, basename(path, extname(path)), true),
  );
  const { vertexAttributes, cellAttributes, lineAttributes = [], volumeAttributes = [] } = solution;
  const { quads = 0 } = shapes;
  const [vertices, faces, lines, solids] = [vertexAttributes, cellAttributes, lineAttributes, volumeAttributes].map(
    ([first]) => (first ? first.values.length / first.components : 0),
  );
  const fields = [...vertexAttributes, ...cellAttributes, ...lineAttributes, ...volumeAttributes].map(
    ({ name }) => name,
  );
  const cells = solids || faces;
  if (!outputs.every(isSol)) {
    throw new InputError(
      `${path}: it holds fields (${fields.length}) for ${vertices} vertices and ${cells} cells, and no mesh; convert the mesh, and name this file with --field`,
    );
  }
  await writeFiles(
    new Map(
      outputs.map((file) => [
        file,
        writeSol(solution, dimension, { binary: extensionOf(file) === '.solb', ...shapes }),
      ]),
    ),
  );
  return {
    format: 'sol',
    vertices,
    cells,
    triangles: faces - quads,
    quads,
    lines,
    fields,
    lost: [],
    written: outputs,
    seconds: 0,
  };
}
