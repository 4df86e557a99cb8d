// Commands that adapt, cut or move a mesh. They draw tetrahedra most often, which no kind of the library does.
import { drawField, drawMesh, drawPlace, SQUARE } from '../plane.js';
import { drawCube, drawSoup, local, localLength, placedIn, tableOf } from './files.js';
import { drawLevelSet } from './grids.js';
import { session, sometimes, words } from './session.js';

/** A mesh of the unit square or cube. */
function drawDomain(r, dimension = r.pick(2, 3, 3), place = drawPlace(r)) {
  const cells = dimension === 2 ? { plane: drawMesh(r, { anyShape: false }) } : { cube: drawCube(r) };
  const u = local(place, drawField(r).replace('y', dimension === 2 ? 'y' : r.pick('y', '(y+z)')));
  return { dimension, place, mesh: { place, ...cells, fields: { u } } };
}

const drawEstimator = (r) => ['--estimator', r.pick('zz', 'zz-isotropic', 'hessian', 'edge')];

/** The formulas of a size, or of a tensor that is stretched along an axis, in the order of a .sol file. */
function drawMetric(r, place, dimension) {
  const size = (least) => localLength(place, `${r.round(least, 0.5)}+${r.round(0, 0.5)}*abs(x-${r.round(0, 1)})`);
  if (r.chance(0.5)) return size(0.2);
  const [across, along] = [size(0.08), size(0.35)].map((length) => `1/(${length})^2`);
  return dimension === 2 ? [across, '0', along] : [across, '0', along, '0', '0', along];
}

const adapt = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  const limits = sometimes(r, r.pick('--freeze-boundary', '--no-insert', '--no-flip', '--no-move'));
  const wanted = { volume: place[2] ** dimension };
  const soup = drawSoup(r, ['sphere', 'torus', 'waves'], { dirty: false });
  const onSurface = local([soup.frame.shift, soup.frame.shift, soup.frame.scale], drawField(r));
  return r.pick(
    {
      files: { 'in.vtu': mesh },
      steps: [
        {
          words: words`adapt in.vtu --field u ${drawEstimator(r)} --cells ${r.whole(50, 800)} ${limits}
            ${sometimes(r, '--conservative')} -o out.vtu`,
          finite: ['u'],
          ...wanted,
        },
      ],
    },
    {
      files: { 'in.mesh': { ...mesh, fields: { metric: drawMetric(r, place, dimension) } } },
      steps: [{ words: words`adapt in.mesh --metric in.sol ${limits} -o out.mesh`, ...wanted }],
    },
    {
      files: { 'in.vtu': { soup, fields: { u: onSurface } } },
      steps: [
        {
          words: words`adapt in.vtu --field u --cells ${r.whole(100, 500)}
            --line-tolerance ${r.round(0.03, 0.1) * soup.frame.scale} -o out.vtu`,
          finite: ['u'],
        },
      ],
    },
  );
});

/** Only a large mesh is done in parts, so most jobs just show that a late worker ends. */
const work = session((r) => {
  const { place, mesh } = drawDomain(r, 2);
  const isLarge = r.chance(0.2);
  const metric = String((isLarge ? r.round(0.007, 0.008) : 0.2) * place[2]);
  return {
    files: { 'in.vtu': { ...mesh, fields: { metric } } },
    steps: [
      {
        words: words`adapt in.vtu --metric metric --tasks tasks -o out.vtu`,
        beside: isLarge ? words`work tasks` : undefined,
        volume: place[2] ** 2,
      },
      { words: words`work tasks --idle 0` },
    ],
  };
});

const estimate = session((r) => ({
  files: { 'in.vtu': drawDomain(r).mesh },
  steps: [
    {
      words: words`estimate in.vtu --field u ${drawEstimator(r)} ${sometimes(r, words`--cells ${r.whole(10, 1e5)}`)} -o out.vtu -o out.sol`,
      finite: ['error', 'metric'],
      keeps: 'in.vtu',
    },
  ],
}));

const transfer = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  return {
    files: { 'from.vtu': mesh, 'to.msh': { ...drawDomain(r, dimension, place).mesh, fields: {} } },
    steps: [
      {
        words: words`transfer from.vtu to.msh ${sometimes(r, ['--conservative', sometimes(r, '--bounded')], 0.6)} -o out.vtu`,
        finite: ['u'],
        keeps: 'to.msh',
      },
    ],
  };
});

const loop = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  const velocity = r.some(dimension, dimension, () => r.round(-1, 1) * place[2]).join(';');
  const time = words`--initial u --until 0.1 --step 0.05`;
  return {
    files: { 'in.vtu': mesh },
    steps: [
      {
        words: words`loop in.vtu --solver builtin --cells ${r.whole(60, 400)} ${drawEstimator(r)} --source 1
          --diffusion ${r.spread(0.01, 1) * place[2] ** 2} --velocity ${velocity} ${r.pick(time, words`--passes 3`)} -o run`,
        meshes: ['run/final.vtu'],
        volume: place[2] ** dimension,
      },
    ],
  };
});

const cut = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  const turn = ['0.5-y', 'x-0.5', '0'].slice(0, dimension).map((text) => localLength(place, text));
  const motion = words`--velocity ${turn.join(';')} --until 0.1`;
  const inPlane = [['align'], ['polygons'], ['median'], ['voronoi'], ['bisect', '--levels', 3], ['particles', motion]];
  const method = r.pick(
    ['conform'],
    ['conform'],
    ['split'],
    ['distance'],
    ['adapt', '--cells', 500],
    ...(dimension === 2 ? inPlane : []),
  );
  const isDual = ['median', 'voronoi'].includes(method[0]);
  // The smallest cell sets the step of particles.
  const grid = method[0] === 'particles' && { ...mesh, plane: { columns: r.whole(4, 12) } };
  return {
    files: { 'in.vtu': grid || mesh },
    steps: [
      {
        words: words`cut in.vtu ${isDual ? [] : ['--level-set', local(place, drawLevelSet(r, dimension))]} --method ${method} -o out.vtu`,
        may: 'no interface|does not pass|too thin',
        counts: !isDual && !['polygons', 'split'].includes(method[0]),
        volume: place[2] ** dimension,
      },
    ],
  };
});

const warp = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  const [turn, stretch] = [r.round(-1, 1), r.round(0.3, 3)];
  const to = [
    `${stretch}*x*cos(${turn})-y*sin(${turn})`,
    `${stretch}*x*sin(${turn})+y*cos(${turn})`,
    `z+${r.round(0, 0.3)}*x*y`,
  ];
  const move = to.slice(0, dimension).map((text, k) => `${placedIn(place, [0, 0, 0])[k]}+${localLength(place, text)}`);
  const how = r.pick(
    words`--move ${move.join(';')} --method ${r.pick('laplace', 'anisotropic', 'elasticity')} ${sometimes(r, '--keep-connectivity')}`,
    words`--follow u`,
    words`--untangle`,
  );
  return {
    files: { 'in.vtu': mesh },
    steps: [
      {
        words: words`warp in.vtu ${how} -o out.vtu`,
        may: 'inverted',
        keeps: how[0] === '--move' ? undefined : 'in.vtu',
      },
    ],
  };
});

const morph = session((r) => {
  const { dimension, place, mesh } = drawDomain(r);
  const corners = dimension === 2 ? SQUARE : [0, 1].flatMap((z) => SQUARE.map((corner) => [...corner, z]));
  const inner = r.some(0, 5, () => r.some(dimension, dimension, () => r.round(0.1, 0.9)));
  const reach = r.spread(0.01, 0.3);
  const handles = [...corners, ...inner].map((point) =>
    [point, point.map((x) => x + r.between(-reach, reach))].flatMap((end) => placedIn(place, end)).join(' '),
  );
  return {
    files: { 'in.vtu': mesh, 'handles.txt': tableOf(handles) },
    steps: [
      { words: words`morph in.vtu --handles handles.txt --method ${r.pick('rbf', 'ffd')} -o out.vtu`, may: 'inverted' },
    ],
  };
});

const deform = session((r) => {
  const soup = { ...drawSoup(r, ['sphere', 'torus', 'tube', 'waves'], { dirty: false }), columns: 16, rows: 10 };
  soup.frame = { ...soup.frame, scale: 1, shift: 0 };
  const velocity = r.pick(
    '-y*z;x*z;0',
    'x;-y/2;-z/2',
    '0;0;-3*z',
    '0;0;sin(3*x)*cos(2*y)',
    '-x*exp(-9*z^2);-y*exp(-9*z^2);z',
  );
  const contact = r.pick('stop', 'merge', 'ignore');
  return {
    files: { 'in.off': { soup } },
    steps: [
      {
        words: words`deform in.off --velocity ${velocity} --until ${r.round(0.05, 0.6)} --steps ${r.whole(1, 3)}
          --contact ${contact} ${sometimes(r, '--resample')} -o out.vtu -o out.pvd -o out.csv`,
        mayCross: contact === 'ignore',
      },
    ],
  };
});

function drawMmgSwitches(r, scale, more) {
  const options = [
    words`-hgrad ${r.pick(-1, 1.1, 2)}`,
    words`-hausd ${r.round(0.02, 0.1) * scale}`,
    '-nr',
    '-A',
    ...more,
  ];
  return options.filter(() => r.chance(0.2));
}

const mmg = (name, dimension) =>
  session((r) => {
    const { place, mesh } = drawDomain(r, dimension);
    const [how, field] = r.pick(
      [words`-sol in.sol`, drawMetric(r, place, dimension)],
      [words`-hsiz ${r.round(0.2, 0.6) * place[2]}`],
      [words`-optim`],
      [
        words`-ls -sol in.sol -hmin ${0.1 * place[2]} -hmax ${0.4 * place[2]}`,
        local(place, drawLevelSet(r, dimension)),
      ],
    );
    const switches = drawMmgSwitches(r, place[2], ['-noinsert', '-noswap', '-nomove', '-nosurf', '-opnbdy']);
    // The default of -hausd is a length, and without corners the square is rounded within it.
    const bound = switches.flat().includes('-hausd') ? [] : words`-hausd ${0.02 * place[2]}`;
    return {
      files: { 'in.mesh': { ...mesh, fields: field && { field } } },
      steps: [
        {
          words: words`${name} in.mesh ${how} ${switches} ${bound}`,
          meshes: ['in.o.mesh'],
          volume: switches.includes('-nr') ? undefined : place[2] ** dimension,
        },
      ],
    };
  });

const mmgs = session((r) => {
  const soup = drawSoup(r, ['sphere', 'torus', 'tube', 'waves', 'roof'], { dirty: false });
  const { scale, shift } = soup.frame;
  const place = [shift, shift, scale];
  const [how, field] = r.pick(
    [words`-sol in.sol`, localLength(place, `0.25+${r.round(0, 0.3)}*abs(x)`)],
    [words`-hsiz ${r.round(0.25, 0.8) * scale}`],
    [words`-ls -sol in.sol -hmin ${0.1 * scale}`, local(place, `x+0.3*y-${r.pick(0, 0.5, r.round(0, 0.7))}`)],
  );
  const switches = drawMmgSwitches(r, scale, []);
  const bound = switches.flat().includes('-hausd') ? [] : words`-hausd ${0.04 * scale}`;
  return {
    files: { 'in.mesh': { soup, fields: field && { field } } },
    steps: [{ words: words`mmgs in.mesh ${how} ${switches} ${bound}`, meshes: ['in.o.mesh'] }],
  };
});

export const CHANGERS = {
  adapt,
  work,
  estimate,
  transfer,
  loop,
  cut,
  warp,
  morph,
  deform,
  mmg2d: mmg('mmg2d', 2),
  mmg3d: mmg('mmg3d', 3),
  mmgs,
};
