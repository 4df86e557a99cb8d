// node bench/curved.js: how fast curved cells converge on a sphere, and what they cost.
import { check, curve, fill, remesh, subdivideLayers, triangulate } from '../dist/src/index.js';
import { ACCURACY, PERFORMANCE, writeTable } from './table.js';

const surface = { implicit: 'x^2+y^2+z^2-1', box: [-1.3, -1.3, -1.3, 1.3, 1.3, 1.3] };
const ball = (size) => fill(surface, { size, tolerance: size / 4 });

const rows = [['Size', 'Triangles', 'Error of the area', 'Order', 'Tetrahedra', 'Error of the volume', 'Order']];
let before;
for (const size of [0.4, 0.2, 0.1, 0.05]) {
  const shell = curve(remesh(surface, { size, anisotropy: 0 }).data, { surface }).report;
  const filled = ball(size);
  const solid = curve(filled.mesh, { surface, tolerance: filled.report.distance }).report;
  const now = [
    { cells: shell.cells, faces: shell.cells, error: shell.area / (4 * Math.PI) - 1 },
    { cells: solid.cells, faces: filled.report.faces, error: solid.volume / ((4 * Math.PI) / 3) - 1 },
  ];
  const orderOf = ({ faces, error }, i) =>
    before ? ((2 * Math.log(before[i].error / error)) / Math.log(faces / before[i].faces)).toFixed(2) : '';
  rows.push([size, ...now.flatMap((one, i) => [one.cells, one.error.toExponential(1), orderOf(one, i)])]);
  before = now;
}
writeTable(ACCURACY, 'curved-sphere', rows);

function timed(work) {
  const start = process.cpuUsage();
  return { ...work(), seconds: (process.cpuUsage(start).user / 1e6).toFixed(1) };
}

const ring = Array.from({ length: 64 }, (_, i) => [Math.cos, Math.sin].map((f) => f((Math.PI * i) / 32)));
const times = [['Mesh', 'Cells', '`curve`, s', 'Cells with 5 layers', '`subdivideLayers`, s']];
for (const [name, make, options] of [
  ...[0.015, 0.0047].map((size) => ['Disc', () => triangulate({ polygons: [[ring]] }, { size }).mesh, {}]),
  ...[0.08, 0.037].map((size) => ['Ball', () => ball(size).mesh, { surface }]),
]) {
  const given = make();
  const whole = timed(() => curve(given, options));
  const cut = timed(() => subdivideLayers(whole.mesh, { layers: 5 }));
  if (!check(cut.mesh).valid) throw new Error(`${name} is not valid`);
  times.push([name, whole.report.cells, whole.seconds, cut.report.cells, cut.seconds]);
}
writeTable(PERFORMANCE, 'curved-times', times);
