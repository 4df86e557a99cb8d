import { InputError } from '../../errors.js';
import { meanPoint } from '../../geometry/polygon3.js';
import { point3At } from '../../geometry/space.js';
import type { Simplices } from '../../mesh/simplices.js';
import { differInSign, type InterfaceOptions } from '../level-set.js';
import { VolumeInterface } from './interface.js';

/** The 24 parts of a cell's barycentric subdivision. Each corner of one is a set of the cell's, as bits; the first is one alone. */
const PARTS = [1, 2, 4, 8].flatMap((a, _, all) =>
  all.flatMap((b) => all.filter((c) => a !== b && c !== a && c !== b).map((c) => [a, a | b, a | b | c, 15])),
);

/** As `materialFractions`. The shapes are taken as linear on each part of a cell that one of them comes near. */
export function volumeFractions(view: Simplices, options: readonly InterfaceOptions[]): Float64Array {
  const shapes = options.map((shape) => new VolumeInterface(view, shape));
  const open = shapes.findIndex(({ surface }) => surface?.isClosed === false);
  if (open >= 0) throw new InputError(`the surface of material ${open + 1} has no inside: close it`);
  const { coords, vertices, measures, vertexCount } = view;
  const count = shapes.length + 1;
  const [fractions, volumes] = [new Float64Array(count * vertexCount), new Float64Array(vertexCount)];
  /** Shares out a tetrahedron, given as the values of all shapes at each corner, among the first `left` and the background. */
  const share = (v: number, corners: number[][], volume: number, left: number): void => {
    for (let i = 0; i < 4 && left > 0; i++) {
      const j = corners.findIndex((other) => differInSign(corners[i][left - 1], other[left - 1]));
      if (j < 0) continue;
      const part = corners[i][left - 1] / (corners[i][left - 1] - corners[j][left - 1]);
      const zero = corners[i].map((value, k) => (k === left - 1 ? 0 : value + part * (corners[j][k] - value)));
      share(v, corners.with(j, zero), part * volume, left);
      share(v, corners.with(i, zero), (1 - part) * volume, left);
      return;
    }
    if (left === 0 || corners.some((values) => values[left - 1] < 0)) fractions[count * v + left] += volume;
    else share(v, corners, volume, left - 1);
  };
  for (let t = 0; t < measures.length; t++) {
    const corners = Array.from(vertices.subarray(4 * t, 4 * t + 4));
    const given = corners.map((v) => shapes.map(({ values }) => values[v]));
    const isFar = shapes.every((_, k) => {
      const [low, high] = [Math.min(...given.map((row) => row[k])), Math.max(...given.map((row) => row[k]))];
      return Math.max(low, -high) > (high - low) / 2;
    });
    for (const v of corners) volumes[v] += measures[t] / 4;
    if (isFar) {
      for (const v of corners) share(v, given, measures[t] / 4, shapes.length);
      continue;
    }
    const atMeans = Array.from({ length: 16 }, (_, bits) => {
      const members = corners.filter((_, i) => bits & (1 << i));
      if (members.length < 2) return given[corners.indexOf(members[0])];
      const centre = meanPoint(members.map((v) => point3At(coords, v)));
      return shapes.map(({ at }) => at(...centre));
    });
    for (const part of PARTS)
      share(
        corners[31 - Math.clz32(part[0])],
        part.map((bits) => atMeans[bits]),
        measures[t] / 24,
        shapes.length,
      );
  }
  return fractions.map((volume, i) => {
    const whole = volumes[Math.floor(i / count)];
    return whole > 0 ? volume / whole : +(i % count === 0);
  });
}
