import type { Pool } from '../pool.js';

/** What any reader may be given. */
export interface ReadOptions {
  /** Hears of what the result changes or may have got wrong. */
  onWarning?: (message: string) => void;
  /** Hears of parts of the file that a mesh has no place for, such as periodic links. */
  onLeftOut?: (what: string) => void;
  /** Gives the file of the same name with another extension, for formats of several files. */
  beside?: (extension: string) => Uint8Array | undefined;
  /** Of a volume mesh, take only the boundary surface. */
  boundary?: boolean;
  /** Keep the nodes of second-order cells, as `midNodes`; of a drawing, also give its `curves`. Default: only corners. */
  curved?: boolean;
  /** Give the triangles that a polygon is cut into its number, as a Voronoi grid has them, so that it can be drawn whole. */
  numbersPolygons?: boolean;
  /** Of an OBJ file, also take the texture coordinates and materials, as cell attributes. All faces become triangles. */
  textures?: boolean;
  /** Take a mesh file that holds only vertices and lines, which is otherwise refused. */
  mayLackCells?: boolean;
  /** The meaning of each column of a table, in place of its header: `id`, `x0`, `y0`…, as docs/formats.md lists. */
  columns?: string[];
  /** The layer of a GeoPackage, or the shapefile in a .zip. Default: the only one that holds what is `wanted`. */
  layer?: string;
  /** What a map or table is read for. With `points`, each row of x and y is a point by itself. */
  wanted?: 'points' | 'lines' | 'polygons';
  /** Do not warn of longitude and latitude. */
  willProject?: boolean;
  /** A faster zlib than the built-in one. It must throw rather than give more than `size` bytes. */
  inflate?: (bytes: Uint8Array, size: number) => Uint8Array;
}

/** What any writer may be given. */
export interface WriteOptions {
  /** Write the binary form of a format that has both. For a .vtu that is base64. */
  binary?: boolean;
  /** For a .vtu: raw binary data after the XML. */
  appended?: boolean;
  /** For a .vtu: binary data, compressed by zlib. */
  compress?: boolean;
  /** A faster zlib than the built-in one. */
  deflate?: (bytes: Uint8Array) => Uint8Array;
  /** Takes the file piece by piece, each good only during the call. The writer then gives just the last piece. With a `pool` of threads on it, these help to print large tables. */
  sink?: ((bytes: Uint8Array) => void) & { pool?: Pool };
}

/** Makes a file's bytes; with a sink, only those that have not gone there. */
export type FileMaker = (sink?: WriteOptions['sink']) => Uint8Array;

/** Tells of a part that is left out and matters, so that a caller who asks only for warnings hears of it too. */
export function leaveOut({ onLeftOut, onWarning }: ReadOptions, what: string): void {
  if (onLeftOut) onLeftOut(what);
  else onWarning?.(`left out: ${what}`);
}
