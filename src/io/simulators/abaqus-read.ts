// The mesh of an Abaqus or CalculiX input file: nodes, elements, sets and surfaces.

import { addTo } from '../../lists.js';
import type { MeshData } from '../../mesh/data.js';
import { VOLUME_SHAPES } from '../../mesh/volume-cells.js';
import { CORNERS, Collector, type Shape } from '../cells/collector.js';
import { SetLabels } from '../cells/groups.js';
import { ABAQUS_ORDER } from '../cells/node-orders.js';
import { Numbering } from '../cells/numbering.js';
import { leaveOut, type ReadOptions } from '../options.js';
import { doubles, integers } from '../scan/growing.js';
import type { FileBytes } from '../scan/paged-file.js';
import { Scanner } from '../scan/scanner.js';
import { shown } from '../scan/text.js';

const STAR = 42;
const SOLIDS: Record<number, Shape> = {
  4: 'tetrahedra',
  10: 'tetrahedra',
  5: 'pyramids',
  6: 'prisms',
  15: 'prisms',
  8: 'hexahedra',
  20: 'hexahedra',
  27: 'hexahedra',
};
const FLATS: Record<number, Shape> = { 3: 'triangles', 6: 'triangles', 4: 'quads', 8: 'quads', 9: 'quads' };

/** The shape and the node count of an element type, if it is one of a continuum, shell, truss or beam. */
function typeOf(name: string): [Shape, number] | undefined {
  const [, beam] = /^(?:B|PIPE)[23]([123])/.exec(name) ?? [];
  if (beam) return ['lines', beam === '2' ? 3 : 2];
  const [, family, digits] =
    /^((?:D?C|AC|F|DCC|COH|GK)3D|T[23]D|DC1D|(?:SF)?M3D|R3D|D?C[PG]?(?:S|EG?|AX|2D)|AC2D|STRI|D?S)(\d+)/.exec(name) ??
    [];
  const nodes = family === 'STRI' ? Number(digits[0]) : Number(digits);
  const shape = /^(T.|DC1)D/.test(family) ? 'lines' : (/^(?!M|R|SF).*3D$/.test(family) ? SOLIDS : FLATS)[nodes];
  return family && shape ? [shape, nodes] : undefined;
}

const dimensionOf = (shape: Shape) => (shape in VOLUME_SHAPES ? 3 : shape === 'lines' ? 1 : 2);

interface Block {
  shape: Shape;
  first: number;
  /** The numbers of the corner nodes. */
  nodes: Int32Array;
  /** The other nodes. */
  mids: Int32Array;
}

interface NamedSet {
  name: string;
  members: number[];
  hasSection?: boolean;
}

/** Reads the mesh of an .inp file. Element sets give the regions, and surfaces the tags. */
export function readAbaqus(bytes: FileBytes, options: ReadOptions = {}): MeshData {
  return new AbaqusReader(Scanner.ofText(bytes), options).read();
}

class AbaqusReader {
  private readonly found: Collector;
  private readonly nodeNumbers = doubles();
  private readonly elementNumbers = doubles();
  private readonly blocks: Block[] = [];
  /** Names match whatever their case, so the keys are in upper case. */
  private readonly sets = new Map<string, NamedSet>();
  private readonly surfaces: { name: string; sides: [elements: string, side: string][] }[] = [];
  private readonly nodeSets = new Set<string>();
  private readonly passedOver = new Set<string>();
  private instances = 0;

  constructor(
    private readonly source: Scanner,
    private readonly options: ReadOptions,
  ) {
    source.commaParts = true;
    this.found = new Collector(options);
  }

  read(): MeshData {
    const { source } = this;
    while (this.hasRow()) source.fail(`expected a keyword such as *NODE, found ${shown(source.word())}`);
    while (source.peek() >= 0) {
      let line = source.restOfLine();
      while (line.endsWith(',') && this.hasRow() && !source.isAtNumber()) line += source.restOfLine();
      const [keyword, ...rest] = line.slice(1).split(',');
      const pairs = rest.map((pair) => pair.split('=').map((word) => word.trim().replace(/^"(.*)"$/, '$1')));
      this.readKeyword(
        keyword.trim().toUpperCase(),
        new Map(pairs.map(([key, value = '']) => [key.toUpperCase(), value])),
      );
      while (this.hasRow()) source.skipLine();
    }
    const others = [...this.nodeSets].filter(
      (name) => !/^N?ALL$/i.test(name) && !this.surfaces.some((one) => one.name === name),
    );
    if (others.length > 0) this.options.onLeftOut?.(`node sets (${others.slice(0, 6).map(shown).join(', ')})`);
    if (this.passedOver.size > 0)
      this.options.onLeftOut?.(`keywords (${[...this.passedOver].slice(0, 6).map(shown).join(', ')})`);
    return this.assemble();
  }

  /** Whether a line of data follows, after any comments. */
  private hasRow(): boolean {
    const { source } = this;
    while (source.peek() === STAR && source.bytes[source.at + 1] === STAR) source.skipLine();
    return source.peek() >= 0 && source.peek() !== STAR;
  }

  private readKeyword(keyword: string, given: Map<string, string>): void {
    const { source } = this;
    if (given.has('INPUT'))
      source.fail(`it takes data from ${shown(given.get('INPUT') ?? '')}: give the file that holds the mesh`);
    if (keyword === 'NODE') this.readNodes();
    else if (keyword === 'ELEMENT') this.readElements(given);
    else if (keyword === 'ELSET') this.readSet(this.setOf(given.get('ELSET') ?? ''), given.has('GENERATE'));
    else if (keyword === 'NSET') this.nodeSets.add(given.get('NSET') ?? '');
    else if (keyword === 'SURFACE' && !/^(?!element$)./i.test(given.get('TYPE') ?? '')) {
      const sides: [string, string][] = [];
      while (this.hasRow()) sides.push([source.word(), source.restOfLine().replace(/[,\s]/g, '').toUpperCase()]);
      this.surfaces.push({ name: given.get('NAME') ?? '', sides });
    } else if (keyword === 'INSTANCE' || keyword === 'SYSTEM') {
      if (keyword === 'INSTANCE') this.instances++;
      if (this.instances > 1 || this.hasRow())
        source.fail('it places or repeats parts: write it without parts and assemblies');
    } else if (!/^(HEADING|PREPRINT|(END )?(PART|ASSEMBLY|INSTANCE))$/.test(keyword)) {
      if (keyword.endsWith('SECTION')) this.setOf(given.get('ELSET') ?? '').hasSection = true;
      this.passedOver.add(keyword);
    }
  }

  /** A set of an instance is also known as `instance.set`. */
  private setOf(name: string): NamedSet {
    const key = name.toUpperCase();
    const set = this.sets.get(key) ?? this.sets.get(key.replace(/^.*\./, '')) ?? { name, members: [] };
    if (set.name === name) this.sets.set(key, set);
    return set;
  }

  private readNodes(): void {
    const { source, found } = this;
    while (this.hasRow()) {
      this.nodeNumbers.push(source.integer());
      for (let k = 0; k < 3; k++) found.coords.push(source.hasMoreOnLine() ? source.number() : 0);
      source.skipLine();
    }
  }

  private readElements(given: Map<string, string>): void {
    const { source, elementNumbers } = this;
    const name = (given.get('TYPE') ?? '').toUpperCase();
    const [shape, size] = typeOf(name) ?? [];
    if (!shape || !size) {
      leaveOut(this.options, `elements of the type ${shown(name)}`);
      return;
    }
    const corners = CORNERS[shape];
    if (size > corners) this.found.isHighOrder = true;
    const first = elementNumbers.length;
    const [nodes, mids] = [integers(), integers()];
    while (this.hasRow()) {
      elementNumbers.push(source.integer());
      // The middle node of a line stands between its ends.
      for (let k = 0; k < size; k++) {
        const node = source.integer();
        const isCorner = shape === 'lines' ? k === 0 || k === size - 1 : k < corners;
        if (isCorner || this.found.wantsMidNodes) (isCorner ? nodes : mids).push(node);
      }
      if (shape !== 'lines' && source.hasMoreOnLine()) source.fail(`an element of the type ${name} has ${size} nodes`);
      source.skipLine();
    }
    this.blocks.push({ shape, first, nodes: nodes.values, mids: mids.values });
    const set = given.get('ELSET');
    const members = set ? this.setOf(set).members : undefined;
    if (members) for (const number of elementNumbers.values.subarray(first)) members.push(number);
  }

  private readSet({ members }: NamedSet, isRange: boolean): void {
    const { source } = this;
    while (this.hasRow()) {
      if (isRange) {
        const [from, to, step] = [source.integer(), source.integer(), source.hasMoreOnLine() ? source.integer() : 1];
        if (!(step > 0 && (to - from) / step < source.bytes.length))
          source.fail(`${from} to ${to} by ${step} is no range of its elements`);
        for (let number = from; number <= to; number += step) members.push(number);
      } else if (source.isAtNumber()) members.push(source.integer());
      else for (const number of this.membersOf(source.word()).slice()) members.push(number);
      if (members.length > 4 * source.bytes.length) source.fail('the set lists its elements many times over');
    }
  }

  private membersOf(word: string): number[] {
    const key = word.toUpperCase();
    const [, number] = /^(?:.*\.)?(\d+)$/.exec(key) ?? [];
    if (number) return [Number(number)];
    const set = this.sets.get(key) ?? this.sets.get(key.replace(/^.*\./, ''));
    return set?.members ?? this.source.fail(`there is no element set ${shown(word)}`);
  }

  private assemble(): MeshData {
    const { found, source } = this;
    const nodes = new Numbering(this.nodeNumbers.values, 'node', source);
    const elements = new Numbering(this.elementNumbers.values, 'element', source);
    const blockOf = new Int32Array(this.elementNumbers.length);
    for (const [b, block] of this.blocks.entries()) {
      for (let i = 0; i < block.nodes.length; i++) block.nodes[i] = nodes.placeOf(block.nodes[i]);
      blockOf.fill(b, block.first, block.first + block.nodes.length / CORNERS[block.shape]);
    }
    const top = Math.max(...this.blocks.map(({ shape }) => dimensionOf(shape)));
    const owners = this.ownersOf(elements);
    const byDimension = new Map<number, { name: string }[]>([[top - 1, [...this.surfaces]]]);
    for (const [place, set] of owners.entries())
      if (set && set !== owners[place - 1]) addTo(byDimension, dimensionOf(this.blocks[blockOf[place]].shape), set);
    for (const { shape, first } of this.blocks)
      if (owners[first]) addTo(byDimension, dimensionOf(shape), owners[first]);
    const labels = [0, 1, 2, 3].map(
      (d) => new SetLabels(byDimension.get(d) ?? [], d === top ? 'region' : 'tag', found.namesOf(d)),
    );
    const cornersOf = (place: number) => {
      const { shape, first, nodes: list } = this.blocks[blockOf[place]];
      return list.subarray((place - first) * CORNERS[shape], (place - first + 1) * CORNERS[shape]);
    };
    for (let place = 0; place < blockOf.length; place++) {
      const { shape, first, nodes: all, mids } = this.blocks[blockOf[place]];
      const corners = cornersOf(place);
      const more = (mids.length * corners.length) / all.length;
      if (more > 0) {
        const others = mids.subarray((place - first) * more, (place - first + 1) * more);
        found.addMidNodes(shape, [...corners, ...others.map((number) => nodes.placeOf(number))], ABAQUS_ORDER);
      }
      const isPyramid = shape === 'hexahedra' && corners.every((v, k) => k < 5 || v === corners[4]);
      found.add(isPyramid ? 'pyramids' : shape, corners, labels[dimensionOf(shape)].of(owners[place]?.name ?? ''));
    }
    for (const { name, sides } of this.surfaces) {
      for (const [members, side] of sides) {
        for (const place of this.membersOf(members).map((number) => elements.placeOf(number))) {
          const { shape } = this.blocks[blockOf[place]];
          const corners = cornersOf(place);
          const k = Number(/^[SE](\d)$/.exec(side)?.[1]) - 1;
          const ring =
            shape in VOLUME_SHAPES
              ? facesOf(shape)[k]
              : k < corners.length && shape !== 'lines' && [k, (k + 1) % corners.length];
          if (!ring || dimensionOf(shape) < top) this.options.onLeftOut?.(`the surface ${shown(name)}`);
          if (!ring || dimensionOf(shape) < top) break;
          const vertices = [...new Set(ring.map((corner) => corners[corner]))];
          if (vertices.length >= top) found.addFace(vertices, vertices.length, labels[top - 1].of(name), source);
        }
      }
    }
    return found.finish();
  }

  /** The set that gives each element its label: the least of those that have a section, or else of all. */
  private ownersOf(elements: Numbering): NamedSet[] {
    const owners: NamedSet[] = new Array(this.elementNumbers.length);
    const sets = [...this.sets.values()].filter(({ name, hasSection }) => hasSection || !/^(_|E?ALL$)/i.test(name));
    // Gmsh has a set for each entity, besides those of the physical groups.
    const rank = ({ name, hasSection }: NamedSet) => (hasSection ? 2 : /^(Line|Surface|Volume)\d+$/.test(name) ? 0 : 1);
    sets.sort((a, b) => rank(a) - rank(b) || b.members.length - a.members.length);
    const overlaid = new Set<string>();
    for (const set of sets) {
      for (const number of set.members) {
        const place = elements.find(number);
        if (place < 0) continue;
        if (owners[place] && owners[place] !== set && rank(owners[place]) > 0) overlaid.add(owners[place].name);
        owners[place] = set;
      }
    }
    if (overlaid.size > 0)
      leaveOut(
        this.options,
        `${[...overlaid].slice(0, 8).map(shown).join(', ')}, since elements in several sets keep one`,
      );
    return owners;
  }
}

/** Abaqus numbers the sides of each solid in the order of these faces. */
const facesOf = (shape: Shape) => VOLUME_SHAPES[shape as keyof typeof VOLUME_SHAPES].faces;
