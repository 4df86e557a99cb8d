// Gives a finished mesh the tags and names of its input, as plain lists.

import { cos } from '../geometry/elementary.js';
import { DEGREE } from '../geometry/plane.js';
import { dotRows, point3At, pointText } from '../geometry/space.js';
import type { Attribute } from '../mesh/attributes.js';
import type { VolumeMesh } from '../mesh/cell-mesh.js';
import { NONE, triangleOf } from '../mesh/triangle/handles.js';
import { JUNCTION } from '../remesh/tet/space.js';
import type { Pieces } from './pieces.js';
import { FIRST_WIRE } from './skin/of-solid.js';
import { DEFAULT_CREASE_ANGLE, type Solid, type SolidOptions } from './solid/solid.js';

/** The given tags and their names, and the next free tag for each new name. */
class Tags {
  readonly names: Map<number, string>;
  private readonly byName: Map<string, number>;
  private readonly given: Set<number>;
  private highest = 0;

  constructor(names: Map<number, string>, given: Iterable<number>) {
    this.names = new Map(names);
    this.byName = new Map([...names].map(([tag, name]) => [name, tag]));
    this.given = new Set(given);
    for (const tag of [...this.given, ...names.keys()]) this.highest = Math.max(this.highest, tag);
  }

  called(name: string): number {
    if (!this.byName.has(name)) {
      this.byName.set(name, ++this.highest);
      this.names.set(this.highest, name);
    }
    return this.byName.get(name) as number;
  }

  /** Forgets the given tags that are not among these, and names them. */
  absentFrom(used: Iterable<number>, kind: string): string[] {
    const present = new Set(used);
    return [...this.given]
      .filter((tag) => !present.has(tag))
      .map((tag) => {
        const name = this.names.get(tag);
        this.names.delete(tag);
        return `the ${kind} tagged ${name === undefined ? tag : `"${name}"`}`;
      });
  }
}

/** `leftOut` names the tags and points of the input that the result does not have. */
export function labelledData(
  pieces: Pieces,
  solid: Solid,
  options: SolidOptions,
): { data: VolumeMesh; leftOut: string[] } {
  const { layout, capTag, wires } = solid;
  const faceTags = new Tags(
    layout.mesh.regionNames,
    layout.regions.filter((tag) => tag !== 0 && tag !== capTag),
  );
  const givenTag = ({ patch }: Pieces['faces'][number]) => layout.regions[patch - 1] ?? capTag;
  const faces = [3, 4].flatMap((size) => pieces.faces.filter(({ corners }) => corners.length === size));
  const nameOf = (face: Pieces['faces'][number]) =>
    givenTag(face) === capTag ? 'closed' : face.isOuter ? 'boundary' : 'walls';
  const unnamed = new Set(faces.filter((face) => givenTag(face) === 0 || givenTag(face) === capTag).map(nameOf));
  for (const name of ['boundary', 'walls', 'closed'] as const) if (unnamed.has(name)) faceTags.called(name);
  const regions = Int32Array.from(
    faces,
    (face) => (givenTag(face) !== capTag && givenTag(face)) || faceTags.called(nameOf(face)),
  );

  const lineTags = new Tags(layout.mesh.tagNames, [
    ...layout.curves.flatMap(({ tag }) => tag ?? []),
    ...wires.segments.map(([, , tag]) => tag),
  ]);
  const isCrease = creaseTest(solid, options);
  const lines = pieces.lines
    .flatMap(([a, b, line]) => {
      const given = line >= FIRST_WIRE ? wires.segments[line - FIRST_WIRE][2] : layout.curves[line]?.tag;
      const tag = given ?? (line === JUNCTION || isCrease(line) ? lineTags.called('creases') : undefined);
      return tag === undefined ? [] : { ends: [a, b], tag };
    })
    .sort((p, q) => p.tag - q.tag);

  const { coords } = pieces;
  const { marks, missed } = marksOn(coords, solid);
  const leftOut = [
    ...faceTags.absentFrom(regions, 'faces'),
    ...lineTags.absentFrom(
      lines.map(({ tag }) => tag),
      'lines',
    ),
    ...missed,
  ];
  const cornersOf = (size: number) =>
    Int32Array.from(faces.flatMap(({ corners }) => (corners.length === size ? corners : [])));
  const data: VolumeMesh = {
    dimension: 3,
    coords,
    triangles: cornersOf(3),
    quads: cornersOf(4),
    regions,
    regionNames: faceTags.names,
    lines: Int32Array.from(lines.flatMap(({ ends }) => ends)),
    lineTags: Int32Array.from(lines, ({ tag }) => tag),
    tagNames: lineTags.names,
    vertexAttributes: marks,
    cellAttributes: [],
    lineAttributes: [],
    volume: { ...pieces.cells(), regionNames: new Map(solid.regionNames), attributes: [] },
  };
  // The walls of an implicit surface's box were never the user's.
  return { data, leftOut: solid.level ? [] : leftOut };
}

/** Marked vertices have not moved, so they are found by their places. */
function marksOn(coords: Float64Array, { marks }: Solid): { marks: Attribute[]; missed: string[] } {
  const vertexAt = new Map<string, number>();
  const xs = new Set(marks.flatMap(({ points }) => points.map(({ at }) => at[0])));
  for (let v = 0; xs.size > 0 && 3 * v < coords.length; v++)
    if (xs.has(coords[3 * v])) vertexAt.set(String(point3At(coords, v)), v);
  const missed: string[] = [];
  const carried = marks.map(({ points, ...mark }) => {
    const values = new Float64Array(coords.length / 3);
    const absent = points.filter(({ at }) => !vertexAt.has(String(at)));
    for (const { at, value } of points) values[vertexAt.get(String(at)) ?? NONE] = value;
    if (absent.length > 0)
      missed.push(`${absent.length} vertices marked "${mark.name}", the first at ${pointText(absent[0].at)}`);
    return { ...mark, values };
  });
  return { marks: carried, missed };
}

/** Where the geometry is kept exactly, every edge that turns at all is a curve, but only some are creases. */
function creaseTest({ layout, tolerance }: Solid, { creaseAngle = DEFAULT_CREASE_ANGLE }: SolidOptions) {
  const { mesh, normals, regions, curves } = layout;
  const cosine = cos(creaseAngle * DEGREE);
  return (curve: number) => {
    const [h] = curves[curve].edges;
    if (tolerance > 0 || mesh.twins[h] === NONE) return true;
    const [s, t] = [triangleOf(h), triangleOf(mesh.twins[h])];
    return regions[mesh.regions[s]] !== regions[mesh.regions[t]] || dotRows(normals, s, normals, t) < cosine;
  };
}
