// Solid shells, by extrusion from the mid-surface as in section 2 of Aguirre et al.
import { InputError, requirePositive } from '../../errors.js';
import { distance, type Point, pointAt } from '../../geometry/plane.js';
import { segmentsCross } from '../../geometry/predicates.js';
import { crossProduct, normalAt, normalise, type Point3, point3At, pointText } from '../../geometry/space.js';
import { checkpoint, type JobOptions, refuseAboveLimit, type UnmetBound } from '../../job.js';
import { cellVolumes } from '../../mesh/cell-volumes.js';
import { selfIntersections } from '../../mesh/crossings.js';
import { type MeshData, meshData, splitQuads, toData } from '../../mesh/data.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { cellCorners, fieldNamed } from '../../mesh/polygon-cells.js';
import { measure } from '../../mesh/quality.js';
import { LINE } from '../../mesh/triangle/handles.js';
import { borderEdges } from '../../mesh/triangle/sides.js';
import { turnsLeft } from '../../mesh/triangle/validate.js';
import { boundaryOf } from '../../mesh/volume-boundary.js';
import type { VolumeCells } from '../../mesh/volume-cells.js';
import { readOptions } from '../../options.js';
import { requireFinite } from '../../planar/arrangement.js';
import { SegmentIndex } from '../../spatial/segment-index.js';
import { countsOf, requireLayers } from './extrude.js';
import { stack } from './stack.js';

/** The options of `thicken`. */
export interface ShellOptions extends JobOptions {
  /** Half of it lies on each side. */
  thickness: number;
  /** Default 1. */
  layers?: number;
  /** Split the cells of a surface's shell into conforming tetrahedra. */
  tets?: boolean;
}

/** The counts of a shell, and its area if it is a curve's or its volume if a surface's. */
export interface ShellReport {
  vertices: number;
  cells: number;
  layers: number;
  area?: number;
  volume?: number;
  /** Where two parts of the shell pass through each other. */
  unmet: UnmetBound[];
  seconds: number;
}

/** Thickens a surface into prisms and hexahedra, or planar polylines into quads, along their projected normals. */
export function thicken(middle: MeshInput | Point[][], chosen: ShellOptions): { mesh: MeshData; report: ShellReport } {
  const start = performance.now();
  const options = readOptions<ShellOptions>('thicken', chosen, {
    thickness: 'length',
    layers: 'number',
    tets: 'other',
  });
  const { thickness, layers = 1 } = options;
  requirePositive('thickness', thickness ?? Number.NaN);
  requireLayers(layers);
  checkpoint(options, 'thickening', 0);
  const offsets = Array.from({ length: layers + 1 }, (_, level) => thickness * (0.5 - level / layers));
  const { mesh, crossing, ...figures } = Array.isArray(middle)
    ? thickenCurves(middle, offsets, options)
    : thickenSurface(middle, offsets, options);
  const unmet = crossing
    ? [{ bound: 'contact', message: 'the shell passes through itself: make it thinner', at: crossing }]
    : [];
  return { mesh, report: { ...figures, layers, unmet, seconds: (performance.now() - start) / 1000 } };
}

function refuseFold(at: ArrayLike<number>): never {
  throw new InputError(`the shell folds over at ${pointText(at)}, where the bend is tighter than half its thickness`);
}

/** The L2 projection of the simplices' unit normals on continuous linear fields, made unit at each vertex. */
function projectedNormals(
  simplices: ArrayLike<number>,
  corners: number,
  normals: Float64Array,
  measures: Float64Array,
  count: number,
): Float64Array {
  const lumped = new Float64Array(count);
  for (let i = 0; i < simplices.length; i++) lumped[simplices[i]] += measures[Math.floor(i / corners)];
  const field = new Float64Array(3 * count);
  // The eigenvalues of the mass matrix over the lumped one lie from 1/4 to 1, so each sweep gains a factor of 0.6.
  for (let sweep = 0; sweep < 60; sweep++) {
    const residual = new Float64Array(3 * count);
    for (let s = 0; s < measures.length; s++) {
      for (let k = 0; k < 3; k++) {
        let sum = 0;
        for (let i = s * corners; i < (s + 1) * corners; i++) sum += field[3 * simplices[i] + k];
        for (let i = s * corners; i < (s + 1) * corners; i++)
          residual[3 * simplices[i] + k] +=
            measures[s] * (normals[3 * s + k] - (sum + field[3 * simplices[i] + k]) / (corners + 1));
      }
    }
    for (let i = 0; i < field.length; i++) field[i] += (1.6 * residual[i]) / (lumped[Math.floor(i / 3)] || 1);
  }
  for (let v = 0; v < count; v++) normalise(field, v);
  return field;
}

function thickenSurface(given: MeshInput, offsets: number[], options: ShellOptions) {
  const surface = asMesh(given).clone();
  const rim = surface.edgeTags.reduce((most, tag) => Math.max(most, tag), 0) + 1;
  for (const h of borderEdges(surface).filter((edge) => !surface.isLine(edge))) {
    surface.markEdge(h, LINE, rim);
    surface.tagNames.set(rim, 'rim');
  }
  const base = toData(surface);
  if (base.regions.length === 0) throw new InputError('the mesh has no cells');
  refuseAboveLimit((offsets.length - 1) * base.regions.length * (options.tets ? 3 : 1), options);
  const xyz =
    base.dimension === 3
      ? base.coords
      : Float64Array.from({ length: 1.5 * base.coords.length }, (_, i) =>
          i % 3 === 2 ? 0 : base.coords[i - Math.floor(i / 3)],
        );
  const triangles = splitQuads(base);
  const normals = new Float64Array(triangles.length);
  const areas = Float64Array.from({ length: triangles.length / 3 }, (_, t) =>
    normalAt(xyz, triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2], normals.subarray(3 * t)),
  );
  const directors = projectedNormals(triangles, 3, normals, areas, xyz.length / 3);
  const placeOf = (level: number, v: number) =>
    point3At(xyz, v).map((x, k) => x + offsets[level] * directors[3 * v + k]) as Point3;
  for (const corners of cellCorners(base)) {
    for (const level of offsets.keys()) {
      const places = corners.map((v) => placeOf(level, v));
      corners.forEach((v, k) => {
        const [after, before] = [places[(k + 1) % corners.length], places.at(k - 1) as Point3].map((at) =>
          at.map((x, i) => x - places[k][i]),
        );
        if (!(crossProduct(after, before).reduce((sum, x, i) => sum + x * directors[3 * v + i], 0) > 0))
          refuseFold(point3At(xyz, v));
      });
    }
  }
  const mesh = stack(base, { layers: offsets.length - 1, placeOf }, options.tets);
  const volumes = cellVolumes(mesh.coords, mesh.volume as VolumeCells);
  const skin = boundaryOf(mesh);
  const faces = splitQuads(skin);
  const flat = volumes.findIndex((volume) => !(volume > 0));
  if (flat >= 0)
    refuseFold(
      point3At(xyz, cellCorners(base)[(fieldNamed(mesh.volume?.attributes ?? [], 'column') as Float64Array)[flat]][0]),
    );
  const [crossed] = selfIntersections(skin.coords, faces);
  const crossing = crossed === undefined ? undefined : point3At(skin.coords, faces[3 * crossed]);
  return { mesh, crossing, ...countsOf(mesh), volume: volumes.reduce((sum, volume) => sum + volume) };
}

function thickenCurves(curves: Point[][], offsets: number[], options: ShellOptions) {
  const [xy, ends, owners, tips]: number[][] = [[], [], [], []];
  for (const [c, curve] of curves.entries()) {
    requireFinite(curve, `curve ${c + 1}`);
    const points = curve.filter((at, i) => `${at}` !== `${curve[i - 1]}`);
    if (points.length < 2) throw new InputError(`curve ${c + 1} has no length`);
    const isClosed = `${points[0]}` === `${points.at(-1)}`;
    const [first, count] = [xy.length / 2, points.length - Number(isClosed)];
    for (const [x, y] of points.slice(0, count)) xy.push(x, y);
    for (let i = 1; i < points.length; i++) owners.push(ends.push(first + i - 1, first + (i % count)) && c + 1);
    if (!isClosed) tips.push(first, first + count - 1);
  }
  if (owners.length === 0) throw new InputError('there are no curves');
  const [count, layers] = [xy.length / 2, offsets.length - 1];
  refuseAboveLimit(layers * owners.length, options);
  const lengths = Float64Array.from(owners, (_, s) => distance(xy, ends[2 * s], ends[2 * s + 1]));
  const normals = Float64Array.from(
    owners.flatMap((_, s) => {
      const [[ax, ay], [bx, by]] = [pointAt(xy, ends[2 * s]), pointAt(xy, ends[2 * s + 1])];
      return [(ay - by) / lengths[s], (bx - ax) / lengths[s], 0];
    }),
  );
  const directors = projectedNormals(ends, 2, normals, lengths, count);
  const coords = offsets.flatMap((offset) => xy.map((x, i) => x + offset * directors[3 * (i >> 1) + (i & 1)]));
  const along = (level: number, s: number) => [level * count + ends[2 * s], level * count + ends[2 * s + 1]];
  const quads = offsets
    .slice(1)
    .flatMap((_, layer) => owners.map((_, s) => [...along(layer + 1, s), ...along(layer, s).reverse()]));
  const rim = tips.flatMap((v) => offsets.slice(1).map((_, layer) => [layer * count + v, (layer + 1) * count + v]));
  const sides = [owners.map((_, s) => along(layers, s)), owners.map((_, s) => along(0, s).reverse()), rim];
  const mesh = meshData({
    coords,
    quads: quads.flat(),
    regions: quads.map((_, q) => owners[q % owners.length]),
    lines: sides.flat(2),
    lineTags: sides.flatMap((list, side) => list.map(() => side + 1)),
    tagNames: new Map(
      ['bottom', 'top', 'rim'].flatMap((name, side) => (sides[side].length > 0 ? [[side + 1, name] as const] : [])),
    ),
    cellAttributes: [
      {
        name: 'layer',
        components: 1,
        kind: 'label',
        values: Float64Array.from(quads, (_, q) => Math.floor(q / owners.length) + 1),
      },
    ],
  });
  const folded = quads.find((corners) => !turnsLeft(mesh.coords, Int32Array.from(corners)));
  if (folded) refuseFold(pointAt(xy, folded[0] % count));
  const { lines } = mesh;
  const index = new SegmentIndex(coords, lines);
  const crossed = mesh.lineTags.findIndex((_, s) =>
    index.near(s, 0).some((t) => segmentsCross(coords, lines[2 * s], lines[2 * s + 1], lines[2 * t], lines[2 * t + 1])),
  );
  const crossing = crossed < 0 ? undefined : pointAt(coords, lines[2 * crossed]);
  return { mesh, crossing, vertices: coords.length / 2, cells: quads.length, area: measure(mesh).area };
}
