// The box method: linear elements, whose fluxes balance on the median dual (Reichenberger et al., 2006). The pressure is
// continuous across a fracture that conducts better than the matrix. A barrier has its own, and so has each side of it.
import { DisjointSets } from '../../geometry/disjoint-sets.js';
import { copyRow, dotRows, normalAt, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { ringsOf } from '../../mesh/simplices.js';
import { cornerAt, EDGE_CORNERS } from '../../mesh/tet/handles.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { Opening, SpaceGrid, SpaceRock } from './rock.js';

export function boxGrid({ data: { coords }, matrix, cellCount, pieces, permeabilityOf }: SpaceRock): SpaceGrid {
  const { twins = new Int32Array(0) } = matrix?.faces ?? {};
  const vertices = matrix?.vertices ?? new Int32Array(0);
  const isBarrier = pieces.map(
    ({ face, permeability }) =>
      face === NONE || permeability < Math.min(permeabilityOf(face >> 2), permeabilityOf(twins[face] >> 2)),
  );
  const isParted = new Uint8Array(twins.length);
  for (const [i, { face }] of pieces.entries()) if (matrix && isBarrier[i]) isParted[face] = isParted[twins[face]] = 1;
  const sides = new DisjointSets(vertices.length);
  for (let h = 0; h < twins.length; h++)
    for (let j = 1; j < 4 && twins[h] > h && !isParted[h]; j++)
      sides.join(h ^ j, cornerAt(vertices, twins[h] >> 2, vertices[h ^ j]));
  const vertexOf: number[] = [];
  const atCorner = new Int32Array(vertices.length);
  for (let h = 0; h < vertices.length; h++)
    atCorner[h] = sides.find(h) === h ? vertexOf.push(vertices[h]) - 1 : atCorner[sides.find(h)];
  const beside = (face: number, v: number) => atCorner[cornerAt(vertices, face >> 2, v)];
  const own = new Int32Array(coords.length / 3).fill(NONE);
  const atPiece = pieces.map(({ corners, face }, i) =>
    corners.map((v) => {
      if (!isBarrier[i]) return beside(face, v);
      if (own[v] === NONE) own[v] = vertexOf.push(v) - 1;
      return own[v];
    }),
  );

  const [volumes, inFractures, centres] = [1, 1, 3].map((width) => new Float64Array(width * vertexOf.length));
  for (const [unknown, v] of vertexOf.entries()) copyRow(coords, v, centres, unknown);
  const { starts, entries } = ringsOf(atCorner, 4, vertexOf.length);
  const [weights, gradients] = [new Float64Array(entries.length), new Float64Array(12)];
  for (let t = 0; matrix && t < cellCount; t++) {
    matrix.weightGradients(t, gradients);
    const conductance = permeabilityOf(t) * matrix.measures[t];
    for (let h = 4 * t; h < 4 * t + 4; h++) volumes[atCorner[h]] += matrix.measures[t] / 4;
    for (let e = 0; e < 24; e += 4) {
      const [i, j] = [atCorner[4 * t + EDGE_CORNERS[e]], atCorner[4 * t + EDGE_CORNERS[e + 1]]];
      weights[entries.indexOf(Math.max(i, j), starts[Math.min(i, j)])] -=
        conductance * dotRows(gradients, EDGE_CORNERS[e], gradients, EDGE_CORNERS[e + 1]);
    }
  }
  const [pairs, transmissibilities]: number[][] = [[], []];
  const connect = (i: number, j: number, transmissibility: number) => {
    pairs.push(i, j);
    transmissibilities.push(transmissibility);
  };
  for (let i = 0; i < vertexOf.length; i++)
    for (let at = starts[i]; at < starts[i + 1]; at++) if (entries[at] > i) connect(i, entries[at], weights[at]);
  pieces.forEach(({ corners, area, aperture, permeability, lengthFactor, face }, i) => {
    const squares = corners.map((_, k) => squaredDistanceAt(coords, corners[(k + 1) % 3], corners[(k + 2) % 3]));
    atPiece[i].forEach((unknown, k) => {
      const halfCotangent = (squares[(k + 1) % 3] + squares[(k + 2) % 3] - squares[k]) / (8 * area);
      connect(atPiece[i][(k + 1) % 3], atPiece[i][(k + 2) % 3], aperture * permeability * halfCotangent);
      for (const sums of [volumes, inFractures]) sums[unknown] += (aperture * area * lengthFactor) / 3;
      for (const half of matrix && isBarrier[i] ? [face, twins[face]] : [])
        connect(unknown, beside(half, corners[k]), (2 * permeability * area * lengthFactor) / (3 * aperture));
    });
  });
  const opening = (unknown: number, area: number): Opening => ({
    unknown,
    area,
    transmissibility: Infinity,
    at: point3At(centres, unknown),
  });
  const normal = new Float64Array(3);
  return {
    matrixCells: cellCount,
    volumes,
    inFractures,
    centres,
    pairs,
    transmissibilities,
    fractureIds: [],
    unknownsOf: (volume) =>
      volume < cellCount ? [...atCorner.subarray(4 * volume, 4 * volume + 4)] : atPiece[volume - cellCount],
    onFace: (h) =>
      [1, 2, 3].map((j) =>
        opening(atCorner[h ^ j], normalAt(coords, vertices[h ^ 1], vertices[h ^ 2], vertices[h ^ 3], normal) / 6),
      ),
    onEdge(piece, corner) {
      const ends = [1, 2].map((k) => atPiece[piece][(corner + k) % 3]);
      return ends.map((unknown) =>
        opening(unknown, (pieces[piece].aperture * Math.sqrt(squaredDistanceAt(centres, ends[0], ends[1]))) / 2),
      );
    },
  };
}
