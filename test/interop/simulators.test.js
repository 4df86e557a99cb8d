// The exports, as the simulators' own readers load them. A test is skipped where its tool is not installed.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../cli/run.js';

const PYTHON = '/usr/bin/python3';
const has = (name) =>
  spawnSync(PYTHON, ['-c', `import importlib.util as u; assert u.find_spec('${name}')`]).status === 0;
const loaded = (tool, file) =>
  JSON.parse(
    execFileSync(PYTHON, [resolve('test/interop/simulators.py'), tool, file], { encoding: 'utf8', stdio: 'pipe' })
      .trim()
      .split('\n')
      .at(-1),
  );
const map = (name) => resolve('meshes/map', name);
const MAP = `fracture ${map('faults.geojson')} --domain ${map('zones.geojson')} --lines ${map('river.geojson')} --wells ${map('wells.csv')} --size 60`;
const near = (value) => expect.closeTo(value, -Math.log10(1e-7 * value));

test.skipIf(!has('porepy')).each([2, 3])('PorePy builds a mixed-dimensional grid in %iD', (dimension) => {
  const { json, path } = scratch();
  const { length } = json(`${MAP} --quads -o a.vtu`);
  if (dimension === 3) json('extrude a.vtu --thickness 50 --layers 2 -o a.vtu');
  json('convert a.vtu --for porepy -o a.msh');
  const height = dimension === 3 ? 50 : 1;
  const found = loaded('porepy', path('a.msh'));
  expect(found).toMatchObject({
    measures: [near(7e5 * height), near(length.after * height)],
    coupled: near(2 * length.after * height),
  });
  expect(found.intersections).toBeGreaterThanOrEqual(3);
  expect(found.tags).toEqual(expect.arrayContaining(['gravel', 'sand', 'silt']));
});

test.skipIf(!has('darts'))('DARTS finds the matrix and the fractures', () => {
  const { json, path } = scratch();
  const { length } = json(`${MAP} -o a.vtu`);
  json('extrude a.vtu --thickness 50 --layers 2 -o b.vtu');
  json('convert b.vtu --for darts -o a.msh');
  const { volume, fractureArea } = loaded('darts', path('a.msh'));
  expect([volume / 3.5e7, fractureArea / (50 * length.after)]).toEqual([expect.closeTo(1, 3), expect.closeTo(1, 3)]);
});

test.each([2, 3])('the boundary meshes for OpenGeoSys point into the bulk mesh in %iD', (dimension) => {
  const { json, path } = scratch();
  json(`${MAP} --quads -o a.msh`);
  if (dimension === 3) json('extrude a.msh --thickness 50 --layers 2 -o a.msh');
  json('convert a.msh --for ogs -o bulk.vtu');
  const { materials, parts } = loaded('ogs', path('bulk.vtu'));
  expect([materials, parts.W1]).toEqual([[0, 1, 2, 3], dimension - 1]);
  expect(Object.keys(parts)).toEqual(expect.arrayContaining(['left', 'right', 'top', 'bottom', 'Brook']));
});

/** A steady model on `a.disv`, with heads of 1 and 0 in the cells at the left and right. */
function writeModel(path) {
  const rows = readFileSync(path('a.cells.csv'), 'utf8')
    .split('\n')
    .map((row) => row.split(','));
  const heads = rows
    .filter(([name]) => name === 'left' || name === 'right')
    .map(([name, , layer, cell]) => `${layer} ${cell} ${+(name === 'left')}`);
  const blocks = {
    'mfsim.nam': { TIMING: 'TDIS6 a.tdis', MODELS: 'GWF6 a.nam a', EXCHANGES: '', 'SOLUTIONGROUP 1': 'IMS6 a.ims a' },
    'a.tdis': { DIMENSIONS: 'NPER 1', PERIODDATA: '1 1 1' },
    'a.ims': {
      NONLINEAR: 'OUTER_DVCLOSE 1e-9\nOUTER_MAXIMUM 99',
      LINEAR: 'INNER_MAXIMUM 999\nINNER_DVCLOSE 1e-11\nINNER_RCLOSE 1e-9\nLINEAR_ACCELERATION CG',
    },
    'a.nam': { PACKAGES: 'DISV6 a.disv\nIC6 a.ic\nNPF6 a.npf\nCHD6 a.chd\nOC6 a.oc' },
    'a.ic': { GRIDDATA: 'STRT\nCONSTANT 0' },
    'a.npf': { GRIDDATA: 'ICELLTYPE\nCONSTANT 0\nK\nOPEN/CLOSE a.permeability.txt' },
    'a.chd': { DIMENSIONS: `MAXBOUND ${heads.length}`, 'PERIOD 1': heads.join('\n') },
    'a.oc': { 'PERIOD 1': 'PRINT BUDGET ALL' },
  };
  for (const [file, parts] of Object.entries(blocks))
    writeFileSync(
      path(file),
      Object.entries({ OPTIONS: '', ...parts })
        .map(([name, text]) => `BEGIN ${name}\n${text}\nEND ${name.split(' ')[0]}\n`)
        .join(''),
    );
}

test.skipIf(!has('flopy')).each(['--voronoi', '--quads'])('FloPy reads the layers of a grid made with %s', (option) => {
  const { json, path } = scratch();
  const { cells } = json(`${MAP} ${option} -o a.vtu`);
  const { volume } = json(`extrude a.vtu --horizons 0;20-(x-500000)/20;${map('base.asc')} --layers 1,2 -o b.vtu`);
  json('convert b.vtu --for modflow -o a.disv');
  writeModel(path);
  expect(loaded('flopy', path('a.disv'))).toEqual({ layers: 3, columns: cells, volume: near(volume) });
});

test.skipIf(spawnSync('mf6', ['--version']).error)('MODFLOW 6 gives the flow through zones in parallel', () => {
  const { json, path, folder } = scratch();
  json(`fracture --domain ${resolve('test/maps/faults/two-facies.geojson')} --size 2 --voronoi -o a.vtu`);
  json('extrude a.vtu --horizons 0;-4;-10 -o b.vtu');
  json('convert b.vtu --for modflow -o a.disv');
  writeModel(path);
  const { status, stdout } = spawnSync('mf6', { cwd: folder, encoding: 'utf8' });
  expect(status, stdout).toBe(0);
  const inflow = Number(/TOTAL IN =\s+(\S+)/.exec(readFileSync(path('a.lst'), 'utf8'))[1]);
  // The fixed heads are at the centres of the outer cells, about a size in from each side.
  expect(inflow / ((3.004 * 1000) / 98)).toBeCloseTo(1, 1.7);
});
