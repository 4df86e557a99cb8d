import { boundingBox } from '../geometry/plane.js';
import { addTo } from '../lists.js';
import type { Attribute } from '../mesh/attributes.js';
import type { MeshData } from '../mesh/data.js';
import { elementBlocks, elementFields } from './elements.js';
import { row, TextWriter } from './text.js';

/** The format has no escapes, and Gmsh reads at most 127 characters. */
function quoted(name: string): string {
  return `"${name
    .replace(/[\p{Cc}\\]/gu, ' ')
    .replaceAll('"', "'")
    .slice(0, 127)}"`;
}

/** One entity per label, and one physical group per name. Gmsh needs positive tags, so other labels get spare ones. */
function entitiesOf(labels: Int32Array, names: Map<number, string>) {
  const distinct = [...new Set(labels)].sort((a, b) => a - b);
  let spare = Math.max(0, distinct.at(-1) ?? 0);
  const groups = new Map<string, number>();
  const entities = new Map<number, { tag: number; group: number }>();
  for (const label of distinct) {
    const tag = label > 0 ? label : ++spare;
    const name = names.get(label);
    if (name !== undefined && !groups.has(name)) groups.set(name, tag);
    entities.set(label, { tag, group: name === undefined ? tag : (groups.get(name) as number) });
  }
  return { entities, groups };
}

/** Writes Gmsh's ASCII format 4.1, with physical groups, and attributes as node and element data. */
export function writeGmsh(data: MeshData): Uint8Array {
  const { dimension, coords } = data;
  const vertexCount = coords.length / dimension;
  const byDimension = [entitiesOf(data.lineTags, data.tagNames), entitiesOf(data.regions, data.regionNames)];
  const out = new TextWriter();
  out.line('$MeshFormat\n4.1 0 8\n$EndMeshFormat');
  const names = byDimension.flatMap(({ groups }, d) =>
    [...groups].map(([name, tag]) => `${d + 1} ${tag} ${quoted(name)}`),
  );
  if (names.length > 0) out.line(`$PhysicalNames\n${names.length}\n${names.join('\n')}\n$EndPhysicalNames`);

  const [x0, y0, x1, y1] = boundingBox(coords, dimension);
  const [, z0, , z1] = dimension === 3 ? boundingBox(coords.subarray(1), 3) : [0, 0, 0, 0];
  out.line(`$Entities\n0 ${byDimension[0].entities.size} ${byDimension[1].entities.size} 0`);
  for (const { entities } of byDimension) {
    for (const { tag, group } of entities.values()) out.line(`${tag} ${x0} ${y0} ${z0} ${x1} ${y1} ${z1} 1 ${group} 0`);
  }
  const [surface] = byDimension[1].entities.values();
  out.line(`$EndEntities\n$Nodes\n1 ${vertexCount} 1 ${vertexCount}\n2 ${surface.tag} 0 ${vertexCount}`);
  for (let v = 1; v <= vertexCount; v++) out.line(v);
  for (let v = 0; v < vertexCount; v++) out.line(row(coords, dimension, v) + (dimension === 2 ? ' 0' : ''));

  const blocks = elementBlocks(data).flatMap(({ width, vertices, labels, first, count }) => {
    const members = new Map<number, number[]>();
    for (let i = 0; i < count; i++) addTo(members, labels[first + i], i);
    const offset = width === 2 ? 0 : data.lineTags.length + first;
    return [...members].map(([label, list]) => ({ width, vertices, label, list, offset }));
  });
  const order = blocks.flatMap(({ list, offset }) => list.map((i) => i + offset));
  out.line(`$EndNodes\n$Elements\n${blocks.length} ${order.length} 1 ${order.length}`);
  let element = 0;
  for (const { width, vertices, label, list } of blocks) {
    const d = width === 2 ? 1 : 2;
    out.line(`${d} ${byDimension[d - 1].entities.get(label)?.tag} ${width - 1} ${list.length}`);
    for (const i of list) out.line(`${++element} ${row(vertices, width, i, 1)}`);
  }
  out.line('$EndElements');

  const writeField = (section: string, { name, components, values }: Attribute, place: (i: number) => number) => {
    // Gmsh knows scalars, vectors and tensors only.
    const width = [1, 3, 9].find((allowed) => allowed >= components) ?? components;
    const count = values.length / components;
    out.line(`$${section}\n1\n${quoted(name)}\n1\n0\n3\n0\n${width}\n${count}`);
    for (let i = 0; i < count; i++)
      out.line(`${i + 1} ${row(values, components, place(i))}${' 0'.repeat(width - components)}`);
    out.line(`$End${section}`);
  };
  for (const field of data.vertexAttributes) writeField('NodeData', field, (v) => v);
  for (const field of elementFields(data)) writeField('ElementData', field, (i) => order[i]);
  return out.bytes();
}
