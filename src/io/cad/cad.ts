// STEP, IGES and BREP through OpenCascade.
import { InputError } from '../../errors.js';
import { boundingBox3 } from '../../geometry/space.js';
import { PART } from '../../mesh/crossings.js';
import { type MeshData, meshData } from '../../mesh/data.js';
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

/** Whether a file's name is that of a CAD format. */
export function isCad(name: string): boolean {
  return extensionOf(name) in READERS;
}

/**
 * Tessellates a CAD file. Each face is a region, and the cell attribute `part` numbers the solids. Faces are not welded.
 * `deviation` is the deflection as a length.
 */
export async function readCad(
  name: string,
  bytes: Uint8Array,
  { deflection, unit, kernel: load }: CadOptions,
): Promise<MeshData & { deviation: number }> {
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
  // Loose faces, as most IGES files have, make one part together.
  const loose = solids.findIndex(({ brep_faces: faces }) => faces.length === 1);
  solids.forEach(({ name: solid, attributes, index, brep_faces: faces }, part) => {
    const base = coords.length / 3;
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
  const box = boundingBox3(coords);
  const deviation =
    'length' in deflection
      ? deflection.length
      : (deflection.share * (box[3] + box[4] + box[5] - box[0] - box[1] - box[2])) / 3;
  const cellAttributes = [{ name: PART, components: 1, values: Float64Array.from(parts) }];
  return { ...meshData({ dimension: 3, coords, triangles, regions, regionNames, cellAttributes }), deviation };
}
