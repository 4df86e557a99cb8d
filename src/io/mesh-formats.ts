// Picks a mesh format from a file's name and bytes. Each is loaded when needed, so that a command starts fast.
import { InputError } from '../errors.js';
import type { MeshData } from '../mesh/data.js';
import type { ReadOptions, WriteOptions } from './options.js';
import { opening } from './text.js';

interface Format {
  extensions: string[];
  /** Tells the format from others with its extension, by the start of the file. */
  starts?: RegExp;
  reader?: () => Promise<(bytes: Uint8Array, options: ReadOptions) => MeshData>;
  writer: () => Promise<(data: MeshData, options: WriteOptions) => Uint8Array>;
}

const gmshReader = async () => (await import('./gmsh-read.js')).readGmsh;

const FORMATS = {
  gmsh: { extensions: ['.msh'], reader: gmshReader, writer: async () => (await import('./gmsh-write.js')).writeGmsh },
  freefem: {
    extensions: ['.msh'],
    starts: /^(\s*#.*[\r\n])*\s*\d+\s+\d+\s+\d+\s/,
    reader: async () => (await import('./freefem.js')).readFreeFem,
    writer: async () => (await import('./freefem.js')).writeFreeFem,
  },
  medit: {
    extensions: ['.mesh'],
    reader: async () => (await import('./medit.js')).readMedit,
    writer: async () => (await import('./medit.js')).writeMedit,
  },
  vtu: {
    extensions: ['.vtu'],
    reader: async () => (await import('./vtu-read.js')).readVtu,
    writer: async () => (await import('./vtu-write.js')).writeVtu,
  },
  stl: {
    extensions: ['.stl'],
    reader: async () => (await import('./stl.js')).readStl,
    writer: async () => (await import('./stl.js')).writeStl,
  },
  obj: {
    extensions: ['.obj'],
    reader: async () => (await import('./obj.js')).readObj,
    writer: async () => (await import('./obj.js')).writeObj,
  },
  off: {
    extensions: ['.off'],
    reader: async () => (await import('./off.js')).readOff,
    writer: async () => (await import('./off.js')).writeOff,
  },
  ply: {
    extensions: ['.ply'],
    reader: async () => (await import('./ply.js')).readPly,
    writer: async () => (await import('./ply.js')).writePly,
  },
} satisfies Record<string, Format>;

/** The name of a mesh format. */
export type MeshFormat = keyof typeof FORMATS;

/** A mesh, and the format that its file had. */
export type LoadedMesh = MeshData & { format: MeshFormat };

/** Options of `writeMesh`. */
export interface WriteMeshOptions extends WriteOptions {
  /** Chooses among the formats of one extension, as for .msh. Files with other extensions are not affected. */
  format?: MeshFormat;
}

const ENTRIES = Object.entries(FORMATS) as [MeshFormat, Format][];

/** The extension of a file name, in lower case, with its dot. */
export function extensionOf(name: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? '';
}

function candidates(name: string, among: typeof ENTRIES, others: string[] = []): typeof ENTRIES {
  const found = among.filter(([, { extensions }]) => extensions.includes(extensionOf(name)));
  if (found.length > 0) return found;
  const known = new Set([...among.flatMap(([, { extensions }]) => extensions), ...others]);
  throw new InputError(`the extension must be one of ${[...known].join(', ')}`);
}

/** The format that a file of this name is written in. `others` are further extensions to name in the error. */
export function outputFormat(name: string, wanted?: MeshFormat, others?: string[]): MeshFormat {
  if (wanted !== undefined && !Object.hasOwn(FORMATS, wanted))
    throw new InputError(`the format must be one of ${Object.keys(FORMATS).join(', ')}`);
  const found = candidates(name, ENTRIES, others);
  return (found.find(([format]) => format === wanted) ?? found[0])[0];
}

/** Reads a mesh in the format that the file's name and bytes show. */
export async function readMesh(name: string, bytes: Uint8Array, options: ReadOptions = {}): Promise<LoadedMesh> {
  const found = candidates(
    name,
    ENTRIES.filter(([, { reader }]) => reader),
  );
  const [format, { reader }] = found.find(([, { starts }]) => starts?.test(opening(bytes))) ?? found[0];
  const read = await (reader as NonNullable<typeof reader>)();
  return { ...read(bytes, options), format };
}

/** Gives the files that hold a mesh under this name, by their names. Most formats need one. */
export async function writeMesh(
  name: string,
  data: MeshData,
  options: WriteMeshOptions = {},
): Promise<Map<string, Uint8Array>> {
  const { writer }: Format = FORMATS[outputFormat(name, options.format)];
  return new Map([[name, (await writer())(data, options)]]);
}
