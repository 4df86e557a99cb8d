// A small volume mesh with every shape of cell.
import { meshData } from '../../src/index.ts';
import { asTetrahedra } from '../../src/mesh/index.ts';
import { sixVolumes, volumeBlocks } from '../../src/mesh/volume-cells.ts';

const field = (name, components, rows, more) => ({
  name,
  components,
  values: Float64Array.from({ length: components * rows }, (_, i) => Math.cos(i + components)),
  ...more,
});

/**
 * A unit cube, with a prism of volume 1/2 on its right, a pyramid of 1/3 on top, and a tetrahedron of 1/6 on that.
 * The faces with tag 3 are the floor, of area 3/2.
 */
export function solid({ mixed = true } = {}) {
  const cube = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 1, 1];
  const data = meshData({
    coords: [...cube, 2, 0, 0, 2, 0, 1, 0, 0, 2, 0, -1, 1],
    triangles: [1, 2, 8, 4, 5, 11],
    quads: [0, 3, 2, 1, 1, 2, 6, 5],
    regions: [3, 8, 3, 6],
    regionNames: new Map([
      [3, 'floor'],
      [6, 'contact'],
    ]),
    lines: [0, 1, 1, 8],
    lineTags: [4, 4],
    tagNames: new Map([[4, 'rim']]),
    vertexAttributes: [field('p', 1, 12), field('m', 6, 12, { kind: 'tensor' })],
    cellAttributes: [field('flux', 1, 4)],
    volume: {
      tetrahedra: [4, 11, 5, 10],
      pyramids: [4, 5, 6, 7, 10],
      prisms: [1, 8, 2, 5, 9, 6],
      hexahedra: [0, 1, 2, 3, 4, 5, 6, 7],
      regions: [7, 2, 7, 1],
      regionNames: new Map([[7, 'rock']]),
      attributes: [field('k', 1, 4)],
    },
  });
  return mixed ? data : asTetrahedra(data);
}

/** The volume of each cell. */
export function volumesOf({ coords, volume }) {
  return volumeBlocks(volume).flatMap((block) =>
    Array.from({ length: block.count }, (_, row) => sixVolumes(coords, block, row) / 6),
  );
}
