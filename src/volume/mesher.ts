// The stages of `fill`, for one size: mesh the surface, build cells round it, decide the inside, refine, improve, audit.
import { InputError } from '../errors.js';
import { checkpoint, expecting, type JobOptions } from '../job.js';
import { pinPinches } from '../mesh/tet/faces.js';
import { OUTSIDE } from '../mesh/tet/handles.js';
import { TetEditor } from '../remesh/tet/editor.js';
import { Improver } from '../remesh/tet/improve.js';
import { auditWalls, type WallAudit } from './audit.js';
import { roomsOf } from './compartments.js';
import { Gaps } from './gaps.js';
import { findInside } from './inside.js';
import { latticeOf } from './lattice.js';
import { boundVolumes, improveAll, removeSlivers, splitNear, untangle } from './polish.js';
import { Reference } from './reference.js';
import { refineInside } from './refine.js';
import { facesOfSkin, scaffoldOf } from './scaffold.js';
import type { Sizes } from './sizes.js';
import { removeCovered } from './skin/contacts.js';
import { addWires, measureSizes, skinOf } from './skin/of-solid.js';
import { SkinRemesher, THIN_WALL } from './skin/remesh.js';
import type { Solid } from './solid/solid.js';
import { removeSteinerPoints } from './steiner.js';
import { numberRegions, Offcuts, trimFaces, trimLines } from './trim.js';
import { ReferenceWalls } from './walls.js';
import { centreCells } from './well-centred.js';

export interface MesherOptions extends JobOptions {
  keepSurface?: boolean;
  wellCentred?: boolean;
  /** The sine of the dihedral angle below which a cell is worked on. */
  goal: number;
  /** And that which was asked for, or 0. */
  bound: number;
  /** About how many cells there will be. */
  estimate: number;
  maxVolumeIn?: (region: number) => number;
  /** Keep cells round the solid to the end, so that its boundary cannot pass through itself. */
  keepsOutside?: boolean;
}

/** A finished mesh with no cells outside, and the tools to go on editing it. */
export interface Meshed {
  improver: Improver;
  reference: Reference;
  audit: WallAudit;
  offcuts: Offcuts;
  /** The area over which sheets lie on each other, and are meshed once. */
  contactArea: number;
}

/** A lattice is no use beside kept triangles that are this many times too large. */
const COARSE = 2.5;
const MOST_AUDITS = 8;
/** Where splits do not end the strays, the solid is meshed again within this share of the tolerance. */
const TIGHTER = 0.65;
const FEW_FLAT = 1e-3;
/** The sines of 12°, below which a cell is worth bending a flat face for, and of 20°. */
const [SLIVER, LEAST_IF_CENTRED] = [0.208, 0.3425];

export function meshSolid(solid: Solid, sizes: Sizes, options: MesherOptions): Meshed {
  const first = meshWithin(solid, solid.room, sizes, options);
  const missOf = ({ audit }: Meshed) => Math.max(0, audit.distance - solid.room);
  // The rims of faces in contact are meshed apart, and by ill luck may leave a sheet of flat cells between them.
  const isGood = missOf(first) === 0 && (first.contactArea === 0 || flatShare(first) < FEW_FLAT);
  if (isGood || solid.tolerance === 0 || options.keepSurface) return first;
  const second = meshWithin(solid, TIGHTER * solid.room, sizes, options);
  return (missOf(second) - missOf(first) || flatShare(second) - flatShare(first)) < 0 ? second : first;
}

function flatShare({ improver: { editor } }: Meshed): number {
  let flat = 0;
  for (let t = 0; t < editor.mesh.cellSlots; t++)
    if (editor.mesh.hasCell(t) && editor.qualityOf(t) < SLIVER / 10) flat++;
  return flat / editor.mesh.cellCount;
}

/** Edits keep within `room`, which is no more than the solid's own. */
function meshWithin(solid: Solid, room: number, sizes: Sizes, options: MesherOptions): Meshed {
  const { diagonal, layout, sheets } = solid;
  const reference = new Reference(layout, room, Math.min(room / 64, 1e-6 * diagonal));
  const walls = new ReferenceWalls(reference, room);
  const edge = sizes.largestInside(layout.mesh.coords, layout.mesh.vertexSlots);
  const contact = Math.max(2 * solid.deviation, room / 64);
  const skin = skinOf(solid);
  if (!options.keepSurface)
    new SkinRemesher(
      skin,
      walls,
      new Gaps(reference, room, edge / THIN_WALL, contact, solid.sheetOfPatch),
      sizes,
      solid.sideOfPatch,
      options,
    ).run();
  measureSizes(skin);
  const faces = facesOfSkin(skin);
  const contactArea =
    sheets.list.length > 1 && !options.keepSurface ? removeCovered(skin, solid, reference, contact) : 0;
  addWires(skin, solid, sizes);
  const hasLattice = sizes.isUniform && !(options.keepSurface && skin.sizes.some((size) => size > COARSE * edge));
  const inner = hasLattice ? latticeOf(skin, faces.corners, edge, sizes.slope, 1e5 + 20 * options.estimate) : undefined;

  const snap = Math.min(reference.planeGaps.reduce((p, q) => Math.min(p, q), room) / 32, 1e-6 * diagonal);
  const scaffold = scaffoldOf(skin, contactArea > 0 ? facesOfSkin(skin) : faces, inner, edge, snap, walls, options);
  const { mesh, space, added } = scaffold;
  checkpoint(options, 'finding the inside', mesh.cellCount);
  mesh.sortCells();
  const rooms = roomsOf(mesh);
  const isBuried = findInside(scaffold, rooms, solid, reference, faces);
  const offcuts = new Offcuts();
  // Where the surface is closed, a face between regions can only be a part of it.
  const isTrimmed = trimFaces(mesh, reference, sheets.borders.length > 0 ? room : Infinity, isBuried, offcuts);
  const junctions = isTrimmed || added.length > 0 || sheets.list.length > 1 ? trimLines(mesh) : 0;
  const isTangled = isTrimmed || junctions > 0 || contactArea > 0;
  if (!numberRegions(mesh, isTrimmed ? roomsOf(mesh) : rooms)) throw new InputError('the surface encloses nothing');
  // Merging pieces, and later closing pockets, leaves faces that part nothing.
  const dissolve = () =>
    trimFaces(mesh, reference, room, (h) => !solid.seeds && !solid.isWallPatch(mesh.patches[h]), offcuts) &&
    trimLines(mesh);
  if (isTangled) dissolve();
  const isDelicate = sheets.joined.some((to, v) => to !== v) || reference.patchSlack.some((slack) => slack < 1);
  // A kept surface does not move, and a Steiner point can leave it only where no cell lies beyond.
  const keepsOutside = options.keepSurface ? isTrimmed : options.keepsOutside || isTangled || isDelicate;
  const removeOutside = () => mesh.removeCells((t) => mesh.regions[t] === OUTSIDE);
  const withOutside = () => meshWithin(solid, room, sizes, { ...options, keepsOutside: true });
  if (!keepsOutside) {
    removeOutside();
    // Solids that touch along an edge or in a point are joined there only by the cells round them.
    if ((added.length > 0 || sheets.list.length > 1) && pinPinches(mesh) && !options.keepSurface) return withOutside();
  }

  const improver = new Improver(new TetEditor(mesh, space, walls));
  walls.keepsGaps = !isTangled;
  improver.editor.mayChangeTopology = isTangled && !options.keepSurface;
  removeSteinerPoints(improver, added, options.keepSurface === true);
  if (isTangled) untangle(improver);
  refineInside(mesh, space, sizes, expecting(options, options.estimate));
  improveAll(improver, options.keepSurface ? undefined : sizes, options);
  walls.trustsSlightMoves = false;

  const finish = (goal: number) => {
    removeSlivers(
      improver,
      goal,
      solid.tolerance > 0 ? Math.max(options.bound, isTangled ? 0.8 * goal : SLIVER) : 0,
      options,
    );
    if (options.maxVolumeIn) boundVolumes(improver, options.maxVolumeIn, options);
    if (isTangled) dissolve();
  };
  const audited = (goal: number) => {
    for (const counts: number[] = []; ; ) {
      finish(goal);
      checkpoint(options, 'checking', mesh.cellCount);
      const found = auditWalls(mesh, reference, solid.room, offcuts.triangles);
      const { strays } = found;
      // Refining a true tangle only multiplies its faults.
      const isStuck = strays.length > 8 + 0.6 * (counts.at(-2) ?? Infinity);
      if (strays.length === 0 || isStuck || counts.length === MOST_AUDITS || solid.tolerance === 0) return found;
      counts.push(strays.length);
      walls.watch(strays.map(({ at }) => at));
      for (const stray of strays) splitNear(improver, stray);
    }
  };
  let audit = audited(options.goal);
  if (options.wellCentred) {
    const least = Math.max(LEAST_IF_CENTRED, options.bound);
    centreCells(improver, least, options);
    audit = audited(least);
  }
  if (keepsOutside) removeOutside();
  else if (!options.keepSurface && audit.crossing()) return withOutside();
  improver.editor.mayChangeTopology = false;
  return { improver, reference, audit, offcuts, contactArea };
}
