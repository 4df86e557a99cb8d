// Files by their extension. Each format is imported when it is needed, to keep start-up short.
import { readFile } from 'node:fs/promises';
import type { PolygonDomain, SegmentDomain, Trace } from '../geometry/shapes.js';
import type { Warn } from '../io/text.js';
import type { MeshData } from '../mesh/data.js';
import { aboutFile, byExtension } from './files.js';

type Reader<T> = (bytes: Uint8Array, warn?: Warn) => T | Promise<T>;
type Formats<T> = Record<string, () => Promise<Reader<T>>>;

const MESHES: Formats<MeshData> = {
  '.msh': async () => (await import('../io/gmsh-read.js')).readGmsh,
  '.mesh': async () => (await import('../io/medit.js')).readMedit,
  '.vtu': async () => (await import('../io/vtu.js')).readVtu,
};

const polygons = async () => (await import('../io/geojson.js')).readGeoJsonDomain;
const DOMAINS: Formats<SegmentDomain | PolygonDomain> = {
  '.poly': async () => (await import('../io/poly.js')).readPoly,
  '.geojson': polygons,
  '.json': polygons,
};

const table = async () => (await import('../io/trace-table.js')).readTraceTable;
const lines = async () => (await import('../io/geojson.js')).readGeoJsonTraces;
const TRACES: Formats<Trace[]> = {
  '.csv': table,
  '.tsv': table,
  '.txt': table,
  '.dat': table,
  '.geojson': lines,
  '.json': lines,
};

/** Reads a file with `read`. Errors and warnings start with the file's name. */
export function loadWith<T>(path: string, read: Reader<T>, warn?: Warn): Promise<T> {
  return aboutFile(path, async () => read(await readFile(path), (message) => warn?.(`${path}: ${message}`)));
}

function load<T>(path: string, formats: Formats<T>, what: string, warn?: Warn): Promise<T> {
  return loadWith(path, async (...given) => (await byExtension(path, formats, `read ${what} from`)())(...given), warn);
}

/** Loads a .msh, .mesh or .vtu file. */
export function loadMesh(path: string, warn?: Warn): Promise<MeshData> {
  return load(path, MESHES, 'a mesh', warn);
}

/** Loads a .poly or GeoJSON file for `triangulate`. */
export function loadDomain(path: string, warn?: Warn): Promise<SegmentDomain | PolygonDomain> {
  return load(path, DOMAINS, 'a domain', warn);
}

/** Loads the traces of one or more table or GeoJSON files, in order. */
export async function loadTraces(paths: string | readonly string[], warn?: Warn): Promise<Trace[]> {
  const lists: Trace[][] = [];
  for (const path of [paths].flat()) lists.push(await load(path, TRACES, 'traces', warn));
  return lists.flat();
}
