// The lists of a meshed network, with its tags, names and fields.
import { log10, pow } from '../../geometry/elementary.js';
import type { SpaceFracture } from '../../geometry/shapes.js';
import { dotRows, normalAt } from '../../geometry/space.js';
import { addTo, resized } from '../../lists.js';
import { type Attribute, POINT } from '../../mesh/attributes.js';
import { type VolumeMesh, withFaces } from '../../mesh/cell-mesh.js';
import { FRACTURE_GROUP, type MeshData, meshData, withoutUnusedVertices } from '../../mesh/data.js';
import type { Sheet } from '../../volume/sheets/sheet.js';
import { fractureFields } from '../network/fields.js';
import { type Overlap, sumOverlap } from '../network/overlap.js';
import type { Census } from './census.js';

/** A fracture triangle of the finished mesh. */
export interface FractureFace {
  /** Its vertices, counted from 0. */
  vertices: [number, number, number];
  /** The fractures that it stands for, as indices into the input, the one with most conductance first. */
  traces: number[];
  /** The area of fracture that it stands for, over its own area. */
  areaFactor: number;
  /** Where fractures share it: their summed aperture and conductance, over those of the first. */
  overlap?: Overlap;
}

export interface WellLine {
  name: string;
  tag: number;
  /** Two vertices per edge. */
  ends: number[];
}

export const INTERSECTION_GROUP = 'intersections';

/** The faces of a flat fracture all look the same way. */
export function facesOf(
  before: Census,
  after: Census,
  fractures: readonly SpaceFracture[],
  sheets: readonly Sheet[],
): FractureFace[] {
  const normal = new Float64Array(3);
  return after.owners.map((owners, t) => {
    const shares = owners.map((trace) => {
      const span = before.spans[trace] / after.spans[trace];
      return { trace, span, length: span / owners.length };
    });
    const overlap = owners.length > 1 ? sumOverlap(shares, fractures) : undefined;
    const [a, b, c] = after.triangles.subarray(3 * t, 3 * t + 3);
    const { plane } = sheets[shares[0].trace];
    normalAt(after.coords, a, b, c, normal);
    return {
      vertices: plane && dotRows(normal, 0, plane.planes, 0) < 0 ? [a, c, b] : [a, b, c],
      traces: shares.map(({ trace }) => trace),
      areaFactor: shares.reduce((sum, { length }) => sum + length, 0),
      ...(overlap && { overlap }),
    };
  });
}

/** Without the matrix, the lines where fractures meet a wall take its tag, and the points where they meet a well take that. */
export function networkMesh(
  bare: VolumeMesh,
  faces: FractureFace[],
  fractures: readonly SpaceFracture[],
  wells: WellLine[],
  hasMatrix: boolean,
) {
  const most = [...bare.regions, ...bare.lineTags, ...wells.map(({ tag }) => tag)].reduce((p, q) => Math.max(p, q), 1);
  const base = Math.max(1000, pow(10, Math.ceil(log10(most + 1))));
  const tags = faces.map(({ traces }) => base + traces[0] + 1);
  const names = new Map(tags.map((tag) => [tag, FRACTURE_GROUP]));
  const triangles = faces.flatMap(({ vertices }) => vertices);
  const mesh: MeshData = hasMatrix
    ? withFaces(bare, triangles, tags, names)
    : meshData({ dimension: 3, coords: bare.coords, triangles, regions: tags, regionNames: names });
  const first = mesh.regions.length - faces.length;
  const fields = fractureFields<FractureFace>(fractures, faces)
    .set('area_factor', ({ areaFactor }) => areaFactor)
    .set('strands', ({ traces }) => traces.length);
  for (const [name, read] of fields) {
    const values = new Float64Array(mesh.regions.length);
    for (const [i, face] of faces.entries()) values[first + i] = read(face);
    mesh.cellAttributes = [
      ...mesh.cellAttributes.filter((field) => field.name !== name),
      { name, components: 1, values },
    ];
  }

  const count = bare.coords.length / 3;
  const keyOf = (a: number, b: number) => Math.min(a, b) * count + Math.max(a, b);
  const atEdge = new Map<number, number[]>();
  for (const { vertices, traces } of faces)
    for (let k = 0; k < 3; k++) addTo(atEdge, keyOf(vertices[k], vertices[(k + 1) % 3]), traces[0]);
  const [lines, lineTags] = [[...mesh.lines], [...mesh.lineTags]];
  const isListed = new Set(lineTags.map((_, i) => keyOf(lines[2 * i], lines[2 * i + 1])));
  const tagNames = new Map(mesh.tagNames);
  const addLine = (a: number, b: number, tag: number, name: string | undefined) => {
    if (isListed.size === isListed.add(keyOf(a, b)).size) return;
    lines.push(a, b);
    lineTags.push(tag);
    if (name !== undefined) tagNames.set(tag, name);
  };
  for (const { name, tag, ends } of hasMatrix ? wells : [])
    for (let i = 0; i < ends.length; i += 2) addLine(ends[i], ends[i + 1], tag, name);
  for (let h = 0; !hasMatrix && h < bare.triangles.length; h++) {
    const [a, b, tag] = [
      bare.triangles[h],
      bare.triangles[h % 3 === 2 ? h - 2 : h + 1],
      bare.regions[Math.floor(h / 3)],
    ];
    if (atEdge.has(keyOf(a, b))) addLine(a, b, tag, bare.regionNames.get(tag));
  }
  const crossings = new Map<string, number>();
  for (const [key, owners] of atEdge) {
    if (owners.every((owner) => owner === owners[0])) continue;
    const set = String([...new Set(owners)].sort((a, b) => a - b));
    if (!crossings.has(set)) crossings.set(set, base + crossings.size + 1);
    addLine(Math.floor(key / count), key % count, crossings.get(set) as number, INTERSECTION_GROUP);
  }
  const lineAttributes = mesh.lineAttributes.map((field) => ({
    ...field,
    values: resized(field.values, field.components * lineTags.length),
  }));
  const whole = {
    ...mesh,
    lines: Int32Array.from(lines),
    lineTags: Int32Array.from(lineTags),
    tagNames,
    lineAttributes,
  };
  if (hasMatrix) return { mesh: whole, faces };
  const alone = withoutUnusedVertices({
    ...whole,
    vertexAttributes: wells.length > 0 ? [wellPoints(wells, count)] : [],
  });
  const renamed = (t: number) => [...alone.triangles.subarray(3 * t, 3 * t + 3)] as FractureFace['vertices'];
  return { mesh: alone, faces: faces.map((face, t) => ({ ...face, vertices: renamed(t) })) };
}

function wellPoints(wells: WellLine[], count: number): Attribute {
  const values = new Float64Array(count);
  for (const { tag, ends } of wells) for (const v of ends) values[v] = tag;
  return {
    name: POINT,
    components: 1,
    kind: 'label',
    values,
    names: new Map(wells.map(({ tag, name }) => [tag, name])),
  };
}
