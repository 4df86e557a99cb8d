// What estimating and transferring both need to know of a mesh and its fields.

import { describe, InputError } from '../errors.js';
import { orientAt } from '../geometry/predicates.js';
import { type Attribute, isMark, POINT, vertexMark } from './attributes.js';
import type { CellMesh } from './cell-mesh.js';
import { asCellMesh, attributesOf, setAttributes } from './cell-mesh.js';
import type { MeshInput } from './input.js';
import type { Triangle } from './triangle/handles.js';
import type { Mesh } from './triangle/mesh.js';

/** An attribute with its place. On cells it has one row per triangle, so two for a quad. */
export interface Field extends Attribute {
  on: 'vertex' | 'cell';
}

/** The vertex and cell fields of a mesh, as views of its attributes. Marks are none. */
export function fieldsOf(input: MeshInput): Field[] {
  const { vertex, cell } = attributesOf(asCellMesh(input));
  return (['vertex', 'cell'] as const).flatMap((on) => {
    const { list, rows } = on === 'vertex' ? vertex : cell;
    return list
      .filter((field) => !isMark(field, on))
      .map((field) => ({ ...field, on, values: field.values.subarray(0, rows * field.components) }));
  });
}

/** The fields of a mesh and some more, which replace those of their name. */
export function fieldsWith(mesh: CellMesh, more: readonly Field[]): Field[] {
  return [...new Map([...fieldsOf(mesh), ...more].map((field) => [`${field.on} ${field.name}`, field])).values()];
}

/** The tensors at the vertices of a mesh, as a field. */
export function metricField(mesh: CellMesh, values: Float64Array): Field {
  return {
    name: 'metric',
    on: 'vertex',
    values,
    ...(mesh.dimension === 3 ? { components: 6, kind: 'tensor' } : { components: 3 }),
  };
}

/** Takes the fields off a mesh, and leaves its marks. */
export function dropFields<M extends CellMesh>(mesh: M): M {
  for (const on of ['vertex', 'cell'] as const)
    setAttributes(
      mesh,
      on,
      attributesOf(mesh)[on].list.filter((field) => isMark(field, on)),
    );
  return mesh;
}

/** Makes vertices tagged points, which files keep with their names and remeshing leaves in place. One name is one tag. */
export function tagPoints(mesh: Mesh, points: readonly { vertex: number; name: string }[]): void {
  if (points.length === 0) return;
  const mark = vertexMark(mesh.vertexAttributes, POINT) ?? mesh.addAttribute('vertex', POINT);
  const names = new Map(mark.names);
  const tags = new Map([...names].map(([tag, name]) => [name, tag]));
  let last = mark.values.reduce((most, tag) => Math.max(most, tag), 0);
  for (const { vertex, name } of points) {
    if (!tags.has(name)) tags.set(name, ++last);
    mark.values[vertex] = tags.get(name) as number;
    names.set(mark.values[vertex], name);
  }
  Object.assign(mark, { kind: 'label', names });
}

/** Throws unless the field has a row for each vertex or cell, which is finite or, if allowed, missing. */
export function checkField(mesh: CellMesh, field: Field, mayLackValues = false): void {
  const { name, on, components, values } = field ?? {};
  if (!((on === 'vertex' || on === 'cell') && components >= 1 && typeof values?.findIndex === 'function'))
    throw new InputError(
      `a field must be { name, on: 'vertex' or 'cell', components, values }, got ${describe(field)}`,
    );
  const { rows } = attributesOf(mesh)[on];
  const kind = on === 'vertex' ? 'vertices' : 'volume' in mesh ? 'tetrahedra' : 'triangles';
  if (values.length !== rows * components) {
    throw new InputError(`field "${name}" has ${values.length / components} values, but the mesh has ${rows} ${kind}`);
  }
  const bad = values.findIndex((value) => !Number.isFinite(value) && !(mayLackValues && Number.isNaN(value)));
  if (bad >= 0) throw new InputError(`field "${name}" is ${values[bad]} at ${on} ${Math.floor(bad / components) + 1}`);
}

/** The area of each triangle. Throws unless the mesh is planar and compact, and every area is positive. */
export function cellAreas({ dimension, coords, origins, triangleCount, triangleSlots }: Mesh): Float64Array {
  if (dimension !== 2) throw new InputError('the mesh must lie in the plane z = 0');
  if (triangleCount === 0) throw new InputError('the mesh has no cells');
  if (triangleCount < triangleSlots) throw new InputError('the mesh holds removed cells: call compact() first');
  return new Float64Array(triangleSlots).map((_, t) => {
    const area = orientAt(coords, origins[3 * t], origins[3 * t + 1], origins[3 * t + 2]) / 2;
    if (area > 0) return area;
    throw new InputError(`cell ${t + 1} ${area < 0 ? 'is inverted' : 'has no area'}`);
  });
}

/** The mean over the corners of `t` of component `k` of a vertex table. */
export function cornerMean(
  { origins }: Mesh,
  t: Triangle,
  values: Float64Array,
  components: number,
  k: number,
): number {
  let sum = 0;
  for (let h = 3 * t; h < 3 * t + 3; h++) sum += values[origins[h] * components + k];
  return sum / 3;
}
