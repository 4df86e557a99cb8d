// Which files TetGen reads for its switches. All that has facets becomes a piecewise linear complex.
import { InputError } from '../errors.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import type { PiecewiseLinearComplex } from '../geometry/shapes.js';
import { normalAt, type Point3 } from '../geometry/space.js';
import { vertexReferences, withoutLabelsOfVertices } from '../io/cells/elements.js';
import type { ReadOptions } from '../io/options.js';
import { type Nodes, Rows, readBeside, readCells, readNodes } from '../io/triangle/rows.js';
import { readComplexAndNodes, readSides } from '../io/triangle/tetgen.js';
import type { Attribute } from '../mesh/attributes.js';
import { cellOfSplit, type MeshData, meshData, splitQuads } from '../mesh/data.js';
import { upright } from '../mesh/orient.js';
import type { VolumeCells } from '../mesh/volume-cells.js';
import { CellFaces } from '../mesh/volume-faces.js';
import type { TetGenSwitches } from './tetgen-switches.js';

/** What TetGen's input files hold. */
export interface TetGenInput {
  nodes: Nodes;
  /** Absent for points alone. */
  complex?: Omit<PiecewiseLinearComplex, 'points'>;
  /** For -r: the old mesh, the attributes of each region of `complex`, and for -ra the largest volume of each cell. */
  old?: { mesh: MeshData; rows: number[][]; volumes?: Float64Array };
  /** For -i. */
  added?: Nodes;
  /** For -m: edge lengths at the vertices of a background mesh, or else at `nodes`. */
  sizes?: { values: Float64Array; mesh?: MeshData };
}

type Facet = PiecewiseLinearComplex['facets'][number];

const readSpaceNodes = (rows: Rows) => {
  const nodes = readNodes(rows, 3);
  return nodes.dimension === 3 ? nodes : rows.source.fail('its vertices have two coordinates: "triangle" meshes those');
};

function required<T>(options: ReadOptions, extension: string, read: (rows: Rows) => T): T {
  const found = readBeside(options, extension, read);
  if (found) return found;
  throw new InputError(`there is no ${extension} file beside it`);
}

/** Reads a .poly or .smesh file, or a .node file, and for -r the files beside it. */
export function readTetGenInput(
  name: string,
  bytes: Uint8Array,
  switches: TetGenSwitches,
  options: ReadOptions,
): TetGenInput {
  if (!switches.complex && !switches.refine) return { nodes: readSpaceNodes(new Rows(bytes)) };
  const input = switches.refine
    ? readOldMesh(readSpaceNodes(new Rows(bytes)), switches, options)
    : readComplexAndNodes(name, bytes, options);
  const edges = readBeside(options, '.edge', (rows) =>
    readSides(rows, input.nodes, 2, 'isHighOrder' in input ? +input.isHighOrder : 0),
  );
  const segments = Array.from(edges?.markers ?? [], (tag, i) => ({
    polygons: [[...(edges?.vertices.subarray(2 * i, 2 * i + 2) ?? [])]],
    tag,
  }));
  // A list of all edges marks those that are no segments with 0.
  const facets = [...input.complex.facets, ...segments.filter(({ tag }) => tag !== 0 || !switches.refine)];
  return { ...input, complex: { ...input.complex, facets } };
}

/** Each face is a facet. Its marker is 1 where the file has no tags, and .off and .ply files number from 0. */
export function inputOfSurface(data: MeshData, extension: string): TetGenInput {
  if (data.dimension !== 3) throw new InputError('the surface encloses nothing: it lies in the plane z = 0');
  const corners = splitQuads(data);
  const isTagged = extension === '.mesh' || data.regions.some(Boolean);
  const facets: Facet[] = Array.from({ length: corners.length / 3 }, (_, t) => ({
    polygons: [[...corners.subarray(3 * t, 3 * t + 3)]],
    tag: isTagged ? data.regions[cellOfSplit(data, t)] : 1,
  }));
  for (const [i, tag] of data.lineTags.entries())
    facets.push({ polygons: [[...data.lines.subarray(2 * i, 2 * i + 2)]], tag });
  const markers = vertexReferences(data);
  const first = extension === '.off' || extension === '.ply' ? 0 : 1;
  const nodes: Nodes = {
    dimension: 3,
    coords: data.coords,
    numbers: Float64Array.from(markers, (_, v) => first + v),
    attributes: withoutLabelsOfVertices(data),
    markers,
    hasMarkers: markers.some(Boolean),
  };
  return { nodes, complex: { facets } };
}

/** The files of -i and -m. */
export function readExtras({ nodes }: TetGenInput, switches: TetGenSwitches, options: ReadOptions) {
  const added = switches.insert ? required(options, '.a.node', readSpaceNodes) : undefined;
  if (!switches.sizes) return { added };
  const background = readBeside(options, '.b.node', readSpaceNodes);
  const values = required(options, background ? '.b.mtr' : '.mtr', (rows) => {
    const count = rows.count('sizes', 1);
    if (rows.next(1) !== 1) rows.source.fail('a vertex must have one size');
    const wanted = (background ?? nodes).numbers.length;
    if (count !== wanted) rows.source.fail(`there are ${count} sizes for ${wanted} vertices`);
    return new Float64Array(count).map(() => rows.start('a size'));
  });
  const cells = background && required(options, '.b.ele', (rows) => readCells(rows, background));
  return { added, sizes: { values, mesh: cells && meshOf(background, cells) } };
}

function meshOf({ coords }: Nodes, { corners, vertices }: ReturnType<typeof readCells>): MeshData {
  if (corners !== 4 || vertices.length === 0) throw new InputError('the .ele file has no tetrahedra');
  return upright(meshData({ dimension: 3, coords, volume: { tetrahedra: vertices } }));
}

function readOldMesh(nodes: Nodes, { localVolumes }: TetGenSwitches, options: ReadOptions) {
  const cells = required(options, '.ele', (rows) => readCells(rows, nodes));
  const mesh = meshOf(nodes, cells);
  const { isHighOrder } = cells;
  const marked = readBeside(options, '.face', (rows) => readSides(rows, nodes, 3, isHighOrder ? 3 : 0));
  const readVolumes = (rows: Rows) => {
    const count = rows.count('volumes', 2);
    if (4 * count !== cells.vertices.length)
      rows.source.fail(`there are ${count} volumes for ${cells.vertices.length / 4} tetrahedra`);
    return new Float64Array(count).map(() => {
      rows.start('a volume');
      return rows.next();
    });
  };
  const volumes = localVolumes ? required(options, '.vol', readVolumes) : undefined;
  const { rows, ...complex } = complexOfCells(mesh, cells.attributes, marked);
  return { nodes, complex, isHighOrder, old: { mesh, rows, volumes } };
}

/** The boundary, the marked faces and those where attributes change are facets. Each part that they bound is a region. */
function complexOfCells({ coords, volume }: MeshData, attributes: Attribute[], marked?: ReturnType<typeof readSides>) {
  const cells = volume as VolumeCells;
  const faces = new CellFaces(cells, coords.length / 3);
  const { twins } = faces;
  const markers = new Map<number, number>();
  for (const [i, marker] of marked?.markers.entries() ?? []) {
    const face = faces.find(marked?.vertices.subarray(3 * i, 3 * i + 3) ?? []);
    if (face < 0) throw new InputError(`face ${i + 1} of the .face file is no face of a tetrahedron`);
    markers.set(Math.max(face, twins[face]), marker);
  }
  // In a list of all faces, an inner one marked 0 is no facet.
  const listsAll = markers.size === twins.reduce((sum, twin, face) => sum + +(twin < face), 0);
  const facets: Facet[] = [];
  const [rooms, shells] = [new DisjointSets(cells.regions.length), new DisjointSets(coords.length / 3)];
  for (const [face, twin] of twins.entries()) {
    if (twin > face) continue;
    const [s, t, marker] = [faces.cellOf(face), faces.cellOf(twin), markers.get(face)];
    const isMarked = marker !== undefined && !(listsAll && marker === 0);
    if (twin >= 0 && !isMarked && attributes.every(({ values }) => Object.is(values[s], values[t]))) rooms.join(s, t);
    else facets.push({ polygons: [faces.cornersOf(face)], tag: marker ?? +(twin < 0) });
  }
  const seeds = [...cells.regions.keys()].filter((t) => rooms.find(t) === t);
  const centreOf = (corners: ArrayLike<number>) =>
    [0, 1, 2].map((k) => Array.from(corners).reduce((sum, v) => sum + coords[3 * v + k], 0) / corners.length) as Point3;

  // A point just outside each connected part of the boundary lies in a cavity, or does no harm.
  const outer = faces.outer().map((face) => faces.cornersOf(face));
  for (const [a, b, c] of outer) for (const v of [b, c]) shells.join(a, v);
  const normal = new Float64Array(3);
  const largest = new Map<number, { area: number; at: Point3 }>();
  for (const [a, b, c] of outer) {
    const area = normalAt(coords, a, b, c, normal);
    if (area <= (largest.get(shells.find(a))?.area ?? 0)) continue;
    const at = centreOf([a, b, c]).map((x, k) => x + 1e-6 * Math.sqrt(area) * normal[k]) as Point3;
    largest.set(shells.find(a), { area, at });
  }
  return {
    facets,
    holes: [...largest.values()].map(({ at }) => at),
    regions: seeds.map((t, id) => ({ at: centreOf(cells.tetrahedra.subarray(4 * t, 4 * t + 4)), id })),
    rows: seeds.map((t) => attributes.map(({ values }) => values[t])),
  };
}
