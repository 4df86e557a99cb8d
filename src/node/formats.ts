// Chooses a reader or writer by extension. Each is loaded when needed, so that a command starts fast.
import { InputError } from '../errors.js';
import type { PolygonDomain, SegmentDomain, Trace } from '../geometry/shapes.js';
import {
  extensionOf,
  type LoadedMesh,
  outputFormat,
  readMesh,
  type WriteMeshOptions,
  writeMesh,
} from '../io/mesh-formats.js';
import type { ReadOptions } from '../io/options.js';
import { type MeshData, toData } from '../mesh/data.js';
import { Mesh } from '../mesh/mesh.js';
import type { SvgOptions } from '../view/svg.js';
import { aboutFile, readWith, requireWritable, writeFiles } from './files.js';

type Formats<T> = Record<string, () => Promise<T>>;
type Reader<T> = (bytes: Uint8Array) => T;

const each = <T>(extensions: string[], load: () => Promise<T>): Formats<T> =>
  Object.fromEntries(extensions.map((key) => [key, load]));
const GEOJSON = ['.geojson', '.json'];
const TRACE_READERS: Formats<Reader<Trace[]>> = {
  ...each(['.csv', '.tsv', '.txt', '.dat', ''], async () => (await import('../io/trace-table.js')).readTraceTable),
  ...each(GEOJSON, async () => (await import('../io/geojson.js')).readGeoJsonTraces),
};
const POLYGON_READERS = each(GEOJSON, async () => (await import('../io/geojson.js')).readGeoJsonDomain);
const DOMAIN_READERS: Formats<Reader<SegmentDomain | PolygonDomain>> = {
  '.poly': async () => (await import('../io/poly.js')).readPoly,
  ...POLYGON_READERS,
};

export { extensionOf };

function formatOf<T>(path: string, formats: Formats<T>, others: string[] = []): () => Promise<T> {
  const known = [...Object.keys(formats).filter(Boolean), ...others];
  const format = formats[extensionOf(path)];
  if (format) return format;
  throw new InputError(`${path}: the extension must be one of ${known.join(', ')}`);
}

const loader =
  <T>(formats: Formats<Reader<T>>) =>
  async (path: string): Promise<T> =>
    readWith(path, await formatOf(path, formats)());

/** Reads a mesh in any format, and says which it was. */
export async function loadMesh(path: string, options: ReadOptions = {}): Promise<LoadedMesh> {
  return readWith(path, (bytes) => readMesh(path, bytes, options));
}
/** Reads fracture traces from a table or from GeoJSON. */
export const loadTraces = loader(TRACE_READERS);
/** Reads a .poly file or GeoJSON polygons. */
export const loadDomain = loader(DOMAIN_READERS);
/** Reads GeoJSON polygons. */
export const loadPolygons = loader(POLYGON_READERS);

export interface SaveOptions extends WriteMeshOptions {
  picture?: SvgOptions;
  /** Makers of other outputs than the mesh, by extension. */
  others?: Record<string, () => string | Uint8Array>;
  /** Further files, by path, that are written with the mesh or not at all. */
  alongside?: ReadonlyMap<string, string | Uint8Array>;
}

/** Throws unless each path is writable and names a mesh format or one of `others`. */
export function checkOutputs(paths: readonly string[], others: string[] = []): void {
  for (const path of paths) {
    const extras = ['.svg', ...others];
    if (!extras.includes(extensionOf(path))) aboutFile(path, () => outputFormat(path, undefined, extras));
    requireWritable(path);
  }
}

/** Writes a mesh in the format of each path's extension: all of them, or none. */
export async function saveMesh(
  mesh: Mesh | MeshData,
  paths: string | readonly string[],
  { picture = {}, others = {}, alongside, ...options }: SaveOptions = {},
): Promise<void> {
  const targets = [paths].flat();
  checkOutputs(targets, Object.keys(others));
  const data = mesh instanceof Mesh ? toData(mesh) : mesh;
  const files = new Map(alongside);
  for (const path of targets) {
    const extension = extensionOf(path);
    if (others[extension]) files.set(path, others[extension]());
    else if (extension === '.svg') files.set(path, (await import('../view/svg.js')).writeSvg(data, picture));
    else for (const file of await aboutFile(path, () => writeMesh(path, data, options))) files.set(...file);
  }
  writeFiles(files);
}
