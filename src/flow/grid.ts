import { InputError } from '../errors.js';
import { distance, pointBetween } from '../geometry/plane.js';
import { orient } from '../geometry/predicates.js';
import { addTo, resized } from '../lists.js';
import { lineEdges } from '../mesh/data.js';
import { asMesh, type MeshInput } from '../mesh/input.js';
import { fractureTest } from '../mesh/line-roles.js';
import { type Cells, controlCells } from '../mesh/triangle/centres.js';
import { type HalfEdge, NONE, type Triangle, triangleOf } from '../mesh/triangle/handles.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import { type OptionKinds, readOptions } from '../options.js';
import { isIsotropic, matrixPermeability, meanPermeability, type PermeabilityTensor } from './permeability.js';
import { type FracturePiece, type FractureRock, fracturePieces, type RockOptions, withOverlaps } from './properties.js';

/** Control volumes and their connections, per unit thickness: the cells in file order, then the fracture edges. */
export interface ConnectionList {
  /** How many of the control volumes are matrix cells. */
  matrixCells: number;
  volumes: Float64Array;
  /** x, y per control volume, and z in space. */
  centres: Float64Array;
  /** The id of each fracture control volume's fracture. */
  fractureIds: number[];
  /** Two control volumes per connection, counted from 0. */
  pairs: number[];
  /** Flow rate × viscosity / pressure difference. */
  transmissibilities: number[];
}

/** One end of a fracture control volume, with the transmissibility from its middle to there. */
interface Branch {
  volume: number;
  piece: FracturePiece;
  half: number;
  /** The same, with any barrier that it must cross there. */
  passage: number;
}

export interface Grid extends ConnectionList {
  mesh: Mesh;
  cells: Cells;
  pieces: FracturePiece[];
  tensorOf: (t: Triangle) => PermeabilityTensor;
  /** The mean permeability of the cell beside a half-edge. */
  permeabilityAt: (h: HalfEdge) => number;
  /** Per half-edge: the control volume beyond it, or NONE. */
  beyond: Int32Array;
  /** Per half-edge: the transmissibility from its cell to `beyond`, or from `borderUnknown` to the border. */
  faceTransmissibility: Float64Array;
  /** The fracture ends at vertices of fixed pressure. */
  outlets: Map<number, Branch[]>;
  /** The fracture ends at all other vertices. */
  stars: Map<number, Branch[]>;
  /** Per half-edge, in a scheme that has unknowns on the faces. They follow the control volumes. */
  faceUnknowns?: Int32Array;
  /** In which to eliminate the unknowns. */
  order?: Int32Array;
}

export type Rock = FractureRock & { permeability?: number | PermeabilityTensor };

/** Circumcentres can coincide or change places; their distance is held above this share of the face's length. */
const LEAST_DISTANCE = 1e-9;

export function faceLength(mesh: Mesh, h: HalfEdge): number {
  return distance(mesh.coords, mesh.origins[h], mesh.target(h));
}

export const ROCK_OPTIONS: OptionKinds<RockOptions> = {
  permeability: 'other',
  aperture: 'number',
  fracturePermeability: 'number',
  fractures: 'object',
  centres: 'other',
};

/** The two-point discretisation of a mesh whose inner lines are fractures (Karimi-Fard, Durlofsky and Aziz 2004). */
export function connectionList(input: MeshInput, chosen: RockOptions = {}): ConnectionList {
  const mesh = asMesh(input);
  const options = readOptions<RockOptions>('connectionList', chosen, ROCK_OPTIONS);
  requirePlanar(mesh, options);
  const grid = buildGrid(mesh, controlCells(mesh, options.centres ?? 'circumcentre'), options, new Map());
  const { matrixCells, volumes, centres, fractureIds, pairs, transmissibilities } = grid;
  return { matrixCells, volumes, centres, fractureIds, pairs, transmissibilities };
}

export function requirePlanar(mesh: Mesh, { centres: kind = 'circumcentre' }: Rock): void {
  if (mesh.dimension !== 2) throw new InputError('flow needs a planar mesh, but this one is a surface');
  if (kind !== 'circumcentre' && kind !== 'centroid') {
    throw new InputError(`centres must be circumcentre or centroid, got ${kind}`);
  }
}

/** Fractures that meet at a vertex in `fixed` are left unconnected there, as outlets. */
export function buildGrid(
  mesh: Mesh,
  cells: Cells,
  options: Rock,
  fixed: ReadonlyMap<number, unknown>,
  connectMatrix = connectFaces,
): Grid {
  if (cells.count === 0) throw new InputError('the mesh has no cells');
  const inverted = cells.areas.findIndex((area) => !(area > 0));
  if (inverted >= 0) throw new InputError(`cell ${inverted + 1} is flat or inverted`);
  const pieces = withOverlaps(mesh, fracturePieces(mesh, fractureEdges(mesh), options), options);
  const tensorOf = matrixPermeability(mesh, options.permeability);
  const grid: Grid = {
    mesh,
    cells,
    pieces,
    tensorOf,
    permeabilityAt: (h) => meanPermeability(tensorOf(triangleOf(h))),
    matrixCells: cells.count,
    volumes: resized(cells.areas, cells.count + pieces.length),
    centres: resized(cells.centres, 2 * (cells.count + pieces.length)),
    fractureIds: pieces.map(({ id }) => id),
    pairs: [],
    transmissibilities: [],
    beyond: new Int32Array(3 * mesh.triangleSlots).fill(NONE),
    faceTransmissibility: new Float64Array(3 * mesh.triangleSlots),
    outlets: new Map(),
    stars: new Map(),
  };
  pieces.forEach((piece, i) => {
    const { edge, aperture, permeability, lengthFactor, strands } = piece;
    const [volume, a, b] = [cells.count + i, mesh.origins[edge], mesh.target(edge)];
    const length = faceLength(mesh, edge) * lengthFactor;
    grid.volumes[volume] = aperture * length;
    grid.centres.set(pointBetween(mesh.coords, a, b, 0.5), 2 * volume);
    grid.beyond[edge] = grid.beyond[mesh.twins[edge]] = volume;
    const half = (2 * permeability * aperture * strands ** 2) / length;
    for (const v of [a, b]) addTo(fixed.has(v) ? grid.outlets : grid.stars, v, { volume, piece, half, passage: half });
  });
  connectMatrix(grid);
  for (const star of grid.stars.values()) connectStar(grid, star);
  return grid;
}

/** The inner lines, but for the contacts between zones and for kept lines such as rivers. */
export function fractureEdges(mesh: Mesh): HalfEdge[] {
  const isFracture = fractureTest(mesh.tagNames, mesh.edgeAttributes);
  return lineEdges(mesh).filter((h) => mesh.twins[h] !== NONE && isFracture(mesh.edgeTags[h], h));
}

/** Whether `h` is a diagonal of a quad or polygon, and no face. */
export function isInCell({ mesh: { twins }, cells: { ofTriangle } }: Grid, h: HalfEdge): boolean {
  return twins[h] !== NONE && ofTriangle[triangleOf(h)] === ofTriangle[triangleOf(twins[h])];
}

/** The unknown on which the condition of a border face acts. */
export function borderUnknown({ cells, faceUnknowns }: Grid, h: HalfEdge): number {
  return faceUnknowns?.[h] ?? cells.ofTriangle[triangleOf(h)];
}

/** Between a face and the middle of the fracture beyond it. */
export function crossingResistance({ mesh, cells, pieces, beyond }: Grid, h: HalfEdge): number {
  const { aperture, strands, permeability } = pieces[beyond[h] - cells.count];
  return (aperture * strands) / (2 * permeability * faceLength(mesh, h));
}

export function isAnisotropic({ cells, tensorOf }: Grid): boolean {
  return cells.ofTriangle.some((cell, t) => cell !== NONE && !isIsotropic(tensorOf(t)));
}

function connectFaces(grid: Grid): void {
  if (isAnisotropic(grid))
    throw new InputError('two-point fluxes cannot follow a permeability tensor: use the scheme mimetic or xfem');
  const { mesh, cells, beyond, permeabilityAt } = grid;
  const { coords, twins } = mesh;
  const cellAt = (h: HalfEdge) => cells.ofTriangle[triangleOf(h)];
  /** How far the cell's centre is inside the face, over the face's length. */
  const depth = (h: HalfEdge) => {
    const [a, b, c] = [2 * mesh.origins[h], 2 * mesh.target(h), 2 * cellAt(h)];
    const twiceArea = orient(
      coords[a],
      coords[a + 1],
      coords[b],
      coords[b + 1],
      cells.centres[c],
      cells.centres[c + 1],
    );
    return twiceArea / faceLength(mesh, h) ** 2;
  };
  const resistanceOf = (h: HalfEdge, span: number) => Math.max(span, LEAST_DISTANCE) / permeabilityAt(h);
  for (let h = 0; h < beyond.length; h++) {
    if (cellAt(h) === NONE || isInCell(grid, h)) continue;
    const twin = twins[h];
    const betweenCells = twin !== NONE && beyond[h] === NONE;
    let resistance = resistanceOf(h, depth(h));
    if (betweenCells) {
      beyond[h] = cellAt(twin);
      if (permeabilityAt(h) === permeabilityAt(twin)) resistance = resistanceOf(h, depth(h) + depth(twin));
      else resistance += resistanceOf(twin, depth(twin));
    } else if (twin !== NONE) resistance += crossingResistance(grid, h);
    grid.faceTransmissibility[h] = 1 / resistance;
    if (beyond[h] < cellAt(h)) continue;
    grid.pairs.push(cellAt(h), beyond[h]);
    grid.transmissibilities.push(1 / resistance);
  }
}

/**
 * The star-delta transformation, which needs no unknown at the crossing. Alone it would let a conduit run through
 * a barrier unhindered, so where a barrier passes, the other branches each cross half its thickness.
 */
function connectStar(grid: Grid, star: Branch[]): void {
  const barriers = star
    .map(({ piece }) => piece)
    .filter(({ permeability, edge }) => permeability < grid.permeabilityAt(edge));
  const seal = barriers.length < 2 ? 0 : Math.max(...barriers.map((piece) => piece.aperture / piece.permeability));
  for (const branch of star) {
    const { piece, half } = branch;
    if (!barriers.includes(piece)) branch.passage = 1 / (1 / half + seal / (2 * piece.aperture * piece.strands));
  }
  const total = star.reduce((sum, { passage }) => sum + passage, 0);
  for (let i = 0; i < star.length; i++) {
    for (let j = i + 1; j < star.length; j++) {
      grid.pairs.push(star[i].volume, star[j].volume);
      grid.transmissibilities.push(total > 0 ? star[i].passage * (star[j].passage / total) : 0);
    }
  }
}
