// Planar inputs. Shapes are drawn in the unit square and then placed.
import { cartesianGrid, meshFractures, parseFormula, toData, toMesh, triangulate } from '../dist/src/index.js';
import { areaOf, rowsOf, sum } from './invariants.js';

/** Near the origin, in map coordinates, very small and very large. */
export const drawPlace = (r) =>
  r.pick([0, 0, 1], [0, 0, 1], [-0.5, -0.5, 1], [5e5, 6.7e6, 100], [0, 0, 1e-6], [-3e7, 0, 1e8]);

export const placed = ([x0, y0, scale], [x, y]) => [x0 + scale * x, y0 + scale * y];
export const boxOf = (place) => [...placed(place, [0, 0]), ...placed(place, [1, 1])];

export const SQUARE = rowsOf([0, 0, 1, 0, 1, 1, 0, 1], 2);

/** A formula on the unit square as a function of placed coordinates. */
export function placedFormula([x0, y0, scale], text) {
  const formula = parseFormula(text);
  return (x, y) => formula((x - x0) / scale, (y - y0) / scale, 0, 0);
}

/** A ring that every ray from its centre meets once. */
export function drawStar(r, inner, outer, [x, y] = [0.5, 0.5]) {
  const count = r.whole(5, 16);
  return Array.from({ length: count }, (_, i) => {
    const [turn, radius] = [(2 * Math.PI * (i + r.between(0, 0.6))) / count, r.between(inner, outer)];
    return [x + radius * Math.cos(turn), y + radius * Math.sin(turn)];
  });
}

const ringArea = (ring) => Math.abs(sum(ring.map((p, i) => areaOf([ring[0], p, ring[(i + 1) % ring.length]]))));
export const domainArea = ([outline, ...holes]) => ringArea(outline) - sum(holes.map(ringArea));
export const drawRings = (r) => r.pick([SQUARE], [SQUARE], [drawStar(r, 0.3, 0.5)], [SQUARE, drawStar(r, 0.05, 0.3)]);

/** Polylines of the kinds that break meshers. */
export function drawLines(r, most = 12) {
  const point = () => [r.unit(), r.unit()];
  const onGrid = () => [r.whole(0, 6) / 6, r.whole(0, 6) / 6];
  const families = [
    () => r.some(1, most, () => [point(), point()]),
    () => r.some(1, 3, () => r.some(2, 6, () => [r.between(-0.2, 1.2), r.between(-0.2, 1.2)])),
    () => r.some(1, most, () => [onGrid(), onGrid()]),
    () => r.some(1, most, () => [onGrid(), onGrid()].map((p) => p.map((x) => x + r.tiny() ** 2))),
    () => r.some(1, 5, () => [r.unit(), r.unit()].map((s) => [s, 0.2 + 0.3 * s])),
    () => r.some(1, 4, () => [[r.unit(), r.tiny()], point()]),
    () => {
      const line = [point(), point()];
      return [line, line.map((p) => p.map((x) => x + r.tiny())), line.toReversed()];
    },
    () =>
      r.some(2, 7, () => {
        const [turn, miss] = [r.between(0, 3.2), r.tiny()];
        return [-0.4, 0.4].map((s) => [0.5 + miss + s * Math.cos(turn), 0.5 + s * Math.sin(turn)]);
      }),
    () => {
      const [ring, p] = [drawStar(r, 0.05, 0.3, point()), point()];
      return [
        [...ring, ring[0]],
        [p, p],
        [p, [p[0] + r.tiny(), p[1]]],
      ];
    },
  ];
  return r.some(1, 2, () => r.pick(...families)()).flat();
}

/** The recipe of a valid mesh of the unit square, or with `anyShape` of a part of it. */
export function drawMesh(r, { anyShape = true, quads = false } = {}) {
  const recipes = [
    () => ({ columns: r.whole(1, 16), rows: r.whole(1, 16) }),
    () => ({ columns: r.pick(1, 2, 100), rows: r.pick(1, 3) }),
    () => ({ rings: [SQUARE], size: r.between(0.05, 0.3) }),
    () => ({ points: [...SQUARE, ...r.some(0, 150, () => [r.unit(), r.unit()])] }),
    () => ({ traces: r.some(1, 5, () => r.some(2, 2, () => [r.unit(), r.unit()])), size: r.between(0.06, 0.2) }),
    () => ({
      points: [
        ...SQUARE,
        ...drawLines(r)
          .flat()
          .filter((p) => p.every((x) => x >= 0 && x <= 1)),
      ],
    }),
    () => ({ rings: [SQUARE], lines: drawLines(r, 5) }),
  ];
  if (anyShape) {
    recipes.push(
      () => ({
        rings: [
          r.pick(
            SQUARE.slice(1),
            SQUARE.map(([x, y]) => [x, 0.5 + y / 1000]),
          ),
        ],
      }),
      () => ({ rings: [drawStar(r, 0.3, 0.5), drawStar(r, 0.03, 0.12)], size: r.maybe(r.between(0.04, 0.2), 0.8) }),
      () => ({ columns: r.whole(2, 8), rows: r.whole(2, 8), gaps: r.whole(3, 7) }),
    );
  }
  return { ...r.pick(...recipes)(), quads: quads && r.chance(0.25) };
}

export function buildMesh(place, { columns, rows, gaps, rings, lines, points, traces, size, quads }) {
  const put = (list) => list.map((point) => placed(place, point));
  const options = { size: size && size * place[2], quads };
  if (rings) return triangulate({ polygons: [rings.map(put)], lines: lines?.map(put) }, options).mesh;
  if (points) return triangulate({ points: put(points), segments: [] }, options).mesh;
  if (traces) {
    const network = traces.map((line) => ({ points: put(line) }));
    return meshFractures(network, { ...options, domain: boxOf(place) }).mesh;
  }
  if (!gaps) return cartesianGrid({ columns, rows, box: boxOf(place), quads });
  // Cells left out make holes, islands and places where the domain touches itself.
  const { coords, triangles } = toData(cartesianGrid({ columns, rows, box: boxOf(place) }));
  const kept = rowsOf(triangles, 3).filter((_, t) => (t >> 1) % gaps !== 1);
  const used = [...new Set(kept.flat())];
  return toMesh({
    coords: used.flatMap((v) => [coords[2 * v], coords[2 * v + 1]]),
    triangles: kept.flat().map((v) => used.indexOf(v)),
  });
}

/** Smooth, steep, kinked, constant, linear, huge and tiny. */
export const drawField = (r) =>
  r.pick(
    `sin(${r.round(1, 9)}*x)*cos(${r.round(1, 9)}*y)`,
    `tanh(${r.whole(5, 500)}*(y-${r.round(0, 1)}*x-0.2))`,
    `exp(-${r.whole(5, 300)}*((x-${r.round(0, 1)})^2+(y-0.5)^2))`,
    `abs(x-${r.pick(0.5, r.round(0, 1))})`,
    `${r.pick('1', '1e-30', '1e30')}*x^2`,
    `1e6+x*y`,
    r.pick('0', '7', '2*x-3*y'),
  );

export function fieldOn(mesh, place, text, on = 'vertex') {
  const at = placedFormula(place, text);
  const atVertices = rowsOf(mesh.coords.subarray(0, 2 * mesh.vertexSlots), 2).map((point) => at(...point));
  const atCells = () => Array.from({ length: mesh.triangleSlots }, (_, t) => atVertices[mesh.origins[3 * t]]);
  return { name: 'u', on, components: 1, values: Float64Array.from(on === 'cell' ? atCells() : atVertices) };
}

/** The area by which two meshes of one domain may differ through rounding. */
export const areaSlack = ([x0, y0, scale]) => 1e-9 * scale ** 2 + 1e-12 * scale * Math.hypot(x0, y0);
