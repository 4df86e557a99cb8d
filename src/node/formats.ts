// Meshes, traces and domains by their paths. The formats themselves are chosen in src/io.

import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import { InputError } from '../errors.js';
import type { PiecewiseLinearComplex, PolygonDomain, SegmentDomain, Trace } from '../geometry/shapes.js';
import {
  extensionOf,
  isMeshName,
  type LoadedMesh,
  meshFiles,
  outputFormat,
  readMesh,
  type WriteMeshOptions,
  withExtension,
} from '../io/mesh-formats.js';
import type { ReadOptions } from '../io/options.js';
import { type FileBytes, wholeFile } from '../io/scan/paged-file.js';
import { opening } from '../io/scan/text.js';
import { isDrawing, readDomain, readDrawing, readTraces } from '../io/shape-formats.js';
import type { Attribute } from '../mesh/attributes.js';
import { type MeshData, toData } from '../mesh/data.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import type { SvgOptions } from '../view/svg.js';
import { aboutFile, type FileContent, pageWith, readWith, requireWritable, writeFiles } from './files.js';
import { currentLedger } from './ledger.js';

export { extensionOf };

/** The outputs that show a mesh, and cannot be read back. */
export const PICTURES = ['.svg', '.html'];

/** The path of the file beside this one with another extension, in lower or upper case, if there is one. */
export function findBeside(path: string, extension: string): string | undefined {
  return [extension, extension.toUpperCase()].map((ending) => withExtension(path, ending)).find(existsSync);
}

/** Hands a file to a reader, with the files beside it. Warnings go to standard error, unless `onWarning` takes them. */
export function loadWith<T>(
  path: string,
  read: (name: string, bytes: Uint8Array, options: ReadOptions) => T | Promise<T>,
  options?: ReadOptions,
): Promise<T> {
  return loadPaged(path, (name, file, given) => read(name, wholeFile(file), given), options);
}

async function loadPaged<T>(
  given: string,
  read: (name: string, file: FileBytes, options: ReadOptions) => T | Promise<T>,
  { onWarning = (message) => console.warn(`warning: ${message}`), ...options }: ReadOptions = {},
): Promise<T> {
  const ledger = currentLedger();
  const [, path = given, layer] = (!existsSync(given) && /^(.*\.(?:gpkg|zip)):(.+)$/i.exec(given)) || [];
  return pageWith(path, (bytes) =>
    read(path, bytes, {
      layer,
      beside: (extension) => {
        const found = findBeside(path, extension);
        return found === undefined ? undefined : readFileSync(found);
      },
      inflate: (block, size) => inflateSync(block, { maxOutputLength: size, chunkSize: Math.min(size + 64, 1 << 20) }),
      onWarning: (message) => onWarning(`${path}: ${message}`),
      ...options,
      onLeftOut: options.onLeftOut ?? (ledger && ((what) => ledger.note(path, 'left out', what))),
    }),
  );
}

/** Reads a mesh in any format, and says which it was. */
export async function loadMesh(path: string, options?: ReadOptions): Promise<LoadedMesh> {
  if (!isDrawing(path) || extensionOf(path) === '') {
    const data = await loadPaged(path, readMesh, options);
    await currentLedger()?.noteInput(path, data);
    return data;
  }
  const { features } = await loadWith(path, readDrawing, { ...options, onWarning: () => {} });
  const [lines, polygons] = (['lines', 'polygons'] as const).map((kind) =>
    features.reduce((sum, one) => sum + one[kind].length, 0),
  );
  throw new InputError(
    `${path}: it holds lines (${lines}) and polygons (${polygons}), and no mesh; "fracture" meshes traces and "triangulate" a domain`,
  );
}

/** Like `loadMesh`, for a job on surfaces: of a volume it gives the boundary. */
export async function loadSurface(path: string, options?: ReadOptions): Promise<LoadedMesh> {
  const data = await loadMesh(path, options);
  if (data.volume)
    currentLedger()?.note(
      path,
      'left out',
      `volume cells (${data.volume.regions.length}), of which only the boundary is used`,
    );
  return boundaryOf(data);
}

/** Like `loadSurface`, but the loose triangles of an STL file are joined. */
export async function loadConnected(path: string, { keepsVolume = false } = {}): Promise<MeshData> {
  const data = await (keepsVolume ? loadMesh : loadSurface)(path);
  if (data.format !== 'stl') return data;
  const { repairSurface } = await import('../surface/repair/repair.js');
  return toData(aboutFile(path, () => repairSurface(data)).mesh);
}

/** Reads fracture traces from a table, map or drawing. */
export function loadTraces(path: string, options?: ReadOptions): Promise<Trace[]> {
  return loadWith(path, readTraces, options);
}

/** Reads a domain from a .poly or .node file, or from a table, map or drawing. */
export function loadDomain(path: string, options?: ReadOptions): Promise<SegmentDomain | PolygonDomain> {
  return loadWith(path, readDomain, options);
}

/** Reads the facets, holes and regions of TetGen's .poly or .smesh file. A .node file gives points alone. */
export async function loadComplex(path: string, options?: ReadOptions): Promise<PiecewiseLinearComplex> {
  return loadWith(path, (await import('../io/triangle/tetgen.js')).readComplex, options);
}

/** Reads a domain as polygons. Of a .poly file that is the outline of all its regions. */
export async function loadPolygons(path: string, options?: ReadOptions): Promise<PolygonDomain> {
  const domain = await loadDomain(path, options);
  if ('polygons' in domain) return domain;
  const { outlineOf } = await import('../planar/outline.js');
  return { polygons: aboutFile(path, () => outlineOf(domain)) };
}

/** Options of `saveMesh`. */
export interface SaveOptions extends WriteMeshOptions {
  /** For .svg and .html outputs. */
  picture?: SvgOptions;
  /** For .html outputs only, where the reader can switch an overlay off. */
  page?: SvgOptions;
  /** Makers of other outputs than the mesh, by extension. */
  others?: Record<string, () => string | Uint8Array>;
  /** The names of fields that the caller writes to other files. They are not lost if a format cannot hold them. */
  elsewhere?: readonly string[];
  /** Further files, by path, that are written with the mesh or not at all. */
  alongside?: ReadonlyMap<string, FileContent>;
}

/** Throws unless each path is writable and names a mesh format or one of `others`. */
export function checkOutputs(paths: readonly string[], others: string[] = []): void {
  for (const path of paths) {
    const extras = [...PICTURES, ...others];
    if (!extras.includes(extensionOf(path))) aboutFile(path, () => outputFormat(path, undefined, extras));
    requireWritable(path);
  }
}

/** Writes a mesh in the format of each path's extension: all of them, or none. Gives the paths written. */
export async function saveMesh(
  mesh: Mesh | MeshData,
  paths: string | readonly string[],
  { picture = {}, page, others = {}, alongside, elsewhere = [], ...given }: SaveOptions = {},
): Promise<string[]> {
  const ledger = currentLedger();
  const options = {
    ...given,
    binary: given.binary ?? ledger?.form.binary,
    format: ledger?.form.format ?? given.format,
  };
  const targets = [paths].flat();
  checkOutputs(targets, Object.keys(others));
  ledger?.onFile?.('writing', 0);
  const data = mesh instanceof Mesh ? toData(mesh) : mesh;
  const files = new Map<string, FileContent>(alongside);
  for (const path of targets) {
    const extension = extensionOf(path);
    if (others[extension]) files.set(path, others[extension]());
    else if (extension === '.svg') files.set(path, (await import('../view/svg.js')).writeSvg(data, picture));
    else if (extension === '.html') {
      const { pageOf } = await import('./page.js');
      files.set(
        path,
        pageOf({ title: basename(path, '.html'), frames: [{ time: 0, mesh: data }], ...picture, ...page }),
      );
    } else {
      for (const [name, make] of await aboutFile(path, () => meshFiles(path, data, { deflate, ...options }))) {
        if (extensionOf(name) === '.poly') requireNoDomainAt(name);
        files.set(name, make);
      }
    }
  }
  await writeFiles(files);
  const meshes = targets.filter((path) => !others[extensionOf(path)] && !PICTURES.includes(extensionOf(path)));
  if (ledger?.isKept && meshes.length > 0) {
    await ledger.noteResult(data);
    const { losses } = await import('../io/losses.js');
    const here = (fields: Attribute[]) => fields.filter(({ name }) => !elsewhere.includes(name));
    const { vertexAttributes, cellAttributes, volume } = data;
    const held = {
      ...data,
      vertexAttributes: here(vertexAttributes),
      cellAttributes: here(cellAttributes),
      volume: volume && { ...volume, attributes: here(volume.attributes) },
    };
    for (const file of meshes)
      for (const what of losses(outputFormat(file, options.format), held, options))
        ledger.note(file, 'the format cannot hold', what);
  }
  return [...new Set([...targets, ...files.keys()])];
}

const BINARY_FORMATS = ['gmsh', 'gmsh22', 'vtu', 'vtk', 'stl', 'ply'];

/** An option that no output heeds is a mistake. */
export function checkForm(outputs: readonly string[], { format, binary, appended, compress }: WriteMeshOptions): void {
  const formats = outputs.flatMap((output) =>
    extensionOf(output) === '.pvd' ? 'vtu' : isMeshName(output) ? outputFormat(output, format) : [],
  );
  if (format && !formats.includes(format)) throw new InputError(`no output has the extension of the format ${format}`);
  if ((appended || compress) && !formats.includes('vtu'))
    throw new InputError('appended and compress go with a .vtu output');
  const isBinary =
    formats.some((one) => BINARY_FORMATS.includes(one)) || outputs.some((one) => /\.(mesh|sol)b$/i.test(one));
  if (binary && !isBinary)
    throw new InputError('no output has a binary form; those of Medit are called .meshb and .solb');
}

const deflate = (bytes: Uint8Array) => deflateSync(bytes, { level: 1 });

/** The .poly of a mesh lists no vertices. One that does is somebody's input, and would be lost. */
function requireNoDomainAt(path: string): void {
  if (existsSync(path) && /^\s*[1-9]/.test(readWith(path, (bytes) => opening(bytes, 1 << 16)).replace(/#.*/g, '')))
    throw new InputError(`${path}: it holds a domain, which the lines of the mesh would replace; choose another name`);
}
