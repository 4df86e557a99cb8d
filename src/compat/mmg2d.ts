// The job of the `mmg2d` command: Mmg's switches and defaults, carried out by `adapt`.

import { lineChains } from '../adapt/lines/chains.js';
import { acos } from '../geometry/elementary.js';
import { DEGREE, distance, dotAt, pointAt } from '../geometry/plane.js';
import { someOf } from '../io/scan/text.js';
import { addTo } from '../lists.js';
import { REFERENCE, vertexMark } from '../mesh/attributes.js';
import { lineEdges } from '../mesh/data.js';
import type { Mesh } from '../mesh/triangle/mesh.js';
import type { MmgOptions, MmgResult } from './mmg-job.js';
import { adaptAsMmg, begin, cornerAngleOf, gradationOf, NO_PARAMETERS } from './mmg-job.js';
import { divided, keepSubdomain, settleEdges } from './mmg-regions.js';
import type { MmgSwitches } from './mmg-switches.js';

/** Does what mmg2d does with these switches. The metric comes back as sizes, unless it was given as tensors or for -A. */
export function runMmg2d(given: Mesh, switches: MmgSwitches, options: MmgOptions = {}): MmgResult<Mesh> {
  const start = performance.now();
  const { hgradreq = 2.3, nsd } = switches;
  const { levelSet, parameters = NO_PARAMETERS } = options;
  let { mesh: prepared, job } = begin(given, switches, options);
  if (levelSet) prepared = divided(prepared, levelSet, switches, parameters, job);
  const dropped = settleEdges(prepared, Boolean(switches.opnbdy));
  if (dropped.length > 0)
    options.onLeftOut?.(`edges within a subdomain (references ${someOf(dropped)}), which -opnbdy keeps`);
  if (nsd) keepSubdomain(prepared, nsd);
  markCorners(prepared, cornerAngleOf(switches));
  const curvatures = new Float64Array(prepared.vertexSlots);
  const corners = vertexMark(prepared.vertexAttributes, 'corner')?.values;
  for (const [v, { turn, length }] of parameters.local.length > 0 ? lineTurns(prepared) : [])
    if (!corners?.[v]) curvatures[v] = turn / length;
  const thaw = switches.nosurf ? freezeLines(prepared) : undefined;
  const result = adaptAsMmg(
    prepared,
    switches,
    options,
    { ...job, frozenGradation: gradationOf(hgradreq) },
    curvatures,
  );
  thaw?.(result.mesh);
  passReferences(prepared, result.mesh);
  return { ...result, report: { ...result.report, seconds: (performance.now() - start) / 1000 } };
}

/** Marks the corners, and as required the vertices at which the reference of a line changes. */
function markCorners(mesh: Mesh, cornerAngle: number): void {
  const mark = (name: string, v: number) => {
    (vertexMark(mesh.vertexAttributes, name) ?? mesh.addAttribute('vertex', name)).values[v] = 1;
  };
  for (const [v, { turn, changes }] of lineTurns(mesh)) {
    if (turn > cornerAngle * DEGREE + 1e-9) mark('corner', v);
    if (changes) mark('required', v);
  }
}

/** For -nosurf: makes every line required, and gives the function that takes that back in the result. */
function freezeLines(mesh: Mesh): (result: Mesh) => void {
  const own = mesh.edgeAttributes.find(({ name }) => name === 'required');
  const { values } = own ?? mesh.addAttribute('edge', 'required');
  const FOR_NOW = 2;
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) if (mesh.isLine(h)) values[h] ||= FOR_NOW;
  return (result) => {
    result.edgeAttributes = result.edgeAttributes.flatMap((field) => {
      if (field.name !== 'required') return field;
      return own ? { ...field, values: field.values.map((value) => (value === FOR_NOW ? 0 : value)) } : [];
    });
  };
}

/** A new vertex on a line takes the line's reference. */
function passReferences(given: Mesh, mesh: Mesh): void {
  const old = new Set(
    lineChains(given).flatMap(({ vertices }) => vertices.map((v) => String(pointAt(given.coords, v)))),
  );
  const mark =
    vertexMark(mesh.vertexAttributes, REFERENCE) ??
    Object.assign(mesh.addAttribute('vertex', REFERENCE), { kind: 'label' });
  for (const { vertices, tag } of lineChains(mesh))
    for (const v of vertices) if (!old.has(String(pointAt(mesh.coords, v)))) mark.values[v] ||= tag;
  if (!mark.values.some(Boolean)) mesh.vertexAttributes = mesh.vertexAttributes.filter((field) => field !== mark);
}

/** At each vertex that one line passes: the angle by which it turns, the mean length of its two edges, and whether their references differ. */
function lineTurns(mesh: Mesh): Map<number, { turn: number; length: number; changes: boolean }> {
  const sides = new Map<number, number[]>();
  for (const h of lineEdges(mesh)) for (const v of [mesh.origins[h], mesh.target(h)]) addTo(sides, v, h);
  const turns: ReturnType<typeof lineTurns> = new Map();
  for (const [v, edges] of sides) {
    if (edges.length !== 2) continue;
    const [a, b] = edges.map((h) => mesh.origins[h] + mesh.target(h) - v);
    const [first, second] = [distance(mesh.coords, v, a), distance(mesh.coords, v, b)];
    const cosine = -dotAt(mesh.coords, v, a, b) / (first * second);
    const changes = mesh.edgeTags[edges[0]] !== mesh.edgeTags[edges[1]];
    turns.set(v, { turn: acos(Math.max(-1, Math.min(1, cosine))), length: (first + second) / 2, changes });
  }
  return turns;
}
