import { type Attribute, type FieldKind, withComponents } from '../../mesh/attributes.js';
import { FRACTURE_GROUP, type MeshData } from '../../mesh/data.js';
import { CORNERS, Collector, type Shape } from '../cells/collector.js';
import { customaryKind, KINDS } from '../cells/kinds.js';
import { GMSH_ORDER } from '../cells/node-orders.js';
import { Numbering } from '../cells/numbering.js';
import { leaveOut, type ReadOptions } from '../options.js';
import { expected, indexed, skipped, stored } from '../scan/columns.js';
import { doubles, integers } from '../scan/growing.js';
import type { Numbers, NumberType } from '../scan/number-types.js';
import type { FileBytes } from '../scan/paged-file.js';
import { BATCH } from '../scan/row-reader.js';
import { indexOfText, Scanner } from '../scan/scanner.js';
import { shown } from '../scan/text.js';

interface ElementType {
  shape: Shape;
  dimension: number;
  corners: number;
  nodes: number;
}

/** For each shape: its dimension, and the node count of each of its element types. */
const SHAPES: [Shape, number, Record<number, number>][] = [
  ['points', 0, { 15: 1 }],
  ['lines', 1, { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  ['triangles', 2, { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  ['quads', 2, { 3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12 }],
  ['tetrahedra', 3, { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  ['hexahedra', 3, { 5: 8, 12: 27, 17: 20, 92: 64, 93: 125 }],
  ['prisms', 3, { 6: 6, 13: 18, 18: 15 }],
  ['pyramids', 3, { 7: 5, 14: 14, 19: 13 }],
];
const TYPES = new Map<number, ElementType>(
  SHAPES.flatMap(([shape, dimension, types]) =>
    Object.entries(types).map(
      ([type, nodes]) => [Number(type), { shape, dimension, nodes, corners: CORNERS[shape] }] as const,
    ),
  ),
);

/** Reads Gmsh's formats 2.2 and 4.1, ASCII or binary. An element's label is its first physical tag. */
export function readGmsh(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  const source = Scanner.ofText(bytes);
  return new GmshReader(source, options, mayHaveElementData(source.file)).read();
}

class GmshReader {
  private readonly found: Collector;
  private isOld = false;
  private isBinary = false;
  private size: NumberType = 'u64';

  private readonly elementTags = doubles();

  private nodes: Numbering | undefined;
  private elements: Numbering | undefined;
  /** These three are keyed by "dimension tag". */
  private readonly names = new Map<string, string>();
  private readonly groups = new Map<string, number[]>();
  private readonly ownLabels = new Map<string, number>();
  private readonly ownComponents = new Map<number, number>();
  private readonly ownKinds = new Map<number, FieldKind>();
  private ownOrder: Numbers = new Int32Array(0);
  private fieldCount = 0;
  private fieldValues = 0;
  private readonly fields = new Map<string, Attribute>();
  private readonly titles = new Set<string>();
  /** The place of the element that each copy, by its tag, repeats. */
  private readonly copies = new Map<number, number>();
  /** Where each stretch of elements starts whose label has one source. */
  private readonly stretches: { start: number; dimension: number; label: number; isEntity: boolean; name?: string }[] =
    [];
  private readonly secondGroups = new Set<string>();

  constructor(
    private readonly source: Scanner,
    private readonly options: ReadOptions,
    /** The numbers of elements matter only if the file has data for them. */
    private readonly needsElementTags: boolean,
  ) {
    this.found = new Collector(options);
  }

  read(): MeshData {
    const { source, found } = this;
    for (let word = source.next(); word !== undefined; word = source.next()) {
      if (/^\(\d/.test(word))
        source.fail('it is an ANSYS mesh, which meshio writes for .msh unless it is given file_format="gmsh"');
      if (!word.startsWith('$')) source.fail(`expected a section of a Gmsh mesh, found ${shown(word)}`);
      const end = `$End${word.slice(1)}`;
      if (this.readSection(word)) {
        source.binary = false;
        if (source.accept(end)) continue;
        source.binary = this.isBinary;
        source.fail(`expected ${end}: the file is cut off, or a count is wrong`);
      }
      if (word === '$ElementNodeData') leaveOut(this.options, 'its $ElementNodeData');
      else if (word === '$Periodic') leaveOut(this.options, 'periodic links');
      else if (!/^\$Comments?$/.test(word)) this.options.onLeftOut?.(`the section ${shown(word)}`);
      source.skipPast(end);
    }
    if (this.secondGroups.size > 0) {
      const others = [...this.secondGroups].slice(0, 8).join(', ');
      leaveOut(this.options, `${others}, since elements in several physical groups keep their first`);
    }
    this.keepEntitiesApart();
    if (this.ownOrder.length > 0) found.restoreOrder(this.ownOrder);
    for (const field of this.fields.values())
      if (field.kind === 'tensor' && field.components === 9)
        Object.assign(field, withComponents(field, [0, 1, 4, 2, 5, 8]));
    return found.finish();
  }

  /** False for a section that is not known. */
  private readSection(name: string): boolean {
    const { isOld } = this;
    if (name === '$MeshFormat') this.readFormat();
    else if (name === '$NOD') this.source.fail('Gmsh format 1 cannot be read: save as 2.2 or 4.1');
    else if (name === '$PhysicalNames') this.readNames();
    else if (name === '$Meshwright') this.readOwnNotes();
    else if (name === '$CoordinateSystem')
      this.found.crs = this.source
        .word()
        .replace(/%([0-7][\dA-F])/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    else if (name === '$Entities' || name === '$PartitionedEntities') this.readEntities(name !== '$Entities');
    else if (name === '$Nodes') isOld ? this.readOldNodes() : this.readNodes();
    else if (name === '$Elements') isOld ? this.readOldElements() : this.readElements();
    else if (name === '$NodeData' || name === '$ElementData') this.readField(name === '$NodeData');
    else return false;
    return true;
  }

  private startData(): void {
    this.source.skipLine(true);
    this.source.binary = this.isBinary;
  }

  private readFormat(): void {
    const { source } = this;
    const version = source.number();
    this.isOld = Math.floor(version) === 2;
    if (!this.isOld && version !== 4.1) source.fail(`Gmsh format ${version} cannot be read: save as 2.2 or 4.1`);
    this.isBinary = source.number() !== 0;
    this.size = source.number() === 4 ? 'u32' : 'u64';
    this.startData();
    if (this.isBinary) source.littleEndian = source.value('i32') === 1;
  }

  private readNames(): void {
    const { source } = this;
    for (let left = source.count(); left > 0; left--) {
      const key = `${source.integer()} ${source.integer()}`;
      this.names.set(key, source.restOfLine().replace(/^"(.*)"$/, '$1'));
    }
  }

  /** See `ownNotes` of the writer. */
  private readOwnNotes(): void {
    const { source } = this;

    while (source.accept('label')) this.ownLabels.set(`${source.integer()} ${source.integer()}`, source.integer());
    while (source.accept('components')) this.ownComponents.set(source.integer(), source.integer());
    while (source.accept('kind')) {
      const [field, word] = [source.integer(), source.word()];
      this.ownKinds.set(
        field,
        KINDS.find((kind) => kind === word) ?? source.fail(`${shown(word)} is no kind of field`),
      );
    }
    if (source.accept('order')) this.ownOrder = source.array('i32', 2 * source.count());
  }

  private readEntities(arePartitioned: boolean): void {
    const { source, size } = this;
    this.startData();
    const list = (width = 1) => source.array('i32', width * source.count(size));
    if (arePartitioned) {
      source.value(size);
      list(2);
    }
    for (const [dimension, count] of [0, 1, 2, 3].map(() => source.count(size)).entries()) {
      for (let i = 0; i < count; i++) {
        const tag = source.integer();
        if (arePartitioned) {
          source.array('i32', 2);
          list();
        }
        source.array('f64', dimension === 0 ? 3 : 6);
        // The sign of a physical tag is an orientation.
        this.groups.set(`${dimension} ${tag}`, Array.from(list(), Math.abs));
        if (dimension > 0) list();
      }
    }
  }

  private readOldNodes(): void {
    const { source } = this;
    const count = source.count('i32', 4);
    this.startData();
    const tags = new Int32Array(count);
    const xyz = this.found.coords.extend(3 * count);
    source.rows(count, [stored('i32', tags), stored('f64', xyz, 3)]);
    this.numberNodes(tags);
  }

  private readNodes(): void {
    const { source, size } = this;
    const tags = integers();
    for (let left = this.blockCount(); left > 0; left--) {
      const [dimension, , parametric] = source.array('i32', 3);
      const count = source.count(size, 4);
      source.rows(count, [stored(size, tags.extend(count))]);
      const extras = parametric ? Math.max(0, Math.min(3, dimension)) : 0;
      source.rows(count, [stored('f64', this.found.coords.extend(3 * count), 3), skipped('f64', extras)]);
    }
    this.numberNodes(tags.values);
  }

  private numberNodes(tags: Numbers): void {
    if (this.nodes) this.source.fail('there is a second $Nodes section');
    this.nodes = new Numbering(tags, 'node', this.source);
  }

  private blockCount(): number {
    this.startData();
    const blocks = this.source.count(this.size, 4);
    this.source.fitting(this.source.array(this.size, 3)[0]);
    return blocks;
  }

  private typeOf(code: number): ElementType {
    const type = TYPES.get(code) ?? this.source.fail(`element type ${code} cannot be read`);
    if (type.nodes > type.corners) this.found.isHighOrder = true;
    return type;
  }

  private knownNodes(): Numbering {
    return this.nodes ?? this.source.fail('the $Nodes section must come first');
  }

  private readElements(): void {
    const { source, size } = this;
    const nodes = this.knownNodes();
    for (let left = this.blockCount(); left > 0; left--) {
      const [dimension, entity, code] = source.array('i32', 3);
      const type = this.typeOf(code);
      const count = source.count(size, 1 + type.nodes);
      const { corners } = type;
      const [group, ...others] = this.groups.get(`${dimension} ${entity}`) ?? [];
      const label = this.labelOf(dimension, group, entity);
      const { vertices, labels } = this.found.addBlock(type.shape, count);
      const tags = this.needsElementTags ? this.elementTags.extend(count) : undefined;
      const readRow = (i: number) => {
        const tag = source.value(size);
        if (tags) tags[i] = tag;
        for (let k = 0; k < corners; k++) vertices[i * corners + k] = nodes.placeOf(source.value(size));
        if (type.nodes > corners) this.readMidNodes(type, vertices.subarray(i * corners), size);
      };
      if (nodes.first === undefined || (type.nodes > corners && this.found.wantsMidNodes))
        for (let i = 0; i < count; i++) readRow(i);
      else {
        const known = indexed(size, vertices, corners, this.found.vertexCount, nodes.first);
        source.rows(
          count,
          [tags ? stored(size, tags) : skipped(size), known, skipped(size, type.nodes - corners)],
          readRow,
        );
      }
      if (label !== 0) labels.fill(label);
      for (const other of others) this.noteSecondGroup(dimension, other);
    }
  }

  private readMidNodes(type: ElementType, corners: Int32Array, size: NumberType): void {
    const { source, found } = this;
    const nodes: number[] = [];
    for (let k = 0; k < type.nodes; k++) {
      const node = k < type.corners ? corners[k] : source.value(size);
      if (found.wantsMidNodes) nodes.push(k < type.corners ? node : this.knownNodes().placeOf(node));
    }
    found.addMidNodes(type.shape, nodes, GMSH_ORDER);
  }

  /** Format 2.2 lists an element once for each group that it is in, one copy after the other. */
  private readOldElements(): void {
    const { source, found } = this;
    const nodes = this.knownNodes();
    const count = source.count('i32', 4);
    this.startData();
    let [corners, before] = [new Int32Array(8), new Int32Array(8)];
    let [code, tagCount, leftInBlock, streak] = [0, 0, 0, 0];
    const batch = new Int32Array(8 * BATCH);
    const tags = new Int32Array(BATCH);
    let last = { code: -1, group: 0, entity: 0, label: 0, type: this.typeOf(15) };
    for (let i = 0; i < count; i++) {
      if (source.binary && leftInBlock-- === 0) {
        code = source.integer();
        leftInBlock = source.count() - 1;
        tagCount = source.count();
      }
      const tag = source.value('i32');
      if (!source.binary) {
        code = source.integer();
        tagCount = source.count();
      }
      const group = tagCount > 0 ? Math.abs(source.integer()) : 0;
      const entity = tagCount > 1 ? source.integer() : 0;
      for (let k = 2; k < tagCount; k++) source.value('i32');
      const type = code === last.code ? last.type : this.typeOf(code);
      for (let k = 0; k < type.corners; k++) corners[k] = nodes.placeOf(source.value('i32'));
      if (type.nodes > type.corners) this.readMidNodes(type, corners, 'i32');
      const isSameEntity = code === last.code && entity === last.entity;
      if (!isSameEntity || group !== last.group) {
        if (isSameEntity && haveSameCorners(corners, before, type.corners)) {
          this.noteSecondGroup(type.dimension, group);
          this.copies.set(tag, found.count - 1);
          continue;
        }
        streak = 0;
        last = { code, group, entity, type, label: this.labelOf(type.dimension, group || undefined, entity) };
      }
      if (this.needsElementTags) this.elementTags.push(tag);
      found.add(type.shape, corners, last.label);
      const spare = before;
      before = corners;
      corners = spare;
      // The longer a run of like elements has been, the more of it is tried at once.
      if (++streak < 16 || tagCount !== 2 || nodes.first === undefined || type.nodes > type.corners) continue;
      const hasHeaders = source.binary && leftInBlock === 0;
      const same = (...values: number[]) => values.map((value) => expected('i32', value));
      const targets = [
        ...(hasHeaders ? same(code, 1, 2) : []),
        this.needsElementTags ? stored('i32', tags) : skipped('i32'),
        ...(source.binary ? same(group, entity) : same(code, 2, group, entity)),
        indexed('i32', batch, type.corners, found.vertexCount, nodes.first),
      ];
      const isBlock = source.binary && !hasHeaders;
      for (;;) {
        if (this.needsElementTags) tags.fill(0);
        const taken = source.someRows(Math.min(streak, count - i - 1, isBlock ? leftInBlock : BATCH), targets, {});
        if (taken === 0) break;
        if (streak > BATCH) found.reserve(type.shape, count - i - 1);
        const { vertices, labels } = found.addBlock(type.shape, taken);
        vertices.set(batch.subarray(0, vertices.length));
        before.set(vertices.subarray(-type.corners));
        if (last.label !== 0) labels.fill(last.label);
        if (this.needsElementTags) this.elementTags.extend(taken).set(tags.subarray(0, taken));
        if (isBlock) leftInBlock -= taken;
        streak += taken;
        i += taken;
      }
      streak = 0;
    }
  }

  /** The label of the next elements: their physical tag; or the entity's, if there is none or it is that of all fractures. */
  private labelOf(dimension: number, group: number | undefined, entity: number): number {
    const name = this.names.get(`${dimension} ${group ?? 0}`);
    const own = this.ownLabels.get(`${dimension} ${entity}`);
    const isEntity = own === undefined && dimension > 0 && (group === undefined || name === FRACTURE_GROUP);
    const label = own ?? (isEntity ? entity : (group ?? 0));
    this.stretches.push({ start: this.found.count, dimension, label, isEntity, name });
    return label;
  }

  /** Entities and physical groups are numbered apart, so an entity whose number a group has gets one above all others. */
  private keepEntitiesApart(): void {
    const { found, stretches } = this;
    const groups = new Set(
      stretches.filter(({ isEntity }) => !isEntity).map(({ dimension, label }) => `${dimension} ${label}`),
    );
    const moved = new Map<string, number>();
    let highest = stretches.reduce((most, { label }) => Math.max(most, label), 0);
    let labels: Int32Array | undefined;
    for (const [i, { start, dimension, label, isEntity, name }] of stretches.entries()) {
      const key = `${dimension} ${label}`;
      const collides = isEntity && label !== 0 && groups.has(key);
      if (collides) {
        if (!moved.has(key)) moved.set(key, ++highest);
        labels ??= found.labels();
        labels.fill(moved.get(key) as number, start, stretches[i + 1]?.start);
      }
      if (name !== undefined) found.namesOf(dimension)?.set(collides ? (moved.get(key) as number) : label, name);
    }
    if (!labels) return;
    found.relabel(labels);
    const changes = [...moved].slice(0, 6).map(([key, label]) => `${key.slice(2)} is now ${label}`);
    this.options.onLeftOut?.(`the numbers of entities that physical groups have too (${changes.join(', ')})`);
  }

  private noteSecondGroup(dimension: number, group: number): void {
    const name = this.names.get(`${dimension} ${group}`);
    this.secondGroups.add(name === undefined ? `${group}` : shown(name));
  }

  private readField(isOnNodes: boolean): void {
    const { source, found } = this;
    const [title = 'field'] = Array.from({ length: source.count() }, () => source.word());
    source.array('f64', source.count());
    const [step, width, count] = source.array('i32', source.count());
    if (!(Number.isInteger(width) && width > 0)) source.fail(`a field cannot have ${width} components`);
    this.startData();
    source.fitting(count, 1 + width);
    if (!isOnNodes) this.elements ??= new Numbering(this.elementTags.values, 'element', source);
    const numbering = isOnNodes ? this.knownNodes() : (this.elements as Numbering);
    const components = Math.max(1, Math.min(width, this.ownComponents.get(++this.fieldCount) ?? width));
    // The parts of a partitioned mesh each give their share of one field.
    const key = `${isOnNodes} ${step} ${width} ${title}`;
    let field = this.fields.get(key);
    if (!field) {
      const length = (isOnNodes ? found.vertexCount : found.count) * components;
      this.fieldValues += length;
      if (this.fieldValues > 1e6 + 8 * source.file.length) source.fail('the fields lack nearly all of their values');
      const name = this.titles.has(`${isOnNodes} ${title}`) ? `${title}_${step}` : title;
      const kind =
        this.ownKinds.get(this.fieldCount) ?? (components === 6 ? undefined : customaryKind({ name, components }));
      field = { name, components, values: new Float64Array(length).fill(Number.NaN), ...(kind && { kind }) };
      this.titles.add(`${isOnNodes} ${title}`);
      this.fields.set(key, field);
      (isOnNodes ? found.vertexAttributes : found.fields).push(field);
    }
    for (let i = 0; i < count; i++) {
      const tag = source.value('i32');
      const place = (isOnNodes ? undefined : this.copies.get(tag)) ?? numbering.placeOf(tag);
      for (let k = 0; k < width; k++) {
        const value = source.value('f64');
        if (k < components) field.values[place * field.components + k] = value;
      }
    }
  }
}

function haveSameCorners(these: Int32Array, those: Int32Array, count: number): boolean {
  const others = those.subarray(0, count);
  return these.subarray(0, count).every((v) => others.includes(v));
}

/** False only if the file plainly ends with its elements. */
function mayHaveElementData(file: FileBytes): boolean {
  return indexOfText(file.subarray(Math.max(0, file.length - 16)), '$EndElements') < 0;
}
