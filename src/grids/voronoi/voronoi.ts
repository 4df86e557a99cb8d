import { InputError } from '../../errors.js';
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { asin } from '../../geometry/elementary.js';
import { boundingBox, distance, norm, type Point, pointAt, resolution, ringArea } from '../../geometry/plane.js';
import { checkpoint, type JobOptions, refuseAboveLimit } from '../../job.js';
import { type Attribute, pickValues } from '../../mesh/attributes.js';
import { toMesh } from '../../mesh/data.js';
import { cellAreas, tagPoints } from '../../mesh/fields.js';
import { asMesh, type MeshInput } from '../../mesh/input.js';
import { namedPoints } from '../../mesh/named-points.js';
import { GENERATOR_FIELDS, POLYGON_FIELD } from '../../mesh/polygon-cells.js';
import { planarCells } from '../../mesh/triangle/centres.js';
import { NONE, triangleOf } from '../../mesh/triangle/handles.js';
import type { Mesh } from '../../mesh/triangle/mesh.js';
import { spokesOf } from '../../mesh/triangle/one-ring.js';
import { readOptions } from '../../options.js';
import { framedDelaunay } from '../../planar/delaunay.js';
import { coverLines, type Discs } from './discs.js';
import { type Generators, placeGenerators } from './generators.js';

/** The counts and the accuracy of a Voronoi grid. */
export interface VoronoiReport {
  vertices: number;
  /** Polygons. */
  cells: number;
  area: number;
  /** The largest angle, in radians, between a face's normal and the line that joins its two generators. */
  skew: number;
  /** The cell of each named point, from 0; null for one on a line, which is a corner of cells instead. */
  wellCells: Record<string, number | null>;
  seconds: number;
}

const LLOYD_STEPS = 3;
/** A face shorter than this share of its distance from the generators is contracted. */
const SHORTEST_FACE = 1e-7;

/**
 * A PEBI grid for a planar mesh: the faces follow its lines and border, and a cell is centred on each named point.
 * The result holds each polygon as triangles that share the fields `voronoi_cell`, `generator_x` and `generator_y`.
 */
export function voronoiGrid(input: MeshInput, chosen: JobOptions = {}): { mesh: Mesh; report: VoronoiReport } {
  const start = performance.now();
  const given = asMesh(input);
  const options = readOptions<JobOptions>('voronoiGrid', chosen, {});
  const wanted = cellAreas(given).reduce((sum, area) => sum + area);
  const named = namedPoints(given);
  const wells = named
    .map(({ vertex }) => vertex)
    .filter((v) => !given.onBorder[v] && !spokesOf(given, v).some((h) => given.isLine(h)));
  const discs = coverLines(
    given,
    wells.map((v) => pointAt(given.coords, v)),
    options,
  );
  const generators = placeGenerators(given, discs, wells);
  const { hosts, xy: sites } = generators;
  const owners = [...hosts.keys()].filter((g) => hosts[g] !== NONE);
  refuseAboveLimit(owners.length, options);
  for (let step = 0; step < LLOYD_STEPS; step++) {
    checkpoint(options, 'centring cells', owners.length, step / LLOYD_STEPS);
    centreGenerators(generators, diagramOf(generators, discs));
  }
  const { xy, ringOf, faces } = diagramOf(generators, discs);

  const [coords, triangles, cells]: number[][] = [[], [], []];
  const renumbered = new Map<number, number>();
  const vertexOf = (corner: number) => {
    if (!renumbered.has(corner)) renumbered.set(corner, coords.push(...pointAt(xy, corner)) / 2 - 1);
    return renumbered.get(corner) as number;
  };
  const centres = new Map(generators.wells.map((g) => [g, xy.push(...pointAt(sites, g)) / 2 - 1]));
  owners.forEach((g, cell) => {
    const ring = ringOf(g);
    const fan = (centres.has(g) ? [centres.get(g) as number, ...ring, ring[0]] : ring).map(vertexOf);
    for (let k = 2; k < fan.length; k++) cells.push(triangles.push(fan[0], fan[k - 1], fan[k]) && cell);
  });
  const lines = discs.pairs.filter(({ edge }) => given.isLine(edge));
  const rows = cells.map((cell) => hosts[owners[cell]]);
  const scalar = (name: string, of: (cell: number) => number): Attribute => ({
    name,
    components: 1,
    values: Float64Array.from(cells, of),
  });
  const own = [
    { ...scalar(POLYGON_FIELD, (cell) => cell), kind: 'label' as const },
    ...GENERATOR_FIELDS.map((name, k) => scalar(name, (cell) => sites[2 * owners[cell] + k])),
  ];
  const cornerAt = (v: number) =>
    wells.includes(v)
      ? (centres.get(generators.wells[wells.indexOf(v)]) as number)
      : discs.radii.findIndex(
          (radius, disc) =>
            norm(xy[2 * disc] - given.coords[2 * v], xy[2 * disc + 1] - given.coords[2 * v + 1]) < radius / 100,
        );
  const mesh = toMesh({
    coords,
    triangles,
    regions: rows.map((t) => given.regions[t]),
    regionNames: given.regionNames,
    cellAttributes: [
      ...pickValues(given.cellAttributes, rows).filter(({ name }) => !own.some((field) => field.name === name)),
      ...own,
    ],
    lines: lines.flatMap(({ from, to }) => [vertexOf(from), vertexOf(to)]),
    lineTags: lines.map(({ edge }) => given.edgeTags[edge]),
    tagNames: given.tagNames,
    lineAttributes: pickValues(
      given.edgeAttributes,
      lines.map(({ edge }) => edge),
    ),
    crs: given.crs,
  });
  tagPoints(
    mesh,
    named.map(({ vertex, name }) => ({ name, vertex: vertexOf(cornerAt(vertex)) })),
  );
  const area = cellAreas(mesh).reduce((sum, one) => sum + one);
  if (Math.abs(area / wanted - 1) > 1e-7)
    throw new InputError('the lines are too close together for a Voronoi grid: raise the snap distance');
  const wellCells = Object.fromEntries(
    named.map(({ vertex: v, name }) => [
      name,
      wells.includes(v) ? owners.indexOf(generators.wells[wells.indexOf(v)]) : null,
    ]),
  );
  const skew = faces().reduce((most, face) => Math.max(most, skewOf(sites, xy, face)), 0);
  return {
    mesh,
    report: {
      vertices: mesh.vertexCount,
      cells: owners.length,
      area,
      skew,
      wellCells,
      seconds: (performance.now() - start) / 1000,
    },
  };
}

type Face = [left: number, right: number, from: number, to: number];

function skewOf(sites: number[], xy: number[], [g, h, a, b]: Face): number {
  const along =
    (sites[2 * h] - sites[2 * g]) * (xy[2 * b] - xy[2 * a]) +
    (sites[2 * h + 1] - sites[2 * g + 1]) * (xy[2 * b + 1] - xy[2 * a + 1]);
  return asin(Math.min(1, Math.abs(along) / (distance(sites, g, h) * distance(xy, a, b))));
}

/** The Voronoi diagram. Its first corners are the centres of the discs, exactly. */
function diagramOf({ xy: sites, circles, hosts }: Generators, discs: Discs) {
  const mesh = framedDelaunay(sites);
  const { origins, twins, triangleSlots } = mesh;
  const xy = [...discs.xy, ...planarCells(mesh, 'circumcentre').centres];
  const first = discs.radii.length;
  const corners = new DisjointSets(first + triangleSlots);
  const discOf = Int32Array.from({ length: triangleSlots }, (_, t) => {
    const [a, b, c] = [0, 1, 2].map((k) => circles[origins[3 * t + k]] ?? []);
    return a.find((disc) => b.includes(disc) && c.includes(disc)) ?? NONE;
  });
  const rounding = resolution(boundingBox(discs.xy));
  for (let h = 0; h < 3 * triangleSlots; h++) {
    const [s, t] = [triangleOf(h), triangleOf(twins[h])];
    if (twins[h] < h || discOf[s] !== NONE || discOf[t] !== NONE) continue;
    const least = Math.max(rounding, SHORTEST_FACE * distance(mesh.coords, origins[h], mesh.target(h)));
    if (distance(xy, first + s, first + t) < least) corners.join(first + s, first + t);
  }
  const cornerOf = (h: number) =>
    discOf[triangleOf(h)] === NONE ? corners.find(first + triangleOf(h)) : discOf[triangleOf(h)];
  const isOwner = (g: number) => g < hosts.length && hosts[g] !== NONE;
  return {
    xy,
    ringOf: (g: number) =>
      spokesOf(mesh, g)
        .map(cornerOf)
        .filter((corner, k, ring) => corner !== ring.at(k - 1)),
    faces: () =>
      Array.from({ length: 3 * triangleSlots }, (_, h) => h)
        .filter(
          (h) => twins[h] > h && isOwner(origins[h]) && isOwner(mesh.target(h)) && cornerOf(h) !== cornerOf(twins[h]),
        )
        .map((h): Face => [origins[h], mesh.target(h), cornerOf(h), cornerOf(twins[h])]),
  };
}

/** A step of Lloyd's method: each free generator goes to its cell's centroid, or half way if that is in a disc. */
function centreGenerators(
  { xy: sites, hosts, firstFree, isClear }: Generators,
  { xy, ringOf }: ReturnType<typeof diagramOf>,
): void {
  for (let g = firstFree; g < hosts.length; g++) {
    const [x, y] = pointAt(sites, g);
    const ring = ringOf(g).map((corner): Point => [xy[2 * corner] - x, xy[2 * corner + 1] - y]);
    const [dx, dy] = [0, 1].map(
      (axis) =>
        ring.reduce((sum, to, k) => {
          const from = ring.at(k - 1) as Point;
          return sum + (from[0] * to[1] - from[1] * to[0]) * (from[axis] + to[axis]);
        }, 0) /
        (6 * ringArea(ring)),
    );
    const share = [1, 0.5].find((one) => isClear(x + one * dx, y + one * dy)) ?? 0;
    sites[2 * g] = x + share * dx;
    sites[2 * g + 1] = y + share * dy;
  }
}
