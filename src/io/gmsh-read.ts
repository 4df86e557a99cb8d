import { FRACTURE_GROUP, type MeshData } from '../mesh/data.js';
import { ElementCollector } from './elements.js';
import { decodeText, Words } from './text.js';

/** Vertex counts of the point, line, triangle and quad element types. */
const WIDTHS = new Map([
  [15, 1],
  [1, 2],
  [2, 3],
  [3, 4],
]);

/** Reads Gmsh's ASCII formats 2.2 and 4.1. An element's label is its physical tag; each fracture keeps its own. */
export function readGmsh(bytes: Uint8Array): MeshData {
  return new GmshReader(new Words(decodeText(bytes))).read();
}

class GmshReader {
  private readonly found = new ElementCollector();
  private readonly nodes = new Map<number, number>();
  private readonly elements = new Map<number, number>();
  /** Both keyed by "dimension tag". */
  private readonly names = new Map<string, string>();
  private readonly groups = new Map<string, number>();

  constructor(private readonly words: Words) {}

  read(): MeshData {
    const { words, found } = this;
    if (words.word() !== '$MeshFormat') words.fail('a Gmsh mesh starts with $MeshFormat');
    const version = words.number();
    const isOld = Math.floor(version) === 2;
    if (!isOld && version !== 4.1) words.fail(`Gmsh format ${version} cannot be read: save as 2.2 or 4.1`);
    if (words.number() !== 0) words.fail('binary Gmsh files cannot be read: save as ASCII');
    for (let word = words.next(); word !== undefined; word = words.next()) {
      if (word === '$PhysicalNames') {
        for (let left = words.count(); left > 0; left--)
          this.names.set(words.numbers(2).join(' '), words.word().slice(1, -1));
      } else if (word === '$Entities') this.readEntities();
      else if (word === '$Nodes') isOld ? this.readOldNodes() : this.readNodes();
      else if (word === '$Elements') isOld ? this.readOldElements() : this.readElements();
      else if (word === '$NodeData') found.vertexAttributes.push(this.readField(this.nodes));
      else if (word === '$ElementData') found.fields.push(this.readField(this.elements));
    }
    return found.finish();
  }

  private readEntities(): void {
    const { words } = this;
    [0, 1, 2, 3]
      .map(() => words.count())
      .forEach((count, dimension) => {
        for (let i = 0; i < count; i++) {
          const [tag] = words.numbers(dimension === 0 ? 4 : 7);
          const [group = 0] = words.numbers(words.count());
          this.groups.set(`${dimension} ${tag}`, Math.abs(group));
          if (dimension > 0) words.numbers(words.count());
        }
      });
  }

  private readOldNodes(): void {
    for (let left = this.words.count(); left > 0; left--) {
      this.nodes.set(this.words.number(), this.found.xyz.push(...this.words.numbers(3)) / 3 - 1);
    }
  }

  private readNodes(): void {
    const { words, found } = this;
    const blocks = words.count();
    words.numbers(3);
    for (let block = 0; block < blocks; block++) {
      const [dimension, , parametric] = words.numbers(3);
      for (const tag of words.numbers(words.count())) {
        this.nodes.set(tag, found.xyz.push(...words.numbers(3)) / 3 - 1);
        if (parametric) words.numbers(Math.min(3, dimension));
      }
    }
  }

  private readOldElements(): void {
    const { words } = this;
    for (let left = words.count(); left > 0; left--) {
      const [tag, type] = words.numbers(2);
      const [group = 0, entity = 0] = words.numbers(words.count());
      this.readElement(tag, type, group, entity);
    }
  }

  private readElements(): void {
    const { words } = this;
    const blocks = words.count();
    words.numbers(3);
    for (let block = 0; block < blocks; block++) {
      const [dimension, entity, type] = words.numbers(3);
      const group = this.groups.get(`${dimension} ${entity}`) ?? 0;
      for (let left = words.count(); left > 0; left--) this.readElement(words.number(), type, group, entity);
    }
  }

  private readElement(tag: number, type: number, group: number, entity: number): void {
    const { words, found } = this;
    const width = WIDTHS.get(type) ?? words.fail(`element type ${type} is not a first-order line, triangle or quad`);
    const name = this.names.get(`${Math.min(2, width - 1)} ${group}`);
    const label = group === 0 || name === FRACTURE_GROUP ? entity : group;
    if (name !== undefined && width > 1) (width === 2 ? found.tagNames : found.regionNames).set(label, name);
    this.elements.set(tag, found.count);
    found.add(
      words.numbers(width).map((node) => this.nodes.get(node) ?? words.fail(`there is no node ${node}`)),
      label,
    );
  }

  private readField(places: Map<number, number>) {
    const { words } = this;
    const [name = '"field"'] = Array.from({ length: words.count() }, () => words.word());
    words.numbers(words.count());
    const [, components, count] = words.numbers(words.count());
    if (![1, 2, 3, 4, 6, 9].includes(components)) words.fail(`a field cannot have ${components} components`);
    const values = new Float64Array(places.size * components);
    for (let i = 0; i < count; i++) {
      const place = places.get(words.number()) ?? words.fail('a value belongs to no node or element');
      values.set(words.numbers(components), place * components);
    }
    return { name: name.replaceAll('"', ''), components, values };
  }
}
