// Two-point fluxes between centroids, after Karimi-Fard, Durlofsky and Aziz (2004). Simulators take these, but on
// tetrahedra they are not consistent: the error does not vanish with the size.
import { meanPoint } from '../../geometry/polygon3.js';
import { dotRows, normalAt, point3At, squaredDistanceAt } from '../../geometry/space.js';
import { addTo } from '../../lists.js';
import { verticesOfFace } from '../../mesh/sides.js';
import type { Simplices } from '../../mesh/simplices.js';
import { NONE } from '../../mesh/triangle/handles.js';
import type { Opening, SpaceGrid, SpaceRock } from './rock.js';

export function twoPointGrid({ data: { coords }, matrix, cellCount, pieces, permeabilityOf }: SpaceRock): SpaceGrid {
  const [volumes, centres] = [
    new Float64Array(cellCount + pieces.length),
    new Float64Array(3 * (cellCount + pieces.length)),
  ];
  const [pairs, transmissibilities]: number[][] = [[], []];
  const middleOf = (vertices: number[]) => meanPoint(vertices.map((v) => point3At(coords, v)));
  for (let t = 0; matrix && t < cellCount; t++) {
    volumes[t] = matrix.measures[t];
    for (let k = 0; k < 3; k++) centres[3 * t + k] = matrix.cornerMean(t, coords, 3, k);
  }
  pieces.forEach(({ corners, area, aperture, lengthFactor }, i) => {
    volumes[cellCount + i] = aperture * area * lengthFactor;
    centres.set(middleOf(corners), 3 * (cellCount + i));
  });
  const [normal, way] = [new Float64Array(3), new Float64Array(3)];
  const wayTo = (at: number[], unknown: number) => {
    for (let k = 0; k < 3; k++) way[k] = at[k] - centres[3 * unknown + k];
    return dotRows(way, 0, way, 0);
  };
  const onFace = (h: number): Opening => {
    const [a, b, c] = verticesOfFace(matrix as Simplices, h);
    const [at, area] = [middleOf([a, b, c]), normalAt(coords, a, b, c, normal) / 2];
    const squared = wayTo(at, h >> 2);
    return {
      unknown: h >> 2,
      at,
      area,
      transmissibility: (permeabilityOf(h >> 2) * area * Math.abs(dotRows(way, 0, normal, 0))) / squared,
    };
  };
  const onEdge = (i: number, corner: number): Opening => {
    const { corners, aperture, permeability, area } = pieces[i];
    const [a, b] = [corners[(corner + 1) % 3], corners[(corner + 2) % 3]];
    const at = middleOf([a, b]);
    // The edge's length times the centroid's height over it is two thirds of the area.
    const transmissibility = (permeability * aperture * ((2 * area) / 3)) / wayTo(at, cellCount + i);
    return {
      unknown: cellCount + i,
      at,
      area: aperture * Math.sqrt(squaredDistanceAt(coords, a, b)),
      transmissibility,
    };
  };
  const connect = (i: number, j: number, transmissibility: number) => {
    pairs.push(i, j);
    transmissibilities.push(transmissibility || 0);
  };

  const { twins = [] } = matrix?.faces ?? {};
  const pieceAt = new Int32Array(twins.length).fill(NONE);
  for (const [i, { face }] of pieces.entries()) if (matrix) pieceAt[face] = pieceAt[twins[face]] = i;
  for (let h = 0; h < twins.length; h++) {
    if (pieceAt[h] !== NONE) {
      const { aperture, permeability, area, lengthFactor } = pieces[pieceAt[h]];
      connect(
        h >> 2,
        cellCount + pieceAt[h],
        lengthFactor / (1 / onFace(h).transmissibility + aperture / (2 * permeability * area)),
      );
    } else if (twins[h] > h)
      connect(h >> 2, twins[h] >> 2, 1 / (1 / onFace(h).transmissibility + 1 / onFace(twins[h]).transmissibility));
  }
  const stars = new Map<number, Opening[]>();
  pieces.forEach(({ corners }, i) => {
    for (let k = 0; k < 3; k++) {
      const [a, b] = [corners[(k + 1) % 3], corners[(k + 2) % 3]];
      addTo(stars, Math.min(a, b) * coords.length + Math.max(a, b), onEdge(i, k));
    }
  });
  // The star-delta transformation, which needs no unknown where fractures cross.
  for (const star of stars.values()) {
    const total = star.reduce((sum, { transmissibility }) => sum + transmissibility, 0);
    for (let i = 1; i < star.length; i++)
      for (let j = 0; j < i; j++)
        connect(star[j].unknown, star[i].unknown, star[i].transmissibility * (star[j].transmissibility / total));
  }
  return {
    matrixCells: cellCount,
    volumes,
    centres,
    pairs,
    transmissibilities,
    fractureIds: pieces.map(({ id }) => id),
    inFractures: volumes.slice().fill(0, 0, cellCount),
    unknownsOf: (volume) => [volume],
    onFace: (h) => [onFace(h)],
    onEdge: (piece, corner) => [onEdge(piece, corner)],
  };
}
