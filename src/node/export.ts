// Meshes as particular simulators want them.
import { InputError } from '../errors.js';
import { withExtension } from '../io/mesh-formats.js';
import { asData, type MeshInput } from '../mesh/input.js';
import { planar, upright } from '../mesh/orient.js';
import { requireWritable, writeFiles } from './files.js';
import { extensionOf } from './formats.js';

const SIMULATORS = {
  porepy: { extension: '.msh', load: async () => (await import('../io/simulators/export/porepy.js')).exportPorePy },
  modflow: { extension: '.disv', load: async () => (await import('../io/simulators/export/modflow.js')).exportModflow },
  ogs: { extension: '.vtu', load: async () => (await import('../io/simulators/export/ogs.js')).exportOgs },
  darts: { extension: '.msh', load: async () => (await import('../io/simulators/export/darts.js')).exportDarts },
};

/** A program that a mesh can be exported for. */
export type Simulator = keyof typeof SIMULATORS;

/**
 * Writes a planar or volume mesh to `path` with a simulator's names and numbers, and further files beside it.
 * MODFLOW and DARTS need volumes, so they get a planar mesh as one layer from z = 0 to 1.
 */
export async function exportFor(
  simulator: Simulator,
  given: MeshInput,
  path: string,
): Promise<{ written: string[]; lost: string[]; notes: string[] }> {
  if (!Object.hasOwn(SIMULATORS, simulator))
    throw new InputError(`the simulator must be one of ${Object.keys(SIMULATORS).join(', ')}`);
  const { extension, load } = SIMULATORS[simulator];
  if (extensionOf(path) !== extension) throw new InputError(`${path}: a file for ${simulator} ends in ${extension}`);
  requireWritable(path);
  let data = upright(planar(asData(given)));
  if (data.dimension === 3 && !data.volume)
    throw new InputError(`${simulator} needs a planar or a volume mesh, and this is a surface`);
  const notes: string[] = [];
  if (!data.volume && (simulator === 'modflow' || simulator === 'darts')) {
    data = (await import('../grids/layers/extrude.js')).extrude(data, { thickness: 1 }).mesh;
    notes.push('the planar mesh is written as one layer from z = 0 to 1; "extrude" gives it others');
  }
  const { files, lost } = (await load())(data);
  const named = new Map([...files].map(([ending, bytes]) => [ending ? withExtension(path, ending) : path, bytes]));
  await writeFiles(named);
  return { written: [...named.keys()], lost, notes };
}
