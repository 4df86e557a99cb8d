// Cheng and Jin's experiments, and the time of a step against that of a new reconstruction.
import { DeformingSurface, summarise } from '../dist/src/deform/index.js';
import { validate } from '../dist/src/mesh/index.js';
import { draped, sheet, sphere, torus, tube, twist, vortex } from '../test/deform/shapes.js';
import { ACCURACY, PERFORMANCE, timed, writeTable } from './table.js';

const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;
const flowing = (velocity, until) => (surface, _, count) => surface.advance(velocity, until / count);
const enright = (x, y, z, t) => vortex(x, y, z).map((v) => v * Math.cos((Math.PI * t) / 3));
const flat = sheet(10_000, 80);

/** Takes the steps, each with its CPU time, and throws unless each leaves a valid mesh with the first one's Euler number. */
function run(surface, count, step, checked) {
  const steps = [surface.report];
  const euler = ({ vertices, cells }) => 2 * vertices - cells;
  for (let k = 1; k <= count; k++) {
    const { result: report, seconds } = timed(() => step(surface, k, count));
    const faults = [...report.unmet.map(({ message }) => message), ...(checked ? validate(surface.mesh()) : [])];
    if (euler(report) !== euler(steps[0])) faults.push('the topology has changed');
    if (faults.length > 0) throw new Error(faults[0]);
    steps.push({ ...report, seconds });
  }
  return steps;
}

const quality = [
  ['Sphere in a vortex, 700 steps', sphere(10_000), 700, flowing(vortex, 0.7)],
  ['The same, resampled', sphere(10_000), 700, flowing(vortex, 0.7), { resample: true }],
  ['Sphere to a thin sheet and back, resampled', sphere(10_000), 150, flowing(enright, 3), { resample: true }],
  ['Tube twisted by 6 radians', tube(10_000, 120), 100, flowing(twist, 3)],
  ['Torus twisted by 4.2 radians', torus(10_000), 100, flowing((x, y, z) => [0, -x * z, x * y], 1.5)],
  ['Sheet draped over a ball', flat, 100, (surface, k) => surface.moveTo(draped(flat, 0.013 * k))],
].map(([name, points, count, step, options]) => {
  const surface = new DeformingSurface(points, options);
  const steps = run(surface, count, step, true);
  const all = summarise(steps);
  const drift = Math.max(...steps.map(({ volume }) => Math.abs(volume / steps[0].volume - 1)));
  return [
    name,
    `${all.innerMinAngle.toFixed(1)}°`,
    `${all.minAngle.toFixed(1)}°`,
    percent(all.goodAngles),
    percent(all.smallAngles, 3),
    percent(all.vertexShare, 0),
    Number.isNaN(drift) ? '' : percent(drift, 2),
    ((1000 * (all.seconds - steps[0].seconds)) / count).toFixed(1),
  ];
});
writeTable(ACCURACY, 'deform-quality', [
  [
    'Case',
    'Least inner angle',
    'Least angle',
    'Angles of 30° to 120°',
    'Angles below 15°',
    'Samples used',
    'Volume change',
    'CPU ms a step',
  ],
  ...quality,
]);

const speed = [10_000, 30_000, 100_000].map((count) => {
  const surface = new DeformingSurface(sphere(count));
  const steps = run(surface, 100, flowing(vortex, 0.1), false);
  const step = steps.map(({ seconds }) => seconds).sort((a, b) => a - b)[50];
  const anew = timed(() => new DeformingSurface(surface.positions())).seconds;
  return [
    count,
    (1000 * step).toFixed(1),
    ((1e6 * step) / count).toFixed(2),
    (1000 * anew).toFixed(0),
    `1/${Math.round(anew / step)}`,
  ];
});
writeTable(PERFORMANCE, 'deform-speed', [
  ['Samples', 'Step, CPU ms', 'µs a sample', 'Meshing anew, CPU ms', 'Step over that'],
  ...speed,
]);
