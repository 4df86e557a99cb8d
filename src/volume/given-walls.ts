// The walls of a given volume mesh: its boundary, its tagged faces and the faces between its regions.

import { InputError } from '../errors.js';
import { dotRows, normalAt, point3At } from '../geometry/space.js';
import { resized } from '../lists.js';
import { isMark, pickValues, pinningMarks, REFERENCE } from '../mesh/attributes.js';
import type { VolumeMesh } from '../mesh/cell-mesh.js';
import type { Simplices } from '../mesh/simplices.js';
import { pinPinches, taggedFaces } from '../mesh/tet/faces.js';
import { faceCorner, type HalfFace } from '../mesh/tet/handles.js';
import { CORNER, REQUIRED, TetMesh } from '../mesh/tet/mesh.js';
import { Ball } from '../mesh/tet/stars.js';
import { setTriangles } from '../mesh/triangle/connect.js';
import { LINE, NONE, type Vertex } from '../mesh/triangle/handles.js';
import { Mesh } from '../mesh/triangle/mesh.js';
import { FOUND, layoutOf, type PatchLayout } from '../surface/model/layout.js';
import { orientFaces } from '../surface/repair/orientation.js';
import type { Reference } from './reference.js';
import { FIRST_WIRE } from './skin/of-solid.js';

const requiredOf = (attributes: VolumeMesh['cellAttributes']) =>
  attributes.find(({ name }) => name === 'required')?.values;

/** Gives rows that must stay apart different numbers, and any others the first of their kind. */
function kindsOf(keyOf: (row: number) => unknown[]): (row: number) => number {
  const firsts = new Map<string, number>();
  return (row) => {
    const key = String(keyOf(row));
    if (!firsts.has(key)) firsts.set(key, row);
    return firsts.get(key) as number;
  };
}

/** The distance by which walls that are kept exactly may move. */
export function roundingOf(view: Simplices): number {
  const { side, reach } = view.extent();
  return Math.max(1e-10 * side, 2 ** -41 * reach);
}

export class GivenWalls {
  /** A triangle for each of `faces`. A curve's tag is the row of a given line like all of its own. */
  readonly layout: PatchLayout;
  private readonly faces: HalfFace[] = [];
  /** The mesh's vertex at each of the layout's. */
  private readonly vertices: Vertex[] = [];
  private readonly data: VolumeMesh;

  constructor(
    private readonly view: Simplices,
    creaseAngle: number,
  ) {
    const { faces, vertices } = this;
    const data = view.mesh as VolumeMesh;
    this.data = data;
    const { twins, rows } = view.faces;
    const { regions, coords } = view;
    const isFrozen = requiredOf(data.volume.attributes);
    for (let h = 0; h < twins.length; h++) {
      const [near, far] = [h >> 2, twins[h] >> 2];
      const isFirst = far === NONE || (regions[near] === regions[far] ? near < far : regions[near] > regions[far]);
      if (
        isFirst &&
        (far === NONE || rows[h] !== NONE || regions[near] !== regions[far] || isFrozen?.[near] || isFrozen?.[far])
      )
        faces.push(h);
    }
    const surface = new Mesh(3);
    const places = new Int32Array(view.vertexCount).fill(NONE);
    const origins = Int32Array.from({ length: 3 * faces.length }, (_, i) => {
      const v = faceCorner(view.vertices, faces[(i / 3) | 0], i % 3);
      if (places[v] === NONE) {
        places[v] = surface.addVertex(coords[3 * v], coords[3 * v + 1], coords[3 * v + 2]);
        vertices[places[v]] = v;
      }
      return places[v];
    });
    const oriented = orientFaces(surface.coords, origins, surface.vertexSlots);
    for (const [copy, original] of setTriangles(surface, origins, oriented.twins)) vertices[copy] = vertices[original];

    const labels = data.cellAttributes.filter((field) => field.kind === 'label' || isMark(field, 'cell'));
    const kindOfFace = kindsOf((t) => {
      const [h, row] = [faces[t], rows[faces[t]]];
      return [data.regions[row], regions[h >> 2], regions[twins[h] >> 2], ...labels.map(({ values }) => values[row])];
    });
    for (let t = 0; t < faces.length; t++) surface.regions[t] = kindOfFace(t);
    for (const h of oriented.loose) surface.markEdge(h, LINE, FOUND);
    const kindOfLine = kindsOf((row) => [
      data.lineTags[row],
      ...pickValues(data.lineAttributes, [row]).map(({ values }) => values),
    ]);
    const lineAt = new Map(
      Array.from(data.lineTags, (_, row) => [
        this.keyOf(data.lines[2 * row], data.lines[2 * row + 1]),
        kindOfLine(row),
      ]),
    );
    for (let h = 0; h < origins.length && lineAt.size > 0; h++) {
      const kind = lineAt.get(this.keyOf(vertices[surface.origins[h]], vertices[surface.target(h)]));
      if (kind !== undefined) surface.markEdge(h, LINE, kind);
    }
    const marks = pinningMarks(data.vertexAttributes);
    this.layout = layoutOf(
      surface,
      creaseAngle,
      [...vertices.keys()].filter((v) => marks.some(({ values }) => values[vertices[v]])),
    );
  }

  /** The tag that the given mesh has on a patch, or 0. */
  tagOf(patch: number): number {
    return this.data.regions[this.view.faces.rows[this.faces[this.layout.regions[patch - 1]]]] ?? 0;
  }

  /** A copy to edit, with the layout's patches and curves. Of the fields, only the marks of the vertices go along. */
  toTetMesh(freezesBoundary = false): TetMesh {
    const { view, data, layout, faces, vertices } = this;
    const mesh = TetMesh.of(view.coords, view.vertices, view.faces.twins, view.regions);
    for (const mark of data.vertexAttributes.filter((field) => isMark(field, 'vertex')))
      Object.assign(mesh.addAttribute('vertex', mark.name), {
        ...mark,
        values: resized(mark.values, mesh.cellAt.length),
      });
    for (const [t, h] of faces.entries()) mesh.markFace(h, layout.mesh.regions[t] + 1);
    layout.curves.forEach((curve, tag) => {
      for (let i = 1; i < curve.vertices.length; i++)
        mesh.lines.add(vertices[curve.vertices[i - 1]], vertices[curve.vertices[i]], tag);
    });
    const { pins } = mesh;
    for (const [v, isCorner] of layout.corners.entries()) if (isCorner) pins[vertices[v]] = CORNER;
    for (const { values } of pinningMarks(data.vertexAttributes))
      for (const [v, value] of values.entries()) if (value) pins[v] = CORNER;
    const ball = new Ball(mesh);
    for (let row = 0; row < data.lineTags.length; row++) {
      const [a, b] = data.lines.subarray(2 * row, 2 * row + 2);
      if (mesh.lines.tagOf(a, b) !== NONE) continue;
      if (mesh.cellAt[a] === NONE || ball.gather(a).cellWith(b) === NONE)
        throw new InputError(`line ${row + 1} is not an edge of any cell`);
      mesh.lines.add(a, b, FIRST_WIRE + row);
      pins[a] = pins[b] = CORNER;
    }
    const require = (corners: Int32Array, width: number, isRequired: Float64Array | undefined) => {
      for (let i = 0; isRequired && i < corners.length; i++)
        if (isRequired[(i / width) | 0]) pins[corners[i]] = REQUIRED;
    };
    require(data.lines, 2, requiredOf(data.lineAttributes));
    require(data.triangles, 3, requiredOf(data.cellAttributes));
    require(view.vertices, 4, requiredOf(data.volume.attributes));
    for (const h of freezesBoundary ? faces : [])
      for (let k = 0; k < 3 && mesh.twins[h] === NONE; k++) pins[faceCorner(mesh.corners, h, k)] = REQUIRED;
    pinPinches(mesh);
    return mesh;
  }

  /** The lists of a compact mesh that was edited. Each face takes all that the given one under it has. `levels` are the reference's subdivisions. */
  toData(mesh: TetMesh, reference: Reference, levels: number, tolerance: number): VolumeMesh {
    const { data, view } = this;
    const { coords, corners, vertexSlots, cellSlots, pins } = mesh;
    const [triangles, rows]: number[][] = [[], []];
    const [centre, normal, givenNormal] = [0, 1, 2].map(() => new Float64Array(3));
    for (const h of taggedFaces(mesh)) {
      const [a, b, c] = [faceCorner(corners, h, 0), faceCorner(corners, h, 1), faceCorner(corners, h, 2)];
      for (let k = 0; k < 3; k++) centre[k] = (coords[3 * a + k] + coords[3 * b + k] + coords[3 * c + k]) / 3;
      const reach = Math.sqrt(normalAt(coords, a, b, c, normal));
      // A search that is bounded from the start is far quicker, and nearly always enough.
      const within = (limit: number) => reference.findInPatch(centre, mesh.patches[h], reach, tolerance, limit);
      const near = within(2 * tolerance);
      const row = view.faces.rows[this.faces[(near === NONE ? within(Infinity) : near) >> (2 * levels)]];
      if (row === NONE) continue;
      normalAt(
        data.coords,
        data.triangles[3 * row],
        data.triangles[3 * row + 1],
        data.triangles[3 * row + 2],
        givenNormal,
      );
      triangles.push(a, ...(dotRows(normal, 0, givenNormal, 0) < 0 ? [c, b] : [b, c]));
      rows.push(row);
    }
    const lines = mesh.lines.list().flatMap(([a, b, line]) => {
      const row = line >= FIRST_WIRE ? line - FIRST_WIRE : this.layout.curves[line].tag;
      return row === undefined ? [] : { ends: [a, b], row };
    });
    const lineRows = lines.map(({ row }) => row);
    const marks = mesh.vertexAttributes
      .filter((field) => isMark(field, 'vertex'))
      .map((mark) => ({
        ...mark,
        values: mark.values
          .subarray(0, vertexSlots)
          .map((value, v) => (pins[v] || mark.name === REFERENCE ? value : 0)),
      }));
    const tetrahedra = corners.slice(0, 4 * cellSlots);
    const frozen = data.volume.attributes
      .filter((field) => isMark(field, 'cell'))
      .map((mark) => ({ ...mark, values: this.frozenCells(mesh, mark.values) }));
    return {
      ...data,
      coords: coords.slice(0, 3 * vertexSlots),
      triangles: Int32Array.from(triangles),
      regions: Int32Array.from(rows, (row) => data.regions[row]),
      cellAttributes: pickValues(data.cellAttributes, rows),
      lines: Int32Array.from(lines.flatMap(({ ends }) => ends)),
      lineTags: Int32Array.from(lineRows, (row) => data.lineTags[row]),
      lineAttributes: pickValues(data.lineAttributes, lineRows),
      vertexAttributes: marks,
      volume: { ...data.volume, tetrahedra, regions: mesh.regions.slice(0, cellSlots), attributes: frozen },
    };
  }

  /** What `toData` would give of a copy that nothing has changed, without a search for each face. */
  unchanged(): VolumeMesh {
    const { vertexAttributes, volume } = this.data;
    return structuredClone({
      ...this.data,
      vertexAttributes: vertexAttributes.filter((field) => isMark(field, 'vertex')),
      volume: { ...volume, attributes: volume.attributes.filter((field) => isMark(field, 'cell')) },
    });
  }

  /** Required cells have not changed, so they are found by their corners. */
  private frozenCells(mesh: TetMesh, given: Float64Array): Float64Array {
    const keyOf = (coords: Float64Array, corners: Int32Array, t: number) =>
      Array.from(corners.subarray(4 * t, 4 * t + 4), (v) => String(point3At(coords, v)))
        .sort()
        .join(' ');
    const keys = new Set(
      [...given.keys()].filter((t) => given[t]).map((t) => keyOf(this.view.coords, this.view.vertices, t)),
    );
    return new Float64Array(mesh.cellSlots).map(
      (_, t) => +(mesh.pins[mesh.corners[4 * t]] === REQUIRED && keys.has(keyOf(mesh.coords, mesh.corners, t))),
    );
  }

  private keyOf(a: Vertex, b: Vertex): number {
    return Math.min(a, b) * this.view.vertexCount + Math.max(a, b);
  }
}
