import { indices } from '../../lists.js';
import { withoutCentres } from '../../mesh/curved/nodes.js';
import type { MeshData } from '../../mesh/data.js';
import { asCurvedData, type MeshInput } from '../../mesh/input.js';
import { planar, upright } from '../../mesh/orient.js';
import { CellFaces, facesOfTags } from '../../mesh/volume-faces.js';
import { elementBlocks, elementGroups, pointElements } from '../cells/elements.js';
import { solverSets } from '../cells/groups.js';
import { ABAQUS_ORDER } from '../cells/node-orders.js';
import type { WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';

const PLANE: Record<string, string> = { triangles: 'CPS3', quads: 'CPS4' };
/** CalculiX has no pyramid, so that is a hexahedron whose top is one vertex. */
const SPACE: Record<string, string> = {
  triangles: 'S3',
  quads: 'S4',
  tetrahedra: 'C3D4',
  pyramids: 'C3D8',
  prisms: 'C3D6',
  hexahedra: 'C3D8',
};

const CURVED_PLANE: Record<string, string> = { triangles: 'CPS6', quads: 'CPS8' };
const CURVED_SPACE: Record<string, string> = {
  triangles: 'S6',
  quads: 'S8R',
  tetrahedra: 'C3D10',
  pyramids: 'C3D20',
  prisms: 'C3D15',
  hexahedra: 'C3D20',
};
/** The node of a pyramid at each of a hexahedron's. */
const AS_HEXAHEDRON = [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12];
/** A line of data holds 16 entries. */
const NODES_ON_FIRST_LINE = 15;

/** A number in the 20 characters that Abaqus reads: exact if it fits, and else rounded until it does. */
export function abaqusNumber(value: number): string {
  let text = `${value}`;
  for (let digits = 17; text.length > 20; digits--) {
    const rounded = digits === 17 ? value : Number(value.toPrecision(digits));
    const [plain, scientific] = [`${rounded}`.replace(/^(-?)0\./, '$1.'), rounded.toExponential()];
    text = plain.length <= scientific.length ? plain : scientific;
  }
  return text;
}

/**
 * Writes an Abaqus input file, with an element set for each region, and a node set and a surface for each tag. Tagged
 * lines and faces are no elements, since each element needs a section.
 */
export function writeAbaqus(input: MeshInput, { sink }: WriteOptions = {}): Uint8Array {
  const given = asCurvedData(input);
  const data = withoutCentres(given.dimension === 2 ? planar(given) : upright(given));
  const { dimension, coords, midNodes } = data;
  const out = new Output({ sink });
  out.line('*HEADING\nMeshwright\n*NODE, NSET=NALL');
  for (let v = 0; v < coords.length / dimension; v++) {
    out.text(`${v + 1}`);
    for (let k = 0; k < dimension; k++) out.text(`, ${abaqusNumber(coords[v * dimension + k])}`);
    out.text('\n');
  }
  const groups = elementGroups(data);
  const blocks = elementBlocks(data, ABAQUS_ORDER).filter(({ count }) => count > 0);
  const cells = blocks.filter((block) => block.dimension === groups.length);
  const types = midNodes ? [CURVED_PLANE, CURVED_SPACE] : [PLANE, SPACE];
  for (const { shape, width, vertices, count, first } of cells) {
    out.line(`*ELEMENT, TYPE=${types[dimension - 2][shape]}, ELSET=EALL`);
    const places = shape === 'pyramids' ? AS_HEXAHEDRON.slice(0, midNodes ? 20 : 8) : indices(width);
    for (let i = 0; i < count; i++) {
      out.value('i32', first + i + 1);
      for (let k = 0; k < places.length; k++) {
        out.comma();
        if (k === NODES_ON_FIRST_LINE) out.text('\n');
        out.value('i32', vertices[i * width + places[k]] + 1);
      }
      out.endRow();
    }
  }
  const writeSet = (keyword: string, name: string, members: number[]) => {
    out.line(`*${keyword}, ${keyword}=${name}`);
    members.forEach((member, i) => {
      out.value('i32', member + 1);
      if (i % 8 === 7 || i === members.length - 1) out.endRow();
      else out.comma();
    });
  };
  const taken = new Set(['nall', 'eall']);
  for (let d = groups.length - 1; d > 0; d--) {
    const { labels, names } = groups[d - 1];
    const own = blocks.filter((block) => block.dimension === d);
    const sides = d === dimension - 1 && d === groups.length - 1 && labels.length > 0 ? sidesOf(data) : [];
    for (const { name, rows } of solverSets(labels, names, d < groups.length - 1 ? 'edge' : 'tag', taken)) {
      const nodes = rows.flatMap((row) => {
        const { vertices, width, first } = own[row < own[0].count ? 0 : 1];
        return [...vertices.subarray((row - first) * width, (row - first + 1) * width)];
      });
      writeSet('NSET', name, [...new Set(nodes)]);
      const faces = rows.filter((row) => sides[row]);
      if (faces.length > 0) out.line(`*SURFACE, NAME=${name}, TYPE=ELEMENT`);
      for (const row of faces) out.line(sides[row]);
    }
  }
  const points = pointElements(data);
  for (const { name, rows } of solverSets(points.block.labels, points.names, 'point', taken))
    writeSet(
      'NSET',
      name,
      rows.map((row) => points.block.vertices[row]),
    );
  const { labels, names } = groups[groups.length - 1];
  for (const { name, rows } of solverSets(labels, names, 'region', taken)) writeSet('ELSET', name, rows);
  return out.bytes();
}

/** For each tagged line of a planar mesh or face of a volume, its element and side, such as `12, S3`; or nothing. */
function sidesOf(data: MeshData): string[] {
  const { volume, lines, coords } = data;
  if (volume) {
    const faces = new CellFaces(volume, coords.length / 3);
    return Array.from(facesOfTags(faces, data), (face) => {
      if (face < 0) return '';
      const [cell, side] = [faces.cellOf(face), face % faces.stride];
      return `${cell + 1}, S${side + (side > 0 && faces.blockOf(cell).shape === 'pyramids' ? 2 : 1)}`;
    });
  }
  const isOnLine = new Uint8Array(coords.length / 2);
  for (const v of lines) isOnLine[v] = 1;
  const sides = new Map<string, string>();
  for (const { vertices, width, first } of elementBlocks(data).slice(1)) {
    for (let i = 0; i < vertices.length; i++) {
      const [k, a] = [i % width, vertices[i]];
      const b = vertices[i - k + ((k + 1) % width)];
      if (isOnLine[a] && isOnLine[b]) sides.set(`${a} ${b}`, `${first + (i - k) / width + 1}, S${k + 1}`);
    }
  }
  return Array.from(data.lineTags, (_, i) => {
    const [a, b] = [lines[2 * i], lines[2 * i + 1]];
    return sides.get(`${a} ${b}`) ?? sides.get(`${b} ${a}`) ?? '';
  });
}
