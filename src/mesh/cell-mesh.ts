// The meshes that the jobs on fields take: triangles in the plane as a `Mesh`, or tetrahedra as plain lists.

import { InputError } from '../errors.js';
import { resized } from '../lists.js';
import type { Attribute } from './attributes.js';
import { isMark } from './attributes.js';
import { type MeshData, toData, toMesh } from './data.js';
import { asData, asMesh, eitherForm, type MeshInput } from './input.js';
import { Mesh } from './triangle/mesh.js';
import type { VolumeCells } from './volume-cells.js';

/** Plain lists with volume cells. */
export type VolumeMesh = MeshData & { volume: VolumeCells };

export type CellMesh = Mesh | VolumeMesh;

/** The form in which a job gives a mesh back: lists for an input that is known to have volume cells, and else a `Mesh`. */
export type ResultFor<Input> = ByInput<Input, Mesh, VolumeMesh>;

/** One type for an input that is known to have volume cells, and another for any other. */
export type ByInput<Input, Planar, Volume> = 0 extends 1 & Input
  ? Planar
  : [Input] extends [{ volume: object }]
    ? Volume
    : Planar;

/** Lists as a `VolumeMesh`, so that the compiler knows what a job gives back. Throws if they have no volume cells. */
export function asVolume(input: MeshInput): VolumeMesh {
  const data = asData(input);
  if (!data.volume) throw new InputError('the mesh has no volume cells');
  return data as VolumeMesh;
}

/** The mesh with more tagged triangles, which are 0 in its labels and marks and lack its other fields. */
export function withFaces(
  mesh: VolumeMesh,
  triangles: number[],
  tags: number[],
  names: Map<number, string>,
): VolumeMesh {
  const rows = mesh.regions.length + tags.length;
  const [corners, regions] = [resized(mesh.triangles, 3 * rows), resized(mesh.regions, rows)];
  corners.set(triangles, mesh.triangles.length);
  regions.set(tags, mesh.regions.length);
  const cellAttributes = mesh.cellAttributes.map((field) => ({
    ...field,
    values: resized(field.values, rows * field.components).fill(
      field.kind === 'label' || isMark(field, 'cell') ? 0 : Number.NaN,
      field.values.length,
    ),
  }));
  return {
    ...mesh,
    triangles: corners,
    regions,
    cellAttributes,
    regionNames: new Map([...mesh.regionNames, ...names]),
  };
}

export function asCellMesh(input: MeshInput, name = 'the mesh'): CellMesh {
  const given = eitherForm(input, name);
  if (given instanceof Mesh || !given.volume) return asMesh(given, name);
  const mesh = asVolume(given);
  const others = mesh.volume.regions.length - mesh.volume.tetrahedra.length / 4;
  if (others > 0)
    throw new InputError(
      `${name} has ${others} prisms, pyramids or hexahedra, and this job takes only tetrahedra in space`,
    );
  return mesh;
}

export function censusOf(mesh: CellMesh): { vertices: number; cells: number } {
  return mesh instanceof Mesh
    ? { vertices: mesh.vertexCount, cells: mesh.triangleCount }
    : { vertices: mesh.coords.length / 3, cells: mesh.volume.regions.length };
}

/** The attributes of the vertices and of the cells, and the rows that each has. */
export function attributesOf(mesh: CellMesh): Record<'vertex' | 'cell', { list: Attribute[]; rows: number }> {
  const isPlane = mesh instanceof Mesh;
  return {
    vertex: { list: mesh.vertexAttributes, rows: isPlane ? mesh.vertexSlots : mesh.coords.length / 3 },
    cell: isPlane
      ? { list: mesh.cellAttributes, rows: mesh.triangleSlots }
      : { list: mesh.volume.attributes, rows: mesh.volume.regions.length },
  };
}

export function setAttributes(mesh: CellMesh, on: 'vertex' | 'cell', list: Attribute[]): void {
  if (on === 'vertex') mesh.vertexAttributes = list;
  else if (mesh instanceof Mesh) mesh.cellAttributes = list;
  else mesh.volume = { ...mesh.volume, attributes: list };
}

/** Adds a zero-filled attribute like the given one, in the place of any of its name. */
export function addAttributeLike(mesh: CellMesh, on: 'vertex' | 'cell', like: Omit<Attribute, 'values'>): Attribute {
  if (mesh instanceof Mesh) return mesh.addAttributeLike(on, like as Attribute);
  const { name, components, kind, names } = like;
  const { list, rows } = attributesOf(mesh)[on];
  const attribute = {
    name,
    components,
    values: new Float64Array(rows * components),
    ...(kind && { kind }),
    ...(names && { names }),
  };
  setAttributes(mesh, on, [...list.filter((other) => other.name !== name), attribute]);
  return attribute;
}

/** A copy that can be changed without harm to the mesh. */
export function cloned<M extends CellMesh>(mesh: M): M {
  return (mesh instanceof Mesh ? mesh.clone() : structuredClone(mesh)) as M;
}

/** A copy that shares the mesh's arrays, to which attributes can be added. */
export function borrowed<M extends CellMesh>(mesh: M): M {
  return (mesh instanceof Mesh ? Mesh.revive(mesh) : { ...mesh }) as M;
}

export const plainOf = (mesh: CellMesh): MeshData => (mesh instanceof Mesh ? toData(mesh) : mesh);

export const ofPlain = (data: MeshData): CellMesh => (data.volume ? ({ ...data } as VolumeMesh) : toMesh(data));
