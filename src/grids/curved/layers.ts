// Moxey, Green, Sherwin and Peiró's isoparametric subdivision: a cell at a wall is sliced in its reference element, and the
// slices take their nodes from its map. Each slice is multilinear there, so a complete element holds that map exactly.

import { InputError, requireRange } from '../../errors.js';
import { point3At } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import { type Attribute, isMark, pickValues, REFERENCE } from '../../mesh/attributes.js';
import { Element } from '../../mesh/curved/element.js';
import type { CurvedFigures } from '../../mesh/curved/measure.js';
import { NodeTable } from '../../mesh/curved/node-table.js';
import { nodesOf, shapesIn, withAllNodes } from '../../mesh/curved/nodes.js';
import { CURVED_NAMES, CURVED_SHAPES, type CurvedShape, placesOfNodes } from '../../mesh/curved/shapes.js';
import { cellCount, type MeshData, meshData, withoutUnusedVertices } from '../../mesh/data.js';
import { asCurvedData, type MeshInput } from '../../mesh/input.js';
import { mapShapes, SHAPE_NAMES } from '../../mesh/volume-cells.js';
import { type OptionKinds, readOptions } from '../../options.js';
import { judgeCurved, oriented, placeIn } from './curve.js';
import { type Corner, type Piece, Slicer } from './slices.js';
import { cornerCount, wallEdges, wallFaces } from './walls.js';

/** The options of `subdivideLayers`. */
export interface SubdivideOptions extends JobOptions {
  /** The number of layers that each cell at a wall is cut into. */
  layers: number;
  /** The ratio of each layer's height to that of the one before. Default 1.2. */
  growth?: number;
  /** The tags or names of the walls: lines of a planar or surface mesh, faces of a volume. Default: the whole boundary. */
  walls?: (number | string)[];
  /** Cut the layers of triangles and tetrahedra into triangles and tetrahedra. */
  splitLayers?: boolean;
}

/** What `subdivideLayers` made. */
export interface SubdivideReport extends CurvedFigures {
  vertices: number;
  cells: number;
  /** The cells that were cut. */
  parents: number;
  /** The height of the first layer, as a share of its parent's. */
  firstShare: number;
  unmet: UnmetBound[];
  seconds: number;
}

const OPTIONS: OptionKinds<SubdivideOptions> = {
  layers: 'number',
  growth: 'number',
  walls: 'list',
  splitLayers: 'other',
};

/** Cuts the cells at walls into thin layers of the second order, which fill them exactly. `parents` has the given cell of each. */
export function subdivideLayers(
  input: MeshInput,
  chosen: SubdivideOptions,
): { mesh: MeshData; parents: Int32Array; report: SubdivideReport } {
  const start = performance.now();
  const options = readOptions<SubdivideOptions>('subdivideLayers', chosen, OPTIONS);
  const shares = layerShares(options);
  const data = withAllNodes(oriented(asCurvedData(input)));
  const { isOnWall, wallMiddles, sides } = chosenWalls(data, options.walls);
  refuseAboveLimit(
    cellCount(data) + sides * shares.length * (data.volume ? 3 : 2) * (options.splitLayers ? 3 : 1),
    options,
  );
  const isSimplicial = shapesIn(data).every((shape) => ['lines', 'triangles', 'tetrahedra'].includes(shape));
  if (options.splitLayers && !isSimplicial)
    throw new InputError(
      'only triangles and tetrahedra can be split: simplices of the second order cannot hold the map of another cell',
    );
  const slicer = new Slicer(isOnWall, shares, options.splitLayers === true);
  const builder = new Builder(data);
  const unlayered: number[] = [];
  let parents = 0;
  /** By dimension, the row of the next element. */
  const firsts = [0, 0, 0, 0];
  for (const shape of shapesIn(data)) {
    const { nodes, width, count } = nodesOf(data, shape);
    const { corners, edges, dimension } = CURVED_SHAPES[shape];
    const isCell = dimension === (data.volume ? 3 : 2);
    const before = firsts[dimension];
    checkpoint(options, 'cutting layers', count);
    for (let row = 0; row < count; row++) {
      const own = nodes.subarray(row * width, (row + 1) * width);
      if (!own.subarray(0, corners).some((v) => isOnWall[v])) {
        builder.keep(shape, own, before + row);
        continue;
      }
      // An edge from wall to wall is halved, so that each half can have its layers.
      const chords = edges.flatMap(([a, b], e) =>
        isSimplicial && isOnWall[own[a]] && isOnWall[own[b]] && !wallMiddles.has(own[corners + e])
          ? [[own[a], own[b], own[corners + e]]]
          : [],
      );
      const { pieces, isWhole } = slicer.slice(shape, own, chords) ?? refuse(data, shape, own);
      if (isCell && isWhole) unlayered.push(own[0]);
      if (isCell && pieces.length > 1) parents++;
      for (const piece of pieces) builder.add(piece, shape, own, before + row);
    }
    firsts[dimension] += count;
  }
  const { mesh, sources, vertices } = builder.finish();
  const { unmet, ...figures } = judgeCurved(mesh);
  if (unlayered.length > 0) {
    const message = `${unlayered.length} cells have all their corners on walls, and so lack layers`;
    unmet.push({ bound: 'layers', message, at: placeOfVertex(data, unlayered[0]) });
  }
  const report = { vertices, cells: cellCount(mesh), ...figures, parents, firstShare: shares[1], unmet };
  return { mesh, parents: sources, report: { ...report, seconds: (performance.now() - start) / 1000 } };
}

/** From 0 to 1. */
export function layerShares({ layers, growth = 1.2 }: SubdivideOptions): number[] {
  if (!(Number.isInteger(layers) && layers >= 2 && layers <= 200))
    throw new InputError(`layers must be a whole number from 2 to 200, got ${layers}`);
  requireRange('growth', growth, 1, 5);
  const tops = [0];
  for (let height = 1; tops.length <= layers; height *= growth) tops.push(tops[tops.length - 1] + height);
  if (tops[layers] > 1e9)
    throw new InputError(`${layers} layers that grow by ${growth} leave the first under a billionth of its cell`);
  return tops.map((top) => top / tops[layers]);
}

const placeOfVertex = (data: MeshData, v: number) =>
  placeIn(data, point3At(data.coords.subarray(data.dimension * v), 0));

function refuse(data: MeshData, shape: CurvedShape, nodes: Int32Array): never {
  throw new InputError(
    `one of the ${shape}, at (${placeOfVertex(data, nodes[0]).join(', ')}), touches the walls in a way that leaves no layers; it needs one whole side on them`,
  );
}

function chosenWalls(data: MeshData, walls: SubdivideOptions['walls']) {
  const faces = wallFaces(data);
  const all = data.volume ? faces : wallEdges(data, faces);
  const names = data.volume ? data.regionNames : data.tagNames;
  const tags = [...new Set(all.flatMap(({ tag }) => tag ?? []))];
  const wanted = walls?.flatMap((wall) => {
    const found = tags.filter((tag) => names.get(tag) === wall || String(tag) === String(wall));
    if (found.length > 0) return found;
    throw new InputError(
      `no wall has the tag "${wall}"; there are ${
        tags
          .slice(0, 12)
          .map((tag) => names.get(tag) ?? tag)
          .join(', ') || 'none'
      }`,
    );
  });
  const chosen = all.filter((wall) =>
    wanted ? wanted.includes(wall.tag as number) : 'faces' in wall ? wall.faces.length === 1 : wall.isOuter,
  );
  if (chosen.length === 0) throw new InputError('the mesh has no boundary for layers: name the walls');
  const isOnWall = new Uint8Array(data.coords.length / data.dimension);
  for (const wall of chosen) for (const v of wall.nodes.slice(0, cornerCount(wall))) isOnWall[v] = 1;
  return { isOnWall, wallMiddles: new Set(chosen.flatMap(({ nodes }) => nodes)), sides: chosen.length };
}

/** Gathers the elements of the result, and gives each new node the place and values that its parent has there. */
class Builder {
  private readonly lists = Object.fromEntries(
    CURVED_NAMES.map((shape) => [shape, { corners: [], mids: [], rows: [] }]),
  ) as unknown as Record<CurvedShape, Record<'corners' | 'mids' | 'rows', number[]>>;
  private readonly table = new NodeTable();
  private readonly fields: Attribute[];
  /** Per field, the values at the new nodes. */
  private readonly added: number[][];
  private readonly known: number;
  private count: number;
  /** The node of each vertex of the slicer's that is new. */
  private readonly numbers = new Map<number, number>();

  constructor(private readonly data: MeshData) {
    this.fields = [{ name: '', components: data.dimension, values: data.coords }, ...data.vertexAttributes];
    this.added = this.fields.map(() => []);
    this.count = this.known = data.coords.length / data.dimension;
  }

  keep(shape: CurvedShape, nodes: Int32Array, row: number): void {
    const { corners, mids, rows } = this.lists[shape];
    for (const [k, node] of nodes.entries()) (k < CURVED_SHAPES[shape].corners ? corners : mids).push(node);
    rows.push(row);
  }

  add({ shape, corners }: Piece, parent: CurvedShape, nodes: Int32Array, row: number): void {
    const nodeAt = (place: number[]) => this.addNode(Element.of(parent).weightsAt(place), nodes);
    const vertexOf = ({ vertex, place }: Corner) => {
      if (vertex < this.known) return vertex;
      if (!this.numbers.has(vertex)) this.numbers.set(vertex, nodeAt(place));
      return this.numbers.get(vertex) as number;
    };
    const vertices = corners.map(vertexOf);
    const mids = CURVED_SHAPES[shape].mids.map((name) => {
      // An edge or face that is not cut keeps its node, which cells beyond it have too.
      const inParent = name.map((k) => nodes.indexOf(vertices[k]));
      if (inParent.every((k) => k >= 0 && k < CURVED_SHAPES[parent].corners))
        return nodes[placesOfNodes(parent, [inParent])[0]];
      const node = this.table.claim(vertices, 0, name, this.count);
      if (node < this.count) return node;
      return nodeAt(
        corners[0].place.map((_, k) => name.reduce((sum, i) => sum + corners[i].place[k], 0) / name.length),
      );
    });
    this.keep(shape, Int32Array.from([...vertices, ...mids]), row);
  }

  finish(): { mesh: MeshData; sources: Int32Array; vertices: number } {
    const { data, lists } = this;
    const [{ values: coords }, ...vertexAttributes] = this.fields.map((field, i) => {
      const values = new Float64Array(this.count * field.components);
      values.set(field.values);
      values.set(this.added[i], field.values.length);
      return { ...field, values };
    });
    const [lines, faces, solids] = [['lines'] as const, ['triangles', 'quads'] as const, SHAPE_NAMES].map((shapes) =>
      Int32Array.from(shapes.flatMap((shape) => lists[shape].rows)),
    );
    const { volume } = data;
    const mesh = meshData({
      ...data,
      coords,
      vertexAttributes,
      lines: lists.lines.corners,
      lineTags: lines.map((row) => data.lineTags[row]),
      lineAttributes: pickValues(data.lineAttributes, lines),
      triangles: lists.triangles.corners,
      quads: lists.quads.corners,
      regions: faces.map((row) => data.regions[row]),
      cellAttributes: pickValues(data.cellAttributes, faces),
      volume: volume && {
        ...volume,
        ...mapShapes((shape) => lists[shape].corners),
        regions: solids.map((row) => volume.regions[row]),
        attributes: pickValues(volume.attributes, solids),
      },
      midNodes: Object.fromEntries(CURVED_NAMES.map((shape) => [shape, Int32Array.from(lists[shape].mids)])),
    });
    const vertices = new Set(CURVED_NAMES.flatMap((shape) => lists[shape].corners)).size;
    return { mesh: withoutUnusedVertices(mesh), sources: volume ? solids : faces, vertices };
  }

  private addNode(weights: Float64Array, nodes: Int32Array): number {
    const heaviest = nodes[weights.indexOf(Math.max(...weights))];
    for (const [f, field] of this.fields.entries()) {
      const { components: n, values } = field;
      for (let k = 0; k < n; k++) {
        const base = values[n * heaviest + k];
        let sum = 0;
        for (let i = 0; i < nodes.length; i++)
          if (Math.abs(weights[i]) > 1e-14) sum += weights[i] * (values[n * nodes[i] + k] - base);
        const isUnmarked = isMark(field, 'vertex') && (field.name !== REFERENCE || sum !== 0);
        this.added[f].push(isUnmarked ? 0 : field.kind === 'label' ? base : base + sum);
      }
    }
    return this.count++;
  }
}
