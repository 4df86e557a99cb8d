import { boundingBox } from '../../geometry/plane.js';
import { type Attribute, withComponents } from '../../mesh/attributes.js';
import { FRACTURE_GROUP, type MeshData } from '../../mesh/data.js';
import { asCurvedData, type MeshInput } from '../../mesh/input.js';
import type { Shape } from '../cells/collector.js';
import {
  asScalars,
  distinctLabels,
  elementBlocks,
  elementFields,
  elementGroups,
  pointColumns,
  pointElements,
  runsByLabel,
} from '../cells/elements.js';
import { kindToNote } from '../cells/kinds.js';
import { GMSH_ORDER } from '../cells/node-orders.js';
import type { WriteOptions } from '../options.js';
import { type Column, constant, counted, listed } from '../scan/columns.js';
import type { NumberType } from '../scan/number-types.js';
import { Output } from '../scan/output.js';
import { gmshName } from '../scan/text.js';

interface Entity {
  label: number;
  tag: number;
  group: number;
  name?: string;
}

/** Elements of one kind and label: `runs` of the rows of `vertices`, where row 0 is element `offset` of the mesh. */
interface Block {
  dimension: number;
  /** Gmsh's number for the shape. */
  code: number;
  width: number;
  vertices: Int32Array;
  runs: [start: number, end: number][];
  offset: number;
  entity: Entity;
}

/** By shape and the count of nodes. */
const CODES: Record<Shape, Record<number, number>> = {
  points: { 1: 15 },
  lines: { 2: 1, 3: 8 },
  triangles: { 3: 2, 6: 9 },
  quads: { 4: 3, 8: 16, 9: 10 },
  tetrahedra: { 4: 4, 10: 11 },
  pyramids: { 5: 7, 13: 19, 14: 14 },
  prisms: { 6: 6, 15: 18, 18: 13 },
  hexahedra: { 8: 5, 20: 17, 27: 12 },
};

const quoted = (name: string) => `"${gmshName(name)}"`;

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

/** Gmsh has no symmetric form of a tensor in space. */
const asMatrix = (field: Attribute) =>
  field.kind === 'tensor' && field.components === 6 ? withComponents(field, [0, 1, 3, 1, 2, 4, 3, 4, 5]) : field;

/**
 * A section that other programs skip, with what the format would lose: the labels that are not their physical tag,
 * the true width and the kind of fields, and the order of the elements, as runs of a first element and a count.
 */
function ownNotes(entities: Entity[][], fields: Attribute[], blocks: Block[], dimension: number): string {
  const labels = entities.flatMap((list, d) =>
    list
      .filter(({ label, tag, group, name }) => label !== (name === FRACTURE_GROUP ? tag : group || tag))
      .map(({ label, tag }) => `label ${d + 1} ${tag} ${label}\n`),
  );
  const widths = fields.map(({ components: n }, i) => (n < paddedWidth(n) ? `components ${i + 1} ${n}\n` : ''));
  const kinds = fields.map((field, i) => {
    const kind = field.components === 6 ? (field.kind ?? 'scalar') : kindToNote(field, dimension);
    return kind ? `kind ${i + 1} ${kind}\n` : '';
  });
  const runs = blocks.flatMap(({ runs: own, offset }) => own.map(([start, end]) => [offset + start + 1, end - start]));
  const isInOrder = runs.every(([first], i) => i === 0 || first > runs[i - 1][0]);
  const order = isInOrder ? '' : `order ${runs.length}\n${runs.map((run) => `${run.join(' ')}\n`).join('')}`;
  const notes = labels.join('') + widths.join('') + kinds.join('') + order;
  return notes && `$Meshwright\n${notes}$EndMeshwright\n`;
}

/** Writes Gmsh's format 4.1 or 2.2, with physical groups, and attributes as node and element data. */
export function writeGmsh(input: MeshInput, options: WriteOptions & { version?: '2.2' | '4.1' } = {}): Uint8Array {
  const data = asCurvedData(input);
  const { binary = false, version = '4.1' } = options;
  const out = new Output(options);
  const byLabel = elementGroups(data).map(({ labels, names }) => entitiesOf(labels, names));
  const entities = byLabel.map((map) => [...map.values()]);
  const blocks = elementBlocks(data, GMSH_ORDER).flatMap(({ shape, dimension, width, vertices, labels, offset }) =>
    [...runsByLabel(labels)].map(([label, runs]): Block => {
      const entity = byLabel[dimension - 1].get(label) as Entity;
      return { dimension, code: CODES[shape][width], width, vertices, runs, entity, offset };
    }),
  );
  const points = pointElements(data);
  const { vertices, labels, offset, count } = points.block;
  // Each point is an entity of its own.
  for (const [i, label] of labels.entries()) {
    const entity = { label, tag: i + 1, group: label };
    blocks.push({ dimension: 0, code: CODES.points[1], width: 1, vertices, runs: [[i, i + 1]], entity, offset });
  }
  const [onNodes, onElements] = [points.fields, elementFields(data, count)].map((fields) =>
    fields.flatMap((field) => (paddedWidth(field.components) ? asMatrix(field) : asScalars(field))),
  );

  out.line(`$MeshFormat\n${version} ${+binary} 8`);
  if (binary) out.value('i32', 1);
  endSection(out, 'MeshFormat');
  const names = entities.flatMap((list, d) =>
    list.flatMap(({ name, tag, group }) =>
      name !== undefined && tag === group ? `${d + 1} ${tag} ${quoted(name)}` : [],
    ),
  );
  names.unshift(...[...points.names].map(([tag, name]) => `0 ${tag} ${quoted(name)}`));
  if (names.length > 0) out.line(`$PhysicalNames\n${names.length}\n${names.join('\n')}\n$EndPhysicalNames`);
  if (data.crs) out.line(`$CoordinateSystem\n${data.crs.replace(/[\s%]/g, encodeURIComponent)}\n$EndCoordinateSystem`);
  out.text(ownNotes(entities, [...onNodes, ...onElements], blocks, data.dimension));
  if (version === '2.2') writeOldMesh(out, data, blocks);
  else writeMesh(out, data, entities, blocks);

  for (const field of onNodes)
    writeField(out, 'NodeData', field, [{ runs: [[0, data.coords.length / data.dimension]], offset: 0 }]);
  for (const field of onElements) writeField(out, 'ElementData', field, blocks);
  return out.bytes();
}

function endSection(out: Output, name: string): void {
  out.line(`${out.binary ? '\n' : ''}$End${name}`);
}

const countOf = (blocks: Block[]) =>
  blocks.flatMap(({ runs }) => runs).reduce((sum, [start, end]) => sum + end - start, 0);

/** Writes the rows of a block, numbered from `first`, with `tags` before their nodes. Gives the next number. */
function writeElements(
  out: Output,
  type: NumberType,
  { runs, vertices, width }: Block,
  first: number,
  tags: Column[] = [],
): number {
  let next = first;
  for (const [start, end] of runs) {
    out.rows(end - start, [counted(type, next), ...tags, listed(type, vertices.subarray(start * width), width, 1)]);
    next += end - start;
  }
  return next;
}

function writeMesh(out: Output, data: MeshData, entities: Entity[][], blocks: Block[]): void {
  const { coords, dimension } = data;
  const [x0, y0, x1, y1] = boundingBox(coords, dimension);
  const [, z0, , z1] = dimension === 3 ? boundingBox(coords.subarray(1), 3) : [0, 0, 0, 0];
  const header = (numbers: number[], counts: number[]) =>
    out.rows(1, [
      ...numbers.map((number) => constant('i32', number)),
      ...counts.map((count) => constant('u64', count)),
    ]);
  out.line('$Entities');
  const points = blocks.filter((block) => block.dimension === 0);
  header([], [points.length, entities[0].length, entities[1].length, entities[2]?.length ?? 0]);
  for (const { entity, vertices, runs } of points) {
    out.value('i32', entity.tag);
    for (let k = 0; k < 3; k++) out.value('f64', k < dimension ? coords[dimension * vertices[runs[0][0]] + k] : 0);
    out.value('u64', 1);
    header([entity.group], []);
  }
  for (const { tag, group } of entities.flat()) {
    out.value('i32', tag);
    for (const bound of [x0, y0, z0, x1, y1, z1]) out.value('f64', bound);
    out.value('u64', 1);
    header([group], [0]);
  }
  endSection(out, 'Entities');

  const vertexCount = coords.length / dimension;
  out.line('$Nodes');
  header([], [1, vertexCount, 1, vertexCount]);
  header([entities.length, entities[entities.length - 1][0].tag, 0], [vertexCount]);
  out.rows(vertexCount, [counted('u64', 1)]);
  out.rows(vertexCount, pointColumns(data));
  endSection(out, 'Nodes');

  out.line('$Elements');
  header([], [blocks.length, countOf(blocks), 1, countOf(blocks)]);
  let next = 1;
  for (const block of blocks) {
    header([block.dimension, block.entity.tag, block.code], [countOf([block])]);
    next = writeElements(out, 'u64', block, next);
  }
  endSection(out, 'Elements');
}

function writeOldMesh(out: Output, data: MeshData, blocks: Block[]): void {
  const vertexCount = data.coords.length / data.dimension;
  out.line(`$Nodes\n${vertexCount}`);
  out.rows(vertexCount, [counted('i32', 1), ...pointColumns(data)]);
  endSection(out, 'Nodes');
  out.line(`$Elements\n${countOf(blocks)}`);
  let next = 1;
  for (const block of blocks) {
    const { code, entity } = block;
    if (out.binary) for (const number of [code, countOf([block]), 2]) out.value('i32', number);
    const tags = [...(out.binary ? [] : [code, 2]), entity.group, entity.tag];
    next = writeElements(
      out,
      'i32',
      block,
      next,
      tags.map((tag) => constant('i32', tag)),
    );
  }
  endSection(out, 'Elements');
}

function writeField(out: Output, section: string, field: Attribute, blocks: Pick<Block, 'runs' | 'offset'>[]): void {
  const { name, components, values } = field;
  const width = paddedWidth(components);
  const padding = Array(width - components).fill(constant('f64', 0));
  out.line(`$${section}\n1\n${quoted(name)}\n1\n0\n3\n0\n${width}\n${values.length / components}`);
  let next = 1;
  for (const { runs, offset } of blocks) {
    for (const [start, end] of runs) {
      const own = listed('f64', values.subarray((offset + start) * components), components);
      out.rows(end - start, [counted('i32', next), own, ...padding]);
      next += end - start;
    }
  }
  endSection(out, section);
}
