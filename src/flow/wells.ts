import { InputError, requirePositive } from '../errors.js';
import { atan2, log } from '../geometry/elementary.js';
import { dotAt, norm, type Point, pointAt } from '../geometry/plane.js';
import { orientAt } from '../geometry/predicates.js';
import { namedPoints } from '../mesh/named-points.js';
import { NONE, previous, triangleOf } from '../mesh/triangle/handles.js';
import { spokesOf } from '../mesh/triangle/one-ring.js';
import { type Grid, isAnisotropic } from './grid.js';
import { locateAlong } from './probe.js';

/** A named point of the mesh, and the share of its rate that each control volume takes. */
export interface Completion {
  at: Point;
  shares: Map<number, number>;
}

/** A well feeds the fractures at its vertex, or else the cells there by their angles, or else the cell round it. */
export function completeWell(grid: Grid, name: string): Completion {
  const { mesh, cells, beyond } = grid;
  const points = namedPoints(mesh);
  const found = points.filter((point) => point.name === name);
  if (found.length !== 1) {
    const known =
      points
        .slice(0, 20)
        .map((point) => point.name)
        .join(', ') || 'none';
    throw new InputError(`the mesh has ${found.length || 'no'} wells called "${name}"; its wells are: ${known}`);
  }
  const [{ vertex: v }] = found;
  const at = pointAt(mesh.coords, v);
  const weights = new Map<number, number>();
  const add = (volume: number, weight: number) => weights.set(volume, (weights.get(volume) ?? 0) + weight);
  const spokes = mesh.outgoing[v] === NONE ? [] : spokesOf(mesh, v);
  for (const h of spokes.flatMap((spoke) => [spoke, previous(spoke)])) if (beyond[h] >= cells.count) add(beyond[h], 1);
  for (const h of weights.size > 0 ? [] : spokes) {
    const [a, b] = [mesh.target(h), mesh.apex(h)];
    add(cells.ofTriangle[triangleOf(h)], atan2(orientAt(mesh.coords, v, a, b), dotAt(mesh.coords, v, a, b)));
  }
  if (weights.size === 0) add(locateAlong(grid, { from: at, to: at, samples: 2 })[0].volume, 1);
  if (weights.has(NONE)) throw new InputError(`the well "${name}" is outside the mesh`);
  const total = [...weights.values()].reduce((sum, weight) => sum + weight);
  return { at, shares: new Map([...weights].map(([volume, weight]) => [volume, weight / total])) };
}

/**
 * The pressure in a well's control volumes; or, given its radius, in its bore. That follows from the neighbours'
 * pressures by radial flow (Peaceman 1978; Palagi and Aziz 1994). `rate` is multiplied by the viscosity.
 */
export function wellPressure(
  grid: Grid,
  { at, shares }: Completion,
  pressure: Float64Array,
  rate: number,
  radius?: number,
): number {
  requirePositive('well radius', radius);
  const { mesh, cells, beyond, centres } = grid;
  const own = [...shares].reduce((sum, [volume, share]) => sum + share * pressure[volume], 0);
  if (radius === undefined || [...shares.keys()].some((volume) => volume >= cells.count)) return own;
  if (isAnisotropic(grid)) throw new InputError('the pressure in a bore is not known with a permeability tensor');
  let [sum, total] = [0, 0];
  for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
    const other = beyond[h];
    if (!shares.has(cells.ofTriangle[triangleOf(h)]) || other === NONE || shares.has(other)) continue;
    const away = norm(centres[2 * other] - at[0], centres[2 * other + 1] - at[1]);
    const rise = (rate * log(away / radius)) / (2 * Math.PI * grid.permeabilityAt(h));
    sum += grid.faceTransmissibility[h] * (pressure[other] + rise);
    total += grid.faceTransmissibility[h];
  }
  return total > 0 ? sum / total : own;
}
