// Picks a mesh format from a file's name and bytes. Each is loaded when needed, so that a command starts fast.

import { InputError } from '../errors.js';
import { straightened } from '../mesh/curved/nodes.js';
import { cellCount, type MeshData } from '../mesh/data.js';
import { asCurvedData, type MeshInput } from '../mesh/input.js';
import { boundaryOf } from '../mesh/volume-boundary.js';
import type { FileMaker, ReadOptions, WriteOptions } from './options.js';
import { type FileBytes, wholeFile } from './scan/paged-file.js';
import { opening } from './scan/text.js';

/** A writer gives one file, or several by extension. */
type Writer = (data: MeshData, options: WriteOptions) => Uint8Array | Record<string, Uint8Array>;

interface Format {
  extensions: string[];
  /** Tells the format from others with its extension, by the start of the file. */
  starts?: RegExp;
  reader?: () => Promise<(bytes: FileBytes, options: ReadOptions) => MeshData>;
  writer: () => Promise<Writer>;
}

const gmshReader = async () => (await import('./gmsh/read.js')).readGmsh;

const FORMATS = {
  gmsh: { extensions: ['.msh'], reader: gmshReader, writer: async () => (await import('./gmsh/write.js')).writeGmsh },
  gmsh22: {
    extensions: ['.msh'],
    starts: /\$MeshFormat\s+2/,
    reader: gmshReader,
    writer: async () => {
      const { writeGmsh } = await import('./gmsh/write.js');
      return (data, options) => writeGmsh(data, { ...options, version: '2.2' });
    },
  },
  freefem: {
    extensions: ['.msh'],
    starts: /^\s*(#.*[\r\n]\s*)*\d+\s+\d+\s+\d+\s/,
    reader: async () => (await import('./simulators/freefem.js')).readFreeFem,
    writer: async () => (await import('./simulators/freefem.js')).writeFreeFem,
  },
  medit: {
    // BAMG calls its meshes .msh.
    extensions: ['.mesh', '.meshb', '.msh'],
    starts: /^\s*(#.*[\r\n]\s*)*MeshVersionFormatted/i,
    reader: async () => (await import('./medit/medit.js')).readMedit,
    writer: async () => (await import('./medit/medit.js')).writeMedit,
  },
  vtu: {
    extensions: ['.vtu'],
    reader: async () => (await import('./vtk/vtu-read.js')).readVtu,
    writer: async () => (await import('./vtk/vtu-write.js')).writeVtu,
  },
  vtk: {
    extensions: ['.vtk'],
    reader: async () => (await import('./vtk/legacy.js')).readVtk,
    writer: async () => (await import('./vtk/legacy.js')).writeVtk,
  },
  triangle: {
    extensions: ['.node', '.ele', '.poly', '.face', '.edge'],
    reader: async () => {
      const { readTriangle } = await import('./triangle/triangle.js');
      return (_, options) => readTriangle(options);
    },
    writer: async () => {
      const { writeTriangle } = await import('./triangle/triangle.js');
      return (data: MeshData) => writeTriangle(data);
    },
  },
  stl: {
    extensions: ['.stl'],
    reader: async () => (await import('./surfaces/stl.js')).readStl,
    writer: async () => (await import('./surfaces/stl.js')).writeStl,
  },
  obj: {
    extensions: ['.obj'],
    reader: async () => (await import('./surfaces/obj.js')).readObj,
    writer: async () => (await import('./surfaces/obj.js')).writeObj,
  },
  off: {
    extensions: ['.off'],
    reader: async () => (await import('./surfaces/off.js')).readOff,
    writer: async () => (await import('./surfaces/off.js')).writeOff,
  },
  ply: {
    extensions: ['.ply'],
    reader: async () => (await import('./surfaces/ply.js')).readPly,
    writer: async () => (await import('./surfaces/ply.js')).writePly,
  },
  abaqus: {
    extensions: ['.inp'],
    reader: async () => (await import('./simulators/abaqus-read.js')).readAbaqus,
    writer: async () => (await import('./simulators/abaqus.js')).writeAbaqus,
  },
  su2: {
    extensions: ['.su2'],
    reader: async () => (await import('./simulators/su2.js')).readSu2,
    writer: async () => (await import('./simulators/su2.js')).writeSu2,
  },
  geojson: { extensions: ['.geojson'], writer: async () => (await import('./gis/geojson-write.js')).writeGeoJson },
  geopackage: {
    extensions: ['.gpkg'],
    writer: async () => (await import('./gis/geopackage-write.js')).geoPackageWriter(),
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

/** The names of all mesh formats. */
export const MESH_FORMATS = Object.keys(FORMATS) as MeshFormat[];

/** These get the boundary of a volume. */
export const SURFACE_FORMATS: MeshFormat[] = ['stl', 'obj', 'off', 'ply', 'geojson', 'geopackage'];

/** The others get the corners of curved cells. */
export const CURVED_FORMATS: MeshFormat[] = ['gmsh', 'gmsh22', 'vtu', 'vtk', 'abaqus'];

const ENTRIES = Object.entries(FORMATS) as [MeshFormat, Format][];

/** The extension of a file name, in lower case, with its dot. */
export function extensionOf(name: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? '';
}

/** The file name with another extension. */
export function withExtension(name: string, extension: string): string {
  return name.slice(0, name.length - extensionOf(name).length) + extension;
}

/** Whether the extension is that of a mesh format. */
export function isMeshName(name: string): boolean {
  return ENTRIES.some(([, { extensions }]) => extensions.includes(extensionOf(name)));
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
    throw new InputError(`the format must be one of ${MESH_FORMATS.join(', ')}`);
  const found = candidates(name, ENTRIES, others);
  return (found.find(([format]) => format === wanted) ?? found[0])[0];
}

/** Reads a mesh in the format that the file's name and bytes show. */
export async function readMesh(name: string, bytes: FileBytes, options: ReadOptions = {}): Promise<LoadedMesh> {
  if (/^\.solb?$/.test(extensionOf(name))) throw new InputError('it holds fields, and no mesh');
  if (/^\.(xls[xmb]?|ods)$/.test(extensionOf(name)))
    throw new InputError((await import('./tables/table.js')).SAVE_AS_CSV);
  const found = candidates(
    name,
    ENTRIES.filter(([, { reader }]) => reader),
  );
  const [format, { reader }] = found.find(([, { starts }]) => starts?.test(opening(bytes))) ?? found[0];
  const read = await (reader as NonNullable<typeof reader>)();
  const beside = (extension: string) =>
    extension === extensionOf(name) ? wholeFile(bytes) : options.beside?.(extension);
  return { ...read(bytes, { ...options, beside }), format };
}

/** Like `writeMesh`, but each file is made only when it is asked for, and can then go straight to a disk. */
export async function meshFiles(
  name: string,
  given: MeshData,
  options: WriteMeshOptions = {},
): Promise<Map<string, FileMaker>> {
  const format = outputFormat(name, options.format);
  const data = CURVED_FORMATS.includes(format) ? given : straightened(given);
  if (cellCount(data) === 0 && !['ply', 'obj', 'off'].includes(format))
    throw new InputError('there are only points, which .ply, .obj and .off can hold');
  const own = extensionOf(name);
  if (format === 'triangle') {
    const makers: Record<string, FileMaker> = data.volume
      ? (await import('./triangle/tetgen.js')).tetGenFiles(data)
      : (await import('./triangle/triangle.js')).triangleFiles(data);
    if (!makers[own])
      throw new InputError(
        `${data.volume ? 'a volume' : 'a planar'} mesh is written as ${Object.keys(makers).join(', ')}`,
      );
    return new Map(
      Object.entries(makers).map(([extension, make]) => [
        extension === own ? name : withExtension(name, extension),
        make,
      ]),
    );
  }
  const write = await FORMATS[format].writer();
  const binary = format === 'medit' ? own === '.meshb' : options.binary;
  const held = SURFACE_FORMATS.includes(format) ? boundaryOf(data) : data;
  return new Map([[name, (sink) => write(held, { ...options, binary, sink })]]);
}

/** Gives the files that hold a mesh under this name, by their names. Most formats need one. */
export async function writeMesh(
  name: string,
  input: MeshInput,
  options?: WriteMeshOptions,
): Promise<Map<string, Uint8Array>> {
  const data = asCurvedData(input);
  return new Map(Array.from(await meshFiles(name, data, options), ([file, make]) => [file, make()]));
}
