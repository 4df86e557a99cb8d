// Commands that make a mesh from outlines, networks and surfaces.
import { boxOf, domainArea, drawLines, drawMesh, drawPlace, drawRings, drawStar, SQUARE } from '../plane.js';
import { complexOf, drawCube, drawSoup, localLength, placedIn, polyOf, tableOf, tracesOf } from './files.js';
import { session, sometimes, words } from './session.js';

const drawOutput = (r) => r.pick('out.vtu', 'out.msh', 'out.mesh', 'out.vtk');
const cubeBox = (place) => String([...placedIn(place, [0, 0, 0]), ...placedIn(place, [1, 1, 1])]);
const drawWells = (r, place) =>
  tableOf(['name,x,y', ...r.some(1, 3, (i) => `W${i},${placedIn(place, [r.round(0.05, 0.95), r.unit()])}`)]);

/** Unknown where there are lines, which may fence in a piece of a hole or of the outside. */
const areaWithin = (place, rings, lines) => (lines.length > 0 ? undefined : domainArea(rings) * place[2] ** 2);

/** A stray line that runs round the whole domain is taken for an outline with a gap. */
const STRAY_OUTLINE = 'the outline is open';

const triangulate = session((r) => {
  const [place, rings] = [drawPlace(r), drawRings(r)];
  const lines = sometimes(r, drawLines(r, 4), 0.5);
  const [form, output] = r.pick([[], drawOutput(r)], [['--quads'], drawOutput(r)], [['--voronoi'], 'out.vtu']);
  const curved = form.length === 0 && r.chance(0.4);
  const size = r.pick(r.round(0.08, 0.5), `0.08+${r.round(0, 0.4)}*abs(x)`);
  return {
    files: { 'in.poly': polyOf(place, rings, lines) },
    steps: [
      {
        words: words`triangulate in.poly --size ${localLength(place, `${size}`)} ${form}
          ${curved ? words`--order 2 --no-curved -o out.msh` : ['-o', output]} -o out.svg`,
        counts: form[0] !== '--voronoi',
        volume: areaWithin(place, rings, lines),
        // The cells of a Voronoi grid are as narrow as the gap between two lines that run side by side.
        may:
          lines.length === 0
            ? undefined
            : STRAY_OUTLINE + (form[0] === '--voronoi' ? '|too close for a Voronoi grid|more than the limit' : ''),
      },
    ],
  };
});

/** Polygons in the unit cube: turned anyhow, on a lattice, nearly in one plane, or nearly through one line. */
function drawPolygons(r) {
  const disc = ([turn, tilt], centre, radius) => {
    const u = [Math.cos(turn), Math.sin(turn), 0];
    const v = [-u[1] * Math.cos(tilt), u[0] * Math.cos(tilt), Math.sin(tilt)];
    const corners = r.whole(3, 8);
    const angles = Array.from({ length: corners }, (_, i) => (2 * Math.PI * i) / corners);
    return angles.map((a) => centre.map((x, k) => x + radius * (Math.cos(a) * u[k] + Math.sin(a) * v[k])));
  };
  const [angles, point] = [() => [r.between(0, 6.3), r.between(0, 3.2)], () => r.some(3, 3, () => r.between(0.2, 0.8))];
  const aligned = () => {
    const [axis, level, a, b] = [r.whole(0, 2), r.whole(1, 3) / 4, r.whole(0, 1) / 4, r.whole(2, 4) / 4];
    return SQUARE.map((corner) => corner.map((high) => (high ? b : a)).toSpliced(axis, 0, level));
  };
  const [lie, centre] = [angles(), point()];
  const families = [
    () => disc(angles(), point(), r.between(0.1, 0.6)),
    aligned,
    () => disc([lie[0] + r.tiny(), lie[1] + r.tiny()], centre, r.between(0.1, 0.4)),
    () => disc([lie[0], r.between(0, 3.2)], [centre[0], centre[1], centre[2] + r.tiny()], 0.3),
  ];
  return r.some(1, 2, () => r.some(1, 3, r.pick(...families))).flat();
}

const drawSides = (r, place) =>
  words`--left 1 --right 0 --aperture ${1e-3 * place[2]} --fracture-permeability ${10 ** r.whole(-4, 6)}`;

const fracture = session((r) => {
  const place = drawPlace(r);
  const form = r.pick([], ['--quads'], ['--voronoi'], ['--voronoi']);
  return {
    files: { 'in.csv': tracesOf(place, drawLines(r, 8)), 'wells.csv': drawWells(r, place) },
    steps: [
      {
        words: words`fracture in.csv --size ${r.round(0.08, 0.4) * place[2]} --domain ${String(boxOf(place))} ${form}
          ${sometimes(r, words`--wells wells.csv`)} ${sometimes(r, words`--min-length ${0.05 * place[2]}`)}
          -o out.vtu -o out.json -o out.svg`,
        counts: form[0] !== '--voronoi',
        volume: place[2] ** 2,
      },
      { words: words`flow out.vtu ${drawSides(r, place)} -o p.vtu`, counts: false, finite: ['pressure'] },
    ],
  };
});

const network = session((r) => {
  const place = drawPlace(r);
  const matrix = r.chance(0.75);
  const rows = drawPolygons(r).map((polygon) => polygon.flatMap((corner) => placedIn(place, corner)));
  return {
    files: { 'in.csv': tableOf(rows) },
    steps: [
      {
        words: words`fracture in.csv --dimension 3 --size ${r.round(0.2, 0.5) * place[2]} --domain ${cubeBox(place)}
          ${sometimes(r, words`--method exact`, 0.2)} ${matrix ? [] : '--no-matrix'} -o out.vtu -o out.json`,
        volume: matrix ? place[2] ** 3 : undefined,
        // Fractures meet in lines, as no surface does.
        meshes: matrix ? undefined : [],
      },
      ...(matrix
        ? [{ words: words`flow out.vtu ${drawSides(r, place)} -o p.vtu`, counts: false, finite: ['pressure'] }]
        : []),
    ],
  };
});

const generate = session((r) => {
  const [place, inSpace] = [drawPlace(r), r.chance(0.3)];
  const domain = inSpace ? cubeBox(place) : String(boxOf(place));
  const set = () => [
    '--set',
    inSpace ? `${r.whole(0, 360)},${r.whole(0, 90)},${r.pick(1, 20, 1e4)}` : `${r.whole(0, 180)},${r.pick(0, 10, 90)}`,
  ];
  const lengths = r.pick(
    [],
    words`--power-law ${`${0.1 * place[2]},${r.round(0.11, 2) * place[2]},${r.pick(1, 2, r.round(0.5, 4))}`}`,
    inSpace ? [] : words`--log-normal ${`${0.2 * place[2]},${r.round(0, 1.5)}`}`,
  );
  return {
    steps: [
      {
        words: words`generate --count ${r.whole(1, inSpace ? 4 : 40)} --seed ${r.whole(1, 1e9)} --domain ${domain}
          ${r.some(0, 2, set)} ${lengths} -o in.csv`,
      },
      {
        words: words`fracture in.csv --size ${(inSpace ? 0.35 : 0.1) * place[2]} --domain ${domain} -o out.vtu`,
        volume: place[2] ** (inSpace ? 3 : 2),
      },
    ],
  };
});

const flow = session((r) => {
  const place = drawPlace(r);
  const scheme = r.pick('mimetic', 'xfem');
  const plane = drawMesh(r, { anyShape: false, quads: scheme === 'mimetic' });
  return {
    files: {
      'in.vtu': { place, plane: plane.traces || plane.lines ? { columns: 7 } : plane },
      'in.csv': tracesOf(place, drawLines(r, 5)),
    },
    steps: [
      {
        words: words`flow in.vtu --scheme ${scheme} --fractures in.csv ${drawSides(r, place)}
          ${sometimes(r, words`--permeability 3,1,2`)} -o out.vtu`,
        may: 'too thin|none of the \\d+ traces passes',
        counts: false,
        finite: ['pressure'],
        volume: place[2] ** 2,
      },
    ],
  };
});

const tspline = session((r) => ({
  files: { 'in.poly': polyOf(drawPlace(r), [r.pick(SQUARE, SQUARE.slice(1), drawStar(r, r.round(0.25, 0.5), 0.5))]) },
  steps: [
    {
      words: words`tspline in.poly --tolerance ${`${r.round(1, 4)}%`} --levels ${r.whole(1, 3)} -o out.json -o out.svg -o out.vtu`,
      counts: false,
      mayFold: true,
    },
  ],
}));

const drawSurfaceName = (r) => r.pick('in.stl', 'in.obj', 'in.off', 'in.ply');

const remesh = session((r) => {
  const [name, soup] = [drawSurfaceName(r), drawSoup(r, ['sphere', 'torus', 'tube', 'cone', 'waves', 'roof'])];
  const [size, tolerance] = [words`--size ${`${r.round(8, 30)}%`}`, words`--tolerance ${`${r.round(0.5, 3)}%`}`];
  return {
    files: { [name]: { soup } },
    steps: [
      {
        words: words`remesh ${name} ${r.pick(size, tolerance, [size, tolerance], words`--cells ${r.whole(50, 400)}`)}
          ${sometimes(r, words`--anisotropy 0`, 0.6)} ${sometimes(r, '--freeze-boundary', 0.2)}
          ${r.pick(words`-o out.obj`, words`-o out.vtu`, words`--order 2 -o out.msh`)}`,
        mayCross: soup.dirt.length > 0,
        mayBranch: soup.dirt.includes('finned'),
      },
    ],
  };
});

const drawBoxes = (r) => [
  [0, 0, 0, 1, 1, 1],
  ...r.some(0, 2, (i) => [0.1 + 0.45 * i, r.round(0.05, 0.4), 0.2, 0.45 + 0.45 * i, r.round(0.45, 0.95), 0.7]),
];

const fill = session((r) => {
  const place = drawPlace(r);
  const [name, recipe, wanted] = r.pick(
    [drawSurfaceName(r), { soup: drawSoup(r, ['sphere', 'torus', 'cone']) }, {}],
    ['in.poly', complexOf(place, drawBoxes(r)), { volume: place[2] ** 3 }],
    ['in.vtu', { place, cube: drawCube(r) }, { volume: place[2] ** 3 }],
  );
  const goal = r.pick(words`--size ${`${r.round(12, 30)}%`}`, words`--cells ${r.whole(300, 1500)}`);
  const form = r.pick([], [], words`--order 2`, words`--dual dual.csv`, words`--layers 2 --first 0.3%`);
  return {
    files: { [name]: recipe },
    steps: [{ words: words`fill ${name} ${goal} --tolerance 1.5% ${form} -o out.vtu`, slack: 0.02, ...wanted }],
  };
});

const triangle = session((r) => {
  const [place, rings] = [[0, 0, r.pick(1, 100)], drawRings(r)];
  const area = (least) => `a${(r.spread(least, 0.2) * place[2] ** 2).toFixed(5)}`;
  const some = (...switches) => switches.filter(() => r.chance(0.3)).join('');
  const lines = sometimes(r, drawLines(r, 4), 0.5);
  const wanted = { volume: areaWithin(place, rings, lines) };
  return {
    files: { 'in.poly': polyOf(place, rings, lines) },
    steps: [
      {
        words: words`triangle ${`-p${some(`q${r.whole(5, 32)}`, area(0.005), 'A', 'D', 'j', 'e', 'n', 'v', 'z', 'Y')}`} in.poly`,
        meshes: ['in.1.ele'],
        may: lines.length > 0 ? STRAY_OUTLINE : undefined,
        ...wanted,
      },
      {
        words: words`triangle ${`-rp${area(0.002)}${some('q', 'D', 'o2', 'S50')}`} in.1`,
        meshes: ['in.2.ele'],
        // Between lines that run side by side, the first step may have reached the limit.
        may: lines.length > 0 ? 'more than the limit' : undefined,
        ...wanted,
      },
    ],
  };
});

const tetgen = session((r) => {
  const place = [0, 0, r.pick(1, 100)];
  const volume = (least) => `a${(r.spread(least, 0.1) * place[2] ** 3).toFixed(5)}`;
  const some = (...switches) => switches.filter(() => r.chance(0.3)).join('');
  const wanted = { volume: place[2] ** 3 };
  return {
    files: { 'in.poly': complexOf(place, drawBoxes(r)) },
    steps: [
      {
        words: words`tetgen ${`-p${some(`q${r.round(1.3, 3)}`, volume(0.005), 'A', 'Y', 'f', 'e', 'n', 'z', 'k')}`} in.poly`,
        meshes: ['in.1.ele'],
        ...wanted,
      },
      ...sometimes(r, [
        { words: words`tetgen ${`-r${volume(0.003)}${some('q', 'o2')}`} in.1.ele`, meshes: ['in.2.ele'], ...wanted },
      ]),
    ],
  };
});

export const MESHERS = {
  triangulate,
  fracture,
  'fracture-3d': network,
  generate,
  flow,
  tspline,
  remesh,
  fill,
  triangle,
  tetgen,
};
