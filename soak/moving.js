// Jobs that move a mesh.
import { DeformingSurface, meshData, morph, repairSurface, toData, warp } from '../dist/src/index.js';
import { distance, must, mustBeFinite, mustBeNear, mustBeValid, refusable, rowsOf, topologyOf } from './invariants.js';
import { areaSlack, buildMesh, drawMesh, drawPlace, drawStar, placed, SQUARE } from './plane.js';
import { drawFrame, framed, PATCHES, partsOf, soupOf } from './space.js';

const VELOCITIES = {
  still: () => [0, 0, 0],
  spin: (x, y) => [-y, x, 0],
  twist: (x, y, z) => [-y * z, x * z, 0],
  stretch: (x, y, z) => [x, -y / 2, -z / 2],
  shrink: (x, y, z) => [-3 * x, -3 * y, -3 * z],
  flatten: (_x, _y, z) => [0, 0, -5 * z],
  ripple: (x, y) => [0, 0, Math.sin(3 * x) * Math.cos(2 * y)],
};

function spiral(count) {
  return Array.from({ length: count }, (_, i) =>
    PATCHES.sphere.at(0.618034 * i, Math.acos(1 - (2 * i + 1) / count) / Math.PI),
  );
}

const deform = {
  draw: (r) => ({
    ...r.pick(
      { count: r.whole(300, 900), repeats: r.pick(0, 0, 20) },
      {
        shape: r.pick('sphere', 'torus', 'tube', 'sheet', 'waves'),
        columns: r.whole(12, 36),
        rows: r.whole(10, 20),
        bare: r.chance(0.3),
      },
    ),
    frame: drawFrame(r),
    velocity: r.pick(...Object.keys(VELOCITIES)),
    dt: r.spread(0.01, 0.3),
    options: { minAngle: r.maybe(r.whole(5, 25)), resample: r.chance(0.3), maxCells: 50_000 },
  }),
  run({ count, repeats, shape, columns, rows, bare, frame, velocity, dt, options }) {
    const points = count && [...spiral(count), ...spiral(count).slice(0, repeats)].flatMap((p) => framed(frame, p));
    const given = shape && repairSurface(meshData(partsOf(frame, soupOf(shape, columns, rows)))).mesh;
    const surface = refusable(
      bare ? /sparse|dense/ : undefined,
      () => new DeformingSurface(points || (bare ? toData(given).coords : given), options),
    );
    const first = topologyOf(mustBeValid(surface.mesh(), { mayCross: bare }));
    if (!bare) mustBeNear(first.euler, PATCHES[shape ?? 'sphere'].euler, 0, 'Euler number');
    const { scale, shift } = frame;
    const field = (...at) => VELOCITIES[velocity](...at.map((x) => (x - shift) / scale)).map((v) => v * scale);
    let { report } = surface;
    for (let step = 0; step < 3 && report.unmet.length === 0; step++) {
      const moved = () => rowsOf(surface.positions(), 3).flatMap((p) => field(...p).map((v, k) => p[k] + dt * v));
      report = step === 1 && dt < 0.1 ? surface.moveTo(moved(), dt) : surface.advance(field, dt);
      const data = mustBeValid(surface.mesh(), { mayCross: true });
      const { euler, border } = topologyOf(data);
      mustBeNear(euler, first.euler, 0, 'Euler number after a step');
      mustBeFinite(surface.positions(), 'positions');
      if (border === 0 && report.unmet.length === 0)
        must(
          data.minAngle >= Math.min(11, (options.minAngle ?? 22.5) / 2),
          'angle missed',
          data.minAngle,
          options.minAngle,
        );
    }
    return report;
  },
};

/** Samples that carry no surface, or hardly one. */
const CLOUDS = {
  volume: (r) => [r.unit(), r.unit(), r.unit()],
  lattice: (r) => [r.whole(0, 3), r.whole(0, 3), r.whole(0, 1)],
  line: (r) => [r.unit(), 0, r.tiny()],
  plane: (r) => [r.unit(), r.unit(), r.pick(0, r.tiny())],
  noisy: (r) => PATCHES.sphere.at(r.unit(), r.unit()).map((x) => x + r.between(0, 0.05)),
  torus: (r) => PATCHES.torus.at(r.unit(), r.unit()),
  clumps: (r) => PATCHES.sphere.at(r.whole(0, 9) / 10, r.whole(0, 6) / 6).map((x) => x + r.tiny()),
};

const cloud = {
  draw(r) {
    const [sample, count] = [r.pick(...Object.values(CLOUDS)), Math.round(r.spread(3, 600))];
    return {
      points: r.some(count, count, () => sample(r)),
      velocity: r.pick(...Object.keys(VELOCITIES)),
      options: { resample: r.chance(0.3), maxCells: 50_000 },
    };
  },
  run({ points, velocity, options }) {
    const surface = refusable(/no surface|at least|on a surface/, () => new DeformingSurface(points.flat(), options));
    const { euler } = topologyOf(mustBeValid(surface.mesh(), { mayCross: true }));
    const report = surface.advance(VELOCITIES[velocity], 0.1);
    mustBeNear(
      topologyOf(mustBeValid(surface.mesh(), { mayCross: true })).euler,
      euler,
      0,
      'Euler number after a step',
    );
    mustBeFinite([...surface.positions(), report.minAngle, report.area, report.epsilon], 'positions or figures');
    return report;
  },
};

/** A map of the unit square that folds nothing. */
function bending(place, { turn, stretch, wave }) {
  return (px, py) => {
    const x = ((px - place[0]) / place[2]) * stretch;
    const y = (py - place[1]) / place[2] + wave * Math.sin((4 * x) / stretch);
    return placed(place, [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)]);
  };
}

const drawMotion = (r) => ({
  place: drawPlace(r),
  recipe: drawMesh(r, { quads: true }),
  map: {
    turn: r.pick(0, r.between(-3.2, 3.2)),
    stretch: r.pick(1, r.spread(0.05, 20)),
    wave: r.pick(0, r.between(0, 0.3)),
  },
});

const warping = {
  draw: (r) => ({
    ...drawMotion(r),
    options: {
      method: r.pick('laplace', 'anisotropic', 'elasticity'),
      keepConnectivity: r.chance(0.3),
      smooth: r.chance(0.7),
    },
  }),
  run({ place, recipe, map, options }) {
    const given = buildMesh(place, recipe);
    const to = bending(place, map);
    // A wave bends the points of a coarse outline, and not the edges between them.
    const { mesh, velocity, report } = refusable(map.wave ? /cross|touch|turned|outside/ : undefined, () =>
      warp(given, { ...options, boundary: [{ to }] }),
    );
    mustBeFinite(velocity, 'velocity');
    must(map.wave || report.unmet.length === 0, 'tangled by an affine map', report.unmet[0]?.message);
    if (report.unmet.length > 0) return report;
    const points = rowsOf(mustBeValid(mesh).coords, 2);
    for (const [v, point] of rowsOf(toData(given).coords, 2).entries())
      if (given.onBorder[v])
        mustBeNear(distance(points[v], to(...point)), 0, 1e-9 * place[2], 'a border vertex astray');
    return report;
  },
};

const morphing = {
  draw: (r) => ({
    ...drawMotion(r),
    handles: r.pick(
      r.some(1, 4, () => r.unit()),
      r.some(5, 60, () => r.unit()),
    ),
    options: { method: r.pick('rbf', 'ffd') },
  }),
  run({ place, recipe, map, handles, options }) {
    const given = buildMesh(place, recipe);
    const before = rowsOf(toData(given).coords, 2);
    const held = handles.map((share) => Math.floor(share * before.length));
    const targets = held.map((v) => bending(place, map)(...before[v]));
    const { mesh, report } = morph(given, { ...options, from: held.flatMap((v) => before[v]), to: targets.flat() });
    mustBeFinite(toData(mesh).coords, 'coordinates');
    if (report.unmet.length > 0) return report;
    const after = rowsOf(mustBeValid(mesh).coords, 2);
    for (const [i, v] of held.entries())
      mustBeNear(distance(after[v], targets[i]), 0, 1e-4 * place[2], 'a handle missed');
    return report;
  },
};

const body = {
  draw: (r) => ({
    place: drawPlace(r),
    hole: drawStar(r, 0.04, 0.15),
    size: r.between(0.05, 0.2),
    map: { turn: r.pick(0, r.between(-2, 2)), shift: [r.between(-0.33, 0.33), r.between(-0.33, 0.33)] },
    quads: r.chance(0.2),
    options: {
      method: r.pick('laplace', 'anisotropic', 'elasticity'),
      band: r.maybe(r.between(0.05, 0.5)),
      keepConnectivity: r.chance(0.3),
    },
  }),
  run({ place, hole, size, map: { turn, shift }, quads, options }) {
    const given = buildMesh(place, { rings: [SQUARE, hole], size, quads });
    const boundary = rowsOf(toData(given).coords, 2).flatMap((point) => {
      const [x, y] = point.map((value, k) => (value - place[k]) / place[2] - 0.5);
      const turned = [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)];
      return Math.hypot(x, y) > 0.2
        ? point
        : placed(
            place,
            turned.map((value, k) => 0.5 + value + shift[k]),
          );
    });
    const { mesh, report } = warp(given, { ...options, band: options.band && options.band * place[2], boundary });
    if (report.unmet.length === 0)
      mustBeNear(mustBeValid(mesh).area, mustBeValid(given).area, areaSlack(place), 'area');
    return report;
  },
};

export const MOVING = { deform, cloud, warp: warping, body, morph: morphing };
