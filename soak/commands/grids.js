// Commands that make another kind of grid from a mesh, or only read it.
import { boxOf, drawField, drawLines, drawMesh, drawPlace } from '../plane.js';
import { drawCube, drawSoup, local, localLength, placedIn, tracesOf } from './files.js';
import { session, sometimes, words } from './session.js';

const extrude = session((r) => {
  const place = drawPlace(r);
  const height = (text) => localLength(place, text);
  const files = { 'in.vtu': { place, plane: drawMesh(r, { quads: true }) } };
  const layers = words`--layers ${r.whole(1, 3)} ${sometimes(r, '--tets')}`;
  const middle = r.pick('-0.5', `-${r.round(0, 2)}*x`, '0.5-x', '-abs(y-0.5)', '-0.3+0.5*sin(7*x)');
  const basin = words`--horizons ${`0;${height('-1-0.5*x')}`} --porosity ${`0.05+0.45*exp(-z/${place[2]})`}
    --sedimentation ${height(r.pick('0.2', '0.3*x', 'max(0,x-0.5)'))} --until 3 --steps ${r.whole(1, 4)}`;
  return r.pick(
    {
      files,
      steps: [{ words: words`extrude in.vtu --thickness ${r.spread(1e-3, 10) * place[2]} ${layers} -o out.vtu` }],
    },
    {
      files,
      steps: [
        {
          words: words`extrude in.vtu --horizons ${['0', middle, '-1'].map(height).join(';')} ${layers}
            ${sometimes(r, words`--min-thickness ${0.05 * place[2]}`)} -o out.msh`,
        },
      ],
    },
    { files, steps: [{ words: words`extrude in.vtu ${basin} -o out.vtu` }] },
    ((soup) => ({
      files: { 'in.off': { soup } },
      steps: [
        {
          words: words`extrude in.off --shell --thickness ${r.spread(0.01, 0.6) * soup.frame.scale} ${layers} -o out.vtu`,
          may: 'fold',
        },
      ],
    }))(drawSoup(r, ['sphere', 'torus', 'tube', 'waves', 'roof'], { dirty: false })),
  );
});

export const drawLevelSet = (r, dimension) =>
  r
    .pick(
      `hypot(x-${r.pick(0.5, r.round(0, 1))},y-0.5,z-${r.pick(0, 0.25)})-${r.pick(0.5, r.round(0.3, 0.5))}`,
      `${r.pick('x', 'x+y', 'x-y+z')}-${r.pick(0.5, 1 / 3, `(0.5+${r.tiny()})`, r.round(0.1, 0.9))}`,
      `y-0.5-0.2*sin(${r.round(2, 7)}*x+z)`,
    )
    .replace('z', dimension === 2 ? '0' : 'z');

const refine = session((r) => {
  const [place, dimension] = [drawPlace(r), r.pick(2, 2, 3)];
  const box = [0, 1].flatMap((x) => placedIn(place, Array(dimension).fill(x)));
  const least = dimension === 2 ? 0.02 : 0.1;
  const criterion = () => [
    r.pick(
      words`--level-set ${local(place, drawLevelSet(r, dimension))} --normal-size ${r.spread(least, 0.3) * place[2]}`,
      words`--size ${r.some(dimension, dimension, () => localLength(place, `${2 * least}+abs(${r.pick('x', 'y')}-${r.round(0, 1)})`)).join(';')}`,
    ),
    sometimes(r, '--isotropic', 0.2),
    sometimes(r, words`--constraints c.csv --faces f.csv --volumes v.csv`),
  ];
  const volume = place[2] ** dimension;
  const grid = String(r.some(dimension, dimension, () => r.whole(1, 4)));
  return {
    steps: [
      { words: words`refine --grid ${grid} --box ${String(box)} ${criterion()} -o a.vtu`, volume },
      { words: words`refine a.vtu ${criterion()} -o b.msh`, volume },
      { words: words`refine b.msh --coarsen -o c.vtu`, volume },
    ],
  };
});

const curve = session((r) => {
  const place = drawPlace(r);
  const layers = sometimes(r, words`--layers ${r.whole(2, 4)} ${sometimes(r, '--split-layers')}`, 0.4);
  const ball = `x^2+y^2+${r.round(0.6, 2)}*z^2-1`;
  const shape = words`--implicit ${ball} --box -2,-2,-2,2,2,2`;
  return r.pick(
    {
      files: { 'in.vtu': { place, plane: drawMesh(r, { quads: true }) } },
      steps: [
        {
          words: words`curve in.vtu ${sometimes(r, '--curved', 0.6)} ${layers} -o out.msh -o out.svg`,
          may: 'leaves no layers|only triangles and tetrahedra can be split',
        },
      ],
    },
    {
      files: { 'in.vtu': { place, cube: drawCube(r) } },
      steps: [{ words: words`curve in.vtu ${layers} -o out.vtu`, keeps: 'in.vtu' }],
    },
    {
      files: { 'in.off': { soup: drawSoup(r, ['sphere', 'torus', 'tube', 'waves', 'roof'], { dirty: false }) } },
      steps: [{ words: words`curve in.off -o out.vtu` }],
    },
    {
      steps: [
        { words: words`fill ${shape} --resolution 10 --size ${r.round(0.6, 1.2)} --tolerance 4% -o in.msh` },
        { words: words`curve in.msh ${sometimes(r, shape, 0.5)} ${layers} -o out.vtu` },
      ],
    },
  );
});

/** A job whose last steps read `in.vtu`, a mesh of any kind. */
const onAnyMesh = (drawSteps) =>
  session((r) => {
    const place = drawPlace(r);
    const fields = { u: local(place, drawField(r)) };
    const plane = { place, plane: drawMesh(r, { quads: true }), fields };
    const traces = { 'in.csv': tracesOf(place, drawLines(r, 5)) };
    const map = words`fracture in.csv --size ${0.2 * place[2]} --domain ${String(boxOf(place))}`;
    const [kind, files, ...makers] = r.pick(
      ['plane', { 'in.vtu': plane }],
      ['volume', { 'in.vtu': { place, cube: drawCube(r), fields } }],
      ['surface', { 'in.vtu': { soup: drawSoup(r, ['sphere', 'torus', 'waves'], { dirty: false }) } }],
      ['layers', { 'a.vtu': plane }, words`extrude a.vtu --thickness ${place[2]} --layers 2 -o in.vtu`],
      ['curved', { 'a.vtu': plane }, words`curve a.vtu -o in.vtu`],
      ['map', traces, words`${map} -o in.vtu`],
      ['polygons', traces, words`${map} --voronoi -o in.vtu`],
      [
        'polygons',
        traces,
        words`cut --grid 5 --quads --box ${String(boxOf(place))} --level-set in.csv --method polygons -o in.vtu`,
      ],
    );
    const made = makers.map((line) => ({ words: line, counts: false, may: 'two different points' }));
    return { files, steps: [...made, drawSteps(r, kind)] };
  });

const convert = onAnyMesh((r, kind) => {
  const forAll = ['out.msh', 'out.mesh', 'out.meshb', 'out.vtk', 'out.inp', 'out.vtu'].map((name) => ['-o', name]);
  const form = r.pick(
    ...forAll,
    words`--binary --format gmsh22 -o out.msh`,
    words`--compress --appended -o out.vtu`,
    words`--renumber -o out.vtu`,
    kind === 'surface' ? words`-o out.ply` : words`-o out.su2`,
  );
  if (kind === 'map' && r.chance(0.7))
    return {
      words: words`convert in.vtu ${r.pick(words`--for porepy -o out.msh`, words`--for ogs -o out.vtu`, words`--for modflow -o out.disv`, words`-o out.gpkg`)}`,
      counts: false,
    };
  return { words: words`convert in.vtu ${form}`, keeps: 'in.vtu', counts: kind !== 'polygons' };
});

const check = onAnyMesh(() => ({ words: words`check in.vtu` }));
const view = onAnyMesh(() => ({ words: words`view in.vtu -o out.html` }));

export const GRIDS = { extrude, refine, curve, convert, check, view };
