import { InputError, requirePositive, requireRange } from '../errors.js';
import { log10, pow } from '../geometry/elementary.js';
import type { Attribute } from '../mesh/attributes.js';
import { FRACTURE_GROUP, lineEdges } from '../mesh/data.js';
import { fieldNamed } from '../mesh/polygon-cells.js';
import type { CentreKind } from '../mesh/triangle/centres.js';
import { type HalfEdge, NONE } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { doubtAbout, standsFor } from '../names.js';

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

export type FractureRock = Omit<RockOptions, 'permeability'>;

/** The tags and fields of fracture edges, or in space of triangles. */
type PieceTable = { edgeTags: Int32Array; edgeAttributes: Attribute[] };

/** One fracture edge, or in space one triangle. */
export interface FracturePiece extends Required<FractureProperties> {
  edge: HalfEdge;
  id: number;
  lengthFactor: number;
  strands: number;
  /** Where each property came from. */
  sources: Record<keyof FractureProperties, Source>;
}

type Source = 'table' | 'mesh' | 'default';

/** How many fractures took each property from `fractures`, from the mesh, and from a default. */
export interface PropertyReport extends Record<keyof FractureProperties, Record<Source, number>> {
  /** Names that may have been misunderstood, and rows of the table that fit no fracture. */
  warnings: string[];
}

/** Reads a scalar field, whatever the case or unit of its name. Files that were meshed together may spell it differently. */
export function fieldReader(attributes: readonly Attribute[], name: string): (element: number) => number | undefined {
  const fields = attributes
    .filter((field) => standsFor(field.name, name))
    .sort((a, b) => +(b.name === name) - +(a.name === name));
  const wide = fields.find(({ components }) => components !== 1);
  if (wide) throw new InputError(`the field "${wide.name}" must have one component`);
  return (element) => {
    for (const { name: own, values } of fields) {
      if (Number.isNaN(values[element])) continue;
      if (!(values[element] >= 0 && values[element] < Infinity))
        requireRange(`the mesh's field "${own}"`, values[element], 0);
      return values[element];
    }
    return undefined;
  };
}

/**
 * The properties of these fracture edges. Without a field `fracture_id`, the id is the tag less its base. One of
 * aperture 0 is closed, and left out. */
export function fracturePieces(mesh: PieceTable, edges: HalfEdge[], options: FractureRock): FracturePiece[] {
  requirePositive('aperture', options.aperture);
  requirePositive('fracture permeability', options.fracturePermeability);
  const [apertureOf, permeabilityOf, factorOf, areaFactorOf, strandsOf] = [
    'aperture',
    'permeability',
    'length_factor',
    'area_factor',
    'strands',
  ].map((name) => fieldReader(mesh.edgeAttributes, name));
  const ids = mesh.edgeAttributes.find(({ name }) => name === 'fracture_id')?.values;
  const leastTag = edges.reduce((least, h) => Math.min(least, mesh.edgeTags[h]), Infinity);
  const base = leastTag > 1000 ? pow(10, Math.floor(log10(leastTag - 1))) : 0;
  const pieces = edges.map((edge) => {
    const id = ids && !Number.isNaN(ids[edge]) ? ids[edge] : mesh.edgeTags[edge] - base;
    const given = options.fractures?.get(id);
    const aperture = given?.aperture ?? apertureOf(edge) ?? options.aperture;
    if (aperture === undefined) {
      const doubt = doubtAbout(
        mesh.edgeAttributes.map(({ name }) => name),
        'aperture',
      );
      throw new InputError(
        `fracture ${id} has no aperture: give one for all fractures, or one by its id${doubt ? `; ${doubt}` : ''}`,
      );
    }
    const permeability =
      given?.permeability ?? permeabilityOf(edge) ?? options.fracturePermeability ?? aperture ** 2 / 12;
    requireRange(`the aperture of fracture ${id}`, aperture, 0);
    requireRange(`the permeability of fracture ${id}`, permeability, 0);
    const sourceOf = (own?: number, held?: number): Source =>
      own !== undefined ? 'table' : held !== undefined ? 'mesh' : 'default';
    const sources = {
      aperture: sourceOf(given?.aperture, apertureOf(edge)),
      permeability: sourceOf(given?.permeability, permeabilityOf(edge)),
    };
    return {
      edge,
      id,
      aperture,
      permeability,
      lengthFactor: factorOf(edge) || areaFactorOf(edge) || 1,
      strands: strandsOf(edge) || 1,
      sources,
    };
  });
  return pieces.filter(({ aperture }) => aperture > 0);
}

/** Where traces share an edge, their apertures and conductances add up. */
export function withOverlaps(
  mesh: PieceTable,
  pieces: FracturePiece[],
  { fracturePermeability }: FractureRock,
): FracturePiece[] {
  const [apertures, conductances] = ['aperture', 'conductance'].map((name) =>
    fieldNamed(mesh.edgeAttributes, `overlap_${name}`),
  );
  if (!apertures || !conductances) return pieces;
  return pieces.map((piece) => {
    const [wider, faster] = [apertures[piece.edge] || 1, conductances[piece.edge] || 1];
    const isUniform = piece.permeability === fracturePermeability;
    return {
      ...piece,
      aperture: piece.aperture * wider,
      permeability: piece.permeability * (isUniform ? 1 : faster / wider),
    };
  });
}

export function propertyReport(mesh: Mesh, pieces: FracturePiece[], options: FractureRock): PropertyReport {
  const apertureOf = fieldReader(mesh.edgeAttributes, 'aperture');
  const isClosed = (h: HalfEdge) =>
    mesh.twins[h] !== NONE && mesh.tagNames.get(mesh.edgeTags[h]) === FRACTURE_GROUP && apertureOf(h) === 0;
  const open = new Set(pieces.map(({ edge }) => mesh.edgeTags[edge]));
  const closed = new Set(
    lineEdges(mesh)
      .filter((h) => isClosed(h) && !open.has(mesh.edgeTags[h]))
      .map((h) => mesh.edgeTags[h]),
  );
  return describeProperties(mesh.edgeAttributes, mesh.cellAttributes, pieces, closed.size, options);
}

/** From the fields of the pieces and of the cells, and the number of closed fractures. */
export function describeProperties(
  ofPieces: Attribute[],
  ofCells: Attribute[],
  pieces: FracturePiece[],
  closed: number,
  { fractures }: FractureRock,
): PropertyReport {
  const count = (property: keyof FractureProperties) => {
    const of = (source: Source) =>
      new Set(pieces.filter(({ sources }) => sources[property] === source).map(({ id }) => id)).size;
    return { table: of('table'), mesh: of('mesh'), default: of('default') };
  };
  const [onEdges, onCells] = [ofPieces, ofCells].map((list) =>
    list.map(({ name }) => name).filter((name) => !name.startsWith('overlap_')),
  );
  const ids = new Set(pieces.map(({ id }) => id));
  const strays = [...(fractures ?? [])]
    .filter(([id, { aperture }]) => !ids.has(id) && aperture !== 0)
    .map(([id]) => id);
  const warnings = [
    ...['aperture', 'permeability'].map((name) => doubtAbout(onEdges, name)),
    doubtAbout(onCells, 'permeability'),
    strays.length > 0 && `${strays.length} ids of the table are those of no fracture, the first ${strays[0]}`,
    closed > 0 && `${closed} fractures have the aperture 0, and so are closed`,
  ];
  return {
    aperture: count('aperture'),
    permeability: count('permeability'),
    warnings: [...new Set(warnings)].filter((one) => typeof one === 'string'),
  };
}
