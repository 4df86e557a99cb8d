// Decides which cells of a scaffold are inside the solid. Each rule sets `regions`: OUTSIDE, the region that the input
// names, or UNNAMED.

import { InputError } from '../errors.js';
import { dotRows, normalAt, type Point3, pointText } from '../geometry/space.js';
import { addTo } from '../lists.js';
import { walkTo } from '../mesh/tet/cavity.js';
import { faceCorner, type HalfFace, OUTSIDE, type Tet } from '../mesh/tet/handles.js';
import type { TetMesh } from '../mesh/tet/mesh.js';
import { NONE } from '../mesh/triangle/handles.js';
import { WindingNumber } from '../spatial/winding.js';
import { centreOfCell, type Rooms, volumeOfCell } from './compartments.js';
import type { Reference } from './reference.js';
import type { Faces, Scaffold } from './scaffold.js';
import { cornersOfTriangles, enclosedVolume } from './solid/sheets.js';
import type { Solid } from './solid/solid.js';

/** The region of cells that get one for each piece of the solid. */
export const UNNAMED = OUTSIDE + 1;

/** Whether a tagged face with the same region on both sides is left from a surface that runs into the solid. */
export type IsBuried = (h: HalfFace) => boolean;

export function findInside(
  scaffold: Scaffold,
  rooms: Rooms,
  solid: Solid,
  reference: Reference,
  faces: Faces,
): IsBuried {
  const { mesh, frame } = scaffold;

  const exterior = rooms.roomOf[mesh.cellAt[frame[0]]];
  if (solid.seeds && scaffold.missing === 0) return bySeeds(mesh, rooms, exterior, solid.seeds);
  const { level, box } = solid;
  if (!level) return byWinding(mesh, rooms, exterior, solid, reference, faces);
  const isInside = (place: Point3) =>
    place.every((x, k) => x > box[k] - solid.room && x < box[3 + k] + solid.room) && level(...place) < 0;
  const isLeaky = leakyRooms(mesh, rooms, () => scaffold.missing > 0);
  mesh.regions.set(
    labelCells(mesh, rooms, exterior, isLeaky, (t) => +isInside(centreOfCell(mesh, t))).map(
      (label) => label || OUTSIDE,
    ),
  );
  return () => true;
}

/** As in TetGen: all that is enclosed is solid, but for the rooms of hole points. */
function bySeeds(
  mesh: TetMesh,
  { cells, roomOf }: Rooms,
  exterior: number,
  { holes = [], regions = [] }: NonNullable<Solid['seeds']>,
): IsBuried {
  const ids = cells.map((): number => UNNAMED);
  const roomAt = (place: Point3) => {
    const v = mesh.addVertex(...place);
    const t = walkTo(mesh, cells[exterior][0], v, NONE, true);
    mesh.releaseVertex(v);
    return t === NONE ? exterior : roomOf[t];
  };
  for (const { at, id } of regions) {
    if (roomAt(at) === exterior)
      throw new InputError(`the point ${pointText(at)} of region ${id} is outside the solid`);
    ids[roomAt(at)] = id;
  }
  for (const room of [exterior, ...holes.map(roomAt)]) ids[room] = OUTSIDE;
  for (let t = 0; t < roomOf.length; t++) if (roomOf[t] !== NONE) mesh.regions[t] = ids[roomOf[t]];
  return () => false;
}

/** A sheet that the exterior touches is turned to face it. Closed sheets within keep their sense: one that faces in is a cavity. */
function byWinding(
  mesh: TetMesh,
  rooms: Rooms,
  exterior: number,
  solid: Solid,
  reference: Reference,
  faces: Faces,
): IsBuried {
  const { list } = solid.sheets;
  const { sheetOfPatch } = solid;
  const exposures = exposuresOf(mesh, rooms, exterior, solid, reference);
  const overall = exposures.reduce((sum, { front, back }) => sum + front - back, 0) < 0 ? -1 : 1;
  const isExposed = exposures.map(({ front, back, both }) => front + back + both > 0);
  const senses = list.map(({ isClosed, isWall }, sheet) => {
    const { front, back, both } = exposures[sheet];
    if (front + back > both) return back > front ? -1 : 1;
    return (isExposed[sheet] ? isWall : !isClosed && list[sheet].part === 0) ? 0 : overall;
  });
  const cornersOfPart = new Map<number, number[]>();
  faces.patches.forEach((patch, t) => {
    const sheet = sheetOfPatch[patch];
    for (let k = 0; k < 3 && senses[sheet] !== 0; k++)
      addTo(cornersOfPart, list[sheet].part, faces.corners[3 * t + (senses[sheet] > 0 ? k : 2 - k)]);
  });
  const parts = [...cornersOfPart]
    .sort(([p], [q]) => p - q)
    .map(([part, corners]) => ({ part, winding: new WindingNumber(faces.coords, corners) }));

  const isLeaky = leakyRooms(mesh, rooms, (patch) => senses[sheetOfPatch[patch]] !== 0);
  const isAssembly = list.some(({ part }) => part !== 0);
  // In an assembly a label is the place of a part, from 1, and otherwise the winding number.
  const labels = labelCells(mesh, rooms, exterior, isLeaky, (t) => {
    const place = centreOfCell(mesh, t);
    // A sheet with holes may face either way. Behind tight ones, a negative number is a fold that encloses nothing.
    const levelOf = (turns: number) => Math.round(isLeaky[rooms.roomOf[t]] ? Math.abs(turns) : Math.max(0, turns));
    const levelIn = ({ winding }: (typeof parts)[number]) => levelOf(winding.at(...place));
    return isAssembly ? parts.findIndex((part) => levelIn(part) > 0) + 1 : parts.length && levelIn(parts[0]);
  });
  for (let t = 0; t < labels.length; t++)
    mesh.regions[t] = labels[t] === 0 ? OUTSIDE : isAssembly ? parts[labels[t] - 1].part : UNNAMED;
  return (h) => {
    const sheet = sheetOfPatch[mesh.patches[h]];
    if (senses[sheet] === 0) return false;
    const [near, far] = [h >> 2, mesh.twins[h] >> 2];
    // Solids that only touch have the same winding number on both sides of their contact.
    return (
      isAssembly || (isExposed[sheet] && (labels[near] !== labels[far] || rooms.roomOf[near] === rooms.roomOf[far]))
    );
  };
}

const SPLINTERS = 1e-4;

/** Per sheet, the area that has the exterior in front of it alone, behind it alone, and on both sides. */
function exposuresOf(mesh: TetMesh, rooms: Rooms, exterior: number, solid: Solid, reference: Reference) {
  const { coords, corners, twins, patches } = mesh;
  const exposures = solid.sheets.list.map(() => ({ front: 0, back: 0, both: 0, samples: 0 }));
  const [normal, centre] = [new Float64Array(3), new Float64Array(3)];
  for (const t of rooms.cells[exterior]) {
    for (let h = 4 * t; h < 4 * t + 4; h++) {
      if (patches[h] === 0) continue;
      const exposure = exposures[solid.sheetOfPatch[patches[h]]];
      const [a, b, c] = [faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2)];
      const area = normalAt(coords, a, b, c, normal);
      if (rooms.roomOf[twins[h] >> 2] === exterior) {
        exposure.both += area / 2;
        continue;
      }
      // Once a sheet's side is plain, the rest of it need not be looked up.
      let isFront = exposure.front > exposure.back;
      if (exposure.samples++ < 64 || exposure.front * exposure.back > 0) {
        for (let k = 0; k < 3; k++) centre[k] = (coords[3 * a + k] + coords[3 * b + k] + coords[3 * c + k]) / 3;
        const foot = reference.findInPatch(centre, patches[h], Math.sqrt(area), solid.room, 4 * solid.room);
        if (foot !== NONE) isFront = dotRows(normal, 0, reference.finder.normals, foot) < 0;
      }
      exposure[isFront ? 'front' : 'back'] += area;
    }
  }
  // Where a sheet lies on another, rounding leaves splinters of it in the open, whose normals mean nothing.
  return exposures.map(({ front, back, both }, sheet) => {
    const { area, isClosed, triangles } = solid.sheets.list[sheet];
    if (front + back + both < SPLINTERS * area) return { front: 0, back: 0, both: 0 };
    // The exterior may leak into a closed sheet past faces in contact, but its volume tells which way it faces.
    if (!isClosed || both === 0) return { front, back, both };
    const surface = solid.layout.mesh;
    return enclosedVolume(surface.coords, cornersOfTriangles(surface, triangles)) < 0
      ? { front: 0, back: front + back + both, both: 0 }
      : { front: front + back + both, back: 0, both: 0 };
  });
}

/** A room leaks if it lies on both sides of a face that should part inside from outside. */
function leakyRooms(mesh: TetMesh, { cells, roomOf }: Rooms, bounds: (patch: number) => boolean): Uint8Array {
  const { twins, patches } = mesh;
  const isLeaky = new Uint8Array(cells.length);
  for (let h = 0; h < 4 * mesh.cellSlots; h++)
    if (patches[h] !== 0 && roomOf[h >> 2] !== NONE && roomOf[h >> 2] === roomOf[twins[h] >> 2] && bounds(patches[h]))
      isLeaky[roomOf[h >> 2]] = 1;
  return isLeaky;
}

/** The cells of a leaky room that one answer stands for at first. */
const CLUSTER = 48;

/**
 * A label for each cell, 0 in the exterior. A tight room has that of its largest cell. A leaky one is asked cluster by
 * cluster, and then cell by cell wherever two labels meet, or a tagged face parts none.
 */
function labelCells(
  mesh: TetMesh,
  { cells }: Rooms,
  exterior: number,
  isLeaky: Uint8Array,
  ask: (t: Tet) => number,
): Int32Array {
  const labels = new Int32Array(mesh.cellSlots);
  const state = new Uint8Array(mesh.cellSlots);
  const [GUESSED, ASKED] = [1, 2];
  const { twins, patches } = mesh;
  const across = (h: HalfFace) => (patches[h] === 0 ? twins[h] >> 2 : NONE);
  cells.forEach((list, room) => {
    if (!isLeaky[room]) {
      const label = room === exterior ? 0 : ask(largestOf(mesh, list));
      for (let i = 0; i < list.length; i++) labels[list[i]] = label;
      return;
    }
    for (const seed of list) {
      if (state[seed]) continue;
      [labels[seed], state[seed]] = [ask(seed), ASKED];
      for (let i = 0, cluster = [seed]; i < cluster.length && cluster.length < CLUSTER; i++) {
        for (let h = 4 * cluster[i]; h < 4 * cluster[i] + 4; h++) {
          const t = across(h);
          if (t === NONE || state[t]) continue;
          [labels[t], state[t]] = [labels[seed], GUESSED];
          cluster.push(t);
        }
      }
    }
    const pending = Array.from(list);
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
      for (let h = 4 * t; h < 4 * t + 4; h++) {
        // A tagged face with one label on both sides may have a whole chamber behind it that was only guessed.
        const isDoubtful =
          across(h) === NONE
            ? twins[h] !== NONE && labels[twins[h] >> 2] === labels[t]
            : labels[across(h)] !== labels[t];
        for (const cell of !isDoubtful ? [] : across(h) === NONE ? [t] : [t, across(h)]) {
          if (state[cell] === ASKED) continue;
          [labels[cell], state[cell]] = [ask(cell), ASKED];
          pending.push(cell);
        }
      }
    }
  });
  return labels;
}

/** The largest of up to a thousand of these cells. */
function largestOf(mesh: TetMesh, list: Int32Array): Tet {
  let [largest, most] = [list[0], 0];
  for (let i = 0; i < list.length; i += 1 + (list.length >> 10)) {
    const volume = volumeOfCell(mesh, list[i]);
    if (volume > most) [largest, most] = [list[i], volume];
  }
  return largest;
}
