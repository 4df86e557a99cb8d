// The files of a fracture network in space.
import { statSync } from 'node:fs';
import { InputError } from '../errors.js';
import type { NetworkOptions } from '../fracture/space/mesh-network.js';
import type { WellPath } from '../geometry/shapes.js';
import type { SpaceNetwork } from '../io/networks/network.js';
import { networkDimension, readNetwork } from '../io/networks/read.js';
import { readWellPaths } from '../io/networks/table.js';
import type { ReadOptions } from '../io/options.js';
import { loadWith, saveMesh } from './formats.js';

/** Whether the files hold traces or fractures in space. A doubt is taken as traces, with a warning. */
export async function dimensionOfFiles(paths: readonly string[], onWarning?: ReadOptions['onWarning']): Promise<2 | 3> {
  const read = (name: string, bytes: Uint8Array, options: ReadOptions) => {
    const found = networkDimension(name, bytes);
    if (found === 'doubt')
      options.onWarning?.(
        'its rows are read as traces in the plane; if they are polygons in space, give --dimension 3',
      );
    return found === 3 ? 3 : 2;
  };
  const found: (2 | 3)[] = [];
  // A pipe can be read only once.
  for (const path of paths)
    found.push(
      statSync(path, { throwIfNoEntry: false })?.isFile() ? await loadWith(path, read, onWarning && { onWarning }) : 2,
    );
  if (found.includes(2) && found.includes(3))
    throw new InputError(
      `${paths[found.indexOf(2)]} holds traces in the plane and ${paths[found.indexOf(3)]} fractures in space; --dimension settles it`,
    );
  return found[0] ?? 2;
}

/** Reads fractures in space. With several files, each fracture gets the attribute `file`, and the first box is the domain. */
export async function loadNetwork(paths: string | readonly string[], options?: ReadOptions): Promise<SpaceNetwork> {
  const parts: SpaceNetwork[] = [];
  for (const path of [paths].flat()) parts.push(await loadWith(path, readNetwork, options));
  if (parts.length === 1) return parts[0];
  const fractures = parts.flatMap((part, i) =>
    part.fractures.map((one) => ({ ...one, attributes: { ...one.attributes, file: i + 1 } })),
  );
  // Files that each count from 1 would give one id to several.
  const areDistinct = new Set(fractures.map(({ id }) => id)).size === fractures.length;
  return {
    fractures: areDistinct ? fractures : fractures.map((one, i) => ({ ...one, id: i + 1 })),
    domain: parts.find(({ domain }) => domain)?.domain,
  };
}

/** Reads wells as polylines in space. */
export function loadWellPaths(path: string): Promise<WellPath[]> {
  return loadWith(path, (_, bytes) => readWellPaths(bytes));
}

/** Meshes a network. `save` writes it to each path, all or none; a `.json` path gets the account. */
export async function meshNetworkFiles({ fractures, domain }: SpaceNetwork, options: NetworkOptions) {
  const { meshNetwork } = await import('../fracture/space/mesh-network.js');
  const { networkAccountOf } = await import('../fracture/account-file.js');
  const result = meshNetwork(fractures, { ...options, domain: options.domain ?? domain });
  const save = (paths: readonly string[]) =>
    saveMesh(result.mesh, paths, {
      others: { '.json': () => `${JSON.stringify(networkAccountOf(fractures, result))}\n` },
    });
  return { report: result.report, save };
}
