import { randomUUID } from 'node:crypto';
import { access, constants, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { type MeshData, toData } from '../mesh/data.js';
import type { Mesh } from '../mesh/mesh.js';
import type { SvgOptions } from '../view/svg.js';
import { aboutFile, byExtension } from './files.js';

/** A file to write: a mesh in the format of its extension, or ready content. */
export type Output =
  { path: string; mesh: Mesh | MeshData; picture?: SvgOptions } | { path: string; content: string | Uint8Array };

const WRITERS: Record<string, () => Promise<(data: MeshData, picture?: SvgOptions) => Uint8Array>> = {
  '.msh': async () => (await import('../io/gmsh-write.js')).writeGmsh,
  '.mesh': async () => (await import('../io/medit.js')).writeMedit,
  '.vtu': async () => (await import('../io/vtu.js')).writeVtu,
  '.svg': async () => (await import('../view/svg.js')).writeSvg,
};

function writerFor(path: string) {
  return byExtension(path, WRITERS, 'write a mesh to');
}

/** Where `path` really leads, so that a link is written through and not replaced. */
async function writableTarget(path: string): Promise<string> {
  const folder = await stat(dirname(path)).catch(() => undefined);
  if (!folder?.isDirectory()) throw new InputError(`the folder ${dirname(path)} does not exist`);
  const existing = await stat(path).catch((error) => (error.code === 'ENOENT' ? undefined : Promise.reject(error)));
  if (existing && !existing.isFile()) throw new InputError('it exists and is not a plain file');
  if (existing) await access(path, constants.W_OK);
  const target = existing ? await realpath(path) : join(await realpath(dirname(path)), basename(path));
  await access(dirname(target), constants.W_OK);
  return target;
}

async function writableTargets(paths: readonly string[]): Promise<string[]> {
  const targets: string[] = [];
  for (const path of paths) {
    const target = await aboutFile(path, () => writableTarget(path));
    if (targets.includes(target)) throw new InputError(`${path}: it is named twice as an output`);
    targets.push(target);
  }
  return targets;
}

/** Throws unless these files can be written. Call it before a long job. */
export async function checkOutputs(meshPaths: readonly string[], otherPaths: readonly string[] = []): Promise<void> {
  for (const path of meshPaths) await aboutFile(path, () => writerFor(path));
  await writableTargets([...meshPaths, ...otherPaths]);
}

async function contentOf(output: Output): Promise<string | Uint8Array> {
  if ('content' in output) return output.content;
  const { path, mesh, picture } = output;
  return (await writerFor(path)())('lineTags' in mesh ? mesh : toData(mesh), picture);
}

/** Writes all the files or none: each goes to a temporary name, and they are renamed once all are whole. */
export async function saveAll(outputs: readonly Output[]): Promise<void> {
  const targets = await writableTargets(outputs.map(({ path }) => path));
  const drafts = targets.map((target) => join(dirname(target), `.meshwright-${randomUUID()}.tmp`));
  try {
    for (const [i, output] of outputs.entries()) {
      await aboutFile(output.path, async () => writeFile(drafts[i], await contentOf(output), { flag: 'wx' }));
    }
    for (const [i, { path }] of outputs.entries()) await aboutFile(path, () => rename(drafts[i], targets[i]));
  } finally {
    await Promise.all(drafts.map((draft) => rm(draft, { force: true })));
  }
}

/** Writes a mesh as .msh, .mesh, .vtu or .svg. */
export function saveMesh(path: string, mesh: Mesh | MeshData, picture?: SvgOptions): Promise<void> {
  return saveAll([{ path, mesh, picture }]);
}
