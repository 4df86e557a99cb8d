// Kim's three kinds of case under each method, and the exactness of the radial basis functions.
import { DeformingSurface, morph, warp } from '../dist/src/deform/index.js';
import { triangulate } from '../dist/src/planar/index.js';
import { bar, cylinder, particles } from '../test/deform/domains.js';
import { sphere } from '../test/deform/shapes.js';
import { ACCURACY, writeTable } from './table.js';

const cases = {
  'Bent bar': bar(0.14, 2),
  'Moved cylinder': cylinder(0.18, 3),
  'Twelve moved discs': particles(0.0635, 1.2),
};
const rows = Object.entries(cases).flatMap(([name, { domain, size, boundary }]) => {
  const { mesh } = triangulate(domain, { size });
  return ['laplace', 'anisotropic', 'elasticity'].map((method) => {
    const { cells, tangled, inverted, ratioMean, ratioMax, seconds } = warp(mesh, { boundary, method }).report;
    return [name, cells, method, tangled, inverted, ratioMean.toFixed(3), ratioMax.toFixed(2), seconds.toFixed(2)];
  });
});
writeTable(ACCURACY, 'warp', [
  ['Case', 'Cells', 'Method', 'Inverted at first', 'At the end', 'Mean ratio', 'Worst ratio', 'Seconds'],
  ...rows,
]);

const ball = new DeformingSurface(sphere(10_000, { radius: 1, centre: 0 })).mesh();
const from = sphere(1000, { radius: 1, centre: 0, seed: 2 });
const following = (flat, i) => flat[i - (i % 3) + ((i + 1) % 3)];
const affine = (flat) => flat.map((x, i) => 2 * x + following(flat, i) + 1);
const wavy = from.map((x, i) => x + 0.1 * Math.sin(4 * following(from, i)));
const morphs = [{ method: 'rbf' }, { method: 'rbf', tolerance: 1e-3 }, { method: 'ffd' }].map((options) => {
  const { controls, handleError, seconds } = morph(ball, { ...options, from, to: wavy }).report;
  const { coords } = morph(ball, { ...options, from, to: affine(from) }).mesh;
  const affineError = affine(ball.coords.slice(0, coords.length)).reduce(
    (most, x, i) => Math.max(most, Math.abs(x - coords[i])),
    0,
  );
  const errors = [handleError, affineError].map((error) => error.toExponential(1));
  return [options.method, options.tolerance ?? 'default', controls, ...errors, seconds.toFixed(2)];
});
writeTable(ACCURACY, 'morph', [
  ['Method', 'Tolerance', 'Centres or controls', 'Miss at the handles', 'Miss of an affine map', 'Seconds'],
  ...morphs,
]);
