// STEP, IGES and BREP through OpenCascade.

import { InputError } from '../../errors.js';
import { type Box3, boundingBox3 } from '../../geometry/space.js';
import { type CadMesh, partFields } from '../../mesh/cad-mesh.js';
import { meshData } from '../../mesh/data.js';
import { extensionOf } from '../mesh-formats.js';

/** The units that a STEP or IGES file can be read in. */
export const CAD_UNITS = ['millimeter', 'centimeter', 'meter', 'inch', 'foot'] as const;

/** Options of `readCad`. */
export interface CadOptions {
  /** How far the triangles may be from the faces: a length, or a share of the mean side of the bounding box. */
  deflection: { length: number } | { share: number };
  /** Default: millimetres. BREP files have no unit. */
  unit?: (typeof CAD_UNITS)[number];
  /** The default export of occt-import-js, which a bundle should hold only if it is wanted. */
  kernel: (settings: object) => Promise<unknown>;
  /** The default export of replicad-opencascadejs. With it, STEP and BREP keep their exact faces, and solids conform. */
  exactKernel?: (settings: Record<string, unknown>) => Promise<unknown>;
  /** The triangles only guide a projection, so where the faces are exact they may be five times as far off. */
  rough?: boolean;
  onWarning?: (message: string) => void;
}

interface Solid {
  name: string;
  brep_faces: { first: number; last: number }[];
  attributes: { position: { array: number[] } };
  index: { array: number[] };
}

type Kernel = Record<string, (bytes: Uint8Array, parameters: object) => { success: boolean; meshes?: Solid[] }>;

const READERS: Record<string, string> = {
  '.step': 'ReadStepFile',
  '.stp': 'ReadStepFile',
  '.iges': 'ReadIgesFile',
  '.igs': 'ReadIgesFile',
  '.brep': 'ReadBrepFile',
  '.brp': 'ReadBrepFile',
};
/** In radians. Well below the crease angle, so that no facet of a small fillet passes for a crease. */
const ANGULAR_DEFLECTION = 0.25;
const ROUGH = { factor: 5, angle: 0.4 };

/** Whether a file's name is that of a CAD format. */
export function isCad(name: string): boolean {
  return extensionOf(name) in READERS;
}

/** Whether `exactKernel` can read a file of this name. */
export function canBeExact(name: string): boolean {
  return isCad(name) && READERS[extensionOf(name)] !== 'ReadIgesFile';
}

const MILLIMETRES = { millimeter: 1, centimeter: 10, meter: 1000, inch: 25.4, foot: 304.8 };

const meanSideOf = (box: Box3) => (box[3] + box[4] + box[5] - box[0] - box[1] - box[2]) / 3;

/** Tessellates a CAD file. Without `exactKernel`, or for IGES, the faces are not welded. */
export async function readCad(name: string, bytes: Uint8Array, options: CadOptions): Promise<CadMesh> {
  if (bytes.length === 0) throw new InputError('it holds no faces: the file is empty');
  const { deflection, unit = 'millimeter', exactKernel, onWarning = () => {} } = options;
  if (!exactKernel || !canBeExact(name)) return readTessellated(name, bytes, options);
  const format = READERS[extensionOf(name)] === 'ReadStepFile' ? 'step' : 'brep';
  // The kernel would wait for ever for the rest.
  if (format === 'brep' && !/\*\s+[-+ie]\d+ \d+[\s\d]*$/.test(new TextDecoder().decode(bytes.subarray(-400))))
    throw new InputError('it holds no faces that can be read: it is no BREP text, or is cut short');
  const quiet = () => {};
  const [{ readExact }, oc] = await Promise.all([import('./exact.js'), exactKernel({ print: quiet, printErr: quiet })]);
  const scale = format === 'step' ? 1 / MILLIMETRES[unit] : 1;
  let exact: CadMesh | undefined;
  try {
    exact = readExact(oc as Parameters<typeof readExact>[0], bytes, {
      format,
      scale,
      deflectionFor: (box) =>
        (options.rough ? ROUGH.factor : 1) *
        ('length' in deflection ? deflection.length / scale : deflection.share * meanSideOf(box)),
      angle: options.rough ? ROUGH.angle : ANGULAR_DEFLECTION,
      warn: onWarning,
    });
  } catch (error) {
    // The kernel's exceptions are no Errors, and its crashes are WebAssembly's.
    if (error instanceof Error && error.name !== 'RuntimeError') throw error;
    throw new InputError('it holds no faces that can be read: the CAD kernel gave up');
  }
  return exact ?? readTessellated(name, bytes, options);
}

async function readTessellated(name: string, bytes: Uint8Array, options: CadOptions): Promise<CadMesh> {
  const { deflection, unit, kernel: load } = options;
  const said: string[] = [];
  const hear = (line: string) => said.push(line);
  const kernel = (await load({ print: hear, printErr: hear })) as Kernel;
  let solids: Solid[] = [];
  try {
    const parameters = {
      linearUnit: unit ?? 'millimeter',
      linearDeflectionType: 'length' in deflection ? 'absolute_value' : 'bounding_box_ratio',
      linearDeflection: 'length' in deflection ? deflection.length : deflection.share,
      angularDeflection: ANGULAR_DEFLECTION,
    };
    solids = kernel[READERS[extensionOf(name)]](bytes, parameters).meshes ?? [];
  } catch {
    said.push('the CAD kernel gave up');
  }
  solids = solids.filter(({ index }) => index.array.length > 0);
  if (solids.length === 0) {
    const cause = said.findLast((line) => /err|fail|gave up/i.test(line))?.replace(/\p{Cc}(\[[\d;]*m)?|\*+/gu, '');
    throw new InputError(`it holds no faces that can be read${cause ? `: ${cause.trim()}` : ''}`);
  }

  const [coords, triangles, regions, parts]: number[][] = [[], [], [], []];
  const regionNames = new Map<number, string>();
  const partNames = new Map<number, string>();
  // Loose faces, as most IGES files have, make one part together.
  const loose = solids.findIndex(({ brep_faces: faces }) => faces.length === 1);
  solids.forEach(({ name: solid, attributes, index, brep_faces: faces }, part) => {
    const base = coords.length / 3;
    partNames.set(part + 1, `${solid || 'part'} ${part + 1}`);
    for (const x of attributes.position.array) coords.push(x);
    faces.forEach(({ first, last }, face) => {
      const label = `${solid || 'part'} ${part + 1} face ${face + 1}`;
      if (last < first) throw new InputError(`the CAD kernel cannot tessellate ${label}`);
      regionNames.set(regionNames.size + 1, label);
      for (let t = first; t <= last; t++) {
        triangles.push(...index.array.slice(3 * t, 3 * t + 3).map((v) => base + v));
        regions.push(regionNames.size);
        parts.push((faces.length === 1 ? loose : part) + 1);
      }
    });
  });
  const deviation = 'length' in deflection ? deflection.length : deflection.share * meanSideOf(boundingBox3(coords));
  const cellAttributes = partFields(parts, [], partNames);
  return { ...meshData({ dimension: 3, coords, triangles, regions, regionNames, cellAttributes }), deviation };
}
