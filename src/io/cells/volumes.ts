import { integers } from '../scan/growing.js';

/** The faces of each volume cell, all turned alike, in the corner order that Gmsh, Medit and VTK share. */
const FACES = {
  tetrahedra: ['021', '013', '123', '032'],
  pyramids: ['0321', '014', '124', '234', '304'],
  prisms: ['021', '345', '0143', '1254', '2035'],
  hexahedra: ['0321', '4567', '0154', '1265', '2376', '3047'],
};

/** A kind of volume cell. */
export type Volume = keyof typeof FACES;

interface Block {
  shape: Volume;
  vertices: Int32Array;
}

const facesOf = (shape: Volume) => FACES[shape].map((face) => [...face].map(Number));

/** The faces that belong to one cell only, turned outwards, each with the place of that cell in its block. */
export function* outerFaces(xyz: Float64Array, blocks: Block[]) {
  const tables = blocks.map(({ shape }) => facesOf(shape));
  const widths = tables.map((faces) => Math.max(...faces.flat()) + 1);
  const cellAt = (block: number, cell: number) =>
    blocks[block].vertices.subarray(cell * widths[block], (cell + 1) * widths[block]);
  // Per face: its three least vertices, then its block, cell and side.
  const records = integers();
  tables.forEach((faces, block) => {
    for (let cell = 0; cell < blocks[block].vertices.length / widths[block]; cell++) {
      const vertices = cellAt(block, cell);
      faces.forEach((face, side) => {
        const [a, b, c] = [...new Set(face.map((k) => vertices[k]))].sort((p, q) => p - q);
        if (c !== undefined) for (const value of [a, b, c, block, cell, side]) records.push(value);
      });
    }
  });
  const table = records.values;
  const compare = (f: number, g: number) =>
    table[f] - table[g] || table[f + 1] - table[g + 1] || table[f + 2] - table[g + 2];
  const order = new Int32Array(table.length / 6).map((_, f) => 6 * f).sort(compare);
  for (const [i, f] of order.entries()) {
    if ((i > 0 && compare(f, order[i - 1]) === 0) || (i + 1 < order.length && compare(f, order[i + 1]) === 0)) continue;
    const [block, cell, side] = table.subarray(f + 3, f + 6);
    const vertices = cellAt(block, cell);
    const corners = [...new Set(tables[block][side].map((k) => vertices[k]))];
    if (signedVolume(xyz, vertices, tables[block]) < 0) corners.reverse();
    yield { corners, shape: blocks[block].shape, cell };
  }
}

/** Six times the volume that the faces enclose; negative if they are turned inwards. */
function signedVolume(xyz: Float64Array, vertices: Int32Array, faces: number[][]): number {
  const arm = (k: number) => [0, 1, 2].map((axis) => xyz[3 * vertices[k] + axis] - xyz[3 * vertices[0] + axis]);
  let sum = 0;
  for (const face of faces) {
    for (let k = 2; k < face.length; k++) {
      const [a, b, c] = [face[0], face[k - 1], face[k]].map(arm);
      for (let i = 0; i < 3; i++) sum += a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
    }
  }
  return sum;
}
