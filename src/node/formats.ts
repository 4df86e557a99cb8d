// Chooses a reader or writer by extension. Each is loaded when needed, so that a command starts fast.
import { extname } from 'node:path';
import { InputError } from '../errors.js';
import type { PolygonDomain, SegmentDomain, Trace } from '../geometry/shapes.js';
import { type MeshData, toData } from '../mesh/data.js';
import { Mesh } from '../mesh/mesh.js';
import type { SvgOptions } from '../view/svg.js';
import { readWith, requireWritable, writeFiles } from './files.js';

type Formats<T> = Record<string, () => Promise<T>>;
type Reader<T> = (bytes: Uint8Array) => T;

const MESH_READERS: Formats<Reader<MeshData>> = {
  '.msh': async () => (await import('../io/gmsh-read.js')).readGmsh,
  '.mesh': async () => (await import('../io/medit.js')).readMedit,
  '.vtu': async () => (await import('../io/vtu-read.js')).readVtu,
};
const MESH_WRITERS: Formats<(data: MeshData, picture: SvgOptions) => Uint8Array> = {
  '.msh': async () => (await import('../io/gmsh-write.js')).writeGmsh,
  '.mesh': async () => (await import('../io/medit.js')).writeMedit,
  '.vtu': async () => (await import('../io/vtu-write.js')).writeVtu,
  '.svg': async () => (await import('../view/svg.js')).writeSvg,
};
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

export function extensionOf(path: string): string {
  return extname(path).toLowerCase();
}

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

/** Reads a .msh, .mesh or .vtu file. */
export const loadMesh = loader(MESH_READERS);
/** Reads fracture traces from a table or from GeoJSON. */
export const loadTraces = loader(TRACE_READERS);
/** Reads a .poly file or GeoJSON polygons. */
export const loadDomain = loader(DOMAIN_READERS);
/** Reads GeoJSON polygons. */
export const loadPolygons = loader(POLYGON_READERS);

export interface SaveOptions {
  picture?: SvgOptions;
  /** Makers of other outputs than the mesh, by extension. */
  others?: Record<string, () => string | Uint8Array>;
  /** Further files, by path, that are written with the mesh or not at all. */
  alongside?: ReadonlyMap<string, string | Uint8Array>;
}

/** Throws unless each path is writable and names a mesh format or one of `others`. */
export function checkOutputs(paths: readonly string[], others: string[] = []): void {
  for (const path of paths) {
    if (!others.includes(extensionOf(path))) formatOf(path, MESH_WRITERS, others);
    requireWritable(path);
  }
}

/** Writes a mesh to .msh, .mesh, .vtu or .svg files: all of them, or none. */
export async function saveMesh(
  mesh: Mesh | MeshData,
  paths: string | readonly string[],
  { picture = {}, others = {}, alongside }: SaveOptions = {},
): Promise<void> {
  const targets = [paths].flat();
  checkOutputs(targets, Object.keys(others));
  const data = mesh instanceof Mesh ? toData(mesh) : mesh;
  const files = new Map(alongside);
  for (const path of targets)
    files.set(path, others[extensionOf(path)]?.() ?? (await formatOf(path, MESH_WRITERS)())(data, picture));
  writeFiles(files);
}
