// The stages of a network in space: fill the domain, cut each fracture into the cells, mend those, and account.
import { InputError, requireList, requirePositive, requireRange } from '../../errors.js';
import { hypot, sin } from '../../geometry/elementary.js';
import { DEGREE } from '../../geometry/plane.js';
import { ConvexPolygon, meanPoint } from '../../geometry/polygon3.js';
import type { SpaceFracture, WellPath } from '../../geometry/shapes.js';
import { type Box3, diagonalOfBox, type Point3, squaredDistanceAt } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import type { MeshData } from '../../mesh/data.js';
import { Simplices } from '../../mesh/simplices.js';
import { CORNER } from '../../mesh/tet/mesh.js';
import { measureTets } from '../../mesh/tet/quality.js';
import { type OptionKinds, type OrText, readOptions } from '../../options.js';
import type { Pool } from '../../pool.js';
import { Embedding } from '../../volume/sheets/embedding.js';
import { Imprinter } from '../../volume/sheets/imprint.js';
import { mendInParts } from '../../volume/sheets/parts.js';
import { FIRST_SEAM, FIRST_WELL } from '../../volume/sheets/patches.js';
import { NO_SHEET, PieceSheet } from '../../volume/sheets/sheet.js';
import type { FillInput } from '../../volume/solid/solid.js';
import { backgroundOf, boxOfDomain } from './background.js';
import { displacementOf, takeCensus } from './census.js';
import { type FractureFace, facesOf, networkMesh, type WellLine } from './output.js';
import { areaOfRing, checkFracture, clippedToBox, hasWidth, ringsOf, stripAlong } from './pieces.js';
import { accountFor, type Loss, type NetworkReport } from './report.js';

/** The method, sizes and domain of `meshNetwork`. */
export interface NetworkOptions extends JobOptions {
  /** The edge length on the fractures. */
  size: number;
  /** Default `preserve`, which may move a fracture by half the size for the sake of the cells. */
  method?: 'preserve' | 'exact';
  /** A box, or a closed surface in any form that `fill` takes. Default: the bounding box of the fractures. */
  domain?: Box3 | FillInput;
  /** The edge length far from the fractures. Default 4 × size. */
  maxSize?: number;
  /** Fractures and walls this close count as touching. Default: a millionth of the diagonal. */
  snap?: number;
  wells?: readonly WellPath[];
  /** False gives the fractures' triangles alone. */
  matrix?: boolean;
  /** Threads for a large mesh; see `threadPool`. The result does not depend on them. */
  pool?: Pool;
  /** @internal The most cells that are mended as one part. */
  partCells?: number;
}

/** What `meshNetwork` returns. */
export interface NetworkResult {
  mesh: MeshData;
  report: NetworkReport;
  /** What each fracture triangle stands for, in the order of the mesh's last triangles. */
  faces: FractureFace[];
}

const OPTIONS: OptionKinds<NetworkOptions> = {
  size: 'length',
  method: 'other',
  domain: 'other',
  maxSize: 'length',
  snap: 'length',
  wells: 'list',
  matrix: 'other',
  pool: 'object',
  partCells: 'number',
};

/** In sizes. Between two witnesses a rim can be half their spacing farther away than the slack, and that must be below a half. */
const [SLACK, WITNESS_SPACING] = [0.37, 0.25];
/** In sizes: how far a face may be from a fault that is not flat, before anything bends, or from a curved wall. */
const BEND = 0.05;
/** Dihedral angles: cells below the first are worked on, and fractures bend for those below the second. */
const [GOAL, LEAST] = [17.5, 11];

/** Meshes a domain in space so that the fractures lie along faces, and accounts for what that changed. */
export function meshNetwork(
  fractures: readonly SpaceFracture[],
  chosen: OrText<NetworkOptions, 'size' | 'maxSize' | 'snap'>,
): NetworkResult {
  const start = performance.now();
  requireList('fractures', fractures, 'a list of fractures, each { corners }');
  for (const [i, fracture] of fractures.entries()) checkFracture(fracture ?? {}, i);
  const box = boxOfDomain(chosen?.domain, fractures);
  const diagonal = diagonalOfBox(box);
  const options = readOptions<NetworkOptions>('meshNetwork', chosen, OPTIONS, () => diagonal);
  const { size, method = 'preserve', maxSize = 4 * size, wells = [], matrix = true } = options;
  requirePositive('size', size ?? Number.NaN);
  requireRange('max-size', maxSize, size);
  requireRange('snap', options.snap, 0, size / 200);
  if (method !== 'preserve' && method !== 'exact')
    throw new InputError(`in space, method must be preserve or exact, got ${method}`);
  const rounding = 2 ** -44 * Math.max(...box.map(Math.abs));
  if (size < 1e4 * rounding) throw new InputError(`a size of ${size} is lost in the rounding of these coordinates`);
  const snap = Math.max(options.snap ?? Math.min(1e-6 * diagonal, size / 1000), 1e-9 * diagonal, rounding);
  const isBox = options.domain === undefined || Array.isArray(options.domain);

  const { pieces, losses, inputArea } = cleaned(fractures, box, snap, isBox);
  const paths = wells.map((well, i) => pathOf(well, i, box));
  const background = backgroundOf(options.domain, box, pieces.flat(), paths, {
    ...options,
    maxSize: matrix ? maxSize : Math.max(maxSize, 8 * size),
  });
  const embedding = new Embedding(new Simplices(background.mesh), {
    scale: size,
    snap,
    tolerance: isBox ? undefined : BEND * size,
  });
  const { mesh, editor, sheets } = embedding;
  const [goal, least] = [GOAL, LEAST].map((angle) => sin(angle * DEGREE));
  for (let t = 0; t < mesh.cellSlots; t++) if (editor.qualityOf(t) < 1.5 * goal) editor.touchCell(t);
  const centre = meanPoint([box.slice(0, 3), box.slice(3)] as Point3[]);
  const imprinter = new Imprinter(editor, embedding.patches, { snap, warps: true, centre: isBox ? centre : undefined });
  paths.forEach((segments, well) => {
    for (const [from, to] of segments) {
      const ends = imprinter.trace(stripAlong(from, to, size / 2, centre));
      for (let i = 0; i < ends.length; i += 2) mesh.lines.add(ends[i], ends[i + 1], FIRST_WELL + well);
      for (const v of ends)
        if ([from, to].some((end) => hypot(...(end.map((x, k) => x - mesh.coords[3 * v + k]) as Point3)) <= 4 * snap))
          mesh.pins[v] = CORNER;
    }
  });
  for (const list of pieces)
    sheets.push(list.length > 0 ? new PieceSheet(list, WITNESS_SPACING * size, snap) : NO_SHEET);
  // The largest go first, while the most vertices are free to move onto them.
  const areas = pieces.map((list) => list.reduce((sum, { area }) => sum + area, 0));
  for (const [done, fracture] of [...areas.keys()].sort((p, q) => areas[q] - areas[p]).entries()) {
    if (done % 16 === 0) checkpoint(options, 'cutting', mesh.cellCount, done / areas.length);
    for (const piece of pieces[fracture]) imprinter.insert(piece, fracture);
    refuseAboveLimit(mesh.cellCount / 1.5, options);
  }
  for (const [fracture, area] of embedding.clearWalls()) {
    losses.push({ fracture, reason: 'on-boundary', area });
    areas[fracture] -= area;
  }
  const before = takeCensus(embedding);
  const unmet: UnmetBound[] = [...background.unmet];
  areas.forEach((area, fracture) => {
    const lacking = area - before.spans[fracture];
    const rims = pieces[fracture].reduce((sum, piece) => sum + 4 * diagonalOfBox(piece.box), 0);
    if (
      Math.abs(lacking) <= 2 * snap * rims &&
      (area <= 0 || before.spans[fracture] > 0 || losses.some((loss) => loss.fracture === fracture))
    )
      return;
    if (lacking > 0 && (!isBox || before.spans[fracture] === 0))
      losses.push({ fracture, reason: isBox ? 'too-short' : 'outside', area: lacking });
    else
      unmet.push({
        bound: 'area',
        message: `fracture ${fractures[fracture].id ?? fracture + 1} has faces of an area of ${before.spans[fracture]}, not ${area}`,
        at: pieces[fracture][0].corners[0],
      });
  });
  if (!matrix && before.areas.length === 0)
    throw new InputError('no fracture lies in the domain, so without the matrix there is no mesh');

  const bends = method === 'preserve';
  mendInParts(embedding, { ...options, goal, least, slack: bends ? SLACK : 0, bend: bends ? BEND : 0, shortest: 0.5 });
  checkpoint(options, 'accounting', mesh.cellCount);
  mesh.sortInSpace();
  const after = takeCensus(embedding);
  const firstWell =
    1 + [...background.mesh.regions, ...background.mesh.lineTags].reduce((most, tag) => Math.max(most, tag), 0);
  const lines: WellLine[] = wells.map(({ name }, i) => ({
    name: name ?? `well_${i + 1}`,
    tag: firstWell + i,
    ends: [],
  }));
  for (const [a, b, tag] of mesh.lines.list())
    if (tag >= FIRST_WELL && tag < FIRST_SEAM) lines[tag - FIRST_WELL].ends.push(a, b);
  const bare = embedding.toData();
  const result = networkMesh(bare, facesOf(before, after, fractures, sheets), fractures, lines, matrix);
  const account = accountFor({
    method,
    size,
    fractures,
    inputArea,
    losses,
    before,
    after,
    displacement: displacementOf(before, after, sheets, size, isBox),
    quality: matrix ? measureTets(bare.coords, bare.volume.tetrahedra, options.pool) : undefined,
    wallName: (tag) => bare.regionNames.get(tag) ?? String(tag),
  });
  const wellRows = lines.map(({ name, tag, ends }, i) => {
    const { points } = wells[i];
    const given = Float64Array.from(points.flat());
    const input = points.slice(1).reduce((sum, _, k) => sum + Math.sqrt(squaredDistanceAt(given, k, k + 1)), 0);
    const meshed = ends.reduce((sum, v, k) => sum + Math.sqrt(squaredDistanceAt(bare.coords, v, ends[k ^ 1])) / 2, 0);
    if (meshed < (1 - 1e-4) * input)
      account.warnings.push(
        `only ${meshed.toPrecision(4)} of the ${input.toPrecision(4)} of well ${name} are in the mesh`,
      );
    const met = new Set(ends.flatMap((v) => after.atVertex.get(v) ?? []));
    return {
      name,
      tag,
      length: { input, after: meshed },
      traces: [...met].sort((p, q) => p - q).map((one) => fractures[one].id ?? one + 1),
    };
  });
  for (const warning of account.warnings) options.onWarning?.(warning);
  const counts = {
    vertices: result.mesh.coords.length / 3,
    cells: matrix ? bare.volume.regions.length : after.areas.length,
  };
  return {
    ...result,
    report: {
      ...counts,
      ...account,
      wells: wellRows,
      unmet: [...unmet, ...account.unmet],
      seconds: (performance.now() - start) / 1000,
    },
  };
}

function cleaned(fractures: readonly SpaceFracture[], box: Box3, snap: number, isBox: boolean) {
  const losses: Loss[] = [];
  let inputArea = 0;
  const pieces = fractures.map((given, fracture) => {
    const rings = ringsOf(given, snap);
    const inside = rings.map((ring) => clippedToBox(ring, box, isBox ? snap : 4 * snap));
    const kept = inside.filter((ring) => hasWidth(ring, snap));
    const [whole, clipped] = [rings, inside].map((list) => list.reduce((sum, ring) => sum + areaOfRing(ring), 0));
    inputArea += whole;
    const isCut = rings.some((ring) =>
      ring.some((point) => point.some((x, k) => x < box[k] - snap || x > box[3 + k] + snap)),
    );
    if (isCut) losses.push({ fracture, reason: 'outside', area: whole - clipped });
    if (kept.length === 0 && (clipped > 0 || !isCut)) losses.push({ fracture, reason: 'too-short', area: clipped });
    return kept.map((ring) => new ConvexPolygon(ring));
  });
  return { pieces, losses, inputArea };
}

/** The segments of a well within the box. */
function pathOf(well: WellPath, index: number, box: Box3): [Point3, Point3][] {
  const points = well?.points;
  if (
    !Array.isArray(points) ||
    points.length < 2 ||
    points.some((point) => point?.length !== 3 || !point.every(Number.isFinite))
  )
    throw new InputError(`well ${well?.name ?? index + 1} needs two points or more, each three finite numbers`);
  return points.slice(1).flatMap((to, i) => {
    const ends = clippedToBox([points[i], to], box, 1e-9 * diagonalOfBox(box));
    return ends.length > 1 ? [[ends[0], ends[1]] as [Point3, Point3]] : [];
  });
}
