import { orient3 } from '../geometry/predicates3.js';
import type { MeshData } from './plain.js';
import { sixVolumes, type VolumeBlock, type VolumeCells, volumeBlocks } from './volume-cells.js';
import { CellFaces, facesOfTags } from './volume-faces.js';

export const INVERTED = 'inverted, flat or concave cells';

type Note = (found: number[], what: string, kind: string) => void;

/** Looks for inverted cells, faces at which cells overlap, and tagged faces and lines that no cell has. Gives the volume. */
export function checkVolume(data: MeshData, volume: VolumeCells, note: Note): number {
  const { coords, lines } = data;
  const vertices = coords.length / 3;
  const key = (a: number, b: number) => Math.min(a, b) * vertices + Math.max(a, b);
  const lineKeys = Array.from(data.lineTags, (_, line) => key(lines[2 * line], lines[2 * line + 1]));
  const unseen = new Set(lineKeys);
  const isOnLine = new Uint8Array(vertices);
  for (const v of lines) isOnLine[v] = 1;
  const inverted: number[] = [];
  let total = 0;
  for (const block of volumeBlocks(volume)) {
    const corners = cornerTets(block);
    const { vertices: list, width } = block;
    for (let row = 0, at = 0; row < block.count; row++, at += width) {
      total += sixVolumes(coords, block, row) / 6;
      let isValid = true;
      for (const [a, b, c, d] of width === 4 ? [corners[0]] : corners)
        isValid &&= orient3(coords, list[at + a], list[at + b], list[at + c], list[at + d]) > 0;
      if (!isValid) inverted.push(block.first + row);
      for (let i = 0; i < corners.length && unseen.size > 0; i++)
        for (let k = 1; k < 4 && isOnLine[list[at + corners[i][0]]]; k++)
          unseen.delete(key(list[at + corners[i][0]], list[at + corners[i][k]]));
    }
  }
  note(inverted, INVERTED, 'cell');

  const faces = new CellFaces(volume, vertices);
  const clashing: number[] = [];
  faces.twins.forEach((twin, face) => {
    if (twin < 0 || (twin < face && faces.twins[twin] === face)) return;
    if (faces.twins[twin] !== face || faces.senseOf(face) === faces.senseOf(twin)) clashing.push(faces.cellOf(face));
  });
  note(clashing, 'faces where cells overlap or are turned against each other', 'cell');
  const missing = (isMissing: ArrayLike<boolean>) => Array.from(isMissing).flatMap((is, i) => (is ? i : []));
  note(
    missing(Array.from(facesOfTags(faces, data), (face) => face < 0)),
    'tagged faces that are no face of a cell',
    'face',
  );
  note(missing(lineKeys.map((edge) => unseen.has(edge))), 'lines that are no edge of a cell', 'line');
  return total;
}

/** Each corner with three edges, and the far ends of those, in positive order. */
function cornerTets({ faces, width }: VolumeBlock): number[][] {
  return Array.from({ length: width }, (_, corner) => {
    const turns = faces
      .filter((face) => face.includes(corner))
      .map((face) => {
        const k = face.indexOf(corner);
        return { before: face.at(k - 1) as number, after: face[(k + 1) % face.length] };
      });
    const [{ before, after }] = turns;
    const third = turns.find((turn) => turn.after === before)?.before as number;
    return turns.length === 3 ? [[corner, before, after, third]] : [];
  }).flat();
}
