// A program written against release 0.1.0. It must compile and run as it stands.
import assert from 'node:assert';
import {
  type AdaptOptions,
  adapt,
  adaptiveLoop,
  canFlip,
  check,
  conform,
  estimate,
  type Field,
  fieldsOf,
  flipEdge,
  InputError,
  Mesh,
  type MeshData,
  meshFractures,
  NONE,
  type Point,
  remesh,
  solveFlow,
  solveTransport,
  toData,
  toMesh,
  transfer,
  triangulate,
  validate,
  warp,
} from 'meshwright';
import { readGmsh, writeGmsh } from 'meshwright/io';
import { loadMesh, saveMesh } from 'meshwright/node';
import { writeSvg } from 'meshwright/view';

const corners: Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const square: Mesh = triangulate({ polygons: [[corners]] }, { size: 0.2, minAngle: 25 }).mesh;
assert(check(toData(square)).valid);

const edited = square.clone();
const inner = edited.twins.findIndex((twin, h) => twin !== NONE && canFlip(edited, h));
assert.equal(edited.origins[flipEdge(edited, inner)], square.apex(inner));
assert(Mesh.revive(structuredClone(square)).triangleCount === square.triangleCount);
validate(square);

const values = Float64Array.from({ length: square.vertexSlots }, (_, v) => square.coords[2 * v] ** 2);
const field: Field = { name: 'u', on: 'vertex', components: 1, values };
assert(estimate(square, [field]).report.error > 0);
const options: AdaptOptions = { fields: [field], cells: 200, onProgress: ({ cells }) => assert(cells > 0) };
const adapted: Mesh = adapt(square, options).mesh;
assert.deepEqual(
  fieldsOf(adapted).map(({ name }) => name),
  ['u'],
);
const metric: Float64Array = adapt(square, { metric: (x, y) => [100 + x, 0, 100 + y] }).metric;
assert(metric.every(Number.isFinite));
const moved: Mesh = transfer(adapted, square, { conservative: true }).mesh;
assert.equal(moved.vertexAttributes[0].name, 'u');

const trace: Point[] = [
  [0.1, 0.2],
  [0.9, 0.7],
];
const fractured = meshFractures([{ points: trace }], { size: 0.1, domain: [0, 0, 1, 1] });
const grid: Mesh = fractured.mesh;
assert.equal(fractured.report.clusters.after, 1);
assert(solveFlow(grid, { sides: { left: { pressure: 1 }, right: { pressure: 0 } }, aperture: 0.01 }).report.cells > 0);

const cut: Mesh = conform(square, { levelSet: (x: number) => x - 0.43 }).mesh;
const boundary = square.coords.slice(0, 2 * square.vertexSlots).map((x) => 2 * x);
assert.equal(warp(square, { boundary }).report.inverted, 0);
const solve = (mesh: Mesh) => solveTransport(mesh, { diffusion: 1, source: 1, fixed: { all: 0 } });
const looped: Mesh = (await adaptiveLoop(square, solve, { cells: 100, passes: 2 })).mesh;
assert(looped.triangleCount > 50);

const ball: Mesh = remesh({ implicit: 'x^2+y^2+z^2-0.64', box: [-1, -1, -1, 1, 1, 1] }, { size: '20%' }).mesh;
assert(remesh(ball, { tolerance: '2%' }).report.closed);
assert.throws(() => remesh(ball, {}), InputError);

await saveMesh(cut, 'cut.msh');
const loaded: MeshData = await loadMesh('cut.msh');
assert.equal(toMesh(loaded).triangleCount, cut.triangleCount);
assert.equal(readGmsh(writeGmsh(loaded)).triangles.length, loaded.triangles.length);
assert.match(new TextDecoder().decode(writeSvg(loaded)), /<svg/);
