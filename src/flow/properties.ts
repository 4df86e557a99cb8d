import { InputError, requirePositive } from '../errors.js';
import { log10, pow } from '../geometry/elementary.js';
import type { Attribute } from '../mesh/attributes.js';
import type { CentreKind } from '../mesh/triangle/centres.js';
import { type HalfEdge, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';

/** The aperture and permeability of fractures. */
export interface FractureProperties {
  aperture?: number;
  permeability?: number;
}

/** The rock. Any consistent units will do. */
export interface RockOptions {
  /** Of the matrix, where the mesh has no cell field `permeability`. Default 1. */
  permeability?: number;
  /** For fractures that have none in `fractures` or in the mesh. */
  aperture?: number;
  /** For fractures that have none in `fractures` or in the mesh. Default aperture² / 12. */
  fracturePermeability?: number;
  /** By fracture id. These go before the mesh's own values. */
  fractures?: ReadonlyMap<number, FractureProperties>;
  /** Default `circumcentre`, which makes two-point fluxes consistent on Delaunay triangles. */
  centres?: CentreKind;
}

/** One fracture edge. */
export interface FracturePiece extends Required<FractureProperties> {
  edge: HalfEdge;
  id: number;
  lengthFactor: number;
  strands: number;
}

/** Reads a scalar field in which 0 means "not given". */
function fieldReader(attributes: readonly Attribute[], name: string): (element: number) => number | undefined {
  const field = attributes.find((attribute) => attribute.name === name);
  if (field && field.components !== 1) throw new InputError(`the field "${name}" must have one component`);
  return (element) => {
    const value = field?.values[element];
    if (value === 0) return undefined;
    requirePositive(`the mesh's field "${name}"`, value);
    return value;
  };
}

/** The permeability of the cell beside a half-edge. */
export function matrixPermeability(mesh: Mesh, { permeability = 1 }: RockOptions): (h: HalfEdge) => number {
  requirePositive('permeability', permeability);
  const read = fieldReader(mesh.cellAttributes, 'permeability');
  return (h) => read(triangleOf(h)) ?? permeability;
}

/** The properties of these fracture edges. Without a field `fracture_id`, the id is the tag less its base. */
export function fracturePieces(mesh: Mesh, edges: HalfEdge[], options: RockOptions): FracturePiece[] {
  requirePositive('aperture', options.aperture);
  requirePositive('fracture permeability', options.fracturePermeability);
  const [apertureOf, permeabilityOf, factorOf, strandsOf] = [
    'aperture',
    'permeability',
    'length_factor',
    'strands',
  ].map((name) => fieldReader(mesh.edgeAttributes, name));
  const ids = mesh.edgeAttributes.find(({ name }) => name === 'fracture_id')?.values;
  const leastTag = edges.reduce((least, h) => Math.min(least, mesh.edgeTags[h]), Infinity);
  const base = leastTag > 1000 ? pow(10, Math.floor(log10(leastTag - 1))) : 0;
  const pieces = edges.map((edge) => {
    const id = ids?.[edge] ?? mesh.edgeTags[edge] - base;
    const given = options.fractures?.get(id);
    const aperture = given?.aperture ?? apertureOf(edge) ?? options.aperture;
    if (aperture === undefined) {
      throw new InputError(`fracture ${id} has no aperture: give one for all fractures, or one by its id`);
    }
    const permeability =
      given?.permeability ?? permeabilityOf(edge) ?? options.fracturePermeability ?? aperture ** 2 / 12;
    requirePositive(`the aperture of fracture ${id}`, aperture);
    requirePositive(`the permeability of fracture ${id}`, permeability);
    return { edge, id, aperture, permeability, lengthFactor: factorOf(edge) ?? 1, strands: strandsOf(edge) ?? 1 };
  });
  return pieces;
}
