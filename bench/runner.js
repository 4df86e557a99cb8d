// One JavaScript contestant in a process of its own, so that its peak memory is its own. It runs once per message.
import { adapt, measure, meshData, meshFractures, remesh, triangulate } from '../dist/src/index.js';
import { loadDomain, loadMesh, loadTraces, threadPool } from '../dist/src/node/index.js';
import { adaptInPasses, METRICS, network, sampled, square } from './cases.js';
import { areaFor, DOMAIN, FRACTURE_SIZE, QUIET, SURFACE, TRACES } from './inputs.js';

const [name, settings] = [process.argv[2], JSON.parse(process.argv[3])];
const pool = threadPool(settings.threads);
const byAngle = ({ cells, seconds, minAngle }) => ({
  cells,
  seconds,
  quality: `least angle ${minAngle.toPrecision(3)}°`,
});
const byFit = ({ cells, seconds, unitEdges }) => ({
  cells,
  seconds,
  quality: `${(100 * unitEdges).toFixed(2)}% unit edges`,
});

/** Each reads its input, and gives the function that does the job. */
const JOBS = {
  async refine({ cells }) {
    const [domain, maxArea] = [await loadDomain(DOMAIN, QUIET), await areaFor(cells)];
    return () => byAngle(triangulate(domain, { minAngle: 30, maxArea }).report);
  },
  async triangleWasm({ cells }) {
    const { runTriangle } = await import('./peers/triangle.js');
    const [{ points, segments, holes }, maxArea] = [await loadDomain(DOMAIN, QUIET), await areaFor(cells)];
    const flat = {
      points: points.flat(),
      segments: segments.flatMap((segment) => segment.slice(0, 2)),
      holes: holes.flat(),
    };
    return () => {
      const start = performance.now();
      const mesh = runTriangle(`pq30a${maxArea.toFixed(12)}`, flat);
      return byAngle({ seconds: (performance.now() - start) / 1000, ...measure(meshData(mesh)) });
    };
  },
  async fracture({ squareKilometres }) {
    const traces = squareKilometres ? network(squareKilometres) : await loadTraces(TRACES);
    const side = 1000 * Math.sqrt(squareKilometres ?? 1);
    return () =>
      byAngle(
        meshFractures(traces, { size: squareKilometres ? 10 : FRACTURE_SIZE, domain: [0, 0, side, side] }).report,
      );
  },
  cross: () => () => byFit(adaptInPasses(METRICS.cross, { pool }).report),
  adapt({ cells }) {
    const mesh = square(100);
    const metric = { components: 3, values: sampled(mesh.coords, mesh.vertexSlots, METRICS.polar) };
    // Scaled by a trial, so that the timed call makes one attempt.
    const scale = cells / adapt(mesh, { metric }).report.cells;
    metric.values = metric.values.map((value) => scale * value);
    return () => byFit(adapt(mesh, { metric, pool }).report);
  },
  async remesh({ threads: _, ...goal }) {
    const surface = await loadMesh(SURFACE, QUIET);
    return () => {
      const { cells, seconds, distanceShare } = remesh(surface, { ...goal, pool }).report;
      return { cells, seconds, quality: `distance ${(100 * distanceShare).toFixed(3)}%` };
    };
  },
};

const run = await JOBS[name](settings);
// The peak of the first run is that of one job; later ones would add what the collector has not freed yet.
let megabytes;
process.on('message', () => {
  const result = run();
  megabytes ??= process.resourceUsage().maxRSS / 1024;
  process.send({ ...result, megabytes });
});
process.send('ready');
