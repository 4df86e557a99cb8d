import { boundingBox } from '../geometry/plane.js';
import type { Attribute } from '../mesh/attributes.js';
import { FRACTURE_GROUP, type MeshData } from '../mesh/data.js';
import {
  asScalars,
  distinctLabels,
  elementBlocks,
  elementFields,
  placesByLabel,
  roomFor,
  spatialCoords,
} from './elements.js';
import type { WriteOptions } from './options.js';
import { Output } from './output.js';
import { oneLine } from './text.js';

interface Entity {
  label: number;
  tag: number;
  group: number;
  name?: string;
}

/** Elements of one kind and label: `rows` of `vertices`, where row 0 is element `offset` of the mesh. */
interface Block {
  width: number;
  vertices: Int32Array;
  rows: Int32Array;
  offset: number;
  entity: Entity;
}

/** The format has no escapes, and Gmsh reads at most 127 bytes. */
function quoted(name: string): string {
  const text = oneLine(name).replaceAll('\\', ' ').replaceAll('"', "'");
  return `"${text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(127)).read)}"`;
}

/** One entity per label, and one physical group per name. Gmsh needs positive tags, so other labels get spare ones. */
function entitiesOf(labels: Int32Array, names: Map<number, string>): Map<number, Entity> {
  const distinct = distinctLabels(labels);
  const taken = new Set(distinct);
  let spare = 0;
  const groups = new Map<string | undefined, number>();
  const entityOf = (label: number): Entity => {
    if (label <= 0)
      do spare++;
      while (taken.has(spare));
    const tag = label > 0 ? label : spare;
    const name = names.get(label);
    if (name === undefined) return { label, tag, group: label === 0 ? 0 : tag };
    if (!groups.has(name)) groups.set(name, tag);
    return { label, tag, name, group: groups.get(name) as number };
  };
  return new Map(distinct.map((label) => [label, entityOf(label)]));
}

/** Gmsh knows scalars, vectors and tensors only. */
const paddedWidth = (components: number) => [1, 3, 9].find((allowed) => allowed >= components) ?? 0;

/**
 * A section that other programs skip, with what the format would lose: the labels that are not their physical tag,
 * the true width of padded fields, and the order of the elements, as runs of a first element and a count.
 */
function ownNotes(entities: Entity[][], fields: Attribute[], blocks: Block[]): string {
  const labels = entities.flatMap((list, d) =>
    list
      .filter(({ label, tag, group, name }) => label !== (name === FRACTURE_GROUP ? tag : group || tag))
      .map(({ label, tag }) => `label ${d + 1} ${tag} ${label}\n`),
  );
  const widths = fields.map(({ components: n }, i) => (n < paddedWidth(n) ? `components ${i + 1} ${n}\n` : ''));
  const runs: number[] = [];
  let end = -1;
  for (const { rows, offset } of blocks) {
    for (let i = 0; i < rows.length; i++) {
      if (offset + rows[i] === end) runs[runs.length - 1]++;
      else runs.push(offset + rows[i] + 1, 1);
      end = offset + rows[i] + 1;
    }
  }
  const order =
    runs.length > 2
      ? `order ${runs.length / 2}\n${runs
          .map((n, i) => n + (i % 16 === 15 ? '\n' : ' '))
          .join('')
          .trim()}\n`
      : '';
  const notes = labels.join('') + widths.join('') + order;
  return notes && `$Meshwright\n${notes}$EndMeshwright\n`;
}

/** Writes Gmsh's format 4.1 or 2.2, with physical groups, and attributes as node and element data. */
export function writeGmsh(data: MeshData, options: WriteOptions & { version?: '2.2' | '4.1' } = {}): Uint8Array {
  const { binary = false, version = '4.1' } = options;
  const out = new Output(binary, 2 * roomFor(data));
  const byLabel = [entitiesOf(data.lineTags, data.tagNames), entitiesOf(data.regions, data.regionNames)];
  const entities = byLabel.map((map) => [...map.values()]);
  const blocks = elementBlocks(data).flatMap(({ width, vertices, labels, first, count }) =>
    [...placesByLabel(labels.subarray(first, first + count))].map(([label, rows]): Block => {
      const entity = byLabel[width === 2 ? 0 : 1].get(label) as Entity;
      return { width, vertices, rows, entity, offset: width === 2 ? 0 : data.lineTags.length + first };
    }),
  );
  const [onNodes, onElements] = [data.vertexAttributes, elementFields(data)].map((fields) =>
    fields.flatMap((field) => (paddedWidth(field.components) ? field : asScalars(field))),
  );

  out.line(`$MeshFormat\n${version} ${+binary} 8`);
  if (binary) out.value('i32', 1);
  endSection(out, 'MeshFormat');
  const names = entities.flatMap((list, d) =>
    list.flatMap(({ name, tag, group }) =>
      name !== undefined && tag === group ? `${d + 1} ${tag} ${quoted(name)}` : [],
    ),
  );
  if (names.length > 0) out.line(`$PhysicalNames\n${names.length}\n${names.join('\n')}\n$EndPhysicalNames`);
  out.text(ownNotes(entities, [...onNodes, ...onElements], blocks));
  if (version === '2.2') writeOldMesh(out, spatialCoords(data), blocks);
  else writeMesh(out, spatialCoords(data), entities, blocks);

  for (const field of onNodes) {
    const rows = new Int32Array(data.coords.length / data.dimension).map((_, v) => v);
    writeField(out, 'NodeData', field, [{ rows, offset: 0 }]);
  }
  for (const field of onElements) writeField(out, 'ElementData', field, blocks);
  return out.bytes();
}

function endSection(out: Output, name: string): void {
  out.line(`${out.binary ? '\n' : ''}$End${name}`);
}

const elementCount = (blocks: Block[]) => blocks.reduce((sum, { rows }) => sum + rows.length, 0);

function writeMesh(out: Output, xyz: Float64Array, entities: Entity[][], blocks: Block[]): void {
  const [x0, y0, x1, y1] = boundingBox(xyz, 3);
  const [, z0, , z1] = boundingBox(xyz.subarray(1), 3);
  const header = (numbers: number[], counts: number[]) => {
    for (const number of numbers) out.value('i32', number);
    for (const count of counts) out.value('u64', count);
    out.endRow();
  };
  out.line('$Entities');
  header([], [0, entities[0].length, entities[1].length, 0]);
  for (const { tag, group } of entities.flat()) {
    out.value('i32', tag);
    for (const bound of [x0, y0, z0, x1, y1, z1]) out.value('f64', bound);
    out.value('u64', 1);
    header([group], [0]);
  }
  endSection(out, 'Entities');

  const vertexCount = xyz.length / 3;
  out.line('$Nodes');
  header([], [1, vertexCount, 1, vertexCount]);
  header([2, entities[1][0].tag, 0], [vertexCount]);
  for (let v = 1; v <= vertexCount; v++) {
    out.value('u64', v);
    out.endRow();
  }
  out.table('f64', xyz, 3);
  endSection(out, 'Nodes');

  out.line('$Elements');
  header([], [blocks.length, elementCount(blocks), 1, elementCount(blocks)]);
  let element = 0;
  for (const { width, vertices, rows, entity } of blocks) {
    header([width === 2 ? 1 : 2, entity.tag, width - 1], [rows.length]);
    for (let i = 0; i < rows.length; i++) {
      out.value('u64', ++element);
      out.row('u64', vertices, width, rows[i], 1);
      out.endRow();
    }
  }
  endSection(out, 'Elements');
}

function writeOldMesh(out: Output, xyz: Float64Array, blocks: Block[]): void {
  out.line(`$Nodes\n${xyz.length / 3}`);
  for (let v = 0; v < xyz.length / 3; v++) {
    out.value('i32', v + 1);
    out.row('f64', xyz, 3, v);
    out.endRow();
  }
  endSection(out, 'Nodes');
  out.line(`$Elements\n${elementCount(blocks)}`);
  let element = 0;
  for (const { width, vertices, rows, entity } of blocks) {
    if (out.binary) for (const number of [width - 1, rows.length, 2]) out.value('i32', number);
    const middle = Int32Array.of(...(out.binary ? [] : [width - 1, 2]), entity.group, entity.tag);
    for (let i = 0; i < rows.length; i++) {
      out.value('i32', ++element);
      out.row('i32', middle, middle.length, 0);
      out.row('i32', vertices, width, rows[i], 1);
      out.endRow();
    }
  }
  endSection(out, 'Elements');
}

function writeField(out: Output, section: string, field: Attribute, blocks: Pick<Block, 'rows' | 'offset'>[]): void {
  const { name, components, values } = field;
  const width = paddedWidth(components);
  out.line(`$${section}\n1\n${quoted(name)}\n1\n0\n3\n0\n${width}\n${values.length / components}`);
  let number = 0;
  for (const { rows, offset } of blocks) {
    for (const row of rows) {
      out.value('i32', ++number);
      out.row('f64', values, components, offset + row);
      for (let k = components; k < width; k++) out.value('f64', 0);
      out.endRow();
    }
  }
  endSection(out, section);
}
