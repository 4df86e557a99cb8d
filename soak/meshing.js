// Jobs that mesh a planar domain, and flow on the result.
import { meshFractures, solveFlow, triangulate } from '../dist/src/index.js';
import {
  areaOf,
  distance,
  distanceToSegment,
  must,
  mustBeFinite,
  mustBeNear,
  mustBeValid,
  range,
  refusable,
  rowsOf,
  sum,
  trianglesOf,
} from './invariants.js';
import { areaSlack, boxOf, buildMesh, domainArea, drawLines, drawMesh, drawPlace, drawRings, placed } from './plane.js';

const placedLines = (place, lines) => lines.map((line) => line.map((point) => placed(place, point)));

/** Each line's first midpoint lies within `reach` of a line of the mesh. */
function mustFollow(data, lines, reach) {
  const points = rowsOf(data.coords, 2);
  const edges = rowsOf(data.lines, 2).map((ends) => ends.map((v) => points[v]));
  for (const [a, b] of lines) {
    const middle = a.map((x, k) => (x + b[k]) / 2);
    must(
      edges.some((edge) => distanceToSegment(middle, ...edge) <= reach),
      'a line is not followed',
      middle,
    );
  }
}

const wellInside = (lines) =>
  lines.filter(([a, b]) => distance(a, b) > 0.01 && [...a, ...b].every((x) => x > 0.01 && x < 0.99));

const triangulation = {
  draw: (r) => ({
    place: drawPlace(r),
    rings: drawRings(r),
    lines: drawLines(r),
    size: r.maybe(r.spread(0.02, 1)),
    maxArea: r.maybe(r.spread(0.001, 1)),
    options: {
      minAngle: r.maybe(r.round(1, 33), 0.6),
      conform: r.maybe(r.pick('delaunay', 'gabriel')),
      quads: r.chance(0.15),
    },
  }),
  run({ place, rings, lines, size, maxArea, options }) {
    const scale = place[2];
    const polygon = placedLines(place, rings);
    const { mesh, report } = triangulate(
      { polygons: [polygon], lines: placedLines(place, lines) },
      { ...options, size: size && size * scale, maxArea: maxArea && maxArea * scale ** 2, maxCells: 30_000 },
    );
    const data = mustBeValid(mesh);
    mustBeNear(data.area, domainArea(polygon), 10 * areaSlack(place), 'area');
    if (rings.length === 1 && rings[0].length === 4)
      mustFollow(data, placedLines(place, wellInside(lines)), 1e-7 * scale);
    if (report.unmet.length > 0 || options.quads) return report;
    const largest = range(trianglesOf(data).map(areaOf))[1] / scale ** 2;
    must(!maxArea || largest <= maxArea * (1 + 1e-6), 'area bound missed', largest, maxArea);
    must(!size || data.longestEdge <= 1.4143 * size * scale, 'size missed', data.longestEdge / scale, size);
    const blunt = report.sharpCorners.length === 0;
    must(!blunt || data.minAngle >= (options.minAngle ?? 0) - 1e-4, 'angle missed', data.minAngle, options.minAngle);
    return report;
  },
};

const drawNetwork = (r) => ({
  place: drawPlace(r),
  lines: drawLines(r, 25),
  size: r.spread(0.02, 0.5),
  quads: r.chance(0.15),
});

function meshNetwork({ place, rings, lines, size, quads, snap, growth }, method) {
  const length = size * place[2];
  return meshFractures(
    placedLines(place, lines).map((points) => ({ points })),
    {
      method,
      quads,
      maxCells: 300_000,
      size: length,
      domain: rings ? [placedLines(place, rings)] : boxOf(place),
      snap: snap && snap * length,
      maxSize: growth && growth * length,
    },
  );
}

const fracture = (method) => ({
  draw: (r) => ({
    ...drawNetwork(r),
    rings: drawRings(r),
    snap: r.maybe(r.pick(0, 0.01, 0.2)),
    growth: r.maybe(r.pick(1, 20)),
  }),
  run(input) {
    const { place, rings, lines, size, snap = 0.001, quads } = input;
    // Between traces that run side by side, good angles can take millions of cells.
    const { mesh, report } = refusable(method === 'exact' ? /needs more than/ : undefined, () =>
      meshNetwork(input, method),
    );
    const data = mustBeValid(mesh);
    const square = rings.length === 1 && rings[0].length === 4;
    // Short sides of an outline may be merged, as traces are.
    const slack = square ? 10 * areaSlack(place) : size * place[2] ** 2;
    mustBeNear(data.area, domainArea(placedLines(place, rings)), slack, 'area');
    mustBeFinite([report.displacement.max, report.length.after, report.nonOrthogonality.max], 'report');
    const kept = wellInside(lines.filter((_, t) => !report.dropped.some(({ trace }) => trace === t + 1)));
    if (square)
      mustFollow(data, placedLines(place, kept), report.displacement.max + (3 * snap + 0.15) * size * place[2]);
    if (method !== 'preserve' || report.unmet.length > 0) return report;
    const { clusters, connectedSides } = report;
    mustBeNear(clusters.after, clusters.before, 0, 'clusters');
    must(String(connectedSides.before) === String(connectedSides.after), 'other sides are joined');
    must(!square || data.shortestEdge >= 0.0999 * size * place[2], 'short edge', data.shortestEdge / place[2], size);
    must(quads || !square || data.minAngle >= 14.999, 'angle missed', data.minAngle);
    return report;
  },
});

const METHODS = ['preserve', 'exact', 'gabriel', 'mallison'];

const flow = {
  draw: (r) => ({
    ...drawNetwork(r),
    size: r.spread(0.05, 0.5),
    method: r.pick(...METHODS),
    plain: r.maybe(drawMesh(r, { anyShape: false, quads: true })),
    aperture: r.spread(1e-6, 1e-2),
    contrast: 10 ** r.whole(-6, 8),
    base: r.pick(0, 0, 1e7),
    until: r.maybe(r.spread(1e-4, 100)),
    options: { permeability: r.pick(1, 1e-15), centres: r.maybe('centroid') },
  }),
  run(input) {
    const { place, plain, aperture, contrast, base, until, options } = input;
    const mesh = plain ? buildMesh(place, plain) : meshNetwork(input, input.method).mesh;
    const { pressure, report } = solveFlow(mesh, {
      ...options,
      aperture: aperture * place[2],
      fracturePermeability: contrast * options.permeability,
      sides: { left: { pressure: base + 1 }, right: { pressure: base } },
      transient: until && { until: (until * place[2] ** 2) / options.permeability, steps: 4, initial: base },
    });
    mustBeFinite(pressure, 'pressure');
    const [low, high] = range(pressure).map((p) => p - base);
    must(low >= -1e-6 && high <= 1 + 1e-6, 'a pressure beyond those of the sides', low, high);
    const { left, right } = report.sideFluxes;
    must(until || left < 0, 'flow against the pressure', left);
    if (!until) mustBeNear(-left / right, 1, 1e-5, 'inflow over outflow');
    if (plain?.columns && !until && !options.centres)
      mustBeNear(right / options.permeability, 1, 0.05, 'flow through plain rock');
    return report;
  },
};

const wells = {
  draw: (r) => ({
    place: drawPlace(r),
    recipe: drawMesh(r, { quads: true }),
    wells: r.some(1, 3, () => [r.unit(), r.between(-1, 1)]),
    until: r.maybe(r.spread(1e-3, 1e3), 0.5),
    options: { centres: r.maybe('centroid') },
  }),
  run({ place, recipe, wells, until, options }) {
    const mesh = buildMesh(place, recipe);
    const cornerOf = (share) => mesh.origins[Math.floor(3 * mesh.triangleSlots * share)];
    const sources = wells.map(([share, rate]) => ({
      at: [0, 1].map((k) => mesh.coords[2 * cornerOf(share) + k]),
      rate,
    }));
    const transient = until && { until: until * place[2] ** 2, steps: 2 };
    const side = recipe.rings ? 'outline' : 'left';
    // An island may not reach that side.
    const { pressure, report } = refusable(recipe.gaps && /fixed pressure/, () =>
      solveFlow(mesh, {
        ...options,
        sources,
        transient,
        aperture: 1e-3 * place[2],
        fracturePermeability: 1e4,
        sides: { [side]: { pressure: 0 } },
      }),
    );
    mustBeFinite(pressure, 'pressure');
    if (!until) mustBeNear(report.sideFluxes[side], sum(sources.map(({ rate }) => rate)), 1e-6, 'outflow');
    return report;
  },
};

export const MESHING = {
  triangulate: triangulation,
  ...Object.fromEntries(METHODS.map((name) => [name, fracture(name)])),
  flow,
  wells,
};
