import { InputError, requireList, requireRange } from '../../errors.js';
import type { Point } from '../../geometry/plane.js';
import { point3At } from '../../geometry/space.js';
import { checkpoint, type JobOptions, type UnmetBound } from '../../job.js';
import { withComponents } from '../../mesh/attributes.js';
import { type CurvedFigures, measureCurved } from '../../mesh/curved/measure.js';
import { straightened, straightPlaces, withAllNodes } from '../../mesh/curved/nodes.js';
import { cellCount, type MeshData, meshData, withoutUnusedVertices } from '../../mesh/data.js';
import { asCurvedData, asMesh, type MeshInput } from '../../mesh/input.js';
import { planar, upright } from '../../mesh/orient.js';
import { type OptionKinds, readOptions } from '../../options.js';
import type { RemeshInput, SubjectOptions } from '../../surface/subject.js';
import { followSurface, sizesOf } from './follow-surface.js';
import { Mender } from './mend.js';
import { FIXED, FREE, Nodes } from './nodes.js';
import { followPieces, piecesOfLines, withStraightPieces } from './plane-curves.js';
import { spread } from './spread.js';
import { TrueSurface } from './true-surface.js';
import { cornerCount, type Edge, type Face, isSeam, wallEdges, wallFaces } from './walls.js';

/** The options of `curve`. */
export interface CurveCellsOptions extends JobOptions, Pick<SubjectOptions, 'creaseAngle' | 'weld'> {
  /** In space: the true surface, as `remesh` takes it. Default: a smooth one through the walls. */
  surface?: RemeshInput;
  /**
   * In the plane: the true curves, as a drawing has them. Each is a short piece, given by three to nine points at equal
   * steps of its parameter. Lines of the `outline` that do not lie on the chords of the pieces are straight.
   */
  curves?: readonly (readonly Point[])[];
  /** How far the vertices may be from the surface. Default: a fifth of an edge, up to 0.3% of the diagonal. */
  tolerance?: number;
  /**
   * Without those: true makes all lines and walls smooth between their corners, and false keeps them straight. By default
   * walls are smooth, and lines follow the circles that their vertices lie on.
   */
  curved?: boolean;
  /** In the plane: a mesh of the same domain, whose lines give the curves. Default: this one. */
  outline?: MeshInput;
  /** With `curved` in the plane: the turn of a line, in degrees, that makes a corner. Default 45. */
  cornerAngle?: number;
}

/** What `curve` did. */
export interface CurveReport extends CurvedFigures {
  vertices: number;
  cells: number;
  /** The edges of lines and walls that are bent, and the farthest that a node of theirs has moved. */
  curvedEdges: number;
  largestMove: number;
  /** Faces of walls that lie on no part of the given surface, and stay flat. */
  flatFaces: number;
  /** The cells that curving had turned over, and that are valid now. */
  mended: number;
  /** Nodes that are off their curve or surface, mostly since a cell could not be mended otherwise. */
  heldBack: number;
  unmet: UnmetBound[];
  seconds: number;
}

const OPTIONS: OptionKinds<CurveCellsOptions> = {
  surface: 'object',
  curves: 'list',
  tolerance: 'number',
  curved: 'other',
  outline: 'object',
  cornerAngle: 'number',
  creaseAngle: 'number',
  weld: 'other',
};

/**
 * Makes cells of the second order, with the nodes of lines and walls on the true geometry, and mends those that this
 * turns over. The vertices keep their numbers. A mesh that is curved already is only mended, unless a geometry is given.
 */
export function curve(input: MeshInput, chosen: CurveCellsOptions = {}): { mesh: MeshData; report: CurveReport } {
  const start = performance.now();
  const options = readOptions<CurveCellsOptions>('curve', chosen, OPTIONS);
  const given = oriented(asCurvedData(input));
  checkOptions(given, options);
  const isKept =
    given.midNodes && (options.surface ?? options.curves ?? options.curved ?? options.outline) === undefined;
  const corners = straightened(given);
  checkpoint(options, 'curving', cellCount(given), 0);
  const nodes = new Nodes(withAllNodes(isKept ? given : corners));
  const { data, points, holds, strays } = nodes;
  const faces = wallFaces(data);
  const all = wallEdges(data, faces);
  const edges = data.dimension === 2 ? all.filter((edge) => isSeam(edge, faces)) : all;
  const walls = data.dimension === 2 ? edges : [...faces, ...edges.filter((edge) => edge.faces.length === 0)];
  checkpoint(options, 'curving', cellCount(given), 1 / 3);
  let flatFaces = 0;
  if (isKept) for (const node of walls.flatMap((wall) => wall.nodes)) holds[node] = FIXED;
  else {
    if (data.dimension === 2) followLines(nodes, edges, corners, options);
    else flatFaces = followWalls(nodes, faces, edges, options);
    if (data.dimension === 2 || data.volume) spread(nodes, walls, FREE);
  }
  const mender = new Mender(nodes, isKept ? straightPlaces(data, points) : nodes.origins, options);
  mender.run();

  const coords =
    data.dimension === 3 ? points : withComponents({ name: '', components: 3, values: points }, [0, 1]).values;
  const mesh = meshData({ ...data, coords });
  checkpoint(options, 'curving', cellCount(given), 2 / 3);
  const { unmet, ...figures } = judgeCurved(mesh);
  const [stray] = strays;
  if (stray !== undefined) {
    const message = `${strays.size} nodes are off the true geometry, since the mesh is too coarse for its bends`;
    unmet.push({ bound: 'order', message, at: placeIn(mesh, point3At(points, stray)) });
  }
  const isBent = ({ nodes: [a, b, middle] }: Edge) =>
    [0, 1, 2].some(
      (k) => Math.abs(points[3 * a + k] + points[3 * b + k] - 2 * points[3 * middle + k]) > 4 * nodes.resolution,
    );
  const report = {
    vertices: corners.coords.length / corners.dimension,
    cells: cellCount(mesh),
    ...figures,
    curvedEdges: edges.filter(isBent).length,
    largestMove: walls.reduce((most, wall) => Math.max(most, ...wall.nodes.map((node) => nodes.shiftOf(node))), 0),
    flatFaces,
    mended: Math.max(0, mender.invalidBefore - figures.invalid),
    heldBack: strays.size,
    unmet,
  };
  return { mesh, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

/** With its cells the right way round. */
export function oriented(data: MeshData): MeshData {
  if (cellCount(data) === 0) throw new InputError('the mesh has no cells');
  return data.dimension === 2 ? planar(data) : upright(data);
}

export function judgeCurved(mesh: MeshData): CurvedFigures & { unmet: UnmetBound[] } {
  const { figures, worstAt, invalid } = measureCurved(mesh);
  const message = `${invalid.length} curved cells have a Jacobian that is not positive throughout; the first is cell ${invalid[0] + 1}`;
  return {
    ...figures,
    unmet: invalid.length > 0 ? [{ bound: 'jacobian', message, at: placeIn(mesh, worstAt) }] : [],
  };
}

export const placeIn = ({ dimension }: MeshData, point: number[]) => point.slice(0, dimension) as UnmetBound['at'];

function checkOptions({ dimension }: MeshData, options: CurveCellsOptions): void {
  const { surface, curves, outline, curved } = options;
  if (dimension === 2 && surface) throw new InputError('a surface goes with a mesh in space, and this one is planar');
  if (dimension === 3 && (curves ?? outline)) throw new InputError('curves and an outline go with a planar mesh');
  if (curved === false && surface) throw new InputError('give either a surface, or no-curved');
  requireRange('tolerance', options.tolerance, 0);
  requireRange('corner-angle', options.cornerAngle, 0, 180);
  requireRange('crease-angle', options.creaseAngle, 0, 180);
  for (const [i, piece] of Array.from(curves ?? []).entries()) {
    requireList(`curve ${i + 1}`, piece, 'a list of points');
    if (
      piece.length < 2 ||
      piece.length > 9 ||
      !piece.every((point) => point?.length === 2 && point.every(Number.isFinite))
    )
      throw new InputError(`curve ${i + 1} must be two to nine points, each [x, y]`);
  }
}

function followLines(nodes: Nodes, edges: Edge[], corners: MeshData, options: CurveCellsOptions): void {
  const { curves, curved, outline = corners, cornerAngle } = options;
  const lines = () => asMesh(outline, 'the outline');
  if (curved === false) followPieces(nodes, edges, []);
  else if (curves && !curved) followPieces(nodes, edges, withStraightPieces(curves, lines(), nodes.resolution));
  else followPieces(nodes, edges, piecesOfLines(lines(), curved === true, cornerAngle));
}

/** Gives the count of faces that lie on no part of a given surface. */
function followWalls(nodes: Nodes, faces: Face[], edges: Edge[], options: CurveCellsOptions): number {
  const { surface: given, curved, creaseAngle, weld, signal, onProgress, tolerance: slack } = options;
  const sizes = sizesOf(nodes, edges);
  const source = curved === false ? undefined : (given ?? wallMesh(nodes.data, faces, edges));
  const surface =
    source && new TrueSurface(source, { creaseAngle, weld, signal, onProgress, slack }, nodes.origins, sizes, !given);
  const flat = followSurface(nodes, faces, edges, sizes, surface);
  if (given && flat === faces.length)
    throw new InputError('no face of the mesh lies on the surface: are their units and places the same?');
  return given ? flat : 0;
}

/** The walls as a surface mesh, with a region for each kind. */
function wallMesh({ coords }: MeshData, faces: Face[], edges: Edge[]): MeshData {
  const kinds = new Map([...new Set(faces.map(({ kind }) => kind))].map((kind, i) => [kind, i]));
  const [triangles, quads] = [3, 4].map((n) => faces.filter((face) => cornerCount(face) === n));
  const lines = edges.filter((edge) => edge.tag !== undefined && edge.faces.length > 0);
  return withoutUnusedVertices(
    meshData({
      dimension: 3,
      coords,
      triangles: triangles.flatMap(({ nodes }) => nodes.slice(0, 3)),
      quads: quads.flatMap(({ nodes }) => nodes.slice(0, 4)),
      regions: [...triangles, ...quads].map(({ kind }) => kinds.get(kind) as number),
      lines: lines.flatMap(({ nodes }) => nodes.slice(0, 2)),
      lineTags: lines.map(({ tag }) => tag as number),
    }),
  );
}
