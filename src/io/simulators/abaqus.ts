import type { MeshData } from '../../mesh/data.js';
import { elementBlocks } from '../cells/elements.js';
import { solverSets } from '../cells/groups.js';
import type { WriteOptions } from '../options.js';
import { Output } from '../scan/output.js';

/** Element types by dimension and vertex count: trusses, and plane stress cells or shells. */
const TYPES = { 2: ['T2D2', 'CPS3', 'CPS4'], 3: ['T3D2', 'S3', 'S4'] };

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

/** Writes an Abaqus input file, with an element set for each region, and an element and a node set for each tag. */
export function writeAbaqus(data: MeshData, { sink }: WriteOptions = {}): Uint8Array {
  const { dimension, coords, lines } = data;
  const out = new Output({ sink });
  out.line('*HEADING\nMeshwright\n*NODE');
  for (let v = 0; v < coords.length / dimension; v++) {
    out.text(`${v + 1}`);
    for (let k = 0; k < dimension; k++) out.text(`, ${abaqusNumber(coords[v * dimension + k])}`);
    out.text('\n');
  }
  let element = 0;
  for (const { width, vertices, count } of elementBlocks(data)) {
    if (count > 0) out.line(`*ELEMENT, TYPE=${TYPES[dimension][width - 2]}`);
    for (let i = 0; i < count; i++) {
      out.value('i32', ++element);
      for (let k = 0; k < width; k++) {
        out.comma();
        out.value('i32', vertices[i * width + k] + 1);
      }
      out.endRow();
    }
  }
  const writeSet = (keyword: string, name: string, members: number[], first: number) => {
    out.line(`*${keyword}, ${keyword}=${name}`);
    members.forEach((member, i) => {
      out.value('i32', member + first);
      if (i % 8 === 7 || i === members.length - 1) out.endRow();
      else out.comma();
    });
  };
  const taken = new Set<string>();
  for (const { name, rows } of solverSets(data.lineTags, data.tagNames, 'tag', taken)) {
    writeSet('ELSET', name, rows, 1);
    writeSet('NSET', name, [...new Set(rows.flatMap((line) => [lines[2 * line], lines[2 * line + 1]]))], 1);
  }
  for (const { name, rows } of solverSets(data.regions, data.regionNames, 'region', taken))
    writeSet('ELSET', name, rows, data.lineTags.length + 1);
  return out.bytes();
}
