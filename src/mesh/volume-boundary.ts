import { placesWithout } from '../lists.js';
import { pickValues } from './attributes.js';
import { withNodesOf } from './curved/nodes.js';
import { type MeshData, withoutUnusedVertices } from './plain.js';
import { sixVolumes } from './volume-cells.js';
import { CellFaces, facesOfTags } from './volume-faces.js';

/**
 * The outer surface of a volume mesh, turned outwards. Its regions are the tags of the mesh's faces or, if it has none,
 * the regions of its cells. Each face has the fields of its cell. Any other mesh comes back as it is.
 */
export function boundaryOf<T extends MeshData>(given: T): T {
  const { volume, ...data } = given;
  if (!volume) return given;
  const faces = new CellFaces(volume, data.coords.length / 3);
  const outer = faces.outer().map((face) => {
    const cell = faces.cellOf(face);
    const block = faces.blockOf(cell);
    const corners = faces.cornersOf(face);
    if (sixVolumes(data.coords, block, cell - block.first) < 0) corners.reverse();
    return { face, cell, corners };
  });
  const [triangles, quads] = [3, 4].map((size) => outer.filter(({ corners }) => corners.length === size));
  const all = [...triangles, ...quads];
  const rowOf = new Map(Array.from(facesOfTags(faces, data), (face, row) => [face, row]));
  const rows = all.map(({ face }) => rowOf.get(face) ?? -1);
  const cells = all.map(({ cell }) => cell);
  const isTagged = data.regions.length > 0;
  const ofFaces = data.cellAttributes.filter(({ name }) => !volume.attributes.some((field) => field.name === name));
  const kept = linesAlong(data, all);
  return withoutUnusedVertices(
    withNodesOf(given, {
      ...data,
      triangles: Int32Array.from(triangles.flatMap(({ corners }) => corners)),
      quads: Int32Array.from(quads.flatMap(({ corners }) => corners)),
      regions: Int32Array.from(rows, (row, i) => (isTagged ? (data.regions[row] ?? 0) : volume.regions[cells[i]])),
      regionNames: isTagged ? data.regionNames : volume.regionNames,
      cellAttributes: [...pickValues(volume.attributes, cells), ...pickValues(ofFaces, rows)],
      lines: Int32Array.from({ length: 2 * kept.length }, (_, end) => data.lines[2 * kept[end >> 1] + (end & 1)]),
      lineTags: kept.map((line) => data.lineTags[line]),
      lineAttributes: pickValues(data.lineAttributes, kept),
    }),
  ) as T;
}

/** The lines that are edges of these faces. */
function linesAlong({ lines, coords }: Pick<MeshData, 'lines' | 'coords'>, faces: { corners: number[] }[]): Int32Array {
  if (lines.length === 0) return lines;
  const key = (a: number, b: number) => Math.min(a, b) * coords.length + Math.max(a, b);
  const edges = new Set(faces.flatMap(({ corners }) => corners.map((v, k) => key(v, corners.at(k - 1) as number))));
  const isEdge = new Uint8Array(lines.length / 2).map((_, i) => +edges.has(key(lines[2 * i], lines[2 * i + 1])));
  return placesWithout(isEdge, 0);
}
