import { requireRange } from '../../errors.js';
import { type Point, pointAt } from '../../geometry/plane.js';
import type { ByInput } from '../../mesh/cell-mesh.js';
import { asCellMesh } from '../../mesh/cell-mesh.js';
import type { MeshInput } from '../../mesh/input.js';
import { type HalfEdge, NONE, type Vertex } from '../../mesh/triangle/handles.js';
import { Mesh } from '../../mesh/triangle/mesh.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import { label } from '../labels.js';
import { LevelSet } from '../level-set.js';
import { subdivide } from '../subdivide.js';
import type { Subdivision } from '../subdivision.js';
import type { FittedVolume } from '../volume/conform.js';
import { conformVolume } from '../volume/conform.js';
import { Background } from './background.js';
import { checkFitOptions, dropVertexFields, FIT_OPTIONS, type FitOptions, type Fitted, finishFit } from './fitted.js';
import { mend } from './mend.js';

/** The options of `conform`. */
export interface ConformOptions extends FitOptions {
  /** A vertex nearer to a crossing than this fraction of the local edge length is merged into it. Default 0.55. */
  snap?: number;
}

type Conformed = Fitted<{ sharpCorners: Point[] }>;

const OPTIONS: OptionKinds<ConformOptions> = {
  ...FIT_OPTIONS,
  snap: 'number',
};

/**
 * A triangle mesh whose edges follow an interface, with both sides and the interface tagged. Cells at the interface
 * are mended to a least angle of 20°, and the others stay as they are; `minAngle` is a bound for all.
 * `report.sharpCorners` lists where lines meet at less than the angle, so that no mesh could have it.
 * Tetrahedra are mended to dihedral angles of 10°, and `minAngle` bounds those.
 */
export function conform<Input extends MeshInput>(
  input: Input,
  chosen: OrText<ConformOptions, 'levelSet'>,
): ByInput<Input, Conformed, FittedVolume> {
  const start = performance.now();
  const given = asCellMesh(input);
  const options = readOptions<ConformOptions>('conform', chosen, OPTIONS);
  const { snap = 0.55 } = options;
  requireRange('snap', snap, 0, 0.7);
  checkFitOptions(options);
  const result =
    given instanceof Mesh
      ? conformPlane(given, { ...options, snap }, start)
      : conformVolume(given, { ...options, snap }, start);
  return result as ByInput<Input, Conformed, FittedVolume>;
}

function conformPlane(given: Mesh, options: FitOptions & { snap: number }, start: number): Conformed {
  const { snap, minAngle } = options;
  const levelSet = new LevelSet(given, options);
  const divided = subdivide(given, levelSet, true);
  const labels = label(divided, options);
  const { mesh } = divided;
  dropVertexFields(mesh);
  const { isInterface, takeOff } = attachInterface(divided);
  const active = new Set<Vertex>();
  for (let h = 0; h < divided.marks.length; h++) {
    const v = mesh.origins[h];
    if (minAngle !== undefined || isInterface(h) || v >= given.vertexSlots) active.add(v);
  }
  const background = new Background(given);
  const sharp = mend({ mesh, background, levelSet, isInterface, active, snap, minAngle, job: options });
  const sharpCorners = [...new Set(sharp)].map((v) => pointAt(mesh.coords, v));
  mesh.compact();
  return finishFit({ given, levelSet, options, start }, takeOff(), { ...labels, sharpCorners, unmet: [] });
}

/** Makes the sides and the interface attributes of the mesh, so that they follow its edits. Cell fields go. */
function attachInterface({ mesh, sides, marks }: Subdivision) {
  mesh.cellAttributes = [];
  const side = mesh.addAttribute('cell', '');
  const onInterface = mesh.addAttribute('edge', '');
  side.values.set(sides);
  onInterface.values.set(marks.map((mark) => +(mark !== 0)));
  const isInterface = (h: HalfEdge) => onInterface.values[h] > 0.5;
  const takeOff = () => {
    mesh.cellAttributes = [];
    mesh.edgeAttributes = mesh.edgeAttributes.filter((attribute) => attribute !== onInterface);
    const isCounted = (h: HalfEdge) => isInterface(h) && mesh.twins[h] !== NONE && mesh.isFirstHalf(h);
    return {
      mesh,
      sides: Int8Array.from(side.values.subarray(0, mesh.triangleSlots)),
      marks: new Int32Array(3 * mesh.triangleSlots).map((_, h) => +isCounted(h)),
    };
  };
  return { isInterface, takeOff };
}
